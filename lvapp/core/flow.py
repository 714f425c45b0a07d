"""Solves many starts at once, in the logarithm of each population."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.curve import Curve
from lvapp.core.solver import march
from lvapp.models.expression import exact
from lvapp.models.system import Array, System

TOLERANCE = 1e-9
"""Per step, in log N: a relative error in N, whatever its scale."""
FINEST_TOLERANCE = 2e-15
STACKED_BUDGET = 4_000
SEPARATE_BUDGET = 60_000
ABSENT = -1e40
"""The logarithm of no population: no growth within the limits of a scenario can lift it."""
LARGEST_LOG = 150.0
"""Trial steps of the solver are capped here, so that they fail without overflow."""


@dataclass(frozen=True)
class Orbit:
    curve: Curve
    complete: bool
    straight: bool = False
    """True if the ratio of the species provably never changes, with all of them present."""


def solve(
    system: System,
    starts: Array,
    duration: float,
    *,
    tolerance: float = TOLERANCE,
    until: Callable[[Array], bool] | None = None,
) -> list[Orbit]:
    """One orbit for each row of `starts`. `until` is asked about the populations of a stack."""
    if not len(starts):
        return []
    orbits = _solve_stack(system, starts, duration, tolerance, STACKED_BUDGET, until)
    if not orbits[0].complete:
        # A stack takes every step that any of its orbits needs, and fails as one.
        orbits, budget = [], SEPARATE_BUDGET
        for i, start in enumerate(starts):
            share = min(budget, max(2 * budget // (len(starts) - i), 1))
            orbits += _solve_stack(system, start[None], duration, tolerance, share, until)
            budget -= len(orbits[-1].curve.times) - 1
    for i in np.flatnonzero(_nearly_straight(system, starts)).tolist():
        orbits[i] = _straightened(system, orbits[i])
    return orbits


def _solve_stack(
    system: System,
    starts: Array,
    duration: float,
    tolerance: float,
    budget: int,
    until: Callable[[Array], bool] | None,
) -> list[Orbit]:
    count, size = starts.shape
    scaled = system.a * system.capacities
    with np.errstate(divide="ignore"):
        first = np.maximum(np.log(starts) - np.log(system.capacities), ABSENT).ravel()
    intrinsic, effects = np.tile(system.b, count), scaled.T.copy()
    banded = np.zeros((2 * size - 1, size))
    for j in range(size):
        banded[size - 1 - j : 2 * size - 1 - j, j] = scaled[:, j]
    banded = np.tile(banded, count)
    ceiling = np.full(first.shape, LARGEST_LOG)

    now, pressures = np.empty((2, count, size))
    flat_now, flat_pressures = now.ravel(), pressures.ravel()
    exp, minimum, add, multiply = np.exp, np.minimum, np.add, now.dot

    def sizes(logs: Array) -> Array:
        return exp(minimum(logs, ceiling)).reshape(count, size)

    def rates(_: float, logs: Array) -> Array:
        # This runs hundreds of times a picture, so it works in place.
        exp(minimum(logs, ceiling), flat_now)
        multiply(effects, pressures)
        return add(flat_pressures, intrinsic, flat_pressures)

    def jacobian(_: float, logs: Array) -> Array:
        return banded * sizes(logs).ravel()

    steps = march(
        rates,
        first,
        duration,
        tolerance=tolerance,
        budget=budget,
        band=size - 1,
        jacobian=jacobian,
        until=until and (lambda _, logs: until(sizes(logs) * system.capacities)),
    )
    changes = np.ascontiguousarray(((steps.states - first) * (first > ABSENT)).T).reshape(
        count, size, -1
    )
    return [
        Orbit(Curve(start, steps.times, change), steps.complete)
        for start, change in zip(starts, changes, strict=True)
    ]


def _nearly_straight(system: System, starts: Array) -> Array:
    """A quick screen in floats for the exact test of `_straightened`."""
    spread = np.ptp(system.growth(starts), axis=1)
    terms = (starts.dot(abs(system.a).T) + abs(system.b)).max(axis=1)
    return (spread <= 1e-12 * terms) & starts.all(axis=1)


def _straightened(system: System, orbit: Orbit) -> Orbit:
    """The closed form of an orbit that rests or keeps its ratio; any other orbit unchanged.

    Such an orbit may lie exactly on a separatrix, where rounding error would pick a winner.
    """
    curve = orbit.curve
    growth = system.exact_growth([exact(n) for n in curve.origin.tolist()])
    rate = system.intrinsic[0]
    if not any(growth):
        change = np.zeros_like(curve.times)
    elif len(set(growth)) == len(set(system.intrinsic)) == 1 and growth[0] < rate > 0:
        # All species follow one logistic curve.
        decay, crowding = -float(rate) * curve.times, float(1 - growth[0] / rate)
        change = -np.log(np.exp(decay) - crowding * np.expm1(decay))
    else:
        return orbit
    changes = np.tile(change, (system.dimension, 1))
    return replace(orbit, curve=Curve(curve.origin, curve.times, changes), straight=True)
