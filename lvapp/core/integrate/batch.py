"""Orbits that are being solved together: where each is now, and its segments so far."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.integrate.coordinates import LEAST, Stack
from lvapp.core.integrate.solution import Segments, Solution
from lvapp.models.model import Point
from lvapp.models.system import Array, Mask, System

TOLERANCE = 1e-9
"""Per step, relative to each population."""


@dataclass(frozen=True)
class Flow:
    """A system, and how to follow its orbits."""

    system: System
    scale: Array
    """A typical size for each variable."""
    budget: Budget
    tolerance: float = TOLERANCE
    closure: float | None = None
    """How nearly an orbit must return to count as closed. None if that is not to be checked."""
    bounded: bool = False
    """True if theory shows that no orbit can escape."""
    rests: tuple[Point, ...] = ()
    """Equilibria at which the rates have no derivative, so that orbits may reach them."""
    horizon: float = 1e4
    """In a search for attractors, an orbit this many scales away has escaped."""
    wants_periods: bool = True
    """If not, closed orbits are looked for only where that would save many steps."""
    least: Array | float = LEAST
    """For each variable, the share of its size below which errors count as absolute."""
    resumed: bool = False
    """Whether the starts are the ends of other runs, whose small signed values are only noise."""
    forcing_period: float | None = None
    """For a system whose last variable is its clock: the period of its rates, if they repeat."""


class Batch:
    """Orbits solved together, at one shared time. Arrays have a row for each still going."""

    def __init__(self, flow: Flow, starts: Array) -> None:
        self.flow, self.time = flow, 0.0
        self.going = list(range(len(starts)))
        """Which start each row is."""
        self.segments: list[Segments] = [()] * len(starts)
        """The segments that have ended, for each start."""
        self.steps = 0
        self.sizes = np.full(starts.shape, flow.scale)
        if not flow.system.all_factored:
            coarse = flow.system.factored | (flow.resumed & ~flow.system.stays_positive)
            self.sizes = np.where(coarse, self.sizes, _units(starts, flow.scale))
        self.held: Mask = np.zeros(starts.shape, bool)
        """Which species have died out."""
        self.in_trough: Mask = np.zeros(starts.shape, bool)
        """Which variables are logged although they are no factors of their rates."""
        positive = flow.system.stays_positive & (starts >= 0).all(axis=1, keepdims=True)
        self.must_exceed = np.where(positive, 0, np.inf)
        """What each must first rise above to be logged in a trough. Never, if that is infinite."""
        self._origins, self._firsts, self.state = (np.empty(starts.shape) for _ in range(3))
        self._pieces: list[list[tuple[Array, Array]]] = [[] for _ in starts]
        self.begin(np.ones(len(starts), bool), starts)

    @property
    def points(self) -> Array:
        """The current point of each orbit, as rows."""
        return self.stack.decode(self.state).copy()

    def begin(self, rows: Mask, points: Array) -> None:
        """Begin a new segment for some rows. `points` has all the rows."""
        system, chosen = self.flow.system, rows[:, None]
        if system.mortal:
            self.held = (points == 0) & (self.held | (chosen & (system.rates(points.T).T < 0)))
        self._origins = np.where(chosen, points, self._origins)
        self._restack()
        self._firsts = np.where(chosen, self.stack.start, self._firsts)
        self.state = np.where(chosen, self.stack.start, self.state)
        for row in rows.nonzero()[0].tolist():
            self._pieces[row] = []

    def record(self, steps: Solution, end: float | None = None) -> None:
        """Add what the driver gave. If it ran to the `end`, that is its last time exactly."""
        times, changes = self._relative(steps)
        if end is not None:
            times[-1] = end
        for pieces, own in zip(self._pieces, changes, strict=True):
            pieces.append((times, own))
        self.state, self.time = steps.changes[:, -1].reshape(self.state.shape), float(times[-1])
        self.steps += len(times)

    def move(self, points: Array) -> None:
        """Carry the orbits a negligible way by hand, within their segments."""
        state = np.where(points == self.points, self.state, self.stack.encode(points))
        self.record(Solution.through(np.zeros(1), state.reshape(-1, 1)))

    def solutions(self, pending: Solution | None = None) -> list[Solution]:
        """Return each row's current segment, with any steps that are not yet recorded."""
        if pending is None:
            return [self.solution(row) for row in range(len(self.going))]
        times, changes = self._relative(pending)
        return [self.solution(row, (times, own)) for row, own in enumerate(changes)]

    def solution(self, row: int, *pending: tuple[Array, Array], **how: Any) -> Solution:
        """Return one row's current segment. `how` are further fields of the `Solution`."""
        origin, logged = self._origins[row], self.stack.logged[row]
        pieces = [*self._pieces[row], *pending]
        times, changes = pieces[0] if pieces else (np.array([self.time]), 0 * origin[:, None])
        if pieces[1:]:
            times, changes = (np.concatenate(parts, axis=-1) for parts in zip(*pieces, strict=True))
        # Pieces share their ends, and late steps may be too short to move the clock.
        if not (moved := times[1:] > times[:-1]).all():
            kept = np.append(moved, True)
            times, changes = times[kept], changes[:, kept]
        if self.flow.system.mortal:  # rounding must not take a population below 0
            changes = np.maximum(changes, np.where(logged, -np.inf, -origin)[:, None])
            how["held"] = tuple(self.held[row].nonzero()[0].tolist())
        return Solution(origin, times, changes, logged, **how)

    def close(self, rows: Mask, **how: Any) -> Array:
        """End the segment of some rows, and return the points from which all rows would go on."""
        points = self.points
        for row in rows.nonzero()[0].tolist():
            self.segments[self.going[row]] += (segment := self.solution(row, **how),)
            points[row] = segment.onward_start
        return points

    def retire(self, rows: Mask, **how: Any) -> None:
        """End some orbits for good."""
        self.retire_as({row: self.solution(row, **how) for row in rows.nonzero()[0].tolist()})

    def retire_as(self, ended: dict[int, Solution]) -> None:
        """End some orbits for good, each with the last segment that is given for its row."""
        kept = [row for row in range(len(self.going)) if row not in ended]
        for row, segment in ended.items():
            # A view would keep the steps of the whole stack alive.
            own = replace(segment, changes=segment.changes.copy()) if kept else segment
            self.segments[self.going[row]] += (own,)
        self.going, self._pieces = [self.going[i] for i in kept], [self._pieces[i] for i in kept]
        if kept and ended:
            for name in (
                "sizes",
                "held",
                "in_trough",
                "must_exceed",
                "state",
                "_origins",
                "_firsts",
            ):
                setattr(self, name, getattr(self, name)[kept])
            self._restack()

    def _restack(self) -> None:
        self.stack = Stack(self.flow.system, self._origins, self.sizes, self.in_trough, self.held)

    def _relative(self, steps: Solution) -> tuple[Array, Array]:
        """Return the times of the driver's steps, and their changes by row, variable and time."""
        states = steps.changes.reshape(*self.state.shape, -1)
        return self.time + steps.times, states - self._firsts[:, :, None]


def _units(starts: Array, scale: Array) -> Array:
    """Return sizes at which a small start keeps its digits, and so does what it feeds from 0."""
    shares = np.clip(abs(starts) / scale, 1e-9, 1)
    least = np.where(starts != 0, shares, 1).min(axis=1, keepdims=True)
    return scale * np.where(starts != 0, shares, least)
