"""A solved curve, and its values between the solver's steps."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from lvapp.lazy import lazy
from lvapp.models.system import Array, Mask

Indices = NDArray[np.intp]

STENCIL = 6
"""How many neighbouring steps carry one interpolating polynomial."""
SLIVER = 0.1
"""Such a share of the step beside it would have that polynomial magnify the errors of its ends."""
BLOCK = 2500
"""Times to interpolate at once. More outgrow the cache, and take three times as long each."""
NEGLIGIBLE = 50
"""The e-folds below its peak at which a species is as good as absent."""
MOST_PANELS = 1000
"""Of a mean, in one step."""
_STENCIL, _NEIGHBOURS = np.arange(STENCIL)[:, None], np.arange(-1, 3)[:, None]
_PAIRS = [(i, i + order) for order in range(1, STENCIL) for i in range(STENCIL - order)]
_EARLY, _LATE = np.array(_PAIRS).T
_ROUNDS = [slice(*ends) for ends in pairwise(accumulate(range(STENCIL - 1, 0, -1), initial=0))]
"""The pairs of knots that are one apart, then two, and so on."""
_gauss = cache(np.polynomial.legendre.leggauss)


@dataclass(frozen=True, eq=False)
class Curve:
    """Known at `times`. A logged species is origin · exp(change), so it keeps its sign.

    Any other is origin + change.
    """

    origin: Array
    times: Array
    changes: Array
    """One row per species, one column per time."""
    logged: Mask

    @classmethod
    def still(cls, origin: Array, logged: Mask) -> "Curve":
        """A single point, at time 0."""
        return cls(origin, np.zeros(1), np.zeros((len(origin), 1)), logged)

    @property
    def points(self) -> Array:
        """One row per species, one column per time."""
        return populations(self.origin[:, None], self.changes, self.logged)

    @lazy
    def end(self) -> Array:
        return populations(self.origin[:, None], self.changes[:, -1:], self.logged)[:, 0]

    def changes_at(self, times: Array) -> Array:
        steps = np.searchsorted(self.times, times, side="right") - 1
        return interpolate(self.times, self.changes, times, steps, 0, len(self.times) - 1)

    def at(self, times: Array) -> Array:
        return populations(self.origin[:, None], self.changes_at(times), self.logged)

    def between(self, start: float, end: float) -> "Curve":
        first, last = self.changes_at(np.array([start, end])).T
        return self.cut(start, end, first, last)

    def cut(self, start: float, end: float, first: Array, last: Array) -> "Curve":
        """Between two times at which the changes are known."""
        knots = self.times
        low, high = int(knots.searchsorted(start, "right")), int(knots.searchsorted(end))
        if low < high:
            low += knots[low] - start < SLIVER * (knots[low] - knots[max(low - 1, 0)])
            high -= end - knots[high - 1] < SLIVER * (knots[high - 1] - knots[max(high - 2, 0)])
        inside = slice(low, high)
        times = np.concatenate([[start], self.times[inside], [end]])
        changes = np.concatenate([first[:, None], self.changes[:, inside], last[:, None]], axis=1)
        return Curve(self.origin, times, changes, self.logged)

    def reversed(self) -> "Curve":
        return replace(self, times=self.times[-1] - self.times[::-1], changes=self.changes[:, ::-1])

    def extremes(self) -> tuple[Array, Array]:
        """The least and the greatest value of each species, between steps as well as at them."""
        changes = np.hstack([self.changes, self._turns()[1]])
        values = populations(self.origin[:, None], changes, self.logged)
        return values.min(axis=1), values.max(axis=1)

    def turning_times(self) -> Array:
        """In order: the ends, and the times of each species' first and most extreme turns."""
        return np.union1d(self._turns()[0], self.times[[0, -1]])

    def mean(self) -> Array:
        """Of each species, over time."""
        times, weights = quadrature(self._panels(), 3)
        return self.at(times) @ (weights / weights.sum()) if weights.any() else self.origin

    def _panels(self) -> Array:
        """Their ends, in time. Most span two steps, and none that counts more than half an e-fold.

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


def quadrature(ends: Array, order: int) -> tuple[Array, Array]:
    """Times and weights for an integral: Gauss's rule between each two ends."""
    (nodes, weights), spans = _gauss(order), np.diff(ends)
    times = ends[:-1] + spans * (nodes[:, None] + 1) / 2
    return times.ravel(), (weights[:, None] * spans / 2).ravel()


def populations(origin: Array, changes: Array, logged: Mask) -> Array:
    # In two halves, as a start of 1e-300 may grow by more than a float can hold.
    if all(kinds := logged.tolist()):
        half = np.exp(changes / 2)
        return origin * half * half
    if not any(kinds):
        return origin + changes
    half = np.exp(changes * (logged[:, None] / 2))
    return np.where(logged[:, None], origin * half * half, origin + changes)


def interpolate(
    knots: Array,
    values: Array,
    times: Array,
    steps: Indices,
    first: Indices | int,
    last: Indices | int,
) -> Array:
    """Values at `times`, each by the polynomial through the knots around its step.

    Only knots `first` to `last` are used, so several curves can lie end to end in one array.
    Slopes are not used: in a stiff system they magnify the solver's error.
    """
    if len(times) > BLOCK:
        wanted = np.broadcast_arrays(times, steps, first, last)
        blocks = ([row[i : i + BLOCK] for row in wanted] for i in range(0, len(times), BLOCK))
        return np.hstack([interpolate(knots, values, *block) for block in blocks])
    begin = np.maximum(np.minimum(steps - (STENCIL - 1) // 2, last - (STENCIL - 1)), first)
    around = np.minimum(begin + _STENCIL, last)  # a short curve repeats its end
    nodes, table = knots[around] - times, values.take(around, axis=1)
    early = nodes.take(_EARLY, axis=0)
    spans = early - nodes.take(_LATE, axis=0)
    shares = early / (spans - (spans == 0))
    for pairs in _ROUNDS:  # Neville's scheme
        earlier = table[:, :-1]
        table = table[:, 1:] - earlier
        table *= shares[pairs]
        table += earlier
    # At rest the steps grow tenfold, and the polynomial would magnify the noise of the short ones.
    near = values.take(np.minimum(np.maximum(steps + _NEIGHBOURS, first), last), axis=1)
    low, high = np.minimum.reduce(near, 1), np.maximum.reduce(near, 1)
    reach = high - low
    return np.minimum(np.maximum(table[:, 0], low - reach), high + reach)
