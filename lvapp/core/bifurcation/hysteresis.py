"""Hysteresis: the parameter is raised slowly and then lowered, and the state keeps up.

A state stays with a stable equilibrium or cycle for as long as there is one. So the equations are
integrated only where that ends, from the last state, to see where the system goes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.bifurcation.bands import Band
from lvapp.core.bifurcation.diagram import Branch, Diagram
from lvapp.core.budget import Budget
from lvapp.core.equilibria.in_box import within
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.flow import solve
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.newton import newton, shortest_step
from lvapp.core.pauses import pause
from lvapp.models.model import Point
from lvapp.models.system import Array, Mask

STEPS = 401
NUDGE = 5e-4
"""Added to each species, as a share of its scale. Without it an absent species never returns."""
NEAR, JUMP = 5e-3, 0.02
BY_A_CYCLE = 0.25
"""How near a cycle counts as on it, as a share of its size. It is loose, as a band holds its cycles
at some values only."""
PATIENCE = 1e7
"""The longest run, in units of the fastest time scale. A state lingers where its branch was."""
EVALUATIONS = 100_000
RUNAWAY = 1e4
"""A state that ends this many scales away has left for good."""
MOST_BEGINNINGS = 4

Attractor = Branch | Band


@dataclass(frozen=True)
class Jump:
    """A sudden move of the state, where its attractor ends."""

    value: float
    """Where the branch or the band ended."""
    index: int
    """The index of the first step after it."""
    rising: bool
    before: Point | None
    after: Point | None
    """The equilibria at that very value. None stands for a cycle."""


@dataclass(frozen=True, eq=False)
class Loop:
    """The track of the state as the parameter goes up and then down."""

    values: Array
    """Up, and then down again."""
    points: Array
    """One row per species: an equilibrium, or the peaks of a cycle. NaN if neither was reached."""
    cycling: Mask
    jumps: tuple[Jump, ...] = ()
    remembers: bool = False
    """Whether the way down differs from the way up."""
    rivalled: bool = False
    """Whether two attractors exist side by side at some values."""
    escape: Jump | None = None
    """Where the state ran away, never to return. It has no `after`."""
    complete: bool = True
    collapsed: bool = False
    """Whether it left because a population reached 0."""

    @property
    def retraces(self) -> bool:
        """Whether there is a track, and it is the same both ways."""
        gaps = np.isnan(self.points[0])
        return self.complete and not (self.remembers or gaps.all() or (gaps != gaps[::-1]).any())


@np.errstate(all="ignore")
def loop_of(diagram: Diagram, bands: Sequence[Band], grid: Array) -> Loop:
    """Return the track up and down a rising `grid` of values.

    It begins on whichever of the first attractors gives the most jumps.
    """
    walk = _Walk(diagram, bands, grid)
    loops = [walk.loop_from(first) for first in walk.beginnings()[:MOST_BEGINNINGS]]
    empty = Loop(walk.values, *walk.blank())
    return max(loops, key=lambda x: len(x.jumps) + bool(x.escape), default=empty)


class _Walk:
    def __init__(self, diagram: Diagram, bands: Sequence[Band], grid: Array) -> None:
        self.diagram, self.values, self.turn = diagram, np.append(grid, grid[::-1]), len(grid)
        self.budget, size = Budget(EVALUATIONS), diagram.varied.dimension
        branches = [branch for branch in diagram.branches if branch.stability == "stable"]
        stable: list[Attractor] = [*branches, *(band for band in bands if band.stable)]
        slack = 1e-6 * np.gradient(self.values[: self.turn]).min()  # for the rounding of an end
        self.covered = {
            one: (one.values[0] - slack <= self.values) & (self.values <= one.values[-1] + slack)
            for one in stable
        }
        sizes = [np.zeros(size), *(np.median(abs(b.points), axis=1) for b in branches)]
        sizes += [np.median(b.greatest - b.least, axis=1) for b in bands if b.stable]
        sizes += [np.median(abs(b.points), axis=1) / 20 for b in diagram.branches]
        typical = np.max(sizes, axis=0)
        self.scale, self.collapsed = np.where(typical > 0, typical, typical.max() or 1), False

    def blank(self) -> tuple[Array, Mask]:
        count = len(self.values)
        return np.full((len(self.scale), count), np.nan), np.zeros(count, bool)

    def beginnings(self) -> list[Attractor]:
        """The attractors at the first value that has any, lowest first."""
        first = min(
            (int(steps.argmax()) for steps in self.covered.values() if steps.any()), default=0
        )
        return sorted(self._at(first), key=lambda one: one.at(self.values[[first]])[0, 0])

    def loop_from(self, first: Attractor) -> Loop:
        (points, cycling), jumps = self.blank(), list[Jump]()
        left, i, escape = first, int(self.covered[first].argmax()), None
        while True:
            pause()
            steps = slice(i, i := i + int(np.append(self.covered[left][i:], False).argmin()))
            points[:, steps] = self._along(left, self.values[steps])
            cycling[steps] = isinstance(left, Band)
            if i == len(self.values):
                break
            end = float(left.values[-1 if i < self.turn else 0])
            reached, arrival = self._next(left, end, i)
            if not reached:
                if arrival < len(self.values) and not self.budget.spent:
                    escape = Jump(end, i, i < self.turn, self._rest(left, end), None)
                break
            # Had the parameter waited, it would have arrived at once.
            if not self.covered[reached][i:arrival].all():
                i = arrival
            elif self._gap(left, reached, end) > JUMP:
                ends = (self._rest(one, end) for one in (left, reached))
                jumps.append(Jump(end, i, i < self.turn, *ends))
            left = reached
        # Where two branches cross, both may claim that one value.
        several = np.sum(list(self.covered.values()), axis=0)[: self.turn] > 1
        differences = abs(points - points[:, ::-1]) / self.scale[:, None]
        return Loop(
            self.values,
            points,
            cycling,
            tuple(jumps),
            remembers=bool((differences > JUMP).any()),
            rivalled=bool((several[1:] & several[:-1]).any()),
            escape=escape,
            complete=i == len(self.values) or not self.budget.spent,
            collapsed=self.collapsed,
        )

    def _at(self, step: int) -> list[Attractor]:
        return [one for one, steps in self.covered.items() if steps[step]]

    def _along(self, attractor: Attractor, values: Array) -> Array:
        if isinstance(attractor, Band):
            return attractor.at(values)
        return _polished(self.diagram, attractor, values)

    def _rest(self, attractor: Attractor, value: float) -> Point | None:
        point = self._along(attractor, np.array([value]))[:, 0]
        point[abs(point) < 1e-7 * self.scale] = 0
        return None if isinstance(attractor, Band) else tuple(point.tolist())

    def _gap(self, left: Attractor, reached: Attractor, value: float) -> float:
        here = np.array([value])
        return float((abs(reached.at(here) - left.at(here))[:, 0] / self.scale).max())

    def _next(self, left: Attractor, end: float, first: int) -> tuple[Attractor | None, int]:
        """Where the state goes from the `end` of an attractor, and by which step it is there.

        If nowhere, the step is that at which it left for good, or the budget or the range ended.
        """
        for one in self._at(first):  # round a Hopf point the approach is too slow to wait for
            if Band in (type(one), type(left)) and self._gap(left, one, end) < NEAR:
                return one, first
        state: Array | None = (
            left.outline_near(end).corners[:, 0]
            if isinstance(left, Band)
            else self._along(left, self.values[[first - 1]])[:, 0]
        )
        for i in range(first, len(self.values)):
            if state is not None and (i == first or self._at(i)):
                state, reached = self._relaxed(i, state)
                if reached or state is None or self.budget.spent:
                    return reached, i
        return None, len(self.values)

    def _relaxed(self, i: int, state: Array) -> tuple[Array | None, Attractor | None]:
        """Where a state goes at step i, and the attractor that it lands on, if any.

        It is followed as far as one step's work goes. It is None if it leaves for good.
        """
        pause()
        diagram, scale, value = self.diagram, self.scale, float(self.values[i])
        branches = [one for one in self._at(i) if isinstance(one, Branch)]
        places = np.array([branch.at(self.values[[i]])[:, 0] for branch in branches])

        def distances(point: Array) -> Array:
            return (abs(places.reshape(-1, len(scale)) - point) / scale).max(axis=1)

        def arrived(rows: Array, _: object = None) -> Mask:
            return (distances(rows[0]) < NEAR / 2).any(keepdims=True)

        state = state + NUDGE * scale
        if not arrived(state[None])[0]:
            system, share = diagram.varied.system_at(value), Budget(EVALUATIONS / 20, self.budget)
            slopes = system.jacobians(np.array([state, *places]).T).diagonal(axis1=1, axis2=2)
            duration = PATIENCE / np.clip(np.nan_to_num(abs(slopes)).max(), 1e-9, 1e30)
            (path,) = solve(Flow(system, scale, share, 1e-6), state[None], duration, until=arrived)
            self.budget.spend(150)
            state, self.collapsed = path[-1].end, bool(path[-1].held)
            if self.collapsed or path[-1].outcome not in (Outcome.RUNNING, Outcome.BUDGET):
                return None, None
        if ((near := distances(state)) < NEAR).any():
            return state, branches[near.argmin()]
        gaps = {
            b: b.outline_near(value).distance(state) for b in self._at(i) if isinstance(b, Band)
        }
        if gaps and min(gaps.values()) < BY_A_CYCLE:
            return state, min(gaps, key=gaps.__getitem__)
        return state if self._in_reach(state) else None, None

    def _in_reach(self, state: Array) -> bool:
        """Return whether a state is still where the diagram's branches are."""
        crop = self.diagram.crop
        near = bool((abs(state) < RUNAWAY * self.scale).all())
        return near and (not crop or within(crop, tuple(state.tolist())))


def _polished(diagram: Diagram, branch: Branch, values: Array) -> Array:
    """The points of a branch between its nodes, by Newton's method at all the values at once."""
    rough, free = branch.at(values), np.array(branch.present)[:, None]

    def correction(points: Array, which: Indices) -> tuple[Array, Array]:
        growth, slopes, _ = diagram.varied.along(values[which], points)
        units = (abs(points) + 1e-300) * free
        return shortest_step(
            slopes.transpose(1, 2, 0) * units * free[:, None], growth.T * free
        ), units

    points, _ = newton(correction, rough, 3)
    # At a fold the method is singular, and the node itself is exact.
    improved = (abs(points - rough) <= 0.05 * abs(rough)).all(axis=0)
    return np.where(
        improved & (branch.values[0] < values) & (values < branch.values[-1]), points, rough
    )
