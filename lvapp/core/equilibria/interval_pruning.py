"""Seeds for Newton's method: the small cells of a region in which every rate might vanish.

A cell is dropped only when bounds on a rate show that it holds no equilibrium, so no feature is too
narrow to be found.
"""

import numpy as np

from lvapp.core.budget import Budget, weight
from lvapp.core.equilibria.regions import Box, Region
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, Mask

CELLS = {1: 400, 2: 40, 3: 14}
PARTS = {1: 32, 2: 6, 3: 3}
"""By dimension: how many cells an axis begins with, and into how many each is then cut."""
FEW = 6
"""In the plane, up to this many cells are cut three times as finely, as a round costs more than its
cells do."""
FINE = 3e-4
"""The width of a cell that is cut no further, as a share of a large move."""
MOST_CUT, MOST_UNCUT = 160, 700
"""Where too many cells are left, those nearest the origin are cut, and others are seeds as they
are. That happens along a line of equilibria, and among countless ones."""
BESIDE_ZERO = 1e-100
"""Where the cells next to 0 end. If they reached 0, x′ = y would keep all those along an axis."""
BOUNDS_COST = 6
"""Bounds on a rate take about this many times the operations of its value."""


def seeds(system: Nonlinear, region: Region, budget: Budget) -> tuple[Array, Mask, bool]:
    """Return seeds for Newton's method, which coordinates may move, and whether pruning finished.

    The seeds are two opposite corners of each cell that is left. A coordinate may move if the cell
    has any width along it. Pruning is unfinished if there were too many cells to cut them all.

    Zeros are cells of their own, so that they are found exactly. So are the sides of a box, where
    lines of equilibria end.
    """
    size = system.dimension
    edges = [_edges(region, axis) for axis in range(size)]
    low, high = (
        np.array(np.meshgrid(*(axis[end] for axis in edges))).reshape(size, -1) for end in (0, 1)
    )
    done, sifted = [], True
    while True:
        budget.spend(weight(BOUNDS_COST * system.cost + 60, low.shape[1]))
        absent = (low == 0) & (high == 0) & system.factored[:, None]
        left = (system.may_vanish(low, high) | absent).all(axis=0)
        low, high = low[:, left], high[:, left]
        wide = np.flatnonzero((region.place(high) - region.place(low) > FINE).any(axis=0))
        if len(wide) > MOST_CUT:
            sifted = False
            distances = abs(region.coarse.place((low + high)[:, wide] / 2)).max(axis=0)
            wide = wide[distances.argsort(kind="stable")[:MOST_CUT]]
        cut = np.zeros(low.shape[1], bool)
        cut[wide] = not budget.spent
        done.append(_thinned(low[:, ~cut], high[:, ~cut]))
        if not cut.any():
            break
        low, high = _cut(region, low[:, cut], high[:, cut])
    low, high = np.concatenate(done, axis=2)
    return np.hstack([low, high]), np.tile(low < high, 2), sifted


def _edges(region: Region, axis: int) -> tuple[Array, Array]:
    """The lower and the upper end of each cell along an axis."""
    low, high = region.low[axis, 0], region.high[axis, 0]
    shares = np.linspace(0, 1, CELLS[len(region.low)] + 1)[1:-1]
    first, last = region.place(region.low), region.place(region.high)
    inner = region.point(first + (last - first) * shares)[axis]
    inner = inner[abs(inner) > 1e-9 * region.scale(0 * region.low)[axis, 0]]
    flat = {*[0.0] * bool(low <= 0 <= high), *[low, high] * isinstance(region, Box)}
    knots = np.unique([low, high, *flat, *inner.tolist()])
    lower, upper = knots[:-1].copy(), knots[1:].copy()
    lower[lower == 0], upper[upper == 0] = BESIDE_ZERO, -BESIDE_ZERO
    return np.append(sorted(flat), lower), np.append(sorted(flat), upper)


def _thinned(low: Array, high: Array) -> Array:
    """Return evenly fewer cells of each shape, so that those along one axis crowd out no others."""
    shapes = (2 ** np.arange(len(low))).dot(low < high)
    groups = [np.flatnonzero(shapes == shape) for shape in range(2 ** len(low))]
    most = 2 * MOST_UNCUT // max(sum(len(group) > MOST_CUT for group in groups), 2)
    kept = [group[:: -(-len(group) // most) or 1] for group in groups]
    return np.array([low, high])[:, :, np.concatenate(kept)]


def _cut(region: Region, low: Array, high: Array) -> tuple[Array, Array]:
    size, count = len(low), PARTS[len(low)] * (3 if len(low) == 2 and low.shape[1] <= FEW else 1)
    first, last = region.place(low), region.place(high)
    knots = region.point(first + (last - first) * np.linspace(0, 1, count + 1)[:, None, None])
    knots = np.where(low < high, knots, low)
    knots[0], knots[-1] = low, high
    parts, axes = np.indices([count] * size).reshape(size, -1), np.arange(size)[:, None]
    # A cell that is flat along an axis has one part there.
    real = ((low < high)[:, None] | (parts == 0)[:, :, None]).all(axis=0).ravel()
    lower, upper = (knots[parts + end, axes].reshape(size, -1).compress(real, 1) for end in (0, 1))
    return lower, upper
