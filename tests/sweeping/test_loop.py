import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from lvapp.sweeping.words import loop_sentences
from tests.harness.cases import powers, swept
from tests.sweeping.test_diagram import PLANE, folds_of_hysteresis

pytestmark = pytest.mark.slow


def spiral(growth, pace=1):
    """Its radius grows at this rate, in which s stands for the radius squared."""
    rate = f"({growth})".replace("s", "(x^2+y^2)")
    return f"equations=x'=x*{rate}-{pace}y;y'=y*{rate}+{pace}x"


def test_the_loop_is_what_a_slow_simulation_does():
    loop, state, simulated = swept("model=hysteresis", "r", 0, 20).loop, [1.0], []
    for r in loop.values[3::10]:
        rate = lambda _, x, r=r: 1 - x + r * x**3 / (x**3 + 64)  # noqa: E731
        state = solve_ivp(rate, (0, 900), state, "LSODA", rtol=1e-9).y[:, -1]
        simulated.append(state[0])
    assert loop.points[0, 3::10] == pytest.approx(simulated, rel=1e-5)
    lower, upper = folds_of_hysteresis()
    assert [(j.value, j.rising) for j in loop.jumps] == [
        (pytest.approx(upper), True),
        (pytest.approx(lower), False),
    ]
    assert loop.remembers


@pytest.mark.parametrize(
    ("sweep", "jumps"),
    [
        (("", "a12", 0, 2), []),
        (("a12=1.6&a21=1.2", "K1", 20, 200), [128, 80 / 1.2]),
        ((f"{PLANE}x'=y;y'=r*x-x^3-y", "r", -1, 1), []),
    ],
)
def test_an_absent_species_returns_when_it_can_invade(sweep, jumps):
    loop = swept(*sweep).loop
    assert [jump.value for jump in loop.jumps] == pytest.approx(jumps)
    assert (loop.remembers, loop.complete) == (bool(jumps), True)


def test_a_collapse_that_cannot_be_undone_is_told_as_one():
    """Growth per head is at most 0.8, at N = 60. Logistic growth yields at most rK/4 = 25."""
    allee = swept("equations=N'=N(1-N/100)(N/20-1)-E*N&window=0,120", "E", 0, 1.5)
    assert [(jump.value, jump.rising) for jump in allee.loop.jumps] == [(pytest.approx(0.8), True)]
    assert "never returns" in loop_sentences(allee)[1]
    harvest = swept("equations=N'=N(1-N/100)-H&window=0,120", "H", 0, 40)
    assert loop_sentences(harvest)[0].startswith("Its stable equilibrium ends at H = 25")
    assert "Another attractor" in loop_sentences(swept("a21=1.2", "a12", 0, 2))[0]


@settings(max_examples=15)
@given(powers(-1, 1), st.floats(1.2, 4))
def test_a_jump_is_from_the_fold_to_the_other_root_at_that_value(a, reach):
    """At a fold of h + ax − x³, the double root is ∓√(a/3), and the three roots add up to 0."""
    root = math.sqrt(a / 3)
    fold = 2 * root**3
    up, down = swept(f"equations=x'=h+{a}x-x^3", "h", -reach * fold, reach * fold).loop.jumps
    assert (up.value, *up.before, *up.after) == pytest.approx((fold, -root, 2 * root))
    assert (down.value, *down.before, *down.after) == pytest.approx((-fold, root, -2 * root))


def test_a_switch_that_begins_at_nothing_is_thrown_for_good():
    """Its low state is x = 0 at s = 0, the very end of the range."""
    switch = swept("equations=x'=s-0.4x+x^2/(1+x^2)&only-populations=1", "s", 0, 0.2)
    assert [jump.rising for jump in switch.loop.jumps] == [True]
    assert "never returns" in loop_sentences(switch)[1]


@settings(max_examples=4)
@given(st.floats(0.6, 2), st.floats(0.5, 2))
def test_a_subcritical_hopf_has_hysteresis_between_rest_and_a_cycle(a, pace):
    """The radius rests where m + as − s² = 0, which has roots from m = −a²/4 on."""
    loop = swept(spiral(f"m+{a}s-s^2", pace), "m", -a * a / 2, a * a / 3).loop
    up, down = loop.jumps
    assert (up.value, up.before, up.after) == (pytest.approx(0), (0, 0), None)
    assert (down.value, down.before, down.after) == (pytest.approx(-a * a / 4, 2e-3), None, (0, 0))
    assert loop.remembers
    radii = np.sqrt(a / 2 + np.sqrt(a * a / 4 + loop.values[loop.cycling]))
    assert loop.points[0, loop.cycling] == pytest.approx(radii, rel=0.03)


@pytest.mark.parametrize(
    "sweep",
    [
        (spiral("m-s"), "m", -1, 1),
        ("model=rosenzweig-macarthur", "K", 100, 2000),
        ("model=logistic&r=1&effort-1=0.3", "effort-1", 0, 2),
        ("equations=x'=r*x-x^2", "r", -2, 2),
    ],
)
def test_one_attractor_at_each_value_leaves_no_hysteresis(sweep):
    sweep = swept(*sweep)
    assert not np.isnan(sweep.loop.points).any()
    assert loop_sentences(sweep)[0].endswith("no hysteresis.")


def test_a_cycle_beyond_the_window_is_no_escape():
    """FitzHugh and Nagumo's neuron fires between two subcritical Hopf points."""
    link = "equations=v'=v-v^3/3-w+I;w'=0.08(v+0.7-0.8w)&window=-1.5,1.5,-1,3"
    loop = swept(link, "I", 0, 2).loop
    v = math.sqrt(1 - 0.08 * 0.8)
    hopfs = [(x + 0.7) / 0.8 - x + x**3 / 3 for x in (-v, v)]
    assert [jump.value for jump in loop.jumps if jump.before] == pytest.approx(hopfs)
    assert (loop.escape, len(loop.jumps)) == (None, 4)


@pytest.mark.parametrize("window", ["", "&window=0,3", "&window=6,7"])
def test_the_jumps_of_a_grazed_pasture_do_not_depend_on_the_window(window):
    """At rest c = (1 − V/10)(V + 1/V), which turns where V³ − 5V² + 5 = 0."""
    folds = np.sort(np.roots([1, -5, 0, 5]))[:0:-1]
    sweep = swept(f"equations=V'=V*(1-V/10)-c*V^2/(V^2+1)&c=2.4{window}", "c", 1, 3)
    assert [j.value for j in sweep.loop.jumps] == pytest.approx(
        (1 - folds / 10) * (folds + 1 / folds)
    )
    assert not sweep.loop.escape
