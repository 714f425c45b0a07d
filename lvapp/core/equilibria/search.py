"""Equilibria of any system: sorts its roots into isolated points and points of continua."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.budget import Budget, weight
from lvapp.core.equilibria.continua import distinct, normalised
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.fixed_points import as_fixed_point
from lvapp.core.equilibria.guesses import guessed_seeds
from lvapp.core.equilibria.interval_pruning import seeds
from lvapp.core.equilibria.regions import MOST_GRIDDED, Region
from lvapp.core.equilibria.roots import jacobians_at_rest, polish, residuals
from lvapp.core.equilibria.stability import Kind, classify
from lvapp.core.integrate.discontinuities import has_no_derivative
from lvapp.core.newton import ROUNDING
from lvapp.models.model import Point
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, Mask, System, over_one_denominator

SAME = 1e-9
SAME_IF_DEGENERATE = 1e-4
"""A root of multiplicity n is only known to the nth root of the precision of floats."""
PROBE = 3e-3
"""How far off another root is sought, as a share of a large move."""
MANY = 12
"""With more roots than this, and cells that pruning left uncut, there are taken to be others."""
MOST_OF_MANY = 400
"""Beyond three variables, this many roots are kept unless a sine makes them countless."""


@dataclass(frozen=True)
class Search:
    """The roots that a search found."""

    isolated: tuple[Equilibrium, ...]
    spread: Array
    """Points of continua."""
    crowded: bool
    """True if there are more isolated ones, further from the origin."""


@np.errstate(all="ignore")
def search(
    system: Nonlinear, region: Region, most: int, budget: Budget, hints: Sequence[Point] = ()
) -> Search:
    """Return up to `most` isolated equilibria in a region, and the roots that lie on continua.

    Beyond three variables the search is not exhaustive, and it also tries where `hints` lead.
    """
    if system.dimension <= MOST_GRIDDED:
        starts, free, sifted = seeds(system, region, budget)
        return roots_from(system, region, starts, free, most, budget, sifted)
    starts, free = guessed_seeds(system, region, hints, budget)
    found = roots_from(system, region, starts, free, MOST_OF_MANY, budget)
    if len(found.isolated) > MANY and system.symbolic.has_waves:
        return roots_from(system, region, starts, free, most, budget, sifted=False)
    return found


@np.errstate(all="ignore")
def roots_from(
    system: Nonlinear,
    region: Region,
    starts: Array,
    free: Mask,
    most: int,
    budget: Budget,
    sifted: bool = True,
) -> Search:
    """Return the roots that some seeds lead to. Unless `sifted`, the seeds are only a selection."""
    points, errors, found = polish(system, region, starts, free, budget)
    first = np.flatnonzero(found)[distinct(points[:, found], region, SAME)]
    points, errors = points[:, first], errors[:, first]
    degenerate = _degenerate(system, region, points, errors)
    real = system.balanced(points)
    # A simple root may be too steep for any float to balance its rates.
    if (steep := ~real & ~degenerate).any():
        real[steep] = _changes_sign(system, region, points[:, steep])
    points, degenerate = points[:, real], degenerate[real]

    spread = np.zeros_like(degenerate)
    if degenerate.any():
        spread[degenerate] = _is_singular(system, region.coarse, points[:, degenerate])
        spread[spread] = _continues(system, region.coarse, points[:, spread], budget)
    order = np.flatnonzero(~spread)
    order = order[abs(region.coarse.place(points[:, order])).max(axis=0).argsort(kind="stable")]
    merged = _merged(system, region, points[:, order], degenerate[order], most + 1)
    crowded = len(merged) > most or (not sifted and len(merged) > MANY)
    budget.spend((1 + len(merged)) * weight(200 + 8 * system.cost, 1))  # to sort and describe them
    isolated = [_describe(system, region, point, multiple) for point, multiple in merged[:most]]
    isolated = list(map(as_fixed_point, isolated)) if system.discrete else isolated
    isolated.sort(key=lambda e: (sum(e.present) * system.floored, e.point))
    return Search(tuple(isolated), points[:, spread], crowded)


def _degenerate(system: System, region: Region, points: Array, errors: Array) -> Mask:
    """Whether the determinant of each root is zero, to within the root's own uncertainty."""
    size, count = points.shape
    scale = region.scale(points)
    nudges = 1e-7 * abs(points) + 4 * errors + 1e-13 * scale
    nudges[(points == 0) & system.factored[:, None]] = 0
    moved = [points + nudges * row[:, None] for row in np.eye(size + 1, size, -1)]
    jacobians = jacobians_at_rest(system, np.hstack(moved))
    here, *nearby = np.linalg.det(jacobians).reshape(size + 1, count)
    scaled = abs(jacobians[:count] * scale.T[:, None, :])
    # An upper bound on the terms of the determinant, whatever the units.
    rows = scaled.max(axis=2, keepdims=True)
    terms = (scaled / rows).max(axis=1).prod(axis=1)
    least = (1e-11 * terms + ROUNDING) * rows.prod(axis=(1, 2)) / scale.prod(axis=0)
    return ~((abs(here) > least) & (abs(nearby - here) < 0.3 * abs(here)).all(axis=0))


