"""The one type for a solved stretch of an orbit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.integrate.interpolation import SLIVER, interpolate, quadrature
from lvapp.core.integrate.outcome import Outcome
from lvapp.lazy import lazy
from lvapp.models.system import Array, Mask

NEGLIGIBLE = 50
"""The e-folds below its peak at which a species is as good as absent."""
SMALLEST = 1e-300
MOST_PANELS = 1000
"""The most parts into which one step is cut to take a mean."""


@dataclass(frozen=True, eq=False)
class Solution:
    """A curve that is known at `times`, and interpolated between them.

    A `logged` variable is origin · exp(change), so it keeps its sign and its relative accuracy.
    Any other is origin + change.
    """

    origin: Array
    times: Array
    changes: Array
    """One row per variable, one column per time."""
    logged: Mask
    outcome: Outcome = Outcome.RUNNING
    lasts_until: float | None = None
    """The end of the run, if that is after the last step: a cycle repeats, or a blow-up is near."""
    period: float | None = None
    """A closed orbit is solved only until it repeats."""
    whole_turn: "Solution | None" = None
    """If the run is shorter than the period: a solution that goes on for a whole turn."""
    closed_form: bool = False
    """Whether it is exact, with all species present in a ratio that never changes."""
    held: tuple[int, ...] = ()
    """The species that have died out, and are held at 0."""
    extinctions: tuple[tuple[int, float], ...] = ()
    """The species that die out at its end, each with its time."""

    @classmethod
    def through(cls, times: Array, points: Array, outcome: Outcome = Outcome.RUNNING) -> "Solution":
        """Return the solution that has these plain values, one column for each time."""
        return cls(np.zeros(len(points)), times, points, np.zeros(len(points), bool), outcome)

    @property
    def points(self) -> Array:
        """The state at each step: one row per variable, one column per time."""
        return populations(self.origin[:, None], self.changes, self.logged)

    @lazy
    def last(self) -> Array:
        """The state at the last step."""
        return populations(self.origin[:, None], self.changes[:, -1:], self.logged)[:, 0]

    @property
    def onward_start(self) -> Array:
        """The state to go on from. What is too small for floats is raised, and keeps its ratios."""
        faded = self.logged & (self.origin != 0) & (self.last == 0)
        if not faded.any():
            return self.last
        logs = np.log(abs(self.origin[faded])) + self.changes[faded, -1]
        start = self.last.copy()
        start[faded] = (
            SMALLEST * np.sign(self.origin[faded]) * np.exp((logs - logs.max()).clip(-40))
        )
        return start

    @property
    def end_time(self) -> float:
        return float(self.times[-1]) if self.lasts_until is None else self.lasts_until

    @property
    def end(self) -> Array:
        """The state at `end_time`, or the last that was solved before a blow-up."""
        repeats = self.period and self.end_time > self.times[-1]
        return self.at(np.array([self.end_time]))[:, 0] if repeats else self.last

    @property
    def turn(self) -> "Solution":
        """One period of a closed orbit."""
        times = (whole := self.whole_turn or self).times
        return whole.between(max(times[-1] - (self.period or 0), times[0]), times[-1])

    def at(self, times: Array) -> Array:
        """Return the states at times up to `end_time`, one row per variable."""
        if self.period:
            last = self.times[-1]
            times = np.where(times > last, last - (last - times) % self.period, times)
        return populations(self.origin[:, None], self.changes_at(times), self.logged)

    def changes_at(self, times: Array) -> Array:
        """Return the interpolated `changes` at times between the first step and the last."""
        steps = np.searchsorted(self.times, times, side="right") - 1
        return interpolate(self.times, self.changes, times, steps, 0, len(self.times) - 1)

    def between(self, start: float, end: float) -> "Solution":
        """Return the bare curve between two times, with nothing about how it ended."""
        knots, ends = self.times, self.changes_at(np.array([start, end]))
        low, high = int(knots.searchsorted(start, "right")), int(knots.searchsorted(end))
        if low < high:
            low += knots[low] - start < SLIVER * (knots[low] - knots[max(low - 1, 0)])
        times = np.concatenate([[start], knots[low:high], [end]])
        changes = np.concatenate([ends[:, :1], self.changes[:, low:high], ends[:, 1:]], axis=1)
        return Solution(self.origin, times, changes, self.logged, held=self.held)

    def of_first(self, count: int) -> "Solution":
        """Return the solution of the first `count` variables."""
        origin, changes, logged = self.origin[:count], self.changes[:count], self.logged[:count]
        return replace(self, origin=origin, changes=changes, logged=logged)

    def later_by(self, time: float) -> "Solution":
        """Return the same solution with all its times later by this much."""
        end = None if self.lasts_until is None else self.lasts_until + time
        lost = tuple((species, when + time) for species, when in self.extinctions)
        return replace(self, times=self.times + time, lasts_until=end, extinctions=lost)

    def reversed(self) -> "Solution":
        """Return the same curve with time running the other way, from 0."""
        return replace(self, times=self.times[-1] - self.times[::-1], changes=self.changes[:, ::-1])

    def extremes(self) -> tuple[Array, Array]:
        """Return the least and the greatest value of each variable, between steps too."""
        changes = np.hstack([self.changes, self._turns()[1]])
        values = populations(self.origin[:, None], changes, self.logged)
        return values.min(axis=1), values.max(axis=1)

    def turning_times(self) -> Array:
        """Return the end times and those of each variable's first and most extreme turns."""
        return np.union1d(self._turns()[0], self.times[[0, -1]])

    def mean(self) -> Array:
        """Return the mean of each variable over time."""
        times, weights = quadrature(self._panels(), 3)
        return self.at(times) @ (weights / weights.sum()) if weights.any() else self.origin

    def _panels(self) -> Array:
        """Return times that cut the curve into panels of about two steps, or half an e-fold.

        In logarithms, plain growth or decay is a straight line, which one step may follow far.
        """
        logs = self.changes[self.logged]
        counting = np.maximum(logs[:, 1:], logs[:, :-1]) > logs.max(axis=1)[:, None] - NEGLIGIBLE
        needs = (2 * abs(np.diff(logs)) * counting).max(axis=0, initial=0.5)
        progress = np.append(0, np.minimum(needs, MOST_PANELS).cumsum())
        count = min(int(progress[-1]), len(progress) + 3 * MOST_PANELS) + 2  # bounds the memory
        return np.interp(np.linspace(0, progress[-1], count), progress, self.times)

    def _turns(self) -> tuple[Array, Array]:
        """For each species, the times and the changes at its lowest and highest near each peak."""
        times = self._around_peaks()
        changes = self.changes_at(times.ravel()).reshape(-1, *times.shape)
        # Three points that rise and fall give way to the vertex of their parabola.
        rises = np.diff(changes, axis=1)
        before, after = rises[:, :-1], rises[:, 1:]
        shifts = np.zeros(changes.shape)
        shifts[:, 1:-1] = (
            (before + after) / np.where(before * after < 0, before - after, np.inf) / 2
        )
        changes[:, 1:-1] += shifts[:, 1:-1] * (before + after) / 4
        rows = np.stack([changes.argmin(axis=1), changes.argmax(axis=1)], axis=1)
        both = times + shifts * (times[1] - times[0]), changes
        when, what = (np.take_along_axis(each, rows, 1).reshape(len(rows), -1) for each in both)
        return when, what

    def _around_peaks(self) -> Array:
        """A column of times for each peak or trough that may be the most extreme, or the first."""
        # Of several peaks, the one with the highest step need not be the highest.
        rises = np.diff(self.changes) > 0
        peaks = np.flatnonzero((rises[:, 1:] != rises[:, :-1]).any(axis=0)) + 1
        ranked = self.changes[:, peaks].argsort(axis=1)
        last = len(self.times) - 1
        steps = np.unique([*peaks[np.unique([ranked[:, :8], ranked[:, -8:]])], *peaks[:8], 0, last])
        around = self.times[np.clip([steps - 1, steps + 1], 0, last)]
        return np.linspace(around[0], around[1], 41)


Segments = tuple[Solution, ...]
"""All of one start, in order. A new segment begins where the state or its coordinates change."""


def states_at(segments: Segments, times: Array) -> Array:
    """Return the states at some times, as columns. An intervention counts from its time on."""
    found = np.empty((len(segments[0].origin), len(times)))
    owners = np.searchsorted([each.times[0] for each in segments[1:]], times, side="right")
    for i in np.unique(owners).tolist():
        found[:, owners == i] = segments[i].at(times[owners == i])
    return found


def last_states(solutions: Sequence[Solution]) -> Array:
    """Return the state at the last step of each of one or more solutions, as rows."""
    return np.array([solution.last for solution in solutions])


def populations(origin: Array, changes: Array, logged: Mask) -> Array:
    """Return the values that changes stand for. `logged` is for each row, or for each entry."""
    if not logged.any():
        return origin + changes
    # In two halves, as a start of 1e-300 may grow by more than a float can hold.
    if logged.all():
        half = np.exp(changes / 2)
        return origin * half * half
    logged = logged.reshape(len(logged), -1)
    half = np.exp(changes * (logged / 2))
    return np.where(logged, origin * half * half, origin + changes)
