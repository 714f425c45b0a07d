"""Follows the drift of the return map to the cycle that it leads to.

An orbit may take thousands of turns to arrive, so this leaps ahead of it, by no more than the
change in the gain makes safe.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from lvapp.core.curve import Curve
from lvapp.core.cycles import ON_CYCLE, LimitCycle, Outline
from lvapp.core.return_map import FAINT, ReturnMap
from lvapp.models.system import Array, System

FIRST_LEAP, INNERMOST_LEAP, LONGEST_LEAP = 0.02, 0.3, 0.5
"""In the logarithm of the distance from the centre. No cycle is near the innermost one."""
GROWTH = 3
"""A leap is at most this many times the last, as a long one may pass over a pair of cycles."""
OVERSHOOT = 1.3
"""A leap aims this far past where the gain should vanish, so as to bracket the cycle."""
MOST_LEAPS, MOST_RETREATS = 40, 4
CLOSES, LOCATED = 10, 300
"""A turn closes if its gain is within this many tolerances of 0, or its place of the cycle's."""
WEAK, SIDE = 2e-3, 0.03
"""If a cycle draws its neighbours by less than this a turn, look this far to its sides."""
NOISE = 1e-7
"""A bound on the error of a gain at the finest tolerance. Most of it comes from interpolating."""
SHARPEST = 300
"""The greatest curvature of the gain at which a half-stable cycle is told from a simple one."""
SHALLOW = 0.2
"""A narrow dip is passed over if a parabola through it sinks by less than this share."""
BY_A_SADDLE = 0.02
_GAUSS = np.polynomial.legendre.leggauss(2)


class End(Enum):
    CYCLE = auto()
    CENTRE = auto()
    CLOSED = auto()
    """Every orbit there closes."""
    LOOP = auto()
    """A loop through saddles."""
    ELSEWHERE = auto()


@dataclass(frozen=True)
class Arrival:
    end: End
    distance: float
    """How far from the centre it was last seen to come round."""
    cycle: LimitCycle | None = None


