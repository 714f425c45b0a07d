"""Every equilibrium with no negative coordinate, exactly."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import numpy as np

from lvapp.core.linear import solve
from lvapp.core.stability import Kind, classify
from lvapp.models.model import Point
from lvapp.models.system import Array, System, Vector


@dataclass(frozen=True, eq=False)
class Equilibrium:
    point: Point
    kind: Kind
    eigenvalues: tuple[complex, ...]
    jacobian: Array

    @cached_property
    def present(self) -> tuple[bool, ...]:
        return tuple(n > 0 for n in self.point)


@dataclass(frozen=True)
class Continuum:
    """A set of equilibria: everything between its ends."""

    ends: tuple[Point, ...]


def find_equilibria(system: System) -> tuple[tuple[Equilibrium, ...], tuple[Continuum, ...]]:
    """The isolated equilibria, from the origin inwards, and the continua.

    Each set of species that might be present gives one linear system. Where that is singular, its
    solutions are spanned by the equilibria of smaller sets that also satisfy it.
    """
    species = range(system.dimension)
    points: list[Vector] = []
    spans: list[list[Vector]] = []
    for present in (c for size in range(len(species) + 1) for c in combinations(species, size)):
        solution = solve(
            tuple(tuple(system.interaction[i][j] for j in present) for i in present),
            tuple(-system.intrinsic[i] for i in present),
        )
        if solution is None:
            ends = [point for point in points if _satisfies(system, point, present)]
            if len(ends) > 1:
                spans.append(ends)
        elif all(n > 0 for n in solution):
            sizes = dict(zip(present, solution, strict=True))
            points.append(tuple(sizes.get(i, Fraction(0)) for i in species))
    return (
        tuple(_describe(system, p) for p in points if not any(p in ends for ends in spans)),
        tuple(Continuum(tuple(map(_floats, ends))) for ends in spans),
    )


def _satisfies(system: System, point: Vector, present: tuple[int, ...]) -> bool:
    growth = system.exact_growth(point)
    return not any(growth[i] if i in present else n for i, n in enumerate(point))


def _describe(system: System, point: Vector) -> Equilibrium:
    jacobian = system.jacobian_at_rest(point)
    return Equilibrium(_floats(point), *classify(jacobian), np.array(jacobian, dtype=float))


def _floats(point: Vector) -> Point:
    return tuple(map(float, point))
