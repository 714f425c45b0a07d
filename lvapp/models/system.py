"""A model with its numbers: what the mathematics works on.

Arrays of points have one row per species.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lvapp.lazy import lazy
from lvapp.models.discontinuities import Discontinuity

Array = NDArray[np.float64]
Mask = Any
"""An array of booleans. NumPy's stubs cannot tell that a reduction along one axis gives one."""
Vector = tuple[Fraction, ...]
Matrix = tuple[Vector, ...]
Whole = Sequence[Sequence[int]]
"""The numerators of a matrix, over one denominator."""
Function = Callable[[Any], Array]
Rates = Callable[[float, Array], Any]
"""Of the time and a solver's state."""


def over_one_denominator(rows: Sequence[Sequence[Fraction | float]]) -> tuple[Whole, int]:
    """Exact arithmetic is many times quicker in whole numbers than in fractions."""
    ratios = [[entry.as_integer_ratio() for entry in row] for row in rows]
    over = math.lcm(*[below for row in ratios for _, below in row])
    return [[above * (over // below) for above, below in row] for row in ratios], over


class System(ABC):
    """Nᵢ′ = Nᵢgᵢ(N) for each `logged` species, and Nᵢ′ = gᵢ(N) for any other."""

    logged: Mask
    floored: bool
    """Whether these are populations, which stop at 0."""
    uncharted: bool
    """Whether it lacks the catalogue's theory, so that all must be sought, on both sides of 0."""
    cost: int = 1
    slopes_cost: int = 1
    """Roughly, the operations in one evaluation of g, and of its slopes."""
    conservative: bool = False
    """True if the flow provably keeps a quantity, so that it has no attractors."""
    acyclic: bool = False
    """True if it provably has no limit cycle."""
    discontinuities: tuple[Discontinuity, ...] = ()
    may_pulse: bool = False

    @property
    def jumps(self) -> bool:
        return any(discontinuity.kind == "jump" for discontinuity in self.discontinuities)

    def sides(self, points: Array) -> Array:
        """For each seam and each point, a number that changes sign at that seam."""
        return points[:0]

    @lazy
    def dimension(self) -> int:
        return len(self.logged)

    @lazy
    def all_logged(self) -> bool:
        return all(self.logged.tolist())

    @property
    def mortal(self) -> bool:
        """Whether a population might reach 0 in a finite time."""
        return self.floored and not self.all_logged

    @abstractmethod
    def growth(self, points: Any) -> Array:
        """g, with NaN or infinity where it is undefined."""

    @abstractmethod
    def slopes(self, points: Any) -> Array:
        """∂gᵢ/∂Nⱼ, indexed by i, j and the points."""

    @property
    def scalar_growth(self) -> Callable[..., list[float]]:
        """g at one point, in plain floats. It may raise where g is undefined."""
        return lambda *point: self.growth(np.array(point)).tolist()

    @np.errstate(all="ignore")
    def rates(self, points: Array) -> Array:
        factors = points if self.all_logged else np.where(self.logged, points.T, 1.0).T
        return factors * self.growth(points)

    def jacobians(self, points: Array) -> Array:
        """One matrix for each column of `points`."""
        factors = np.where(self.logged, points.T, 1.0)[:, :, None]
        with np.errstate(all="ignore"):
            own = np.where(self.logged, self.growth(points).T, 0.0)[:, :, None]
            others = np.where(factors == 0, 0.0, factors * self.slopes(points).transpose(2, 0, 1))
            return others + own * np.eye(self.dimension)


class LotkaVolterra(System):
    """g = b + A·N. The coefficients are exact, so that rounding never decides a border case."""

    def __init__(
        self, intrinsic: Vector, interaction: Matrix, floored: bool = True, uncharted: bool = False
    ) -> None:
        self.intrinsic, self.interaction = intrinsic, interaction
        self.floored, self.uncharted = floored, uncharted
        (self.whole_b, *self.whole_a), self.over = over_one_denominator((intrinsic, *interaction))
        floats = np.array([[n / self.over for n in row] for row in (self.whole_b, *self.whole_a)])
        self.b, self.a = floats[0], floats[1:]
        self.logged = np.array([True] * len(intrinsic))
        if len(intrinsic) == 2:
            self.conservative = not (self.whole_a[0][0] or self.whole_a[1][1])
            self.acyclic = True  # by Dulac's criterion

    def growth(self, points: Any) -> Array:
        return (points.T.dot(self.a.T) + self.b).T

    def slopes(self, points: Any) -> Array:
        return self.a[:, :, None].repeat(points.shape[1], axis=2)

    @lazy
    def intercepts(self) -> dict[tuple[int, int], float]:
        """For (i, j), where the nullcline of species i meets the positive part of axis j."""
        return {
            (i, j): -b / a
            for i, (b, row) in enumerate(zip(self.b.tolist(), self.a.tolist(), strict=True))
            for j, a in enumerate(row)
            if a * b < 0
        }

    def exact_growth(self, point: Sequence[Fraction]) -> Vector:
        return tuple(
            sum((a * n for a, n in zip(row, point, strict=True) if n), b)
            for b, row in zip(self.intrinsic, self.interaction, strict=True)
        )
