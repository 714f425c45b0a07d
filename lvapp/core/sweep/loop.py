"""Hysteresis: the parameter is raised slowly and then lowered, and the state keeps up.

A state on a stable branch stays on it, so the equations are integrated only where that branch
ends, from the last state, to see where the system goes.
"""

from dataclasses import dataclass

import numpy as np

from lvapp.core.courtesy import pause
from lvapp.core.flow import Flow
from lvapp.core.orbit import Ending
from lvapp.core.portrait import within
from lvapp.core.solver import Budget
from lvapp.core.sweep.diagram import Branch, Diagram
from lvapp.models.system import Array

STEPS = 401
NUDGE = 5e-4
"""As a share of each species' scale. Without a few immigrants, an absent species never returns."""
NEAR, JUMP = 5e-3, 0.02
PATIENCE = 1e7
"""In times of recovery. A state lingers where its branch used to be."""
SECONDS = 0.6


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
    jumps: tuple[Jump, ...]
    remembers: bool
    """Whether the way down differs from the way up."""
    complete: bool


@np.errstate(all="ignore")
def loop_of(diagram: Diagram, grid: Array) -> Loop:
    """Over a rising `grid` of values. It begins at the lowest stable state."""
    values, size = np.concatenate([grid, grid[::-1]]), diagram.varied.dimension
    points = np.full((size, len(values)), np.nan)
    stable = [branch for branch in diagram.branches if branch.stability == "stable"]
    if not stable:
        return Loop(values, points, (), remembers=False, complete=True)
    typical = np.array([np.median(abs(branch.points), axis=1) for branch in stable]).max(axis=0)
    if diagram.window:
        typical = np.maximum(
            typical, np.ptp(np.reshape(diagram.window, (-1, 2))[:size], axis=1) / 50
        )
    scale, budget = np.where(typical > 0, typical, typical.max() or 1), Budget(SECONDS)
    covered = np.array([(b.values[0] <= values) & (values <= b.values[-1]) for b in stable])
    jumps: list[Jump] = []
    branch, state, i = None, None, 0
    while i < len(values) and budget.seconds > 0:
        pause()
        options, landed = np.flatnonzero(covered[:, i]), None
        if options.size:
            places = np.hstack([stable[j].at(values[[i]]) for j in options]).T
            state = places[places[:, 0].argmin()] if state is None else state
            state = _relaxed(diagram, float(values[i]), state, places, scale, budget)
            if state is None:  # it has run away, and begins afresh at the turn
                branch, i = None, len(grid) * (1 + i // len(grid))
                continue
            distances = (abs(places - state) / scale).max(axis=1)
            landed = options[distances.argmin()] if distances.min() < NEAR else None
        if landed is None:
            branch, i = None, i + 1
            continue
        run, rising = int(np.append(covered[landed, i:], False).argmin()), i < len(grid)
        points[:, i : i + run] = _polished(diagram, stable[landed], values[i : i + run])
        if branch and _apart(branch, stable[landed], rising, scale):
            jumps.append(Jump(float(branch.values[-1 if rising else 0]), i, rising))
        branch, state, i = stable[landed], points[:, i + run - 1], i + run
    up, down = points[:, : len(grid)], points[:, : len(grid) - 1 : -1]
    remembers = bool((abs(up - down) > JUMP * scale[:, None]).any())
    return Loop(values, points, tuple(jumps), remembers, complete=i == len(values))


def _apart(left: Branch, reached: Branch, rising: bool, scale: Array) -> bool:
    end = -1 if rising else 0
    return bool(
        (abs(reached.at(left.values[[end]])[:, 0] - left.points[:, end]) > JUMP * scale).any()
    )


def _relaxed(
    diagram: Diagram, value: float, state: Array, places: Array, scale: Array, budget: Budget
) -> Array | None:
    """Near a stable place, or as far as one step's work goes. None if it leaves for good."""

    def arrived(rows: Array) -> bool:
        return bool((abs(places - rows[0]) / scale).max(axis=1).min() < NEAR / 2)

    state = state + NUDGE * scale
    if arrived(state[None]):
        return state
    system, share = diagram.varied.system_at(value), Budget(SECONDS / 20)
    pace = np.nan_to_num(abs(system.jacobians(places.T)).diagonal(axis1=1, axis2=2)).max()
    flow = Flow(system, scale, share, tolerance=1e-6)
    (orbit,) = flow.solve(state[None], PATIENCE / np.clip(pace, 1e-9, 1e30), arrived)
    budget.seconds -= SECONDS / 20 - share.seconds + 1e-3
    seen = not diagram.window or within(diagram.window, tuple(orbit.end.tolist()))
    return orbit.end if seen and orbit.ending in (Ending.FINISHED, Ending.BUDGET) else None


def _polished(diagram: Diagram, branch: Branch, values: Array) -> Array:
    """The points of a branch between its nodes, by Newton's method at all the values at once."""
    rough, free = branch.at(values), np.flatnonzero(branch.present)
    points = rough.copy()
    for _ in range(3 if free.size else 0):
        growth, slopes, _ = diagram.varied.along(values, points)
        inverse = np.linalg.pinv(np.nan_to_num(slopes[:, free][:, :, free]), rcond=1e-300)
        points[free] -= (inverse @ growth[:, free, None])[:, :, 0].T
    return np.where((abs(points - rough) <= 0.05 * abs(rough)).all(axis=0), points, rough)
