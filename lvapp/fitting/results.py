"""The results of a finished fit, in the data's units."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.fit.one_step import OneStep
from lvapp.core.fit.outliers import Outlier, outliers_of
from lvapp.core.fit.uncertainty import Estimate
from lvapp.explain.notation import DIGITS
from lvapp.explain.verdict import verdict_of
from lvapp.fitting.progress import DRAWS, Fitting
from lvapp.fitting.shifting import shifted
from lvapp.lazy import lazy
from lvapp.models.model import Model, Point
from lvapp.models.naming import LONGEST_NAME, renamed
from lvapp.models.starts import start_at
from lvapp.models.system import Array
from lvapp.scenario import MAX_OBSERVED, MAX_STEPS, Scenario

FURTHEST_START = 2
"""The explorer's time axis begins at 0, so it suits counts that begin within so many spans."""
MOST_CELLS = 600
"""The most times and counts that go into a link."""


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
    arbitrary: bool = False
    """Whether it is so far undetermined that its value and interval must not be shown."""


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
        names = [" ".join(name.split())[:LONGEST_NAME].strip() for name in printable]
        own = [state.name.lower() for state in self.task.model.states]
        names += [""] * (len(own) - len(names))  # the earlier steps of a map
        given = self.task.names or ("",) * len(own)
        shown = (
            old if not n or n.lower() in own else n for n, old in zip(names, given, strict=True)
        )
        self.model = renamed(self.task.model, tuple(shown))

    @lazy
    def parameters(self) -> list[Quantity]:
        """Every parameter of the model, fitted or held."""
        values, free = self.unknowns.values(self.estimate.pure), self.unknowns.free
        return [
            self.fitted[free.index(i)] if i in free else Quantity(p.name, p.label, values[i], None)
            for i, p in enumerate(self.model.parameters)
        ]

    @lazy
    def starts(self) -> list[Quantity]:
        """The starts, fitted or held: of the species together, and then of each monoculture."""
        found, states = self.fitted[len(self.unknowns.free) :], self.model.states
        for i, value in self.unknowns.held_starts.items():
            found.insert(i, Quantity(states[i].name, f"{states[i].label}(0)", value, None))
        return found

    @lazy
    def fitted(self) -> list[Quantity]:
        """The parameters and the starts that were estimated, in the order of the unknowns."""
        parameters, states = self.model.parameters, self.model.states
        names = [(parameters[i].name, parameters[i].label) for i in self.unknowns.free] + [
            (states[i].name, f"{states[i].label}(0){' alone' * bool(c)}")
            for c, i in self.unknowns.starts
        ]
        return [self._quantity(name, label, k) for k, (name, label) in enumerate(names)]

    @property
    def undetermined(self) -> list[Quantity]:
        """The undetermined parameters, and any starts that have no value to show."""
        starts = [q for q in self.starts if q.arbitrary]
        return [q for q in self.parameters if q.undetermined] + starts

    @lazy
    def open(self) -> bool:
        """Whether the outcome rests on values that uncounted variables leave undetermined.

        A product or a ratio that is determined only leaves the unit of a variable open.
        """
        estimate, count = self.estimate, len(self.unknowns.free)
        pairs = [group for group in estimate.confounded if len(group) == 2]
        units = {k for a, b in pairs for n in (1, -1) if estimate.product(a, b, n) for k in (a, b)}
        loose = {k for k in range(count) if self.fitted[k].undetermined}
        return bool(self.data.uncounted and loose - units)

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
        """Return the fit as a scenario with its data, with time counted from the first count.

        Rates that depend on time keep their own t instead. Only if the counts lie far from its 0
        are the equations rewritten for a time that begins with them.
        """
        if isinstance(self.estimate.problem, OneStep):
            return self._in_steps(self.estimate.problem, digits)
        cultures, model, span = self.data.cultures, self.model, self.estimate.problem.elapsed.max()
        first = self.data.first_time(0) * model.timed
        if not 0 <= first <= FURTHEST_START * span:
            model, first = shifted(model, first), 0.0
        origin, first = float(cultures[0].times[0]) - first, _linkable(first, 1e-12, 12)
        pure, count = self.estimate.pure.copy(), len(self.unknowns.free)
        for k, *others in self.estimate.confounded:
            if (
                not others
                and k >= count
                and not self.unknowns.logged[self.unknowns.starts[k - count][1]]
            ):
                pure[k] = -np.inf if self.unknowns.by_log[k] else 0  # any will do, so begin empty
        starts = [self.unknowns.start(pure, c) for c in range(len(cultures))]
        rows = [np.vstack([c.times - c.times[0] + first, c.counts]) for c in cultures]
        scenario = Scenario(
            model,
            self._values(model, digits),
            tuple(
                start_at(
                    tuple(_linkable(n * (abs(n) > 1e-280), 1e-300, digits) for n in point), first
                )
                for point in starts
            ),
            max(_linkable(first + 1.03 * float(span), 1e-12, 3), 1e-12),
            observed=self._observed(np.hstack(rows)),
            events=tuple(
                replace(event, time=_linkable(event.time - origin, 1e-12, 12))
                for event in self.data.events
                if event.time > cultures[0].times[0]
            ),
        )
        return Analysis(replace(scenario, duration=min(scenario.duration, 1e12))).pinned()

    def _in_steps(self, problem: OneStep, digits: int) -> Scenario:
        """Return a map's fit as a scenario, in steps from the first state that was counted.

        Its data are the first rows of each replicate in turn, so that neighbours are a step apart.
        """
        orders = (np.argsort(culture.runs, kind="stable") for culture in self.data.cultures)
        tables = [
            np.vstack([one.numbers - one.numbers[one.first], one.states])[:, order]
            for one, order in zip(problem.generations, orders, strict=True)
        ]
        starts = (np.nan_to_num(one.states[:, one.first]) for one in problem.generations)
        rows, origin = np.hstack(tables), self.start_time
        rows = rows[:, (rows[0] >= 0) & (rows[0] <= MAX_STEPS)][:, : self._most_rows]
        events = (
            replace(event, time=float(round((event.time - origin) / problem.step)))
            for event in self.data.events
        )
        scenario = Scenario(
            self.model,
            self._values(self.model, digits),
            tuple(tuple(_linkable(n, 1e-300, digits) for n in start) for start in starts),
            max(float(rows[0].max()), 1.0),
            observed=self._observed(rows),
            events=tuple(event for event in events if 0 < event.time <= MAX_STEPS),
        )
        return Analysis(scenario).pinned()

    @property
    def start_time(self) -> float:
        """The time of the start, as the data give it. A map with a lag needs earlier counts."""
        problem = self.estimate.problem
        row = problem.generations[0].first if isinstance(problem, OneStep) else 0
        return float(self.data.cultures[0].times[row])

    def _values(self, model: Model, digits: int) -> Point:
        values = {q.name: _linkable(q.value, 1e-30, digits) for q in self.parameters}
        return tuple(values[p.name] for p in model.parameters)

    def _quantity(self, name: str, label: str, index: int) -> Quantity:
        estimate = self.estimate
        (low, high), zero = estimate.intervals[index].tolist(), bool(estimate.at_zero[index])
        value = 0.0 if zero else float(self.unknowns.natural(estimate.pure)[index])
        vague = bool(estimate.undetermined[index])
        loose = bool(self.data.uncounted) or any(index in group for group in estimate.confounded)
        return Quantity(name, label, value, (low, high), vague, zero, vague and loose)

    @property
    def _most_rows(self) -> int:
        """How many rows of data a link can hold."""
        width = 1 + len(self.model.states) - len(self.data.uncounted)
        return min(MAX_OBSERVED, MOST_CELLS // width)

    def _observed(self, table: Array) -> tuple[tuple[float | None, ...], ...]:
        """Return evenly spaced columns of times and counts, as many as a link can hold."""
        rows, most = table.T, self._most_rows
        kept = rows[np.unique(np.linspace(0, len(rows) - 1, most).round().astype(int))]
        return tuple(
            tuple(None if np.isnan(n) else _linkable(n, 1e-30, 5) for n in row) for row in kept
        )


def _linkable(value: float, least: float, digits: int) -> float:
    """Return a value rounded to `digits`, with its magnitude within the limits of a link."""
    size = min(max(abs(value), least), 1e15) if value else 0.0
    return float(np.sign(value) * float(f"{size:.{digits}g}")) + 0.0
