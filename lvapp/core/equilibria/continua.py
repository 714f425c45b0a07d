"""Lines and surfaces of equilibria, joined up from many roots in a box."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial import ConvexHull
from scipy.spatial.distance import cdist

from lvapp.core.budget import Budget
from lvapp.core.equilibria.equilibrium import MOST_ENDS, Continuum
from lvapp.core.equilibria.regions import Region
from lvapp.core.equilibria.roots import jacobians_at_rest, polish
from lvapp.core.integrate.interpolation import Indices
from lvapp.models.system import Array, Mask, System

SPACING = 3e-3
MOST_LINKED = 500
MOST_CONTINUA = 200
LINK = 0.2
"""Neighbours on a continuum are closer than this share of the box."""
ALIGNED = 0.9
"""The least cosine between a link of a line and its tangent."""
FLAT = 1e-6
"""The greatest thickness of a flat surface, as a share of its width."""


def distinct(points: Array, region: Region, tolerance: float) -> Indices:
    """Return the first of each group of points that round alike."""
    cells = (region.place(points) / tolerance + 0.37).round() + 0.0
    order = np.lexsort(cells)
    return np.sort(order[np.append(True, np.diff(cells[:, order]).any(axis=0))[: len(order)]])


def normalised(system: System, region: Region, points: Array) -> Array:
    """Return the Jacobians in units of large moves, with 1 as the largest entry of each row."""
    jacobians = np.nan_to_num(
        jacobians_at_rest(system, points) * region.scale(points).T[:, None, :]
    )
    return jacobians / np.maximum(abs(jacobians).max(axis=2, keepdims=True), 1e-300)


@np.errstate(all="ignore")
def joined(system: System, box: Region, points: Array, budget: Budget) -> tuple[Continuum, ...]:
    """Return the lines and surfaces through some roots. Lines that meet are kept apart."""
    if not points.size:
        return ()
    order = np.argsort(-_on_sides(box, points).sum(axis=0), kind="stable")
    spacing = SPACING
    while len(order := order[distinct(points[:, order], box, spacing)]) > MOST_LINKED:
        spacing *= 2
    points, places = points[:, order], box.place(points[:, order]).T
    _, strengths, ways = np.linalg.svd(normalised(system, box, points))
    freedoms = (strengths <= 1e-6).sum(axis=1)
    tangents = np.where(freedoms[:, None] == 1, ways[:, -1], np.nan)
    tree = _links(system, box, points, tangents, budget)
    _, groups = connected_components(tree, directed=False)
    leaves = np.bincount(np.concatenate([tree.row, tree.col]), minlength=len(places)) == 1

    found = []
    for group in np.unique(groups[tree.row])[:MOST_CONTINUA]:
        inside, links = groups == group, groups[tree.row] == group
        # Along a double root the Jacobian has a lower rank, but the points still lie in a row.
        dimension = max(min(int(np.median(freedoms[inside])), _spread(places[inside])), 1)
        first, second = points[:, tree.row[links]], points[:, tree.col[links]]
        # A side that it lies along is not one that it ends at.
        sides = _on_sides(box, points)[np.ptp(points[:, inside], axis=1) > 0].sum(axis=0)
        ends = points[:, inside & (sides >= dimension) & (leaves | (dimension > 1))]
        tips = np.flatnonzero(inside & leaves & (sides == 0) & (dimension == 1))
        if (
            len(tips) == 2
            and len(points) > 1
            and math.dist(*places[tips]) < min(0.05, tree.data[links].sum() / 4)
        ):  # a loop
            first, second = (
                np.hstack([first, points[:, tips[:1]]]),
                np.hstack([second, points[:, tips[1:]]]),
            )
        elif tips.size:
            further = _extended(system, box, points[:, tips], tangents[tips].T, budget)
            first, second = np.hstack([first, points[:, tips]]), np.hstack([second, further])
            ends = np.hstack([ends, further])
        outline = np.stack([first, second, np.nan * first], axis=2).reshape(len(points), -1)
        corners = sorted(map(tuple, (ends + 0.0).T.tolist()), reverse=True)
        found.append(Continuum(tuple(corners[:MOST_ENDS]), outline, dimension))
    return tuple(found)


def _on_sides(box: Region, points: Array) -> Mask:
    return (points == box.low) | (points == box.high)


def _links(system: System, box: Region, points: Array, tangents: Array, budget: Budget) -> Any:
    """Return a sparse matrix that joins each root to its neighbours on the same continuum."""
    places = box.place(points).T
    distances, heights = cdist(places, places), tangents @ places.T
    # Two points of one line lie along the tangents of both, where they have any.
    askew = abs(heights - heights.diagonal()[:, None]) < ALIGNED * distances
    near = (distances < (LINK if len(points) > 1 else 0.05)) & ~askew & ~askew.T
    # A point with no tangent, among points with one, is where lines meet. It must not join them.
    smooth = ~np.isnan(tangents[:, 0])
    apart = smooth | ~smooth[distances.argsort(axis=1)[:, 1:4]].all(axis=1)
    near &= apart & apart[:, None]
    tree = minimum_spanning_tree(np.where(near, distances, 0)).tocoo()
    # Parallel lines are nearer each other than that, so a link must itself be at rest.
    wanted = (points[:, tree.row] + points[:, tree.col]) / 2
    middles, _, rest = polish(system, box, wanted, np.ones(wanted.shape, bool), budget)
    misses = np.linalg.norm(box.place(middles - wanted), axis=0)
    tree.data[~rest | (misses > 0.25 * tree.data)] = 0
    tree.eliminate_zeros()
    return tree


def _extended(system: System, box: Region, tips: Array, tangents: Array, budget: Budget) -> Array:
    """Return the tips of lines, each carried on to a side of the box if it reaches one nearby."""
    sides = np.where(tips - box.low < box.high - tips, box.low, box.high)
    lengths = np.nan_to_num(box.place(sides - tips) / tangents, nan=np.inf)
    lengths[abs(tangents) < 1e-6] = np.inf
    free = np.arange(len(tips))[:, None] != abs(lengths).argmin(axis=0)
    length = np.where(free, 0, lengths).sum(axis=0)
    guesses = np.where(free, tips + box.point(length * tangents), sides)
    ends, _, found = polish(system, box, guesses, free & (guesses != tips), budget)
    found &= (abs(length) < LINK) & (np.hypot.reduce(box.place(ends - guesses)) <= abs(length))
    return np.where(found, ends, tips)


def by_its_edge(system: System, continuum: Continuum) -> Continuum:
    """Return a flat surface with its convex hull as its outline, and any other continuum as it is.

    Smooth rates leave no hole in such a surface.
    """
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
