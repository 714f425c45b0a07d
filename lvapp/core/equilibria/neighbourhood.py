"""What happens just beside an equilibrium, where its eigenvalues do not say."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.budget import Budget, weight
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.fixed_points import decided_by_steps
from lvapp.core.equilibria.regions import MOST_GRIDDED, grid
from lvapp.core.equilibria.return_map import FINEST, ReturnMap
from lvapp.core.equilibria.stability import Kind
from lvapp.core.integrate.batch import Flow
from lvapp.core.newton import newton
from lvapp.models.maps import Map
from lvapp.models.system import Array, System

LINEAR = 0.1
"""The share of the rates that is not linear, at the edge of an equilibrium's neighbourhood."""
BESIDE = np.array([3e-3, 1e-2])
"""Where signs are read, as shares of the way to the next equilibrium."""
DRIFT_TOLERANCE, NO_DRIFT = 1e-11, 3e-8
"""The solver's tolerance in measuring a drift, and the gain in a turn that its error may give."""
_SHARES = np.geomspace(1e-7, 1, 36)
_SIDES = {(1, -1): "stable", (-1, 1): "unstable", (1, 1): "half-stable", (-1, -1): "half-stable"}


@dataclass(frozen=True)
class Drift:
    """Which way orbits wind round a point at which the linear terms neither attract nor repel."""

    sign: int
    """1 outwards, −1 inwards, and 0 if they close as nearly as can be measured."""
    cubic: bool
    """Whether it comes from the terms of third order, as it does unless they cancel."""


@np.errstate(all="ignore")
def linear_reach(system: System, equilibrium: Equilibrium, scale: Array) -> Array:
    """Return how far along each axis from an equilibrium the rates stay nearly linear."""
    centre, jacobian, units = np.array(equilibrium.point), equilibrium.jacobian, scale
    if not equilibrium.eigenvalues or not any(equilibrium.eigenvalues):
        return BESIDE[-1] * scale
    if len(scale) == 2 and equilibrium.eigenvalues[0].imag:  # in which small orbits are round
        units = np.sqrt(abs(jacobian[[0, 1], [1, 0]]))
        units = units / (units / scale).max()
    ways = _directions(len(scale), 1) * units[:, None]
    offsets = (ways[:, :, None] * _SHARES).reshape(len(scale), -1)
    errors = abs(system.rates(centre[:, None] + offsets) - jacobian @ offsets) / units[:, None]
    pace = max(map(abs, equilibrium.eigenvalues))
    linear = (errors.reshape(-1, len(_SHARES)) <= LINEAR * pace * _SHARES).all(axis=0)
    return units * _SHARES[max(int(np.append(linear, False).argmin()) - 1, 0)]


def drift(
    system: System, centre: Equilibrium, scale: Array, longest: float, budget: Budget
) -> Drift | None:
    """Return the drift round a centre in the plane, or None if orbits nearby do not go round."""
    returns = ReturnMap(Flow(system, scale, budget), centre, longest, backwards=False)
    reach, value = float(linear_reach(system, centre, scale)[0]), centre.eigenvalues[0]
    linear = 2 * math.pi * value.real / value.imag if value.imag else 0.0
    for distance in (reach / 64, reach / 16, reach / 4, reach):
        gain = returns.measured(distance, DRIFT_TOLERANCE).gain - linear
        if math.isnan(gain):
            return None if distance < reach else Drift(0, False)
        if abs(gain) > max(NO_DRIFT, 300 * FINEST * abs(centre.point[0]) / distance):
            # Twice as far out, cubic terms gain 4 times as much, and the next 16 times.
            ratio = (returns.measured(2 * distance, DRIFT_TOLERANCE).gain - linear) / gain
            return Drift(1 if gain > 0 else -1, 2 < ratio < 8)
    return Drift(0, False)


