"""Runs beside the trajectories: each start's past, and a long run for a once-a-period section."""

from collections.abc import Sequence

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.flow import solve_from
from lvapp.core.integrate.interventions import Intervention
from lvapp.core.integrate.solution import Segments, Solution, states_at
from lvapp.models.changes import backwards
from lvapp.models.model import Point
from lvapp.models.starts import time_of
from lvapp.models.structure import system_of
from lvapp.models.system import Array

PAST_TOLERANCE, PAST_EVALUATIONS = 1e-8, 30_000
SECTION_TOLERANCE, SECTION_EVALUATIONS, SECTION_PERIODS = 1e-6, 160_000, 1500
MOST_STEPS = 30_000
"""The most steps of a solution that is repeated."""


def pasts_of(
    equilibria: Equilibria, earliest: float, interventions: Sequence[Intervention]
) -> list[Segments]:
    """Return the solutions that lead to the starts, from as long ago as `earliest`.

    None reaches back past an intervention, or past the time at which a population was 0.
    """
    starts = [start for start in equilibria.starts if time_of(start) > earliest]
    if not starts:
        return []
    system = system_of(backwards(equilibria.model), equilibria.values)
    flow = Flow(system, equilibria.scale, Budget(PAST_EVALUATIONS), PAST_TOLERANCE)
    times = np.array([*map(time_of, starts)])
    pasts = []
    for time, path in zip(
        times, solve_from(flow, np.array(starts), -times, -earliest), strict=True
    ):
        limit = min((-one.time for one in interventions if one.time < time), default=np.inf)
        past: list[Solution] = []
        for segment in path:
            if segment.times[0] >= limit or len(segment.times) < 2:
                break
            part = (
                segment.between(segment.times[0], limit) if segment.times[-1] > limit else segment
            )
            past.insert(
                0, Solution(part.origin, -part.times[::-1], part.changes[:, ::-1], part.logged)
            )
            if segment.extinctions:
                break
        pasts += [tuple(past)] * bool(past)
    return pasts


def long_run_from(
    equilibria: Equilibria, start: Point, interventions: Sequence[Intervention], share: float
) -> Segments:
    """Return a rough solution over many periods of the forcing, or a `share` of that many."""
    system, time = equilibria.system, time_of(start)
    flow = Flow(system, equilibria.scale, Budget(share * SECTION_EVALUATIONS), SECTION_TOLERANCE)
    end = time + share * SECTION_PERIODS * (system.period or 0)
    return solve_from(flow, np.array([start]), np.array([time]), end, interventions)[0]


def once_a_period(path: Segments, period: float, phase: float) -> tuple[Array, Array]:
    """Return the times in a run that are whole periods from `phase`, and the states at them."""
    begin, last = path[0].times[0], path[-1]
    first = begin + (phase - begin) % period
    count = ((last.end_time if last.period else last.times[-1]) - first) // period + 1
    times = first + period * np.arange(min(max(count, 0), SECTION_PERIODS))
    return times, states_at(path, times)


def repeated(curve: Solution, period: float, begin: float, end: float) -> Solution:
    """Return the last period of a solution repeated from time `begin` to `end`, within a limit."""
    last = curve.times[-1]
    turn = curve.between(max(last - period, curve.times[0]), last)
    first = np.floor((begin - last) / period) + 1
    count = np.clip(
        np.ceil((end - last) / period) - first + 1, 1, MOST_STEPS // len(turn.times) + 1
    )
    shifts = period * (first + np.arange(count))
    times = np.append((shifts[:, None] + turn.times[:-1]).ravel(), last + shifts[-1])
    changes = np.hstack([np.tile(turn.changes[:, :-1], len(shifts)), turn.changes[:, -1:]])
    whole = Solution(turn.origin, times, changes, turn.logged)
    return whole.between(max(begin, times[0]), min(end, times[-1]))


def written_out(path: Segments) -> Segments:
    """Return a run with the repeats of its closed orbit, which is otherwise solved only once."""
    last = path[-1]
    if not last.period or last.end_time <= last.times[-1]:
        return path
    return (*path, repeated(last, last.period, last.times[-1], last.end_time))
