"""What can interrupt a batch of orbits. Each event says when it happens, and what then follows."""

from collections.abc import Callable

import numpy as np

from lvapp.core.integrate.batch import Batch
from lvapp.core.integrate.discontinuities import NEAR, held, hopped
from lvapp.core.integrate.driver import WATCH, Event
from lvapp.core.integrate.extinction import LANDING, runs_out, time_of_extinction
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.recurrence import forced_period_of, period_of
from lvapp.core.integrate.solution import Solution
from lvapp.models.system import Array, Mask

FIRST_LOOK = 300
"""Steps before the first look for closed orbits. Each later wait is half as long again."""
TROUGH = 1e-2
"""A variable that falls below this share of its unit is in a trough."""


Condition = Callable[[Array, list[int]], Mask]
"""Takes the points of the orbits still going, as rows, and the numbers of their starts."""


class BatchEvent(Event):
    """An event that stops the driver and then changes the batch."""

    def __init__(self, batch: Batch) -> None:
        self.batch, self.flow, self.system = batch, batch.flow, batch.flow.system

    def handle(self) -> None:
        """Act on the event, once the batch has recorded the steps up to it."""
        raise NotImplementedError


class Arrival(BatchEvent):
    """The caller's condition holds for an orbit, which is followed no further."""

    def __init__(self, batch: Batch, condition: Condition) -> None:
        super().__init__(batch)
        self.condition = condition

    def happened(self, times: list[float], states: list[Array]) -> bool:
        self.flow.budget.spend(2)
        self._rows = self.condition(self.batch.stack.decode(states[-1]), self.batch.going)
        return bool(self._rows.any())

    def handle(self) -> None:
        self.batch.retire(self._rows)


class Extinction(BatchEvent):
    """A population reaches 0 in a finite time. It is held there, and the others go on."""

    def happened(self, times: list[float], states: list[Array]) -> bool:
        self._dying = self._running_out(states[-1])
        return bool(np.count_nonzero(self._dying))

    def level(self, state: Array) -> float:
        return float((state / self.batch.sizes.ravel())[self._dying.ravel()].min())

    def handle(self) -> None:
        batch = self.batch
        shares = np.where(self._dying, batch.state / batch.sizes, np.inf)
        self.bury(shares <= max(shares.min(), 0) + 1e-13)

    def bury(self, dead: Mask) -> None:
        """End the segment of each orbit that has lost species."""
        batch = self.batch
        batch.move(np.where(dead, 0.0, batch.points))
        points, rows = batch.points, np.arange(len(dead))
        for row in np.flatnonzero(dead.any(axis=1)).tolist():
            segment = batch.solution(row)
            times = tuple(
                (i, time_of_extinction(self.system, self.flow.scale, segment, i))
                for i in np.flatnonzero(dead[row]).tolist()
                if segment.changes[i].any()
            )
            points[row] = batch.close(rows == row, outcome=Outcome.EXTINCT, extinctions=times)[row]
        batch.held |= dead
        batch.begin(dead.any(axis=1), np.where(dead, 0.0, points))

    def _running_out(self, state: Array) -> Mask:
        stack = self.batch.stack
        below = (state.reshape(stack.logged.shape) < 0) & ~stack.logged
        if not np.count_nonzero(below):
            return below
        return runs_out(self.system, self.flow.scale, stack.decode(state), below)


class Landing(BatchEvent):
    """A variable all but reaches a value at which it stays, and is put there.

    A tank that drains as the root of its depth is empty in a finite time. The solver would step on
    to where the rates are undefined, or pass straight through.
    """

    def happened(self, times: list[float], states: list[Array]) -> bool:
        stack, system = self.batch.stack, self.system
        points = stack.decode(states[-1])
        self.flow.budget.spend(2 * len(self.flow.rests))
        for rest in self.flow.rests:
            gaps = rest - points
            near = (abs(gaps) < LANDING * self.flow.scale) & (gaps != 0) & ~stack.logged
            if near.any():
                near &= system.rates(points.T).T * gaps > 0
                near &= system.rates(np.where(near, rest, points).T).T == 0
                if near.any():
                    self._landed, self._points = near, np.where(near, rest, points)
                    return True
        return False

    def handle(self) -> None:
        self.batch.move(self._points)
        empty = self._landed & (self._points == 0) & self.system.floored
        if (dead := runs_out(self.system, self.flow.scale, self._points, empty)).any():
            Extinction(self.batch).bury(dead)


