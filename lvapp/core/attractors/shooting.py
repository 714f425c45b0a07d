"""Refines an orbit in space that nearly repeats into a cycle, by Newton's method on its return."""

from collections.abc import Sequence

import numpy as np

from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.integrate.coordinates import ABSENT, Stack
from lvapp.core.integrate.flow import Flow
from lvapp.core.integrate.recurrence import period_of, returns_of
from lvapp.core.integrate.solution import Curve
from lvapp.models.system import Array

NEARLY = 0.08
"""How near it must come back, as a share of its size."""
MOST_ITERATIONS, MOST_STEPS = 8, 8000
NUDGE, ROUGH = 1e-7, 1e-7
CLOSES = 3e-7
NEUTRAL = 1e-4
"""A loop whose neighbours change by less than this share a turn is one of a family."""
FADED = 1e-4
"""A coordinate that swings by less than this share of its scale is only dying away."""


def cycle_near(flow: Flow, segments: Sequence[Curve]) -> LimitCycle | None:
    """The cycle that the end of an orbit is close to, if it is stable or one of a family."""
    points = np.hstack([segments[0].points, *(segment.points[:, 1:] for segment in segments[1:])])
    times = np.append(0, np.concatenate([np.diff(segment.times) for segment in segments]).cumsum())
    flow.budget.charge_arrays(400, len(times))
    sizes = np.ptp(points[:, len(times) // 2 :], axis=1)
    swings = sizes > FADED * np.minimum(flow.scale, (sizes / flow.scale).max() * flow.scale)
    plain = Curve(0 * sizes, times, points * swings[:, None], np.zeros(3, bool))
    absent = flow.system.logged & ~swings & (abs(points[:, -1]) < FADED * flow.scale)
    # After a doubling, the first return leads to the old cycle, which is now unstable.
    for period, _ in returns_of(plain, NEARLY):
        if not (found := _shot(flow, points[:, -1] * ~absent, period, sizes)):
            return None
        turn, multiplier = found
        if multiplier < 1 + NEUTRAL:
            least = period_of(turn, 1e-5) or period  # it may have gone round twice
            turn = turn.between(0, least) if least < 0.9 * period else turn
            return LimitCycle(turn, "stable" if multiplier < 1 - NEUTRAL else "neutral", flow.scale)
        if absent.any():  # in a plane no cycle doubles, so it is an invader that leads away
            return None
    return None


def _shot(flow: Flow, start: Array, period: float, sizes: Array) -> tuple[Curve, float] | None:
    """One turn, and the largest factor by which a turn changes the distance of a neighbour."""
    system = flow.system
    stack = Stack(system, np.tile(np.where(start < 0, -flow.scale, flow.scale), (4, 1)))
    state = stack.encode(np.tile(start, (4, 1)))[0]
    units = np.where(system.logged, 1, np.maximum(sizes, 1e-3 * flow.scale))
    free, miss = np.flatnonzero(state > ABSENT), np.inf
    for _ in range(MOST_ITERATIONS):
        rows = state + NUDGE * np.eye(4, 3, -1) * units
        tolerance = flow.tolerance if miss < 3e-3 else ROUGH
        allowed = min(MOST_STEPS, flow.budget.steps(system.cost, 4))
        steps = stack.march(rows, period, tolerance, allowed)
        flow.budget.charge_solver(steps.work + 100, system.cost, 4)
        if not steps.complete:
            return None
        ends = steps.states[-1].reshape(4, 3)
        gap = ((ends[0] - state) / units)[free]
        monodromy = ((ends[1:] - ends[0]) / (NUDGE * units)).T[np.ix_(free, free)]
        start, end = stack.decode(np.array([state, *ends[:3]]))[:2]
        heading = (system.growth(end) / units)[free] * period
        curve = Curve(start, steps.times, (steps.states[:, :3] - state).T, system.logged)
        width = (np.ptp(curve.changes, axis=1) / units).max()
        if (
            not np.isfinite(monodromy).all()
            or not width > 1e-3
            or not abs(gap).max() < 3 * max(miss, 1e-4)
        ):
            return None
        miss = abs(gap).max()
        across = np.eye(len(free)) - np.outer(heading, heading) / heading.dot(heading)
        multipliers = np.linalg.eigvals(across @ monodromy)
        multiplier = float(abs(multipliers).max())
        if multiplier > 1 + 20 * miss + (NEUTRAL if tolerance < ROUGH else 0.05):
            return curve, multiplier  # it is unstable, and need not be known any better
        if miss < CLOSES * width and tolerance < ROUGH:
            invaders = [_invasion(flow, curve, i) for i in range(3) if i not in free]
            # On the unit circle but not at 1, neighbours wind round it and do not close.
            winds = abs(multiplier - 1) < NEUTRAL and abs(multipliers - 1).min() > 10 * NEUTRAL
            return None if winds else (curve, max([multiplier, *invaders]))
        # The period changes too, and the start moves only across the orbit.
        along = heading / np.hypot.reduce(heading)
        matrix = np.block([[monodromy - np.eye(len(free)), along[:, None]], [along, 0]])
        *move, later = np.linalg.lstsq(matrix, np.append(-gap, 0), rcond=1e-6)[0]
        longer = later / np.hypot.reduce(heading)
        if max(*map(abs, move), 3 * abs(longer)) > max(width, 1):
            return None
        state[free], period = state[free] + units[free] * move, period * (1 + longer)
    return None


def _invasion(flow: Flow, turn: Curve, species: int) -> float:
    """The factor by which an absent species would grow in one turn."""
    growth = flow.system.growth(turn.points)[species]
    return float(np.exp(min(np.trapezoid(growth, turn.times), 1)))
