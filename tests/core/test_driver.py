"""The driver on its own: any f(t, y), its events, and what it leaves behind."""

import gc
import tracemalloc

import numpy as np
import pytest
from scipy.linalg import expm

from lvapp.core.budget import Budget
from lvapp.core.integrate.driver import Event, Problem, When, integrate
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.newton import newton, shortest_step


def solved(rates, start, duration, *events, evaluations=1e5):
    problem = Problem(rates, 1e-12, 1e-10)
    return integrate(problem, np.array(start, float), duration, Budget(evaluations), events)[0]


@pytest.mark.parametrize("size", [1, 4, 12])
def test_a_forced_linear_system_of_any_size(size):
    """y = exp(A·sin t)·y₀ solves y′ = cos t·Ay."""
    matrix, times = np.random.default_rng(size).normal(size=(size, size)) / 2, np.linspace(0, 9, 40)
    exact = np.array([expm(matrix * np.sin(time)).sum(axis=1) for time in times]).T

    def rates(time, state):
        return np.cos(time) * matrix.dot(state)

    assert solved(rates, np.ones(size), 9).at(times) == pytest.approx(exact, abs=1e-7)


def test_backwards_the_times_count_up():
    solution = solved(lambda _, y: -y, [1], -3)
    assert (solution.end_time, solution.end) == (3, pytest.approx([np.exp(3)]))


def test_an_event_with_a_level_ends_the_run_at_its_zero():
    class Landing(Event):
        outcome = Outcome.SETTLED

        def happened(self, times, states):
            return states[-1][0] < 0

        def level(self, state):
            return state[0]

    solution = solved(lambda _, y: [y[1], -9.8], [10, 0], 100, Landing())
    assert (solution.outcome, solution.end_time) == (Outcome.SETTLED, pytest.approx(10 / 7, 1e-9))


def test_trouble_is_an_outcome():
    def wall(time, _):
        return [1 / (1 - time) ** 2 if time < 1 else 1 / 0]

    assert solved(wall, [0], 2).outcome is Outcome.UNDEFINED
    assert (
        solved(lambda _, y: [y[1], -y[0]], [1, 0], 1e9, evaluations=500).outcome is Outcome.BUDGET
    )
    assert solved(lambda _, y: y, [1], 99, When(lambda _, y: y[0] > 2)).end_time < 2


def test_solving_leaks_no_memory():
    def growth():
        gc.collect()
        before = tracemalloc.get_traced_memory()[0]
        for _ in range(100):
            solved(lambda _, y: -y, np.ones(20), 1e-3)
        gc.collect()
        return tracemalloc.get_traced_memory()[0] - before

    tracemalloc.start()
    try:
        _, again = growth(), growth()
    finally:
        tracemalloc.stop()
    assert again < 30_000, "the work arrays of 100 solvers are 600,000 bytes"


def test_newton_finds_many_roots_at_once_and_steps_back_from_what_is_undefined():
    wanted = np.array([[0.5, 2.0, -3.0]])

    @np.errstate(all="ignore")
    def correction(points, which):
        return (np.log(points) - wanted[:, which]) * points / 10, 10.0

    roots, _ = newton(correction, np.ones((1, 3)), 40)
    assert roots == pytest.approx(np.exp(wanted), rel=1e-12)


def test_where_there_are_many_steps_the_shortest_is_taken():
    slopes = np.array([[[3.0, 1], [4, 2]], [[6, 3], [8, 4]]])
    steps = shortest_step(slopes, np.array([[25.0, 5], [50, 11]]))
    assert pytest.approx(np.array([[3, 4], [1, 2]])) == steps.T
