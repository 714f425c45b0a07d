"""Tilman's graphical theory of competition: the supply point and the consumption vectors."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from lvapp.core.equilibria.slices import Slice
from lvapp.models.model import Point
from lvapp.models.system import Array

MOST_CROSSINGS = 3


@dataclass(frozen=True)
class Consumption:
    """What one consumer takes of two resources, at a place where it neither grows nor declines."""

    consumer: int
    place: Array
    vector: Array
    """The change in the resources' rates for each individual."""
    supplies: Array | None
    """The direction from `place` of the supply points at which it alone would rest there.

    None unless another's line crosses there, and the resources are renewed at a linear rate.
    """


def supply_point(plane: Slice, equilibria: Sequence[Point]) -> Point | None:
    """Return the one equilibrium of the two resources alone, if both are supplied from outside."""
    if any(plane.system.factored[i] for i in plane.chosen):
        return None
    alone = [point for point in equilibria if not any(_others(plane, point))]
    return alone[0] if len(alone) == 1 else None


def consumptions(
    plane: Slice, lines: Mapping[int, Array], supply: Point, equilibria: Sequence[Point]
) -> list[Consumption]:
    """Return the consumption vectors where two of the consumers' zero-growth `lines` cross.

    A consumer whose line crosses none has its vector at the equilibrium where it is alone.
    """
    crossings = [
        (pair, place)
        for pair in combinations(lines, 2)
        for place in _crossings(plane, lines[pair[0]], pair[1])
    ][:MOST_CROSSINGS]
    places = [(i, place, True) for pair, place in crossings for i in pair]
    for i in set(lines).difference(i for i, _, _ in places):
        alone = [p for p in equilibria if p[i] > 0 and sum(map(bool, _others(plane, p))) == 1]
        places += [(i, np.array(point)[plane.chosen], False) for point in alone[:1]]
    found = [_consumption(plane, supply, *place) for place in places]
    return [one for one in found if one]


def _others(plane: Slice, point: Point) -> list[float]:
    return [n for i, n in enumerate(point) if i not in plane.variables]


def _crossings(plane: Slice, line: Array, other: int) -> list[Array]:
    """Return the places along a line at which another consumer's growth passes through 0."""
    growth = plane.growth(other, line)
    growth = np.where(abs(growth) > 1e-9, growth, 0)  # on a shared stretch it is only rounding
    steps = np.flatnonzero(growth[:-1] * growth[1:] < 0)
    shares = growth[steps] / (growth[steps] - growth[steps + 1])
    places = line[:, steps] + shares * (line[:, steps + 1] - line[:, steps])
    true = abs(plane.growth(other, places)) < 0.3 * np.minimum(*abs(growth[[steps, steps + 1]]))
    return list(
        places.T[(true | (np.minimum(shares, 1 - shares) < 0.1)) & (places > 0).all(axis=0)]
    )


def _consumption(
    plane: Slice, supply: Point, consumer: int, place: Array, crossed: bool
) -> Consumption | None:
    """Return a consumer's vector at a place, or None unless each individual takes the same."""
    resources, states = plane.chosen, np.zeros((len(supply), 3))
    states[resources], states[consumer] = place[:, None], (0, 1, 2)
    none, one, two = plane.system.rates(states)[resources].T
    vector = one - none
    if not (vector.any() and (vector <= 0).all() and np.allclose(two - one, vector, 1e-4, 0)):
        return None
    renewal = plane.system.jacobians(states[:, :1])[0][resources][:, resources]
    linear = np.allclose(renewal.dot(place - np.array(supply)[resources]), none, 1e-6, 0)
    bounds = crossed and linear and np.linalg.det(renewal)
    return Consumption(
        consumer, place, vector, np.linalg.solve(renewal, vector) if bounds else None
    )
