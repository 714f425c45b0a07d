"""The whole course of each start, which may go on long after the run that is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.flow import Flow
from lvapp.core.integrate.orbit import Ending, Orbit
from lvapp.core.trajectories import Outcome, Trajectory
from lvapp.models.system import Array

SECONDS = 0.12
TOLERANCE, CLOSURE = 1e-6, 1e-3
LONGER = 200
"""How far a start is followed on, in the system's slowest times or in durations."""
STRAYING = 0.1
"""An orbit has no bound if its last half goes this share of its size beyond all that was before."""


@dataclass(frozen=True)
class Course:
    orbits: tuple[Orbit, ...]
    """The run that is drawn, and then any that goes on from its end."""
    bounded: bool
    earlier: tuple[Orbit, ...] = ()
    """The legs before an event or an extinction."""

    @property
    def start(self) -> Array:
        return (*self.earlier, *self.orbits)[0].curve.origin

    @property
    def points(self) -> Array:
        """All of a bounded course, and of any other, what is drawn."""
        return np.hstack(
            [o.curve.points for o in (*self.earlier, *self.orbits[: None if self.bounded else 1])]
        )

    def before_escape(self, limits: Array) -> Array:
        """Its points, until a variable that runs away is beyond its limit for good."""
        points, last = self.points, self.orbits[-1]
        if last.ending not in (Ending.BLOW_UP, Ending.OVERFLOW, Ending.UNDEFINED):
            return points
        lead = (abs(last.curve.end) / limits).argmax()
        return points[:, : np.flatnonzero(abs(points[lead]) <= limits[lead]).max(initial=0) + 1]


def drawn(trajectory: Trajectory) -> Course:
    bounded = trajectory.outcome in (Outcome.SETTLED, Outcome.CYCLE)
    return Course((trajectory.orbit,), bounded, trajectory.earlier)


@np.errstate(all="ignore")
def courses_of(equilibria: Equilibria, trajectories: Sequence[Trajectory]) -> list[Course]:
    courses = [drawn(trajectory) for trajectory in trajectories]
    going = [
        i
        for i, t in enumerate(trajectories)
        if (t.outcome is Outcome.RUNNING or t.orbit.ending is Ending.BUDGET) and not t.gone
    ]
    if not going or not equilibria.system.uncharted:
        return courses
    ends = np.array([trajectories[i].curve.end for i in going])
    longer = LONGER * max(equilibria.slowest, trajectories[going[0]].orbit.end_time)
    rests = tuple(e.point for e in equilibria.known if not e.eigenvalues)
    flow = Flow(
        equilibria.system, equilibria.scale, Budget(SECONDS), TOLERANCE, CLOSURE, rests=rests
    )
    for i, later in zip(going, flow.solve(ends, longer), strict=True):
        first = trajectories[i].orbit
        courses[i] = replace(courses[i], orbits=(first, later), bounded=_is_bounded(first, later))
    return courses


def _is_bounded(first: Orbit, later: Orbit) -> bool:
    if later.ending not in (Ending.FINISHED, Ending.BUDGET):
        return later.ending in (Ending.CLOSED, Ending.EXTINCT, Ending.HELD)
    times = np.append(first.curve.times, first.curve.times[-1] + later.curve.times)
    points = np.hstack([first.curve.points, later.curve.points])
    middle = later.curve.at(np.array([max(times[-1] / 2 - first.curve.times[-1], 0)]))
    early = np.hstack([points[:, times <= times[-1] / 2], middle])
    grown = np.ptp(points, axis=1) - np.ptp(early, axis=1)
    return bool((grown <= STRAYING * np.ptp(early, axis=1) + 1e-6 * abs(early).max(axis=1)).all())
