"""Limit cycles in the plane, found by following orbits both forwards and backwards in time.

A cycle is reached from inside, by an orbit that leaves an equilibrium or the next cycle, and from
outside, by one that leaves a saddle, the next cycle or far away. So those are the orbits to follow.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lvapp.core.attractors.cycles import ON_CYCLE, LimitCycle, LongRun, angles_turned
from lvapp.core.attractors.return_map_iteration import Approach, Arrival, End
from lvapp.core.attractors.seeds import FAR, PATIENCE, far_away, manifold_seeds
from lvapp.core.budget import Budget
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.neighbourhood import linear_reach
from lvapp.core.equilibria.return_map import ROUGH, ReturnMap, Stop, swing
from lvapp.core.equilibria.stability import Kind
from lvapp.core.integrate.flow import Flow
from lvapp.core.integrate.solution import Curve
from lvapp.models.system import Array

MOST_CENTRES, MOST_SADDLES, MOST_STARTS, MOST_CYCLES = 8, 6, 4, 8
MOST_LEGS = 3
"""Of three swings each, in which an orbit must be seen to go round something."""
WANDER_SECONDS = 0.05
"""So that one stiff orbit from far away leaves time for the others."""
BESIDE = 0.02
"""How far from a cycle the search for the next one begins, as a share of its distance."""
_HOLE = Equilibrium((0.0, 0.0), Kind.NON_HYPERBOLIC, (), np.full((2, 2), np.nan))


@dataclass
class _Ray:
    """The half-line to the right of an equilibrium, which every cycle round it crosses."""

    centre: Equilibrium
    reach: float
    crossed: list[tuple[float, float, bool, Arrival]] = field(default_factory=list)
    """Stretches that an approach has passed, whether backwards, and where it arrived."""

    def forget_across(self, cycle: float) -> None:
        """An approach that leapt over the cycle at this distance has missed a second one too."""
        for i, (low, high, way, arrival) in enumerate(self.crossed):
            if low * (1 + ON_CYCLE) < cycle < high * (1 - ON_CYCLE):
                self.crossed[i] = arrival.distance, arrival.distance, way, arrival


class PlanarSearch:
    def __init__(self, equilibria: Equilibria, flow: Flow) -> None:
        self.equilibria, self.flow, self.longest = equilibria, flow, PATIENCE * equilibria.slowest
        self.cycles: list[LimitCycle] = []
        self._ends = set[End]()
        self._rays: dict[Equilibrium, _Ray] = {}
        self._sides: list[tuple[_Ray, float, bool]] = []
        self._saddles = [np.array(e.point) for e in equilibria.known if e.stability == "saddle"]
        # A cycle goes round an equilibrium that is no saddle, and cannot cross an invariant axis.
        self.centres = [
            e
            for e in equilibria.known
            if e.stability not in ("saddle", "half-stable")
            and not (equilibria.system.logged & ~np.array(e.present)).any()
        ]
        # Equations that come from polar ones may be undefined at the very point that orbits circle.
        system = equilibria.system
        if not system.logged.any() and not np.isfinite(system.rates(np.zeros(2))).all():
            self.centres.append(_HOLE)

    def run(self, orbits: Sequence[Curve]) -> LongRun:
        """The `orbits` are the user's own."""
        equilibria, uncharted = self.equilibria, self.equilibria.system.uncharted
        central = [e for e in self.centres if e in (*equilibria.central, _HOLE)][:MOST_CENTRES]
        if not uncharted:
            # A model of the catalogue has one at most: round an unstable point, and held in by
            # crowding. So any orbit leads to it.
            for centre in [
                e for e in central if e.stability == "unstable" and equilibria.capacities
            ]:
                room = equilibria.scale[0] - centre.point[0]
                crossing = self._crossing(_last_turns(orbits[0])) if orbits else None
                ray, distance = crossing or (self._ray(centre), room / 2)
                if not (distance > 0 and self._approach(ray, distance, False).cycle):
                    self._leave(centre)
        elif central:
            for orbit in orbits[:1]:  # which may have all but arrived
                if crossing := self._crossing(_last_turns(orbit)):
                    self._approach(*crossing, False)
            # Round a lone equilibrium all cycles are nested, so each leads to the next.
            if not (self.cycles and len(equilibria.known) == 1):
                self._from_far_away()
            for centre in central:
                self._leave(centre)
            self._from_saddles()
            for end in [o.end for o in orbits if not self._explains(o.end)][:MOST_STARTS]:
                self._wander(end, backwards=False)
            while self._sides and len(self.cycles) < MOST_CYCLES:
                ray, distance, backwards = self._sides.pop(0)
                if not any(low < distance < high for low, high, *_ in ray.crossed):
                    self._approach(ray, distance, backwards)
        return LongRun(
            tuple(sorted(self.cycles, key=lambda cycle: np.ptp(cycle.curve.points[0]))),
            loop=End.LOOP in self._ends,
            closed=End.CLOSED in self._ends,
            reach=FAR * equilibria.scale if uncharted and central else None,
            complete=not self.flow.budget.spent and not self._sides,
        )

    def near(self, cycle: LimitCycle) -> LimitCycle | None:
        """The cycle that continues one of a slightly different system."""
        if crossing := self._crossing(cycle.curve):
            found = self._approach(*crossing, backwards=not cycle.stable).cycle
            return found if found and found.stability == cycle.stability else None
        return None

    def round(self, centre: Equilibrium) -> LimitCycle | None:
        """The innermost cycle round an equilibrium."""
        return self._leave(centre).cycle

    def _leave(self, centre: Equilibrium) -> Arrival:
        ray = self._ray(centre)
        arrival = self._approach(ray, 0.0, centre.attracts)
        if arrival.end is End.CENTRE and centre.stability == "non-hyperbolic":  # so it attracts
            return self._approach(ray, 0.0, True)
        return arrival

    def _from_far_away(self) -> None:
        for seed in far_away(self.equilibria):
            arrivals = [self._wander(seed, backwards) for backwards in (False, True)]
            if any(arrival and arrival.cycle for arrival in arrivals):
                return  # any cycle further out would go round this seed too

    def _from_saddles(self) -> None:
        for saddle in [e for e in self.equilibria.central if e.kind is Kind.SADDLE][:MOST_SADDLES]:
            for backwards in (False, True):
                for seed in manifold_seeds(self.equilibria, saddle, backwards):
                    self._wander(seed, backwards)

    def _explains(self, point: Array) -> bool:
        rays = [self._ray(e) for e in self.centres[:MOST_CENTRES] if e.attracts]
        return any(cycle.distance(point) < ON_CYCLE for cycle in self.cycles) or any(
            (abs(point - ray.centre.point) / self.flow.scale).max()
            < 0.1 * ray.reach / self.flow.scale[0]
            for ray in rays
        )

    def _wander(self, seed: Array, backwards: bool) -> Arrival | None:
        """Follows an orbit until it goes round an equilibrium, and then by the return map."""
        flow = replace(
            self.flow, tolerance=10 * ROUGH, budget=Budget(WANDER_SECONDS, self.flow.budget)
        )
        for _ in range(MOST_LEGS):
            if flow.budget.spent or not np.isfinite(flow.system.rates(seed)).all():
                return None
            curve, stop = swing(flow, seed, self.longest, backwards, 3)
            if stop is not Stop.SWUNG:
                return None
            if crossing := self._crossing(curve):
                arrival = self._approach(*crossing, backwards)
                if arrival.end is not End.ELSEWHERE:
                    return arrival
            seed = curve.end
        return None

    def _crossing(self, curve: Curve) -> tuple[_Ray, float] | None:
        """The rightmost equilibrium that a curve goes round, and where it last passed its ray."""
        points = curve.points
        sizes = np.ptp(points, axis=1, keepdims=True)
        for centre in sorted(self.centres, key=lambda e: -e.point[0]):
            self.flow.budget.charge_arrays(25, points.shape[1])
            x, y = offsets = (points - np.array(centre.point)[:, None]) / sizes
            angles = angles_turned(offsets)
            if not angles.max(initial=0) - angles.min(initial=0) > 1.5 * math.pi:
                continue
            x, y = np.append(x, x[0]), np.append(y, y[0])  # a cycle may begin on the ray
            steps = np.flatnonzero((y[1:] > 0) != (y[:-1] > 0))
            places = x[steps] - y[steps] * np.diff(x)[steps] / np.diff(y)[steps]
            real = places[(places > 0) & (steps < len(x) - 2)]
            if (found := real if real.size else places[places > 0]).size:
                return self._ray(centre), float(found[-1] * sizes[0, 0])
        return None

    def _approach(self, ray: _Ray, distance: float, backwards: bool) -> Arrival:
        for low, high, way, arrival in ray.crossed:
            if way == backwards and low * (1 - ON_CYCLE) <= distance <= high * (1 + ON_CYCLE):
                return arrival
        returns = ReturnMap(self.flow, ray.centre, self.longest, backwards)
        known, walls = (
            [a for *_, way, a in ray.crossed if a.cycle and (way == backwards) == same]
            for same in (True, False)
        )
        arrival = Approach(returns, ray.reach, self._saddles, known, walls).follow(distance)
        low, high = sorted((distance, arrival.distance))
        ray.crossed.append((low, high, backwards, arrival))
        # Far out, the highest powers alone may make orbits close to within any measure.
        near = arrival.distance < 2 * self.flow.scale[0]
        if near if arrival.end is End.CLOSED else not backwards:
            self._ends.add(arrival.end)
        cycle = arrival.cycle
        if cycle and all(not cycle.is_same(other) for other in self.cycles):
            self.cycles.append(cycle)
            ray.forget_across(arrival.distance)
            for side in (-BESIDE, BESIDE):
                ways = (True, False) if cycle.stability == "half-stable" else (cycle.stable,)
                self._sides += [(ray, arrival.distance * (1 + side), way) for way in ways]
        return arrival

    def _ray(self, centre: Equilibrium) -> _Ray:
        if centre not in self._rays:
            self.flow.budget.charge_arrays(self.flow.system.cost + 200, 300)
            reach = linear_reach(self.flow.system, centre, self.flow.scale)
            self._rays[centre] = _Ray(centre, float(reach[0]))
        return self._rays[centre]


def _last_turns(orbit: Curve) -> Curve:
    """From where x turned back for the fourth time from the end."""
    rises = np.diff(orbit.changes[0]) > 0
    first = np.append(0, np.flatnonzero(rises[1:] != rises[:-1]))[-4:][0]
    return replace(orbit, times=orbit.times[first:], changes=orbit.changes[:, first:])
