"""Equilibria of any system: sorts its roots into isolated points and continua."""

from fractions import Fraction

import numpy as np
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from lvapp.core.curve import Indices
from lvapp.core.equilibria import Continuum, Equilibrium, Found
from lvapp.core.roots import Region, find_roots, polish, residuals
from lvapp.core.stability import Kind, classify
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, Mask, System

MOST_EQUILIBRIA = 200
SAME = 1e-9
SAME_IF_DEGENERATE = 1e-4
"""A multiple root is only known to a root of the precision of floats."""
PROBE = 3e-3
MOST_LINKED = 800
LINK = 0.2
"""Neighbours on a continuum are closer than this share of the window."""


def search(system: Nonlinear, region: Region) -> Found:
    with np.errstate(all="ignore"):
        points, errors = find_roots(system, region)
        first = _distinct(points, region, SAME)
        points, errors = points[:, first], errors[:, first]
        degenerate = _degenerate(system, region, points, errors)
        flat = degenerate.copy()
        flat[degenerate] = _underflows(system, points[:, degenerate])
        points, degenerate = points[:, ~flat], degenerate[~flat]

        spread = degenerate.copy()
        # The catalogue has no continua but those of Lotka–Volterra form.
        spread[degenerate] = not region.log and _continues(system, region, points[:, degenerate])
        continua = _continua(system, region, points[:, spread])

        order = np.flatnonzero(~spread)
        order = order[np.lexsort((*points[::-1, order], ~degenerate[order]))]
        isolated = _merged(system, region, points[:, order], degenerate[order])
        found = [_describe(system, point, multiple) for point, multiple in isolated]
    return tuple(sorted(found, key=lambda e: (sum(e.present) * region.log, e.point))), continua


def _distinct(points: Array, region: Region, tolerance: float) -> Indices:
    """The first of each group of points that round alike."""
    places = np.log(points + 1e-300) if region.log else (points - region.low) / region.scale(points)
    return np.unique((places / tolerance + 0.37).round(), axis=1, return_index=True)[1]


def _degenerate(system: System, region: Region, points: Array, errors: Array) -> Mask:
    """Whether the determinant of each root is zero, to within the root's own uncertainty."""
    size, count = points.shape
    nudges = 1e-7 * abs(points) + 4 * errors + 1e-13 * region.scale(points)
    nudges[(points == 0) & system.logged[:, None]] = 0
    moved = [points + nudges * row[:, None] for row in np.eye(size + 1, size, -1)]
    jacobians = system.jacobians(np.hstack(moved))
    here, *nearby = np.linalg.det(jacobians).reshape(size + 1, count)
    scaled = abs(jacobians[:count] * region.scale(points).T[:, None, :])
    # An upper bound on the terms of the determinant, whatever the units.
    rows = scaled.max(axis=2, keepdims=True)
    terms = rows.prod(axis=(1, 2)) * (scaled / rows).max(axis=1).prod(axis=1)
    terms /= region.scale(points).prod(axis=0)
    return ~((abs(here) > 1e-13 * terms) & (abs(nearby - here) < 0.3 * abs(here)).all(axis=0))


def _underflows(system: Nonlinear, points: Array) -> Mask:
    """Where a rate such as exp(−x²) is zero only because floats run out."""
    flat = ~system.slopes(points).any(axis=1) & (system.growth(points) == 0)
    return np.array(
        [flat[:, i].any() and system.underflows(points[:, i]) for i in range(points.shape[1])], bool
    )


def _normalised(system: System, region: Region, points: Array) -> Array:
    jacobians = np.nan_to_num(system.jacobians(points) * region.scale(points).T[:, None, :])
    return jacobians / np.maximum(abs(jacobians).max(axis=2, keepdims=True), 1e-300)


def _continues(system: System, region: Region, points: Array) -> Mask:
    """Whether there is another root a little way off, along the direction of least change."""
    found = np.zeros(points.shape[1], bool)
    if not found.size:
        return found
    scale = region.scale(points)
    along = np.linalg.svd(_normalised(system, region, points))[2][:, -1].T
    # With no derivative to go by, as at a double root, the axes are tried as well.
    directions = [
        along,
        -along,
        *(s * row[:, None] for row in np.eye(len(points)) for s in (1, -1)),
    ]
    for direction in directions:
        seeds = (points + PROBE * scale * direction)[:, ~found]
        roots, _ = polish(system, region, seeds, np.ones(seeds.shape, bool))
        roots = roots[:, _degenerate(system, region, roots, np.zeros_like(roots))]
        others, here = KDTree((roots / scale).T), (points / scale).T
        near, nearer = (
            others.query_ball_point(here, k * PROBE, return_length=True) for k in (1.5, 0.4)
        )
        found |= near > nearer
        if found.all():
            break
    return found


