"""Solves many starts at once, through all that may happen to them on the way."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lvapp.core.integrate.batch import Batch, Flow
from lvapp.core.integrate.blow_up import Escape, within_floats
from lvapp.core.integrate.driver import WATCH, Event
from lvapp.core.integrate.events import (
    Arrival,
    BatchEvent,
    ClosedTurn,
    Condition,
    Extinction,
    Jump,
    Landing,
    Trough,
)
from lvapp.core.integrate.humps import with_humps
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.integrate.interventions import Intervention, after, counted_from, stops_of
from lvapp.core.integrate.iteration import iterate
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Segments
from lvapp.models.system import Array

MOST_STATES = 1_500_000
"""Steps times orbits times variables, which bounds the memory."""
PER_EVENT = 60
"""What stopping the driver counts as, in evaluations of the rates."""


@np.errstate(all="ignore")
def solve(
    flow: Flow,
    starts: Array,
    duration: float,
    interventions: Sequence[Intervention] = (),
    until: Condition | None = None,
) -> list[Segments]:
    """Return the segments of each row of `starts`.

    An orbit that blows up, closes or meets undefined rates leaves the batch, and the rest go on.
    So does one for which `until` holds. If the rates depend on time, the times count from the
    system's own moment.
    """
    if not len(starts):
        return []
    if flow.system.discrete:
        return iterate(flow, starts, duration, interventions, until)
    if flow.system.timed:
        return _solve_with_a_clock(flow, starts, duration, interventions, until)
    batch = Batch(flow, starts)
    for stop in stops_of(interventions, duration):
        if not flow.bounded and batch.going:
            undefined = ~np.isfinite(flow.system.rates(batch.points.T)).all(axis=0)
            batch.retire(undefined, outcome=Outcome.UNDEFINED)
        if batch.going:
            _advance(batch, stop, stop == duration, until)
        if batch.going and stop < duration:
            _intervene(batch, interventions)
    batch.retire(np.ones(len(batch.going), bool))
    if flow.bounded:
        return batch.segments
    return [(*early, within_floats(last, flow.scale)) for *early, last in batch.segments]


def solve_from(
    flow: Flow,
    starts: Array,
    times: Array,
    end: float,
    interventions: Sequence[Intervention] = (),
    until: Condition | None = None,
) -> list[Segments]:
    """Solve each row of `starts` from a time of its own up to the `end`, as `solve` does."""
    if not times.any():
        return solve(flow, starts, end, interventions, until)
    found: dict[int, Segments] = {}
    for time in np.unique(times).tolist():
        rows, then = np.flatnonzero(times == time), replace(flow, system=flow.system.at(time))
        own = until and _among(rows, until)
        paths = solve(
            then, starts[rows], max(end - time, 0), counted_from(time, interventions), own
        )
        for row, path in zip(rows.tolist(), paths, strict=True):
            found[row] = tuple(segment.later_by(time) for segment in path)
    return [found[row] for row in range(len(starts))]


def _among(rows: Indices, until: Condition) -> Condition:
    """Return a condition for some rows alone, which passes on their numbers among all."""
    return lambda now, going: until(now, rows[going].tolist())


def _solve_with_a_clock(
    flow: Flow,
    starts: Array,
    duration: float,
    interventions: Sequence[Intervention],
    until: Condition | None,
) -> list[Segments]:
    """Solve rates that depend on time with a further variable for it, and then leave that out."""
    system, size = flow.system, flow.system.dimension
    clocked = replace(
        flow,
        system=system.clocked,
        scale=np.append(flow.scale, duration or 1),
        least=np.append(np.broadcast_to(flow.least, size), 1),
        closure=flow.closure if system.period else None,
        forcing_period=system.period,
        rests=(),
    )
    own = until and (lambda now, going: until(now[:, :size], going))
    paths = solve(clocked, system.with_clock(starts.T).T, duration, interventions, own)
    return [tuple(segment.of_first(size) for segment in path) for path in paths]


def _advance(batch: Batch, stop: float, final: bool, until: Condition | None) -> None:
    """Run the driver up to a time, again after each event. Only a `final` stretch may repeat."""
    flow, system = batch.flow, batch.flow.system
    escape = None if flow.bounded else Escape(batch, stop)
    closing = ClosedTurn(batch, stop) if final and flow.closure else None
    possible = (
        until and Arrival(batch, until),
        flow.rests and Landing(batch),
        system.mortal and not system.cannot_empty.all() and Extinction(batch),
        np.isfinite(batch.must_exceed).any() and Trough(batch),
        system.jumps and Jump(batch),
        escape,
        closing,
        _Full(batch),
    )
    events = [event for event in possible if isinstance(event, Event)]
    while batch.going and batch.time < stop:
        steps, event = batch.stack.integrate(
            batch.state, stop - batch.time, flow.tolerance, flow.budget, events, flow.least
        )
        arrived = not event and steps.outcome is Outcome.RUNNING
        if not flow.bounded:
            steps = with_humps(steps, batch.stack.logged.ravel())
        batch.record(steps, stop if arrived else None)
        flow.budget.spend(PER_EVENT + len(batch.going))
        if isinstance(event, BatchEvent):
            event.handle()
        elif steps.outcome is Outcome.UNDEFINED:
            _get_unstuck(batch, escape)
        elif not arrived:
            batch.retire(np.ones(len(batch.going), bool), outcome=steps.outcome)
    if batch.going and closing and flow.wants_periods and closing.look():
        closing.handle()


class _Full(Event):
    """The steps fill the memory that one run may take."""

    outcome, every = Outcome.BUDGET, WATCH

    def __init__(self, batch: Batch) -> None:
        self.batch, self.most = batch, MOST_STATES // batch.state.size

    def happened(self, times: list[float], states: list[Array]) -> bool:
        return self.batch.steps + len(times) > self.most


def _get_unstuck(batch: Batch, escape: Escape | None) -> None:
    """Remove what is in the solver's way: a logarithm, a jump, or else the orbit itself."""
    flow, points = batch.flow, batch.points
    if (rows := batch.in_trough.any(axis=1)).any():
        # From a deep trough, a sudden inflow raises a logarithm faster than time can be cut.
        points = batch.close(rows)
        batch.must_exceed[batch.in_trough] = 2 * points[batch.in_trough]
        batch.in_trough[:] = False
        batch.begin(rows, points)
    elif flow.system.jumps and (jump := Jump(batch)).is_in_the_way(points):
        jump.handle()
    elif escape:
        escape.handle(stuck=True)


def _intervene(batch: Batch, interventions: Sequence[Intervention]) -> None:
    """Make the changes that are due now. Each orbit goes on in a new segment."""
    floored, rows = batch.flow.system.floored, np.ones(len(batch.going), bool)
    before = batch.close(rows)
    points = after(interventions, batch.time, before.T, floored).T
    for row, species in np.argwhere((before > 0) & (points == 0) & floored).tolist():
        *early, last = batch.segments[batch.going[row]]
        lost = (*last.extinctions, (species, batch.time))
        batch.segments[batch.going[row]] = (*early, replace(last, extinctions=lost))
    batch.in_trough[:] = False
    batch.begin(rows, points)
