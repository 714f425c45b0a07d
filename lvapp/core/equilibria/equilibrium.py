"""Equilibria and continua of them, and their exact values in a Lotka–Volterra system."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from operator import mul

import numpy as np

from lvapp.core.equilibria.flats import corners, outline_of
from lvapp.core.equilibria.integer_algebra import independent, solve
from lvapp.core.equilibria.stability import Kind, classify
from lvapp.equations.expression import exact
from lvapp.lazy import lazy
from lvapp.models.model import Point
from lvapp.models.system import Array, LotkaVolterra, Vector, Whole

MOST_ENDS = 8


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """An isolated point at which every rate is 0."""

    point: Point
    kind: Kind
    eigenvalues: tuple[complex, ...]
    """Empty where the rates have no derivative."""
    jacobian: Array
    decided: str | None = None
    """If the eigenvalues cannot tell its stability: what the rates beside it show."""
    from_below: bool = False
    """For a half-stable point on a line: whether that is the side from which it attracts."""
    floquet: bool = False
    """Whether the Jacobian varies with time. It is then given by its mean over a period, and
    `eigenvalues` holds the Floquet exponents."""
    discrete: bool = False
    """Whether it is a fixed point of a map. The Jacobian and the eigenvalues are then the map's."""

    @lazy
    def exponents(self) -> tuple[complex, ...]:
        """The rates at which small deviations grow and turn, with the fastest growth first.

        They are the eigenvalues or, for a map, their logarithms.
        """
        if not self.discrete:
            return self.eigenvalues
        return tuple(cmath.log(z) if abs(z) > 1e-3 else -7 + 0j for z in self.eigenvalues)

    def change_of(self, species: int) -> float:
        """Return the slope of a variable's rate, or of its change in a step, along itself.

        For a species that is absent, this is positive if it can invade.
        """
        return float(self.jacobian[species, species]) - self.discrete

    @lazy
    def present(self) -> tuple[bool, ...]:
        """Whether each variable is other than 0."""
        return tuple(n != 0 for n in self.point)

    @property
    def stability(self) -> str:
        """One of stable, unstable, half-stable, saddle, centre and non-hyperbolic."""
        return self.decided or self.kind.stability

    @property
    def attracts(self) -> bool:
        """Whether it is stable, by its eigenvalues or else by the rates beside it."""
        return self.stability == "stable"

    @property
    def stable(self) -> bool:
        """Whether it attracts at an exponential rate, as its eigenvalues show."""
        return self.kind.stability == "stable"


@dataclass(frozen=True, eq=False)
class Continuum:
    """A connected set of equilibria."""

    ends: tuple[Point, ...]
    """The ends of a line, or the corners of a surface, within the region searched."""
    outline: Array
    """A line to draw it by, broken by NaN."""
    dimension: int = 1

    @classmethod
    def flat(cls, ends: Sequence[Vector]) -> "Continuum":
        """Return the flat set with these corners."""
        return cls(tuple(tuple(map(float, end)) for end in ends[:MOST_ENDS]), *outline_of(ends))

    @lazy
    def absent(self) -> tuple[int, ...]:
        """The variables that are 0 all over it."""
        return tuple(np.flatnonzero(~np.nan_to_num(self.outline).any(axis=1)).tolist())


Found = tuple[tuple[Equilibrium, ...], tuple[Continuum, ...]]


def exact_equilibria(system: LotkaVolterra, window: Point | None) -> Found:
    """Return the isolated equilibria, those with the fewest species first, and the continua.

    Each set of species that might be present gives one linear system. Where that is singular, its
    solutions form a continuum, whose unbounded directions are cut off at the window.
    """
    a, b, species = system.whole_a, system.whole_b, range(system.dimension)
    found: list[tuple[list[int], int]] = []
    singular: list[tuple[int, ...]] = []
    for present in (c for size in range(len(species) + 1) for c in combinations(species, size)):
        solution = solve([[a[i][j] for j in present] for i in present], [-b[i] for i in present])
        if solution is None:
            singular.append(present)
        elif all(solution[0]) and (not system.floored or min(solution[0], default=1) > 0):
            sizes = dict(zip(present, solution[0], strict=True))
            found.append(([sizes.get(i, 0) for i in species], solution[1]))
    if not singular:
        return tuple([_describe(system, *one) for one in found]), ()

    points = [_fractions(*one) for one in found]
    spans: dict[tuple[int, ...], list[Vector]] = {}
    bounds = _bounds(system, points, window)
    for present in reversed(singular):
        if any(_lies_in(system, present, other) for other in spans):
            continue
        ends = corners(_equations(system, present, present), bounds)
        known = any(all(_satisfies(system, end, other) for end in ends) for other in spans)
        if len(ends) > 1 and not known:
            spans[present] = ends
    isolated = (
        _describe(system, *one)
        for one, point in zip(found, points, strict=True)
        if not any(_satisfies(system, point, present) for present in spans)
    )
    return tuple(isolated), tuple(map(Continuum.flat, spans.values()))


def _fractions(numerators: list[int], over: int) -> Vector:
    return tuple(Fraction(n, over) for n in numerators)


def _bounds(system: LotkaVolterra, points: list[Vector], window: Point | None) -> list[Vector]:
    """For each axis, the ends of the region in which continua are reported."""
    species = range(system.dimension)
    if window and not system.floored:
        return [(exact(window[2 * i]), exact(window[2 * i + 1])) for i in species]
    tops = [max(2 * abs(point[i]) for point in points) for i in species]
    shown = [exact(window[2 * i + 1]) if window else Fraction(0) for i in species]
    tops = [max(tops[i], shown[i]) or Fraction(1) for i in species]
    return [(-top * (not system.floored), top) for top in tops]


def _equations(system: LotkaVolterra, growing: Sequence[int], present: Sequence[int]) -> Whole:
    """Return the equations that say: `growing` have no growth, and only `present` are there."""
    species = range(system.dimension)
    rows = [[*system.whole_a[i], -system.whole_b[i]] for i in growing]
    return rows + [[*(int(i == j) for j in species), 0] for i in species if i not in present]


def _lies_in(system: LotkaVolterra, present: tuple[int, ...], more: tuple[int, ...]) -> bool:
    """Return whether every solution for some species is one for `more` species too."""
    if not set(present) < set(more):
        return False
    own, both = (independent(_equations(system, rows, present)) for rows in (present, more))
    return len(own) == len(both)


def _satisfies(system: LotkaVolterra, point: Vector, present: tuple[int, ...]) -> bool:
    growth = system.exact_growth(point)
    return not any(growth[i] if i in present else n for i, n in enumerate(point))


def _describe(system: LotkaVolterra, sizes: list[int], over: int) -> Equilibrium:
    """Return the equilibrium at `sizes` / `over`, where each species is absent or has no growth."""
    jacobian, both = [], over * system.over
    for i, (size, b, row) in enumerate(zip(sizes, system.whole_b, system.whole_a, strict=True)):
        jacobian.append([size * a for a in row])
        if not size:
            jacobian[i][i] = b * over + sum(map(mul, row, sizes))
    # In the plane, zero trace at an interior point means that a quantity is conserved.
    kind, eigenvalues = classify(jacobian, both, conservative=all(sizes))
    floats = np.array([[entry / both for entry in row] for row in jacobian])
    return Equilibrium(tuple([size / over for size in sizes]), kind, eigenvalues, floats)
