"""Initial guesses for a fit, by trying thousands of random values at once.

A regression needs counts of every variable, and does not find a period or the time of a switch.
Here each candidate is followed in coarse steps while its counted variables are nudged towards the
counts, so that one of about the right shape scores well even if its timing is off.
"""

import numpy as np

from lvapp.core.fit.equations import autonomous, moment_parameters
from lvapp.core.fit.problem import Problem
from lvapp.core.fit.regression import Regression
from lvapp.core.integrate.interventions import after, counted_from
from lvapp.core.pauses import pause
from lvapp.models.symbolic import derived
from lvapp.models.system import Array

CANDIDATES, STEPS = 4000, 60
WORK = 160_000
"""The most candidates times the cost of one evaluation of the rates."""
MOST_SWINGS = 7
"""Data that cross their middle more often than this are followed only so far."""
PULLS = (0.15, 0.05, 0.3)
"""The share of the distance to the counts that each step closes, in successive attempts."""


@np.errstate(all="ignore")
def screened(problem: Problem, regression: Regression, attempt: int) -> Array:
    """Return the best of many random guesses at the unknowns, in dimensionless form."""
    cost = derived(autonomous(problem.model)).cost + 3 * len(problem.model.states)
    count = min(CANDIDATES, WORK // cost + 1)
    trials = _candidates(problem, regression, np.random.default_rng(attempt), count)
    misfits = _misfits(problem, regression, trials, PULLS[attempt % len(PULLS)])
    return trials[np.nan_to_num(misfits, nan=np.inf).argmin()]


def _candidates(
    problem: Problem, regression: Regression, random: np.random.Generator, count: int
) -> Array:
    """Return random unknowns, a row for each candidate. Counted variables start at their counts."""
    unknowns, model = problem.unknowns, problem.model
    free = len(unknowns.free)
    quicker = max(regression.swings / 2, 1) * np.exp(random.normal(0.3, 0.7, (count, 1)))
    sizes = np.exp(random.normal(0, 1.1, (count, len(unknowns))))
    sizes[:, :free] *= quicker**-unknowns.time_powers
    # What was not counted may be plentiful, or begin as rare as what was.
    firsts = abs(regression.cultures[0].counts[:, 0]) / unknowns.sizes
    rarest = firsts[firsts > 0].min(initial=1)
    sizes[:, free:] *= random.choice([rarest, 1, 4], (count, len(unknowns.starts)))
    flipped = (unknowns.lower < 0) & (random.random(sizes.shape) < 0.25) | (unknowns.upper <= 0)
    trials = np.where(unknowns.by_log, np.log(sizes), np.where(flipped, -sizes, sizes))

    first, moments = problem.data.first_time(0), moment_parameters(model)
    for k in (k for k, i in enumerate(unknowns.free) if model.parameters[i].name in moments):
        times = (first + random.random(count) * problem.elapsed.max()) / unknowns.units[k]
        trials[:, k] = np.log(abs(times)) if unknowns.by_log[k] else times
    counted = [free + k for k, one in enumerate(unknowns.starts) if one in problem.data.series]
    trials[:, counted] = regression.with_starts(trials[0, :free])[counted]
    return trials.clip(unknowns.lower, unknowns.upper)


def _misfits(problem: Problem, regression: Regression, trials: Array, pull: float) -> Array:
    """Return how far each candidate strays from the counts of the first culture."""
    unknowns, data, smooth = problem.unknowns, problem.data, regression.cultures[0]
    symbolic, size = derived(autonomous(problem.model)), len(unknowns.sizes)
    natural = (unknowns.units * np.where(unknowns.by_log, np.exp(trials), trials)).T
    numbers = np.array(symbolic.numbers(tuple(unknowns.values(trials[0]))))[:, None]
    numbers = numbers.repeat(len(trials), 1)
    numbers[list(unknowns.free)] = natural[: len(unknowns.free)]
    state = np.array(unknowns.start(trials[0], 0))[:, None].repeat(len(trials), 1)
    for (c, i), row in zip(unknowns.starts, natural[len(unknowns.free) :], strict=True):
        state[i] = state[i] if c else row

    span = smooth.times[-1] * min(MOST_SWINGS / regression.swings, 1)
    times, step = np.linspace(0, span, STEPS + 1, retstep=True)
    targets = {
        i: np.exp(np.interp(times, smooth.times, np.log(row)))
        if (row > 0).all()
        else np.interp(times, smooth.times, row)
        for i, row in enumerate(smooth.counts)
        if (0, i) in data.series
    }
    events = [e for e in counted_from(data.cultures[0].times[0], data.events) if e.time]

    def stepped(begin: Array, at: Array, time: float, length: float) -> Array:
        """Return `begin` moved on for a `length` of time, at the rates of the state `at`."""
        clock = [np.float64(data.first_time(0) + time)] * problem.model.timed
        rates = symbolic.evaluate([*at, *clock], numbers)[:size]
        rows = zip(begin, rates, unknowns.logged, strict=True)
        return np.array([n * np.exp(length * g) if log else n + length * g for n, g, log in rows])

    misfits = np.zeros(len(trials))
    for k, time in enumerate(times[:-1].tolist(), 1):
        pause()
        state = stepped(state, stepped(state, state, time, step / 2), time + step / 2, step)
        for event in (event for event in events if time < event.time <= times[k]):
            state = after([event], event.time, state, not problem.model.signed)
        for i, target in targets.items():
            gap = target[k] - state[i]
            misfits += (np.log(target[k] / state[i]) if problem.log else gap) ** 2
            state[i] += pull * gap
    return misfits
