"""Each limit cycle over a range of a parameter: its least and greatest size, and how it ends."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np

from lvapp.core.attractors.cycles import LimitCycle, Outline
from lvapp.core.attractors.planar import PlanarSearch
from lvapp.core.attractors.seeds import scouting
from lvapp.core.bifurcation.continuation import WIDTH
from lvapp.core.bifurcation.diagram import Diagram
from lvapp.core.bifurcation.events import Event, EventKind
from lvapp.core.budget import Budget, weight
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.pauses import pause
from lvapp.models.system import Array

EVALUATIONS = 600_000
TOLERANCE = 1e-7
SEARCHES = 4
"""Cycles are sought afresh at this many values, the current one, the ends and between events."""
LONGEST_STEP = WIDTH / 16
PRECISION = 2e-4
"""How closely the end of a band is located, as a share of the range."""
JUMP = 0.35
"""A cycle that moves by this share of its size in one step may be another cycle."""
BY_A_POINT = 0.12
"""A cycle ends at an equilibrium only if it has come within this share of its size."""
BY_AN_AXIS = 0.01


class CycleEnd(StrEnum):
    """Why a band goes no further."""

    RANGE = "range"
    HOPF = "hopf"
    FOLD = "fold"
    """It meets a cycle of the other stability."""
    HOMOCLINIC = "homoclinic"
    HETEROCLINIC = "heteroclinic"
    SADDLE_NODE = "saddle-node"
    """Two equilibria appear on it."""
    NEUTRAL = "neutral"
    """It is one of a family of closed orbits."""
    AXIS = "axis"
    """It touches an axis, where a population dies out."""
    LOST = "lost"
    BUDGET = "budget"


@dataclass(frozen=True, eq=False)
class Band:
    """One limit cycle over the values of the parameter at which it exists."""

    stable: bool
    values: Array
    least: Array
    greatest: Array
    """One row per species."""
    periods: Array
    """NaN where the swings were not seen to repeat."""
    ends: tuple[CycleEnd, CycleEnd]
    outlines: dict[float, Outline]
    """The orbits that were found, by the parameter's value."""

    @property
    def repeats(self) -> bool:
        """Whether it was seen to be a cycle at every value."""
        return bool(np.isfinite(self.periods).all())

    def at(self, values: Array) -> Array:
        """Return the peak of each species at these values of the parameter."""
        return np.array([np.interp(values, self.values, row) for row in self.greatest])

    def outline_near(self, value: float) -> Outline:
        """Return the orbit that was found at the nearest value of the parameter."""
        return self.outlines[min(self.outlines, key=lambda known: abs(known - value))]


@dataclass(frozen=True)
class Bands:
    bands: tuple[Band, ...]
    complete: bool
    precision: float = PRECISION
    """How closely their ends are known, as a share of the range."""


_Track = list[tuple[float, LimitCycle]]
"""One cycle, by rising place along the range."""


def may_have_cycles(diagram: Diagram) -> bool:
    """Return False if theory rules out cycles at each of 17 values, and there is no Hopf point."""
    values = map(diagram.span.value, np.arange(0, WIDTH + 1e-9, LONGEST_STEP).tolist())
    hopf = any(event.kind is EventKind.HOPF and event.drift for event in diagram.events)
    return hopf or not all(diagram.varied.system_at(value).acyclic for value in values)


@np.errstate(all="ignore")
def bands_of(diagram: Diagram) -> Bands:
    """Return a plane's limit cycles over a diagram's range, each followed to both of its ends."""
    if not may_have_cycles(diagram):
        return Bands((), True)
    tracker, span = _Tracker(diagram), diagram.span
    for event in diagram.events:
        if event.kind is EventKind.HOPF and event.drift:
            tracker.begin_at(event)
    marks = sorted({0.0, WIDTH, *(span.place(event.value) for event in diagram.events)})
    own = span.place(diagram.varied.values[diagram.varied.index])
    places = [own] * (0 <= own <= WIDTH) + [0.0, WIDTH]
    places += [(i + 0.618) * WIDTH / (SEARCHES + 0.2) for i in range(SEARCHES)]
    places += [(a + b) / 2 for a, b in pairwise(marks) if not any(a < q < b for q in places)]
    for place in places:
        tracker.search(place)
    for track in tracker.tracks:  # the list grows, as a fold leads to the cycle that is met there
        for side in (0, -1):
            if tracker.ending(track, side) is CycleEnd.LOST:
                tracker.search(track[side][0])
    bands = sorted(map(tracker.band, tracker.tracks), key=lambda band: band.values[0])
    return Bands(tuple(band for band in bands if len(band.values) > 1), not tracker.budget.spent)


