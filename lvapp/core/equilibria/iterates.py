"""The k-th iterate of a map of one variable, and the points that it leaves where they are."""

import numpy as np

from lvapp.models.maps import Map
from lvapp.models.system import Array

SAMPLES, HALVINGS = 4001, 24


@np.errstate(all="ignore")
def iterated(system: Map, order: int, states: Array) -> Array:
    """Return where each column of `states` is after `order` steps."""
    for _ in range(order):
        states = system.step(states)
    return states


@np.errstate(all="ignore")
def points_of_period(system: Map, order: int, low: float, high: float) -> tuple[Array, Array]:
    """Return the values at which an iterate crosses the diagonal, and its slope at each.

    The map's own fixed points are left out. Two crossings within one of the samples are missed.
    """

    def gaps(values: Array, order: int = order) -> Array:
        return iterated(system, order, values[None])[0] - values

    grid = np.linspace(low, high, SAMPLES)
    above = gaps(grid) > 0
    at = np.flatnonzero(above[1:] != above[:-1])
    left, right = grid[at], grid[at + 1]
    for _ in range(HALVINGS):
        middle = (left + right) / 2
        onward = (gaps(middle) > 0) == above[at]
        left, right = np.where(onward, middle, left), np.where(onward, right, middle)
    near = 1e-5 * (high - low)  # at a jump or a pole the gap does not close
    values = left[(abs(gaps(left)) < near) & (abs(gaps(left, 1)) > near)]
    states, slopes = values[None], np.ones(len(values))
    for _ in range(order if values.size else 0):
        slopes, states = slopes * system.ahead.jacobians(states)[:, 0, 0], system.step(states)
    return values, slopes
