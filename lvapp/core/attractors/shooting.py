"""Refines an orbit that nearly repeats into a cycle, by Newton's method on its return."""

from collections.abc import Sequence

import numpy as np

from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.attractors.seeds import search_stack
from lvapp.core.budget import Budget
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.recurrence import period_of, returns_of
from lvapp.core.integrate.solution import Solution
from lvapp.core.newton import newton
from lvapp.models.system import Array

NEARLY = 0.08
"""How near an orbit must come back to be refined, as a share of its size."""
MOST_ITERATIONS, MOST_EVALUATIONS = 8, 45_000
NUDGE = 1e-7
"""How far off the neighbours begin whose ends give the monodromy matrix."""
ROUGH = 1e-7
"""The tolerance until the orbit all but closes."""
CLOSES = 3e-7
NEUTRAL = 1e-4
"""A loop whose neighbours change by less than this share a turn is one of a family."""
FADED = 1e-4
"""A coordinate that swings by less than this share of its scale is only dying away."""


def cycle_near(flow: Flow, legs: Sequence[Solution]) -> LimitCycle | None:
    """Return the cycle that an orbit ends close to, if that is stable or one of a family."""
    points = np.hstack([legs[0].points, *(leg.points[:, 1:] for leg in legs[1:])])
    times = np.append(0, np.concatenate([np.diff(leg.times) for leg in legs]).cumsum())
    flow.budget.spend(70 + len(times) / 5)
    sizes = np.ptp(points[:, len(times) // 2 :], axis=1)
    swings = sizes > FADED * np.minimum(flow.scale, (sizes / flow.scale).max() * flow.scale)
    # In logarithms a return is told apart in a trough too.
    logs = np.log(abs(points[swings & legs[-1].logged]) + 1e-300)
    shape = Solution.through(times, np.vstack([points * swings[:, None], logs]))
    absent = flow.system.factored & ~swings & (abs(points[:, -1]) < FADED * flow.scale)
    # After a doubling, the first return leads to the old cycle, which is now unstable.
    for period, _ in returns_of(shape, NEARLY):
        if not (found := _Shots(flow, points[:, -1] * ~absent, sizes).refined(period)):
            return None
        turn, multiplier = found
        if multiplier < 1 + NEUTRAL:
            least = period_of(turn, 1e-5) or period  # it may have gone round twice
            turn = turn.between(0, least) if least < 0.9 * period else turn
            return LimitCycle(turn, "stable" if multiplier < 1 - NEUTRAL else "neutral", flow.scale)
        if absent.any():  # in a plane no cycle doubles, so it is an invader that leads away
            return None
    return None


class _Shots:
    """Newton's method for a cycle. Its unknowns are the start (as solved) and log(period)."""

    def __init__(self, flow: Flow, start: Array, sizes: Array) -> None:
        self.flow, self.stack = flow, search_stack(flow, start, len(start) + 1)
        self.units = np.where(self.stack.logged[0], 1, np.maximum(sizes, 1e-3 * flow.scale))
        self.free, self.miss = np.flatnonzero(~self.stack.still[0]), np.inf
        self.result: tuple[Solution, float] | None = None

    def refined(self, period: float) -> tuple[Solution, float] | None:
        """Return one turn, and the most by which a turn multiplies the distance of a neighbour."""
        guess = np.append(self.stack.start[0], np.log(period))[:, None]
        newton(lambda unknowns, _: self._correction(unknowns[:, 0]), guess, MOST_ITERATIONS, 0, 1)
        return self.result

    def _correction(self, unknowns: Array) -> tuple[Array, Array]:
        """Shoot once. The step is 0, which ends the iteration, on success and on failure."""
        flow, stack, units, free = self.flow, self.stack, self.units, self.free
        state, period, size = unknowns[:-1], float(np.exp(unknowns[-1])), stack.size
        done = np.zeros((size + 1, 1)), np.ones((size + 1, 1))
        fine = self.miss < 3e-3
        rows = state + NUDGE * np.eye(size + 1, size, -1) * units * ~stack.still
        budget = Budget(MOST_EVALUATIONS, flow.budget)
        steps, _ = stack.integrate(rows, period, flow.tolerance if fine else ROUGH, budget)
        ends = steps.changes[:, -1].reshape(size + 1, size)
        gap = ((ends[0] - state) / units)[free]
        monodromy = ((ends[1:] - ends[0]) / (NUDGE * units)).T[np.ix_(free, free)]
        turn = stack.first_orbit(steps)
        width = (np.ptp(turn.changes, axis=1) / units).max()
        solved = steps.outcome is Outcome.RUNNING and np.isfinite(monodromy).all()
        # An orbit that is not closing fast is better followed further first.
        allowed = max(min(self.miss, NEARLY * width), 1e-3 * max(width, 1))
        if not (solved and width > 1e-3 and abs(gap).max() < allowed):
            return done
        self.miss = miss = abs(gap).max()
        heading = (stack.rates(0, ends)[:size] / units)[free] * period
        across = np.eye(len(free)) - np.outer(heading, heading) / heading.dot(heading)
        multipliers = np.linalg.eigvals(across @ monodromy)
        multiplier = float(abs(multipliers).max())
        if multiplier > 1 + 20 * miss + (NEUTRAL if fine else 0.05):
            self.result = turn, multiplier  # it is unstable, and need not be known any better
            return done
        if miss < CLOSES * width and fine:
            invaders = [_invasion(flow, turn, i) for i in range(size) if i not in free]
            # On the unit circle but not at 1, neighbours wind round it and do not close.
            neutral = multipliers[abs(abs(multipliers) - 1) < NEUTRAL]
            winds = (abs(neutral - 1) > 10 * NEUTRAL).any()
            self.result = None if winds else (turn, max([multiplier, *invaders]))
            return done
        # The period changes too, and the start moves only across the orbit.
        speed = np.hypot.reduce(heading)
        along = heading / speed
        matrix = np.block([[monodromy - np.eye(len(free)), along[:, None]], [along, 0]])
        step = np.zeros(size + 1)
        step[[*free, size]] = np.linalg.lstsq(
            matrix, np.append(gap, 0), rcond=1e-6 / max(width, 1)
        )[0]
        large = np.append(np.full(size, max(width, 1)), speed / 3)
        return (step / large)[:, None], (large * np.append(units, 1 / speed))[:, None]


def _invasion(flow: Flow, turn: Solution, species: int) -> float:
    """Return the factor by which an absent species would grow in one turn."""
    growth = flow.system.growth(turn.points)[species]
    return float(np.exp(min(np.trapezoid(growth, turn.times), 1)))
