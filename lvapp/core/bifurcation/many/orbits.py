"""Follows orbits at many settings as one system, to see which keep swinging, collapse or run away.

Each orbit has a clock of its own, which runs slowly where its rates are fast or stiff (a Sundman
transformation). So the solver's one step suits them all, and a blow-up takes no more steps than
any other growth.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.integrate import RK45
from scipy.interpolate import CubicSpline

from lvapp.core.bifurcation.many.family import RARE, Family
from lvapp.core.bifurcation.many.sightings import (
    Attractor,
    Behaviour,
    Sighting,
    absent_of,
    departures,
)
from lvapp.core.bifurcation.many.steady_states import States, roots
from lvapp.core.bifurcation.spectrum import growth_of
from lvapp.core.budget import Budget, weight
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.pauses import pause
from lvapp.models.system import Array, Mask

LEGS = (40, 90, 200, 450)
"""The solver's steps in each leg. Orbits whose fate is known leave after each."""
TOLERANCE, LONGEST_STEP = 2e-5, 10.0
AWAY = 18.0
"""An orbit has run away at e to this power times its scale."""
ARRIVED, STILL, SWINGS, REPEATS = 1e-2, 2e-4, 3e-3, 4e-3
"""In the solver's coordinates: near a stable equilibrium, at rest, and swinging. The last is how
nearly a turn must repeat, as a share of its size."""
MOST_PEAKS = 8
"""The most peaks in one turn of a cycle."""
MOST_SOURCES = 3
NUDGE = 0.05
"""How far off a cycle, as a share of its size, an orbit begins that tests whether it attracts."""


def seeds_of(family: Family, owners: Indices, states: States) -> tuple[Indices, Array]:
    """Return owners and starts: the user's, far ones, and some beside unstable equilibria."""
    scale, size = family.scale, family.size
    far = 3 * scale * 0.83 ** np.arange(size)  # off any diagonal of symmetry
    common = [np.array(family.level.start), far, -far][
        : 1 if family.level.totals else 3 - family.positive
    ]
    seeds = [(owner, seed) for owner in owners.tolist() for seed in common]
    sources = states[np.isin(states.owners, owners) & ~states.stable]
    # One with every population present is likeliest to lead to whatever there is.
    sources = sources[np.lexsort((sources.repelling, (sources.points == 0).sum(0), sources.owners))]
    ranks = np.arange(len(sources.owners)) - np.searchsorted(sources.owners, sources.owners)
    sources = sources[(ranks == 0) | ((ranks < MOST_SOURCES) & sources.points.all(axis=0))]
    values, vectors = np.linalg.eig(sources.jacobians)
    for owner, point, own, ways in zip(
        sources.owners.tolist(), sources.points.T, values, vectors, strict=True
    ):
        lead, units = (
            growth_of(own, states.discrete).argmax(),
            np.where(point, abs(point), 0.02 * scale),
        )
        way = ways[:, lead].real
        nudge = 0.05 * way / abs(way / units).max()
        for seed in [point + nudge, point - nudge][: 1 if own[lead].imag else 2]:
            seeds += [(owner, seed)] * bool(not family.positive or (seed > -RARE * units).all())
    return np.array([o for o, _ in seeds], int), np.array([s for _, s in seeds]).reshape(-1, size).T


