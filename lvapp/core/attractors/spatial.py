"""Cycles and chaos beyond the plane, found by following orbits, each beside a close twin."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from lvapp.core.attractors.cycles import Chaos, LimitCycle, LongRun, keeps_swinging
from lvapp.core.attractors.seeds import FAR, PATIENCE, far_away, manifold_seeds, search_stack
from lvapp.core.attractors.shooting import cycle_near
from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.neighbourhood import linear_reach
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.driver import Event
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Solution
from lvapp.models.system import Array

TOLERANCE = 1e-6
GAP = 1e-8
"""The distance from an orbit to its twin. They share the solver's steps, and so its errors."""
LEG, MOST_LEGS = 500, 60
"""The steps in a leg, after which the twin is put back at `GAP`, and the most legs of an orbit."""
CLEARLY, SURELY = 20, 45
"""An orbit is chaotic once the logarithm of its twin's total separation passes `SURELY`, or passes
`CLEARLY` by the last leg. Beside a cycle, twins draw together."""
LONG_TRANSIENT = 4
"""`SURELY` is multiplied by this if something else attracts, as a transient may be long."""
MOST_STARTS, MOST_SOURCES, MOST_CYCLES = 3, 4, 16
FIRST_EVALUATIONS, LATER_EVALUATIONS = 110_000, 20_000
"""The budget for each orbit, before and after anything has been found."""
FIRST_TURN = 25_000
"""After this many, an orbit that only drifts waits until the other seeds have had their turn."""


class _Leg(NamedTuple):
    curve: Solution
    parting: float
    """The logarithm of the factor by which the twin has drawn away, across the orbit."""


