"""The periodic responses and the chaos of rates that repeat, by the once-a-period map.

That map takes a state at time 0 to the state one period later. A response is a point that it brings
back after one or more periods.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from lvapp.core.attractors.cycles import ON_CYCLE, Chaos, LimitCycle, LongRun, keeps_swinging
from lvapp.core.attractors.seeds import FAR, far_away, search_stack
from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.flow import solve
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.recurrence import MOST_PERIODS
from lvapp.core.integrate.solution import Solution, states_at
from lvapp.core.newton import newton
from lvapp.models.system import Array, Mask

ROUGH = 1e-7
"""The tolerance for following an orbit."""
NUDGE = 1e-7
"""How far off a twin begins, to measure how neighbours part."""
LEG, MOST_LEGS = 6, 60
"""The periods in a leg, after which the twin is put back, and the most legs of an orbit."""
CLEARLY, SURELY = 20, 45
"""The logarithm of the total parting that shows chaos: by the last leg, and at any time."""
MOST_STARTS, MOST_ITERATIONS = 3, 12
FIRST_EVALUATIONS, LATER_EVALUATIONS = 120_000, 25_000
"""The budget for each orbit, before and after anything has been found."""
CLOSES, NEUTRAL = 1e-8, 1e-4
"""The miss at which a response is found, and the distance from 1 of a neutral multiplier."""
FADED, STILL = 1e-5, 1e-7
"""As shares of the scale: a population that is dying out, and a swing that is no swing."""


@dataclass(frozen=True, eq=False)
class Response(LimitCycle):
    """A periodic solution of rates that repeat. Its curve begins at time 0."""

    forcing_period: float

    @property
    def periods(self) -> int:
        """How many periods of the forcing it takes to repeat."""
        return round(self.period / self.forcing_period)

    def at_phase(self, time: float) -> Array:
        """Return its states, as columns, at a time and at each whole period from that."""
        period = self.forcing_period
        return self.curve.at(time % period + period * np.arange(self.periods))

    def is_reached_by(self, orbit: Solution) -> bool:
        return self.has(orbit.last, float(orbit.times[-1]))

    def has(self, point: Array, time: float) -> bool:
        """Return whether a state is on it at a time. A rare species must be close in ratio too."""
        own, (low, high) = self.at_phase(time).T, self.extremes
        room = ON_CYCLE * np.maximum(high - low, 1e-2 * self.scale)
        room = np.where(low > 0, np.minimum(room, 10 * ON_CYCLE * own), room)
        return bool((abs(point - own) <= room).all(axis=1).any())


class _Leg(NamedTuple):
    points: Array
    """The state at every step."""
    section: Array
    """The state at the end of each period."""
    parting: float
    """The logarithm of the factor by which the twin has drawn away."""


class ForcedSearch:
    """A search for the periodic responses and the chaos of one system whose rates repeat."""

    def __init__(self, equilibria: Equilibria, flow: Flow) -> None:
        assert flow.system.period
        self.equilibria, self.flow, self.period = equilibria, flow, flow.system.period
        self.responses: list[Response] = []
        self.chaos: list[Chaos] = []
        self.closed = self.restless = False

    def run(self, orbits: Sequence[Solution]) -> LongRun:
        """Search from the ends of the user's `orbits`, from a usual state, and from far away."""
        equilibria, far = self.equilibria, far_away(self.equilibria)
        usual = equilibria.sizes.typical * 0.9 ** np.arange(1, 1 + len(far[0]))
        ends = [(orbit.onward_start, float(orbit.times[-1])) for orbit in orbits]
        for _ in range(MOST_STARTS):
            if ends := [end for end in ends if not self._explains(*end)]:
                self._follow(*ends.pop(0))
        # Under weak forcing, the main response lies near an equilibrium of the frozen rates.
        inner = [e for e in (equilibria.frozen or equilibria).central if min(e.point) > 0]
        for seed in [*(np.array(e.point) for e in inner[:1]), usual, far[0], *far[1:][-1:]]:
            self._follow(seed, 0)
        if not (self.responses or self.chaos):  # then one that does not attract is of interest
            self._refine(usual, 1, np.zeros(len(usual), bool), self.flow.budget, any_kind=True)
        stable = [one.curve.last for one in self.responses if one.stable]
        stable += [np.array(e.point) for e in equilibria.central if e.attracts]
        return LongRun(
            tuple(self.responses),
            tuple(replace(one, may_settle=one.surrounds_any(stable)) for one in self.chaos),
            closed=self.closed,
            restless=self.restless,
            reach=FAR * equilibria.scale,
            complete=not self.flow.budget.spent,
        )

    def _explains(self, point: Array, time: float) -> bool:
        """Return whether a state at some time is on an attractor that is already known."""
        sinks = [np.array(e.point) for e in self.equilibria.central if e.attracts]
        return (
            any((abs(point - sink) < 1e-3 * self.flow.scale).all() for sink in sinks)
            or any(one.stable and one.has(point, time) for one in self.responses)
            or any(chaos.holds(point) for chaos in self.chaos)
        )

    def _follow(self, seed: Array, time: float) -> None:
        """Note what the orbit from a state at some time leads to."""
        found = self.responses or self.chaos or self.closed or self.restless
        budget = Budget(LATER_EVALUATIONS if found else FIRST_EVALUATIONS, self.flow.budget)
        legs: list[_Leg] = []
        for leg in self._legs(seed, time, budget):
            legs.append(leg)
            if self._explains(leg.section[:, -1], 0) or self._add_chaos(legs, SURELY):
                return
            if leg.parting < 0.5 and len(legs).bit_count() <= 1 + (len(legs) > 2):  # ever rarer
                section = np.hstack([one.section for one in legs[-3:]])
                fading = abs(leg.points).max(axis=1) < FADED * self.flow.scale
                if self._refine(section[:, -1], self._likely_periods(section), fading, budget):
                    return
        if len(legs) > MOST_LEGS // 4 and not self._add_chaos(legs, CLEARLY):
            later = np.hstack([leg.points for leg in legs[len(legs) // 3 :]]).T / self.flow.scale
            swings = [np.ptp(part, axis=0).max() for part in np.array_split(later, 4)]
            trend = np.diff(swings) / swings[0]  # at a resonance, the swings grow only slowly
            steady = not ((trend > 0.005).all() or (trend < -0.005).all())
            self.restless |= steady and keeps_swinging(later.T) and keeps_swinging(later[::-1].T)

    def _legs(self, state: Array, time: float, budget: Budget) -> Iterator[_Leg]:
        """Follow an orbit and a twin. Each leg ends on a whole period."""
        flow, period = replace(self.flow, tolerance=ROUGH, budget=budget), self.period
        gap = askew = np.cos(2.2 * np.arange(len(state)))
        time %= period
        for _ in range(MOST_LEGS):
            twin = state + NUDGE * self._units(state) * gap / np.hypot.reduce(gap)
            now = replace(flow, system=flow.system.at(time))
            own, other = solve(now, np.array([state, twin]), LEG * period - time)
            last, points = own[-1], np.hstack([segment.points for segment in own])
            bounded = (abs(points.T) < flow.horizon * flow.scale).all()
            if last.outcome is not Outcome.RUNNING or last.held or not bounded:
                return
            units = self._units(last.last)
            gap = np.nan_to_num((other[-1].last - last.last) / (NUDGE * units), posinf=0, neginf=0)
            section = states_at(own, period * np.arange(1, LEG + 1) - time)
            yield _Leg(points, section, math.log(np.hypot.reduce(gap) or NUDGE))
            state, time, gap = last.onward_start, 0, gap if gap.any() else askew

    def _logged(self, state: Array) -> Mask:
        return search_stack(self.flow, state, 1).logged[0]

    def _units(self, state: Array) -> Array:
        """Return what a small change of each variable is measured by. It is 0 if that is absent."""
        return np.where(self._logged(state), abs(state), self.flow.scale)

    def _likely_periods(self, section: Array) -> int:
        """Return the fewest periods after which an orbit is back about as near as it gets."""
        before = section[:, -2::-1][:, :MOST_PERIODS].T
        misses = np.nan_to_num(abs(before - section[:, -1]) / self._units(section[:, -1])).max(1)
        return 1 + int((misses <= 3 * misses.min()).argmax())

    def _refine(
        self, state: Array, periods: int, fading: Mask, budget: Budget, any_kind: bool = False
    ) -> bool:
        """Seek a response near a state, and return whether one was found that does not repel.

        It is kept if it is stable, or of `any_kind`. `fading` marks variables that are dying away.
        """
        flow = replace(self.flow, budget=budget)
        start = np.where(fading & flow.system.factored, 0, state)
        shots = _Shots(flow, start, self._logged(start) & ~fading & (start != 0))
        if not (found := shots.refined(periods * self.period)):
            return False
        curve, multipliers = found
        largest, scale = abs(multipliers).max(), flow.scale
        if (np.ptp(curve.points, axis=1) < STILL * scale).all():  # it is an equilibrium
            return bool(largest < 1 - NEUTRAL)
        if largest < 1 + NEUTRAL and (abs(multipliers - 1) < NEUTRAL).any():
            self.closed = True
            return True
        for fewer in [n for n in range(1, periods) if not periods % n]:
            back = curve.at(np.array([fewer * self.period]))[:, 0]
            if (abs(back - curve.last) <= 1e-5 * self._units(curve.last)).all():
                curve = curve.between(0, fewer * self.period)
                break
        kind = "unstable" if largest > 1 + NEUTRAL else "stable" if largest < 1 - NEUTRAL else ""
        response = Response(curve, kind or "neutral", scale, self.period)
        known = any(one.has(curve.last, 0) for one in self.responses)
        if (any_kind or response.stable) and not known and not response.dies_out(flow.system):
            self.responses.append(response)
        return kind != "unstable"

    def _add_chaos(self, legs: list[_Leg], enough: float) -> bool:
        """Add an orbit if it is chaotic. Its first legs are left out, as it may be arriving."""
        legs = legs[1 + len(legs) // 6 :]
        thirds = [sum(part) for part in np.array_split([leg.parting for leg in legs], 3)]
        if sum(thirds) < enough or min(thirds) < sum(thirds) / 8 or self.flow.system.dimension < 2:
            return False
        points = np.hstack([leg.points for leg in legs])
        if not keeps_swinging(points / self.flow.scale[:, None]):
            return False
        exponent = sum(thirds) / (len(legs) * LEG * self.period)
        self.chaos.append(Chaos(points, exponent, self.flow.scale))
        return True


class _Shots:
    """Newton's method for a state that comes back after a given time."""

    def __init__(self, flow: Flow, start: Array, logged: Mask) -> None:
        """The unknowns are the logarithms of the `logged` variables, and the others over scale."""
        self.flow, self.start, self.logged = flow, start, logged
        self.absent = flow.system.factored & (start == 0)
        self.miss, self.near = np.inf, False
        self.result: tuple[Solution, np.ndarray] | None = None

    def refined(self, duration: float) -> tuple[Solution, np.ndarray] | None:
        """Return one turn of the response and its Floquet multipliers, or None if none is near."""
        guess = self._unknowns(self.start)[:, None]
        newton(lambda at, _: self._correction(at[:, 0], duration), guess, MOST_ITERATIONS, 0)
        return self.result

    def _unknowns(self, points: Array) -> Array:
        return np.where(self.logged, np.log(abs(points)), points / self.flow.scale)

    def _correction(self, unknowns: Array, duration: float) -> tuple[Array, Array | float]:
        """Shoot once. The step is 0, which ends the iteration, on success and on failure."""
        flow, size = self.flow, len(unknowns)
        done, fine = (np.zeros((size, 1)), 1.0), self.near
        rows = unknowns + NUDGE * np.eye(size + 1, size, -1)
        starts = np.where(self.logged, np.sign(self.start) * np.exp(rows), rows * flow.scale)
        paths = solve(flow if fine else replace(flow, tolerance=ROUGH), starts, duration)
        if any(path[-1].outcome is not Outcome.RUNNING or path[-1].held for path in paths):
            return done
        ends = self._unknowns(np.array([path[-1].last for path in paths]))
        gap, monodromy = ends[0] - unknowns, (ends[1:] - ends[0]).T / NUDGE
        miss = float(abs(gap).max())
        if not (np.isfinite(monodromy).all() and miss < max(2 * self.miss, 1e-3)):
            return done
        self.miss, free = miss, ~self.absent
        step = np.zeros(size)
        matrix = (monodromy - np.eye(size))[np.ix_(free, free)]
        left, sizes, right = np.linalg.svd(matrix)
        # Along a direction that a turn leaves as it is, the orbit either closes or drifts on.
        step[free] = right.T @ np.where(sizes > NEUTRAL / 10, left.T @ gap[free] / sizes, 0)
        self.near = bool(abs(step).max() < 1e-3)
        if fine and miss < CLOSES * max(1, sizes.max(initial=0)) and abs(step).max() < 1e-6:
            self.result = _joined(paths[0], self.logged), np.linalg.eigvals(monodromy)
            return done
        if not fine and abs(step).max() < 1e-9:  # it has closed at once, so shoot again finely
            step[free] += 1e-9
        large = np.where(self.logged, 1, np.maximum(abs(unknowns), 3))[:, None]
        return step[:, None] / large, large


def _joined(segments: Sequence[Solution], logged: Mask) -> Solution:
    """Return the segments of an unbroken orbit as one solution."""
    times = np.concatenate([segments[0].times[:1], *(one.times[1:] for one in segments)])
    points = np.hstack([segments[0].points[:, :1], *(one.points[:, 1:] for one in segments)])
    origin = points[:, :1]
    changes = np.where(logged[:, None], np.log(points / origin), points - origin)
    return Solution(origin[:, 0], times, changes, logged)
