"""The bifurcations along a branch: where they are, and of which kind."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from scipy.optimize import brentq

from lvapp.core.bifurcation.continuation import Node, Tracer
from lvapp.core.bifurcation.hopf import drift_at
from lvapp.core.bifurcation.spectrum import NOISE, clear_growth_of, growth_of, spectra
from lvapp.core.budget import weight
from lvapp.core.equilibria.neighbourhood import slow_line
from lvapp.models.model import Point
from lvapp.models.system import Array


class EventKind(StrEnum):
    TRANSCRITICAL = "transcritical"
    FOLD = "fold"
    HOPF = "hopf"
    PITCHFORK = "pitchfork"
    FLIP = "flip"
    """A map's multiplier passes −1."""
    NEIMARK_SACKER = "neimark-sacker"
    """A map's complex pair passes the unit circle."""
    DEGENERATE = "degenerate"
    """A whole line of equilibria at one value, which is none of those above."""
    CORNER = "corner"
    """The stability changes all at once, at a corner of the rates."""


SWINGING = (EventKind.HOPF, EventKind.FLIP, EventKind.NEIMARK_SACKER)
"""The kinds at which swings begin, and no other equilibrium is involved."""


@dataclass(frozen=True)
class Event:
    """A bifurcation, at one value of the parameter."""

    kind: EventKind
    value: float
    point: Point
    upwards: bool
    """True if the invader fails, the pair is gone or swings grow above the value, not below."""
    invaders: tuple[int, ...] = ()
    """The absent variables whose growth changes sign: a species, or stages such as E and I."""
    stable: bool = False
    """At a fold, or where swings begin: whether the equilibrium is stable on one side."""
    period: float | None = None
    """That of the swings which begin."""
    drift: int = 0
    """At a Hopf point: 1 if orbits near it wind out, −1 if in, and 0 if they close."""
    criticality: str | None = None
    others: tuple[Point, ...] = ()
    """If it happens to a periodic orbit of a map: that orbit's states besides the point."""

    @property
    def steps(self) -> int:
        """The least period of a map's orbit to which it happens."""
        return 1 + len(self.others)


Cut = tuple[int, Node, Event | None]
"""The index of the node before a change of stability, a node at it, and the event if any."""


def cuts(tracer: Tracer, nodes: Sequence[Node]) -> list[Cut]:
    """Return each place on a branch where an eigenvalue begins or ceases to attract.

    A real one shows in a variable's own test or in the determinant, which keep their digits in a
    stiff system. The eigenvalues themselves show the rest, so a neutral saddle is never a suspect.
    """
    found: list[Cut] = []
    size, readings = tracer.varied.dimension, _readings(tracer, nodes)
    for test, column in enumerate(readings.T.tolist()):
        twin = readings[:, test] == readings[:, test - 1]
        for i, j in _sign_changes(column):
            if test > size + 1 and twin[i] and twin[j]:
                continue  # the second of a complex pair
            before, after = nodes[i], nodes[j]
            if max(abs(before.tangent[-1]), abs(after.tangent[-1])) < NOISE:
                continue  # on a whole line at one value, signs change only by rounding
            node, smooth = _located(tracer, before, after, test, column[i], column[j])
            if not node:
                continue
            known = any(k == i and math.dist(n.place, node.place) < 1e-5 for k, n, _ in found)
            rises = (column[j] > 0) == (after.value > before.value)
            if not smooth:
                if not known and (event := _corner(tracer, before, node, after)):
                    found.append((i, node, event))
            elif test <= size:
                found.append((i, node, _real_event(tracer, test, before, node, after, rises)))
            elif pace := _turning(tracer, (before, node, after), test - size - 1):
                swings = _map_swings if tracer.varied.model.discrete else _hopf
                found.append((i, node, swings(tracer, node, pace, rises)))
            elif not known and _is_double(readings[[i, j]], size):
                found.append((i, node, _real_event(tracer, size, before, node, after, rises)))
    return sorted(found, key=lambda cut: (cut[0], math.dist(nodes[cut[0]].place, cut[1].place)))


def jacobian(tracer: Tracer, node: Node) -> Array:
    """Return the Jacobian at a node, taking the growth of each species present as exactly 0."""
    size, logged = tracer.varied.dimension, tracer.varied.factored
    matrix = np.array(node.terms[size:-size], dtype=float).reshape(size, size)
    for i in range(size):
        if logged[i]:
            matrix[i] *= node.point[i]
            matrix[i, i] += 0 if tracer.present[i] else node.terms[i]
    return matrix


