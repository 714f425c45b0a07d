"""The results of a finished fit, in the data's units."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.fit.outliers import Outlier, outliers_of
from lvapp.core.fit.uncertainty import Estimate
from lvapp.explain.notation import DIGITS
from lvapp.explain.verdict import verdict_of
from lvapp.fitting.progress import DRAWS, Fitting
from lvapp.lazy import lazy
from lvapp.models.model import Model
from lvapp.models.naming import LONGEST_NAME, renamed
from lvapp.scenario import MAX_OBSERVED, Scenario


@dataclass(frozen=True)
class Quantity:
    """A parameter or a starting value of a fit."""

    name: str
    label: str
    value: float
    interval: tuple[float, float] | None
    """Its 95% interval, or None if it was held fixed."""
    undetermined: bool = False
    """Whether very different values fit the data as well."""
    at_zero: bool = False
    """Whether the fit stopped at 0 because the other sign is not allowed."""


@dataclass(frozen=True)
class Rival:
    """One variant's scores in a comparison. `own` marks the model that the user chose."""

    name: str
    model: Model
    sse: float
    aicc: float | None
    own: bool = False


class Results:
    """The values, intervals and comparisons of a fit: by default the best one of `fitting`."""

    def __init__(self, fitting: Fitting, estimate: Estimate | None = None) -> None:
        self.fitting, self.task, self.estimate = fitting, fitting.task, estimate or fitting.estimate
        self.data, self.unknowns = self.estimate.problem.data, self.estimate.problem.unknowns
        printable = ("".join(filter(str.isprintable, name)) for name in self.data.names)
        names = (" ".join(name.split())[:LONGEST_NAME].strip() for name in printable)
        own = [state.name.lower() for state in self.task.model.states]
        self.model = renamed(self.task.model, tuple("" if n.lower() in own else n for n in names))

    @lazy
    def parameters(self) -> list[Quantity]:
        """Every parameter of the model, fitted or held."""
        values, free = self.unknowns.values(self.estimate.pure), self.unknowns.free
        return [
            self._quantity(p.name, p.label, free.index(i))
            if i in free
            else Quantity(p.name, p.label, values[i], None)
            for i, p in enumerate(self.model.parameters)
        ]

    @lazy
    def starts(self) -> list[Quantity]:
        """The fitted starting values: of the species together, and then of each monoculture."""
        states, count = self.model.states, len(self.unknowns.free)
        return [
            self._quantity(states[i].name, f"{states[i].label}(0){' alone' * bool(c)}", count + k)
            for k, (c, i) in enumerate(self.unknowns.starts)
        ]

    @lazy
    def rounded(self) -> Scenario:
        """The fitted scenario, rounded to the digits that the page shows."""
        return self.scenario(DIGITS)

    @lazy
    def outcome(self) -> str:
        """The headline of the verdict on the fitted model."""
        return verdict_of(Analysis(self.rounded)).headline

    @lazy
    def other_outcome(self) -> str:
        """The headline under the other error model if it differs, and otherwise empty."""
        if not (check := self.fitting.check(0)):
            return ""
        return (outcome := Results(self.fitting, check).outcome) * (outcome != self.outcome)

    @lazy
    def wild(self) -> list[Outlier]:
        """The outliers among the counts."""
        return outliers_of(self.estimate)

    @property
    def regimes(self) -> dict[str, float]:
        """The share of bootstrap fits in each regime, largest first. Empty until all are done."""
        drawn = self.fitting.progress.regimes
        counts = Counter(drawn).most_common() if len(drawn) == DRAWS else []
        return {regime: count / DRAWS for regime, count in counts}

    @lazy
    def rivals(self) -> list[Rival]:
        """This model and its rival variants, lowest AICc first. Empty until all are fitted."""
        fitting, task = self.fitting, self.task
        if fitting.stage != "done" or not task.rivals:
            return []
        found = [Rival(task.own.name, task.model, self.estimate.sse, self.estimate.aicc, own=True)]
        for variant, search in zip(task.rivals, fitting.progress.rivals, strict=True):
            if search.best:
                other = Estimate(fitting.rival_problem(variant), np.array(search.best))
                found.append(Rival(variant.name, variant.model, other.sse, other.aicc))
        return sorted(found, key=lambda rival: np.inf if rival.aicc is None else rival.aicc)

    def scenario(self, digits: int) -> Scenario:
        """Return the fit as a scenario with its data, with time counted from the first count."""
        cultures, pure = self.data.cultures, self.estimate.pure
        start = float(cultures[0].times[0])
        starts = [self.unknowns.start(pure, c) for c in range(len(cultures))]
        scenario = Scenario(
            self.model,
            tuple(_linkable(quantity.value, 1e-30, digits) for quantity in self.parameters),
            tuple(tuple(_linkable(n, 1e-300, digits) for n in point) for point in starts),
            max(_linkable(1.03 * float(self.estimate.problem.elapsed.max()), 1e-12, 3), 1e-12),
            observed=self._observed(),
            events=tuple(
                replace(event, time=_linkable(event.time - start, 1e-12, 12))
                for event in self.data.events
                if event.time > start
            ),
        )
        return Analysis(replace(scenario, duration=min(scenario.duration, 1e12))).pinned()

    def _quantity(self, name: str, label: str, index: int) -> Quantity:
        estimate = self.estimate
        (low, high), zero = estimate.intervals[index].tolist(), bool(estimate.at_zero[index])
        value = 0.0 if zero else float(self.unknowns.natural(estimate.pure)[index])
        return Quantity(name, label, value, (low, high), bool(estimate.undetermined[index]), zero)

    def _observed(self) -> tuple[tuple[float | None, ...], ...]:
        """Return evenly spaced rows of the data, as many as a link can hold."""
        rows = np.hstack(
            [np.vstack([c.times - c.times[0], c.counts]) for c in self.data.cultures]
        ).T
        kept = rows[np.unique(np.linspace(0, len(rows) - 1, MAX_OBSERVED).round().astype(int))]
        return tuple(
            tuple(None if np.isnan(n) else _linkable(n, 1e-30, 5) for n in row) for row in kept
        )


def _linkable(value: float, least: float, digits: int) -> float:
    """Return a value rounded to `digits`, with its magnitude within the limits of a link."""
    size = min(max(abs(value), least), 1e15) if value else 0.0
    return float(np.sign(value) * float(f"{size:.{digits}g}")) + 0.0
