"""A model with its numbers: what the mathematics works on."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Vector = tuple[Fraction, ...]
Matrix = tuple[Vector, ...]


@dataclass(frozen=True)
class System:
    """Nᵢ′ = Nᵢ(bᵢ + Σⱼ AᵢⱼNⱼ) in any number of species.

    The coefficients are exact, so that rounding never decides a border case.
    """

    intrinsic: Vector
    interaction: Matrix

    @property
    def dimension(self) -> int:
        return len(self.intrinsic)

    @cached_property
    def b(self) -> Array:
        return np.array(self.intrinsic, dtype=float)

    @cached_property
    def a(self) -> Array:
        return np.array(self.interaction, dtype=float)

    @cached_property
    def capacities(self) -> Array:
        """Where each species settles alone: the scale of its axis and of its tolerances."""
        return np.array([float(-b / self.interaction[i][i]) for i, b in enumerate(self.intrinsic)])

    def growth(self, points: Array) -> Array:
        """Per-capita rates, with species along the last axis."""
        return points.dot(self.a.T) + self.b

    def rates(self, points: Array) -> Array:
        return points * self.growth(points)

    def exact_growth(self, point: Sequence[Fraction]) -> Vector:
        return tuple(
            sum((a * n for a, n in zip(row, point, strict=True) if n), b)
            for b, row in zip(self.intrinsic, self.interaction, strict=True)
        )

    def jacobian_at_rest(self, point: Vector) -> Matrix:
        """The Jacobian at an equilibrium, where each species is absent or has no growth."""
        growth = () if all(point) else self.exact_growth(point)
        return tuple(
            tuple(n * a if n else growth[i] if i == j else n for j, a in enumerate(row))
            for i, (n, row) in enumerate(zip(point, self.interaction, strict=True))
        )
