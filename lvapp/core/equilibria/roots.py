"""Points where every rate vanishes: Newton's method from many seeds at once.

SciPy's root finders take one seed a call, which is a hundred times too slow for a live picture.
"""

from typing import NamedTuple

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.equilibria.regions import Region
from lvapp.models.system import Array, Mask, System

ITERATIONS = 70
"""A triple root is approached by a factor of 2/3 a step."""
LAST_STEPS, CLOSE = 3, 1e-4
"""A seed that arrives late must still reach its root, or it would count as a second one."""
MOST_LEAPS = 3
"""A seed that keeps wanting to make a large move has no root near it."""
RETREAT = 0.6
"""The share of a step that is taken back if it ends where the rates are undefined."""
STEP_COST = 90
"""The operations of a step, apart from the rates and their slopes."""


class Roots(NamedTuple):
    """With a column for each seed."""

    points: Array
    errors: Array
    """How far each coordinate may be off."""
    found: Mask


def residuals(system: System, points: Array) -> Array:
    """g, less the part of each absent species, which is at rest whatever its g."""
    absent = (points == 0) & system.logged.reshape(-1, *[1] * (points.ndim - 1))
    return np.where(absent, 0.0, system.growth(points))


@np.errstate(all="ignore")
def polish(system: System, region: Region, seeds: Array, free: Mask, budget: Budget) -> Roots:
    """Where the seeds lead, moving only their `free` coordinates."""
    points, moves = seeds.copy(), np.zeros_like(seeds)
    active, leaps = np.flatnonzero(free.any(axis=0)), np.zeros(points.shape[1], int)
    cost = system.cost + system.slopes_cost + STEP_COST * system.dimension
    for count in range(ITERATIONS + LAST_STEPS):
        if count == ITERATIONS:
            close = abs(moves[:, active]) < CLOSE * region.scale(points[:, active])
            active = active[close.all(axis=0)]
        if count > LAST_STEPS and budget.spent:
            moves[:, active] = np.inf
            break
        if not active.size:
            break
        budget.charge_arrays(cost, len(active))
        here = points[:, active]
        scale, values = region.scale(here), residuals(system, here)
        step = _step(system, here, values, scale * free[:, active])
        leaps[active] += (abs(step) > 0.9).any(axis=0)
        step = np.clip(step, -0.9, 0.9) * scale
        lost = np.isnan(values).any(axis=0)
        points[:, active] = here - np.where(lost, -RETREAT * moves[:, active], step)
        moves[:, active] = step = np.where(lost, (1 - RETREAT) * moves[:, active], step)
        moving = (abs(step) > 1e-12 * abs(here) + 1e-16 * scale).any(axis=0)
        active = active[moving & (leaps[active] < MOST_LEAPS)]

    budget.charge_arrays(2 * cost, points.shape[1])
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


def _step(system: System, points: Array, values: Array, scale: Array) -> Array:
    """Newton's step in units of `scale`. Where it is not unique, the shortest."""
    absent = (points == 0) & system.logged[:, None]
    slopes = np.where(absent[:, None] | (scale == 0), 0.0, system.slopes(points) * scale)
    sizes = abs(slopes).max(axis=1)
    sizes[sizes == 0] = np.inf
    slopes, values = slopes / sizes[:, None], values / sizes
    if len(points) == 1:
        step = slopes[0] * values
    else:
        step = (_planar_step if len(points) == 2 else _spatial_step)(slopes, values)
    return np.where(np.isfinite(step), step, 0.0)


def _planar_step(slopes: Array, values: Array) -> Array:
    """By Cramer's rule, or where the rows are parallel, straight towards their common zero line."""
    ((a, b), (c, d)), (u, v) = slopes, values
    determinant = a * d - b * c
    regular = np.array([d * u - b * v, a * v - c * u]) / determinant
    singular = np.array([a * u + c * v, b * u + d * v]) / (a * a + b * b + c * c + d * d)
    return np.where(abs(determinant) > 1e-12 * (abs(a * d) + abs(b * c)), regular, singular)


def _spatial_step(slopes: Array, values: Array) -> Array:
    """Likewise, with damped least squares where the rows are dependent."""
    rows = [np.cross(slopes[i - 2], slopes[i - 1], axis=0) for i in range(3)]
    determinant = (slopes[0] * rows[0]).sum(axis=0)
    step = sum(row * value for row, value in zip(rows, values, strict=True)) / determinant
    singular = ~(abs(determinant) > 1e-12 * abs(slopes).max(axis=0).prod(axis=0))
    matrices = np.nan_to_num(slopes[:, :, singular]).transpose(2, 0, 1)
    normal = matrices @ matrices.transpose(0, 2, 1) + 1e-14 * np.eye(3)
    solved = np.linalg.solve(normal, np.nan_to_num(values.T[singular])[:, :, None])
    step[:, singular] = (matrices.transpose(0, 2, 1) @ solved)[:, :, 0].T
    return step
