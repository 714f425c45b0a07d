"""A multi-start search for the best fit, in steps of bounded work.

Its whole state is a few numbers, so that the page can hold it between requests. An attempt is one
initial guess, followed to a minimum over one or more steps.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.fit.one_step import OneStep
from lvapp.core.fit.periodogram import in_step, waves_of
from lvapp.core.fit.problem import FINE, ROUGH, Problem
from lvapp.core.fit.regression import Regression
from lvapp.core.fit.screening import screened
from lvapp.core.fit.unknowns import PACE
from lvapp.models.system import Array

FEWEST_ATTEMPTS, MOST_ATTEMPTS = 4, 14
MOST_STEPS = 60
"""The most calls of `advance` in one search."""
MOST_ROUNDS = 3
"""The most descents that one attempt gets on the whole of the data."""
PATIENCE = 2
"""A hard problem gets this many times as many attempts, steps and descents."""
AGREEMENT = 1e-3
"""Two costs within this relative difference count as the same minimum."""
GOOD = 0.25
"""A fit that leaves more of the variance than this may be a poor minimum, so more must agree."""
CLOSE = 0.02
"""A one-species fit that leaves at most this fraction of the variance needs only two to agree."""
FEW_UNKNOWNS = 4
"""More unknowns than this can make one species follow the same curve in rival ways."""
PROMISE = 1.6
"""An orbit is assumed to explain at most this many times the variance that its wave does."""


@dataclass(frozen=True)
class Search:
    """The state of a search. `Search()` is a new one, and `advance` takes it a step further."""

    best: tuple[float, ...] = ()
    """The best unknowns so far, in dimensionless form. Empty until something has been solved."""
    cost: float | None = None
    agreed: int = 0
    """How many attempts have ended at the best cost."""
    attempts: int = 0
    steps: int = 0
    trial: tuple[float, ...] = ()
    """The current unknowns of the attempt under way. Empty between attempts."""
    share: float = 1.0
    """The fraction of the data's time span that the current attempt is fitting."""
    rounds: int = 0
    """How many descents on the whole of the data the current attempt has had."""
    waves: int = 0
    """How many peaks of the periodogram have been tried as initial guesses."""
    finished: bool = False
    ends: tuple[tuple[float, ...], ...] = ()
    """If some variable is uncounted, each attempt's final cost followed by its unknowns."""

    @property
    def least(self) -> float:
        """The best cost so far, which is infinite until something has been solved."""
        return np.inf if self.cost is None else self.cost

    def progress(self, problem: Problem) -> float:
        """Return a rough fraction of the search that is done, from 0 to 1."""
        done = max(self.attempts / MOST_ATTEMPTS, self.steps / MOST_STEPS) / _patience(problem)
        return 1.0 if self.finished else done


def advance(problem: Problem, search: Search, hint: Array | None = None) -> Search:
    """Return the search after one more descent, which is a final precise one if it is time to stop.

    `hint` seeds the first attempt with the unknowns of a similar fit, in the data's units, with NaN
    for any that it lacks.
    """
    search = replace(search, steps=search.steps + 1)
    if not search.trial and search.attempts:
        search = _with_wave(problem, search)
    if search.steps >= MOST_STEPS * _patience(problem) or (
        not search.trial and _is_enough(problem, search)
    ):
        return _finished(problem, search)
    if not search.trial and isinstance(problem, OneStep):
        search = replace(search, trial=tuple(problem.guess(search.attempts).tolist()))
    elif not search.trial:
        search = _begun(problem, search, hint)
    trial = np.array(search.trial)
    if search.share < 1:
        horizon = search.share * float(problem.elapsed.max())
        descent = problem.descend(trial, 10 * ROUGH, 1e-2, horizon, pull=0.03)
        return replace(search, trial=tuple(descent.pure.tolist()), share=min(2 * search.share, 1))

    descent = problem.descend(trial, ROUGH, 1e-5)
    best = search.least
    pure, floor = tuple(descent.pure.tolist()), 1e-9 * problem.spread
    again = search.rounds + 1 < MOST_ROUNDS * _patience(problem)
    if not descent.converged and descent.cost < 1.5 * best and again:
        search = replace(search, trial=pure, rounds=search.rounds + 1)
    else:
        same = abs(descent.cost - best) <= AGREEMENT * min(descent.cost, best) + floor
        agreed = search.agreed + 1 if same else 1 if descent.cost < best else search.agreed
        search = replace(search, trial=(), rounds=0, attempts=search.attempts + 1, agreed=agreed)
        if problem.data.uncounted and descent.cost < np.inf:
            search = replace(search, ends=(*search.ends, (descent.cost, *pure)))
    return replace(search, best=pure, cost=descent.cost) if descent.cost < best else search


