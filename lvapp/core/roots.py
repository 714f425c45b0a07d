"""Points where every rate vanishes: Newton's method from many seeds at once.

SciPy's root finders take one seed a call, which is a hundred times too slow for a live picture.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from lvapp.models.system import Array, Mask, System

ITERATIONS = 70
"""A triple root is approached by a factor of 2/3 a step."""
LAST_STEPS, CLOSE = 3, 1e-4
"""A seed that arrives late must still reach its root, or it would count as a second one."""
MOST_SEEDS = 900
MOST_LEAPS = 4
"""A seed that keeps wanting to cross the whole region has no root near it."""
FINE = {1: 2001, 2: 111, 3: 23}
COARSE = {1: 41, 2: 7, 3: 4}
"""Points along each axis of the grids of seeds, by the number of free coordinates."""


class Region:
    """Where to look: a window, or with `log` a range of positive magnitudes."""

    def __init__(self, low: Array, high: Array, log: bool = False) -> None:
        self.low, self.high, self.log = low[:, None], high[:, None], log

    def axis(self, index: int, count: int) -> Array:
        shares = np.linspace(0, 1, count)
        low, high = self.low[index, 0], self.high[index, 0]
        return low * (high / low) ** shares if self.log else low + (high - low) * shares

    def scale(self, points: Array) -> Array:
        """What counts as a large move from each point."""
        return np.where(points == 0, self.low, abs(points)) if self.log else self.high - self.low

    def holds(self, points: Array) -> Mask:
        if self.log:
            return ((points == 0) | ((points > 1e-6 * self.low) & (points < 1e6 * self.high))).all(
                0
            )
        margin = 1e-12 * (self.high - self.low)
        return ((points >= self.low - margin) & (points <= self.high + margin)).all(axis=0)


def grid(window: Sequence[float], dimension: int, count: int) -> Array:
    """Even points over a window, with `count` along each axis."""
    axes = [np.linspace(window[2 * i], window[2 * i + 1], count) for i in range(dimension)]
    return np.array(np.meshgrid(*axes)).reshape(dimension, -1)


def find_roots(system: System, region: Region) -> tuple[Array, Array]:
    """Roots, with repeats, and how far each may be off in each coordinate.

    Each set of absent species is searched apart, so that their zeros are exact. So are the sides
    of a window, where lines of equilibria end.
    """
    seeds, free = [], []
    for held in product(*(_holds(system, region, i) for i in range(system.dimension))):
        points = _seeds(system, region, held)
        seeds.append(points)
        free.append(np.array([[value is None] for value in held]).repeat(points.shape[1], axis=1))
    return polish(system, region, np.hstack(seeds), np.hstack(free))


def residuals(system: System, points: Array) -> Array:
    """g, less the part of each absent species, which is at rest whatever its g."""
    absent = (points == 0) & system.logged.reshape(-1, *[1] * (points.ndim - 1))
    return np.where(absent, 0.0, system.growth(points))


def polish(system: System, region: Region, points: Array, free: Mask) -> tuple[Array, Array]:
    """The roots that these seeds lead to, moving only their `free` coordinates."""
    points, moves = points.copy(), np.zeros_like(points)
    active, leaps = np.flatnonzero(free.any(axis=0)), np.zeros(points.shape[1], int)
    with np.errstate(all="ignore"):
        for count in range(ITERATIONS + LAST_STEPS):
            if count == ITERATIONS:
                close = abs(moves[:, active]) < CLOSE * region.scale(points[:, active])
                active = active[close.all(axis=0)]
            if not active.size:
                break
            here = points[:, active]
            scale = region.scale(here)
            step = _step(system, here, scale * free[:, active], unique=region.log)
            leaps[active] += (abs(step) > 0.9).any(axis=0)
            step = np.clip(step, -0.9, 0.9) * scale
            points[:, active], moves[:, active] = here - step, step
            moving = (abs(step) > 1e-11 * abs(here) + 1e-16 * scale).any(axis=0)
            if not region.log:
                moving &= (abs(here - (region.low + region.high) / 2) < 0.8 * scale).all(axis=0)
            active = active[moving & (leaps[active] < MOST_LEAPS)]

        if region.log:  # a population too small to affect any rate is a boundary root, misread
            terms = abs(system.slopes(points) * points)
            felt = (terms > 1e-12 * terms.max(axis=1, keepdims=True)).any(axis=0)
            points = np.where(felt | ~system.logged[:, None], points, 0.0)
        else:
            points = np.where(abs(points) < 1e-14 * region.scale(points), 0.0, points)
        slopes = np.nan_to_num(abs(system.slopes(points)), nan=0, posinf=0)
        reach = (slopes * (1e-7 * abs(points) + 1e-11 * region.scale(points))).sum(axis=1)
        found = (abs(residuals(system, points)) <= reach).all(axis=0) & region.holds(points)
        found &= (abs(moves) < CLOSE * region.scale(points)).all(axis=0)
        found &= np.isfinite(system.rates(points)).all(axis=0)
    return points[:, found], abs(moves[:, found])


def _step(system: System, points: Array, scale: Array, unique: bool) -> Array:
    """Newton's step in units of `scale`. Unless it must be `unique`, the shortest of any."""
    absent = (points == 0) & system.logged[:, None]
    values = np.where(absent, 0.0, system.growth(points))
    slopes = np.where(absent[:, None] | (scale == 0), 0.0, system.slopes(points) * scale)
    columns = abs(slopes).max(axis=0) + 1e-300 if unique else 1.0
    slopes = slopes / columns
    sizes = abs(slopes).max(axis=1)
    sizes[sizes == 0] = np.inf
    slopes, values = slopes / sizes[:, None], values / sizes
    if len(points) == 1:
        step = slopes[0] * values
    elif len(points) == 2:
        step = _planar_step(slopes, values)
    else:
        matrices = np.nan_to_num(slopes).transpose(2, 0, 1)
        normal = matrices @ matrices.transpose(0, 2, 1) + 1e-14 * np.eye(len(points))
        solved = np.linalg.solve(normal, np.nan_to_num(values.T)[:, :, None])
        step = (matrices.transpose(0, 2, 1) @ solved)[:, :, 0].T
    step = step / columns
    return np.where(np.isfinite(step), step, 0.0)


