"""A fit in stages: the search, checks on it, the bootstrap of the regime, and the rival variants.

The server keeps nothing, so the page holds a `Progress` and sends it back for each next step. The
command line takes the same steps in one go, and so gets the same numbers.
"""

from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.equilibria.regimes import regime_of
from lvapp.core.fit.problem import Problem
from lvapp.core.fit.rhythm import waves_in
from lvapp.core.fit.search import AGREEMENT, FEWEST_ATTEMPTS, Search, advance, offered
from lvapp.core.fit.uncertainty import Estimate
from lvapp.errors import InputError
from lvapp.fitting.nesting import starts_from
from lvapp.fitting.task import Task, Variant
from lvapp.models.model import Family
from lvapp.models.structure import system_of
from lvapp.models.system import Array

STAGES = ("search", "checks", "bootstrap", "rivals")
DRAWS = 100
NO_REGIME = "other"
HOPELESS = 2
"""The search of one order stops early if the other's cost is this many times lower."""
DOUBTFUL = 0.9
"""If a given order of the species explains less of the variation, the other is tried too."""


@dataclass(frozen=True)
class Progress:
    searches: tuple[Search, ...]
    """For the data as they are, and for the species swapped if their order is in doubt."""
    checks: tuple[Search, ...] = (Search(), Search())
    """With the other errors, and with the species swapped although their order was given."""
    regimes: tuple[str, ...] = ()
    """Of each bootstrap fit so far."""
    rivals: tuple[Search, ...] = ()
    nested: int = 0
    """How many variants, the simplest first, have been offered the fits of simpler ones."""


