"""Where an orbit that starts to the right of an equilibrium next comes back there."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import brentq

from lvapp.core.courtesy import pause
from lvapp.core.curve import Curve
from lvapp.core.equilibria import Equilibrium
from lvapp.core.flow import Flow
from lvapp.core.recurrence import crossing
from lvapp.core.stack import Stack
from lvapp.models.system import Array

ROUGH = 1e-6
"""The tolerance of trials that need only tell inwards from outwards."""
FAR, ESCAPE = 30, 3.0
"""An orbit this many scales away has escaped, which counts as this gain."""
STEPS_A_TURN = 2500


class ReturnMap:
    """Distances from the centre are shares of `reach`."""

    def __init__(self, flow: Flow, centre: Equilibrium, reach: float) -> None:
        self.flow, self.centre, self.reach = flow, centre, reach
        self._turn = cache(self._uncached_turn)

    def rough_gain(self, share: float) -> float:
        return self._turn(share**2, ROUGH, False)[0]

    def fixed_turn(self, inner: float, outer: float, repels: bool) -> Curve | None:
        """The cycle between two distances. One that repels is sought backwards in time."""
        tolerance = self.flow.tolerance
        try:
            square = brentq(
                lambda s: self._turn(s, tolerance, repels)[0],
                inner**2,
                outer**2,
                rtol=300 * tolerance,
                maxiter=22,
            )
        except (RuntimeError, ValueError):  # the map is broken in between
            return None
        gain, curve = self._turn(square, tolerance, repels)
        if not curve or square < 1e-10 or abs(gain) > 1e-5:
            return None
        return curve.reversed() if repels else curve

    def _uncached_turn(
        self, square: float, tolerance: float, backwards: bool
    ) -> tuple[float, Curve | None]:
        """The logarithm of the factor by which one turn widens the orbit, and that turn.

        The distance is given by its square, in which this is linear near a Hopf point.
        """
        (x, y), value = self.centre.point, self.centre.eigenvalues[0]
        turning = 2 * math.pi / abs(value.imag or value.real)
        if not square:
            gain = value.real * turning * (-1 if backwards else 1)
            return max(-ESCAPE, min(gain, ESCAPE)), None
        radius, flow = math.sqrt(square) * self.reach, replace(self.flow, tolerance=tolerance)
        curve, escaped = _one_turn(flow, np.array([x + radius, y]), x, 300 * turning, backwards)
        if curve and curve.end[0] > x:
            return math.log((curve.end[0] - x) / radius), curve
        return ESCAPE if escaped else math.nan, None


def _one_turn(
    flow: Flow, start: Array, middle: float, longest: float, backwards: bool
) -> tuple[Curve | None, bool]:
    """The orbit from a start, round the left of `middle` and back, or else whether it escaped."""
    pause()
    system = flow.system
    stack = Stack(system, np.where(start < 0, -flow.scale, flow.scale)[None])
    first = stack.encode(start[None])[0]
    heading = float(np.sign(system.growth(start)[1])) * (-1 if backwards else 1)
    level = float(first[1])
    far = np.where(system.logged, math.log(FAR), FAR * flow.scale).tolist()
    lower = np.where(system.logged, -np.inf, np.negative(far)).tolist()
    sides: list[bool] = []
    """For each time that it has been level with the start, whether it was on the right."""
    escaped = False

    def ended(_: float, state: Array) -> bool:
        nonlocal escaped
        x, y = state.tolist()
        escaped = not (lower[0] < x < far[0] and lower[1] < y < far[1])
        if (heading * (y - level) < 0) != (len(sides) == 1):
            sides.append(bool(stack.decode(state)[0, 0] > middle))
        return escaped or sides not in ([], [False])

    allowed = min(STEPS_A_TURN, flow.budget.steps(system.cost, 1))
    if allowed < 50:
        return None, False
    steps = stack.march(first, longest, flow.tolerance, allowed, ended, backwards)
    flow.budget.spend(steps.work, system.cost, 1)
    if sides != [False, True]:
        return None, escaped
    curve = Curve(start, steps.times, (steps.states - first).T, system.logged)
    time, _ = crossing(curve, len(curve.times) - 2, np.array([0.0, 1.0]), 0.0)
    return curve.between(0, time) if time > 0 else None, False