class _Tracker:
    def __init__(self, diagram: Diagram) -> None:
        self.diagram, self.span, self.budget = diagram, diagram.span, Budget(EVALUATIONS)
        self.tracks: list[_Track] = []
        self._unfinished: set[float] = set()
        self._searches: dict[float, PlanarSearch] = {}

    def begin_at(self, hopf: Event) -> None:
        """Track the cycle born at a Hopf point. A stable one lies where the point is unstable."""
        if any(self._hopf(track, side) is hopf for track in self.tracks for side in (0, -1)):
            return
        way = 1 if hopf.upwards == (hopf.drift < 0) else -1
        place = self.span.place(hopf.value)
        place += way * self._finest(place)
        if self.budget.spent or not 0 <= place <= WIDTH:
            return
        search = self._at(place)
        gaps = {
            e: abs((e.point - np.array(hopf.point)) / search.flow.scale).max()
            for e in search.centres
        }
        if gaps and (cycle := search.round(min(gaps, key=gaps.__getitem__))):
            rest = self._followed(place, cycle, way, self._finest(place))
            self.tracks.append(sorted([(place, cycle), *rest], key=lambda row: row[0]))

    def search(self, place: float) -> None:
        if self.budget.spent:
            return
        search = self._at(place)
        for cycle in search.run(()).cycles:
            if cycle.stability != "half-stable" and not self._is_tracked(place, cycle):
                before, after = (self._followed(place, cycle, way, LONGEST_STEP) for way in (-1, 1))
                self.tracks.append([*before[::-1], (place, cycle), *after])

    def ending(self, track: _Track, side: int) -> CycleEnd:
        place, cycle = track[side]
        if min(place, WIDTH - place) < self._finest(place):
            return CycleEnd.RANGE
        if place in self._unfinished:
            return CycleEnd.BUDGET
        if self._hopf(track, side):
            return CycleEnd.HOPF
        for event in self._events_at(place):
            if event.kind is EventKind.HOPF and not event.drift:
                return CycleEnd.NEUTRAL
            if event.kind is EventKind.FOLD and cycle.distance(np.array(event.point)) < BY_A_POINT:
                return CycleEnd.SADDLE_NODE
        for other in self.tracks:
            there, partner = other[side]
            meets = abs(there - place) < 3 * self._finest(place) and not self._hopf(other, side)
            if meets and partner.stable != cycle.stable:
                return CycleEnd.FOLD
        system, (least, greatest) = self._at(place).flow.system, cycle.extremes
        if system.mortal and (~system.cannot_empty & (least < BY_AN_AXIS * greatest)).any():
            return CycleEnd.AXIS
        slowing = cycle.period > 1.05 * min(earlier.period for _, earlier in track)
        saddles = [e for e in self._at(place).equilibria.known if e.stability == "saddle"]
        passed = sum(cycle.distance(np.array(e.point)) < BY_A_POINT for e in saddles) * slowing
        return (CycleEnd.LOST, CycleEnd.HOMOCLINIC, CycleEnd.HETEROCLINIC)[min(passed, 2)]

    def band(self, track: _Track) -> Band:
        cycles = {self.span.value(place): cycle for place, cycle in track}
        rows = [(value, *cycle.extremes, cycle.period) for value, cycle in cycles.items()]
        for side in (0, -1):
            if hopf := self._hopf(track, side):  # drawn in to its point
                point = np.array(hopf.point)
                rows.append((hopf.value, point, point, hopf.period or 0))
        values, least, greatest, periods = map(
            np.array, zip(*sorted(rows, key=lambda r: r[0]), strict=True)
        )
        ends = self.ending(track, 0), self.ending(track, -1)
        outlines = {value: cycle.outline for value, cycle in cycles.items()}
        return Band(track[0][1].stable, values, least.T, greatest.T, periods, ends, outlines)

    def _followed(self, place: float, cycle: LimitCycle, way: int, step: float) -> _Track:
        """Return the cycle at further places one way, in steps that close in on its end."""
        rows, failed = _Track(), None
        while place != (0, WIDTH)[way > 0]:
            finest = self._finest(place)
            if failed is not None:
                step = abs(failed - place) / (2 if abs(failed - place) > finest else 1)
            there = min(max(place + way * step, 0), WIDTH)
            found = None if self.budget.spent else self._continued(place, cycle, there)
            if found:
                rows.append((place := there, cycle := found))
                # A step may have failed only for being long.
                failed = None if failed is None or abs(failed - place) < 1e-3 * finest else failed
                step = min(2 * step, LONGEST_STEP)
            elif self.budget.spent:
                self._unfinished.add(place)
                break
            elif abs(there - place) <= finest:
                break
            else:
                failed = there
        return rows

    def _continued(self, place: float, cycle: LimitCycle, there: float) -> LimitCycle | None:
        if not (found := self._at(there).near(cycle)):
            return None
        self.budget.spend(weight(100, 4000))  # for its extremes
        old, new = np.array(cycle.extremes), np.array(found.extremes)
        if (abs(new - old) < JUMP * np.maximum(np.ptp(old, axis=0), np.ptp(new, axis=0))).all():
            return found
        if abs(there - place) > 8 * self._finest(place):
            return None
        if self._inside(place, cycle) != self._inside(there, found):  # it has split at a saddle
            return None
        # A canard grows almost at once, and unlike a jump to another cycle, it shrinks back again.
        back = self._at(place).near(found)
        return found if back and back.is_same(cycle) else None

    def _inside(self, place: float, cycle: LimitCycle) -> int:
        return sum(cycle.surrounds(centre.point) for centre in self._at(place).centres)

    def _is_tracked(self, place: float, cycle: LimitCycle) -> bool:
        slack = 2 * self._finest(place)
        for track in self.tracks:
            if track[0][0] - slack <= place <= track[-1][0] + slack:
                _, nearest = min(track, key=lambda row: abs(row[0] - place))
                same = nearest.stable == cycle.stable and self._at(place).near(nearest)
                if same and same.is_same(cycle):
                    return True
        return False

    def _hopf(self, track: _Track, side: int) -> Event | None:
        """The Hopf bifurcation at which this end of a track shrinks to a point, if any."""
        place, cycle = track[side]
        least, greatest = cycle.extremes
        for event in self._events_at(place):
            sheds = event.kind is EventKind.HOPF and event.drift == (-1 if cycle.stable else 1)
            outward = (event.upwards == cycle.stable) == (side == 0)
            if sheds and outward and ((least < event.point) & (event.point < greatest)).all():
                return event
        return None

    def _events_at(self, place: float) -> list[Event]:
        slack = 3 * self._finest(place)
        return [e for e in self.diagram.events if abs(self.span.place(e.value) - place) < slack]

    def _finest(self, place: float) -> float:
        """The step that is within the precision, both along the axis and in the value."""
        span = self.span
        further = span.place(span.value(place) + PRECISION * (span.high - span.low))
        return min(further - place, PRECISION * WIDTH)

    def _at(self, place: float) -> PlanarSearch:
        if place not in self._searches:
            pause()
            values = self.diagram.varied.values_at(self.span.value(place))
            equilibria = Equilibria.of(self.diagram.varied.model, values, budget=self.budget)
            flow = scouting(equilibria, self.budget, TOLERANCE)
            self._searches[place] = PlanarSearch(equilibria, flow)
        return self._searches[place]
