"""Points where every rate vanishes: Newton's method from many seeds, and what counts as a root."""

from typing import NamedTuple

import numpy as np

from lvapp.core.budget import Budget, weight
from lvapp.core.equilibria.regions import Region
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.newton import newton, shortest_step
from lvapp.models.system import Array, Mask, System

ITERATIONS = 70
"""A triple root is approached by a factor of 2/3 a step."""
LAST_STEPS, CLOSE = 3, 1e-4
"""A seed that ends `CLOSE` to a root gets this many more steps, or it would count as a second."""
BLUR = 1e-12
"""How well the coordinates of a root are known, at best, as a share of themselves."""
STEP_COST = 90
"""The operations of a step for each variable, apart from the rates and their slopes."""


class Roots(NamedTuple):
    """Where Newton's method led. Its arrays have a column for each seed."""

    points: Array
    errors: Array
    """How far each coordinate may be off."""
    found: Mask


def residuals(system: System, points: Array) -> Array:
    """Return the growth g, with 0 for each absent species, which is at rest whatever its g."""
    absent = (points == 0) & system.factored.reshape(-1, *[1] * (points.ndim - 1))
    return np.where(absent, 0.0, system.growth(points))


def clean_slopes(system: System, points: Array) -> Array:
    """Return the slopes of g, with 0 for any that a rounding of the point would change as much.

    Along a line of equilibria such a slope is all error, and would pass for a reason to move.
    """
    nudged = points * (1 + BLUR * np.sqrt(1.0 + np.arange(len(points)))[:, None])
    here, there = np.split(system.slopes(np.hstack([points, nudged])), 2, axis=2)
    return np.where(abs(here) < abs(there - here), 0.0, here)


@np.errstate(all="ignore")
def jacobians_at_rest(system: System, points: Array) -> Array:
    """Return the Jacobian at each root, less the rounding error of the g that vanishes there."""
    factors = np.where(system.factored, points.T, 1.0)[:, :, None]
    slopes = clean_slopes(system, points).transpose(2, 0, 1)
    invading = system.growth(points).T[:, :, None] * np.eye(len(points))
    return np.where(factors == 0, invading, factors * slopes)


@np.errstate(all="ignore")
def polish(system: System, region: Region, seeds: Array, free: Mask, budget: Budget) -> Roots:
    """Return where the seeds lead, moving only their `free` coordinates."""
    points, moves = _iterated(system, region, seeds, free, budget, ITERATIONS)
    scale = region.scale(points)
    late = (abs(moves) < CLOSE * scale).all(axis=0) & (abs(moves) > 1e-12 * scale).any(axis=0)
    points[:, late], moves[:, late] = _iterated(
        system, region, points[:, late], free[:, late], budget, LAST_STEPS
    )
    points = np.where(np.isnan(residuals(system, points)).any(axis=0), points + moves, points)
    scale = region.scale(points)
    slopes = np.nan_to_num(abs(system.slopes(points)), nan=0, posinf=0)
    # A coordinate too small to affect any rate is a 0, misread.
    terms = slopes * abs(points)
    largest = terms.max(axis=1, keepdims=True)
    unfelt = (terms <= 1e-12 * largest).all(axis=0) & (
        abs(points) < 1e-6 * region.coarse.scale(points)
    )
    points = np.where(unfelt | (abs(points) < 1e-14 * scale), 0.0, points)
    reach = (slopes * (1e-7 * abs(points) + 1e-11 * scale)).sum(axis=1)
    found = (abs(residuals(system, points)) <= reach).all(axis=0) & region.holds(points)
    found &= (abs(moves) < CLOSE * scale).all(axis=0)
    found &= np.isfinite(system.rates(points)).all(axis=0)
    return Roots(points, abs(moves), found)


def _iterated(
    system: System, region: Region, seeds: Array, free: Mask, budget: Budget, iterations: int
) -> tuple[Array, Array]:
    """Return the points and their last steps, which are infinite where the budget ran out."""
    cost = system.cost + system.slopes_cost + STEP_COST * system.dimension
    unfinished, rounds = np.zeros(seeds.shape[1], bool), 0

    def correction(points: Array, which: Indices) -> tuple[Array, Array]:
        nonlocal rounds
        scale, rounds = region.scale(points), rounds + 1
        if rounds > LAST_STEPS + 1 and budget.spent:
            unfinished[which] = True
            return 0 * scale, scale
        budget.spend(weight(cost, len(which)))
        absent = (points == 0) & system.factored[:, None]
        units, values = scale * (free[:, which] & ~absent), residuals(system, points)
        slopes = np.where(absent[:, None] | (units == 0), 0.0, clean_slopes(system, points) * units)
        return np.where(np.isnan(values), np.nan, shortest_step(slopes, values)), scale

    points, moves = newton(correction, seeds, iterations)
    return points, np.where(unfinished, np.inf, moves)