def stability(tracer: Tracer, node: Node) -> str:
    """Return "stable" or "unstable" for a node, or "neutral" if the eigenvalues cannot tell."""
    size, (readings,), values = len(node.point), _readings(tracer, [node]), _spectrum(tracer, node)
    real = (values.imag == 0) & bool(readings[size])  # it is not 0, however small
    growth = np.where(real, _growth(tracer, values), readings[size + 1 :])
    most = max([*growth, *readings[:size][~np.array(tracer.present)]])
    return "stable" if most < 0 else "unstable" if most > 0 else "neutral"


def _spectrum(tracer: Tracer, node: Node) -> np.ndarray:
    """Return the eigenvalues among the variables that are present, as `_spectra` does."""
    block = jacobian(tracer, node)[np.ix_(tracer.present, tracer.present)]
    return _spectra(tracer, block[None], np.array([node.terms[: len(node.point)]]))[0]


def _spectra(tracer: Tracer, blocks: Array, growths: Array) -> np.ndarray:
    """Return the eigenvalues of Jacobians among the variables that are present.

    In a map an absent variable can flip too, so its own is added if its multiplier is negative.
    """
    values = spectra(blocks, discrete := tracer.varied.model.discrete)
    if not discrete:
        return values
    values = np.hstack([values, np.minimum(growths[:, ~np.array(tracer.present)], -1)])
    return np.take_along_axis(values, np.argsort(-_growth(tracer, values), kind="stable"), -1)


def _growth(tracer: Tracer, eigenvalues: np.ndarray) -> Array:
    return growth_of(eigenvalues, tracer.varied.model.discrete)


def _repelling(tracer: Tracer, matrix: Array, slack: float) -> int:
    """Return how many eigenvalues of a matrix attract by less than the `slack`, if at all."""
    return int((_growth(tracer, np.linalg.eigvals(matrix).astype(complex)) > -slack).sum())


@np.errstate(all="ignore")
def _readings(tracer: Tracer, nodes: Sequence[Node], clear: bool = True) -> Array:
    """Return a row of tests for each node. If `clear`, one that may be only noise is 0.

    First comes one for each variable: its growth if it is absent, and otherwise its size. Then
    come the determinant and each eigenvalue's growth, both among the variables that are present.
    """
    size, present = tracer.varied.dimension, np.array(tracer.present)
    logged, terms = np.array(tracer.varied.factored), np.array([n.terms for n in nodes], float)
    points, values = np.array([n.point for n in nodes]), np.array([[n.value] for n in nodes])
    slopes = terms[:, size:-size].reshape(-1, size, size)
    block = slopes[:, present][:, :, present]
    own, determinants = np.where(present, points * logged, terms[:, :size]), np.linalg.det(block)
    eigenvalues = _spectra(tracer, block * np.where(logged, points, 1)[:, present, None], own)
    if not clear:
        return np.column_stack([own, determinants, _growth(tracer, eigenvalues)])
    parts = abs(slopes * points[:, None]).sum(axis=2) + abs(terms[:, -size:] * values)
    own[abs(own) <= NOISE * np.where(present, tracer.scales, parts) + 1e-90] = 0
    # How many times larger the determinant's terms are than itself, whatever the units.
    regular = np.isfinite(1 / determinants) & np.isfinite(determinants)
    block[~regular] = np.eye(present.sum())
    cancelling = abs(block * np.linalg.inv(block).transpose(0, 2, 1)).sum(axis=(1, 2))
    flat = abs(block).max(axis=2, initial=0).min(axis=1, initial=1) < 1e-90
    determinants[~regular | flat | ~(NOISE * cancelling < 2)] = 0
    return np.column_stack(
        [own, determinants, clear_growth_of(eigenvalues, tracer.varied.model.discrete)]
    )


def _sign_changes(values: Sequence[float]) -> Iterator[tuple[int, int]]:
    last = None
    for i, value in enumerate(values):
        if value:
            if last is not None and (value > 0) != (values[last] > 0):
                yield last, i
            last = i


