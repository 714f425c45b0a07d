"""Defines a System: a model with values for its parameters, which the mathematics works on.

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
from lvapp.models.discontinuities import Discontinuity, Switch
from lvapp.models.plain_python import Source

Array = NDArray[np.float64]
Mask = Any
"""An array of booleans. NumPy's stubs cannot tell that a reduction along one axis gives one."""
Vector = tuple[Fraction, ...]
Matrix = tuple[Vector, ...]
Whole = Sequence[Sequence[int]]
"""The numerators of a matrix, over one denominator."""
Function = Callable[[Any], Array]
Rates = Callable[[float, Array], Any]
"""A function of the time and a solver's state."""


def over_one_denominator(rows: Sequence[Sequence[Fraction | float]]) -> tuple[Whole, int]:
    """Return a matrix as whole numerators and their one denominator.

    Exact arithmetic is many times quicker in whole numbers than in fractions.
    """
    ratios = [[entry.as_integer_ratio() for entry in row] for row in rows]
    over = math.lcm(*[below for row in ratios for _, below in row])
    return [[above * (over // below) for above, below in row] for row in ratios], over


class System(ABC):
    """Differential equations with all their numbers, ready to be evaluated.

    A species that is `factored` has Nᵢ′ = Nᵢgᵢ(N), so gᵢ is its per-capita growth rate. Any other
    has Nᵢ′ = gᵢ(N).
    """

    factored: Mask
    """For each variable, whether it is a factor of its own rate."""
    floored: bool
    """Whether these are populations, which stop at 0."""
    cost: int
    """Roughly, the operations in one evaluation of g."""
    slopes_cost: int = 1
    """Roughly, the operations in one evaluation of the slopes of g."""
    conservative: bool = False
    """True if the flow provably conserves a quantity, so that it has no attractors."""
    acyclic: bool = False
    """True if it provably has neither a limit cycle nor chaos."""
    discontinuities: tuple[Discontinuity, ...] = ()
    switches: tuple[Switch, ...] = ()
    indeterminate: bool = False
    """Whether some g is 0/0 at the origin, so that it depends on ratios of tiny variables."""
    discrete: bool = False
    """Whether it moves in steps. Its rates are then the changes in one step."""
    timed: bool = False
    """Whether the rates depend on time. The methods then give those of one moment."""
    source: Source
    """Plain Python that computes g, for solvers."""
    numbers: Sequence[float]
    """The values of the source's constants."""

    @property
    def period(self) -> float | None:
        """The least period with which the rates repeat, if they depend on time and do repeat."""
        return None

    def at(self, time: float) -> "System":
        """Return the system at a moment. Unless it is `timed`, that is itself."""
        return self

    @lazy
    def clocked(self) -> "System":
        """The system for a solver. If it is `timed`, a last variable counts the time from now."""
        return self

    def with_clock(self, points: Array, elapsed: Array | float = 0.0) -> Array:
        """Return points as `clocked` has them, after some time has elapsed."""
        return (
            np.append(points, [np.broadcast_to(elapsed, points.shape[1:])], 0)
            if self.timed
            else points
        )

    def rates_after(self, points: Array, elapsed: Array) -> Array:
        """Return N′ at each point, each after a time of its own has elapsed."""
        return self.clocked.rates(self.with_clock(points, elapsed))[: self.dimension]

    @property
    def jumps(self) -> bool:
        """Whether any rate has a jump."""
        return any(discontinuity.kind == "jump" for discontinuity in self.discontinuities)

    def sides(self, points: Array) -> Array:
        """Return, for each discontinuity and point, a number that changes sign there."""
        return points[:0]

    def is_continuous(self, one: Array, other: Array) -> bool:
        """Return True if the rates provably have no pole and no jump in the box of two corners."""
        return True

    def switch_values(self, points: Array) -> Array:
        """Return the value of each switch at each point. An angle is in quarter turns."""
        return points[:0]

    @lazy
    def stays_positive(self) -> Mask:
        """Which variables cannot reach 0 while none is negative, among those not `factored`."""
        return np.zeros(self.dimension, bool)

    @lazy
    def cannot_empty(self) -> Mask:
        """Which variables, `factored` or not, cannot reach 0 in finite time if none is below 0."""
        return self.factored

    @lazy
    def dimension(self) -> int:
        """The number of variables."""
        return len(self.factored)

    @lazy
    def all_factored(self) -> bool:
        """Whether every variable is a factor of its own rate."""
        return all(self.factored.tolist())

    @property
    def mortal(self) -> bool:
        """Whether a population might reach 0 in a finite time."""
        return self.floored and not self.all_factored

    @abstractmethod
    def growth(self, points: Any) -> Array:
        """Return g at each point, with NaN or infinity where it is undefined."""

    @abstractmethod
    def slopes(self, points: Any) -> Array:
        """Return ∂gᵢ/∂Nⱼ, indexed by i, j and the points."""

    @np.errstate(all="ignore")
    def rates(self, points: Array) -> Array:
        """Return N′ at each point."""
        factors = points if self.all_factored else np.where(self.factored, points.T, 1.0).T
        return factors * self.growth(points)

    def jacobians(self, points: Array) -> Array:
        """Return the Jacobian of the rates at each column of `points`, indexed by point first."""
        factors = np.where(self.factored, points.T, 1.0)[:, :, None]
        with np.errstate(all="ignore"):
            own = np.where(self.factored, self.growth(points).T, 0.0)[:, :, None]
            others = np.where(factors == 0, 0.0, factors * self.slopes(points).transpose(2, 0, 1))
            return others + own * np.eye(self.dimension)


class LotkaVolterra(System):
    """A system whose per-capita rates are linear: g = b + A·N.

    b is `intrinsic` and A is `interaction`. They are exact fractions, so that rounding never
    decides a borderline case. `b` and `a` hold them as floats.
    """

    def __init__(self, intrinsic: Vector, interaction: Matrix, floored: bool) -> None:
        self.intrinsic, self.interaction = intrinsic, interaction
        self.floored = floored
        (self.whole_b, *self.whole_a), self.over = over_one_denominator((intrinsic, *interaction))
        floats = np.array([[n / self.over for n in row] for row in (self.whole_b, *self.whole_a)])
        self.b, self.a = floats[0], floats[1:]
        self.factored = np.array([True] * len(intrinsic))
        self.cost = 2 * len(intrinsic) ** 2
        self.source, self.numbers = _linear_source(len(intrinsic)), floats.ravel().tolist()
        if len(intrinsic) == 2:
            self.conservative = not (self.whole_a[0][0] or self.whole_a[1][1])
        # Dulac's criterion rules out limit cycles for two species.
        self.acyclic = len(intrinsic) <= 2 or (len(intrinsic) == 3 and self._is_acyclic_triple())

    def _is_acyclic_triple(self) -> bool:
        """Return whether three species provably have neither a limit cycle nor chaos.

        With equal intrinsic rates, their proportions follow a system of two variables. In a food
        chain, Volterra's Lyapunov function never rises.
        """
        a, pairs = self.whole_a, ((0, 1), (0, 2), (1, 2))
        links = [a[i][j] * a[j][i] for i, j in pairs if a[i][j] or a[j][i]]
        chain = len(links) < 3 and max(links, default=-1) < 0 >= max(a[i][i] for i in range(3))
        return len(set(self.whole_b)) == 1 or (chain and self.floored)

    def growth(self, points: Any) -> Array:
        """Return b + A·N at each point."""
        return (points.T.dot(self.a.T) + self.b).T

    def slopes(self, points: Any) -> Array:
        """Return A for each point, indexed by i, j and the points."""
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
        """Return g at a point, in fractions."""
        return tuple(
            sum((a * n for a, n in zip(row, point, strict=True) if n), b)
            for b, row in zip(self.intrinsic, self.interaction, strict=True)
        )


def _linear_source(size: int) -> Source:
    species = range(size)
    constants = [f"b{i}" for i in species] + [f"a{i}_{j}" for i in species for j in species]
    lines = [f"g{i} = b{i}" + "".join(f" + a{i}_{j} * s{j}" for j in species) for i in species]
    return Source(tuple(constants), tuple(lines))
