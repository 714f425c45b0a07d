"""Every branch of equilibria over a range of one parameter, cut where its stability changes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.bifurcation.continuation import WIDTH, End, Node, Span, Tracer
from lvapp.core.bifurcation.events import SWINGING, Event, EventKind, cuts, stability
from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.pauses import pause
from lvapp.models.model import Point
from lvapp.models.system import Array
from lvapp.models.varied import Varied

EVALUATIONS = 200_000
SURVEYS = 25
"""At this many values, all equilibria are sought afresh, so that no branch depends on a start."""
FEWEST_SURVEYS = 5
"""Beyond the plane, or for a map, the budget may allow fewer. It must allow more than this."""
MOST_SEEDS = 16
"""Beyond the plane, with more equilibria than this, only the least unstable are followed."""
DESCRIBING = 50
"""What each equilibrium of a survey counts as beyond the plane, where there may be hundreds."""
MOST_RESURVEYS = 6
FURTHEST = 1e8
"""A population this many times any that a survey found has gone to infinity."""
SAME_BRANCH = 3e-3


@dataclass(frozen=True, eq=False)
class Branch:
    """A stretch of one stability, along which the parameter rises."""

    values: Array
    points: Array
    """One row per species."""
    stability: str
    present: tuple[bool, ...]
    ends: tuple[End, End]

    def at(self, values: Array) -> Array:
        """Return the equilibria at these values of the parameter, by linear interpolation."""
        return np.array([np.interp(values, self.values, row) for row in self.points])


@dataclass(frozen=True)
class Diagram:
    """A bifurcation diagram: the branches of equilibria, and the bifurcations on them."""

    varied: Varied
    span: Span
    positive: bool
    """Whether negative values are left out."""
    crop: Point | None
    """If the equilibria are countless, the box within which they were followed."""
    branches: tuple[Branch, ...]
    events: tuple[Event, ...]
    complete: bool
    """False if the budget ran out."""
    omits: bool
    """Whether there are equilibria that form no simple branch, such as whole lines of them."""
    thinned: bool = False
    """Whether equilibria that repel in several directions were passed over, as they are many."""


_Seed = tuple[float, Point]


def diagram_of(
    varied: Varied,
    span: Span,
    positive: bool,
    effort: float = 1,
    through: float | None = None,
) -> Diagram:
    """Return every branch, or only the `positive` parts. `through` is one more value to survey."""
    count = max(int(SURVEYS * effort), 4)
    # Off the round values, at which bifurcations tend to lie.
    places = [0, *((i + 0.382) * WIDTH / (count - 2) for i in range(count - 2)), WIDTH]
    survey = _Survey(varied, span, positive, Budget(EVALUATIONS * effort))
    survey.trace([span.value(q) for q in (*places[1:], 0)] + ([] if through is None else [through]))
    # A short branch that no survey met begins at an event of some other branch.
    crossings = [e for e in survey.events if e.kind not in (EventKind.FOLD, *SWINGING)]
    survey.trace(
        [
            span.value(span.place(e.value) + side)
            for e in crossings[:MOST_RESURVEYS]
            for side in (-0.03, 0.03)
        ]
    )
    return Diagram(
        varied,
        span,
        positive,
        survey.crop,
        tuple(b for b in survey.branches if not _is_repeated(b, survey.branches)),
        tuple(sorted(survey.events, key=lambda e: (e.value, e.point))),
        not survey.budget.spent and not survey.hurried,
        survey.omitted > 2,
        survey.thinned,
    )


class _Survey:
    def __init__(self, varied: Varied, span: Span, positive: bool, budget: Budget) -> None:
        self.varied, self.span, self.positive, self.budget = varied, span, positive, budget
        self.crop: Point | None = None
        self.branches: list[Branch] = []
        self.events: list[Event] = []
        self.omitted, self.hurried, self.crowded, self.thinned = 0, False, False, False
        self._traced: dict[tuple[bool, ...], list[Array]] = {}
        self._extents: tuple[Point, list[tuple[float, float]]] | None = None

    def trace(self, values: Sequence[float]) -> None:
        searching = Budget(self.budget.left / 2, self.budget)  # so that something is traced
        # Those that the budget allows are spread over the range.
        order = sorted(range(len(values)), key=lambda i: (len(values) - 1 - i) * 0.618 % 1)
        done = {i: self._equilibria(values[i], searching) for i in order if not searching.spent}
        found = [done[i] for i in sorted(done)]
        costly = self.varied.dimension > 2 or self.varied.model.discrete
        enough = costly and (self._extents or len(done) > FEWEST_SURVEYS)
        self.hurried |= searching.spent and bool(values) and not enough
        self._extents = self._extents or self._extent(
            [point for seeds in found for _, point in seeds]
        )
        for seeds in found:
            followed = [self._follow(*seed) for seed in seeds if not self.budget.spent]
            self.omitted += not all(followed)

    def _equilibria(self, value: float, budget: Budget) -> list[_Seed]:
        pause()
        found = Equilibria.of(self.varied.model, self.varied.values_at(value), budget=budget)
        self.omitted += bool(found.continua)
        self.crowded |= found.crowded
        seeds = [e for e in found.central if min(e.point) >= 0 or not self.positive]
        if self.varied.dimension > 2:
            budget.spend(DESCRIBING * len(found.known))
            self.thinned |= len(seeds) > MOST_SEEDS
        if self.thinned:
            seeds = [e for e in seeds if sum(z.real > 0 for z in e.exponents) < 2]
        seeds.sort(key=lambda e: not e.stable)  # in case the budget runs out
        return [(value, e.point) for e in seeds]

    def _extent(self, points: list[Point]) -> tuple[Point, list[tuple[float, float]]]:
        """Return the scale and the bounds of each coordinate."""
        scales, bounds = [], []
        for i in range(self.varied.dimension):
            sizes = [abs(point[i]) for point in points if point[i]] or [1.0]
            scales.append(max(min(sizes), 1e-6 * float(np.median(sizes))))
            reach = (1.1 if self.crowded else FURTHEST) * max(sizes)
            bounds.append((0.0 if self.positive else -reach, reach))
        self.crop = tuple(end for ends in bounds for end in ends) if self.crowded else None
        return tuple(scales), bounds

    def _follow(self, value: float, point: Point) -> bool:
        """Trace the branch through an equilibrium, if it is new. Return whether there is one."""
        assert self._extents
        kinds = zip(point, self.varied.factored, strict=True)
        present = tuple(bool(n) or not logged for n, logged in kinds)
        tracer = Tracer(
            self.varied, self.span, *self._extents, present, self.budget, bool(self.crop)
        )
        place, traced = np.array(tracer.place(value, point)), self._traced.setdefault(present, [])
        self.budget.spend(5 * len(traced))
        if any(_distance(place, line) < SAME_BRANCH for line in traced):
            return True
        if not (found := tracer.branch(value, point)) or len(found[0]) < 2:
            return False
        traced.append(np.array([node.place for node in found[0]]))
        self._cut(tracer, *found)
        return True

    def _cut(self, tracer: Tracer, nodes: list[Node], first: End, last: End) -> None:
        stretch, taken = list[Node](), 0
        for index, node, event in cuts(tracer, nodes):
            self._add(tracer, [*stretch, *nodes[taken : index + 1], node], first, End.EVENT)
            stretch, taken, first = [node], index + 1, End.EVENT
            if event and not any(self._same(tracer, event, other) for other in self.events):
                self.events.append(event)
        self._add(tracer, [*stretch, *nodes[taken:]], first, last)

    def _add(self, tracer: Tracer, nodes: list[Node], first: End, last: End) -> None:
        values = np.array([node.value for node in nodes]).clip(self.span.low, self.span.high)
        for side, end in ((0, first), (-1, last)):
            if end is End.RANGE:
                values[side] = self.span.high if nodes[side].place[-1] > 1 else self.span.low
        rises = np.diff(values)
        turn = np.flatnonzero(rises[1:] * rises[:-1] < 0)
        if turn.size and abs(values[turn[0] + 1] - values[[0, -1]]).min() > 1e-6 * np.ptp(values):
            # The two prongs of a pitchfork are one curve, with no change of stability.
            at = turn[0] + 1
            self._add(tracer, nodes[: at + 1], first, End.EVENT)
            self._add(tracer, nodes[at:], End.EVENT, last)
            return
        if not np.ptp(values) > 1e-12 * abs(values).max():
            return
        order = 1 if values[-1] > values[0] else -1
        points = np.array([node.point for node in nodes]).T
        middle = (
            nodes[len(nodes) // 2] if len(nodes) > 2 else tracer.between(nodes[0], nodes[1], 0.5)
        )
        ends = (first, last) if order > 0 else (last, first)
        kind = stability(tracer, middle or nodes[0])
        self.branches.append(
            Branch(values[::order], points[:, ::order], kind, tracer.present, ends)
        )

    @staticmethod
    def _same(tracer: Tracer, event: Event, other: Event) -> bool:
        places = (tracer.place(e.value, e.point) for e in (event, other))
        alike = (event.kind is EventKind.FOLD) == (other.kind is EventKind.FOLD)
        both = event.invaders and other.invaders
        return (
            alike and (event.invaders == other.invaders or not both) and math.dist(*places) < 1e-4
        )


def _is_repeated(branch: Branch, others: list[Branch]) -> bool:
    """Whether one that stopped at a touch is part of another, which was traced through it."""
    middle = branch.values[[len(branch.values) // 2]]
    return End.TOUCH in branch.ends and any(
        other.stability == branch.stability
        and other.values[0] <= branch.values[0]
        and branch.values[-1] <= other.values[-1]
        and np.ptp(other.values) > np.ptp(branch.values)
        and np.allclose(other.at(middle), branch.at(middle), 1e-3, 1e-3 * np.ptp(other.points))
        for other in others
    )


def _distance(place: Array, line: Array) -> float:
    starts, sides = line[:-1] - place, np.diff(line, axis=0)
    along = np.clip(-(starts * sides).sum(axis=1) / ((sides * sides).sum(axis=1) + 1e-300), 0, 1)
    return float(np.linalg.norm(starts + along[:, None] * sides, axis=1).min())
