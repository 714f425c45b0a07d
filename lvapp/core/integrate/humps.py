"""Fills in the solver's steps where a population rises and falls within one of them.

Under y′ = −ty the logarithm is a parabola, which the solver follows exactly in steps of any length.
Whatever looks at those steps alone, to draw or to frame the curve, would miss the bell between two.
"""

from dataclasses import replace

import numpy as np

from lvapp.core.integrate.interpolation import interpolate
from lvapp.core.integrate.solution import NEGLIGIBLE, Solution
from lvapp.models.system import Mask

MOST_PARTS, MOST_ADDED = 200, 2000
"""The most points that are added to one step, and in all."""


def with_humps(steps: Solution, logged: Mask) -> Solution:
    """Return the driver's steps with more between them. `logged` is for each entry of a state."""
    times, logs = steps.times, steps.changes[logged].T
    if len(times) < 3 or not logs.size:
        return steps
    spans = np.diff(times)[:, None]
    bends = np.zeros(logs.shape)
    bends[1:-1] = 2 * abs(np.diff(np.diff(logs, axis=0) / spans, axis=0)) / (spans[1:] + spans[:-1])
    # The square of each step's length, in standard deviations of a bell that is so bent.
    squares = np.fmax(bends[1:], bends[:-1]) * spans**2
    counts = np.maximum(logs[1:], logs[:-1]) + squares / 8 > logs.max(axis=0) - NEGLIGIBLE
    lengths = np.sqrt(np.where(counts & (squares > 1), squares, 0).max(axis=1))
    added = np.minimum(2 * lengths, MOST_PARTS).astype(np.intp)
    if not added.any():
        return steps
    parts = 1 + added * (added.cumsum() <= MOST_ADDED)
    owners = np.arange(len(parts)).repeat(parts)
    shares = (np.arange(len(owners)) - (parts.cumsum() - parts)[owners]) / parts[owners]
    finer = times[owners] + shares * spans[owners, 0]
    states = interpolate(times, steps.changes, finer, owners, 0, len(times) - 1)
    states[:, shares == 0] = steps.changes[:, :-1]
    return replace(
        steps, times=np.append(finer, times[-1]), changes=np.hstack([states, steps.changes[:, -1:]])
    )
