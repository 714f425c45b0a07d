"""Cycles and chaos in three dimensions, found by following orbits, each beside a close twin."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lvapp.core.attractors.cycles import Chaos, LimitCycle, LongRun
from lvapp.core.attractors.seeds import FAR, PATIENCE, far_away, manifold_seeds
from lvapp.core.attractors.shooting import cycle_near
from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.neighbourhood import linear_reach
from lvapp.core.integrate.coordinates import Stack
from lvapp.core.integrate.flow import Flow
from lvapp.core.integrate.solution import Curve
from lvapp.core.pauses import pause
from lvapp.models.system import Array

TOLERANCE = 1e-6
GAP = 1e-8
"""Between an orbit and its twin. They share the solver's steps, and so its errors."""
LEG, MOST_LEGS = 500, 60
"""In steps, after which the twin is drawn in again."""
CLEARLY, SURELY = 20, 45
"""The logarithm of how far twins have parted in all, at which an orbit is taken for chaotic: when
the legs have run out, and at once. Beside a cycle they draw together."""
LONG_TRANSIENT = 4
"""Where something else attracts, this many times that, as an orbit may wander long before it."""
MOST_STARTS, MOST_SOURCES = 3, 4
FIRST_SECONDS, LATER_SECONDS = 0.6, 0.11
"""For each orbit, before and after anything has been found."""


class _Leg(NamedTuple):
    curve: Curve
    parting: float
    """The logarithm of the factor by which the twin has drawn away, across the orbit."""


