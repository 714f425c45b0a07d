"""Orbits that do not settle: cycles, blow-ups and undefined rates."""

import math

import numpy as np
import pytest
from scipy.special import ellipk

from lvapp.exports.record import analysis_record
from tests.harness.cases import analyse, typed


def test_a_classic_orbit_is_one_loop_that_keeps_its_quantity_after_500_turns():
    (trajectory,) = analyse("model=predator-prey&start=10,5&duration=2740").trajectories
    x, y = np.hstack([trajectory.solution.points, trajectory.solution.end[:, None]])
    assert np.ptp(0.075 * x - 1.5 * np.log(x) + 0.1 * y - np.log(y)) < 1e-6
    assert trajectory.solution.times[-1] == trajectory.period
    assert trajectory.solution.last == pytest.approx([10, 5], rel=1e-6)


@pytest.mark.parametrize("duration", [1, 1000])
def test_a_small_orbit_has_the_linear_period_whatever_the_duration(duration):
    (trajectory,) = analyse(f"model=predator-prey&start=20.01,10&duration={duration}").trajectories
    assert trajectory.outcome.word == "cycle"
    assert trajectory.period == pytest.approx(2 * math.pi / math.sqrt(1.5), rel=1e-5)


def test_the_phase_of_a_closed_orbit_is_right_after_many_turns():
    scenario = typed("x'=y;y'=-x", "-2,2,-2,2", "start=1,0&duration=3000").scenario
    (record,) = analysis_record(scenario)["trajectories"]
    assert record["end"] == pytest.approx([math.cos(3000), -math.sin(3000)], abs=1e-6)
    assert record["min"] == pytest.approx([-1, -1])


def test_a_pendulum_has_its_elliptic_period_and_no_limit_cycle():
    analysis = typed("x'=y;y'=-sin(x)", "-7,7,-3,3", "start=2,0&duration=100")
    assert analysis.trajectories[0].period == pytest.approx(4 * ellipk(math.sin(1) ** 2), rel=1e-6)
    assert analysis.cycles == ()


@pytest.mark.parametrize(
    ("radial", "expected"),
    [
        ("(1-x^2-y^2)", [(1, True)]),
        ("(x^2+y^2-1)", [(1, False)]),
        ("(1-x^2-y^2)(4-x^2-y^2)/40", [(1, True), (2, False)]),
        ("(0.0001-x^2-y^2)", [(0.01, True)]),
        ("(0-x^2-y^2)", []),
    ],
)
def test_limit_cycles_are_found_with_no_start(radial, expected):
    cycles = typed(f"x'=x{radial}-y;y'=y{radial}+x", "-2.3,2.3,-2.3,2.3").cycles
    assert [(pytest.approx(c.extremes[1][0], rel=1e-4), c.stable) for c in cycles] == expected
    assert [c.period for c in cycles] == pytest.approx([2 * math.pi] * len(expected), rel=1e-6)


@pytest.mark.parametrize("friction", [0.01, 0.25])
def test_a_damped_pendulum_has_no_cycle(friction):
    analysis = typed(
        "x'=y;y'=-sin(x)-c y(1+cos(x)^2)", "-4.5,10.5,-3.5,3.5", f"c={friction}&start=0,3"
    )
    assert analysis.cycles == ()
    assert analysis.trajectories[0].period is None


def test_van_der_pol():
    analysis = typed("x'=y;y'=(1-x^2)y-x", "-3,3,-4,4", "start=0.5,0&duration=1e9")
    (cycle,), (trajectory,) = analysis.cycles, analysis.trajectories
    assert (cycle.period, trajectory.period) == pytest.approx([6.6632868593] * 2, rel=1e-6)
    assert cycle.extremes[1][0] == pytest.approx(2.0086198609, rel=1e-6)


def test_the_paradox_of_enrichment_begins_at_its_hopf_point():
    # At K = 1100 the determinant is r(1 − x/K)·γ/(1 + βhx), with x = 300.
    below, above = (analyse(f"model=rosenzweig-macarthur&K={k}").cycles for k in (1099, 1101))
    assert below == ()
    period = 2 * math.pi / math.sqrt(0.8 * (8 / 11) * 0.15 / 1.6)
    assert [cycle.period for cycle in above] == [pytest.approx(period, rel=2e-3)]


def test_a_runaway_has_its_time_and_the_others_go_on():
    # With equal parameters on the diagonal, N′ = N(10 + N), which ends at ln(1 + 10/N₀)/10.
    link = "model=mutualism&k1=10&k2=10&a=-2&b=-2&start=1,1;5,0;3,3&duration=5"
    first, lone, third = analyse(link).trajectories
    assert (first.outcome.word, lone.outcome.word, third.outcome.word) == (
        "unbounded",
        "settled",
        "unbounded",
    )
    assert first.solution.end_time == pytest.approx(math.log(11) / 10, rel=1e-5)
    assert third.solution.end_time == pytest.approx(math.log(13 / 3) / 10, rel=1e-5)
    assert (lone.solution.end_time, lone.solution.end) == (5, pytest.approx([10, 0]))


@pytest.mark.parametrize(
    ("rate", "start", "outcome", "time"),
    [
        ("1+x^2", 0, "unbounded", math.pi / 2),
        ("exp(x)", 0, "unbounded", 1),
        ("-x^2", -1, "unbounded", 1),
        ("x^1.5", 1, "unbounded", 2),
        ("x", 1, "running", 40),
        ("x^2-1e-9x^3", 1, "settled", 40),
        ("1/(1-x)", 0, "stopped", 0.5),
        ("-sqrt(x)-1", 1, "stopped", 2 - 2 * math.log(2)),
        ("ln(x)", -1, "stopped", 0),
    ],
)
def test_how_and_when_an_orbit_ends(rate, start, outcome, time):
    (trajectory,) = typed(f"x'={rate}", "-1,1", f"start={start}&duration=40").trajectories
    assert (trajectory.outcome.word, trajectory.solution.end_time) == (
        outcome,
        pytest.approx(time, rel=1e-4),
    )


def test_prey_alone_grow_exponentially_and_bring_no_predators():
    (trajectory,) = analyse("model=predator-prey&start=3,0&duration=200").trajectories
    assert trajectory.solution.end == pytest.approx([3 * math.exp(200), 0], rel=1e-6)


def test_an_undefined_start_spoils_no_other():
    stopped, fine = typed("x'=-ln(x);y'=-y", "-1,3,-1,1", "start=-1,1;2,1&duration=30").trajectories
    assert (stopped.outcome.word, fine.outcome.word, fine.destination.point) == (
        "stopped",
        "settled",
        (1, 0),
    )


def test_the_separatrix_of_a_pendulum_keeps_its_energy():
    curves = typed("x'=y;y'=-sin(x)", "0,6,-3,3").separatrices()
    assert len(curves) == 2
    for x, y in (curve.points for curve in curves):
        assert y * y / 2 - np.cos(x) == pytest.approx(1, abs=1e-4)
        assert np.ptp(x) > 3
