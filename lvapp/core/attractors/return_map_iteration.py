"""Follows the drift of the return map to the cycle that it leads to.

An orbit may take thousands of turns to arrive, so this leaps ahead of it, by no more than the
change in the gain makes safe.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from lvapp.core.attractors.cycles import ON_CYCLE, LimitCycle, Outline
from lvapp.core.attractors.multipliers import stability_of, touches
from lvapp.core.equilibria.return_map import FAINT, ReturnMap
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Solution
from lvapp.models.system import Array

FIRST_LEAP, INNERMOST_LEAP, LONGEST_LEAP = 0.02, 0.3, 0.5
"""In log distance from the centre. A start beside the centre has no cycle near, so leaps more."""
GROWTH = 3
"""A leap is at most this many times the last, as a long one may pass over a pair of cycles."""
OVERSHOOT = 1.3
"""A leap aims this far past where the gain should vanish, so as to bracket the cycle."""
MOST_LEAPS, MOST_RETREATS = 40, 4
LOCATED = 300
"""A turn is the cycle if it is within this many tolerances of it."""
SHALLOW = 0.2
"""A narrow dip is passed over if a parabola through it sinks by less than this share."""
AT_THE_CENTRE = 1e-5
"""Within this share of the linear reach, what seems to go round may be the solver's noise."""
BY_A_SADDLE = 0.02


@dataclass(frozen=True)
class Arrival:
    """Where iterating the return map leads."""

    outcome: Outcome
    """`SETTLED` at the centre, or `ESCAPED` if it goes elsewhere."""
    distance: float
    """How far from the centre it was last seen to come round."""
    cycle: LimitCycle | None = None
    """It is None for a `CYCLE` whose neighbours all close too."""


