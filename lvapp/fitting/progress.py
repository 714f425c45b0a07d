"""A fit in stages: the search, the bootstrap of the regime, and the rival variants.

The server keeps nothing, so the page holds a `Progress` and sends it back for each next step. The
command line takes the same steps in one go, and so gets the same numbers.
"""

from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.fit.problem import Problem
from lvapp.core.fit.search import FEWEST_ATTEMPTS, Search, advance
from lvapp.core.fit.uncertainty import Estimate
from lvapp.core.regimes import regime_of
from lvapp.errors import InputError
from lvapp.fitting.task import Task, Variant
from lvapp.lazy import lazy
from lvapp.models.structure import system_of
from lvapp.models.system import Array

STAGES = ("search", "bootstrap", "rivals")
DRAWS = 100
NO_REGIME = "other"
HOPELESS = 2
"""The search of one order stops early if the other's cost is this many times lower."""


@dataclass(frozen=True)
class Progress:
    searches: tuple[Search, ...]
    """For the data as they are, and for the species swapped if their order is in doubt."""
    regimes: tuple[str, ...] = ()
    """Of each bootstrap fit so far."""
    rivals: tuple[Search, ...] = ()


class Fitting:
    def __init__(self, task: Task) -> None:
        orders = (False, True)[: 1 + task.data.either_order]
        self.task, self.problems = task, [task.problem(task.own, order) for order in orders]
        self.progress = Progress((Search(),) * len(orders), (), (Search(),) * len(task.rivals))

    @property
    def stage(self) -> str:
        """One of the STAGES, or done."""
        if not all(search.finished for search in self.progress.searches):
            return "search"
        if self.task.has_regimes and len(self.progress.regimes) < DRAWS:
            return "bootstrap"
        return "done" if all(search.finished for search in self.progress.rivals) else "rivals"

    @property
    def share(self) -> float:
        """Of the current stage."""
        if self.stage == "bootstrap":
            return len(self.progress.regimes) / DRAWS
        searches = self.progress.rivals if self.stage == "rivals" else self.progress.searches
        return sum(search.progress for search in searches) / len(searches)

    def run(self, through: str) -> None:
        while self.stage in STAGES[: STAGES.index(through) + 1]:
            self.step()

    def step(self) -> None:
        progress = self.progress
        if self.stage == "search":
            self.progress = replace(progress, searches=self._searched(list(progress.searches)))
        elif self.stage == "bootstrap":
            values = self.estimate.problem.unknowns.values(
                self.estimate.resampled(len(progress.regimes))
            )
            regime = regime_of(system_of(self.task.model, tuple(values))) or NO_REGIME
            self.progress = replace(progress, regimes=(*progress.regimes, regime))
        elif self.stage == "rivals":
            rivals = list(progress.rivals)
            i = next(i for i, search in enumerate(rivals) if not search.finished)
            problem = self.rival_problem(self.task.rivals[i])
            rivals[i] = advance(problem, rivals[i], self._hint(problem))
            self.progress = replace(progress, rivals=tuple(rivals))

    @property
    def swapped(self) -> bool:
        costs = [np.inf if s.cost is None else s.cost for s in self.progress.searches]
        return costs[-1] < costs[0] * (1 - 1e-6)

    @lazy
    def estimate(self) -> Estimate:
        """Once the search is over."""
        if not (best := self.progress.searches[self.swapped].best):
            raise InputError(
                "No values were found for which this model can be solved over these times. Check "
                "the columns and any held parameters."
            )
        return Estimate(self.problems[self.swapped], np.array(best))

    def rival_problem(self, variant: Variant) -> Problem:
        return self.task.problem(variant, self.swapped)

    def _searched(self, searches: list[Search]) -> tuple[Search, ...]:
        i = min(
            (i for i, s in enumerate(searches) if not s.finished), key=lambda i: searches[i].steps
        )
        own, other = searches[i], searches[i - 1]
        beaten = other.cost is not None and (own.cost is None or own.cost > HOPELESS * other.cost)
        if beaten and own.attempts >= FEWEST_ATTEMPTS:
            searches[i] = replace(own, finished=True, trial=())
        else:
            searches[i] = advance(self.problems[i], own)
        return tuple(searches)

    def _hint(self, rival: Problem) -> Array:
        """The fit's own values, for the parameters of the same name and for the starts."""
        unknowns, pure = self.estimate.problem.unknowns, self.estimate.pure
        known = dict(
            zip((p.name for p in self.task.model.parameters), unknowns.values(pure), strict=True)
        )
        names = [rival.model.parameters[i].name for i in rival.unknowns.free]
        starts = unknowns.natural(pure)[len(unknowns.free) :]
        return np.append([known.get(name, np.nan) for name in names], starts)
