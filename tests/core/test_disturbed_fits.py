"""Fits of populations that are harvested, culled, added to, or die out."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from lvapp.analysis import Analysis
from lvapp.core.fit.dataset import Culture, Dataset
from lvapp.fitting.files import fit_record
from lvapp.fitting.progress import Fitting
from lvapp.fitting.results import Results
from lvapp.fitting.task import Task
from lvapp.link import read_link

pytestmark = pytest.mark.slow

TIMES = np.arange(21.0)


def grown(start, times, rate=0.5, capacity=100):
    return capacity / (1 + (capacity / start - 1) * np.exp(-rate * times))


def with_event(time, change):
    later = grown(change(grown(5, time)), TIMES - time)
    return np.where(time > TIMES, grown(5, TIMES), later)


def under_quota(start, quota):
    """N′ = 0.5N(1 − N/100) − quota, for a quota above 12.5, is a tangent until it reaches 0."""
    width = np.sqrt(200 * quota - 2500)
    angles = np.arctan((start - 50) / width) - width * TIMES / 200
    return np.where(angles > -np.arctan(50 / width), 50 + width * np.tan(angles), 0)


def task_of(link, counts, times=TIMES, errors=""):
    counts = np.atleast_2d(counts)
    names = ("a", "b")[: len(counts)]
    data = Dataset((Culture.of(times, counts),), names, "t", len(times), columns=names)
    return Task.within(read_link(link), data, errors, {})


def fitted(*arguments):
    fitting = Fitting(task_of(*arguments))
    fitting.run(through="rivals")
    return fit_record(Results(fitting))


@pytest.mark.parametrize(
    ("link", "counts", "words"),
    [
        ("effort-1=0.2", grown(5, TIMES, 0.3, 60), "the harvest E = 0.2"),
        ("quota-1=16", under_quota(100, 16), "the harvest H = 16"),
        ("run-events=8.5,1,*0.25", with_event(8.5, lambda n: n / 4), "N ×0.25 at 8.5"),
        ("run-events=8,1,-40", with_event(8, lambda n: n - 40), "N −40 at 8"),
        ("run-events=12,1,=10", with_event(12, lambda n: 10), "N =10 at 12"),
        ("run-events=30,1,*0.5", grown(5, TIMES), "has no effect"),
    ],
)
def test_harvests_and_events_are_part_of_the_model_and_of_its_link(link, counts, words):
    record = fitted(f"model=logistic&{link}", counts)
    assert [record["parameters"][name] for name in "rK"] == pytest.approx([0.5, 100], rel=1e-4)
    assert words in " ".join(record["notes"])
    (run,) = Analysis(read_link(record["link"])).trajectories
    assert run.at(TIMES)[0] == pytest.approx(counts, abs=0.01)


@pytest.mark.parametrize(
    ("first", "link"),
    [
        (2, "10,1,*0.25"),
        (1900, "1908,1,*0.25"),
        (1900, "8,1,*0.25"),
        (2, "8,1,*0.25&data-rows=0,5"),
    ],
)
def test_an_event_is_placed_on_the_datas_clock(first, link):
    task = task_of(f"model=logistic&run-events={link}", grown(5, TIMES), TIMES + first)
    assert [event.time for event in task.data.events] == [first + 8]


def test_zeros_after_a_collapse_are_an_extinction_in_typed_equations():
    record = fitted("equations=N'=r*N*(1-N/K)-H", under_quota(100, 18))
    assert record["parameters"] == pytest.approx({"r": 0.5, "K": 100, "H": 18}, rel=1e-3)
    assert "only-populations=1" in record["link"]


def test_the_survivor_goes_on_after_an_extinction():
    def rates(t, n):
        return [-10 * (t < 8), n[1] * (0.2 - 0.004 * max(n[0], 0))]

    counts = solve_ivp(rates, (0, 20), [80, 10], t_eval=TIMES, rtol=1e-11, atol=1e-11).y.round(6)
    task = task_of("equations=x'=-h;y'=y*(r-a*x)", counts)
    (fitting := Fitting(task)).run(through="search")
    values = [quantity.value for quantity in Results(fitting).parameters]
    assert abs(np.array(values)) == pytest.approx([10, 0.2, 0.004], rel=1e-3)


@pytest.mark.parametrize(
    "link", ["run-events=4.5,1,*0.3;9,2,+7;13,1,=20;15,2,-2", "quota-1=30&run-events=6.5,2,*0.5"]
)
def test_the_slopes_through_events_are_those_of_finite_differences(link):
    task = task_of(
        f"model=competition&{link}", [grown(5, TIMES), grown(9, TIMES)], TIMES, "absolute"
    )
    problem = task.problem(task.own, swapped=False)
    pure = problem.unknowns.pure(np.array([0.6, 100, 0.4, 0.5, 80, 0.3, 70, 9]))
    slopes = problem.residuals(pure, 1e-11)[1]
    for step, column in zip(1e-5 * np.eye(len(pure)), slopes.T, strict=True):
        up, down = (problem.residuals(pure + side * step, 1e-11)[0] for side in (1, -1))
        assert column == pytest.approx((up - down) / 2e-5, abs=1e-4)
