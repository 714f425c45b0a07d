"""Follows starts through events and extinctions. Between them, each leg is an ordinary run."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.interventions import Intervention, after, stops_of
from lvapp.core.integrate.orbit import Ending, Orbit
from lvapp.core.integrate.solution import Curve
from lvapp.core.tolerances import PIXEL, Accuracy, pixel_of
from lvapp.core.trajectories import FINE, Run, Segments, Trajectory
from lvapp.lazy import lazy
from lvapp.models.model import Point
from lvapp.models.system import Array

LEAST = 1e-300
"""A population that has decayed beyond the range of floats goes on from here, as it is not 0."""


@dataclass
class _Journey:
    state: Array
    time: float = 0.0
    going: bool = True
    held: set[int] = field(default_factory=set)
    """The species that have died out, and have not been brought back."""
    segments: list[Orbit] = field(default_factory=list)
    extinctions: list[tuple[int, float]] = field(default_factory=list)
    last: tuple[int, int, tuple[int, ...]] = (0, 0, ())
    """Of its last leg: the number of the run, its place in that, and the species left out."""

    def add(self, orbit: Orbit, stop: float) -> None:
        self.segments.append(orbit.delayed(self.time) if self.time else orbit)
        self.going = orbit.ending in (Ending.FINISHED, Ending.EXTINCT)
        self.time = stop if orbit.lost is None else self.time + orbit.end_time
        self.state, curve = orbit.curve.end, orbit.curve
        faded = curve.logged & (curve.origin != 0) & (self.state == 0)
        self.state = np.where(faded, LEAST * np.sign(curve.origin), self.state)
        if orbit.lost is not None:
            self.held.add(orbit.lost)
            if curve.points[orbit.lost].any():
                self.extinctions.append((orbit.lost, self.time + orbit.lateness))

    def change(self, events: Sequence[Intervention], floored: bool) -> None:
        before, self.state = self.state, after(events, self.time, self.state, floored)
        self.held -= set(np.flatnonzero(self.state).tolist())
        lost = np.flatnonzero((before > 0) & (self.state == 0) & floored).tolist()
        self.extinctions += [(species, self.time) for species in lost]


class Journeys:
    """The orbits of a portrait's starts, before their fates are known."""

    def __init__(
        self,
        equilibria: Equilibria,
        duration: float,
        events: Sequence[Intervention],
        accuracy: Accuracy,
        share: float = 1,
        window: Point | None = None,
    ) -> None:
        """`share` is of the usual budget, and a draft is right to a pixel of the `window`."""
        self._pixel = (
            pixel_of(equilibria, window) if window and accuracy is Accuracy.DRAFT else PIXEL
        )
        self._equilibria, self._runs, self._journeys = equilibria, list[Run](), list[_Journey]()
        system, stops = equilibria.system, stops_of(events, duration)
        starts = np.array(equilibria.starts, dtype=float).reshape(-1, system.dimension)
        if len(stops) == 1 and not system.mortal:
            self._runs.append(
                Run.of(equilibria, starts, duration, accuracy, share, pixel=self._pixel)
            )
            return
        self._journeys = [_Journey(start) for start in starts]
        for stop in stops:
            self._advance(stop, accuracy, share / len(stops), whole=stop < duration)
            for journey in [j for j in self._journeys if j.going and stop < duration]:
                journey.segments += [
                    Orbit(Curve.still(journey.state, system.logged), Ending.FINISHED, 0)
                ] * (not stop)
                journey.change(events, system.floored)

    @property
    def orbits(self) -> list[Orbit]:
        """Some of the whole system, as hints for a search."""
        return next(
            (run.orbits for run in self._runs[::-1] if run.equilibria is self._equilibria), []
        )

    @lazy
    def segments(self) -> list[Segments]:
        if self._journeys:
            return [tuple(journey.segments) for journey in self._journeys]
        return [(orbit,) for run in self._runs for orbit in run.orbits]

    @property
    def fine(self) -> bool:
        return all(run.flow.tolerance == FINE for run in self._runs)

    def trajectories(self, cycles: Sequence[LimitCycle]) -> tuple[Trajectory, ...]:
        if not self._journeys:
            return tuple(t for run in self._runs for t in run.trajectories(cycles))
        runs = {j.last[0]: self._runs[j.last[0]] for j in self._journeys}
        ends = {
            i: run.trajectories(cycles if run.equilibria is self._equilibria else ())
            for i, run in runs.items()
        }
        return tuple(
            replace(
                ends[run][place],
                orbit=journey.segments[-1],
                earlier=tuple(journey.segments[:-1]),
                extinctions=tuple(journey.extinctions),
                gone=gone,
            )
            for journey in self._journeys
            for run, place, gone in [journey.last]
        )

    def _advance(self, stop: float, accuracy: Accuracy, share: float, whole: bool) -> None:
        """Those that have lost the same species are solved together, for the longest time left."""
        while waiting := [j for j in self._journeys if j.going and j.time < stop]:
            groups: dict[tuple[int, ...], list[_Journey]] = {}
            for journey in waiting:
                groups.setdefault(self._gone(journey), []).append(journey)
            for gone, group in groups.items():
                points, times = np.array([j.state for j in group]), [stop - j.time for j in group]
                part = share / 3 if gone else share
                rest = self._equilibria.without(gone)
                run = Run.of(rest, points, max(times), accuracy, part, whole, self._pixel)
                run = replace(run, orbits=list(map(Orbit.until, run.orbits, times)))
                for place, journey in enumerate(group):
                    journey.add(run.orbits[place], stop)
                    journey.last = len(self._runs), place, gone
                self._runs.append(run)

    def _gone(self, journey: _Journey) -> tuple[int, ...]:
        system = self._equilibria.system
        if system.mortal and not journey.state.all():
            losing = (journey.state == 0) & (system.rates(journey.state) < 0)
            journey.held |= set(np.flatnonzero(losing).tolist())
        return tuple(sorted(journey.held))
