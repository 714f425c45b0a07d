"""Tells when an orbit has come back on itself."""

from collections.abc import Iterator

import numpy as np

from lvapp.core.integrate.solution import Solution
from lvapp.models.system import Array

SMALLEST_LOOP = 1e-6
"""Relative to the populations. Anything smaller may be the solver's noise at an equilibrium."""
MOST_PERIODS = 16
"""The most periods of the forcing after which a response is looked for to repeat."""

_EIGHTHS, _SAME = np.linspace(0, 1, 9), np.eye(5, dtype=bool)


def period_of(curve: Solution, closure: float) -> float | None:
    """Return the time since a curve was last at its end, within `closure` of the loop's size."""
    return next((time for time, miss in returns_of(curve, 0.03) if miss <= closure), None)


def forced_period_of(curve: Solution, closure: float, period: float) -> float | None:
    """Return the least multiple of `period` after which a curve has repeated, or None.

    Its last variable is a clock, and is not compared.
    """
    times, curve = curve.times, curve.of_first(len(curve.origin) - 1)
    lags = period * np.arange(1, MOST_PERIODS + 1)
    if not (lags := lags[lags <= times[-1] - times[0]]).size:
        return None
    offsets = abs(curve.changes - curve.changes[:, -1:])
    sizes = np.maximum.accumulate(offsets[:, ::-1], axis=1)[:, ::-1]
    sizes = sizes[:, times.searchsorted(times[-1] - lags)]
    gaps = abs(curve.changes_at(times[-1] - lags) - curve.changes[:, -1:])
    misses = (np.maximum(gaps - 1e-14, 0) / (sizes + 1e-300)).max(axis=0)
    # An orbit that alternates as it closes in repeats over two periods before it does over one.
    first = int((misses <= min(1e3 * closure, 1e-2)).argmax())
    swings = sizes[:, first] > SMALLEST_LOOP * np.where(curve.logged, 1, abs(curve.last))
    return float(lags[first]) if misses[first] <= closure and swings.any() else None


def returns_of(curve: Solution, nearly: float) -> Iterator[tuple[float, float]]:
    """Yield the times since the curve was near its end, and each miss as a share of the loop."""
    changes, times = curve.changes, curve.times
    if len(times) < 24:
        return
    offsets = changes - changes[:, -1:]
    # The size of the loop that each step would close, going back from the end.
    sizes = np.maximum.accumulate(abs(offsets[:, ::-1]), axis=1)[:, ::-1]
    weights = 1 / np.maximum(sizes[:, len(times) // 2], 1e-150) ** 2
    normal = -offsets[:, -3] * weights * (sizes[:, len(times) // 2] > 0)
    heights = normal.dot(offsets)
    steps = np.flatnonzero((heights[:-9] < 0) & (heights[1:-8] >= 0))[::-1][:16]
    if not steps.size:
        return
    share = heights[steps] / (heights[steps] - heights[steps + 1])
    rough = offsets[:, steps] * (1 - share) + offsets[:, steps + 1] * share
    floor = SMALLEST_LOOP * np.where(curve.logged, 1, abs(curve.last))[:, None]
    near = (abs(rough) <= nearly * sizes[:, steps]).all(axis=0) & (sizes[:, steps] > floor).any(
        axis=0
    )
    for step in steps[near][:4].tolist():
        time, change = _crossing(curve, step, normal, normal.dot(changes[:, -1]))
        misses = np.maximum(abs(change - changes[:, -1]) - 1e-14, 0) / (sizes[:, step] + 1e-300)
        if times[0] <= time < times[-1]:  # in noise, a crossing may be put anywhere
            yield float(times[-1] - time), float(misses.max())


def _crossing(curve: Solution, step: int, normal: Array, level: float) -> tuple[float, Array]:
    """Return when, within a step, normal · change passes `level`, and the change then."""
    times = curve.times[step] + (curve.times[step + 1] - curve.times[step]) * _EIGHTHS
    changes = curve.changes_at(times)
    # Time and place as polynomials in the height, which moves one way through a step.
    heights = normal.dot(changes) - level
    first = min(max(int(abs(heights).argmin()) - 2, 0), 4)
    nodes = heights[first : first + 5]
    weights = np.where(_SAME, 1.0, nodes / (nodes - nodes[:, None] + _SAME)).prod(axis=1)
    return float(times[first : first + 5].dot(weights)), changes[:, first : first + 5].dot(weights)
