"""Hysteresis: the parameter is raised slowly and then lowered, and the state keeps up.

A state on a stable branch stays on it, so the equations are integrated only where that branch
ends, from the last state, to see where the system goes.
"""

from dataclasses import dataclass

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.flow import Flow
from lvapp.core.orbit import Ending
from lvapp.core.pauses import pause
from lvapp.core.sight import within
from lvapp.core.sweep.diagram import Branch, Diagram
from lvapp.models.system import Array

STEPS = 401
NUDGE = 5e-4
"""As a share of each species' scale. Without a few immigrants, an absent species never returns."""
NEAR, JUMP = 5e-3, 0.02
PATIENCE = 1e7
"""In times of recovery. A state lingers where its branch used to be."""
SECONDS = 0.6
MOST_BEGINNINGS = 4


@dataclass(frozen=True)
class Jump:
    value: float
    """Where the branch ended."""
    index: int
    """Of the first step after it."""
    rising: bool


@dataclass(frozen=True, eq=False)
class Loop:
    values: Array
    """Up, and then down again."""
    points: Array
    """One row per species. NaN where the system comes to no rest."""
    jumps: tuple[Jump, ...] = ()
    remembers: bool = False
    """Whether the way down differs from the way up."""
    escape: float | None = None
    """The value at which the state ran away, or left the window, never to return."""
    complete: bool = True
    collapsed: bool = False
    """Whether it left because a population reached 0."""


@np.errstate(all="ignore")
def loop_of(diagram: Diagram, grid: Array) -> Loop:
    """Over a rising `grid` of values, from the stable state to which the most happens."""
    walk = _Walk(diagram, grid)
    loops = [walk.loop_from(branch) for branch in walk.first_branches()[:MOST_BEGINNINGS]]
    empty = Loop(walk.values, np.full((diagram.varied.dimension, len(walk.values)), np.nan))
    return max(loops, key=lambda x: len(x.jumps) + (x.escape is not None), default=empty)


class _Walk:
    def __init__(self, diagram: Diagram, grid: Array) -> None:
        self.diagram, self.values, self.turn = diagram, np.append(grid, grid[::-1]), len(grid)
        self.stable = [branch for branch in diagram.branches if branch.stability == "stable"]
        self.budget, size = Budget(SECONDS), diagram.varied.dimension
        ends = np.array([branch.values[[0, -1]] for branch in self.stable]).reshape(-1, 2, 1)
        self.covered = (ends[:, 0] <= self.values) & (self.values <= ends[:, 1])
        sizes = [np.zeros(size), *(np.median(abs(b.points), axis=1) for b in self.stable)]
        if diagram.window:
            sizes.append(np.ptp(np.reshape(diagram.window, (-1, 2))[:size], axis=1) / 50)
        typical = np.max(sizes, axis=0)
        self.scale, self.collapsed = np.where(typical > 0, typical, typical.max() or 1), False

    def first_branches(self) -> list[int]:
        """Those that are stable at the first value that has any, lowest first."""
        here = self.covered[:, self.covered.any(axis=0).argmax()]
        return sorted(np.flatnonzero(here).tolist(), key=lambda j: self.stable[j].points[0, 0])

    def loop_from(self, first: int) -> Loop:
        points = np.full((len(self.scale), len(self.values)), np.nan)
        i, jumps = int(self.covered[first].argmax()), list[Jump]()
        landed: int | None = first
        state: Array | None = None
        while i < len(self.values) and not self.budget.spent:
            pause()
            left = None if landed is None else self.stable[landed]
            if landed is not None:
                run = int(np.append(self.covered[landed, i:], False).argmin())
                values = self.values[i : i + run]
                points[:, i : i + run] = _polished(self.diagram, self.stable[landed], values)
                state, i = points[:, i + run - 1], i + run
                if i == len(self.values):
                    break
            assert state is not None
            rising, landed = i < self.turn, None
            end = -1 if rising else 0
            if left or self.covered[:, i].any():  # in a long gap there is nothing to land on
                state, landed = self._relaxed(i, state)
            if state is None:
                escape = float(left.values[end] if left else self.values[i])
                return Loop(
                    self.values, points, tuple(jumps), escape=escape, collapsed=self.collapsed
                )
            if landed is None:
                i += 1
            elif left and self._apart(left, self.stable[landed], end):
                jumps.append(Jump(float(left.values[end]), i, rising))
        gaps = abs(points[:, : self.turn] - points[:, : self.turn - 1 : -1]) / self.scale[:, None]
        remembers = bool((gaps > JUMP).any())
        return Loop(self.values, points, tuple(jumps), remembers, complete=i == len(self.values))

    def _apart(self, left: Branch, reached: Branch, end: int) -> bool:
        gap = reached.at(left.values[[end]])[:, 0] - left.points[:, end]
        return bool((abs(gap) > JUMP * self.scale).any())

    def _relaxed(self, i: int, state: Array) -> tuple[Array | None, int | None]:
        """Where a state goes at step i, and the branch that it lands on, if any.

        It is followed as far as one step's work goes. It is None if it leaves for good.
        """
        diagram, scale, options = self.diagram, self.scale, np.flatnonzero(self.covered[:, i])
        places = np.array([self.stable[j].at(self.values[[i]])[:, 0] for j in options])

        def distances(point: Array) -> Array:
            return (abs(places.reshape(-1, len(scale)) - point) / scale).max(axis=1)

        def arrived(rows: Array) -> bool:
            return bool((distances(rows[0]) < NEAR / 2).any())

        state = state + NUDGE * scale
        if not arrived(state[None]):
            system, share = (
                diagram.varied.system_at(float(self.values[i])),
                Budget(SECONDS / 20, self.budget),
            )
            slopes = system.jacobians(np.array([state, *places]).T).diagonal(axis1=1, axis2=2)
            duration = PATIENCE / np.clip(np.nan_to_num(abs(slopes)).max(), 1e-9, 1e30)
            (orbit,) = Flow(system, scale, share, 1e-6).solve(state[None], duration, arrived)
            self.budget.charge(1e-3)
            state, self.collapsed = orbit.end, orbit.ending is Ending.EXTINCT
            seen = not diagram.window or within(diagram.window, tuple(state.tolist()))
            if not seen or orbit.ending not in (Ending.FINISHED, Ending.BUDGET):
                return None, None
        near = distances(state)
        return state, int(options[near.argmin()]) if (near < NEAR).any() else None


def _polished(diagram: Diagram, branch: Branch, values: Array) -> Array:
    """The points of a branch between its nodes, by Newton's method at all the values at once."""
    rough, free = branch.at(values), np.flatnonzero(branch.present)
    points = rough.copy()
    for _ in range(3 if free.size else 0):
        growth, slopes, _ = diagram.varied.along(values, points)
        inverse = np.linalg.pinv(np.nan_to_num(slopes[:, free][:, :, free]), rcond=1e-300)
        points[free] -= (inverse @ growth[:, free, None])[:, :, 0].T
    return np.where((abs(points - rough) <= 0.05 * abs(rough)).all(axis=0), points, rough)
