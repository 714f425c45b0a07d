"""A fit in stages: the search, checks on it, the bootstrap of the regime, and the rival variants.

The server keeps nothing, so the page holds a `Progress` and sends it back for each next step. The
command line takes the same steps in one go, and so gets the same numbers.
"""

from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.equilibria.regimes import regime_of
from lvapp.core.fit.equations import has_unlike_pair
from lvapp.core.fit.periodogram import waves_in
from lvapp.core.fit.problem import Problem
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
"""The number of bootstrap fits."""
NO_REGIME = "other"
"""The label of a bootstrap fit that falls in none of the named regimes."""
HOPELESS = 2
"""The search with one order of the species stops early if the other's cost is so many times lower.
"""
DOUBTFUL = 0.9
"""If a given order of the species explains less of the variation, the other is tried too."""


@dataclass(frozen=True)
class Progress:
    """The state of a fit between steps, from which it can be resumed."""

    searches: tuple[Search, ...]
    """The search on the data as given, and one with the species swapped if their order is unknown.
    """
    checks: tuple[Search, ...] = (Search(), Search())
    """Two searches: with the other error model, and with a given order of the species reversed."""
    regimes: tuple[str, ...] = ()
    """The regime of each bootstrap fit so far."""
    rivals: tuple[Search, ...] = ()
    """The search for each of the task's rival variants."""
    nested: int = 0
    """How many variants, simplest first, have been restarted from the fits of simpler ones."""


class Fitting:
    """Carries out a task in short steps, and keeps its state in `progress`."""

    def __init__(self, task: Task) -> None:
        orders = (False, True)[: 1 + task.data.either_order]
        self.task, self.problems = task, [task.problem(task.own, order) for order in orders]
        self.progress = Progress((Search(),) * len(orders), rivals=(Search(),) * len(task.rivals))
        self._estimate: Estimate | None = None

    @property
    def stage(self) -> str:
        """The first unfinished stage: one of STAGES, or "done"."""
        if not all(search.finished for search in self.progress.searches):
            return "search"
        if not all(search.finished for search in self.progress.checks):
            return "checks"
        if self.task.has_regimes and len(self.progress.regimes) < DRAWS:
            return "bootstrap"
        return "rivals" if self.progress.nested < len(self.progress.rivals) else "done"

    @property
    def share(self) -> float:
        """The fraction of the current stage that is done."""
        if self.stage == "bootstrap":
            return len(self.progress.regimes) / DRAWS
        others = {"checks": self.progress.checks, "rivals": self.progress.rivals}
        searches = others.get(self.stage, self.progress.searches)
        return sum(search.progress(self.problems[0]) for search in searches) / len(searches)

    def run(self, through: str) -> None:
        """Take steps until the stage named `through` is finished."""
        while self.stage in STAGES[: STAGES.index(through) + 1]:
            self.step()

    def step(self) -> None:
        """Do one short piece of the current stage, and update `progress`."""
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
        """Whether the data fit better with the two species swapped."""
        costs = [search.least for search in self.progress.searches]
        return costs[-1] < costs[0] * (1 - 1e-6)

    @property
    def estimate(self) -> Estimate:
        """The best fit, once the search is over. It raises InputError if none was found."""
        if not (best := (search := self.progress.searches[self.swapped]).best):
            raise InputError(
                "No values were found for which this map predicts every count above 0, as log "
                "errors need. Check the columns and their units, or use absolute errors."
                if self.task.model.discrete and self.task.errors == "log"
                else "No values were found for which this model can be solved over these times. "
                "Check the columns and any held parameters."
            )
        if not self._estimate or tuple(self._estimate.pure) != best:
            self._estimate = Estimate(self.problems[self.swapped], np.array(best), search.ends)
        return self._estimate

    def check_problem(self, i: int) -> Problem:
        """Return the problem of check 0, with the other errors, or 1, with the species reversed."""
        task = self.task
        return task.problem(task.own, self.swapped != bool(i), "" if i else task.other_errors)

    def check(self, i: int) -> Estimate | None:
        """Return the best fit of check `i`, or None if it is unfinished, skipped or failed."""
        search = self.progress.checks[i]
        found = search.finished and search.best
        return Estimate(self.check_problem(i), np.array(search.best)) if found else None

    def rival_problem(self, variant: Variant) -> Problem:
        """Return a variant's problem, with the species in the order that fitted best."""
        return self.task.problem(variant, self.swapped)

    def _searched(self, searches: list[Search]) -> tuple[Search, ...]:
        """Advance the unfinished search that has had the fewest steps."""
        i = min(
            (i for i, s in enumerate(searches) if not s.finished), key=lambda i: searches[i].steps
        )
        searches[i] = _raced(self.problems[i], searches[i], searches[i - 1], HOPELESS)
        return tuple(searches)

    def _checked(self, checks: list[Search]) -> tuple[Search, ...]:
        """Advance the first unfinished check, or mark it finished if it is not needed."""
        task, i, own = self.task, int(checks[0].finished), self.progress.searches[self.swapped]
        if not i and task.other_errors and self.problems[0].hard:  # a whole search takes long
            checks[i] = offered(self.check_problem(i), Search(finished=True), [self.estimate.pure])
        elif not i and task.other_errors:
            problem = self.check_problem(i)
            checks[i] = advance(problem, checks[i], self._hint(problem))
        elif i and self._order_in_doubt():
            checks[i] = _raced(self.check_problem(i), checks[i], own, 1)
        else:
            checks[i] = Search(finished=True)
        return tuple(checks)

    def _order_in_doubt(self) -> bool:
        """Return whether to try the reverse order. A good fit or leading prey rule it out."""
        model, data = self.task.model, self.task.data
        pair = len(data.names) == 2 and not data.uncounted
        if not pair or data.either_order or self.estimate.explained >= DOUBTFUL:
            return False
        if model.family is not Family.PREDATION:
            return not model.family or has_unlike_pair(model)
        waves = waves_in(data.cultures[0], logged=True)
        given, other = (max((w.share for w in waves if w.leader == i), default=0) for i in (0, 1))
        return given <= HOPELESS * other

    def _nested(self, progress: Progress) -> Progress:
        """Restart the next variant from the fits of any simpler ones that did better.

        If that improves the chosen model's own fit, the checks and the bootstrap are done again.
        """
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
        """Return a first guess: the fitted starts and same-named parameters, and else NaN."""
        unknowns, pure = self.estimate.problem.unknowns, self.estimate.pure
        known = dict(
            zip((p.name for p in self.task.model.parameters), unknowns.values(pure), strict=True)
        )
        names = [rival.model.parameters[i].name for i in rival.unknowns.free]
        starts = unknowns.natural(pure)[len(unknowns.free) :]
        return np.append([known.get(name, np.nan) for name in names], starts)


def _raced(problem: Problem, own: Search, other: Search, margin: float) -> Search:
    """Advance a search, or end it if a fair try left its cost over `margin` times the other's."""
    beaten = own.least > margin * other.least
    if beaten and own.attempts - own.waves >= FEWEST_ATTEMPTS - 1:
        return replace(own, finished=True, trial=())
    return advance(problem, own)