def _located(
    tracer: Tracer, before: Node, after: Node, test: int, first: float, last: float
) -> tuple[Node | None, bool]:
    """Return where a test changes sign, and whether it passes through 0 there."""

    def reading(share: float) -> float:
        if share in (0, 1):
            return last if share else first
        node = tracer.between(before, after, share)
        return float(_readings(tracer, [node], clear=False)[0, test]) if node else math.inf

    share = brentq(reading, 0, 1, xtol=1e-14, maxiter=60, disp=False)
    # A sign also changes across a pole, a jump or a corner.
    smooth = abs(reading(share)) < 1e-4 * max(abs(first), abs(last))
    bent = np.dot(before.tangent, after.tangent) < 0.9
    return tracer.between(before, after, share), smooth and not bent


def _turning(tracer: Tracer, nodes: tuple[Node, Node, Node], rank: int) -> complex | None:
    """Return the eigenvalue of this rank at the middle node, if it makes orbits swing.

    One of a complex pair does, and so does a map's multiplier of −1.
    """
    before, here, after = (complex(_spectrum(tracer, node)[rank]) for node in nodes)
    turns = abs(here.imag) > 1e-6 * max(abs(before), abs(after))
    flips = tracer.varied.model.discrete and here.real < -1
    return complex(here.real, abs(here.imag)) if turns or flips else None


def _is_double(ends: Array, size: int) -> bool:
    """Whether two real eigenvalues pass 0 between two rows of tests, so no other test shows it."""
    changes = ends[0] * ends[1] < 0
    return bool(changes[size + 1 :].sum() > 1 and ends[:, size].prod() > 0)


def where(tracer: Tracer, node: Node, rough: bool = False) -> tuple[float, Point]:
    """Return a node's value and point, less their noise. Newton's method is singular if `rough`."""
    span = tracer.span
    zero = span.low < 0 < span.high and abs(node.value) < (1e-7 if rough else 1e-12) * span.unit
    point = tuple(0.0 if abs(u) < 1e-7 else n for n, u in zip(node.point, node.place, strict=False))
    return 0.0 if zero else float(f"{node.value:.{9 if rough else 13}g}"), point


def _corner(tracer: Tracer, before: Node, node: Node, after: Node) -> Event | None:
    """Return what happens where a test jumps across 0, if that is at a corner of the rates."""
    if not tracer.varied.cornered:
        return None
    at, sides = where(tracer, node, True), [stability(tracer, n) for n in (before, after)]
    if before.tangent[-1] * after.tangent[-1] < 0:
        return Event(EventKind.FOLD, *at, before.tangent[-1] > 0, stable="stable" in sides)
    upwards = (sides[0] == "stable") == (before.tangent[-1] > 0)
    return Event(EventKind.CORNER, *at, upwards) if sides[0] != sides[1] else None


def _real_event(
    tracer: Tracer, test: int, before: Node, node: Node, after: Node, rises: bool
) -> Event | None:
    """Return the event at which a real eigenvalue passes 0, unless another branch reports it."""
    turns, own = before.tangent[-1] * after.tangent[-1] < 0, test < len(node.point)
    value, point = where(tracer, node, rough=not own and not turns)
    if own:
        if tracer.present[test]:
            return None  # the same crossing is found on the branch that lies along the axis
        event = Event(EventKind.TRANSCRITICAL, value, point, not rises, invaders=(test,))
        return _crossing(tracer, node, event)
    kinds = zip(tracer.varied.factored, tracer.present, point, strict=True)
    if any(logged and here and not n for logged, here, n in kinds):
        return None  # it is on an axis, so it too is found on the branch along that axis
    if turns:
        stable = "stable" in (stability(tracer, before), stability(tracer, after))
        return Event(EventKind.FOLD, value, point, before.tangent[-1] > 0, stable=stable)
    repelling = [(_growth(tracer, _spectrum(tracer, n)) > 0).sum() for n in (before, after)]
    fails = bool(repelling[1] < repelling[0]) == (after.value > before.value)
    stages = _stages(tracer, before, node, after)
    return _crossing(tracer, node, Event(EventKind.TRANSCRITICAL, value, point, fails, stages))


