"""Cycles and chaos, against families whose answers are known."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from lvapp.analysis import Analysis
from lvapp.core.tolerances import Accuracy
from lvapp.link import read_link
from tests.harness.cases import analyse, powers
from tests.harness.rescaled import DECADES, rescaled

pytestmark = pytest.mark.slow

LORENZ = "x'=10(y-x);y'=x(r-z)-y;z'=xy-8z/3&r="
ROSSLER = "x'=-y-z;y'=x+0.2y;z'=0.2+z(x-c)&c="


def long_run(equations):
    return analyse(f"model=custom&equations={equations}").long_run


@settings(max_examples=25)
@given(
    st.lists(st.floats(1.04, 1.3) | st.floats(1.3, 3), max_size=2),
    st.sampled_from([1, -1]),
    powers(-2, 0),
    st.tuples(DECADES, DECADES, DECADES),
)
def test_nested_circles_in_any_units(ratios, sign, strength, units):
    """The radius grows at ±ρ(1 − ρ²/a²)(1 − ρ²/b²)…, so its cycles alternate in stability."""
    radii = np.cumprod([1, *ratios]).round(2)
    radial = f"({sign * strength})" + "".join(f"*(1-(x^2+y^2)/{r * r:.6g})" for r in radii)
    wide, tall, pace = units
    cycles = rescaled([f"x*{radial}-y", f"y*{radial}+x"], (wide, tall), pace).cycles
    assert [c.extremes[1][0] / wide for c in cycles] == pytest.approx(radii, rel=1e-4)
    assert [c.stable for c in cycles] == [sign * (-1) ** i > 0 for i in range(len(radii))]
    assert [c.period * pace for c in cycles] == pytest.approx([2 * math.pi] * len(radii), rel=1e-6)


@settings(max_examples=12)
@given(powers(-0.3, 1.3), powers(-1, 1), st.sampled_from([1, 3]), st.tuples(*[DECADES] * 3))
def test_a_lienard_system_has_its_one_cycle_in_any_units(mu, width, power, units):
    """Liénard's theorem gives one stable cycle. Another solver finds its period."""
    wide, tall, pace = units
    rates = ["y", f"{mu}*(1-(x/{width})^2)*y-x^{power}/{width}^{power - 1}"]
    (cycle,) = rescaled(rates, (wide, tall), pace).cycles

    def peak(_, state):
        return state[1]

    def own(_, state):
        x, y = state
        return y, mu * (1 - x * x) * y - x**power

    peak.direction = -1
    solved = solve_ivp(own, (0, 60 + 6 * mu), (2, 0), "LSODA", events=peak, rtol=1e-9, atol=1e-11)
    assert cycle.stable
    assert cycle.period * pace == pytest.approx(np.diff(solved.t_events[0])[-1], rel=1e-5)
    assert cycle.extremes[1][0] / wide == pytest.approx(width * solved.y_events[0][-1, 0], rel=1e-5)


@settings(max_examples=30)
@given(
    st.sampled_from([1, -1]),
    powers(-2, 0.7),
    st.sampled_from([0, 0, 1e-4, -1e-4]),
    st.tuples(*[DECADES] * 3),
)
def test_cycles_at_a_fold_and_to_either_side_of_it(sign, strength, gap, units):
    """The radius grows at ±ρ((1 − ρ²)² − gap), so there are cycles where ρ² = 1 ± √gap."""
    radial, (wide, tall, pace) = f"({sign * strength})*((1-x^2-y^2)^2-({gap}))", units
    cycles = rescaled([f"x*{radial}-y", f"y*{radial}+x"], (wide, tall), pace).cycles
    two = {0.99: "stable", 1.01: "unstable"} if sign > 0 else {0.99: "unstable", 1.01: "stable"}
    expected = two if gap > 0 else {} if gap else {1: "half-stable"}
    assert [c.stability for c in cycles] == list(expected.values())
    assert [(c.extremes[1][0] / wide) ** 2 for c in cycles] == pytest.approx([*expected], abs=2e-3)


@settings(max_examples=25)
@given(powers(-1, 0), powers(-1, 0))
@example(0.725, 0.171)
@example(0.107, 0.167)
def test_a_centre_has_no_limit_cycle_even_by_its_saddle_loop(a, b):
    """The variables separate, so y²/2 + ∫(x − bx²)/(1 + ax) dx is conserved."""
    assert rescaled([f"y+{a}*x*y", f"-x+{b}*x^2"]).cycles == ()


@pytest.mark.parametrize("strength", [0.03, -0.03])
def test_weak_cycles_are_found_where_the_rates_are_still_nearly_linear(strength):
    radial = f"({strength})*(1-x^2-y^2)*(1-(x^2+y^2)/1.44)*(1-(x^2+y^2)/1.96)"
    cycles = rescaled([f"x*{radial}-y", f"y*{radial}+x"]).cycles
    assert [c.extremes[1][0] for c in cycles] == pytest.approx([1, 1.2, 1.4], rel=1e-4)


def test_a_very_stiff_van_der_pol_has_dorodnitsyns_period():
    (cycle,) = long_run("x'=y;y'=1000(1-x^2)y-x").cycles
    assert cycle.period == pytest.approx((3 - 2 * math.log(2)) * 1000 + 7.014 / 10, rel=1e-4)


