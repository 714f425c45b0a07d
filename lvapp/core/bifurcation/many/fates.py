"""Where the orbits of a map end up, at many settings at once.

Orbits are iterated in legs. Newton's method closes those that nearly repeat, so that a slow
approach, as beside a flip, needs no waiting for. The rest are told apart by Lyapunov exponents.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.bifurcation.many.family import Family
from lvapp.core.bifurcation.many.sightings import (
    LONGEST_NAMED,
    Attractor,
    Behaviour,
    Sighting,
    absent_of,
)
from lvapp.core.bifurcation.many.stepper import Stepper
from lvapp.core.budget import Budget
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.newton import newton, shortest_step
from lvapp.models.system import Array, Mask

LEGS = ((160, 8), (400, 32), (800, 128), (1200, 128))
"""For each leg: how many steps it lasts, and the longest period that is then tried."""
WATCHED = 2000
"""The steps over which a Lyapunov exponent is measured."""
CLEARLY = 14
"""An exponent is positive if neighbours part by e to this power while they are watched."""
AWAY, GONE, NEARLY, STRIDE = 1e30, 1e-12, 2e-3, 0.03
"""Shares of the scale: escaped, died out, nearly repeating, and Newton's longest step."""
FAR = 1e5
"""An orbit that is this many scales away at the end, and has not settled, is escaping too."""
NEUTRAL = 1e-11
"""A multiplier this near 1 does not attract."""
TREND = 0.01
"""An orbit is unsettled if its size changes by this share, the same way, in each part of a leg."""


@dataclass(eq=False)
class Fates:
    """What each of some orbits was seen to do. Every array is indexed by the orbit last."""

    behaviours: np.ndarray
    """None where nothing was established, or where the orbit is on the attractor of another."""
    states: Array
    periods: Indices
    """The least period, or 0."""
    exponents: Array
    """The largest Lyapunov exponent."""
    box: Array
    """The least and the greatest of each variable in the long run."""

    def __getitem__(self, which: Indices | Mask) -> "Fates":
        return Fates(*(part[..., which] for part in vars(self).values()))

    def __add__(self, other: "Fates") -> "Fates":
        both = zip(vars(self).values(), vars(other).values(), strict=True)
        return Fates(*(np.concatenate(parts, axis=-1) for parts in both))

    def are(self, *behaviours: Behaviour | None) -> Mask:
        """Return which orbits behave in one of these ways."""
        return np.array([one in behaviours for one in self.behaviours], bool)

    @property
    def lasting(self) -> Mask:
        """Which are on an attractor, and have neither escaped nor overshot to extinction."""
        return ~self.are(None, Behaviour.RUNAWAY, Behaviour.COLLAPSE)

    @property
    def wandering(self) -> Mask:
        """Which stay bounded, and were not seen to repeat."""
        return self.are(Behaviour.CHAOS, Behaviour.CIRCLE, Behaviour.IRREGULAR)


