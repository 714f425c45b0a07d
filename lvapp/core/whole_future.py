"""Follows one start for all time, for measures that must not depend on the length of a run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.batch import TOLERANCE
from lvapp.core.integrate.flow import solve_from
from lvapp.core.integrate.interventions import Intervention
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Segments, Solution
from lvapp.core.trajectories import flow_for
from lvapp.models.model import Point
from lvapp.models.starts import time_of
from lvapp.models.system import Array, System

EVALUATIONS, DRAFT_EVALUATIONS = 30_000, 2_000
FOR_EVER = 1e8
"""All time is this many of the system's slowest times."""
MAP_STEPS = 5_000
STILL = 1e-7
"""An orbit has stopped if nine tenths of all time moved it by less than this share of its range."""
ALIKE = 1e-6
"""Heights that differ by less than this share are the same."""

Reading = Callable[[Array, Array], Array]
"""Gives a number for each state, from the states as columns and their times."""


@dataclass(frozen=True)
class Future:
    """All that becomes of one start, as far as that could be established."""

    segments: Segments
    rest: Array | None
    """The state to which it tends, or None if it has none or that is not known."""

    @property
    def period(self) -> float | None:
        """The period with which it comes to repeat, or None."""
        return self.segments[-1].period if self.rest is None else None

    @property
    def complete(self) -> bool:
        """Whether it comes to rest or repeats, so that nothing new can follow."""
        return self.rest is not None or bool(self.period)

    def peak(self, read: Reading, discrete: bool) -> tuple[float, float] | None:
        """Return the time and the height of a reading's top, or None if that is only approached."""
        tops = [_top(segment, read, discrete) for segment in self.segments]
        highest = max(height for _, height in tops)
        time, height = next(top for top in tops if not top[1] < highest - ALIKE * abs(highest))
        if self.rest is None:
            return time, height
        last = self.segments[-1]
        first, limit = read(np.array([last.origin, self.rest]).T, last.times[[0, -1]])
        if time >= last.times[0] and height - limit <= ALIKE * abs(height):
            return (float(last.times[0]), first) if first >= limit - ALIKE * abs(limit) else None
        return time, height


@np.errstate(all="ignore")
def future_of(
    equilibria: Equilibria, start: Point, interventions: Sequence[Intervention], draft: bool
) -> Future:
    """Follow a start through every intervention, and on until it stops or repeats."""
    system, starts = equilibria.system, np.array([start], float)
    budget = Budget(DRAFT_EVALUATIONS if draft else EVALUATIONS)
    flow = flow_for(equilibria, starts, interventions, TOLERANCE, budget)
    begin = max([time_of(start), *(event.time for event in interventions)])
    end = begin + (MAP_STEPS if system.discrete else FOR_EVER * equilibria.slowest)
    (path,) = solve_from(flow, starts, np.array([time_of(start)]), end, interventions)
    stopped = not system.timed and _has_stopped(equilibria.without(path[-1].held).system, path[-1])
    return Future(path, _without_traces(path) if stopped else None)


def _has_stopped(system: System, last: Solution) -> bool:
    """Return whether an orbit has stopped, at a place from which nothing present can grow away."""
    if last.outcome not in (Outcome.RUNNING, Outcome.CYCLE):
        return False
    if not system.rates(last.origin).any():
        return True
    points = last.points
    earlier = last.at(np.array([last.times[0] + 0.1 * (last.end_time - last.times[0])]))
    tail = np.hstack([earlier, points[:, -2:]])
    if last.period:
        tail = points[:, last.times >= last.times[-1] - last.period]
    if (np.ptp(tail, axis=1) > STILL * np.ptp(points, axis=1) + 1e-13 * abs(last.last)).any():
        return False
    present = np.flatnonzero((last.origin != 0) | ~last.logged)
    jacobian = system.jacobians(last.last[:, None])[0][np.ix_(present, present)]
    if not np.isfinite(jacobian).all():
        return False
    roots = np.linalg.eigvals(jacobian)
    growth = abs(roots + 1) - 1 if system.discrete else roots.real
    return bool((growth <= 1e-7 * abs(jacobian).max(initial=0)).all())


def _without_traces(path: Segments) -> Array:
    """Return the last state, with 0 for what is left of a variable that has died away."""
    end, sizes = path[-1].last, abs(path[-1].points).max(axis=1)
    fading = ~path[-1].logged | (abs(end) < 0.5 * abs(path[-1].at(path[-1].times[-1:] / 2)[:, 0]))
    return np.where(fading & (abs(end) < 10 * TOLERANCE * sizes), 0.0, end)


def _top(segment: Solution, read: Reading, discrete: bool) -> tuple[float, float]:
    """Return the time and the height of a reading's highest point within one segment."""
    times, heights = segment.times, read(segment.points, segment.times)
    for _ in range(0 if discrete or len(times) < 2 else 3):
        best = int(heights.argmax())
        times = np.linspace(times[max(best - 1, 0)], times[min(best + 1, len(times) - 1)], 101)
        heights = read(segment.at(times), times)
    return float(times[heights.argmax()]), float(heights.max())
