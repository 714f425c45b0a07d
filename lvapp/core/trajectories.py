"""Solves the starts of a system as exactly as is wanted, and gives each its fate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core import competition
from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.stability import Kind
from lvapp.core.fate import Destination, Fate, fates_of
from lvapp.core.integrate.batch import TOLERANCE, Flow
from lvapp.core.integrate.closed_form import with_closed_forms
from lvapp.core.integrate.flow import solve, solve_from
from lvapp.core.integrate.interventions import Intervention
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Segments, Solution, states_at
from lvapp.core.tolerances import Accuracy, draft_least, draft_tolerance
from lvapp.models.model import Point
from lvapp.models.starts import time_of
from lvapp.models.system import Array

EVALUATIONS = 110_000
"""The budget for the page. A record has ten times as much."""
FINE = 1e-12
"""The tolerance where errors add up."""
MANY_PERIODS = 100
"""A run through more periods of its rates would spend the whole budget at that tolerance."""
ONWARD, ONWARD_TOLERANCE, ONWARD_EVALUATIONS = 200, 1e-6, 20_000
"""A run is followed on for this many durations, or of the system's slowest times."""


@dataclass(frozen=True)
class Trajectory:
    """All that became of one start."""

    segments: Segments
    outcome: Outcome
    destination: Destination
    """Where it ends as time goes to infinity, or None if that is not known."""

    @property
    def solution(self) -> Solution:
        """The last segment."""
        return self.segments[-1]

    @property
    def start(self) -> Array:
        return self.segments[0].origin

    @property
    def start_time(self) -> float:
        """The time of its start, which is 0 unless that has a time of its own."""
        return float(self.segments[0].times[0])

    @property
    def points(self) -> Array:
        """The state at every step, as columns."""
        return np.hstack([segment.points for segment in self.segments])

    @property
    def extinctions(self) -> list[tuple[int, float]]:
        """Each species that reached exactly 0, with the time, in order."""
        return [one for segment in self.segments for one in segment.extinctions]

    @property
    def period(self) -> float | None:
        """The period of the closed orbit or the cycle that it ends on, or None."""
        if self.outcome is Outcome.CYCLE and isinstance(self.destination, LimitCycle):
            return self.solution.period or self.destination.period
        return self.solution.period

    def at(self, times: Array) -> Array:
        """Return the states at some times, as columns. An intervention counts from its time on."""
        return states_at(self.segments, times)

    @np.errstate(all="ignore")
    def table(self, times: Array) -> Array:
        """Return a row for each of these times that it reaches: the time, and the state."""
        end = self.solution.end_time
        times = times[(self.start_time <= times) & (times <= end + 1e-12 * abs(end))]
        rows = np.vstack([times, self.at(times)]).T
        return rows[np.isfinite(rows).all(axis=1)]


@dataclass(frozen=True)
class Run:
    """The solved starts, before their fates are known. Those take a search for cycles."""

    equilibria: Equilibria
    flow: Flow
    paths: list[Segments]

    def trajectories(self, cycles: Sequence[LimitCycle] = ()) -> tuple[Trajectory, ...]:
        """Return each start's trajectory, with its fate judged among the species that are left."""
        groups: dict[tuple[int, ...], list[int]] = {}
        for i, path in enumerate(self.paths):
            groups.setdefault(path[-1].held, []).append(i)
        fates: dict[int, Fate] = {}
        for held, rows in groups.items():
            left, orbits = self.equilibria.without(held), [self.paths[i][-1] for i in rows]
            flow = replace(self.flow, system=left.system) if held else self.flow
            fates.update(zip(rows, fates_of(left, flow, orbits, cycles), strict=True))
        return tuple(Trajectory(path, *fates[i]) for i, path in enumerate(self.paths))


def run_starts(
    equilibria: Equilibria,
    duration: float,
    interventions: Sequence[Intervention],
    accuracy: Accuracy,
    share: float = 1,
    window: Point | None = None,
) -> Run:
    """Solve the starts with a `share` of the usual budget. A draft suits the `window`."""
    starts = np.array(equilibria.starts, dtype=float).reshape(-1, equilibria.system.dimension)

    times = np.array([*map(time_of, equilibria.starts)])

    def solved(rows: list[int] | slice, tolerance: float, effort: float = 1) -> Run:
        budget, points = Budget(effort * share * EVALUATIONS), starts[rows]
        flow = flow_for(equilibria, points, interventions, tolerance, budget)
        if accuracy is Accuracy.DRAFT:
            least = flow.least if flow.system.all_factored else draft_least(equilibria)
            flow = replace(flow, wants_periods=_has_centre(equilibria), least=least)
        paths = solve_from(flow, points, times[rows], duration, interventions)
        return Run(equilibria, flow, _with_theory(equilibria, flow, paths, interventions))

    if accuracy is Accuracy.DRAFT:
        return solved(slice(None), draft_tolerance(equilibria, duration, window))
    if accuracy is Accuracy.RECORD:
        return solved(slice(None), FINE, effort=10)
    if equilibria.system.clocked.dimension == 1 or equilibria.regime or equilibria.system.discrete:
        return solved(slice(None), TOLERANCE)
    if duration > MANY_PERIODS * (equilibria.system.period or np.inf):
        return solved(slice(None), TOLERANCE)
    # Orbits that swing add up their errors, so they get the fine tolerance if there is time.
    run = solved(slice(None), FINE)
    if not (late := [i for i, path in enumerate(run.paths) if path[-1].outcome is Outcome.BUDGET]):
        return run
    again = solved(late, TOLERANCE)
    redone = dict(zip(late, again.paths, strict=True))
    return replace(again, paths=[redone.get(i, path) for i, path in enumerate(run.paths)])