@np.errstate(all="ignore")
def fates_of(
    stepper: Stepper,
    owners: Indices,
    seeds: Array,
    legs: Sequence[tuple[int, int]] = LEGS,
    watched: int = WATCHED,
) -> Fates:
    """Return the fate of each seed. Those with one of the `owners` have the same setting."""
    count, scale = len(owners), stepper.family.scale[:, None]
    fates = Fates(
        np.full(count, None),
        seeds.astype(float),
        np.zeros(count, int),
        np.full(count, np.nan),
        np.array([seeds, seeds], float),
    )
    going, unsettled = np.arange(count), np.ones(count, bool)
    for leg, (steps, longest) in enumerate(legs):
        if not len(going) or stepper.budget.spent:
            break
        part = stepper[going]
        fates.states[:, going], boxes, sizes = _run(part, fates.states[:, going], steps)
        fates.box[:, :, going] = boxes[-2:, 0].min(axis=0), boxes[-2:, 1].max(axis=0)
        unsettled[going] = _has_trend(boxes, sizes, scale)
        if len(scale) > 1 and steps >= LEGS[1][0]:
            fates.states[:, going] = _hurried(part, fates.states[:, going], boxes, sizes, steps)
        stepper.dead[:, going] = part.dead
        away = ~(abs(fates.states[:, going]) < AWAY * scale).all(axis=0)
        large = (abs(fates.box[:, :, going]) > AWAY * scale).any(axis=(0, 1))
        fates.behaviours[going[away & large]] = Behaviour.RUNAWAY  # or it is just undefined
        going = going[~away]
        _close(stepper, fates, going, longest)
        going = going[fates.periods[going] == 0]
        if leg:
            going = going[unsettled[going] | ~twins(owners[going], fates[going], scale)]
    far = (abs(fates.states[:, going]) > FAR * scale).any(axis=0)
    fates.behaviours[going[far & unsettled[going]]] = Behaviour.RUNAWAY
    going = going[~unsettled[going]]
    if watched and len(going):
        _watch(stepper, fates, going, watched // (8 if stepper.budget.spent else 1))
    return fates


def twins(owners: Indices, fates: Fates, scale: Array) -> Mask:
    """Return which orbits have the same extent as an earlier one of their owner."""
    order, found = owners.argsort(kind="stable"), np.zeros(len(owners), bool)
    away = fates.are(Behaviour.RUNAWAY)
    for lag in range(1, int(np.bincount(owners).max(initial=0))):
        old, new = order[:-lag], order[lag:]
        loose = 0.05 * ((fates.periods[old] == 0) & (fates.periods[new] == 0))
        slack = loose * (fates.box[1][:, new] - fates.box[0][:, new]) + 1e-6 * scale
        near = (abs(fates.box[:, :, old] - fates.box[:, :, new]) <= slack).all(axis=(0, 1))
        alike = near | (away[old] & away[new])
        found[new] |= alike & (owners[old] == owners[new])
    return found


def worth_telling(owners: Indices, fates: Fates, chosen: Mask) -> Mask:
    """Return which fates are established, less escapes and collapses that only far seeds meet.

    Nearly any map overshoots from somewhere. That counts if the seed is `chosen` by the user, or if
    there is nothing else.
    """
    stays = ~fates.are(Behaviour.RUNAWAY, Behaviour.COLLAPSE)
    return ~fates.are(None) & (stays | chosen | ~np.isin(owners, owners[stays]))


def sightings_of(
    family: Family, settings: Array, owners: Indices, seeds: Array, budget: Budget, brief: bool
) -> list[Sighting | None]:
    """Return what the orbit from each seed does, for an outcome map, at its own setting."""
    stepper, start = Stepper(family, settings, budget), np.array(family.level.start)[:, None]
    fates = fates_of(stepper, owners, seeds, LEGS[: 2 if brief else None])
    told = worth_telling(owners, fates, (seeds == start).all(axis=0))
    found: list[Sighting | None] = [None] * len(owners)
    for i in np.flatnonzero(told & ~fates.are(Behaviour.IRREGULAR)).tolist():
        behaviour, period = fates.behaviours[i], int(fates.periods[i])
        absent = absent_of(family, abs(fates.box[:, :, i]).max(axis=0) < GONE * family.scale)
        attractor = Attractor(behaviour, absent, period * (1 < period <= LONGEST_NAMED))
        if behaviour in (Behaviour.RUNAWAY, Behaviour.COLLAPSE):
            found[i] = Sighting(attractor._replace(periods=0), seeds[:, i])
        else:
            found[i] = Sighting(attractor, fates.states[:, i], fates.box[:, :, i].T, period)
    return found


def _run(stepper: Stepper, states: Array, steps: int) -> tuple[Array, Array, Array]:
    """Return the last states, and for each quarter of the way their box and their size.

    A size is the root mean square of the swings, as a share of the scale. Unlike a box, it does
    not waver while an orbit that nearly repeats creeps round a circle.
    """
    boxes, sizes, count = [], [], steps // 4
    for _ in range(4):
        low, high = np.full(states.shape, np.inf), np.full(states.shape, -np.inf)
        first, (total, squares) = states, np.zeros((2, *states.shape))
        for block in stepper.blocks(states, count):
            low, high = np.fmin(low, np.fmin.reduce(block)), np.fmax(high, np.fmax.reduce(block))
            states, offsets = block[-1], block - first
            total += offsets.sum(axis=0)
            squares += np.einsum("tik,tik->ik", offsets, offsets)
        boxes.append((low, high))
        variances = abs(squares / count - (total / count) ** 2)
        sizes.append(np.sqrt(stepper.family.scale**-2 @ variances))
    return states, np.array(boxes), np.array(sizes)


def _has_trend(boxes: Array, sizes: Array, scale: Array) -> Mask:
    """Return which orbits keep growing, drifting or dying away."""
    swings = ((boxes[:, 1] - boxes[:, 0]) / scale).max(axis=1)
    moves = np.diff(boxes / scale, axis=0) / swings[-1]
    drifts = (moves > 0.3).all(axis=(0, 1)) | (moves < -0.3).all(axis=(0, 1))
    changes = np.diff(np.log([swings, sizes]), axis=1)
    steady = (changes > TREND).all(axis=(0, 1)) | (changes < -TREND).all(axis=(0, 1))
    return steady | drifts.any(axis=0) | ~(swings[-1] > GONE)


def _hurried(stepper: Stepper, states: Array, boxes: Array, sizes: Array, steps: int) -> Array:
    """Return the states, with those that spiral slowly round a fixed point moved to their end.

    Beside a Neimark–Sacker point, u = 1/size² has u − u∞ falling as 1/|multiplier|² a step. Two
    sizes so give u∞, which would take thousands of steps to reach.
    """
    scale = stepper.family.scale[:, None]
    changes = np.diff(np.log(sizes), axis=0)
    shrinks = (changes < -TREND / 4).all(axis=0)
    which = np.flatnonzero(shrinks | (changes > TREND / 4).all(axis=0))
    if not len(which):
        return states
    middles, once = boxes[-1].mean(axis=0)[:, which], np.ones(len(which), int)
    centres, leads = _closed(stepper[which], middles, once)
    first, last = sizes[[0, -1]][:, which] ** -2
    quarter = abs(leads) ** (-steps / 2)
    limit = (last - quarter**3 * first) / (1 - quarter**3)
    now = limit + (last - limit) * np.sqrt(quarter)
    factors = np.where(abs(leads) > 1, np.sqrt(now / limit), np.nan)
    factors[(abs(leads) < 1) & (last > first * quarter**2.5)] = 0  # faster than a circle lets it
    inside = (abs(centres - middles) / scale).max(axis=0) < sizes[-1, which]
    moved = inside & (leads.imag != 0) & (factors * sizes[-1, which] < 0.2) & (abs(leads) < 1.01)
    states = states.copy()
    states[:, which[moved]] = (centres + factors * (states[:, which] - centres))[:, moved]
    return states


def _close(stepper: Stepper, fates: Fates, which: Indices, longest: int) -> None:
    """Note the stable periodic orbits that some orbits are near, with their least periods."""
    if not len(which):
        return
    scale, states = stepper.family.scale[:, None], fates.states[:, which]
    blocks = stepper[which].blocks(states, 2 * longest)
    misses = np.concatenate([(abs(block - states) / scale).max(axis=1) for block in blocks])
    misses = np.maximum(misses[:longest], misses[1::2])  # chaos may come near once by chance
    periods = 1 + (misses <= 3 * misses.min(axis=0) + 1e-13).argmax(axis=0)
    near = misses.min(axis=0) < NEARLY
    for shortest, most in ((1, 2), (3, 8), (9, 32), (33, longest)):  # so that few steps are idle
        group = near & (shortest <= periods) & (periods <= most)
        if group.any() and not stepper.budget.spent:
            _note_cycles(stepper[which[group]], fates, which[group], periods[group])


def _note_cycles(stepper: Stepper, fates: Fates, which: Indices, periods: Indices) -> None:
    scale = stepper.family.scale[:, None]
    states, leads = _closed(stepper, fates.states[:, which], periods)
    # After a crash any two states are near, so the orbit must repeat from its largest too.
    path, each = stepper.orbits(states, int(periods.max())), np.arange(len(which))
    states = path[np.log(abs(path) / scale + GONE).sum(axis=1).argmax(axis=0), :, each].T
    path = stepper.orbits(states, int(periods.max()))
    returns = (abs(path[1:] - states) / scale).max(axis=1) < 1e-7
    least = 1 + returns.argmax(axis=0)
    least = np.where(periods % least, periods, least)
    path = np.where(np.arange(len(path))[:, None, None] < least, path, states)
    present = abs(path).max(axis=0) > 1e-8 * scale  # Newton's method leaves about so much
    stable = (abs(leads) < 1 - NEUTRAL) & returns[periods - 1, each]
    behaviours = np.full(len(which), None)
    behaviours[:], behaviours[least == 1] = Behaviour.PERIODIC, Behaviour.STEADY
    behaviours[stepper.dead.any(axis=0) & (least == 1)] = Behaviour.COLLAPSE
    own = which[stable]
    fates.behaviours[own], fates.periods[own] = behaviours[stable], least[stable]
    fates.exponents[own] = (np.log(abs(leads)) / periods)[stable]
    fates.states[:, own] = (states * present)[:, stable]
    fates.box[:, :, own] = (np.array([path.min(axis=0), path.max(axis=0)]) * present)[:, :, stable]


def _closed(stepper: Stepper, guesses: Array, periods: Indices) -> tuple[Array, np.ndarray]:
    """Return the states near some guesses that repeat, and their largest multipliers or NaN.

    Where Newton's method would go against the orbit, to a state that repels, it is turned round
    (Branin's method). So it leaves an orbit that has just flipped for the one that has been born.
    """
    scale, size = stepper.family.scale[:, None], stepper.family.size
    lowest, lost = 0 if stepper.floored else -np.inf, np.zeros(len(periods), bool)

    def linearised(states: Array, which: Indices) -> tuple[Array, Array]:
        ends, products = stepper[which].turns(np.maximum(states, lowest), periods[which])
        return (ends - states) / scale, np.nan_to_num(products * scale.T / scale, True, 9, 9, -9)

    def correction(states: Array, which: Indices) -> tuple[Array, Array]:
        gaps, products = linearised(states, which)
        matrices = np.eye(size) - products
        step = shortest_step(matrices.transpose(1, 2, 0), gaps)
        # Only the slow part is turned round, as the rest is the map's own contraction.
        step = np.where(np.linalg.det(matrices) < 0, 2 * gaps - step, step) / STRIDE
        lost[which] = abs(np.trace(products, axis1=1, axis2=2)) > 1.5 * size
        step /= np.maximum(abs(step).max(axis=0) / 0.8, 1)
        return -step * ~lost[which], STRIDE * scale

    states, moves = newton(correction, guesses, 36, 1e-8)
    gaps, products = linearised(states, np.arange(len(periods)))
    values = np.linalg.eigvals(products).astype(complex)
    leads = np.take_along_axis(values, abs(values).argmax(axis=1)[:, None], 1)[:, 0]
    found = ~lost & (abs(gaps) < 1e-10).all(axis=0) & (abs(moves) < 1e-7 * scale).all(axis=0)
    return np.maximum(states, lowest), np.where(found, leads, np.nan)


def _watch(stepper: Stepper, fates: Fates, which: Indices, steps: int) -> None:
    """Note how some orbits that have not repeated behave, by their exponents."""
    part, scale = stepper[which], stepper.family.scale[:, None]
    exponents, sums, states = part.exponents(fates.states[:, which], steps)
    low, high = fates.box[:, :, which]
    stays = (abs(states - (low + high) / 2) <= 3 * (high - low) + 1e-9 * scale).all(axis=0)
    stays &= (part.dead == stepper.dead[:, which]).all(axis=0) & np.isfinite(exponents)
    absent = (np.maximum(-low, high) < GONE * scale) & (len(scale) > 1)
    if (some := stays & absent.any(axis=0)).any():  # rounding also keeps out one that could invade
        stays[some] = part[some].exponents(states[:, some], steps, absent[:, some])[0] < 0
    behaviours = np.full(len(which), None)
    behaviours[stays] = Behaviour.IRREGULAR
    behaviours[stays & (exponents * steps > CLEARLY)] = Behaviour.CHAOS
    circles = (abs(exponents) * steps < CLEARLY / 3) & (sums < -1e-6) & (len(scale) > 1)
    behaviours[stays & circles] = Behaviour.CIRCLE
    fates.behaviours[which], fates.exponents[which] = behaviours, exponents
    fates.states[:, which] = states
