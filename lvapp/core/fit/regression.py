"""Initial guesses for a fit, by regression on the data (integral matching).

The change in ln N between counts is the integral of the per-capita growth rate, which can be
approximated from the counts themselves. So the parameters are estimated without solving the ODE.
"""

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import least_squares

from lvapp.core.fit.dataset import Culture, Dataset
from lvapp.core.fit.equations import autonomous
from lvapp.core.fit.problem import Problem
from lvapp.core.pauses import pause
from lvapp.models.symbolic import derived
from lvapp.models.system import Array
from lvapp.models.varied import NEARLY_ZERO, compiled

MOST_POINTS = 400
"""The most times in a smoothed culture. Longer series are averaged in bins."""
TETHER = 0.02
"""The weight of the penalty that keeps the parameters near their first values."""


class Regression:
    """Estimates a problem's unknowns from smoothed counts, without solving its equations."""

    def __init__(self, problem: Problem) -> None:
        self.unknowns, self._data = problem.unknowns, problem.data
        self._model = autonomous(problem.model)
        self.cultures = [self._smoothed(culture) for culture in problem.data.cultures]
        self._stretches = [
            (c, i, stretch)
            for c, i in problem.data.series
            for stretch in self._undisturbed(problem.data, c) or [self.cultures[c]]
        ]
        """A culture, a species, and a stretch of its data with no event or extinction."""

    @property
    def swings(self) -> int:
        """About how often the data cross their middle: the fewest of any species, or else 1."""
        crossings = []
        for row in np.delete(self.cultures[0].counts, self._data.uncounted, 0):
            low, high = np.percentile(row, [30, 70])
            sides = np.sign((row > high).astype(int) - (row < low))
            crossings.append(np.count_nonzero(np.diff(sides[sides != 0])))
        return int(min(crossings) or 1)

    @np.errstate(all="ignore")
    def guess(self, first: Array, stride: int) -> Array:
        """Return dimensionless guesses for all the unknowns, refining the parameters from `first`.

        Changes are taken over `stride` counts, or a multiple of that in a long series. A short
        stride follows the rates closely, and a long one averages out noise.
        """
        count = len(self.unknowns.free)
        found = first = self.unknowns.within(first)
        slopes = tether = TETHER * np.eye(count)

        def misfit(pure: Array) -> Array:
            nonlocal slopes  # least_squares asks for the Jacobian only at its latest point
            values, changes = self._misfit(pure, stride)
            slopes = np.nan_to_num(np.vstack([changes, tether])).clip(-1e30, 1e30)
            values = np.append(values, tether.dot(pure - first))
            return np.nan_to_num(values, nan=1e6).clip(-1e30, 1e30)

        if count:
            bounds = self.unknowns.lower[:count], self.unknowns.upper[:count]
            found = least_squares(misfit, first, lambda _: slopes, bounds, ftol=1e-4, max_nfev=30).x
        return self.with_starts(found)

    def with_starts(self, parameters: Array) -> Array:
        """Append each series' first smoothed count to the parameters, all in dimensionless form."""
        starts = [self.cultures[c].counts[i, 0] for c, i in self.unknowns.starts]
        return self.unknowns.pure(np.append(self.unknowns.natural(parameters), starts))

    def _misfit(self, pure: Array, stride: int) -> tuple[Array, Array]:
        """Return the integrated rates minus the observed changes, and the Jacobian of that."""
        pause()
        unknowns, values, slopes = self.unknowns, [], []
        size, count = len(self._model.states), len(pure)
        function = compiled(self._model, unknowns.free, True)
        numbers = derived(self._model).numbers(tuple(unknowns.values(pure)))
        for c, i, stretch in self._stretches:
            times, counts = stretch.times, stretch.counts
            clock = [times + self._data.first_time(c)] * unknowns.model.timed
            terms = function(*numbers, *np.where(counts == 0, NEARLY_ZERO, counts), *clock)
            forces = size + size * size + i * count
            rows = np.array(
                np.broadcast_arrays(times, terms[i], *terms[forces : forces + count])[1:]
            )
            unit = 1 if unknowns.logged[i] else unknowns.sizes[i]
            sums = cumulative_trapezoid(rows / unit, times, initial=0)
            sums[0] -= np.log(abs(counts[i])) if unknowns.logged[i] else counts[i] / unit
            step = min(stride * (len(times) // 40 + 1), len(times) - 1)
            changes = (
                sums[:, step:] - sums[:, :-step]
                if step < len(times) / 2
                else sums - sums.mean(axis=1, keepdims=True)
            )
            values.append(changes[0])
            slopes.append(changes[1:].T * unknowns.slopes(pure))
        return np.concatenate(values), np.concatenate(slopes)

    def _undisturbed(self, data: Dataset, c: int) -> list[Culture]:
        """Return a smoothed culture in pieces between its events, and up to any extinction."""
        whole, model = self.cultures[c], self.unknowns.model
        jumps = sorted(event.time - data.cultures[c].times[0] for event in data.events)
        pieces = np.searchsorted(jumps, whole.times, "right")
        for row in whole.counts[data.cultures[c].present] if not model.signed else ():
            pieces[len(np.trim_zeros(row, "b")) :] = -1
        wanted = (pieces == piece for piece in range(len(jumps) + 1))
        return [Culture.of(whole.times[at], whole.counts[:, at]) for at in wanted if at.sum() > 2]

    def _smoothed(self, culture: Culture) -> Culture:
        """Return a culture with repeats averaged and gaps filled, on at most `MOST_POINTS` times.

        Its times count from 0. A species solved as a logarithm has its zeros replaced by a small
        value.
        """
        unknowns, (grid, index) = self.unknowns, np.unique(culture.times, return_inverse=True)
        bins = index * min(len(grid), MOST_POINTS) // len(grid)
        times = np.bincount(bins, culture.times - grid[0]) / np.bincount(bins)
        counts = np.zeros((len(culture.counts), len(times)))
        for i in np.flatnonzero(culture.present):
            seen = ~np.isnan(culture.counts[i])
            number = np.bincount(bins[seen], minlength=len(times))
            means = (
                np.bincount(bins[seen], culture.counts[i, seen], len(times))[number > 0]
                / number[number > 0]
            )
            if unknowns.logged[i]:
                sizes = means * unknowns.signs[i]
                least = sizes[sizes > 0].min(initial=unknowns.sizes[i] / 50) / 2
                logs = np.interp(
                    times, times[number > 0], np.log(np.where(sizes > 0, sizes, least))
                )
                counts[i] = unknowns.signs[i] * np.exp(logs)
            else:
                counts[i] = np.interp(times, times[number > 0], means)
        return Culture.of(times, counts)
