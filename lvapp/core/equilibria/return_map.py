"""The return map in the plane: where an orbit to the right of an equilibrium next comes back."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lvapp.core.budget import Budget, weight
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.coordinates import LEAST, SWINGING, Stack
from lvapp.core.integrate.driver import Event
from lvapp.core.integrate.interpolation import quadrature
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Solution
from lvapp.models.system import Array

ROUGH = 1e-6
"""The tolerance of trials that need only tell inwards from outwards."""
FAINT = 200 * ROUGH
"""A gain below this is measured again, at the flow's own tolerance."""
MOST_EVALUATIONS = 16_000
"""The budget for one turn."""
MOST_SWINGS = 9
"""An orbit that has turned back this often, and not come round, circles something else."""
FINEST = 1e-13
CLOSES = 10
"""A turn closes if its gain is within this many tolerances of 0."""
NOISE = 1e-7
"""A bound on the error of a gain at the finest tolerance."""


class Turn(NamedTuple):
    """One trip of an orbit round the centre."""

    gain: float
    """The logarithm of the factor by which it widens the orbit. NaN if it does not come round."""
    curve: Solution


class ReturnMap:
    """The map from a distance to the right of a centre to that distance one turn later.

    A `place` is the logarithm of such a distance.
    """

    def __init__(self, flow: Flow, centre: Equilibrium, longest: float, backwards: bool) -> None:
        """`longest` is the time after which an orbit is taken not to return."""
        self.flow, self.centre, self.longest, self.backwards = flow, centre, longest, backwards
        self._turns: dict[tuple[float, float], Turn] = {}
        self._growths: dict[float, float] = {}
        self._faint: list[float] = []
        # A loop's width and height over the scale, per unit of distance: the lesser of two guesses.
        (_, across), (up, _) = abs(centre.jacobian)
        with np.errstate(all="ignore"):
            self._loop = np.fmin([1, np.sqrt(up / across)] / flow.scale, 1 / flow.scale[0])

    @property
    def noise(self) -> float:
        """A bound on the error of a gain at the flow's tolerance."""
        return max(NOISE, CLOSES * self.flow.tolerance)

    def gain(self, place: float) -> float:
        """Return the gain of the turn from a place, which is 0 if it closes."""
        gain = self.turn(math.exp(place)).gain
        return 0.0 if abs(gain) < CLOSES * self.flow.tolerance else gain

    def growth(self, place: float) -> float:
        """Return the logarithm of a turn's multiplier: the integral of the divergence."""
        if place not in self._growths:
            curve, system = self.turn(math.exp(place)).curve, self.flow.system
            self.flow.budget.spend(weight(system.slopes_cost + 400, len(curve.times)))
            times, weights = quadrature(curve.times, 2)
            divergence = system.jacobians(curve.at(times)).trace(axis1=1, axis2=2)
            total = float(np.nansum(divergence * weights))
            self._growths[place] = -total if self.backwards else total
        return self._growths[place]

    def turn(self, distance: float) -> Turn:
        """Return the turn from a distance, solved as finely as its gain needs."""
        near = any(abs(distance / other - 1) < 1e-3 for other in self._faint)
        if not near and self.flow.tolerance < ROUGH / 10:  # or a rough trial would save nothing
            if not abs((turn := self.measured(distance, ROUGH)).gain) < FAINT:
                return turn
            self._faint.append(distance)
        return self.finely(distance)

    def finely(self, distance: float) -> Turn:
        """Return the turn at the flow's tolerance, which is eased if LSODA misses a stiffness."""
        turn = self.measured(distance, self.flow.tolerance)
        lost = turn.curve.outcome in (Outcome.UNDEFINED, Outcome.BUDGET)
        if lost and self.flow.tolerance < ROUGH and not self.flow.budget.spent:
            self.flow = replace(self.flow, tolerance=min(100 * self.flow.tolerance, ROUGH))
            return self.finely(distance)
        return turn

    def measured(self, distance: float, tolerance: float) -> Turn:
        """Return the turn at a tolerance that is relative to the loop, however small that is."""
        if (distance, tolerance) not in self._turns:
            self._turns[distance, tolerance] = self._solved(distance, tolerance)
        return self._turns[distance, tolerance]

    def _solved(self, distance: float, tolerance: float) -> Turn:
        x, y = self.centre.point
        share = min(3 * distance / (abs(x) + 1e-3 * self.flow.scale[0]), 1)
        least = (SWINGING * distance * self._loop).clip(LEAST, SWINGING)
        flow = replace(self.flow, tolerance=max(tolerance * share, FINEST), least=least)
        start = np.array([x + distance, y])
        curve = swing(
            flow, start, -self.longest if self.backwards else self.longest, MOST_SWINGS, x
        )
        came_round = curve.outcome is Outcome.CYCLE and curve.last[0] > x
        return Turn(math.log((curve.last[0] - x) / distance) if came_round else math.nan, curve)


@np.errstate(all="ignore")
def swing(
    flow: Flow, start: Array, duration: float, swings: int, around: float | None = None
) -> Solution:
    """Follow an orbit in the plane until x has turned back so many times. It is then `RUNNING`.

    It is a `CYCLE` if it first goes round the point that is level with the start at x = `around`,
    and `SETTLED` if the duration passes.
    """
    stack = Stack(flow.system, start[None], flow.scale[None])
    swings_of = _Swings(stack, flow, swings, around)
    budget = Budget(MOST_EVALUATIONS, flow.budget)
    steps, ended = stack.integrate(
        stack.start, duration, flow.tolerance, budget, [swings_of], flow.least
    )
    curve = stack.first_orbit(steps)
    timed_out = not ended and curve.outcome is Outcome.RUNNING
    return replace(curve, outcome=Outcome.SETTLED) if timed_out else curve


class _Swings(Event):
    """Counts the swings of one orbit, and its half turns round a point. It is in plain floats."""

    def __init__(self, stack: Stack, flow: Flow, swings: int, around: float | None) -> None:
        (self.x, self.y), self.swings = stack.start[0].tolist(), swings
        self.height, self.heading = self.y, 0.0
        self.low, self.high = (ends.tolist() for ends in stack.bounds(flow.horizon * flow.scale))
        self.middle = None if around is None else stack.encode(np.array([around, 1.0])).item(0)
        # The logarithm of a negative coordinate grows to the left.
        self.rightwards = -1 if stack.logged[0, 0] and stack.units[0, 0] < 0 else 1
        self.half_turns = 0
        self.above: bool | None = None

    def happened(self, times: list[float], states: list[Array]) -> bool:
        x, y = states[-1].tolist()
        (left, bottom), (right, top) = self.low, self.high
        if self.middle is not None and y != self.height and self._comes_round(x, y, self.middle):
            self.outcome = Outcome.CYCLE
        elif not (left < x < right and bottom < y < top):
            self.outcome = Outcome.ESCAPED
        self.swings -= (x - self.x) * self.heading < 0
        self.heading, self.x, self.y = x - self.x or self.heading, x, y
        return self.outcome is not Outcome.RUNNING or not self.swings

    def level(self, state: Array) -> float:
        return state.item(1) - self.height if self.outcome is Outcome.CYCLE else math.nan

    def _comes_round(self, x: float, y: float, middle: float) -> bool:
        was_above, self.above = self.above, y > self.height
        if was_above is None:
            self.half_turns = 0 if self.above else -1
        elif was_above != self.above:
            place = self.x + (x - self.x) * (self.height - self.y) / (y - self.y)
            self.half_turns += 1 if ((place - middle) * self.rightwards > 0) != was_above else -1
        return self.half_turns in (2, -3)
