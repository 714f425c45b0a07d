"""Equilibria of typed equations, with no window to guide the search."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.models.intervals import Interval, ends_of
from lvapp.models.symbolic import derived
from tests.harness.cases import RATES, analyse, powers, typed
from tests.harness.rescaled import DECADES, rescaled

pytestmark = pytest.mark.slow


def equilibria(equations):
    return analyse(f"model=custom&equations={equations}").equilibria


@given(powers(-6, 12), powers(-3, 3), st.floats(0.05, 0.95))
def test_a_fishery_of_any_size(capacity, rate, share):
    quota = share * rate * capacity / 4
    found = equilibria(f"N'=r*N*(1-N/K)-H&r={rate}&K={capacity}&H={quota}").known
    roots = [capacity / 2 * (1 + side * math.sqrt(1 - share)) for side in (-1, 1)]
    assert [e.point[0] for e in found] == pytest.approx(roots, rel=1e-8)
    assert [e.kind for e in found] == ["unstable", "stable"]


@given(st.lists(st.integers(-8, 8), min_size=2, max_size=4, unique=True), st.integers(0, 15))
def test_roots_that_are_powers_of_ten_apart(decades, signs):
    roots = sorted((-1) ** (signs >> i) * 10.0**n for i, n in enumerate(decades))
    product = "*".join(f"(x-({root:g}))" for root in roots)
    found = equilibria(f"x'=y-x;y'={product}").known
    assert np.array([e.point for e in found]) == pytest.approx(np.array([roots, roots]).T, rel=1e-9)


@settings(max_examples=25)
@given(DECADES, DECADES, DECADES)
def test_a_switch_in_any_units(wide, tall, pace):
    """x = y, and 0.4x(1 + x²) = x², so x is 0, ½ or 2."""
    found = rescaled(["y-x", "x^2/(1+x^2)-0.4*y"], (wide, tall), pace).equilibria.known
    assert [e.kind for e in found] == ["stable node", "saddle", "stable node"]
    assert np.array([e.point for e in found]) == pytest.approx(np.outer([0, 0.5, 2], (wide, tall)))


@given(RATES, st.floats(-3, 3), st.floats(-3, 3), powers(-3, 1))
def test_the_bounds_of_a_rate_hold_all_its_values(rate, x, y, side):
    symbolic = derived(analyse(f"model=custom&equations=x'={rate};y'=1").scenario.model)
    low, numbers = np.array([[x], [y]]), symbolic.numbers(())
    inside = low + side * np.random.default_rng(0).random((2, 200))
    with np.errstate(all="ignore"):
        least, most = ends_of(symbolic.evaluate([*map(Interval, low, low + side)], numbers)[0])
        values = np.atleast_1d(symbolic.evaluate(inside, numbers)[0])
        values = values[np.isfinite(values)]
        slack = 1e-9 * (abs(values) + 1)
        assert not ((values < least - slack) | (values > most + slack)).any()
    assert not (values.size and np.isnan(least).all() and np.isnan(most).all())


@pytest.mark.parametrize(
    ("equations", "points"),
    [
        ("x'=exp(-(x-1000)^2)-0.5", [1000 + side * math.sqrt(math.log(2)) for side in (-1, 1)]),
        ("x'=exp(-x)-1e-9", [9 * math.log(10)]),
        ("x'=sqrt(2-x^2)", [-math.sqrt(2), math.sqrt(2)]),
        ("x'=1-tanh(x)", []),
        ("x'=1/(1+exp(-x))-1", []),
        ("x'=sqrt(1+x^2)-x", []),
        ("x'=x-y;y'=x-y+1", []),
        ("x'=sin(x)-x", [0]),
        ("x'=10(y-x);y'=x-y-xz;z'=xy-8z/3", [0]),
    ],
)
def test_narrow_roots_are_found_and_rounding_makes_none(equations, points):
    found = equilibria(equations)
    assert [e.point[0] for e in found.known] == pytest.approx(points, rel=1e-9)
    assert not found.continua


@pytest.mark.parametrize("window", ["0,1.5,0,6", "-300,300,-300,300"])
def test_a_reactor_has_one_equilibrium_however_large_its_exponential(window):
    """At rest, y = 7.06x/1.74, which leaves one equation in x."""
    analysis = typed("x'=-x+0.15(1-x)exp(y);y'=-1.74y+1.059(1-x)exp(y)", window)
    ((x, y),) = [e.point for e in analysis.all_equilibria]
    assert (y, x / (1 - x)) == pytest.approx((7.06 * x / 1.74, 0.15 * math.exp(y)))


def test_a_window_shows_its_own_of_countless_equilibria():
    analysis = typed("x'=y;y'=-sin(x)-y", "999,1006,-1,1", "start=1005,0.1&duration=60")
    assert [e.point[0] / math.pi for e in analysis.visible.equilibria] == pytest.approx(
        [318, 319, 320]
    )
    assert analysis.trajectories[0].destination.point == pytest.approx((320 * math.pi, 0))


@pytest.mark.parametrize(
    ("equations", "stabilities"),
    [
        ("x'=-x^3(x-1)(x-2)", ["stable", "unstable", "stable"]),
        ("x'=x(1-x)^2", ["unstable", "half-stable"]),
        ("x'=x^2", ["half-stable"]),
        ("x'=x^5", ["unstable"]),
        ("x'=-sqrt(x)", ["stable"]),
        ("x'=x^(2/3)-x", ["unstable", "stable"]),
        ("x'=x^2;y'=-y", ["half-stable"]),
        ("x'=xy;y'=x^2-y", ["saddle"]),  # on y = x², x′ = x³
        ("x'=-xy;y'=x^2-y", ["stable"]),
        ("x'=-x^3;y'=-y^3", ["stable"]),
        ("x'=y;y'=-x+y^3", ["unstable"]),  # (x² + y²)′ = 2y⁴
        ("x'=y-x^3;y'=-x^3", ["stable"]),  # (x⁴ + 2y²)′ = −4x⁶
        ("x'=y;y'=-x+xy", ["centre"]),  # it is reversible
        ("x'=x^2-y^2;y'=2xy", ["non-hyperbolic"]),  # a dipole is none of these
    ],
)
def test_where_eigenvalues_cannot_tell_the_rates_beside_a_point_do(equations, stabilities):
    known = equilibria(equations).known
    assert [e.stability for e in known] == stabilities
    assert "non-hyperbolic" in [e.kind for e in known]


@pytest.mark.parametrize(
    ("equations", "start", "time", "end"),
    [
        ("x'=-sqrt(x)", "1", 2, [0]),
        ("x'=-sqrt(abs(x))", "1", 2, [0]),
        ("x'=sqrt(1-x^2)", "0", math.pi / 2, [1]),
        ("x'=-sqrt(x);y'=-sqrt(y)", "1,4", 4, [0, 0]),
    ],
)
def test_an_orbit_that_arrives_in_a_finite_time_has_settled(equations, start, time, end):
    (trajectory,) = analyse(f"model=custom&equations={equations}&start={start}").trajectories
    orbit = trajectory.solution
    assert (trajectory.outcome.word, orbit.end_time, orbit.end.tolist()) == ("settled", 20, end)
    assert abs(orbit.at(np.array([0.99 * time]))[:, 0] - end).max() > 1e-5
    assert orbit.at(np.array([1.01 * time]))[:, 0] == pytest.approx(end, abs=1e-7)