class SpatialSearch:
    def __init__(self, equilibria: Equilibria, flow: Flow) -> None:
        self.equilibria, self.flow = equilibria, flow
        self.cycles: list[LimitCycle] = []
        self.chaos: list[Chaos] = []
        self.loop = self.closed = self.restless = False
        self._sinks = [
            (np.array(e.point), 0.3 * linear_reach(flow.system, e, flow.scale))
            for e in equilibria.central
            if e.attracts
        ]

    def run(self, orbits: Sequence[Curve]) -> LongRun:
        """The `orbits` are the user's own."""
        equilibria, ends = self.equilibria, [orbit.end for orbit in orbits]
        for _ in range(MOST_STARTS):
            if ends := [end for end in ends if not self._explains(end)]:
                self._follow(ends.pop(0))
        sources = [e for e in equilibria.central if e.eigenvalues and e.eigenvalues[0].real > 0]
        # A saddle away from the axes is likeliest to lead to whatever there is, and a spiral most.
        sources.sort(
            key=lambda e: (not all(e.present), min(e.point) < 0, not e.eigenvalues[0].imag)
        )
        seeds = [seed for e in sources[:MOST_SOURCES] for seed in manifold_seeds(equilibria, e)]
        for seed in seeds + far_away(equilibria)[::7]:  # and two opposite corners
            self._follow(seed)
        return LongRun(
            tuple(self.cycles),
            tuple(self.chaos),
            loop=self.loop,
            closed=self.closed,
            restless=self.restless,
            reach=FAR * equilibria.scale,
            complete=not self.flow.budget.spent,
        )

    def _explains(self, point: Array) -> bool:
        self.flow.budget.charge_arrays(20 * len(self.cycles + self.chaos), 5000)
        return (
            any((abs(point - sink) < reach).all() for sink, reach in self._sinks)
            or any(cycle.distance(point) < 0.01 for cycle in self.cycles)
            or any(chaos.holds(point) for chaos in self.chaos)
        )

    def _follow(self, seed: Array) -> None:
        found = self.cycles or self.chaos or self.loop or self.closed or self.restless
        budget = Budget(LATER_SECONDS if found else FIRST_SECONDS, self.flow.budget)
        segments = list[_Leg]()
        for segment in self._legs(seed, budget):
            segments.append(segment)
            if self._explains(segment.curve.end) or self._add_chaos(segments, early=True):
                return
            calm = max(sum(parting for _, parting in segments[-n:]) for n in (1, 3)) < 1
            if calm and (len(segments) < 4 or len(segments) % 3 == 0):
                cycle = cycle_near(
                    replace(self.flow, budget=budget), [curve for curve, _ in segments[-8:]]
                )
                if cycle and cycle.stable and all(not cycle.is_same(c) for c in self.cycles):
                    self.cycles.append(cycle)
                if cycle:
                    self.closed |= not cycle.stable
                    return
        if segments and not self._add_chaos(segments, early=False):
            points = np.hstack([segment.curve.points for segment in segments])
            if self._keeps_returning(points):
                self.loop = True
            elif (
                len(segments) > MOST_LEGS // 4
            ):  # in either direction of time, so that it is not dying
                later = points[:, points.shape[1] // 3 :] / self.flow.scale[:, None]
                self.restless |= _keeps_swinging(later) and _keeps_swinging(later[:, ::-1])

    def _legs(self, seed: Array, budget: Budget) -> Iterator[_Leg]:
        """Until the orbit escapes or comes to rest, or the work runs out."""
        flow, system = replace(self.flow, budget=budget), self.flow.system
        stack = Stack(system, np.tile(np.where(seed < 0, -flow.scale, flow.scale), (2, 1)))
        units, state = (
            np.where(system.logged, 1, flow.scale),
            stack.encode(np.tile(seed, (2, 1)))[0],
        )
        (p, q, r), (a, b, c) = flow.horizons()
        askew = np.array([1, -0.6, 0.8]) * (~system.logged | (seed != 0))
        gap, left = askew, PATIENCE * self.equilibria.slowest

        def escaped(_: float, twins: Array) -> bool:
            x, y, z, *_twin = twins.tolist()
            return not (p < x < a and q < y < b and r < z < c)

        for _ in range(MOST_LEGS if askew.any() and np.isfinite(system.rates(seed)).all() else 0):
            pause()
            twins = np.array([state, state + GAP * units * gap / np.hypot.reduce(gap)])
            allowed = min(LEG, budget.steps(system.cost, 2))
            steps = stack.march(twins, left, TOLERANCE, allowed, escaped)
            budget.charge_solver(steps.work + 60, system.cost, 2)
            if steps.failed or len(steps.times) < 2 or escaped(0, steps.states[-1]):
                return
            curve = Curve(seed, steps.times, (steps.states[:, :3] - state).T, system.logged)
            seed, state, left = curve.end, steps.states[-1, :3], left - steps.times[-1]
            # Along the orbit, a twin is only early or late.
            heading = system.growth(seed) / units * (askew != 0)
            gap = (steps.states[-1, 3:] - state) / (GAP * units)
            gap = np.nan_to_num(gap - heading * (heading.dot(gap) / heading.dot(heading)))
            yield _Leg(curve, math.log(np.hypot.reduce(gap) or GAP))
            if steps.complete:
                return
            gap = gap if gap.any() else askew

    def _add_chaos(self, segments: list[_Leg], early: bool) -> bool:
        """The first legs are left out, as the orbit may still be arriving."""
        segments = segments[1 + len(segments) // 6 :]
        rivals = LONG_TRANSIENT if self._sinks or self.cycles else 1
        thirds = [
            sum(part) for part in np.array_split([segment.parting for segment in segments], 3)
        ]
        if sum(thirds) < (SURELY * rivals if early else CLEARLY) or min(thirds) < sum(thirds) / 8:
            return False
        points = np.hstack([segment.curve.points for segment in segments])
        if self._keeps_returning(points[:, -LEG:]) or not _keeps_swinging(
            points / self.flow.scale[:, None]
        ):
            return False
        late = segments[len(segments) // 4 :]
        exponent = sum(segment.parting for segment in late) / sum(
            segment.curve.times[-1] for segment in late
        )
        self.chaos.append(Chaos(points, exponent, self.flow.scale))
        return True

    def _keeps_returning(self, points: Array) -> bool:
        """Whether an orbit comes back, again and again, to all but stop at a saddle."""
        for saddle in [e for e in self.equilibria.central if e.stability == "saddle"]:
            gaps = abs((points.T - saddle.point) / self.flow.scale).max(axis=1)
            visits = (gaps < 1e-5)[(gaps < 1e-5) | (gaps > 0.05)]
            if (visits[1:] & ~visits[:-1]).sum() >= 3:
                return True
        return False


def _keeps_swinging(points: Array) -> bool:
    """Whether the second half of an orbit keeps to about the bounds of the first, in scales.

    One that hardly moves is only stuck, as against a place where the rates are undefined.
    """
    early, late = np.array_split(points, 2, axis=1)
    room = 0.3 * np.ptp(early, axis=1) + 1e-9 * abs(early).max()
    return bool(
        (np.ptp(late, axis=1) > 1e-7).all()
        and (late.min(axis=1) >= early.min(axis=1) - room).all()
        and (late.max(axis=1) <= early.max(axis=1) + room).all()
    )
