"""Follows a curve of equilibria by its arc length, so that it can turn at a fold.

A place is (u₁, u₂, q): the species and the parameter, each through asinh. That is even near 0 and
logarithmic far from it, so one length of step serves every scale and infinity is a short way off.
The work is in plain floats, which for three numbers are many times faster than arrays.
"""

import math
from dataclasses import dataclass
from enum import StrEnum
from operator import mul

import numpy as np

from lvapp.core.budget import Budget, weight
from lvapp.core.newton import newton
from lvapp.core.pauses import pause
from lvapp.models.system import Array
from lvapp.models.varied import Varied

Vector = tuple[float, float, float]

WIDTH = 10.0
"""The length of the parameter's range, in the units of steps."""
LONGEST_STEP, SHORTEST_STEP = 0.08, 1e-9
CROSSING_STEP = 1e-3
"""A longer step might only seem to cross a branch, by slipping over to it."""
SHARPEST_TURN = math.cos(0.12)
SLACK = 1e-9
NODE_COST = 600
"""The operations of one evaluation and its step, apart from the rates."""
_AXES: tuple[Vector, ...] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


class End(StrEnum):
    """Why a branch goes no further."""

    RANGE = "range"
    ZERO = "zero"
    CROPPED = "cropped"
    """It leaves the part of countless equilibria that is followed."""
    INFINITY = "infinity"
    UNDEFINED = "undefined"
    BUDGET = "budget"
    CLOSED = "closed"
    EVENT = "event"
    TOUCH = "touch"
    """It touches another branch, from which it cannot be told apart there."""


@dataclass(frozen=True)
class Span:
    """A range of a parameter, and the coordinate q along it."""

    low: float
    high: float

    @property
    def unit(self) -> float:
        """The size of the parameter below which q is about linear, and above it logarithmic."""
        if self.low > 0 or self.high < 0:
            return min(abs(self.low), abs(self.high))
        return (self.high - self.low) / 30

    def rounded(self, value: float) -> float:
        """Return a value to seven digits, which is about how well a branch's end is known."""
        zero = self.low <= 0 <= self.high and abs(value) < 1e-6 * self.unit
        return 0.0 if zero else float(f"{value:.7g}")

    def place(self, value: float) -> float:
        """Return the coordinate q of a value: 0 at `low`, and `WIDTH` at `high`."""
        first, here, last = (math.asinh(n / self.unit) for n in (self.low, value, self.high))
        return WIDTH * (here - first) / (last - first)

    def value(self, place: float) -> float:
        """Return the parameter's value at a coordinate q, kept within the range."""
        if not 0 < place < WIDTH:
            return self.low if place <= 0 else self.high
        first, last = (math.asinh(n / self.unit) for n in (self.low, self.high))
        return self.unit * math.sinh(first + (last - first) * place / WIDTH)


@dataclass(frozen=True, slots=True)
class Node:
    """One equilibrium on a branch."""

    place: Vector
    tangent: Vector
    value: float
    point: tuple[float, float]
    terms: list[float]
    """g₁, g₂, their four slopes and their two slopes by the parameter, from `Varied.at`."""
    firmness: float
    """How far the equations are from having a second branch here. It changes sign at a crossing,
    and in a step that slips over to a neighbouring branch."""


