"""Follows a curve of equilibria by its arc length, so that it can turn at a fold.

A place is (u₁, …, uₙ, q): the variables and the parameter, each through asinh. That is even near 0
and logarithmic far from it, so one length of step serves every scale and infinity is a short way
off. The work is in plain floats, which for so few numbers are many times faster than arrays.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from operator import mul

import numpy as np
from scipy.linalg.lapack import dgesv

from lvapp.core.budget import Budget, weight
from lvapp.core.newton import newton
from lvapp.core.pauses import pause
from lvapp.models.system import Array
from lvapp.models.varied import Varied

Vector = tuple[float, ...]

WIDTH = 10.0
"""The length of the parameter's range, in the units of steps."""
LONGEST_STEP, SHORTEST_STEP = 0.08, 1e-9
CROSSING_STEP = 1e-3
"""A longer step might only seem to cross a branch, by slipping over to it."""
SHARPEST_TURN = math.cos(0.12)
SLACK = 1e-9
LOGARITHMIC = 300
"""A positive range is drawn on a log scale if its ends differ by at least this factor."""
NODE_COST = 600
"""The operations of one evaluation and its step, apart from the rates."""
CORNER_STEP = 1e-6
"""The step round a corner of the rates, where the branch has a corner too."""
ROUNDING = 1e-13
"""A coordinate this small is a 0 that the elimination has blurred."""
_UNDEFINED = (ArithmeticError, ValueError, TypeError)
"""What plain floats raise where the rates are undefined."""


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

    @property
    def logarithmic(self) -> bool:
        """Whether its axis has a log scale."""
        return self.low > 0 and self.high >= LOGARITHMIC * self.low

    def at_share(self, shares: Array) -> Array:
        """Return the values at some shares of the way along its axis."""
        if self.logarithmic:
            return self.low * (self.high / self.low) ** shares
        return self.low * (1 - shares) + self.high * shares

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
    point: Vector
    terms: list[float]
    """g and its slopes, from `Varied.at`."""
    firmness: float
    """How far the equations are from having a second branch here. It changes sign at a crossing,
    and in a step that slips over to a neighbouring branch."""