class Fitting:
    def __init__(self, task: Task) -> None:
        orders = (False, True)[: 1 + task.data.either_order]
        self.task, self.problems = task, [task.problem(task.own, order) for order in orders]
        self.progress = Progress((Search(),) * len(orders), rivals=(Search(),) * len(task.rivals))
        self._estimate: Estimate | None = None

    @property
    def stage(self) -> str:
        """One of the STAGES, or done."""
        if not all(search.finished for search in self.progress.searches):
            return "search"
        if not all(search.finished for search in self.progress.checks):
            return "checks"
        if self.task.has_regimes and len(self.progress.regimes) < DRAWS:
            return "bootstrap"
        return "rivals" if self.progress.nested < len(self.progress.rivals) else "done"

    @property
    def share(self) -> float:
        """Of the current stage."""
        if self.stage == "bootstrap":
            return len(self.progress.regimes) / DRAWS
        others = {"checks": self.progress.checks, "rivals": self.progress.rivals}
        searches = others.get(self.stage, self.progress.searches)
        return sum(search.progress for search in searches) / len(searches)

    def run(self, through: str) -> None:
        while self.stage in STAGES[: STAGES.index(through) + 1]:
            self.step()

    def step(self) -> None:
        progress = self.progress
        if self.stage == "search":
            self.progress = replace(progress, searches=self._searched(list(progress.searches)))
        elif self.stage == "checks":
            self.progress = replace(progress, checks=self._checked(list(progress.checks)))
        elif self.stage == "bootstrap":
            values = self.estimate.problem.unknowns.values(
                self.estimate.resampled(len(progress.regimes))
            )
            regime = regime_of(system_of(self.task.model, tuple(values))) or NO_REGIME
            self.progress = replace(progress, regimes=(*progress.regimes, regime))
        elif all(search.finished for search in progress.rivals):
            self.progress = self._nested(progress)
        else:
            rivals = list(progress.rivals)
            i = next(i for i, search in enumerate(rivals) if not search.finished)
            problem = self.rival_problem(self.task.rivals[i])
            rivals[i] = advance(problem, rivals[i], self._hint(problem))
            self.progress = replace(progress, rivals=tuple(rivals))

    @property
    def swapped(self) -> bool:
        costs = [search.least for search in self.progress.searches]
        return costs[-1] < costs[0] * (1 - 1e-6)

    @property
    def estimate(self) -> Estimate:
        """Once the search is over."""
        if not (best := self.progress.searches[self.swapped].best):
            raise InputError(
                "No values were found for which this model can be solved over these times. Check "
                "the columns and any held parameters."
            )
        if not self._estimate or tuple(self._estimate.pure) != best:
            self._estimate = Estimate(self.problems[self.swapped], np.array(best))
        return self._estimate

    def check_problem(self, i: int) -> Problem:
        task = self.task
        return task.problem(task.own, self.swapped != bool(i), "" if i else task.other_errors)

    def check(self, i: int) -> Estimate | None:
        """The best fit that one of the `checks` has found, if it was needed."""
        search = self.progress.checks[i]
        found = search.finished and search.best
        return Estimate(self.check_problem(i), np.array(search.best)) if found else None

    def rival_problem(self, variant: Variant) -> Problem:
        return self.task.problem(variant, self.swapped)

    def _searched(self, searches: list[Search]) -> tuple[Search, ...]:
        i = min(
            (i for i, s in enumerate(searches) if not s.finished), key=lambda i: searches[i].steps
        )
        searches[i] = _raced(self.problems[i], searches[i], searches[i - 1], HOPELESS)
        return tuple(searches)

    def _checked(self, checks: list[Search]) -> tuple[Search, ...]:
        task, i, own = self.task, int(checks[0].finished), self.progress.searches[self.swapped]
        if not i and task.other_errors:
            problem = self.check_problem(i)
            checks[i] = advance(problem, checks[i], self._hint(problem))
        elif i and self._order_in_doubt():
            checks[i] = _raced(self.check_problem(i), checks[i], own, 1)
        else:
            checks[i] = Search(finished=True)
        return tuple(checks)

    def _order_in_doubt(self) -> bool:
        """Unless the fit is good, or the prey plainly lead."""
        model, data = self.task.model, self.task.data
        if len(model.states) != 2 or data.either_order or self.estimate.explained >= DOUBTFUL:
            return False
        if model.family is not Family.PREDATION:
            return model.typed
        waves = waves_in(data.cultures[0], logged=True)
        given, other = (max((w.share for w in waves if w.leader == i), default=0) for i in (0, 1))
        return given <= HOPELESS * other

    def _nested(self, progress: Progress) -> Progress:
        """If that improves this model's own fit, what was drawn from it is done again."""
        problems = [self.estimate.problem, *map(self.rival_problem, self.task.rivals)]
        searches = [progress.searches[self.swapped], *progress.rivals]
        sizes, before = [len(problem.unknowns) for problem in problems], searches[0].least
        i = sorted(range(len(sizes)), key=sizes.__getitem__)[progress.nested + 1]
        for giver, size, search in zip(problems, sizes, searches, strict=True):
            if size < sizes[i] and search.least < searches[i].least:
                trials = starts_from(giver, np.array(search.best), problems[i])
                searches[i] = offered(problems[i], searches[i], trials)
        own = list(progress.searches)
        own[self.swapped], *rivals = searches
        later = replace(
            progress, searches=tuple(own), rivals=tuple(rivals), nested=progress.nested + 1
        )
        moved = searches[0].least < before * (1 - AGREEMENT)
        return replace(later, checks=Progress.checks, regimes=()) if moved else later

    def _hint(self, rival: Problem) -> Array:
        """The fit's own values, for the parameters of the same name and for the starts."""
        unknowns, pure = self.estimate.problem.unknowns, self.estimate.pure
        known = dict(
            zip((p.name for p in self.task.model.parameters), unknowns.values(pure), strict=True)
        )
        names = [rival.model.parameters[i].name for i in rival.unknowns.free]
        starts = unknowns.natural(pure)[len(unknowns.free) :]
        return np.append([known.get(name, np.nan) for name in names], starts)


def _raced(problem: Problem, own: Search, other: Search, margin: float) -> Search:
    """One more step, or the end if the other's cost is so many times lower after a fair try."""
    beaten = own.least > margin * other.least
    if beaten and own.attempts - own.waves >= FEWEST_ATTEMPTS - 1:
        return replace(own, finished=True, trial=())
    return advance(problem, own)