@dataclass(frozen=True)
class ReturnMapIteration:
    """A search along the half-line to the right of a centre for a zero of the gain."""

    returns: ReturnMap
    reach: float
    """Within this distance of the centre, the rates are nearly linear."""
    saddles: Sequence[Array]
    known: Sequence[Arrival] = ()
    """Cycles that need not be refined again."""
    walls: Sequence[Arrival] = ()
    """Cycles that were reached the other way in time. Before one, the gain must change sign."""

    def follow(self, distance: float) -> Arrival:
        """Return where the orbit from this far to the right of the centre leads.

        With 0, it is the one from just beside the centre.
        """
        if 0 < distance < AT_THE_CENTRE * self.reach:
            return Arrival(Outcome.SETTLED, 0.0)
        here = math.log(distance) if distance else self._innermost()
        leap, longest = FIRST_LEAP if distance else INNERMOST_LEAP, LONGEST_LEAP
        flow = self.returns.flow
        # An orbit may swing out to the horizon and return, but it circles out there only if it
        # draws its neighbours together.
        furthest = math.log(flow.scale[0] * math.sqrt(flow.horizon) / 3)
        before: tuple[float, float] | None = None
        gain = self.returns.gain(here)
        for _ in range(MOST_LEAPS):
            if self._is_located(here):
                return self._closed(here)
            leaving = gain > 0 and here > furthest and self.returns.growth(here) >= 0
            if math.isnan(gain) or leaving:
                break
            if gain < 0 and self._falls_in(math.exp(here)):
                return Arrival(Outcome.SETTLED, 0.0)
            if before:
                slope = (abs(before[1]) - abs(gain)) / abs(here - before[0])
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
            if math.isnan(next_gain := self.returns.gain(there)):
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
        """Return a place so near the centre that the gain is about that of the linear terms.

        Where they hardly damp the rotation, cycles may lie well within the reach.
        """
        place = math.log(min([self.reach, *(a.distance / 2 for a in (*self.known, *self.walls))]))
        value = next(iter(self.returns.centre.eigenvalues), 0j)
        linear = math.tau * value.real / abs(value.imag) if value.imag else 0.0
        if not 100 * self.returns.noise < abs(linear) < 1:
            return place
        place -= 1
        for _ in range(MOST_RETREATS):
            excess = abs(
                self.returns.gain(place) / (-linear if self.returns.backwards else linear) - 1
            )
            if not excess > 0.5:
                break
            place -= math.log(4 * excess) / 2  # as it goes with the square of the distance
        return place

    def _is_located(self, place: float) -> bool:
        """Whether Newton's step to the cycle would be too short to matter."""
        gain, near = abs(self.returns.gain(place)), LOCATED * self.returns.flow.tolerance
        return not gain or (
            gain < near and gain < near * abs(math.expm1(min(self.returns.growth(place), 1)))
        )

    def _falls_in(self, distance: float) -> bool:
        """Whether an orbit that is drawn in has nothing left between it and the centre."""
        value = next(iter(self.returns.centre.eigenvalues), 0j).real
        repels = value < 0 if self.returns.backwards else value > 0
        return distance < self.reach * (AT_THE_CENTRE if repels else 0.3)

    def _between(self, first: float, last: float) -> Arrival:
        def gain(place: float) -> float:
            return 0.0 if self._is_located(place) else self.returns.gain(place)

        try:
            tolerance = self.returns.flow.tolerance
            place = brentq(gain, first, last, xtol=10 * tolerance, maxiter=25, disp=False)
        except ValueError:  # the map is broken in between
            return self._left(first)
        return (
            self._closed(place)
            if abs(self.returns.gain(place)) < 1e4 * tolerance
            else self._left(first)
        )

    def _in_dip(self, first: float, middle: float, last: float) -> Arrival | None:
        """Two cycles close together, or one that is half-stable, show only as a dip in the gain."""
        gain, places = self.returns.gain(middle), np.array([first, middle, last])
        if touches(self.returns, middle):
            return self._closed(middle)
        bend, slope, _ = np.polyfit(
            places - middle, [self.returns.gain(q) / gain for q in places], 2
        )
        if slope**2 / (4 * bend) < SHALLOW and np.ptp(places) < 0.5:
            return None
        sign, options = math.copysign(1, gain), {"xatol": 1e-6, "maxiter": 14}
        least = minimize_scalar(
            lambda place: max(np.nan_to_num(sign * self.returns.gain(place), nan=1), -FAINT),
            bounds=sorted((first, last)),
            options=options if abs(gain) < 0.3 else options | {"maxiter": 4},
        )
        if least.fun < 0:
            return self._between(first, least.x)
        return self._closed(least.x) if not least.fun or touches(self.returns, least.x) else None

    def _left(self, last: float) -> Arrival:
        """Return the result for an orbit that leads to no cycle: a saddle loop or an escape."""
        turn = self.returns.turn(math.exp(last))
        loop = abs(turn.gain) < FAINT and self._by_a_saddle(turn.curve)
        return Arrival(Outcome.SADDLE_LOOP if loop else Outcome.ESCAPED, math.exp(last))

    def _closed(self, place: float) -> Arrival:
        returns, distance = self.returns, math.exp(place)
        curve = returns.turn(distance).curve
        if self._by_a_saddle(curve):  # on a loop, only the solver's error sets the period
            again = returns.measured(distance, returns.flow.tolerance / 100).curve
            if not math.isclose(again.times[-1], curve.times[-1], rel_tol=1e-3):
                return Arrival(Outcome.SADDLE_LOOP, distance)
        curve = curve.reversed() if returns.backwards else curve
        if not (stability := stability_of(returns, place)):
            return Arrival(Outcome.CYCLE, distance)
        return Arrival(Outcome.CYCLE, distance, LimitCycle(curve, stability, returns.flow.scale))

    def _by_a_saddle(self, curve: Solution) -> bool:
        if not self.saddles:
            return False
        outline = Outline(curve.points, self.returns.flow.scale)
        return any(outline.distance(saddle) < BY_A_SADDLE for saddle in self.saddles)