class SpatialSearch:
    """A search for the cycles and the chaos of one system of three or more variables."""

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

    def run(self, orbits: Sequence[Solution]) -> LongRun:
        """Search from the user's `orbits`, from unstable equilibria, and from far away."""
        equilibria, ends = self.equilibria, [orbit.last for orbit in orbits]
        waiting: list[Array] = []
        for _ in range(MOST_STARTS):
            if ends := [end for end in ends if not self._explains(end)]:
                self._follow(ends.pop(0), waiting)
        sources = [e for e in equilibria.central if e.eigenvalues and e.eigenvalues[0].real > 0]
        # A saddle away from the axes is likeliest to lead to whatever there is, and a spiral most.
        sources.sort(
            key=lambda e: (not all(e.present), min(e.point) < 0, not e.eigenvalues[0].imag)
        )
        seeds = [seed for e in sources[:MOST_SOURCES] for seed in manifold_seeds(equilibria, e)]
        first, *others = far_away(equilibria)
        for seed in [*seeds, first, *others[-1:]]:  # two opposite corners
            self._follow(seed, waiting)
        for seed in waiting:
            self._follow(seed)
        stable = [sink for sink, _ in self._sinks] + [cycle.curve.last for cycle in self.cycles]
        return LongRun(
            tuple(self.cycles),
            tuple(replace(one, may_settle=one.surrounds_any(stable)) for one in self.chaos),
            loop=self.loop and not any(map(self._passes_a_saddle, self.cycles)),
            closed=self.closed,
            restless=self.restless,
            reach=FAR * equilibria.scale,
            complete=not self.flow.budget.spent,
        )

    def _explains(self, point: Array) -> bool:
        """Return whether a point is at an attractor that is already known."""
        self.flow.budget.spend(70 * len(self.cycles + self.chaos))
        return (
            any((abs(point - sink) < reach).all() for sink, reach in self._sinks)
            or any(cycle.holds(point, 0.01) for cycle in self.cycles)
            or any(chaos.holds(point) for chaos in self.chaos)
        )

    def _passes_a_saddle(self, cycle: LimitCycle) -> bool:
        """Return whether a cycle comes so near a saddle that its approach looks like a loop's."""
        saddles = [e for e in self.equilibria.central if e.stability == "saddle"]
        return any(cycle.distance(np.array(saddle.point)) < 0.01 for saddle in saddles)

    def _follow(self, seed: Array, waiting: list[Array] | None = None) -> None:
        """Note what an orbit leads to. If it is slow to tell, its end may join those `waiting`."""
        began = self.flow.budget.left
        found = self.cycles or self.chaos or self.loop or self.closed or self.restless
        budget = Budget(LATER_EVALUATIONS if found else FIRST_EVALUATIONS, self.flow.budget)
        flow, legs = replace(self.flow, budget=budget), list[_Leg]()
        for leg in _legs(flow, seed, PATIENCE * self.equilibria.slowest):
            legs.append(leg)
            if self._explains(leg.curve.last) or self._add_chaos(legs, early=True):
                return
            calm = max(sum(parting for _, parting in legs[-n:]) for n in (1, 3)) < 1
            due = calm and (len(legs) < 4 or len(legs) % 3 == 0)
            if due and (cycle := cycle_near(flow, [curve for curve, _ in legs[-8:]])):
                self._add_cycle(cycle)
                return
            slow = began - self.flow.budget.left > FIRST_TURN and not budget.spent
            if waiting is not None and slow and sum(parting for _, parting in legs) < CLEARLY / 2:
                waiting.append(leg.curve.onward_start)
                return
        if legs and not self._add_chaos(legs, early=False):
            points = np.hstack([leg.curve.points for leg in legs])
            spans = np.concatenate([np.diff(leg.curve.times, prepend=0) for leg in legs])
            if stays := self._stays_at_a_saddle(points, spans):
                whole = stays[:-1]  # the last may be cut off
                self.loop |= bool((np.diff(whole) > 0.01 * whole[0]).all())
            elif len(legs) > MOST_LEGS // 4:  # in either direction of time, so that it is not dying
                later = points[:, points.shape[1] // 3 :] / self.flow.scale[:, None]
                self.restless |= keeps_swinging(later) and keeps_swinging(later[:, ::-1])

    def _add_cycle(self, cycle: LimitCycle) -> None:
        """Add a stable cycle, and each mirror image of it that solves the equations too."""
        self.closed |= not cycle.stable
        system, curve = self.flow.system, cycle.curve
        lasts = cycle.stable and not cycle.dies_out(system)
        points = curve.points[:, :: len(curve.times) // 20 + 1]
        rates = system.rates(points)
        slack = 1e-9 * abs(rates).max(axis=1, keepdims=True)
        for mirror in product((1.0,) if system.floored else (1.0, -1.0), repeat=system.dimension):
            if len(self.cycles) >= MOST_CYCLES:
                break
            signs = np.array(mirror)[:, None]
            if lasts and (abs(signs * system.rates(signs * points) - rates) <= slack).all():
                changes = np.where(curve.logged[:, None], 1, signs) * curve.changes
                image = replace(curve, origin=signs[:, 0] * curve.origin, changes=changes)
                if not any(map((mirrored := replace(cycle, curve=image)).is_same, self.cycles)):
                    self.cycles.append(mirrored)

    def _add_chaos(self, legs: list[_Leg], early: bool) -> bool:
        """Add an orbit if it is chaotic. Its first legs are left out, as it may be arriving."""
        legs = legs[1 + len(legs) // 6 :]
        rivals = LONG_TRANSIENT if self._sinks or self.cycles else 1
        thirds = [sum(part) for part in np.array_split([leg.parting for leg in legs], 3)]
        if sum(thirds) < (SURELY * rivals if early else CLEARLY) or min(thirds) < sum(thirds) / 8:
            return False
        points = np.hstack([leg.curve.points for leg in legs])
        if self._stays_at_a_saddle(points[:, -LEG:], np.ones(LEG)[: points.shape[1]]):
            return False
        if not keeps_swinging(points / self.flow.scale[:, None]):
            return False
        late = legs[len(legs) // 4 :]
        exponent = sum(leg.parting for leg in late) / sum(leg.curve.times[-1] for leg in late)
        self.chaos.append(Chaos(points, exponent, self.flow.scale))
        return True

    def _stays_at_a_saddle(self, points: Array, spans: Array) -> list[float]:
        """Return how long each stay lasts, if an orbit all but stops at a saddle again and again.

        `spans` are the lengths of the steps that lead to the points.
        """
        for saddle in [e for e in self.equilibria.central if e.stability == "saddle"]:
            gaps = abs((points.T - saddle.point) / self.flow.scale).max(axis=1)
            clear = (gaps < 1e-5) | (gaps > 0.05)
            there = gaps[clear] < 1e-5
            visits = np.append(0, (there[1:] & ~there[:-1]).cumsum())[: len(there)]
            if visits.max(initial=0) >= 3:
                return np.bincount(visits, spans[clear] * there)[1:].tolist()
        return []


class _LegEnds(Event):
    every = 4

    def __init__(self, low: Array, high: Array) -> None:
        self.low, self.high = low, high

    def happened(self, times: list[float], states: list[Array]) -> bool:
        if not ((self.low < states[-1]) & (states[-1] < self.high)).all():
            self.outcome = Outcome.ESCAPED
        return self.outcome is Outcome.ESCAPED or len(times) > LEG


def _legs(flow: Flow, seed: Array, duration: float) -> Iterator[_Leg]:
    """Follow an orbit and its twin until it escapes or comes to rest, or the work runs out."""
    stack, size = search_stack(flow, seed, 2), len(seed)
    units, state = np.where(stack.logged[0], 1, flow.scale), stack.start[0]
    ends = _LegEnds(*stack.bounds(flow.horizon * flow.scale))
    gap = askew = np.cos(2.2 * np.arange(size)) * ~stack.still[0]
    for _ in range(MOST_LEGS if askew.any() and np.isfinite(flow.system.rates(seed)).all() else 0):
        twins = np.array([state, state + GAP * units * gap / np.hypot.reduce(gap)])
        steps, unfinished = stack.integrate(twins, duration, TOLERANCE, flow.budget, [ends])
        if steps.outcome is not Outcome.RUNNING:
            return
        curve, twins = stack.first_orbit(steps), steps.changes[:, -1]
        state, duration = twins[:size], duration - steps.times[-1]
        # Along the orbit, a twin is only early or late.
        heading = stack.rates(0, twins)[:size] / units
        gap = (twins[size:] - state) / (GAP * units)
        gap = np.nan_to_num(gap - heading * (heading.dot(gap) / heading.dot(heading)))
        yield _Leg(curve, math.log(np.hypot.reduce(gap) or GAP))
        if not unfinished:
            return
        gap = gap if gap.any() else askew
