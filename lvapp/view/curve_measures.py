"""Finds the least, the greatest and the mean of a curve of the time series along a trajectory."""

from dataclasses import astuple, dataclass

import numpy as np

from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.integrate.iteration import Iterates
from lvapp.core.integrate.solution import Solution
from lvapp.core.measures import ALIKE, CANCELLED
from lvapp.core.trajectories import Trajectory
from lvapp.models.system import Array
from lvapp.scenario import Scenario
from lvapp.view.curves import Curve

EVEN_TIMES = 2000
"""Times that are added to the solver's steps, as an expression may change where no state does."""
ZOOMS, ZOOM_POINTS = 3, 41
"""A peak is sampled again this many times, between the neighbours of its highest point."""
MOST_PEAKS = 12
"""How many of the highest sampled peaks are looked at closely, beside the first few."""
RISING = 1e-3
"""A peak that rises by this share of the curve's range in its last zoom is a pole."""


@dataclass(frozen=True)
class Extreme:
    """A curve's least or greatest value, and the first time at which it has it."""

    value: float
    time: float


@dataclass(frozen=True)
class CurveMeasures:
    """The measures of one curve. Each is None if the curve has none, as beside a pole."""

    least: Extreme | None
    greatest: Extreme | None
    mean: float | None
    """Over one period if the trajectory has one, and otherwise over the run."""

    @property
    def cells(self) -> tuple[float | None, ...]:
        """The least and its time, the greatest and its time, and the mean."""
        low, high = (astuple(one) if one else (None, None) for one in (self.least, self.greatest))
        return *low, *high, self.mean


@np.errstate(all="ignore")
def measures_along(curve: Curve, run: Scenario, trajectory: Trajectory) -> CurveMeasures:
    """Return the measures of a curve along one of a run's trajectories."""
    pieces = [(segment, times_along(segment, curve.timed)) for segment in trajectory.segments]
    least, greatest = (_extreme(curve, run, pieces, sign) for sign in (-1, 1))
    if not least or not greatest:
        return CurveMeasures(least, greatest, None)
    if trajectory.period:
        if curve.timed and not run.model.timed:  # it does not repeat with the orbit
            return CurveMeasures(least, greatest, None)
        cycle = trajectory.destination
        turn = cycle.curve if isinstance(cycle, LimitCycle) else trajectory.solution.turn
        pieces = [(turn, times_along(turn, False))]
    mean = _mean(curve, run, pieces, bool(trajectory.period))
    if mean is not None and abs(mean) < CANCELLED * min(-least.value, greatest.value):
        mean = 0.0
    return CurveMeasures(least, greatest, mean)


def times_along(segment: Solution, repeats: bool, even: int = EVEN_TIMES) -> Array:
    """Return a segment's steps and some even times, with those of its later turns if `repeats`."""
    if isinstance(segment, Iterates):
        return segment.times
    end = segment.end_time if repeats and segment.period else segment.times[-1]
    turns = (end - segment.times[0]) / segment.period if segment.period else 0
    count = int(min(max(even, 50 * turns), 50 * even))
    return np.union1d(segment.times, np.linspace(segment.times[0], end, count))


def _extreme(
    curve: Curve, run: Scenario, pieces: list[tuple[Solution, Array]], sign: int
) -> Extreme | None:
    """Return the greatest value, or with a `sign` of −1 the least. A pole has none."""
    found = [_peaks(curve, run, *piece, sign) for piece in pieces]
    times, heights, rises, spans = np.hstack(found)
    if not times.size:
        return None
    top = heights.max()
    if (rises > RISING * spans.max() + 1e-9 * abs(top)).any():
        return None
    first = int((heights >= top - ALIKE * min(abs(top), spans.max()) - 1e-9 * abs(top)).argmax())
    return Extreme(sign * float(heights[first]) + 0.0, float(times[first]))


def _peaks(curve: Curve, run: Scenario, segment: Solution, times: Array, sign: int) -> Array:
    """Return a column for each peak that may be the highest or the first, in order of time.

    It has the time, the height, the rise in the last zoom, and the range of the whole curve.
    """

    def heights_at(times: Array) -> Array:
        flat = times.ravel()
        values = sign * curve.at(run, segment.at(flat), flat)
        return np.where(np.isnan(values), -np.inf, values).reshape(times.shape)

    heights = heights_at(times)
    if not (known := heights[np.isfinite(heights)]).size:
        return np.empty((4, 0))
    if np.ptp(known) <= 1e-9 * abs(known).max():  # a constant, such as a conserved total
        return np.array([[times[0]], [known[0]], [0], [0]])
    if isinstance(segment, Iterates):  # nothing lies between its steps
        return np.array([times, heights, 0 * times, np.ptp(known) + 0 * times])[
            :, heights > -np.inf
        ]
    padded = np.pad(heights, 1, constant_values=-np.inf)
    peaks = np.flatnonzero((heights > padded[:-2]) & (heights >= padded[2:]))
    peaks = np.union1d(peaks[:MOST_PEAKS], peaks[heights[peaks].argsort()[-MOST_PEAKS:]])
    low, high = times[np.clip([peaks - 1, peaks + 1], 0, len(times) - 1)]
    top, when, columns = heights[peaks], times[peaks], np.arange(len(peaks))
    for _ in range(ZOOMS):
        grid = np.linspace(low, high, ZOOM_POINTS)
        close = heights_at(grid)
        best = close.argmax(axis=0)
        low, high = grid[np.clip([best - 1, best + 1], 0, ZOOM_POINTS - 1), columns]
        # Beside a pole, the highest point towers over the points on both sides of it.
        padded = np.pad(close, ((2, 2), (0, 0)), constant_values=-np.inf)
        highest, sides = close[best, columns], padded[[best, best + 4], columns].max(axis=0)
        rises = np.where(np.isfinite(sides), highest - sides, 0)
        top, when = np.maximum(highest, top), np.where(highest > top, grid[best, columns], when)
    return np.array([when, top, rises, np.full(len(peaks), np.ptp(known))])


def _mean(
    curve: Curve, run: Scenario, pieces: list[tuple[Solution, Array]], closed: bool
) -> float | None:
    """Return the mean over time, or None if some is undefined. `closed` says that it is one turn.

    A flow's is by two-point Gauss quadrature.
    """
    if run.model.discrete:
        # An event's step, and the state that closes a cycle, count once.
        ends = [-1] * (len(pieces) - 1) + [-1 if closed else None]
        own = [
            curve.at(run, one.points, at)[:end] for (one, at), end in zip(pieces, ends, strict=True)
        ]
        mean = float(np.concatenate(own).mean())
        return mean if np.isfinite(mean) else None
    area = length = 0.0
    for segment, times in pieces:
        middles, spans = (times[1:] + times[:-1]) / 2, np.diff(times)
        for nodes in (middles + side * spans / 12**0.5 for side in (-1, 1)):
            area += float(curve.at(run, segment.at(nodes), nodes) @ spans) / 2
        length += float(spans.sum())
    return area / length if length and np.isfinite(area) else None
