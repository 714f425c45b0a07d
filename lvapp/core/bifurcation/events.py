"""The bifurcations along a branch: where they are, and of which kind."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto

import numpy as np
from scipy.optimize import brentq

from lvapp.core.bifurcation.continuation import Node, Tracer
from lvapp.core.budget import weight
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.neighbourhood import drift, slow_line
from lvapp.core.equilibria.stability import Kind
from lvapp.models.model import Point
from lvapp.models.system import Array

NOISE = 1e-11
"""A test that is this small beside its own terms counts as 0."""


class EventKind(StrEnum):
    TRANSCRITICAL = "transcritical"
    FOLD = "fold"
    HOPF = "hopf"
    PITCHFORK = "pitchfork"
    DEGENERATE = "degenerate"
    """A whole line of equilibria at one value, which is none of the four."""


@dataclass(frozen=True)
class Event:
    """A bifurcation, at one value of the parameter."""

    kind: EventKind
    value: float
    point: Point
    upwards: bool
    """True if the invader fails, the pair is gone or swings grow above the value, not below."""
    invader: int | None = None
    """The absent species whose growth changes sign."""
    stable: bool = False
    """At a fold: whether one of the pair is stable."""
    period: float | None = None
    drift: int = 0
    """At a Hopf point: 1 if orbits near it wind out, −1 if in, and 0 if they close."""
    criticality: str | None = None


class _Test(Enum):
    FIRST = 0
    """The growth of species 1 if it is absent, and otherwise its size."""
    SECOND = 1
    DETERMINANT = auto()
    TRACE = auto()


def cuts(tracer: Tracer, nodes: Sequence[Node]) -> list[tuple[int, Node, Event | None]]:
    """Return each place on a branch where an eigenvalue's real part changes sign.

    Each is the index of the node before it, a node at the place itself, and the event if any.
    """
    found = []
    readings = [_readings(tracer, node) for node in nodes]
    for column, test in enumerate(_Test):
        for i, j in _sign_changes([row[column] for row in readings]):
            if not (node := _located(tracer, nodes[i], nodes[j], column, readings[i], readings[j])):
                continue
            if test is _Test.TRACE:
                here, *beside = (
                    np.linalg.det(jacobian(tracer, n)) for n in (node, nodes[i], nodes[j])
                )
                if min(beside) > 0 and here < 1e-12 * max(beside):  # both eigenvalues pass 0
                    found.append(
                        (i, node, _event(tracer, _Test.DETERMINANT, nodes[i], node, nodes[j], True))
                    )
                if here <= 1e-12 * max(*beside, 0):
                    continue  # or it is a saddle, which stays one
            rises = (readings[j][column] > 0) == (nodes[j].value > nodes[i].value)
            found.append((i, node, _event(tracer, test, nodes[i], node, nodes[j], rises)))
    return sorted(found, key=lambda cut: (cut[0], math.dist(nodes[cut[0]].place, cut[1].place)))


def jacobian(tracer: Tracer, node: Node) -> Array:
    """Return the Jacobian at a node, taking the growth of each species present as exactly 0."""
    size, logged = tracer.varied.dimension, tracer.varied.factored
    matrix = np.array(node.terms[2:6], dtype=float).reshape(2, 2)[:size, :size]
    for i in range(size):
        if logged[i]:
            matrix[i] *= node.point[i]
            matrix[i, i] += 0 if tracer.present[i] else node.terms[i]
    return matrix


def stability(tracer: Tracer, node: Node) -> str:
    """Return "stable" or "unstable" for a node, or "neutral" if the eigenvalues cannot tell."""
    first, second, _, trace = _readings(tracer, node)
    matrix = jacobian(tracer, node)
    if all(tracer.present):
        signs = [trace, -float(np.linalg.det(matrix))]
    else:
        own = zip(tracer.present, matrix.diagonal().tolist(), (first, second), strict=False)
        signs = [slope if present else growth for present, slope, growth in own]
    return "stable" if max(signs) < 0 else "unstable" if max(signs) > 0 else "neutral"


def _readings(tracer: Tracer, node: Node, noise: float = NOISE) -> list[float]:
    """The value of each test."""
    f, g, fx, fy, gx, gy, fp, gp = node.terms
    (x, y), (has_x, has_y), logged = node.point, tracer.present, tracer.varied.factored
    if has_x and has_y:
        mx, my = x if logged[0] else 1.0, y if logged[1] else 1.0
        turning = math.sqrt(abs(mx * my * fy * gx))
        determinant = fx * gy - fy * gx, abs(fx * gy) + abs(fy * gx)
        trace = mx * fx + my * gy, abs(mx * fx) + abs(my * gy) + turning
    else:
        determinant, trace = (fx if has_x else gy if has_y else 1.0, 0.0), (0.0, 0.0)
    tests = (
        (x * logged[0], tracer.scales[0]) if has_x else (f, abs(fy * y) + abs(fp * node.value)),
        (y * logged[1], tracer.scales[1]) if has_y else (g, abs(gx * x) + abs(gp * node.value)),
        determinant,
        trace,
    )
    return [value if abs(value) > noise * size + 1e-90 else 0.0 for value, size in tests]


def _sign_changes(values: Sequence[float]) -> Iterator[tuple[int, int]]:
    last = None
    for i, value in enumerate(values):
        if value:
            if last is not None and (value > 0) != (values[last] > 0):
                yield last, i
            last = i


def _located(
    tracer: Tracer, before: Node, after: Node, column: int, first: list[float], last: list[float]
) -> Node | None:
    def reading(share: float) -> float:
        if share in (0, 1):
            return (last if share else first)[column]
        node = tracer.between(before, after, share)
        return _readings(tracer, node, noise=0)[column] if node else math.inf

    share = brentq(reading, 0, 1, xtol=1e-14, maxiter=60, disp=False)
    # A sign also changes across a pole or a jump.
    smooth = abs(reading(share)) < 1e-4 * max(abs(first[column]), abs(last[column]))
    return tracer.between(before, after, share) if smooth else None


def _event(
    tracer: Tracer, test: _Test, before: Node, node: Node, after: Node, rises: bool
) -> Event | None:
    size, span = tracer.varied.dimension, tracer.span
    point = tuple(
        0.0 if abs(u) < 1e-7 else n for n, u in zip(node.point, node.place[:2], strict=True)
    )
    turns = before.tangent[2] * after.tangent[2] < 0
    rough = test is _Test.DETERMINANT and not turns  # found where Newton's method is singular
    zero = span.low < 0 < span.high and abs(node.value) < (1e-7 if rough else 1e-12) * span.unit
    where = 0.0 if zero else float(f"{node.value:.{9 if rough else 13}g}"), point[:size]
    if test is _Test.TRACE:
        return _hopf(tracer, node, Event(EventKind.HOPF, *where, rises))
    if test is not _Test.DETERMINANT:
        if tracer.present[test.value]:
            return None  # the same crossing is found on the branch that lies along the axis
        event = Event(EventKind.TRANSCRITICAL, *where, not rises, invader=test.value)
        return _crossing(tracer, node, event)
    if any(
        logged and here and not n
        for logged, here, n in zip(tracer.varied.factored, tracer.present, point, strict=False)
    ):
        return None  # it is on an axis, so it too is found on the branch along that axis
    if turns:
        stable = "stable" in (stability(tracer, before), stability(tracer, after))
        return Event(EventKind.FOLD, *where, before.tangent[2] > 0, stable=stable)
    return _crossing(tracer, node, Event(EventKind.TRANSCRITICAL, *where, not rises))


def _hopf(tracer: Tracer, node: Node, event: Event) -> Event:
    """Return the event with its period, and its criticality from the drift of small orbits."""
    matrix = jacobian(tracer, node)
    pace = complex(matrix.trace() / 2, math.sqrt(np.linalg.det(matrix)))
    period = 2 * math.pi / pace.imag
    centre = Equilibrium(node.point, Kind.NON_HYPERBOLIC, (pace, pace.conjugate()), matrix)
    system, scale = tracer.varied.system_at(node.value), np.hypot(node.point, tracer.scales)
    if not (found := drift(system, centre, scale, 100 * period, tracer.budget)):
        return replace(event, period=period)
    kind = "degenerate" if not found.cubic else "subcritical" if found.sign > 0 else "supercritical"
    return replace(event, period=period, drift=found.sign, criticality=kind)


@np.errstate(all="ignore")
def _crossing(tracer: Tracer, node: Node, event: Event) -> Event:
    """Return the event with its kind, from the rate along the zero eigenvector.

    A quadratic rate is transcritical, a cubic one a pitchfork, and none at all degenerate.
    """
    size, system = tracer.varied.dimension, tracer.varied.system_at(node.value)
    tracer.budget.spend(weight(50 * (tracer.varied.cost + 30), 1))
    point = np.array(node.point[:size])
    scale = np.hypot(point, tracer.scales[:size])
    matrix = jacobian(tracer, node) * scale / scale[:, None]
    left, sizes, right = np.linalg.svd(matrix)
    if size == 2 and sizes[0] < 1e-9 * np.abs(node.terms[6:]).max() * tracer.span.unit:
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
            repels = size == 2 and matrix.trace() > -1e-6 * sizes[0]  # in the other direction
            return replace(event, kind=EventKind.PITCHFORK, criticality=None if repels else kind)
    return replace(event, kind=EventKind.DEGENERATE)


def _swing(tracer: Tracer, node: Node) -> float:
    """How much the rates change when the parameter does, as a scale for what is negligible."""
    size = tracer.varied.dimension
    point, step = np.array(node.point[:size])[:, None], 1e-3 * tracer.span.unit
    here, there = (tracer.varied.system_at(node.value + h).jacobians(point) for h in (0, step))
    return float(np.nan_to_num(abs(there - here)[0].diagonal()).max() * 1e3)
