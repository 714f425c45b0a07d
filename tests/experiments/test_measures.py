"""Measures, tables of values and random runs, against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lvapp.analysis import Analysis
from lvapp.explain.tally import tally_of
from lvapp.explain.values import values_of
from lvapp.exports.record import analysis_record
from lvapp.link import read_link
from tests.harness.cases import powers


def analyse(link):
    return Analysis(read_link(link))


def test_a_symmetric_cycle_has_a_mean_of_zero_and_a_small_shift_still_shows():
    link = "equations=x'=y;y'=1.65(1-(x-c)^2)y-(x-c)&start=3,3&duration=60&c="
    assert analyse(f"{link}0").measured.mean.tolist() == [0, 0]
    assert analyse(f"{link}1e-5").measured.mean == pytest.approx([1e-5, 0], rel=1e-3)


@settings(max_examples=15)
@given(powers(-2, 2), powers(-3, 6), st.floats(0.01, 0.9), st.floats(1.05, 4))
def test_logistic_growth(r, k, share, longer):
    settling = math.log(99 * (1 / share - 1)) / r
    end = longer * settling
    m = analyse(f"model=logistic&r={r}&K={k}&start={share * k}&duration={end}").measured
    mean = k * math.log(1 + share * math.expm1(r * end)) / (r * end)
    assert (m.settling_time, m.mean[0]) == pytest.approx((settling, mean), rel=1e-5)
    assert (m.least_time[0], m.greatest_time[0]) == (0, end)


@given(powers(-3, 3), st.floats(0.01, 200) | powers(-2, 8).map(lambda folds: -folds))
def test_the_mean_of_exponential_growth_or_decay(duration, folds):
    m = analyse(f"equations=x'=r*x&r={folds / duration}&start=3&duration={duration}").measured
    assert m.mean[0] == pytest.approx(3 * math.expm1(folds) / folds, rel=1e-6, abs=0)


@given(powers(-1, 1.5), st.floats(0.01, 1.56), st.floats(7, 60))
@example(1, 0, 20)
def test_an_extreme_is_timed_at_its_top_and_not_on_the_way_up(pace, phase, turned):
    start = f"{math.cos(phase)},{math.sin(phase)}&duration={turned / pace}"
    m = analyse(f"equations=x'=w*y;y'=-w*x&w={pace}&start={start}").measured
    times = pace * np.array([m.greatest_time[0], *m.least_time[::-1], m.greatest_time[1]])
    assert times == pytest.approx(phase + math.pi / 2 * np.arange(4), abs=1e-6)


@settings(max_examples=15)
@given(powers(-2, 2), powers(-2, 3), st.floats(1.05, 100))
def test_an_approach_that_is_slower_than_exponential_settles_too(k, start, longer):
    """Second-order decay is x₀/(1 + kx₀t)."""
    time = 99 / (k * start)
    link = f"equations=x'=-k*x^2&k={k}&start={start}&duration="
    assert analyse(f"{link}{longer * time}").measured.settling_time == pytest.approx(time, rel=1e-5)
    assert analyse(f"{link}{time / longer}").measured.settling_time is None


def test_the_greatest_yield_is_settled_at_from_above_only():
    """N − 25 = u₀/(1 + u₀t/50)."""
    link = "model=logistic&r=1&K=50&quota-1=12.5&duration=300&start="
    assert analyse(f"{link}40").measured.settling_time == pytest.approx(200 - 50 / 15, rel=1e-5)
    assert analyse(f"{link}24.99").measured.settling_time is None


@pytest.mark.parametrize("duration", [9, 500])
def test_a_circle_has_its_extremes_in_its_first_turn_and_its_mean_at_its_centre(duration):
    m = analyse(f"equations=x'=3-y;y'=x-2&start=3,3&duration={duration}").measured
    assert m.mean == pytest.approx([2, 3])
    assert m.settling_time is None
    assert [*m.least, *m.greatest] == pytest.approx([1, 2, 3, 4])
    quarters = np.arange(4) * math.pi / 2
    assert [*m.greatest_time, *m.least_time] == pytest.approx(quarters, abs=1e-4)


def test_a_species_that_fades_has_settled_below_a_hundredth_of_its_peak():
    assert analyse("equations=x'=-x&start=7&duration=9").measured.settling_time == pytest.approx(
        math.log(100)
    )
    assert analyse("equations=x'=-x&start=7&duration=4").measured.settling_time is None


def test_passing_near_a_saddle_is_not_settling():
    assert analyse("a12=1.6&a21=1.2&start=30.4,43.5&duration=3").measured.settling_time is None


def test_the_worked_example_of_two_thousand_steps_has_its_table():
    link = "equations=x'=-x&start=1&duration=2&step-method=euler&step-size=0.001&table-step=0.5"
    headings, rows = values_of(analyse(link))
    times = np.arange(5) / 2
    assert headings == ["t", "Euler x", "true x"]
    assert pytest.approx(np.array([times, 0.999 ** (1000 * times), np.exp(-times)])) == rows.T
    assert len(analyse(f"{link}&duration=5").trial.times) == 5001
    (run,) = analysis_record(read_link(link))["trajectories"]
    assert np.array(run["table"]) == pytest.approx(rows[:, [0, 2]])


def ends(link, seeds=8):
    return np.hstack([analyse(f"{link}&noise-seed={n}").ensemble.ends for n in range(seeds)])


def test_noisy_exponential_growth_is_log_normal():
    logs = np.log(ends("equations=x'=0.4x;y'=-y&start=2,5&duration=4&noise-size=0.5"))
    middles = np.log([2, 5]) + (np.array([0.4, -1]) - 0.125) * 4
    assert logs.mean(axis=1) == pytest.approx(middles, abs=0.11)  # three standard errors
    assert logs.std(axis=1) == pytest.approx([1, 1], abs=0.075)
    assert abs(np.corrcoef(logs)[0, 1]) < 0.11


def test_noisy_logistic_growth_has_its_gamma_distribution():
    (sizes,) = ends("model=logistic&r=1&K=100&start=100&duration=20&noise-size=0.6")
    shape, scale = 2 / 0.36 - 1, 100 * 0.36 / 2
    assert sizes.mean() == pytest.approx(shape * scale, rel=0.05)
    assert sizes.std() == pytest.approx(shape**0.5 * scale, rel=0.1)


def test_faint_noise_follows_the_true_run_through_events_and_extinction():
    analysis = analyse(
        "quota-2=9&start=30,8&run-events=3.3,1,*0.2;6,2,+30&duration=12&noise-size=1e-9"
    )
    ensemble = analysis.ensemble
    assert len(analysis.featured.extinctions) == 1
    off = abs(ensemble.points[:, 0] - analysis.featured.at(ensemble.times)).max(axis=0)
    assert np.sort(off)[-2] < 0.02  # but for the moment of an event


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("model=logistic&r=0.5&K=100&start=20000&duration=30", "it was left in"),
        ("model=predator-prey&start=1,1&duration=50", "both were left in"),
        ("model=rosenzweig-macarthur&K=3000&start=400,40&duration=300", "both were left in"),
        ("a12=1.6&start=10,10&duration=100", "species 2 won"),
    ],
)
def test_faint_noise_loses_only_what_is_lost_without_it(link, words):
    analysis = Analysis(read_link(f"{link}&noise-size=0.001"))
    assert tally_of(analysis, analysis.ensemble) == [(words, 100)]


def test_twins_on_the_separatrix_win_alike_and_a_seed_fixes_the_tally():
    link = "K2=100&a12=2&a21=2&start=20,20&duration=80&noise-size=0.1"
    first, again, other = (analyse(f"{link}&noise-seed={seed}") for seed in (1, 1, 2))
    tally = dict(tally_of(first, first.ensemble))
    assert tally == pytest.approx({"species 1 won": 50, "species 2 won": 50}, abs=15)
    assert np.array_equal(first.ensemble.points, again.ensemble.points)
    assert not np.array_equal(first.ensemble.ends, other.ensemble.ends)


def test_strong_noise_is_never_negative():
    assert analyse("quota-1=10&start=50,50&noise-size=3").ensemble.points.min() == 0
