"""Newton's method, from many guesses at once.

SciPy's root finders take one guess a call, which is a hundred times too slow for a live picture.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lvapp.models.system import Array

LONGEST = 0.9
"""A step is cut down to this share of a large move."""
RETREAT = 0.6
"""The share of a step that is taken back if it ends where the equations are undefined."""
ROUNDING = 1e-14
"""A determinant this small, where each row's largest entry is 1, may be all rounding error."""

Correction = Callable[[Array, NDArray[np.intp]], tuple[Array, Array | float]]
"""Takes some points and the numbers of their guesses. It returns Newton's step to subtract from
each, or NaN where that is undefined, and the size of a large move, which is the step's unit."""


def newton(
    correction: Correction,
    guesses: Array,
    iterations: int,
    precision: float = 1e-16,
    leaps: int = 3,
) -> tuple[Array, Array]:
    """Return where each column of `guesses` leads, and the last step that it took.

    One stops when its step is within `precision` of a large move, or lost in its own rounding. It
    also stops after so many `leaps`, as a guess that keeps making large moves has no root near it.
    The caller judges whether it has found one.
    """
    points, moves = guesses.copy(), np.zeros(guesses.shape)
    active, left = np.arange(points.shape[1]), np.full(points.shape[1], leaps)
    for _ in range(iterations):
        if not active.size:
            break
        here = points.take(active, axis=1)
        step, scale = correction(here, active)
        if abs(step).max() <= LONGEST:
            move = step = step * scale
        else:
            left[active] -= (abs(step) > LONGEST).any(axis=0)
            lost, last = np.isnan(step).any(axis=0), moves[:, active]
            step = np.where(lost, -RETREAT * last, step.clip(-LONGEST, LONGEST) * scale)
            move = np.where(lost, (1 - RETREAT) * last, step)
        points[:, active], moves[:, active] = here - step, move
        moving = (abs(move) > 1e-12 * abs(here) + precision * scale).any(axis=0)
        active = active[moving & (left[active] > 0)]
    return points, moves


def shortest_step(slopes: Array, values: Array) -> Array:
    """Return the x with slopes · x = values or, if singular, the shortest least-squares x.

    `slopes` is indexed by equation, unknown and point, and `values` by equation and point.
    """
    sizes = abs(slopes).max(axis=1)
    sizes[sizes == 0] = np.inf
    matrices, sides = (slopes / sizes[:, None]).transpose(2, 0, 1), (values / sizes).T[:, :, None]
    usable = np.isfinite(matrices.sum(axis=(1, 2)) + sides.sum(axis=(1, 2)))
    matrices[~usable], sides[~usable] = 0, 0
    terms = abs(matrices).max(axis=1).prod(axis=1)
    singular = ~(abs(np.linalg.det(matrices)) > 1e-12 * terms + ROUNDING)
    if singular.any():  # damped least squares: x = Aᵀy, with (AAᵀ + εI)y = values
        rows = matrices[singular]
        matrices[singular] = rows @ rows.transpose(0, 2, 1) + 1e-14 * np.eye(len(values))
    step = np.linalg.solve(matrices, sides)
    if singular.any():
        step[singular] = rows.transpose(0, 2, 1) @ step[singular]
    return np.where(np.isfinite(step), step, 0.0)[:, :, 0].T
