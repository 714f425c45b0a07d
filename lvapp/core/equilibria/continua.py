"""Lines and surfaces of equilibria, joined up from many roots in a box."""

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial import ConvexHull
from scipy.spatial.distance import cdist

from lvapp.core.budget import Budget
from lvapp.core.equilibria.equilibrium import Continuum
from lvapp.core.equilibria.regions import Region
from lvapp.core.equilibria.roots import polish
from lvapp.core.integrate.solution import Indices
from lvapp.models.system import Array, System

SPACING = 3e-3
MOST_LINKED = 500
MOST_CONTINUA = 200
LINK = 0.2
"""Neighbours on a continuum are closer than this share of the box."""
FLAT = 1e-6
"""The greatest thickness of a flat surface, as a share of its width."""


def distinct(points: Array, region: Region, tolerance: float) -> Indices:
    """The first of each group of points that round alike."""
    cells = (region.place(points) / tolerance + 0.37).round() + 0.0
    order = np.lexsort(cells)
    return np.sort(order[np.append(True, np.diff(cells[:, order]).any(axis=0))[: len(order)]])


def normalised(system: System, region: Region, points: Array) -> Array:
    """The Jacobians, in units of large moves, and with 1 as the largest entry of each row."""
    jacobians = np.nan_to_num(system.jacobians(points) * region.scale(points).T[:, None, :])
    return jacobians / np.maximum(abs(jacobians).max(axis=2, keepdims=True), 1e-300)


@np.errstate(all="ignore")
def joined(system: System, box: Region, points: Array, budget: Budget) -> tuple[Continuum, ...]:
    if not points.size:
        return ()
    bounds = (points == box.low) | (points == box.high)
    order = np.argsort(-bounds.sum(axis=0), kind="stable")
    spacing = SPACING
    while len(order := order[distinct(points[:, order], box, spacing)]) > MOST_LINKED:
        spacing *= 2
    points, bounds = points[:, order], bounds[:, order]
    places = box.place(points).T
    budget.charge_arrays(15, len(places) ** 2)
    distances = cdist(places, places)
    reach = LINK if len(points) > 1 else 0.05
    tree = minimum_spanning_tree(np.where(distances < reach, distances, 0)).tocoo()
    # Parallel lines are nearer each other than that, so a link must itself be at rest.
    wanted = (points[:, tree.row] + points[:, tree.col]) / 2
    middles, _, rest = polish(system, box, wanted, np.ones(wanted.shape, bool), budget)
    misses = np.linalg.norm(box.place(middles - wanted), axis=0)
    tree.data[~rest | (misses > 0.25 * tree.data)] = 0
    tree.eliminate_zeros()
    _, groups = connected_components(tree, directed=False)
    ranks = np.linalg.matrix_rank(normalised(system, box, points), tol=1e-6)
    leaves = np.bincount(np.concatenate([tree.row, tree.col]), minlength=len(places)) == 1

    found = []
    for group in np.unique(groups[tree.row])[:MOST_CONTINUA]:
        inside, links = groups == group, groups[tree.row] == group
        # A side that it lies along is not one that it ends at.
        sides = bounds[np.ptp(points[:, inside], axis=1) > 0].sum(axis=0)
        # Along a double root the Jacobian has a lower rank, but the points still lie in a row.
        dimension = max(
            min(len(points) - int(np.median(ranks[inside])), _spread(places[inside])), 1
        )
        tips = np.flatnonzero(inside & leaves & (sides == 0))
        closed = len(tips) == 2 and len(points) > 1 and distances[tips[0], tips[1]] < 0.05
        first, second = tree.row[links], tree.col[links]
        if closed:
            first, second = np.append(first, tips[0]), np.append(second, tips[1])
        ends = inside & ((sides >= dimension) | (leaves & (dimension == 1) & (not closed)))
        outline = np.stack([points[:, first], points[:, second], np.nan * points[:, first]], axis=2)
        corners = tuple(sorted(map(tuple, points[:, ends].T.tolist()), reverse=True))
        found.append(Continuum(corners[:8], outline.reshape(len(points), -1), dimension))
    return tuple(found)


def by_its_edge(system: System, continuum: Continuum) -> Continuum:
    """A flat surface, outlined as an exact one is. Smooth rates leave no hole in it."""
    if continuum.dimension != 2 or system.discontinuities:
        return continuum
    points = continuum.outline[:, ~np.isnan(continuum.outline[0])]
    sides = np.ptp(points, axis=1)
    offsets = (points.T - points.mean(axis=1)) / np.where(sides, sides, 1)
    places, sizes, _ = np.linalg.svd(offsets, full_matrices=False)
    if (sizes > FLAT * sizes[0]).sum() != 2:
        return continuum
    corners = ConvexHull(places[:, :2]).vertices
    return replace(continuum, outline=points[:, [*corners, corners[0]]])


def _spread(places: Array) -> int:
    """In how many directions the nearest neighbours of most of these points lie."""
    sample = places[:: len(places) // 40 + 1]
    near = places[cdist(sample, places).argsort(axis=1)[:, :24]]
    sizes = np.linalg.svd(near - near.mean(axis=1, keepdims=True), compute_uv=False)
    return int(np.median((sizes > 0.3 * sizes[:, :1]).sum(axis=1)))