class Tracer:
    """Traces the equilibria at which just the `present` species are free to be other than 0."""

    def __init__(
        self,
        varied: Varied,
        span: Span,
        scales: Vector,
        bounds: list[tuple[float, float]],
        present: tuple[bool, ...],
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
        size = len(present)
        self._free = [i for i in range(size) if present[i]]
        self._axes = [tuple(row) for row in np.eye(size + 1).tolist()]
        self._weight = weight(NODE_COST + 2 * varied.cost + 8 * size * size, 1, arrays=False)
        self._floored = [not low for low, _ in bounds]
        self._unit = span.unit
        self._first = math.asinh(span.low / self._unit)
        self._pace = (math.asinh(span.high / self._unit) - self._first) / WIDTH

    def place(self, value: float, point: Vector) -> Vector:
        """Return the coordinates (u₁, …, uₙ, q) of a point at a value of the parameter."""
        sizes = (math.asinh(n / scale) for n, scale in zip(point, self.scales, strict=True))
        return (*sizes, self.span.place(value))

    def node(self, guess: Vector, across: Vector, heading: Vector, tries: int = 7) -> Node | None:
        """Return the equilibrium near a guess, in the plane through it normal to `across`."""
        last: Node | None = None
        moved = math.inf

        def correction(places: Array, _: object) -> tuple[Array, float]:
            nonlocal last, moved
            last, step = self._evaluate(tuple(places[:, 0].tolist()), across, heading)
            if step is None:
                raise ZeroDivisionError
            moved = sum(map(abs, step))
            return np.array(step)[:, None], 1.0

        try:
            found, _ = newton(correction, np.array(guess)[:, None], tries, 3e-11, 1)
            if moved < 1e-13:
                return last
            place = tuple(found[:, 0].tolist())
            return self._evaluate(place, across, heading)[0] if moved < 1e-10 else None
        except _UNDEFINED:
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
        guess = tuple(_dot(weights, column) for column in zip(*parts, strict=True))
        node = self.node(guess, before.tangent, before.tangent)
        # No cubic follows a branch that turns back at a corner.
        sharp = self.varied.cornered and before.tangent[-1] * after.tangent[-1] < 0
        if node and math.dist(node.place, guess) < (0.1 if sharp else 1e-3) * length:
            return node
        try:
            return self._evaluate(guess, before.tangent, before.tangent)[0]
        except _UNDEFINED:
            return None

    def branch(self, value: float, point: Vector) -> tuple[list[Node], End, End] | None:
        """Return the nodes of the branch through an equilibrium, and why it ends at each end."""
        start = self.node(self.place(value, point), self._axes[-1], self._axes[-1])
        if not start or not any(start.tangent):
            return None
        onwards, last = self._follow(start)
        if last is End.CLOSED:
            return onwards, last, last
        backwards, first = self._follow(_reversed(start))
        return [*map(_reversed, backwards[:0:-1]), *onwards], first, last

    def towards(
        self, value: float, point: Vector, rising: bool, until: Callable[[list[Node]], bool]
    ) -> list[Node]:
        """Return the nodes from an equilibrium one way along its branch, `until` they suffice."""
        start = self.node(self.place(value, point), self._axes[-1], self._axes[-1])
        if not start or not any(start.tangent):
            return []
        return self._follow(start if rising else _reversed(start), until)[0]

    def _follow(
        self, start: Node, until: Callable[[list[Node]], bool] | None = None
    ) -> tuple[list[Node], End]:
        nodes, step, travelled = [start], LONGEST_STEP / 8, 0.0
        while not self.budget.spent:
            pause()
            last = nodes[-1]
            reach, axis, side = self._exit(last)
            if reach < SLACK:
                return nodes, self._end(axis, side)
            length = min(step, reach)
            guess = _moved(last.place, last.tangent, length)
            across = self._axes[axis] if reach <= step else last.tangent
            node = self.node(guess, across, last.tangent)
            if not node or not self._continues(last, node, guess, length):
                step = length / 2
                if step < CORNER_STEP / 100 and (beyond := self._round_corner(last)):
                    nodes.append(beyond)
                    step = LONGEST_STEP / 8
                elif step < SHORTEST_STEP:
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
            if until and until(nodes):
                return nodes, End.EVENT
            if _dot(node.tangent, last.tangent) > 1 - (1 - SHARPEST_TURN) / 4:
                # Along an asymptote nothing more happens, and infinity is many steps away.
                upright = abs(last.tangent[-1]) < 1e-3
                step = min(1.7 * step, LONGEST_STEP * (5 if upright else 1))
        return nodes, End.BUDGET

    def _round_corner(self, last: Node) -> Node | None:
        """Return the first node beyond a corner of the rates, if the branch has come to one."""
        if not self.varied.cornered:
            return None
        ahead = _moved(last.place, last.tangent, CORNER_STEP)
        try:
            new = self._evaluate(ahead, last.tangent, last.tangent)[0].tangent
        except _UNDEFINED:
            return None
        if not 0 < _dot(new, last.tangent) < 0.999:
            return None
        for way in (new, tuple(-n for n in new)):
            guess = _moved(last.place, way, CORNER_STEP)
            node = self.node(guess, way, way)
            if node and self._continues(replace(last, tangent=way), node, guess, CORNER_STEP):
                return node
        return None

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
        if axis == len(self.present):
            return End.RANGE
        if not self.box[axis][side]:
            return End.ZERO
        return End.CROPPED if self._cropped else End.INFINITY

    def _evaluate(
        self, place: Vector, across: Vector, heading: Vector
    ) -> tuple[Node, list[float] | None]:
        """Return a node, and Newton's step from it normal to `across`, or None if singular."""
        self.budget.spend(self._weight)
        free, size = self._free, len(self.present)
        point, stretches = [0.0] * size, []
        for i in free:
            u, scale = place[i], self.scales[i]
            if abs(u) > ROUNDING and not (self._floored[i] and -SLACK < u < 0):
                point[i] = scale * math.sinh(u)
            stretches.append((i, scale * math.cosh(u)))
        angle = self._first + self._pace * place[-1]
        value, pace = self._unit * math.sinh(angle), self._unit * math.cosh(angle) * self._pace
        terms = self.varied.at(value, point)
        if not math.isfinite(math.fsum(terms)):
            raise ValueError("the rates are undefined")

        # One elimination gives both the step, which undoes the residuals, and the tangent.
        unknowns, rows, sides, volume = [*free, size], [], [], 1.0
        for i in free:
            first = size * (i + 1)
            row = [terms[first + j] * stretch for j, stretch in stretches]
            row.append(terms[i - size] * pace)
            volume *= (length := math.hypot(*row) or 1.0)
            rows.append([n / length for n in row])
            sides.append((terms[i] / length, 0.0))
        rows.append([across[i] for i in unknowns])
        factors, swaps, solution, singular = dgesv(rows, [*sides, (0.0, 1.0)])
        step, along = [0.0] * (size + 1), [0.0] * (size + 1)
        if singular:
            return Node(place, tuple(along), value, tuple(point), terms, 0.0), None
        for i, (move, way) in zip(unknowns, solution.tolist(), strict=True):
            step[i], along[i] = move, way
        for i, (pivot, swap) in enumerate(
            zip(factors.diagonal().tolist(), swaps.tolist(), strict=True)
        ):
            volume *= pivot if swap == i else -pivot
        length = math.copysign(math.hypot(*along), _dot(along, heading))
        tangent = tuple([n / length for n in along])
        return Node(place, tangent, value, tuple(point), terms, volume * length), step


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
    return replace(node, tangent=tuple(-n for n in node.tangent), firmness=-node.firmness)


def _moved(place: Vector, way: Vector, length: float) -> Vector:
    return tuple([n + length * along for n, along in zip(place, way, strict=True)])


def _dot(a: Sequence[float], b: Sequence[float]) -> float:
    return sum(map(mul, a, b))
