from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from lvapp.core import trajectories
from lvapp.core.budget import Budget
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.flow import solve
from lvapp.core.integrate.outcome import Outcome
from tests.harness.cases import DEFAULT, FOUNDER, analyse, as_link, competitions, powers, reference


def only(link):
    (trajectory,) = analyse(link).trajectories
    return trajectory


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-300)


def logistic(start, rate, capacity, time):
    return capacity / (1 + (capacity / start - 1) * np.exp(-rate * time))


@pytest.mark.slow
@given(competitions(), st.lists(st.tuples(powers(-8, 2), powers(-8, 2)), min_size=1, max_size=3))
@example(dict.fromkeys(DEFAULT, 1.0) | {"r1": 10.0}, [(1.0, 0.1)])  # with very uneven steps
def test_the_whole_curve_is_within_a_millionth_of_the_truth(p, shares):
    starts = np.array(shares) * (p["K1"], p["K2"])
    times = np.linspace(0, 30, 200)
    found = analyse(as_link(p, starts, duration=30)).trajectories
    for start, trajectory in zip(starts, found, strict=True):
        assert trajectory.solution.at(times) == close(reference(p, start, 30)(times))


@pytest.mark.parametrize("start", [1e-300, 1e-20, 5, 1e15])
def test_a_lone_species_is_logistic_and_its_rival_stays_absent(start):
    curve = only(f"r2=2&start=0,{start}&duration=1e6").solution
    times = np.geomspace(1e-3, 1e6, 300)
    assert curve.at(times)[1] == close(logistic(start, 2, 80, times))
    assert not curve.at(times)[0].any()


def test_the_long_last_steps_of_a_loser_are_as_true():
    times = np.linspace(0, 100, 200)
    for rate in range(3, 10):
        p = DEFAULT | {"r1": rate, "r2": 9.6, "K1": 80, "a12": 1.8, "a21": 0.23}
        found = only(as_link(p, [(211, 3)], duration=100)).solution.at(times)
        assert found == close(reference(p, (211, 3), 100)(times))


def test_stiff_rates():
    p = DEFAULT | {"r1": 1e5, "r2": 0.1}
    truth = reference(p, (10, 10), 40, "Radau")
    assert only(as_link(p, [(10, 10)], duration=40)).solution.last == close(truth(40))


def test_a_rare_invader_is_running_until_it_has_arrived():
    early, late = (only(f"start=100,1e-20&duration={duration}") for duration in (20, 200))
    assert early.solution.last == close([100, 1e-20 * np.exp(0.625 * 20)])
    assert (early.outcome.word, late.outcome.word) == ("running", "settled")
    assert early.destination.point == close((60 / 0.85, 50 / 0.85))


def test_extremes_lie_between_steps():
    truth = reference(DEFAULT, (80, 5), 30)(np.linspace(0, 30, 300_001))
    least, greatest = only("start=80,5&duration=30").solution.extremes()
    assert least == pytest.approx(truth.min(axis=1), rel=1e-8)
    assert greatest == pytest.approx(truth.max(axis=1), rel=1e-8)


def test_an_extreme_within_the_last_step():
    times = np.linspace(0, 5, 500_001)
    truth = reference(DEFAULT, (80, 5), 5)(times)[0]
    _, greatest = only(f"start=80,5&duration={times[truth.argmax()] + 0.02}").solution.extremes()
    assert greatest[0] == pytest.approx(truth.max(), rel=1e-7)


def test_the_smaller_start_can_win_and_that_is_known_before_it_does():
    trajectory = only("r1=3&r2=0.3&K1=100&K2=100&a12=1.5&a21=1.5&start=10,20&duration=0.01")
    assert (trajectory.outcome.word, trajectory.destination.point) == ("running", (100, 0))


@pytest.mark.parametrize(
    ("link", "saddle"),
    [
        (f"{FOUNDER}&start=7,10", (700 / 23, 1000 / 23)),
        ("r1=3&K1=100&K2=100&a12=1.5&a21=1.5&start=40,40", (40, 40)),
    ],
)
def test_rounding_picks_no_winner_on_the_separatrix(link, saddle):
    trajectory = only(f"{link}&duration=5000")
    assert trajectory.solution.last == close(saddle)
    assert (trajectory.outcome.word, trajectory.destination.kind) == ("settled", "saddle")


def test_a_start_beside_the_separatrix_stays_accurate():
    p, start = DEFAULT | {"a12": 1.6, "a21": 1.2}, (7.0001, 10)
    assert only(as_link(p, [start], duration=90)).solution.last == close(
        reference(p, start, 90)(90)
    )


def test_identical_niches_keep_their_ratio():
    trajectory = only("K1=100&K2=100&a12=1&a21=1&start=10,30&duration=60")
    assert (trajectory.outcome.word, trajectory.solution.last) == ("settled", close([25, 75]))


@given(
    competitions(pressure=(-3, 3), rates=(-4, 6)), powers(-200, 6), powers(-200, 6), powers(-6, 9)
)
def test_extreme_scenarios_finish_and_are_never_negative(p, x, y, duration):
    trajectory = only(as_link(p, [(x * p["K1"], y * p["K2"])], duration=duration))
    least, greatest = trajectory.solution.extremes()
    assert trajectory.outcome.word != "stopped"
    assert (least >= 0).all()
    # A population never exceeds both its start and its capacity.
    assert (greatest <= 1.000001 * np.maximum((x, y), 1) * (p["K1"], p["K2"])).all()


def test_a_spent_budget_is_an_outcome(monkeypatch):
    monkeypatch.setattr(trajectories, "EVALUATIONS", 150)
    trajectory = only("start=1e15,1e-9&duration=30")
    assert trajectory.outcome.word == "stopped"
    assert 0 < trajectory.solution.end_time < 30


def test_solving_in_threads_changes_nothing():
    links = [f"r1={10 ** (i % 4)}&a12={i / 10}&start=10,10;90,{i}" for i in range(24)]

    def ends(link):
        return [t.solution.last.tolist() for t in analyse(link).trajectories]

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(ends, links)) == list(map(ends, links))


@pytest.mark.parametrize(
    ("values", "starts", "duration"),
    [
        ((1, 1, 100, 80, 0.99964814, 1.031229809), [(31.4, 7.9), (83.6, 43.8), (77.1, 37.5)], 40),
        ((0.342, 3.4, 483, 351, 1.48, 1.16), [(57.4, 58.9)], 303),
    ],
    ids=["a sliver of a last step", "a slow saddle and a fast loser"],
)
def test_the_curve_is_as_true_where_errors_would_be_magnified(values, starts, duration):
    p = dict(zip(("r1", "r2", "K1", "K2", "a12", "a21"), values, strict=True))
    times = np.linspace(0, duration, 1000)
    for start, found in zip(
        starts, analyse(as_link(p, starts, duration=duration)).trajectories, strict=True
    ):
        assert found.at(times) == close(reference(p, start, duration)(times))


def test_the_last_crumb_of_a_budget_is_not_taken_for_undefined_rates():
    system = analyse("model=custom&equations=x'=0.01x-y;y'=x+0.01y-y^3").system
    for evaluations in np.geomspace(1, 500, 80):
        flow = Flow(system, np.ones(2), Budget(evaluations))
        ((orbit,),) = solve(flow, np.array([[0.01, 0]]), 1e6)
        assert orbit.outcome is Outcome.BUDGET