class Trough(BatchEvent):
    """A variable that cannot cross 0 falls low. From here on its logarithm is solved.

    That could not be done from the start, where it may be 0.
    """

    every = 2

    def happened(self, times: list[float], states: list[Array]) -> bool:
        batch = self.batch
        now, before = (state.reshape(batch.sizes.shape) for state in states[:-3:-1])
        batch.must_exceed[now > batch.must_exceed] = 0
        waiting = (batch.must_exceed == 0) & ~batch.in_trough
        limits = np.maximum(TROUGH, self.flow.least) * batch.sizes
        if not (low := waiting & (now < limits) & (now < before) & (now > 0)).any():
            return False
        if not self.system.floored:  # nothing is known of an orbit that has been below 0
            lowest = np.min(states, axis=0).reshape(now.shape)
            batch.must_exceed[((lowest < 0) & ~batch.stack.logged).any(axis=1)] = np.inf
        self._ready = waiting & (batch.must_exceed == 0) & (now > 0)
        return bool((low & self._ready).any())

    def handle(self) -> None:
        """Switch every variable that is ready to its logarithm, to save an event for each."""
        batch, rows = self.batch, self._ready.any(axis=1)
        points = batch.close(rows)
        batch.in_trough |= self._ready & (points > 0)
        batch.begin(rows, points)


class Jump(BatchEvent):
    """An orbit cannot get past a jump in the rates.

    If the flow beyond leads back, it is held there. If not, it is carried across by hand.
    """

    every = WATCH

    def happened(self, times: list[float], states: list[Array]) -> bool:
        self.flow.budget.spend(4 * WATCH)
        before, now = (self.batch.stack.decode(states[i]) for i in (-1 - WATCH, -1))
        # The steps may be too short to change the variable that has to cross.
        crawling = (self.system.sides(before.T) == self.system.sides(now.T)).any()
        return self.is_in_the_way(now) if crawling else bool(self._held(now).any())

    def is_in_the_way(self, points: Array) -> bool:
        """Return whether any of these points is held at a jump, or is about to cross one."""
        return bool(self._held(points).any() or (self._beyond(points) != points).any())

    def handle(self) -> None:
        if (rows := self._held(points := self.batch.points)).any():
            self.batch.retire(rows, outcome=Outcome.HELD)
        else:
            self.batch.move(self._beyond(points))

    def _beyond(self, points: Array) -> Array:
        return hopped(self.system, points.T, self.flow.scale).T

    def _held(self, points: Array) -> Mask:
        """Return which orbits are held. One that is about to land is not held, but at rest."""
        scale = self.flow.scale
        landing = [(abs(points - rest) < 2 * NEAR * scale).all(axis=1) for rest in self.flow.rests]
        return held(self.system, points.T, scale) & ~np.any(landing, axis=0)


class ClosedTurn(BatchEvent):
    """An orbit comes back to where it was. It is repeated from there to the end of the run."""

    every = 4

    def __init__(self, batch: Batch, duration: float) -> None:
        super().__init__(batch)
        self.duration, self.wait, self.due = duration, FIRST_LOOK, batch.steps + FIRST_LOOK

    def happened(self, times: list[float], states: list[Array]) -> bool:
        batch = self.batch
        if batch.steps + len(times) < self.due:
            return False
        self.wait += self.wait // 2
        self.due = batch.steps + len(times) + self.wait
        if not self.flow.wants_periods and batch.time + times[-1] > self.duration / 3:
            return False
        return self.look(Solution.through(np.array(times), np.array(states).T))

    def look(self, pending: Solution | None = None) -> bool:
        """Return whether any orbit has closed."""
        closure, period = self.flow.closure, self.flow.forcing_period
        assert closure
        solutions = self.batch.solutions(pending)
        self._periods = [
            forced_period_of(one, closure, period) if period else period_of(one, closure)
            for one in solutions
        ]
        self.flow.budget.spend(sum(30 + len(solution.times) / 12 for solution in solutions))
        return any(self._periods)

    def handle(self) -> None:
        how = {"outcome": Outcome.CYCLE, "lasts_until": self.duration}
        self.batch.retire_as(
            {
                row: self.batch.solution(row, period=period, **how)
                for row, period in enumerate(self._periods)
                if period
            }
        )
