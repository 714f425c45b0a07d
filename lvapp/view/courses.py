"""Follows each trajectory beyond the run that is drawn, so that the axes can allow for it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.trajectories import Trajectory, followed_on
from lvapp.lazy import lazy
from lvapp.models.system import Array

STRAYING = 0.1
"""An orbit counts as unbounded if its second half widens its range by more than this fraction."""
SWELLING = 100
"""An orbit that never settles counts as unbounded if it exceeds its drawn size by this factor."""


@dataclass(frozen=True)
class Course:
    """A trajectory as it is drawn, together with its continuation."""

    drawn: Trajectory
    onward: Trajectory | None = None
    """The continuation, or None if the drawn run needed none."""

    @property
    def history(self) -> tuple[Array, Array]:
        """The times and states of all the solver's steps, in the drawn run and after it."""
        parts = filter(None, (self.drawn, self.onward))
        steps = [(segment.times, segment.points) for one in parts for segment in one.segments]
        return np.concatenate([times for times, _ in steps]), np.hstack([at for _, at in steps])

    @lazy
    @np.errstate(all="ignore")
    def bounded(self) -> bool:
        """Whether the orbit settles, repeats, or was seen to stay within bounds."""
        last = self.onward or self.drawn
        if last.destination or last.outcome in (Outcome.SETTLED, Outcome.CYCLE):
            return True
        if not self.onward or last.outcome not in (Outcome.RUNNING, Outcome.BUDGET):
            return bool(self.onward) and last.outcome is Outcome.HELD
        times, points = self.history
        if abs(points).max() > SWELLING * abs(self.drawn.points).max():
            return False  # the lull after such a swing can outlast the whole continuation
        half = max(times[-1] / 2, last.start_time)
        early = np.hstack([points[:, times <= times[-1] / 2], last.at(np.array([half]))])
        grown = np.ptp(points, axis=1) - np.ptp(early, axis=1)
        room = STRAYING * np.ptp(early, axis=1) + 1e-6 * abs(early).max(axis=1)
        return bool((grown <= room).all())

    @property
    def points(self) -> Array:
        """The states of the whole course if it is bounded, and otherwise of the drawn run."""
        return self.history[1] if self.bounded else self.drawn.points

    def before_escape(self, limits: Array) -> Array:
        """Return `points`, cut off where a runaway variable passes its limit for the last time.

        `limits` has a magnitude for each variable. An orbit that does not blow up, escape or become
        undefined is returned whole.
        """
        points, last = self.points, (self.onward or self.drawn).solution
        if last.outcome not in (Outcome.BLOW_UP, Outcome.ESCAPED, Outcome.UNDEFINED):
            return points
        lead = (abs(last.last) / limits).argmax()
        return points[:, : np.flatnonzero(abs(points[lead]) <= limits[lead]).max(initial=0) + 1]


def courses_of(equilibria: Equilibria, trajectories: Sequence[Trajectory]) -> list[Course]:
    """Return each trajectory's course. One whose destination is already known is not continued."""
    onward = followed_on(equilibria, trajectories, lambda one: not one.destination)
    return list(map(Course, trajectories, onward))