class Tracer:
    """Traces the equilibria at which just the `present` species are free to be other than 0."""

    def __init__(
        self,
        varied: Varied,
        span: Span,
        scales: tuple[float, float],
        bounds: list[tuple[float, float]],
        present: tuple[bool, bool],
        budget: Budget,
        cropped: bool,
    ) -> None:
        """A branch that passes the `bounds` goes to infinity, unless they are `cropped`."""
        self.varied, self.span, self.scales = varied, span, scales
        self.present, self.budget, self._cropped = present, budget, cropped
        self.box = [
            (math.asinh(low / scale), math.asinh(high / scale))
            for (low, high), scale in zip(bounds, scales, strict=True)
        ] + [(0.0, WIDTH)]
        self._weight = weight(NODE_COST + 2 * varied.cost, 1, arrays=False)
        self._floored = [not low for low, _ in bounds]
        self._unit = span.unit
        self._first = math.asinh(span.low / self._unit)
        self._pace = (math.asinh(span.high / self._unit) - self._first) / WIDTH

    def place(self, value: float, point: tuple[float, ...]) -> Vector:
        """Return the coordinates (u₁, u₂, q) of a point at a value of the parameter."""
        x, y = (*point, 0.0)[:2]
        return (
            math.asinh(x / self.scales[0]),
            math.asinh(y / self.scales[1]),
            self.span.place(value),
        )

    def node(self, guess: Vector, across: Vector, heading: Vector, tries: int = 7) -> Node | None:
        """Return the equilibrium near a guess, in the plane through it normal to `across`."""
        last: Node | None = None
        moved = math.inf

        def correction(places: Array, _: object) -> tuple[Array, float]:
            nonlocal last, moved
            u, v, q = places[:, 0].tolist()
            last, (f, g), (first, second) = self._evaluate((u, v, q), heading)
            a, b = _cross(second, across), _cross(across, first)  # by Cramer's rule
            volume = _dot(first, a)
            step = [[(f * one + g * other) / volume] for one, other in zip(a, b, strict=True)]
            moved = sum(abs(n) for (n,) in step)
            return np.array(step), 1.0

        try:
            u, v, q = newton(correction, np.array(guess)[:, None], tries, 3e-11, 1)[0][
                :, 0
            ].tolist()
            if moved < 1e-13:
                return last
            return self._evaluate((u, v, q), heading)[0] if moved < 1e-10 else None
        except (ArithmeticError, ValueError, TypeError):  # the rates are undefined there
            return None

    def between(self, before: Node, after: Node, share: float) -> Node | None:
        """Return the node at a share of the way between two neighbours.

        Where two branches cross, Newton's method is singular and the cubic guess is the better.
        """
        length, rest = math.dist(before.place, after.place), 1 - share
        weights = (
            rest * rest * (1 + 2 * share),
            rest * rest * share * length,
            share * share * (1 + 2 * rest),
            -share * share * rest * length,
        )
        parts = (before.place, before.tangent, after.place, after.tangent)
        u, v, q = (sum(map(mul, weights, column)) for column in zip(*parts, strict=True))
        node = self.node((u, v, q), before.tangent, before.tangent)
        if node and math.dist(node.place, (u, v, q)) < 1e-3 * length:
            return node
        try:
            return self._evaluate((u, v, q), before.tangent)[0]
        except (ArithmeticError, ValueError, TypeError):
            return None

    def branch(self, value: float, point: tuple[float, ...]) -> tuple[list[Node], End, End] | None:
        """Return the nodes of the branch through an equilibrium, and why it ends at each end."""
        start = self.node(self.place(value, point), _AXES[2], _AXES[2])
        if not start or not any(start.tangent):
            return None
        onwards, last = self._follow(start)
        if last is End.CLOSED:
            return onwards, last, last
        backwards, first = self._follow(_reversed(start))
        return [*map(_reversed, backwards[:0:-1]), *onwards], first, last

    def _follow(self, start: Node) -> tuple[list[Node], End]:
        nodes, step, travelled = [start], LONGEST_STEP / 8, 0.0
        while not self.budget.spent:
            pause()
            last = nodes[-1]
            reach, axis, side = self._exit(last)
            if reach < SLACK:
                return nodes, self._end(axis, side)
            length = min(step, reach)
            (u, v, q), (du, dv, dq) = last.place, last.tangent
            guess = (u + length * du, v + length * dv, q + length * dq)
            node = self.node(guess, _AXES[axis] if reach <= step else last.tangent, last.tangent)
            if not node or not self._continues(last, node, guess, length):
                step = length / 2
                if step < SHORTEST_STEP:
                    return nodes, self._end(axis, side) if reach < 1e-3 else End.UNDEFINED
                continue
            if node.firmness * last.firmness < 0:
                if length > CROSSING_STEP:
                    step = length / 3
                    continue
                if _touches(nodes):
                    return nodes, End.TOUCH
            travelled += length
            if travelled > 4 * length and _passes(last, node, start):
                return [*nodes, start], End.CLOSED
            nodes.append(node)
            if _dot(node.tangent, last.tangent) > 1 - (1 - SHARPEST_TURN) / 4:
                # Along an asymptote nothing more happens, and infinity is many steps away.
                step = min(1.7 * step, LONGEST_STEP * (5 if abs(dq) < 1e-3 else 1))
        return nodes, End.BUDGET

    def _continues(self, last: Node, node: Node, guess: Vector, length: float) -> bool:
        ends = zip(node.place, self.box, strict=True)
        return (
            _dot(node.tangent, last.tangent) > SHARPEST_TURN
            and math.dist(node.place, guess) < 0.1 * length + 1e-12
            and all(low - SLACK <= n <= high + SLACK for n, (low, high) in ends)
        )

    def _exit(self, node: Node) -> tuple[float, int, int]:
        """How far ahead the tangent leaves the box, along which axis, and on which side."""
        exits = [
            ((ends[heading > 0] - here) / heading, axis, int(heading > 0))
            for axis, (here, heading, ends) in enumerate(
                zip(node.place, node.tangent, self.box, strict=True)
            )
            if abs(heading) > 1e-9
        ]
        return min(exits)

    def _end(self, axis: int, side: int) -> End:
        if axis == 2:
            return End.RANGE
        if not self.box[axis][side]:
            return End.ZERO
        return End.CROPPED if self._cropped else End.INFINITY

    def _evaluate(
        self, place: Vector, heading: Vector
    ) -> tuple[Node, tuple[float, float], tuple[Vector, Vector]]:
        """A node, with the residual and the gradient of its two equations."""
        self.budget.spend(self._weight)
        (u, v, q), (has_x, has_y), (sx, sy) = place, self.present, self.scales
        x, y = sx * math.sinh(u) * has_x, sy * math.sinh(v) * has_y
        x = 0.0 if -SLACK < u < 0 and self._floored[0] else x
        y = 0.0 if -SLACK < v < 0 and self._floored[1] else y
        angle = self._first + self._pace * q
        value = self._unit * math.sinh(angle)
        terms = f, g, fx, fy, gx, gy, fp, gp = self.varied.at(value, x, y)
        dx, dy = sx * math.cosh(u) * has_x, sy * math.cosh(v) * has_y
        dp = self._unit * math.cosh(angle) * self._pace
        first, f, m = _normalised((fx * dx, fy * dy, fp * dp), f) if has_x else (_AXES[0], 0.0, 1)
        second, g, n = _normalised((gx * dx, gy * dy, gp * dp), g) if has_y else (_AXES[1], 0.0, 1)
        a, b, c = along = _cross(first, second)
        size = math.copysign(math.hypot(a, b, c), _dot(along, heading)) or math.inf
        if not math.isfinite(math.fsum(terms)):
            raise ValueError("the rates are undefined")
        firmness = size * m * n if math.isfinite(size) else 0.0
        node = Node(place, (a / size, b / size, c / size), value, (x, y), terms, firmness)
        return node, (f, g), (first, second)