@pytest.mark.parametrize(
    ("equations", "stabilities"),
    [
        ("x'=x(1-x^2-y^2)^2-y;y'=y(1-x^2-y^2)^2+x", ["half-stable"]),
        ("x'=-y+x(1-x^2-y^2)/sqrt(x^2+y^2);y'=x+y(1-x^2-y^2)/sqrt(x^2+y^2)", ["stable"]),
        # Melnikov's method: a loop round each well for 0.8 < b < 1, and one round both above 0.752.
        ("x'=y;y'=x-x^3+y(0.9-x^2)/10", ["unstable", "unstable", "stable"]),
        ("x'=y;y'=x-x^3+y(0.78-x^2)/10", ["unstable", "stable"]),
        ("x'=y;y'=x-x^3+y(0.7-x^2)/10", []),
        # The homoclinic orbit is at −0.8645 (Strogatz, Nonlinear Dynamics and Chaos, 8.4).
        ("x'=y;y'=-0.866y+x-x^2+xy", ["stable"]),
        ("x'=y;y'=-0.863y+x-x^2+xy", []),
        ("x'=y-y^3;y'=-x-y^2", []),
    ],
)
def test_cycles_beside_saddles_and_each_other(equations, stabilities):
    assert [cycle.stability for cycle in long_run(equations).cycles] == stabilities


@pytest.mark.parametrize(
    "equations",
    [
        "x'=(y+x/5)(1-x^2);y'=-x(1-y^2)",
        "x'=x(1-x-0.8y-1.3z);y'=y(1-1.3x-y-0.8z);z'=z(1-0.8x-1.3y-z)",
    ],
)
def test_a_loop_through_saddles_is_no_cycle_and_no_chaos(equations):
    found = long_run(equations)
    assert (found.loop, found.swings) == (True, [])


@settings(max_examples=6)
@given(st.tuples(*[DECADES] * 4), st.sampled_from(["-z", "x*y-z"]))
def test_a_circle_in_space_in_any_units(units, third):
    rates = ["x*(1-x^2-y^2)-y", "y*(1-x^2-y^2)+x", third]
    (cycle,) = rescaled(rates, units[:3], units[3]).cycles
    assert (cycle.period * units[3], cycle.stable) == (pytest.approx(2 * math.pi, rel=1e-6), True)


@pytest.mark.parametrize(("c", "turns"), [(2.5, 1), (3.5, 2), (4, 4)])
def test_rossler_doubles_its_period(c, turns):
    (cycle,) = long_run(f"{ROSSLER}{c}").cycles
    x = cycle.curve.points[0]
    assert ((x[1:] > 0) & (x[:-1] <= 0)).sum() == turns


@pytest.mark.parametrize(
    ("equations", "exponent"), [(f"{LORENZ}28", 0.906), (f"{ROSSLER}5.7", 0.071)]
)
def test_chaos_has_its_published_exponent(equations, exponent):
    """Sprott, Chaos and Time-Series Analysis, appendix A."""
    found = long_run(equations)
    assert ([c.exponent for c in found.chaos], found.cycles) == ([pytest.approx(exponent, 0.2)], ())


@pytest.mark.parametrize(
    "equations",
    [
        f"{LORENZ}10",
        f"{LORENZ}20&start=0,1,0",  # it wanders, and then settles
        f"{LORENZ}350",
        "x'=77.27(y-xy+x-8.375e-6x^2);y'=(z-y-xy)/77.27;z'=0.161(x-z)",  # the stiff Oregonator
        "x'=yz;y'=-2xz;z'=xy&start=1,0.2,0.5",  # a spinning body
        "x'=x/10-y;y'=x+y/10;z'=-z",
        "x'=64;y'=(1e9+x-tanh(y))(z-7)^3;z'=y(y-x)^0.5&start=500,4,0.3",  # it sticks at y = x
    ],
)
def test_what_is_not_chaotic_is_not_called_so(equations):
    assert long_run(equations).chaos == ()


@pytest.mark.parametrize("accuracy", [Accuracy.DRAFT, Accuracy.PICTURE])
@pytest.mark.parametrize("b", [13.85, 15.49, 15.74, 25])
def test_a_relaxation_cycle_far_beyond_its_equilibrium(b, accuracy):
    """In the Brusselator's spike, X is greatest where X′ = 0, and Y least where XY = B."""
    link = f"model=custom&equations=X'=A+X^2*Y-B*X-X;Y'=B*X-X^2*Y&A=0.3&B={b}&start=3.36,23.92"
    scenario = read_link(f"{link}&duration={20 + accuracy.value}")  # or one search would serve both
    (cycle,) = Analysis(scenario, accuracy).cycles
    (_, least), (greatest, _) = cycle.extremes
    assert cycle.stable
    assert greatest == pytest.approx(b * b / (4 * 0.3), rel=0.2), "as B grows, it tends to that"
    assert least * greatest == pytest.approx(b, rel=0.01)


@settings(max_examples=15)
@given(powers(2.6, 3.7), st.sampled_from([1, 2]))
def test_the_theorems_on_a_predator_leave_out_no_cycle(capacity, power):
    """With the prey second, no theorem shortens the search."""
    eaten = f"x^{power}*y/(1+x^{power}/500^{power})/500^{power - 1}"
    prey, predator = f"x'=0.8x(1-x/{capacity})-0.02*{eaten}", f"y'=0.0008*{eaten}-0.15y"
    first, second = (
        [c.period for c in long_run(f"{a};{b}&only-populations=1").cycles]
        for a, b in ((prey, predator), (predator, prey))
    )
    assert first == pytest.approx(second, rel=1e-6)
