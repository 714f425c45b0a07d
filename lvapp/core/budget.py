"""Limits on work: budgets that are counted, and behind them a deadline that is timed."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class Deadline:
    """The time after which every timed budget counts as spent."""

    end: float
    """In the thread's own CPU time, so that a busy server cuts nobody short."""
    soonest: float
    """The same by the wall clock, which is read without a call to the system."""
    passed: bool = False
    """Whether any work has been cut short by it."""


_deadline: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


@contextmanager
def deadline(seconds: float) -> Iterator[Deadline]:
    """Make every timed budget count as spent after this many seconds of the thread's CPU time."""
    limit = Deadline(time.thread_time() + seconds, time.monotonic() + seconds)
    token = _deadline.set(limit)
    try:
        yield limit
    finally:
        _deadline.reset(token)


def overdue() -> bool:
    """Return whether the current deadline, if there is one, has passed."""
    if (limit := _deadline.get()) and time.monotonic() >= limit.soonest:
        limit.passed = time.thread_time() > limit.end
    return bool(limit and limit.passed)


class Budget:
    """The work that may still be done, counted in evaluations of the rates.

    A count, unlike a clock, gives a link the same answer on a busy server as on an idle one.
    One core does about 130,000 a second.
    """

    def __init__(
        self, evaluations: float, whole: "Budget | None" = None, timed: bool = True
    ) -> None:
        """What is spent is also taken from the `whole` that this is a part of.

        A `timed` budget also counts as spent once the request's deadline has passed.
        """
        self.left: float = min(evaluations, whole.left) if whole else evaluations
        self._whole, self._timed = whole, timed

    @property
    def spent(self) -> bool:
        return self.left <= 0 or (self._timed and overdue())

    def spend(self, evaluations: float) -> None:
        self.left -= evaluations
        if self._whole:
            self._whole.spend(evaluations)


def weight(operations: int, points: int, arrays: bool = True) -> float:
    """Return how many evaluations one call counts as, if it does `operations` at many points.

    In plain floats the work grows with the points. In `arrays` it begins higher and grows slower.
    """
    return 1 + operations * (25 + points / 10 if arrays else points) / 150