@np.errstate(all="ignore")
def decided(
    system: System,
    equilibrium: Equilibrium,
    others: Sequence[Equilibrium],
    scale: Array,
    budget: Budget,
) -> Equilibrium:
    """Return the equilibrium, with its stability if it is non-hyperbolic and nearby rates tell."""
    if equilibrium.kind is not Kind.NON_HYPERBOLIC or budget.spent:
        return equilibrium
    budget.spend(weight(20 * system.cost + 300, 50))
    centre, values = np.array(equilibrium.point), equilibrium.eigenvalues
    gaps = [(abs(centre - e.point) / scale).max() for e in others if e is not equilibrium]
    room = scale * min([1, *gaps])
    if isinstance(system, Map):
        return decided_by_steps(system, equilibrium, room)
    if len(centre) == 1 or (values.count(0) == 1 and all(z.real or not z for z in values)):
        return _along_the_slow_line(system, equilibrium, room)
    ways = _directions(len(centre), 4)
    rings = np.hstack([ways * share for share in BESIDE])
    outwards = system.rates(centre[:, None] + rings * room[:, None]) / room[:, None] * rings
    signs = np.sign(outwards.sum(axis=0))
    if (signs := signs[~np.isnan(signs)]).size and abs(signs.mean()) == 1:
        return replace(equilibrium, decided="stable" if signs[0] < 0 else "unstable")
    if len(centre) == 2 and values and not (system.factored & (centre == 0)).any():
        slowest = abs(system.rates((centre + BESIDE[0] * room * [1, 0])[:, None]))[1, 0]
        found = drift(
            system, equilibrium, room, 1e4 * room[1] / (slowest if slowest > 0 else 1), budget
        )
        if found:
            return replace(equilibrium, decided=("centre", "unstable", "stable")[found.sign])
    return equilibrium


def slow_line(
    system: System, centre: Array, jacobian: Array, units: Array, distances: Array
) -> tuple[Array, Array]:
    """Return points at some distances along the direction of a zero eigenvalue, and their rates.

    The other directions are at rest there. The distances are in `units`, and each rate is that of
    the distance.
    """
    centre, units = centre[:, None], units[:, None]
    left, sizes, right = np.linalg.svd(np.nan_to_num(jacobian) * units.T / units)
    way = right[-1] * np.sign(right[-1][abs(right[-1]).argmax()])
    inverse = right[:-1].T / sizes[:-1] @ left[:, :-1].T
    points = centre + units * way[:, None] * distances
    if len(centre) > 1:
        points, _ = newton(lambda at, _: (inverse @ (system.rates(at) / units), units), points, 12)
    along = left[:, -1] * np.copysign(1, left[:, -1].dot(way))
    return points, along @ (system.rates(points) / units)


def _along_the_slow_line(system: System, equilibrium: Equilibrium, room: Array) -> Equilibrium:
    """Decide by the sign of the rate to either side, with any faster directions at rest."""
    centre, distances = np.array(equilibrium.point), np.concatenate([-BESIDE, BESIDE])
    points, rates = slow_line(system, centre, equilibrium.jacobian, room, distances)
    signs = np.sign(rates)
    if system.floored:
        signs[(points < 0).any(axis=0)] = np.nan
    # Where the rates are undefined on one side, the other decides alone.
    below, _, above, _ = signs = np.where(np.isnan(signs), -np.roll(signs, 2), signs)
    if (signs[::2] != signs[1::2]).any() or not (slow := _SIDES.get((below, above))):
        return equilibrium
    fast = {"stable" if z.real < 0 else "unstable" for z in equilibrium.eigenvalues if z}
    if len(room) == 1 or fast == {slow} or (slow == "half-stable" and fast == {"stable"}):
        return replace(equilibrium, decided=slow, from_below=bool(below > 0))
    return replace(equilibrium, decided="unstable" if slow == "half-stable" else "saddle")


def _directions(dimension: int, steps: int) -> Array:
    """Points of a grid on the surface of a cube, with `steps` from a middle to a side."""
    points = grid((-1, 1) * dimension, dimension, 2 * steps + 1)
    if dimension > MOST_GRIDDED:
        axes = np.eye(dimension)
        return np.hstack(
            [axes, -axes, points[:, : 50 * steps] / abs(points[:, : 50 * steps]).max(0)]
        )
    return points[:, abs(points).max(axis=0) == 1]