def _stages(tracer: Tracer, before: Node, node: Node, after: Node) -> tuple[int, ...]:
    """Return the populations that are 0 along a branch, and that grow together at a crossing."""
    scale = np.hypot(node.point, tracer.scales)
    way = np.linalg.svd(jacobian(tracer, node) * scale / scale[:, None])[2][-1]
    empty = [i for i, n in enumerate(before.point) if not (n or after.point[i] or tracer.box[i][0])]
    stages = [i for i in empty if abs(way[i]) > 1e-6]
    return tuple(stages) if len(set(np.sign(way[stages]))) == 1 else ()


def turning_event(
    value: float,
    point: Point,
    pace: complex,
    upwards: bool,
    stable: bool,
    others: tuple[Point, ...] = (),
) -> Event:
    """Return the flip or Neimark–Sacker point at which an orbit has the multiplier 1 + `pace`."""
    kind = EventKind.FLIP if abs(pace.imag) < 1e-6 else EventKind.NEIMARK_SACKER
    period = (1 + len(others)) * math.tau / abs(cmath.phase(1 + pace))
    return Event(kind, value, point, upwards, stable=stable, period=period, others=others)


def _map_swings(tracer: Tracer, node: Node, pace: complex, rises: bool) -> Event:
    stable = _repelling(tracer, jacobian(tracer, node), -1e-7) == 0
    return turning_event(*where(tracer, node), pace, rises, stable)


def _hopf(tracer: Tracer, node: Node, pace: complex, rises: bool) -> Event:
    """Return a Hopf point with its period, and its criticality from the drift of small orbits."""
    matrix, system = jacobian(tracer, node), tracer.varied.system_at(node.value)
    stable = _repelling(tracer, matrix, 1e-6 * pace.imag) <= 2
    at, period = where(tracer, node), math.tau / pace.imag
    event = Event(EventKind.HOPF, *at, rises, stable=stable, period=period)
    scale = np.hypot(node.point, tracer.scales)
    if not (found := drift_at(system, node.point, matrix, pace, scale, tracer.budget)):
        return event
    kind = "degenerate" if not found.cubic else "subcritical" if found.sign > 0 else "supercritical"
    return replace(event, drift=found.sign, criticality=kind)


@np.errstate(all="ignore")
def _crossing(tracer: Tracer, node: Node, event: Event) -> Event:
    """Return the event with its kind, from the rate along the zero eigenvector.

    A quadratic rate is transcritical, a cubic one a pitchfork, and none at all degenerate.
    """
    size, system = tracer.varied.dimension, tracer.varied.system_at(node.value)
    tracer.budget.spend(weight(50 * (tracer.varied.cost + 30), 1))
    point = np.array(node.point)
    scale = np.hypot(point, tracer.scales)
    matrix = jacobian(tracer, node) * scale / scale[:, None]
    left, sizes, right = np.linalg.svd(matrix)
    change = np.abs(node.terms[-size:]).max() * tracer.span.unit
    if size > 1 and sizes[-2] < 1e-9 * max(change, sizes[0]):
        return event  # two eigenvalues at once, with no one direction
    linear = np.copysign(sizes[-1], left[:, -1].dot(right[-1]))  # as the event is a little off

    for distance in (1e-3, 3e-2):
        ways = np.array([distance, -distance])
        points, rates = slow_line(system, point, jacobian(tracer, node), scale, ways)
        ahead, behind = rates - linear * ways
        terms = float((abs(system.jacobians(points)[0]).dot(abs(points[:, 0])) / scale).max())
        even, odd = abs(ahead + behind), abs(ahead - behind)
        if not max(even, odd) <= 1e-13 * terms + 1e-9 * _swing(tracer, node) * distance**2:
            if even >= 0.1 * odd:
                return event
            inward = ahead < behind
            kind = "supercritical" if inward else "subcritical"
            repels = _repelling(tracer, matrix, 1e-6 * sizes[0]) > 1  # in another way
            return replace(event, kind=EventKind.PITCHFORK, criticality=None if repels else kind)
    return replace(event, kind=EventKind.DEGENERATE)


def _swing(tracer: Tracer, node: Node) -> float:
    """How much the rates change when the parameter does, as a scale for what is negligible."""
    point, step = np.array(node.point)[:, None], 1e-3 * tracer.span.unit
    here, there = (tracer.varied.system_at(node.value + h).jacobians(point) for h in (0, step))
    return float(np.nan_to_num(abs(there - here)[0].diagonal()).max() * 1e3)
