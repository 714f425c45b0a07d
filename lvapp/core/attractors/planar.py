"""Limit cycles in the plane, found by following orbits both forwards and backwards in time.

A cycle is reached from inside, by an orbit that leaves an equilibrium or the next cycle, and from
outside, by one that leaves a saddle, the next cycle or far away. So those are the orbits to follow.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lvapp.core.attractors.cycles import ON_CYCLE, LimitCycle, LongRun, angles_turned
from lvapp.core.attractors.predator_prey import most_cycles
from lvapp.core.attractors.return_map_iteration import Arrival, ReturnMapIteration
from lvapp.core.attractors.seeds import FAR, PATIENCE, far_away, manifold_seeds
from lvapp.core.budget import Budget
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.neighbourhood import linear_reach
from lvapp.core.equilibria.return_map import ROUGH, ReturnMap, swing
from lvapp.core.equilibria.stability import Kind
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Solution
from lvapp.models.system import Array

MOST_CENTRES, MOST_SADDLES, MOST_STARTS, MOST_CYCLES = 8, 6, 4, 8
MOST_LEGS = 3
"""The tries, of three swings each, in which an orbit must be seen to go round something."""
WANDER_EVALUATIONS = 8000
"""So that one stiff orbit from far away leaves time for the others."""
BESIDE = 0.02
"""How far from a cycle the search for the next one begins, as a share of its distance."""
_HOLE = Equilibrium((0.0, 0.0), Kind.NON_HYPERBOLIC, (), np.full((2, 2), np.nan))
"""Stands in for a centre at the origin, where the rates are undefined."""


@dataclass
class _Ray:
    """The half-line to the right of an equilibrium, which every cycle round it crosses."""

    centre: Equilibrium
    reach: float
    crossed: list[tuple[float, float, bool, Arrival]] = field(default_factory=list)
    """For each iteration so far: the distances it spanned, whether backwards, and its result."""

    def forget_across(self, cycle: float) -> None:
        """Forget stretches that leapt over the cycle at this distance: they may hide another."""
        for i, (low, high, way, arrival) in enumerate(self.crossed):
            if low * (1 + ON_CYCLE) < cycle < high * (1 - ON_CYCLE):
                self.crossed[i] = arrival.distance, arrival.distance, way, arrival


class PlanarSearch:
    """A search for the limit cycles of one planar system, which remembers what it has tried."""

    def __init__(self, equilibria: Equilibria, flow: Flow) -> None:
        self.equilibria, self.flow, self.longest = equilibria, flow, PATIENCE * equilibria.slowest
        self.cycles: list[LimitCycle] = []
        self._loop = self._closed = False
        self._rays: dict[Equilibrium, _Ray] = {}
        self._sides: list[tuple[_Ray, float, bool]] = []
        self._saddles = [np.array(e.point) for e in equilibria.known if e.stability == "saddle"]
        # A cycle goes round an equilibrium that is no saddle, and cannot cross an invariant axis.
        self.centres = [
            e
            for e in equilibria.known
            if e.stability not in ("saddle", "half-stable") and self._is_off_the_axes(e)
        ]
        # Equations that come from polar ones may be undefined at the very point that orbits circle.
        system = equilibria.system
        if not system.factored.any() and not np.isfinite(system.rates(np.zeros(2))).all():
            self.centres.append(_HOLE)

    def run(self, orbits: Sequence[Solution]) -> LongRun:
        """Search from the user's `orbits`, from far away, and from each equilibrium and cycle."""
        equilibria = self.equilibria
        central = [e for e in self.centres if e in (*equilibria.central, _HOLE)][:MOST_CENTRES]
        # Round a lone equilibrium all cycles are nested, so each leads to the next.
        lone = sum(map(self._is_off_the_axes, equilibria.known)) == 1
        most = most_cycles(equilibria, central[0]) if lone and central else None
        if central and most != 0:
            for orbit in orbits[:1]:  # which may have all but arrived
                if crossing := self._crossing(_last_turns(orbit)):
                    self._approach(*crossing, False)
            if most is None:
                self._search_all(orbits, central, lone)
            elif not self.cycles:
                self._leave(central[0])
        lasting = [cycle for cycle in self.cycles if not cycle.dies_out(self.flow.system)]
        return LongRun(
            tuple(sorted(lasting, key=lambda cycle: np.ptp(cycle.curve.points[0]))),
            loop=self._loop,
            closed=self._closed,
            reach=FAR * equilibria.scale if central else None,
            complete=not self.flow.budget.spent and (most is not None or not self._sides),
        )

    def near(self, cycle: LimitCycle) -> LimitCycle | None:
        """Return the cycle that continues one of a slightly different system, or None."""
        if crossing := self._crossing(cycle.curve):
            found = self._approach(*crossing, backwards=not cycle.stable).cycle
            lasts = found and not found.dies_out(self.flow.system)
            return found if found and lasts and found.stability == cycle.stability else None
        return None

    def round(self, centre: Equilibrium) -> LimitCycle | None:
        """Return the innermost cycle round an equilibrium, or None."""
        return self._leave(centre).cycle

    def _search_all(
        self, orbits: Sequence[Solution], central: list[Equilibrium], lone: bool
    ) -> None:
        if not (self.cycles and lone):
            self._from_far_away()
        for centre in central:
            self._leave(centre)
        if not lone:
            self._from_saddles()
        for end in [o.last for o in orbits if not self._explains(o.last)][:MOST_STARTS]:
            self._wander(end, backwards=False)
        while self._sides and len(self.cycles) < MOST_CYCLES:
            ray, distance, backwards = self._sides.pop(0)
            if not any(low < distance < high for low, high, *_ in ray.crossed):
                self._approach(ray, distance, backwards)

    def _is_off_the_axes(self, equilibrium: Equilibrium) -> bool:
        return not (self.flow.system.factored & ~np.array(equilibrium.present)).any()

    def _leave(self, centre: Equilibrium) -> Arrival:
        ray = self._ray(centre)
        arrival = self._approach(ray, 0.0, centre.attracts)
        if (
            arrival.outcome is Outcome.SETTLED and centre.stability == "non-hyperbolic"
        ):  # it attracts after all, so leave it backwards in time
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
        """Return whether a point is on a known cycle or close to an attracting equilibrium."""
        rays = [self._ray(e) for e in self.centres[:MOST_CENTRES] if e.attracts]
        return any(cycle.holds(point) for cycle in self.cycles) or any(
            (abs(point - ray.centre.point) / self.flow.scale).max()
            < 0.1 * ray.reach / self.flow.scale[0]
            for ray in rays
        )

    def _wander(self, seed: Array, backwards: bool) -> Arrival | None:
        """Follows an orbit until it goes round an equilibrium, and then by the return map."""
        flow = replace(
            self.flow, tolerance=10 * ROUGH, budget=Budget(WANDER_EVALUATIONS, self.flow.budget)
        )
        for _ in range(MOST_LEGS):
            if flow.budget.spent or not np.isfinite(flow.system.rates(seed)).all():
                return None
            curve = swing(flow, seed, -self.longest if backwards else self.longest, 3)
            if curve.outcome is not Outcome.RUNNING:
                return None
            if crossing := self._crossing(curve):
                arrival = self._approach(*crossing, backwards)
                if arrival.outcome is not Outcome.ESCAPED:
                    return arrival
            seed = curve.last
        return None

    def _crossing(self, curve: Solution) -> tuple[_Ray, float] | None:
        """Return the ray of the rightmost centre that a curve circles, and its last crossing."""
        points = curve.points
        sizes = np.ptp(points, axis=1, keepdims=True)
        for centre in sorted(self.centres, key=lambda e: -e.point[0]):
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
        """Iterate the return map from a distance along a ray, and note any new cycle."""
        for low, high, way, arrival in ray.crossed:
            if way == backwards and low * (1 - ON_CYCLE) <= distance <= high * (1 + ON_CYCLE):
                return arrival
        returns = ReturnMap(self.flow, ray.centre, self.longest, backwards)
        known, walls = (
            [a for *_, way, a in ray.crossed if a.cycle and (way == backwards) == same]
            for same in (True, False)
        )
        arrival = ReturnMapIteration(returns, ray.reach, self._saddles, known, walls).follow(
            distance
        )
        low, high = sorted((distance, arrival.distance))
        ray.crossed.append((low, high, backwards, arrival))
        # Far out, the highest powers alone may make orbits close to within any measure.
        near = arrival.distance < 2 * self.flow.scale.item(0)
        self._closed |= near and arrival.outcome is Outcome.CYCLE and not arrival.cycle
        self._loop |= arrival.outcome is Outcome.SADDLE_LOOP and not backwards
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
            reach = linear_reach(self.flow.system, centre, self.flow.scale)
            self._rays[centre] = _Ray(centre, float(reach[0]))
        return self._rays[centre]


def _last_turns(orbit: Solution) -> Solution:
    """Return the end of an orbit, from the fourth-last time that x turned back."""
    rises = np.diff(orbit.changes[0]) > 0
    first = np.append(0, np.flatnonzero(rises[1:] != rises[:-1]))[-4:][0]
    return Solution(orbit.origin, orbit.times[first:], orbit.changes[:, first:], orbit.logged)