def _continua(system: System, region: Region, points: Array) -> tuple[Continuum, ...]:
    if not points.size:
        return ()
    bounds = (points == region.low) | (points == region.high)
    order = np.argsort(-bounds.sum(axis=0), kind="stable")
    spacing = PROBE
    while len(order := order[np.sort(_distinct(points[:, order], region, spacing))]) > MOST_LINKED:
        spacing *= 2
    points, bounds = points[:, order], bounds[:, order]
    places = (points / region.scale(points)).T
    distances = cdist(places, places)
    reach = LINK if len(points) > 1 else 0.05
    tree = minimum_spanning_tree(np.where(distances < reach, distances, 0)).tocoo()
    # Parallel lines are nearer each other than that, so a link must itself be at rest.
    middles, _ = polish(
        system,
        region,
        (points[:, tree.row] + points[:, tree.col]) / 2,
        np.ones((len(points), tree.nnz), bool),
    )
    wanted = (places[tree.row] + places[tree.col]) / 2
    misses = cdist(wanted, (middles / region.scale(middles)).T).min(axis=1, initial=np.inf)
    tree.data[misses > 0.25 * tree.data] = 0
    tree.eliminate_zeros()
    count, groups = connected_components(tree, directed=False)
    ranks = np.linalg.matrix_rank(_normalised(system, region, points), tol=1e-6)
    leaves = np.bincount(np.concatenate([tree.row, tree.col]), minlength=len(places)) == 1

    found = []
    for group in range(min(count, MOST_EQUILIBRIA)):
        inside, links = groups == group, groups[tree.row] == group
        # A side that it lies along is not one that it ends at.
        sides = bounds[np.ptp(points[:, inside], axis=1) > 0].sum(axis=0)
        rank = int(np.median(ranks[inside]))
        # Along a double root the Jacobian is zero too, but the points lie in a row.
        dimension = len(points) - rank if rank or leaves[inside].mean() > 0.08 else 1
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


def _merged(
    system: System, region: Region, points: Array, degenerate: Mask
) -> list[tuple[Array, bool]]:
    """One point for each root, and whether it is a multiple one."""
    found: list[tuple[Array, bool]] = []
    left = np.ones(points.shape[1], bool)
    while left.any() and len(found) < MOST_EQUILIBRIA:
        first = int(left.argmax())
        point = points[:, [first]]
        scale = np.minimum(region.scale(point), abs(point) + 1e-3 * region.scale(point))
        distances = (abs(points - point) / scale).max(axis=0)
        near = left & (distances < SAME_IF_DEGENERATE)
        multiple = bool(degenerate[first] or near.sum() > 4)  # noise scatters a multiple root
        same = near if multiple else distances < SAME
        left &= ~same
        found.append((_rounded(system, points[:, same] if multiple else point), multiple))
    return found


def _rounded(system: System, cluster: Array) -> Array:
    """The point of a cluster, as a short decimal if that is as good a root."""
    point = np.median(cluster, axis=1) if cluster.shape[1] > 1 else cluster[:, 0]
    short = np.array([float(f"{n:.{4 if cluster.shape[1] > 1 else 12}g}") for n in point])
    return (
        short if (abs(residuals(system, short)) <= abs(residuals(system, point))).all() else point
    )


def _describe(system: System, point: Array, multiple: bool) -> Equilibrium:
    jacobian = system.jacobians(point[:, None])[0]
    if not (abs(jacobian) < 1e100).all():
        return Equilibrium(tuple(point.tolist()), Kind.NON_HYPERBOLIC, (), jacobian)
    rows = tuple(tuple(map(Fraction, row)) for row in jacobian.tolist())
    kind, eigenvalues = classify(rows, conservative=system.conservative, noise=1e-11)
    if multiple:
        least = min(eigenvalues, key=abs)
        kind = Kind.NON_HYPERBOLIC
        eigenvalues = tuple(0j if abs(z) == abs(least) else z for z in eigenvalues)
    return Equilibrium(tuple((point + 0.0).tolist()), kind, eigenvalues, jacobian)