def followed_on(
    equilibria: Equilibria,
    trajectories: Sequence[Trajectory],
    wanted: Callable[[Trajectory], bool] = lambda _: True,
) -> list[Trajectory | None]:
    """Return what each trajectory goes on to do after its run, roughly.

    It is None for one that has ended, or is not `wanted`.
    """
    going = [
        i
        for i, one in enumerate(trajectories)
        if one.outcome in (Outcome.RUNNING, Outcome.BUDGET) and wanted(one)
    ]
    onward: dict[int, Trajectory] = {}
    if going:
        ends = np.array([trajectories[i].solution.onward_start for i in going])
        longest = max(equilibria.slowest, *(trajectories[i].solution.end_time for i in going))
        flow = flow_for(equilibria, ends, (), ONWARD_TOLERANCE, Budget(ONWARD_EVALUATIONS))
        flow = replace(flow, closure=flow.closure and 1e-3, resumed=True)
        times = np.array([trajectories[i].solution.times[-1] for i in going])
        paths = solve_from(flow, ends, times, times.max() + ONWARD * longest)
        run = Run(equilibria, flow, with_closed_forms(flow.system, paths))
        onward = dict(zip(going, run.trajectories(), strict=True))
    return [onward.get(i) for i in range(len(trajectories))]


def flow_for(
    equilibria: Equilibria,
    starts: Array,
    interventions: Sequence[Intervention],
    tolerance: float,
    budget: Budget,
) -> Flow:
    """Return how to follow these starts, with all that their equilibria say of them."""
    system, scale = equilibria.system, equilibria.scale
    bounded = competition.is_bounded(equilibria, starts, interventions)
    if not system.all_factored and starts.any():  # equilibria may lie far beyond the orbits
        scale = np.where(system.factored, 1, min(10 * abs(starts / scale).max(), 1)) * scale
    # Where a quantity is conserved, an orbit that comes back near its start is closed.
    nearly = 1e-3 if _has_centre(equilibria) else min(1000 * tolerance, 3e-5)
    return Flow(
        system,
        scale,
        budget,
        # Orbits that converge shed their errors, where orbits that circle add them up.
        tolerance * ((8 if tolerance > TOLERANCE else 2) if bounded else 1),
        closure=None if equilibria.regime or system.clocked.dimension == 1 else nearly,
        bounded=bounded,
        rests=tuple(e.point for e in equilibria.known if not e.eigenvalues),
    )


def _has_centre(equilibria: Equilibria) -> bool:
    return any(e.kind is Kind.CENTRE for e in equilibria.known)


def _with_theory(
    equilibria: Equilibria,
    flow: Flow,
    paths: list[Segments],
    interventions: Sequence[Intervention],
) -> list[Segments]:
    """Return the paths, made better wherever theory knows more than the solver."""
    paths = with_closed_forms(flow.system, paths)
    if equilibria.saddle:
        return competition.refined_by_the_saddle(equilibria, flow, paths, interventions)
    if _has_centre(equilibria):
        orbits = _as_one_turn(equilibria, flow, [path[-1] for path in paths])
        return [(*path[:-1], orbit) for path, orbit in zip(paths, orbits, strict=True)]
    return paths


def _as_one_turn(equilibria: Equilibria, flow: Flow, orbits: list[Solution]) -> list[Solution]:
    """Return each closed orbit as one turn, with its period even if the run is shorter."""
    slowest = min(abs(e.eigenvalues[0]) for e in equilibria.known if e.kind is Kind.CENTRE)
    short = [
        i
        for i, orbit in enumerate(orbits if flow.system.all_factored else ())
        if orbit.outcome is Outcome.RUNNING and not orbit.closed_form and orbit.origin.all()
    ]
    starts = np.array([orbits[i].origin for i in short])
    for i, (*_, longer) in zip(short, solve(flow, starts, 1e4 / slowest), strict=True):
        if period := longer.period:
            orbits[i] = replace(orbits[i], outcome=Outcome.CYCLE, period=period, whole_turn=longer)

    def shortened(orbit: Solution) -> Solution:
        begin, end = orbit.times[0], orbit.times[-1]
        if not orbit.period or begin + orbit.period >= end:
            return orbit
        turn = orbit.between(begin, begin + orbit.period)
        return replace(orbit, times=turn.times, changes=turn.changes, lasts_until=orbit.end_time)

    return list(map(shortened, orbits))
