"""Seeds for Newton's method beyond three variables, where cells would be too many to prune.

Guesses are scattered over each face that orbits cannot leave, such as E = I = 0, and led towards
roots. That is no exhaustive search: an equilibrium that no guess leads to is missed.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from lvapp.core.budget import Budget, weight
from lvapp.core.equilibria.continua import distinct
from lvapp.core.equilibria.regions import Region, scattered
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.newton import newton
from lvapp.models.model import Point
from lvapp.models.system import Array, Mask, System

GUESSES, LEAST_A_FACE, MOST_STARTS = 48, 4, 8
"""The guesses for each variable beyond the third, the fewest on a face, and the starts tried."""
ITERATIONS, STRIDE = 18, 8
"""The most steps, and the factor by which one may change a variable."""
ARRIVED = 1e-3
"""A guess is kept if its last step was below this share of a large move."""
DAMPING = 1e-13
"""Keeps a step finite where the slopes are singular."""

_FREE, _POSITIVE, _PER_CAPITA, _RELAXING = range(4)
"""How a guess is led. It may change sign; or it may not; or it also solves for per-capita rates,
which have no roots on the faces beside it; or it first follows the flow, in growing steps."""


@np.errstate(all="ignore")
def guessed_seeds(
    system: System, region: Region, starts: Sequence[Point], budget: Budget
) -> tuple[Array, Mask]:
    """Return points that are near roots, and which of their coordinates may move."""
    guesses, ways = _guesses(system, region, starts)
    free, size, rounds = guesses != 0, system.dimension, 0
    free[:, ways == _RELAXING] |= ~system.factored[:, None]
    own, factored, cut_short = np.eye(size), system.factored[:, None], np.zeros(len(ways), bool)
    pace = np.nan_to_num(abs(system.jacobians(guesses).diagonal(0, 1, 2)).max(axis=1), posinf=0)

    def correction(points: Array, which: Indices) -> tuple[Array, Array]:
        nonlocal rounds
        way, moves, scale, rounds = ways[which], free[:, which], region.scale(points), rounds + 1
        if budget.spent:
            cut_short[which] = True
            return 0 * scale, scale
        budget.spend(weight(system.cost + system.slopes_cost + 10 * size, len(which)))
        values = np.where(moves, system.growth(points), 0.0)
        shift = np.where(way == _RELAXING, pace[which] * 0.3**rounds, 0.0)
        shift = np.where(
            factored, shift / points, np.where(way == _PER_CAPITA, values / points, shift)
        )
        slopes = system.slopes(points).transpose(2, 0, 1) - shift.T[:, None] * own
        slopes = np.where(moves.T[:, None] & moves.T[:, :, None], slopes * scale.T[:, None], 0.0)
        step = _damped_step(slopes, values.T).T * scale
        reach = STRIDE * (abs(points) + region.coarse.scale(0 * points))
        kept = np.where((way == _FREE) | (points <= 0), reach, points * (1 - 1 / STRIDE))
        step = step.clip(-reach, kept)
        scale = scale + 2 * abs(np.nan_to_num(step))
        return step / scale, scale

    points, moves = newton(correction, guesses, ITERATIONS, ARRIVED / 10)
    near = (abs(moves) < ARRIVED * region.scale(points)).all(axis=0) & ~cut_short
    # A guess also stops where the rates are least, though they are not 0.
    reach = ARRIVED * (abs(system.slopes(points)) * region.scale(points)).sum(axis=1)
    near &= (~free | ~(abs(system.growth(points)) > reach)).all(axis=0)
    kept = np.flatnonzero(near)[distinct(points[:, near], region, ARRIVED)]
    return points[:, kept], free[:, kept]


def _damped_step(slopes: Array, values: Array) -> Array:
    """Return the shortest x with slopes · x nearest `values`. Both are indexed by point first."""
    sizes = abs(slopes).max(axis=2, keepdims=True) + 1e-300
    rows, sides = slopes / sizes, np.where(sizes > 1e-300, values[:, :, None] / sizes, 0.0)
    lost = ~np.isfinite(rows.sum(axis=(1, 2)) + values.sum(axis=1))
    rows[lost], sides[lost] = 0, np.nan
    columns = rows.transpose(0, 2, 1)
    square = rows @ columns + DAMPING * np.eye(values.shape[1])
    return (columns @ np.linalg.solve(square, sides))[:, :, 0]


def _guesses(system: System, region: Region, starts: Sequence[Point]) -> tuple[Array, Indices]:
    """Return the guesses as columns, and the way in which each is led."""
    size = system.dimension
    faces = _closed_faces(system, region)
    # A face with more variables has more room for roots, and for guesses to miss them.
    room = faces.sum(axis=0) ** 2.0
    counts = np.maximum(GUESSES * (size - 3) * room / room.sum(), LEAST_A_FACE).astype(int)
    present = faces.repeat(counts, axis=1)
    count = present.shape[1]
    ways = np.arange(count) % 4
    points = region.likely(scattered(size, count))
    if (region.low < 0).all():
        signs = np.where(scattered(2 * size, count)[size:] < 0.5, -1, 1)
        points = np.where((ways == _FREE) & region.holds(signs * points), signs * points, points)
    given = np.reshape(starts[-MOST_STARTS:], (-1, size)).T
    return np.hstack([points * present, given]), np.append(ways, [_RELAXING] * len(given.T))


def _closed_faces(system: System, region: Region) -> Mask:
    """Return which variables are present on each face that orbits cannot leave, as columns."""
    present = _subsets(system.dimension)
    present = present[:, (present | ((region.low <= 0) & (region.high >= 0))).all(axis=0)]
    rates = system.rates(region.likely(scattered(system.dimension, 1)) * present)
    return present[:, (present | (rates == 0) | system.factored[:, None]).all(axis=0)]


@lru_cache
def _subsets(size: int) -> Mask:
    return (np.arange(2**size) >> np.arange(size)[:, None]) % 2 == 1
