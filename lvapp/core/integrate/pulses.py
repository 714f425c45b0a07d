"""Notices when a step has passed over a pulse in the rates.

A solver sees the rates only at the ends of its steps, so a square or a bell between two of them
leaves no trace. But every such pulse lies where some part of a rate, such as t − 5, changes sign.
When one does so within a step, the rates there are compared with the slope of the solver's curve.
"""

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.integrate import LSODA
from scipy.optimize import brentq

from lvapp.core.budget import Budget
from lvapp.models.discontinuities import Switch
from lvapp.models.system import Array

if TYPE_CHECKING:
    from lvapp.core.integrate.driver import Problem

BEYOND = np.array([1e-12, 1e-8, 1e-5, 1e-3])
"""Where the rates are probed after a change of sign, in steps. A pulse may rise from 0."""
MISSED = 100
"""The step is taken again if the rates there would change it by this many tolerances."""
PER_CROSSING = 60
"""What probing one zero counts as, in evaluations of the rates."""


class Switches(NamedTuple):
    """The parts of the rates near whose zeros there may be a pulse."""

    values: Callable[[Array], Array]
    """Gives their values from the solver's state."""
    kinds: Sequence[Switch]


class PulseWatch:
    """Follows one solver. `passed_over` must be called after each of its steps."""

    def __init__(self, problem: "Problem", solver: LSODA) -> None:
        assert problem.switches
        self.problem, self.solver, self.switches = problem, solver, problem.switches
        self.values = self.switches.values(solver.y).tolist()

    def passed_over(self, budget: Budget) -> float | None:
        """Return a time within the first pulse that the last step missed, if there is one."""
        solver, before = self.solver, self.values
        self.values = self.switches.values(solver.y).tolist()
        # The orbits of a stack share their clock, so the same crossing may come many times.
        crossings = {
            (first, last): (i, levels)
            for i, (first, last, kind) in enumerate(
                zip(before, self.values, self.switches.kinds, strict=True)
            )
            if (kind.angle or (first > 0) != (last > 0)) and (levels := _zeros(kind, first, last))
        }
        step = solver.t - solver.t_old
        if not crossings or abs(step) < 1e-10 * abs(solver.t):
            return None
        dense, shares, turned = solver.dense_output(), list[float](), math.inf
        for i, levels in crossings.values():
            found = [self._share(dense, i, level) for level in levels]
            shares += found
            turned = min([turned, *found[4:]])  # beyond a whole turn, probing would not end
        budget.spend(PER_CROSSING * len(shares))
        for share in sorted(shares):
            for probe in [p for p in (share + BEYOND).tolist() if p < 1]:
                time = solver.t_old + probe * step
                moves = abs(time - solver.t_old) > 1e-13 * abs(time)
                if moves and (share >= turned or self._disagrees(dense, time, step)):
                    return float(time)
        return None

    def _share(self, dense: Callable[[float], Array], switch: int, level: int) -> float:
        """Return how far through the last step a switch passes a level, from 0 to 1."""
        begin, step = self.solver.t_old, self.solver.t - self.solver.t_old

        def gap(share: float) -> float:
            return float(self.switches.values(dense(begin + share * step))[switch] - level)

        try:
            return float(brentq(gap, 0, 1, xtol=1e-13, maxiter=20, disp=False))
        except ValueError:  # it lies at one end, to within rounding
            return 0.0

    def _disagrees(self, dense: Callable[[Array], Array], time: float, step: float) -> bool:
        problem = self.problem
        early, state, late = dense(time + step * np.array([-1e-2, 0, 1e-2])).T
        wide = dense(time + step * np.array([-2e-2, 2e-2])).T
        rise = (8 * (late - early) - (wide[1] - wide[0])) / 12e-2  # the slope, times the step
        defect = abs(step * np.asarray(problem.rates(time, state)) - rise)
        allowed = MISSED * (problem.absolute + problem.relative * abs(state))
        return not (defect <= allowed + 1e-6 * abs(rise)).all()


def _zeros(switch: Switch, first: float, last: float) -> list[int]:
    """Return up to five zeros that a switch has passed unseen, going from `first` to `last`."""
    if not math.isfinite(last - first) or min(abs(first), abs(last)) < switch.width:
        return []
    if not switch.angle:
        return [0]
    low, high = math.floor(min(first, last)) + 1, math.floor(max(first, last))
    return list((range(low, high + 1) if first < last else range(high, low - 1, -1))[:5])
