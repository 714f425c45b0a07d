"""Where an orbit that starts to the right of an equilibrium next comes back there."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.integrate.coordinates import LEAST, SWINGING, Stack
from lvapp.core.integrate.flow import Flow
from lvapp.core.integrate.recurrence import crossing
from lvapp.core.integrate.solution import Curve, quadrature
from lvapp.core.pauses import pause
from lvapp.models.system import Array

ROUGH = 1e-6
"""The tolerance of trials that need only tell inwards from outwards."""
FAINT = 200 * ROUGH
"""A gain below this is measured again, at the flow's own tolerance."""
MOST_STEPS = 5000
MOST_SWINGS = 9
"""An orbit that has turned back this often, and not come round, circles something else."""
FINEST = 1e-13
CLOSES = 10
"""A turn closes if its gain is within this many tolerances of 0."""
NOISE = 1e-7
"""A bound on the error of a gain at the finest tolerance. Most of it comes from interpolating."""


class Stop(Enum):
    ROUND = auto()
    SWUNG = auto()
    ESCAPED = auto()
    TIME = auto()
    """It has come to rest, or nearly."""
    LOST = auto()
    """The solver gave up, or the steps ran out."""


@dataclass(frozen=True)
class Turn:
    gain: float
    """The logarithm of the factor by which it widens the orbit. NaN if it does not come round."""
    curve: Curve
    stop: Stop


class ReturnMap:
    def __init__(self, flow: Flow, centre: Equilibrium, longest: float, backwards: bool) -> None:
        """`longest` is the time after which an orbit is taken not to return."""
        self.flow, self.centre, self.longest, self.backwards = flow, centre, longest, backwards
        self._turns: dict[tuple[float, float], Turn] = {}
        self._growths: dict[float, float] = {}
        self._faint: list[float] = []
        # The sides of a loop for each unit of distance, in scales. Of two guesses, the flatter.
        (_, across), (up, _) = abs(centre.jacobian)
        with np.errstate(all="ignore"):
            self._loop = np.fmin([1, np.sqrt(up / across)] / flow.scale, 1 / flow.scale[0])

    @property
    def noise(self) -> float:
        return max(NOISE, CLOSES * self.flow.tolerance)

    def gain(self, place: float) -> float:
        """At the logarithm of a distance. It is 0 if the turn closes."""
        gain = self.turn(math.exp(place)).gain
        return 0.0 if abs(gain) < CLOSES * self.flow.tolerance else gain

    def growth(self, place: float) -> float:
        """The logarithm of a turn's multiplier: the integral of the divergence."""
        if place not in self._growths:
            curve, system = self.turn(math.exp(place)).curve, self.flow.system
            self.flow.budget.charge_arrays(system.slopes_cost + 400, len(curve.times))
            times, weights = quadrature(curve.times, 2)
            divergence = system.jacobians(curve.at(times)).trace(axis1=1, axis2=2)
            total = float(np.nansum(divergence * weights))
            self._growths[place] = -total if self.backwards else total
        return self._growths[place]

    def turn(self, distance: float) -> Turn:
        """From this far to the right of the centre, as finely as its gain needs."""
        near = any(abs(distance / other - 1) < 1e-3 for other in self._faint)
        if not near and self.flow.tolerance < ROUGH / 10:  # or a rough trial would save nothing
            if not abs((turn := self.measured(distance, ROUGH)).gain) < FAINT:
                return turn
            self._faint.append(distance)
        return self.finely(distance)

    def finely(self, distance: float) -> Turn:
        """At a fine tolerance, LSODA may fail to notice stiffness. The flow's is then eased."""
        turn = self.measured(distance, self.flow.tolerance)
        if turn.stop is Stop.LOST and self.flow.tolerance < ROUGH and not self.flow.budget.spent:
            self.flow = replace(self.flow, tolerance=min(100 * self.flow.tolerance, ROUGH))
            return self.finely(distance)
        return turn

    def measured(self, distance: float, tolerance: float) -> Turn:
        """The tolerance is relative to the loop, however small that is beside the centre."""
        if (distance, tolerance) not in self._turns:
            self._turns[distance, tolerance] = self._solved(distance, tolerance)
        return self._turns[distance, tolerance]

    def _solved(self, distance: float, tolerance: float) -> Turn:
        x, y = self.centre.point
        share = min(3 * distance / (abs(x) + 1e-3 * self.flow.scale[0]), 1)
        least = (SWINGING * distance * self._loop).clip(LEAST, SWINGING)
        flow = replace(self.flow, tolerance=max(tolerance * share, FINEST), least=least)
        start = np.array([x + distance, y])
        curve, stop = swing(flow, start, self.longest, self.backwards, MOST_SWINGS, around=x)
        if stop is Stop.ROUND:
            time, change = crossing(curve, len(curve.times) - 2, np.array([0.0, 1.0]), 0.0)
            turn = curve.cut(0, time, curve.changes[:, 0], change)
            if 0 < time <= curve.times[-1] and turn.end[0] > x:
                return Turn(math.log((turn.end[0] - x) / distance), turn, stop)
        return Turn(math.nan, curve, stop)


@np.errstate(all="ignore")
def swing(
    flow: Flow,
    start: Array,
    longest: float,
    backwards: bool,
    swings: int,
    around: float | None = None,
) -> tuple[Curve, Stop]:
    """An orbit in the plane, until x has turned back so many times.

    It also stops when it has gone round the point that is level with the start, at x = `around`.
    """
    pause()
    system = flow.system
    stack = Stack(system, np.where(start < 0, -flow.scale, flow.scale)[None])
    first, middle = (stack.encode(np.array([[x, start[1]]]))[0] for x in (start[0], around or 0.0))
    (left, bottom), (right, top) = flow.horizons()
    # The logarithm of a negative coordinate grows to the left.
    across, rightwards = float(middle[0]), -1 if system.logged[0] and start[0] < 0 else 1
    (last_x, level), last_y = first.tolist(), float(first[1])
    heading, half_turns, above, stop = 0.0, 0, None, None

    def ended(_: float, state: Array) -> bool:
        nonlocal last_x, last_y, heading, swings, half_turns, above, stop
        x, y = state.tolist()
        if not (left < x < right and bottom < y < top):
            stop = Stop.ESCAPED
        if around is not None and y != level:
            if above is None:
                half_turns = 0 if y > level else -1
            elif above != (y > level):
                place = last_x + (x - last_x) * (level - last_y) / (y - last_y)
                half_turns += 1 if ((place - across) * rightwards > 0) != above else -1
                stop = Stop.ROUND if half_turns in (2, -3) else stop
            above = y > level
        if (x - last_x) * heading < 0 and (swings := swings - 1) == 0:
            stop = stop or Stop.SWUNG
        heading, last_x, last_y = x - last_x or heading, x, y
        return stop is not None

    allowed = min(MOST_STEPS, flow.budget.steps(system.cost, 1))
    steps = stack.march(first, longest, flow.tolerance, allowed, ended, backwards, flow.least)
    flow.budget.charge_solver(steps.work + 60, system.cost, 1)
    changes = np.nan_to_num(steps.states - first).T
    curve = Curve(start, steps.times, changes, system.logged)
    return curve, stop or (Stop.TIME if steps.complete else Stop.LOST)
