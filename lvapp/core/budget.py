"""Limits on work: budgets that are counted, and behind them a deadline that is timed."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class Deadline:
    end: float
    """In the thread's own CPU time, so that a busy server cuts nobody short."""
    soonest: float
    """The same by the wall clock, which is read without a call to the system."""
    passed: bool = False
    """Whether any work has been cut short by it."""


_deadline: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


@contextmanager
def deadline(seconds: float) -> Iterator[Deadline]:
    """After this much computing, every budget counts as spent."""
    limit = Deadline(time.thread_time() + seconds, time.monotonic() + seconds)
    token = _deadline.set(limit)
    try:
        yield limit
    finally:
        _deadline.reset(token)


def overdue() -> bool:
    if (limit := _deadline.get()) and time.monotonic() >= limit.soonest:
        limit.passed = time.thread_time() > limit.end
    return bool(limit and limit.passed)


class Budget:
    """Work that may still be done, in seconds of a typical core.

    It is estimated from counts and not timed, so the same link always has the same answer.
    """

    def __init__(self, seconds: float, whole: "Budget | None" = None) -> None:
        """What is spent is also taken from the `whole` that this is a part of."""
        self.seconds: float = min(seconds, whole.seconds) if whole else seconds
        self._whole = whole

    @property
    def spent(self) -> bool:
        return self.seconds <= 0 or overdue()

    def charge(self, seconds: float) -> None:
        self.seconds -= seconds
        if self._whole:
            self._whole.charge(seconds)

    def steps(self, cost: int, orbits: int) -> int:
        """How many steps the solver may still take."""
        return 0 if self.spent else int(self.seconds / (2.5 * _solver_call(cost, orbits)))

    def charge_solver(self, evaluations: int, cost: int, orbits: int) -> None:
        self.charge((evaluations + 40) * _solver_call(cost, orbits))

    def charge_arrays(self, operations: int, points: int) -> None:
        self.charge(operations * (1.2e-6 + 3e-9 * points))


def _solver_call(cost: int, orbits: int) -> float:
    each = min(0.04 * orbits, 0.8 + 0.004 * orbits)  # in plain floats, or in arrays
    return 1e-6 * (6 + 0.25 * orbits + cost * each)
