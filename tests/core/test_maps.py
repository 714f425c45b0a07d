"""Maps: their orbits, fixed points, cycles, circles and chaos, and stage matrices."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.errors import InputError
from lvapp.explain.verdict import verdict_of
from lvapp.exports.record import analysis_record
from lvapp.link import read_link
from tests.harness.cases import analyse, powers

LOGISTIC, RICKER = "x[t+1]=r x[t](1-x[t])", "N[t+1]=N[t]exp(r(1-N[t]/K))"
PARASITOID = "H[t+1]=k H[t]exp(-a P[t]);P[t+1]=H[t](1-exp(-a P[t]))"


def record(link):
    return analysis_record(read_link(f"equations={link}"))


def of_map(link):
    return analyse(f"model=custom&equations={link}")


@pytest.mark.parametrize(
    "equations",
    [
        "x[t+1]=3x[t](1-x[t])",
        "x(t+1)=3*x(t)*(1-x(t))",
        "x_{n+1}=3 x_n (1-x_n)",
        "x_{t+1}=3x_{t}(1-x_{t})",
        "x[t]=3x[t-1](1-x[t-1])",
        "Δx=2x-3x^2",
    ],
)
def test_each_notation_gives_the_same_steps(equations):
    found = record(f"{equations}&start=0.5&duration=2")
    assert (found["time"], found["trajectories"][0]["end"]) == ("discrete", [0.5625])


def test_an_earlier_step_is_a_further_variable():
    found = record("F[n+2]=F[n+1]+F[n]&start=1,1&duration=10")
    assert found["trajectories"][0]["end"] == [144, 89]
    assert found["growth_rate"] == pytest.approx((1 + math.sqrt(5)) / 2)


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ("x[t+1]=2x[t];y'=-y", "one kind of time"),
        ("x[t+1]=x[t+2]", "later than"),
        ("x[t+1]=x[t]+t", "number of the step"),
        ("x[t+1]=x[t]&duration=10001", "whole number from 1 to 10000"),
        ("x[t+1]=x[t]&duration=2.5", "whole number"),
        ("x[t+1]=x[t]&run-events=1.5,1,*2", "whole number"),
    ],
)
def test_what_a_map_cannot_mean_is_refused(link, cause):
    with pytest.raises(InputError, match=cause):
        read_link(f"equations={link}")


@settings(max_examples=15)
@given(st.floats(0.1, 3.5).filter(lambda r: abs(r - 2) > 1e-3), powers(-6, 9))
def test_rickers_capacity_has_the_eigenvalue_1_less_r(r, capacity):
    zero, rest = of_map(f"{RICKER}&r={r}&K={capacity}").all_equilibria
    assert (zero.kind, rest.kind) == ("unstable", "stable" if r < 2 else "unstable")
    assert rest.point == pytest.approx((capacity,))
    assert rest.eigenvalues == pytest.approx((1 - r,), abs=1e-9)


@settings(max_examples=15)
@given(st.floats(3.002, 3.448))
def test_the_cycle_of_period_2_is_the_root_of_a_quadratic(r):
    (cycle,) = of_map(f"{LOGISTIC}&r={r}&start=0.2&duration=10").cycles
    root = math.sqrt((r + 1) * (r - 3))
    assert (cycle.period, cycle.multiplier) == pytest.approx((2, abs(4 + 2 * r - r * r)), abs=1e-7)
    assert np.ravel(cycle.extremes) == pytest.approx((r + 1 + np.array([-root, root])) / (2 * r))


@pytest.mark.parametrize(
    ("link", "headline"),
    [
        (f"{LOGISTIC}&r=1.8", "Stable fixed point"),
        (f"{LOGISTIC}&r=2.999", "Damped oscillations"),
        (f"{LOGISTIC}&r=3", "Damped oscillations"),
        (f"{LOGISTIC}&r=3.45", "Cycle of period 4"),
        (f"{LOGISTIC}&r=3.545", "Cycle of period 8"),
        (f"{LOGISTIC}&r=3.828", "Probably chaotic"),
        (f"{LOGISTIC}&r=3.829", "Cycle of period 3"),
        (f"{RICKER}&K=1e6&r=2.52", "Cycle of period 2"),
        (f"{RICKER}&K=1e6&r=2.53", "Cycle of period 4"),
        (f"{RICKER}&K=1e6&r=2.8", "Probably chaotic"),
        ("N[t+1]=r N[t](1-N[t-1])&r=1.99", "Damped oscillations"),
        ("N[t+1]=r N[t](1-N[t-1])&r=2.1", "Invariant circle"),
        (f"{PARASITOID}&k=2&a=0.045", "Growing oscillations"),
    ],
)
def test_the_verdict_needs_no_start(link, headline):
    assert verdict_of(of_map(link)).headline == headline


@pytest.mark.parametrize(
    ("link", "exponent"),
    [
        (f"{LOGISTIC}&r=4&start=0.2", math.log(2)),
        ("x[t+1]=2min(x[t],1-x[t])&start=0.2", math.log(2)),
        ("x[t+1]=1-1.4x[t]^2+y[t];y[t+1]=0.3x[t]&start=0,0", 0.419),  # Hénon's map
    ],
)
def test_the_lyapunov_exponent(link, exponent):
    (chaos,) = of_map(link).long_run.chaos
    assert chaos.exponent == pytest.approx(exponent, abs=0.015)


def test_nicholson_and_baileys_fixed_point():
    rest = of_map(f"{PARASITOID}&k=2&a=0.045").all_equilibria[-1]
    parasitoids = math.log(2) / 0.045
    assert (rest.kind, rest.point) == (
        "unstable spiral",
        pytest.approx((2 * parasitoids, parasitoids)),
    )
    assert abs(rest.eigenvalues[0]) == pytest.approx(math.sqrt(2 * math.log(2)))


@pytest.mark.parametrize(
    ("link", "outcome", "end_time", "extinct_at"),
    [
        ("ΔN=2N(1-N/100)&start=160&only-populations=1&duration=9", "settled", 9, 1),
        ("N[t+1]=N[t]&quota-1=3&start=10&duration=9", "settled", 9, 4),
        ("N[t+1]=10N[t]&start=2&duration=500", "unbounded", 99, None),
        ("x[t+1]=ln(x[t])&start=2&duration=9", "stopped", 2, None),
        (f"{RICKER}&r=12&K=1&start=0.05&duration=9", "stopped", 1, None),
    ],
)
def test_how_an_orbit_ends(link, outcome, end_time, extinct_at):
    (found,) = record(link)["trajectories"]
    assert (found["outcome"], found["end_time"]) == (outcome, end_time)
    assert found["extinct_at"] == [extinct_at]


@pytest.mark.parametrize(
    ("link", "period"),
    [("x[t+1]=-x[t]&start=1", 2), ("a[t+1]=6c[t];b[t+1]=a[t]/2;c[t+1]=b[t]/3&start=1,7,3", 3)],
)
def test_an_orbit_of_a_family_of_cycles_has_its_period(link, period):
    (found,) = record(f"{link}&duration=20")["trajectories"]
    assert (found["outcome"], found["period"]) == ("cycle", period)


def test_an_event_acts_between_two_steps():
    (found,) = record("N[t+1]=2N[t]&start=1&duration=4&run-events=2,1,-1&table-step=1")[
        "trajectories"
    ]
    assert found["table"] == [[0, 1], [1, 2], [2, 3], [3, 6], [4, 12]]


@settings(max_examples=10)
@given(st.lists(st.floats(0.1, 0.9), min_size=4, max_size=4))
def test_a_leslie_matrix_solves_the_euler_lotka_equation(numbers):
    young, old, first, second = numbers
    found = record(f"a[t+1]={young}b[t]+{9 * old}c[t];b[t+1]={first}a[t];c[t+1]={second}b[t]")
    rate = found["growth_rate"]
    ages = np.array([1, first / rate, first * second / rate**2])
    assert (young * ages[1] + 9 * old * ages[2]) / rate == pytest.approx(1)
    assert found["stable_structure"] == pytest.approx(ages / ages.sum())
    assert np.sum(found["elasticities"]) == pytest.approx(1)


def test_adults_that_hardly_get_recruits_still_have_their_stable_structure():
    """Adults never die, so λ is 1 to within rounding, and a = b/10 + c with b = a/10."""
    found = record("a[t+1]=b[t]/10+c[t];b[t+1]=a[t]/10;c[t+1]=1e-16b[t]+c[t]")
    ages = np.array([1 / 0.99, 0.1 / 0.99, 1])
    assert found["stable_structure"] == pytest.approx(ages / ages.sum())


def test_two_equal_classes_that_hardly_meet_have_no_structure_and_no_waves():
    found = of_map("a[t+1]=2a[t]+1e-20b[t];b[t+1]=1e-20a[t]+2b[t]").stage_matrix
    assert (found.growth_rate, found.structure, found.waves) == (2, None, False)


def test_breeding_only_in_the_last_class_never_settles():
    analysis = of_map("a[t+1]=12c[t];b[t+1]=a[t]/2;c[t+1]=b[t]/3")
    assert analysis.stage_matrix.growth_rate == pytest.approx(2 ** (1 / 3))
    assert "never settle" in verdict_of(analysis).reason


def test_noise_multiplies_each_step_by_a_log_normal_factor():
    logs = np.log(of_map("N[t+1]=2N[t]&start=1&duration=25&noise-size=0.2").ensemble.ends)
    assert logs.mean() == pytest.approx(25 * (math.log(2) - 0.02), abs=0.3)
    assert logs.std() == pytest.approx(1, rel=0.25)