def _changes_sign(system: System, region: Region, points: Array) -> Mask:
    """Whether each rate is positive on one side of a point and negative on another."""
    steps = 1e-6 * region.scale(points) * np.eye(len(points))[:, :, None]
    rates = np.array([system.growth(points + side * step) for step in steps for side in (1, -1)])
    absent = (points == 0) & system.factored[:, None]
    return (((rates > 0).any(axis=0) & (rates < 0).any(axis=0)) | absent).all(axis=0)


def _is_singular(system: System, region: Region, points: Array) -> Mask:
    return abs(np.linalg.det(normalised(system, region, points))) < 1e-6


def _continues(system: Nonlinear, region: Region, points: Array, budget: Budget) -> Mask:
    """Whether there is another root a little way off, along the direction of least change."""
    found = np.zeros(points.shape[1], bool)
    if not found.size:
        return found
    scale = region.scale(points)
    along = np.linalg.svd(normalised(system, region, points))[2][:, -1].T
    along[abs(along) < 1e-9] = 0  # so that an absent species stays absent
    # With no derivative to go by, as at a double root, the axes are tried as well.
    axes = [sign * row[:, None] for row in np.eye(len(points)) for sign in (1, -1)]
    for direction in (along, -along, *axes):
        probes = (points + PROBE * scale * direction)[:, ~found]
        roots, _, rest = polish(system, region, probes, np.ones(probes.shape, bool), budget)
        distances = np.linalg.norm((roots - points[:, ~found]) / scale[:, ~found], axis=0)
        rest &= (distances > 0.4 * PROBE) & (distances < 1.5 * PROBE)
        if rest.any():
            rest &= _is_singular(system, region, roots) & system.balanced(roots)
        found[~found] = rest
        if found.all():
            break
    return found


def _merged(
    system: System, region: Region, points: Array, degenerate: Mask, most: int
) -> list[tuple[Array, bool]]:
    """One point for each root, and whether it is a multiple one."""
    found: list[tuple[Array, bool]] = []
    left = np.ones(points.shape[1], bool)
    while left.any() and len(found) < most:
        point = points[:, [left.argmax()]]
        offsets = abs(points - point)
        scale = region.scale(point)
        fine = np.minimum(scale, abs(point) + 0.01 * scale)
        blurred = left & (offsets < SAME_IF_DEGENERATE * region.blur(point)).all(axis=0)
        # Noise scatters a multiple root.
        scattered = (left & (offsets < SAME_IF_DEGENERATE * fine).all(axis=0)).sum() > 4
        multiple = bool(scattered or degenerate[blurred].any())
        same = blurred if multiple else (offsets < SAME * fine).all(axis=0)
        left &= ~same
        found.append((_rounded(system, points[:, same], multiple), multiple))
    return found


def _rounded(system: System, cluster: Array, multiple: bool) -> Array:
    """The point of a cluster, as 0 or a short decimal if that is as good a root."""
    point = np.median(cluster, axis=1) if multiple else cluster[:, 0]
    point = np.where((cluster == 0).any(axis=1), 0.0, point)
    options = [
        [float(f"{n:.{digits}g}") for n in point] for digits in (4, 8, 12)[2 - 2 * multiple :]
    ]
    tried = np.array([*options, point]).T
    errors = abs(residuals(system, tried))
    return tried[:, (~(errors > errors[:, -1:]) & np.isfinite(errors)).all(axis=0).argmax()]


def _describe(system: System, region: Region, point: Array, multiple: bool) -> Equilibrium:
    jacobian = system.jacobians(point[:, None])[0]
    scale = region.scale(point[:, None])[:, 0]
    if not (abs(jacobian) < 1e100).all() or has_no_derivative(system, point, scale):
        return Equilibrium(tuple((point + 0.0).tolist()), Kind.NON_HYPERBOLIC, (), jacobian)
    rows, over = over_one_denominator(jacobian.tolist())
    kind, eigenvalues = classify(rows, over, conservative=system.conservative, noise=1e-11)
    if multiple:
        least = min(eigenvalues, key=abs)
        kind = Kind.NON_HYPERBOLIC
        eigenvalues = tuple(0j if abs(z) == abs(least) else z for z in eigenvalues)
    return Equilibrium(tuple((point + 0.0).tolist()), kind, eigenvalues, jacobian)