@dataclass(frozen=True)
class Approach:
    returns: ReturnMap
    reach: float
    """Within this distance of the centre, the rates are nearly linear."""
    saddles: Sequence[Array]
    known: Sequence[Arrival] = ()
    """Cycles that need not be refined again."""
    walls: Sequence[Arrival] = ()
    """Cycles that were reached the other way in time. Before one, the gain must change sign."""

    def follow(self, distance: float) -> Arrival:
        """From this far to the right of the centre. With 0, from just beside it."""
        here = math.log(distance) if distance else self._innermost()
        leap, longest = FIRST_LEAP if distance else INNERMOST_LEAP, LONGEST_LEAP
        flow = self.returns.flow
        # An orbit may swing out to the horizon and return, but it does not circle out there.
        furthest = math.log(flow.scale[0] * math.sqrt(flow.horizon) / 3)
        before: tuple[float, float] | None = None
        gain = self._gain(here)
        for _ in range(MOST_LEAPS):
            if not gain:
                return self._closed(here)
            if math.isnan(gain) or (gain > 0 and here > furthest):
                break
            if gain < 0 and self._falls_in(math.exp(here)):
                return Arrival(End.CENTRE, 0.0)
            if before:
                slope = (abs(before[1]) - abs(gain)) / abs(here - before[0])
                if self._is_located(gain, slope):
                    return self._closed(here)
                past = OVERSHOOT if abs(gain) > FAINT else 1
                leap = past * abs(gain) / slope if slope > 0 else longest
                leap = min(leap, GROWTH * max(abs(here - before[0]), FIRST_LEAP))
            step = max(abs(gain), min(leap, longest))  # the orbit itself goes as far as its gain
            there = here + math.copysign(step, gain)
            for known in self.known:
                if (
                    min(here, there) - ON_CYCLE
                    < math.log(known.distance)
                    < max(here, there) + ON_CYCLE
                ):
                    return known
            for wall in self.walls:
                if min(here, there) < (place := math.log(wall.distance)) < max(here, there):
                    if abs(here - place) < ON_CYCLE:
                        return wall
                    there = place + (here - place) / 8
            if math.isnan(next_gain := self._gain(there)):
                if step == abs(gain):
                    return self._left(here)
                longest = step / 3
                continue
            if gain * next_gain < 0:
                return self._between(here, there)
            dips = before and abs(before[1]) > abs(gain) < abs(next_gain)
            if before and dips and (found := self._in_dip(before[0], here, there)):
                return found
            before, here, gain = (here, gain), there, next_gain
        return self._left(here)

    def _innermost(self) -> float:
        """Far enough in for the gain to be about that of the linear terms.

        Where they hardly damp the rotation, cycles may lie well within the reach.
        """
        place = math.log(min([self.reach, *(a.distance / 2 for a in (*self.known, *self.walls))]))
        value = next(iter(self.returns.centre.eigenvalues), 0j)
        linear = math.tau * value.real / abs(value.imag) if value.imag else 0.0
        if not 100 * self._noise < abs(linear) < 1:
            return place
        place -= 1
        for _ in range(MOST_RETREATS):
            excess = abs(self._gain(place) / (-linear if self.returns.backwards else linear) - 1)
            if not excess > 0.5:
                break
            place -= math.log(4 * excess) / 2  # as it goes with the square of the distance
        return place

    @property
    def _noise(self) -> float:
        return max(NOISE, CLOSES * self.returns.flow.tolerance)

    def _gain(self, place: float) -> float:
        gain = self.returns.turn(math.exp(place)).gain
        return 0.0 if abs(gain) < CLOSES * self.returns.flow.tolerance else gain

    def _is_located(self, gain: float, slope: float) -> bool:
        return abs(gain) < LOCATED * self.returns.flow.tolerance * min(slope, 1)

    def _falls_in(self, distance: float) -> bool:
        """Whether an orbit that is drawn in has nothing left between it and the centre."""
        value = next(iter(self.returns.centre.eigenvalues), 0j).real
        repels = value < 0 if self.returns.backwards else value > 0
        return distance < self.reach * (1e-5 if repels else 0.3)

    def _between(self, first: float, last: float) -> Arrival:
        slope = abs((self._gain(last) - self._gain(first)) / (last - first))

        def gain(place: float) -> float:
            return 0.0 if self._is_located(found := self._gain(place), slope) else found

        try:
            tolerance = self.returns.flow.tolerance
            place = brentq(gain, first, last, xtol=10 * tolerance, maxiter=25, disp=False)
        except ValueError:  # the map is broken in between
            return self._left(first)
        return (
            self._closed(place) if abs(self._gain(place)) < 1e4 * tolerance else self._left(first)
        )

    def _in_dip(self, first: float, middle: float, last: float) -> Arrival | None:
        """Two cycles close together, or one that is half-stable, show only as a dip in the gain."""
        gain, places = self._gain(middle), np.array([first, middle, last])
        if self._touches(middle):
            return self._closed(middle)
        bend, slope, _ = np.polyfit(places - middle, [self._gain(q) / gain for q in places], 2)
        if slope**2 / (4 * bend) < SHALLOW and np.ptp(places) < 0.5:
            return None
        sign, options = math.copysign(1, gain), {"xatol": 1e-6, "maxiter": 14}
        least = minimize_scalar(
            lambda place: max(np.nan_to_num(sign * self._gain(place), nan=1), -FAINT),
            bounds=sorted((first, last)),
            options=options if abs(gain) < 0.3 else options | {"maxiter": 4},
        )
        if least.fun < 0:
            return self._between(first, least.x)
        return self._closed(least.x) if not least.fun or self._touches(least.x) else None

    def _touches(self, place: float) -> bool:
        """Whether the gain is lost in the noise here, and nowhere near that to either side."""
        return abs(self._gain(place)) < NOISE and all(
            abs(gain) > 100 * NOISE for gain in self._sides(place)[1:]
        )

    def _sides(self, place: float) -> tuple[float, float, float]:
        """A step, and the gains that far inside and outside, forwards in time. Noise counts as 0.

        The step is shortened until both come round, or one closes.
        """
        way, least = -1 if self.returns.backwards else 1, 10 * CLOSES * self.returns.flow.tolerance
        for step in (SIDE, SIDE / 5, SIDE / 25):
            gains = (self.returns.finely(math.exp(place + side)).gain for side in (-step, step))
            inner, outer = (0.0 if abs(g) < max(NOISE, least) else way * g for g in gains)
            if not (inner and outer and math.isnan(inner + outer)):
                break
        return step, inner, outer

    def _left(self, last: float) -> Arrival:
        """The last orbit that may have come round leads to no cycle."""
        turn = self.returns.turn(math.exp(last))
        loop = abs(turn.gain) < FAINT and self._by_a_saddle(turn.curve)
        return Arrival(End.LOOP if loop else End.ELSEWHERE, math.exp(last))

    def _closed(self, place: float) -> Arrival:
        returns, distance = self.returns, math.exp(place)
        curve = returns.turn(distance).curve
        if self._by_a_saddle(curve):  # on a loop, only the solver's error sets the period
            again = returns.measured(distance, returns.flow.tolerance / 100).curve
            if not math.isclose(again.times[-1], curve.times[-1], rel_tol=1e-3):
                return Arrival(End.LOOP, distance)
        curve = curve.reversed() if returns.backwards else curve
        growth = _log_multiplier(returns.flow.system, curve)
        returns.flow.budget.charge_arrays(returns.flow.system.slopes_cost + 400, len(curve.times))
        if not (stability := self._stability(place, growth)):
            return Arrival(End.CLOSED, distance)
        return Arrival(End.CYCLE, distance, LimitCycle(curve, stability, returns.flow.scale))

    def _stability(self, place: float, growth: float) -> str | None:
        """Of a turn that closes, with this log multiplier. None if its neighbours close too."""
        flow, simple = self.returns.flow, "unstable" if growth > 0 else "stable"
        # Beside a double root, a turn that misses by m has a growth of √(4·curvature·m).
        miss = 3 * (abs(self._gain(place)) + self._noise)
        if abs(growth) >= max(WEAK, math.sqrt(4 * SHARPEST * miss) * flow.system.uncharted):
            return simple
        step, inner, outer = self._sides(place)
        if abs(growth) < WEAK:
            if not abs(inner * outer) > 0:
                return None
            if not inner * outer > 0:
                return "stable" if inner > 0 else "unstable"
        double = inner * outer > 0 and growth**2 < 2 * abs(inner + outer) / step**2 * miss
        return "half-stable" if double else simple

    def _by_a_saddle(self, curve: Curve) -> bool:
        if not self.saddles:
            return False
        outline = Outline(curve.points, self.returns.flow.scale)
        return any(outline.distance(saddle) < BY_A_SADDLE for saddle in self.saddles)


def _log_multiplier(system: System, turn: Curve) -> float:
    """The integral of the divergence over a turn: negative if the cycle attracts."""
    nodes, weights = _GAUSS
    spans = np.diff(turn.times)
    times = turn.times[:-1] + spans * (nodes[:, None] + 1) / 2
    divergence = system.jacobians(turn.at(times.ravel())).trace(axis1=1, axis2=2)
    return float(np.nansum(divergence * (weights[:, None] * spans / 2).ravel()))
