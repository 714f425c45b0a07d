"""Harvests, extinctions and events, against closed forms and another solver."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from lvapp.analysis import Analysis
from lvapp.explain.fates import fates_of
from lvapp.explain.verdict import verdict_of
from lvapp.exports.record import analysis_record
from lvapp.link import read_link
from tests.harness.cases import as_link, competitions, powers, reference, swept


def runs(link):
    return analysis_record(read_link(link))["trajectories"]


def verdict(link):
    return verdict_of(Analysis(read_link(link)))


@settings(max_examples=15)
@given(powers(-3, 3), powers(-3, 9), st.floats(1.05, 4), st.floats(0.05, 2))
def test_too_large_a_quota_ends_at_the_time_of_the_closed_form(r, k, excess, share):
    quota = excess * r * k / 4
    width = math.sqrt(quota / (r * k) - 0.25)
    time = (math.atan((share - 0.5) / width) + math.atan(0.5 / width)) / (r * width)
    link = f"model=logistic&r={r}&K={k}&quota-1={quota}&start={share * k}&duration={2 * time}"
    (run,) = runs(link)
    assert run["extinct_at"] == pytest.approx([time], rel=1e-6)
    assert (run["end"], run["outcome"], run["min_time"]) == ([0], "settled", run["extinct_at"])
    assert verdict(link).headline == "Collapse"


def test_a_quota_has_two_equilibria_until_the_greatest_yield():
    link = "model=logistic&r=0.5&K=100&quota-1=10"
    assert [e.point[0] for e in Analysis(read_link(link)).all_equilibria] == pytest.approx(
        [50 - 500**0.5, 50 + 500**0.5]
    )
    assert "Below N = 27.64 it dies out" in verdict(link).reason
    sweep = swept("model=logistic&r=0.5&K=100", "quota-1", 1, 20)
    assert [(e.kind, e.value) for e in sweep.diagram.events] == [("fold", pytest.approx(12.5))]
    assert (sweep.loop.escape.value, sweep.loop.collapsed) == (pytest.approx(12.5), True)


def test_effort_shrinks_a_capacity_and_can_change_the_winner():
    assert verdict("effort-1=0.5").headline == "Stable coexistence"  # K₁ is as 50, above α₁₂K₂
    assert verdict("effort-1=0.7").headline == "Species 2 wins"
    assert verdict("effort-1=1.2").headline == "Species 2 wins"
    assert verdict("model=predator-prey&effort-1=1.2").headline == "Both die out"


def test_the_rest_go_on_without_a_species_that_has_died_out():
    analysis = Analysis(read_link("quota-2=30&start=10,10;90,70&duration=60"))
    assert [e.point for e in analysis.equilibria.remnants] == [(100, 0)]
    for trajectory, (fate, _) in zip(analysis.trajectories, fates_of(analysis), strict=True):
        ((species, time),) = trajectory.extinctions
        alone, later = trajectory.at(np.array([time, time + 1])).T
        assert (species, later[1], trajectory.destination.point) == (1, 0, (100, 0))
        assert later[0] == pytest.approx(100 / (1 + (100 / alone[0] - 1) / math.e))
        assert fate.startswith("Species 2 died out at t = ")


@pytest.mark.parametrize(
    ("equations", "start", "time"),
    [
        ("x'=-2", "3", 1.5),
        ("x'=-sqrt(x)", "4", 4),
        ("x'=-x-1", "1", math.log(2)),
        ("x'=y-1;y'=1", "0.18,0", 0.2),  # and it does not come back when y passes 1
        ("x'=-50x", "1", None),
        ("x'=y-40x;y'=-30y", "1,1", None),
        ("x'=1-x", "0", None),
    ],
)
def test_reaching_zero_is_told_from_decaying_towards_it(equations, start, time):
    (run,) = runs(f"equations={equations}&only-populations=1&start={start}&duration=20")
    assert run["extinct_at"][0] == (time and pytest.approx(time, rel=1e-4))
    assert min(run["min"]) >= 0
    assert not time or run["end"][0] == 0


@pytest.mark.slow
@settings(max_examples=25)
@given(st.sampled_from([1 / 3, 1 / 2, 2 / 3, 3 / 4]), powers(-2, 2), powers(-2, 2), st.booleans())
def test_a_tank_or_a_snowball_is_gone_on_time(power, rate, size, leaky):
    """With u = x^(1 − p), x′ = −cxᵖ − kx is linear."""
    rest, leak = 1 - power, leaky * rate
    time = size**rest / (rate * rest) if not leaky else math.log1p(size**rest) / (rate * rest)
    link = f"equations=x'=-c*x^{power}-k*x&c={rate}&k={leak}&start={size}&duration={3 * time}"
    (run,) = runs(f"{link}&only-populations=1")
    assert run["extinct_at"][0] == run["min_time"][0] == pytest.approx(time, rel=1e-5)


def test_without_the_switch_a_variable_passes_through_zero():
    (run,) = runs("equations=x'=-2&start=3&run-events=1,1,-5&duration=2")
    assert (run["end"], run["extinct_at"]) == (pytest.approx([-6]), [None])


@settings(max_examples=20)
@given(
    competitions(),
    st.lists(st.tuples(st.floats(0, 5), st.integers(0, 1), powers(-1, 1)), max_size=4),
)
def test_events_agree_with_restarting_another_solver(p, events):
    events = [(round(time, 2), species, factor) for time, species, factor in events]
    start = state = np.array([0.3 * p["K1"], 0.6 * p["K2"]])
    now = 0
    for time, species, factor in [*sorted(events), (6, 0, 1)]:
        state = reference(p, state, time - now)(time - now) if time > now else state.copy()
        state[species], now = state[species] * factor, time
    spelt = ";".join(f"{time},{species + 1},*{factor}" for time, species, factor in events)
    (found,) = Analysis(
        read_link(as_link(p, [start], duration=6) + f"&run-events={spelt}")
    ).trajectories
    assert found.solution.end == pytest.approx(state, rel=2e-6, abs=0)


def test_a_cycle_is_followed_whole_up_to_a_late_event():
    (run,) = runs("model=predator-prey&start=10,5&run-events=50,2,+4&duration=80")

    def after(state, time):
        def rates(_, n):
            return n * [1 - 0.1 * n[1], 0.075 * n[0] - 1.5]

        return solve_ivp(rates, (0, time), state, "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]

    assert run["end"] == pytest.approx(after(np.add(after([10, 5], 50), [0, 4]), 30))
    assert (run["outcome"], run["mean"]) == ("cycle", pytest.approx([20, 10]))


def test_a_population_stops_at_zero_and_can_be_brought_back():
    (run,) = runs("model=logistic&r=1&K=100&start=100&run-events=2,1,-500;4,1,+50&duration=5")
    assert (run["extinct_at"], run["end"]) == ([2], pytest.approx([100 / (1 + 1 / math.e)]))
    assert runs("model=logistic&start=50&run-events=9,1,=0&duration=9")[0]["end"] == [50]


def test_a_loser_too_rare_for_a_float_still_returns_when_its_rival_is_gone():
    (run,) = runs("a12=0.5&a21=9&start=100,1&run-events=100,1,=0&duration=900")
    assert (run["end"], run["extinct_at"]) == (pytest.approx([0, 80]), [100, None])


@pytest.mark.parametrize(
    ("link", "headline"),
    [
        ("model=predator-prey&gamma=0", "A line of equilibria"),
        ("model=rosenzweig-macarthur&beta=0&delta=0", "Predators die out"),
        ("model=logistic&r=0", "No change"),
    ],
)
def test_a_rate_of_zero_gets_no_verdict_of_the_usual_theory(link, headline):
    assert verdict(link).headline == headline