def _planar_step(slopes: Array, values: Array) -> Array:
    """By Cramer's rule, or where the rows are parallel, straight towards their common zero line."""
    ((a, b), (c, d)), (u, v) = slopes, values
    determinant = a * d - b * c
    regular = np.array([d * u - b * v, a * v - c * u]) / determinant
    singular = np.array([a * u + c * v, b * u + d * v]) / (a * a + b * b + c * c + d * d)
    return np.where(abs(determinant) > 1e-12, regular, singular)


def _holds(system: System, region: Region, index: int) -> list[float | None]:
    """The values at which a coordinate is held in turn. None is for leaving it free."""
    if region.log:
        return [None, 0.0]
    low, high = region.low[index, 0], region.high[index, 0]
    return [None, *dict.fromkeys([low, high] + [0.0] * bool(low < 0 < high))]


def _seeds(system: System, region: Region, held: tuple[float | None, ...]) -> Array:
    """A coarse grid, and the corners of each fine cell in which every rate changes sign."""
    count = held.count(None)
    if not count:
        return np.array(held, dtype=float)[:, None]

    def lattice(size: int) -> Array:
        axes = [region.axis(i, size) if n is None else [n] for i, n in enumerate(held)]
        return np.array(np.meshgrid(*axes, indexing="ij")).reshape(len(held), *[size] * count)

    whole = count == len(held)
    fine = lattice(FINE[count] if whole else FINE[len(held)])
    values = residuals(system, fine)
    above, below = values >= 0, values <= 0
    corners = list(product((slice(None, -1), slice(1, None)), repeat=count))
    crossed = np.logical_and.reduce(
        [np.logical_or.reduce([side[:, *corner] for corner in corners]) for side in (above, below)]
    ).all(axis=0)
    chosen = np.zeros(fine.shape[1:], bool)
    for corner in corners:
        chosen[corner] |= crossed
    if count == 1:  # a close pair shows only as a dip towards zero
        size = abs(values).max(axis=0)
        dips = (size[1:-1] < size[:-2]) & (size[1:-1] <= size[2:])
        chosen[:-2] |= dips
        chosen[2:] |= dips
    seeds = fine[:, chosen]
    seeds = seeds[:, :: -(-seeds.shape[1] // MOST_SEEDS) or 1]
    if region.log or not whole:
        return seeds
    # A rate that touches zero without changing sign, such as x², has no such cells.
    return np.hstack([seeds, lattice(COARSE[count]).reshape(len(held), -1)])