def _normalised(row: Vector, residual: float) -> tuple[Vector, float, float]:
    size = math.hypot(*row) or 1.0
    return (row[0] / size, row[1] / size, row[2] / size), residual / size, size


def _touches(nodes: list[Node]) -> bool:
    """Whether the other branch has come nearer as the square of the distance left.

    One that crosses comes nearer in proportion to it.
    """
    gaps = [(math.dist(node.place, nodes[-1].place), abs(node.firmness)) for node in nodes[::-1]]
    far = next((gap for gap in gaps if gap[0] > 30 * CROSSING_STEP), gaps[-1])
    near = max(gap for gap in gaps if gap[0] <= 0.6 * far[0])
    if not near[0] * near[1] * far[1]:
        return False
    return 1.4 < math.log(far[1] / near[1]) / math.log(far[0] / near[0]) < 2.4


def _passes(before: Node, after: Node, start: Node) -> bool:
    detour = math.dist(before.place, start.place) + math.dist(start.place, after.place)
    near = detour < 1.01 * math.dist(before.place, after.place)
    return near and _dot(before.tangent, start.tangent) > 0.98


def _reversed(node: Node) -> Node:
    a, b, c = node.tangent
    return Node(node.place, (-a, -b, -c), node.value, node.point, node.terms, -node.firmness)


def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]