def offered(problem: Problem, search: Search, trials: Sequence[Array]) -> Search:
    """Descend from each of `trials`, and return the finished search with the best fit of all."""
    before = search.least
    for trial in trials:
        rough = problem.descend(trial, ROUGH, 1e-5)
        if rough.cost < search.least * (1 + AGREEMENT):
            fine = _finished(
                problem, replace(search, best=tuple(rough.pure.tolist()), cost=rough.cost)
            )
            search = min(search, fine, key=lambda one: one.least)
    return replace(search, agreed=1) if search.least < before * (1 - AGREEMENT) else search


def _patience(problem: Problem) -> int:
    return PATIENCE if problem.hard or problem.model.timed else 1


def _has_rivals(problem: Problem) -> bool:
    """Return whether unlike values may fit nearly as well, so that a regression can mislead.

    That is so of rates that depend on time, and of many unknowns that share a single curve.
    """
    model = problem.model
    crowded = len(model.states) == 1 and len(problem.unknowns) > FEW_UNKNOWNS
    return model.timed or (crowded and not model.discrete)


def _is_enough(problem: Problem, search: Search) -> bool:
    """Return whether to stop, because enough attempts agree or none is left."""
    good, model = search.least <= GOOD * problem.spread, problem.model
    careful = problem.data.uncounted or _has_rivals(problem) or model.discrete  # a map's are cheap
    fewest = FEWEST_ATTEMPTS * (PATIENCE if careful else 1)
    agreed = search.attempts >= fewest and search.agreed >= (3 if good else 5)
    # One unforced species cannot oscillate, so a close fit has no rival of another period or phase.
    close = (
        len(model.states) == 1
        and not _has_rivals(problem)
        and search.least <= CLOSE * problem.spread
    )
    spent = search.attempts >= MOST_ATTEMPTS * _patience(problem)
    return agreed or (close and search.agreed >= 2) or spent


def _with_wave(problem: Problem, search: Search) -> Search:
    """Begin an attempt from the periodogram's next peak, if that may lead to a better fit."""
    explained = 0 if search.cost is None else 1 - search.cost / (problem.spread or 1)
    waves = waves_of(problem)[search.waves :] if explained < 1 - GOOD / 5 else []
    if not waves or PROMISE * waves[0].share < explained:
        return search
    trial = in_step(problem, waves[0])
    return replace(search, trial=tuple(trial.tolist()), share=1.0, waves=search.waves + 1)


def _finished(problem: Problem, search: Search) -> Search:
    """Mark the search as finished, and refine its best fit at a tight tolerance."""
    search = replace(search, finished=True, trial=())
    if not search.best:
        return search
    descent = problem.descend(np.array(search.best), FINE, 1e-10)
    if descent.cost == np.inf:  # too much work at this tolerance
        return search
    if not problem.admits(descent.pure):
        return replace(search, best=(), cost=None)
    return replace(search, best=tuple(descent.pure.tolist()), cost=descent.cost)


def _begun(problem: Problem, search: Search, hint: Array | None) -> Search:
    """Begin a new attempt. Early ones trust the regression, and later ones are more random."""
    unknowns, regression, attempt = problem.unknowns, Regression(problem), search.attempts
    count, random = len(unknowns.free), np.random.default_rng(attempt)
    by_log = unknowns.by_log[:count]
    # Scale the rates to the number of swings in the data. Later attempts vary that at random.
    quicker = max(regression.swings / 2, 1) * (np.exp(random.normal(0, 0.8)) if attempt > 2 else 1)
    sizes = quicker**-unknowns.time_powers * np.exp(random.normal(0, 0.8, count) * (attempt > 1))
    signs = np.where(unknowns.upper[:count] > 0, 1, -1)
    signs = np.where(
        (unknowns.lower[:count] < 0) & (attempt % 2 > 0), random.choice([-1, 1], count), signs
    )
    first = np.where(by_log, np.log(sizes), 0.5 * signs * sizes)

    if attempt > 3 and attempt % 3 == 2 and search.best:
        trial = np.array(search.best).clip(-6, 6)
        trial += random.normal(0, 0.4, len(trial)) * np.where(unknowns.by_log, 1, abs(trial) + 0.1)
    elif problem.data.uncounted or (_has_rivals(problem) and attempt % 3):
        trial = screened(problem, regression, attempt)
    elif attempt > 3 and attempt % 3 == 1:
        trial = regression.with_starts(unknowns.within(first))
    else:
        trial = regression.guess(first, (1000, 1, 3)[attempt % 3])
    if attempt == 0 and hint is not None:
        trial = np.where(np.isnan(hint), trial, unknowns.pure(np.nan_to_num(hint, nan=1.0)))

    # Over many cycles a wrong period gives a local minimum, so fit only the first one or two.
    share = 1.0
    if attempt % 2 or (regression.swings > PACE and (attempt or hint is None)):
        enough = np.sort(problem.elapsed)[min(2 * len(unknowns), len(problem.elapsed) - 1)]
        share = min(max(min(3 / regression.swings, 0.5), enough / problem.elapsed.max()), 1.0)
    return replace(search, trial=tuple(unknowns.within(trial).tolist()), share=float(share))