@np.errstate(all="ignore")
def long_runs(
    family: Family,
    settings: Array,
    owners: Indices,
    seeds: Array,
    sinks: States,
    budget: Budget,
    legs: Sequence[int] = LEGS,
) -> list[Sighting | None]:
    """Return what the orbit from each seed does, at its own column of `settings`.

    It is None if the orbit goes to one of its owner's `sinks`, or if nothing is established. Beside
    a sink, only swings that repeat count, as any others may be dying away.
    """
    found: list[Sighting | None] = [None] * len(owners)
    going, places = np.arange(len(owners)), family.encode(seeds)
    for steps in legs:
        if not len(going):
            break
        lengths, path, times = _leg(family, settings[:, going], places, steps, budget)
        if len(path) <= steps:
            break
        asked, which = sinks.of(owners[going])
        done, slowest = np.zeros(len(going), bool), np.full(len(going), np.inf)
        done[asked[_is_at(family, path[-1][:, asked], sinks.points[:, which])]] = True
        np.minimum.at(slowest, asked, -sinks.eigenvalues[which, 0].real)
        for i in going.tolist():  # swings that did not repeat are judged again
            found[i] = None
        for i, sighting in departures(family, seeds[:, going], path, AWAY).items():
            done[i], found[going[i]] = True, sighting
        absent, later = _fading(family, path), slice(steps // 4, None)
        sizes = np.where(absent, 0, np.ptp(path[later], axis=0)).max(axis=0)
        still = np.flatnonzero(~done & ((sizes < STILL) | (steps == legs[-1])))
        ends = np.where(absent, 0, family.decode(path[-1])[0])
        for i, sighting, there in _rests(family, settings[:, going], still, ends, sizes < STILL):
            done[i], found[going[i]] = there, sighting
        for i in np.flatnonzero(~done & (sizes > SWINGS) & (steps > 60)).tolist():
            if i % 16 == 0:
                pause()
            stretch = lengths[later], path[later, :, i], times[later, i]
            swing = _swing(family, *stretch, absent[:, i])
            felt = slowest[i] * np.ptp(times[later, i]) > 0.05  # a sink would have drawn it in
            if swing and ((swing.period and felt) or np.isinf(slowest[i])):
                done[i], found[going[i]] = bool(swing.period), swing
        going, places = going[~done], path[-1][:, ~done]
    return found


def attracting(
    family: Family, settings: Array, cycles: Sequence[Sighting], budget: Budget
) -> list[bool]:
    """Return whether orbits come back to each cycle from both sides, at its column of `settings`.

    To repeat is not enough: so does one of a family of closed orbits, or a very slow transient.
    """
    if not cycles:
        return []
    turns = [family.encode(one.points) for one in cycles if one.points is not None]
    ways = 1 + 0.5 * np.cos(2.2 * np.arange(family.size))
    nudges = np.array([NUDGE * min(np.ptp(turn, axis=1).max(), 3) * ways for turn in turns]).T
    peaks = np.array([turn[:, 0] for turn in turns]).T
    seeds = family.decode(np.hstack([peaks + nudges, peaks - nudges]))[0]
    owners, both = np.arange(2 * len(cycles)), np.tile(settings, 2)
    none = roots(family, lambda _: both, owners[:0], seeds[:, :0])
    again = long_runs(family, both, owners, seeds, none, budget, LEGS[2:])

    def is_back(i: int, other: Sighting | None) -> bool:
        if not other or other.points is None or other.attractor != cycles[i].attractor:
            return False
        turn = family.encode(other.points)
        gaps = np.array([f(turn, axis=1) - f(turns[i], axis=1) for f in (np.min, np.max)])
        return bool(other.period and abs(gaps).max() < 0.3 * nudges[:, i].min())

    return [all(is_back(i, one) for one in again[i :: len(cycles)]) for i in range(len(cycles))]


def leaving(
    family: Family, settings: Array, seeds: Array, periods: Array, budget: Budget
) -> dict[int, Sighting]:
    """Return the orbits that soon collapse or run away, where the rates have these `periods`."""
    path = _leg(family, settings, family.encode(seeds), LEGS[2], budget, math.tau / periods)[1]
    return departures(family, seeds, path, AWAY)


def _leg(
    family: Family,
    settings: Array,
    places: Array,
    steps: int,
    budget: Budget,
    forcing: Array | float = 0.0,
) -> tuple[Array, Array, Array]:
    """Return the solver's clock, the places by step, variable and orbit, and the orbits' times.

    `forcing` is the angular frequency of rates that repeat, with which the clocks must keep up.
    """
    numbers: list[Any] = family.numbers(settings)
    (size, count), cost = places.shape, 6 * weight(family.cost, places.shape[1]) / 2

    def rates(_: float, state: Array) -> Array:
        here, time = state[:-count].reshape(size, count), state[-count:]
        speeds, points, stretch, factors = family.motion(numbers, here, time)
        slopes = family.slopes(numbers, points, time) * stretch * factors[:, None]
        paces = np.einsum("ijk,ijk->k", slopes, slopes) + np.einsum("ik,ik->k", speeds, speeds)
        slowed = (np.sqrt(paces + forcing**2) + 1e-30) * (
            1 + np.exp(family.height(here) - AWAY - 2)
        )
        result = np.empty((size + 1, count))
        result[:size], result[size] = speeds / slowed, 1 / slowed
        return np.where(np.isfinite(result), result, 0).ravel()

    errors = np.append(np.full(size * count, TOLERANCE), np.full(count, 1e300))
    start = np.append(places, np.zeros(count))
    solver = RK45(rates, 0, start, 1e9, LONGEST_STEP, 1e-7, errors, first_step=0.1)
    lengths, states = [0.0], [start]
    while len(states) <= steps and solver.status == "running" and not budget.spent:
        pause()
        budget.spend(cost)
        solver.step()
        lengths.append(solver.t)
        states.append(solver.y)
    table = np.reshape(states, (-1, size + 1, count))
    return np.array(lengths), table[:, :size], table[:, size]


def _is_at(family: Family, places: Array, points: Array) -> Mask:
    """Return whether each orbit is at an equilibrium."""
    gone = family.logged[:, None] & (points == 0)
    gaps = np.where(gone, np.exp(places) * 10, abs(places - family.encode(points)))
    return (gaps < ARRIVED).all(axis=0)


def _fading(family: Family, path: Array) -> Mask:
    """Return which populations of each orbit are gone, or keep falling by the same factor."""
    thirds = np.array_split(path[len(path) // 4 :], 3)
    tops, bottoms = (np.array([f(part, axis=0) for part in thirds]) for f in (np.max, np.min))
    first, second = -np.diff(tops, axis=0)
    falls = (first > 0.1) & (second > 0.7 * first) & (np.diff(bottoms, axis=0) < -0.1).all(axis=0)
    tiny = abs(thirds[-1]).max(axis=0) < 1e-6
    return np.where(family.logged[:, None], falls | (tops[-1] < -30), tiny & family.positive)


def _rests(
    family: Family, settings: Array, which: Indices, ends: Array, still: Mask
) -> list[tuple[int, Sighting, bool]]:
    """Return the orbits that end near an equilibrium that does not repel, and if they are there."""
    states, found = roots(family, lambda owners: settings[:, owners], which, ends[:, which]), []
    neutral = states.eigenvalues[:, 0].real <= 1e-6 * abs(states.eigenvalues).max(axis=1)
    for i, point, stable, held in zip(
        states.owners.tolist(), states.points.T, states.stable, neutral, strict=True
    ):
        near = (abs(point - ends[:, i]) < ARRIVED * (abs(point) + family.scale)).all()
        if (stable or (held and still[i] and near)) and (not family.positive or point.min() >= 0):
            behaviour = Behaviour.STEADY if stable else Behaviour.REST
            attractor = Attractor(behaviour, absent_of(family, point == 0))
            found.append((i, Sighting(attractor, point), bool(still[i] and near)))
    return found


def _swing(
    family: Family, lengths: Array, path: Array, times: Array, absent: Mask
) -> Sighting | None:
    """Return the sighting of an orbit that keeps swinging, with its period if it repeats."""
    sizes = np.ptp(path, axis=0) * ~absent
    lead, size = int(sizes.argmax()), float(sizes.max())
    row = path[:, lead]
    rises = np.diff(row) > 0
    tops = 1 + np.flatnonzero(rises[:-1] & ~rises[1:] & (row[1:-1] > row.min() + size / 2))
    if len(tops) < (4 if absent.any() else 2):
        return None
    curve = CubicSpline(lengths, np.column_stack([path, times]))
    at = lengths[tops]
    for _ in range(3):  # Newton's method for each peak
        at = at - curve(at, 1)[:, lead] / curve(at, 2)[:, lead]
        at = np.fmin(np.fmax(at, lengths[tops - 1]), lengths[tops + 1])
    peaks = curve(at)
    attractor = Attractor(Behaviour.OSCILLATION, absent_of(family, absent))

    def sighted(first: float, last: float, count: int) -> Sighting:
        points = family.decode(curve(np.linspace(first, last, count))[:, :-1].T)[0]
        return Sighting(attractor, family.decode(path[-1:].T)[0][:, 0], points * ~absent[:, None])

    for lag in range(1, min(MOST_PEAKS, (len(at) - 1) // 2) + 1):
        alike = peaks[::-lag, :-1][:, ~absent]
        if np.ptp(alike, axis=0).max() < REPEATS * min(size, 3):
            period = float(peaks[-1, -1] - peaks[-1 - lag, -1])
            return replace(sighted(at[-1 - lag], at[-1], 300 * lag), period=period)
    early, late = np.array_split(row, 2)
    if not (np.ptp(late) > 0.5 * np.ptp(early) and late.max() < early.max() + 0.3 * size):
        return None
    changes = np.diff(peaks[:, lead])
    uneven = min(changes.max(), -changes.min()) > REPEATS * size and len(at) > 4
    lasting = bool(uneven and 0.8 < np.ptp(late) / np.ptp(early) < 1.25)
    return replace(sighted(lengths[0], lengths[-1], 3 * len(lengths)), lasting=lasting)
