"""What a linear map with no negative entry, such as a Leslie matrix, does in the long run."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space

from lvapp.models.maps import Map
from lvapp.models.system import Array, System

ALIKE = 1e-7
"""Eigenvalues whose moduli differ by less than this share are equally large."""


@dataclass(frozen=True)
class StageMatrix:
    """The matrix A of a map n → An, with its dominant eigenvalue and eigenvectors."""

    matrix: Array
    growth_rate: float
    """λ, the dominant eigenvalue."""
    structure: Array | None
    """Its eigenvector, which sums to 1, or None if it has several."""
    elasticities: Array | None
    """For each entry, the share by which λ changes with a share of it. None if λ is 0 or double."""
    settles: bool
    """Whether the proportions approach `structure`: no other eigenvalue is as large as λ."""


def stage_matrix_of(system: System) -> StageMatrix | None:
    """Return the matrix of a map, or None unless it is linear and has no negative entry."""
    if not isinstance(system, Map) or system.discontinuities:
        return None
    size = system.dimension
    points = 10.0 ** (np.linspace(-9, 9, 7) + np.cos(np.arange(7 * size)).reshape(size, 7))
    matrix, *others = system.ahead.jacobians(np.hstack([np.ones((size, 1)), points]))
    linear = np.allclose(others, matrix, rtol=1e-13, atol=0) and not system.step(0 * matrix).any()
    if not linear or (matrix < 0).any() or system.rates(np.zeros(size)).any():
        return None
    values = np.linalg.eigvals(matrix)
    rate = float(max(values.real.max(), 0))
    gap = matrix - rate * np.eye(size)
    right, left = (abs(null_space(one, rcond=1e-10)) for one in (gap, gap.T))
    if size == 1:
        right = left = np.ones((1, 1))
    if right.shape[1] != 1 or left.shape[1] != 1:
        return StageMatrix(matrix, rate, None, None, False)
    structure = np.where(right[:, 0] > 1e-14, right[:, 0], 0) / right.sum()
    weight = rate * float(left[:, 0] @ structure)
    elasticities = matrix * left * structure / weight if weight > 1e-12 * rate else None
    settles = rate > 0 and (abs(values) > (1 - ALIKE) * rate).sum() == 1
    return StageMatrix(matrix, rate, structure, elasticities, bool(settles))
