"""Decides what becomes of an orbit: where it is going, and whether it has arrived."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lvapp.core import competition
from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.attractors.iterated import repeated_by
from lvapp.core.budget import Budget
from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.in_box import equilibria_in
from lvapp.core.equilibria.stability import Kind
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.coordinates import LEAST
from lvapp.core.integrate.flow import solve_from
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Solution, last_states
from lvapp.models.maps import Map
from lvapp.models.system import Array, Mask

SETTLED = 1e-4
"""An orbit has arrived within this share of each variable's size."""
FOR_GOOD = 1e6
"""An orbit stays for good if it stays this many times the longer of its run and the slowest
time."""
EVALUATIONS = 15_000

Destination = Equilibrium | Continuum | LimitCycle | None


class Fate(NamedTuple):
    outcome: Outcome
    destination: Destination = None
    """Where it ends as time goes to infinity, or None if that is not known."""


@np.errstate(all="ignore")
def fates_of(
    equilibria: Equilibria, flow: Flow, orbits: Sequence[Solution], cycles: Sequence[LimitCycle]
) -> list[Fate]:
    """Return the fate of each orbit, from its last segment.

    Theory names the destination where it can. Otherwise an orbit has settled if it is at an
    equilibrium that attracts it, or failing that, if it stays where it is when it is followed on.
    """
    if not orbits:
        return []
    ends = last_states(orbits)
    if flow.bounded:
        goals: list[Destination] = [*competition.destinations(equilibria, flow, orbits)]
        scale = equilibria.scale
        places = np.array([g.point if isinstance(g, Equilibrium) else 2 * (np.nan,) for g in goals])
        arrived = (abs(ends - places) <= SETTLED * np.where(places, abs(places), scale)).all(axis=1)
        unsure = [isinstance(goal, Continuum) for goal in goals]
    else:
        scale = _sizes(equilibria, orbits)
        rests = _nearest(equilibria.known, ends, SETTLED, scale)
        goals, verdicts = [*rests], list(map(_holds, rests, orbits))
        arrived, unsure = np.array(verdicts, bool), [verdict is None for verdict in verdicts]

    budget = Budget(EVALUATIONS)
    slow = [i for i, orbit in enumerate(orbits) if unsure[i] and _is_slow(orbit, scale)]
    if slow:
        arrived[slow] = _stay(
            equilibria, replace(flow, budget=budget), [orbits[i] for i in slow], scale
        )

    def fate(orbit: Solution, goal: Destination, there: bool) -> Fate:
        if there and orbit.outcome is Outcome.RUNNING:
            return Fate(Outcome.SETTLED, goal or _rest_near(equilibria, orbit.last, scale, budget))
        if flow.bounded or orbit.outcome.cut_short:
            return Fate(orbit.outcome, goal if flow.bounded else None)
        for cycle in cycles:
            holds = cycle.stability != "unstable" or orbit.period
            if holds and cycle.is_reached_by(orbit):
                return Fate(Outcome.CYCLE, cycle)
        if isinstance(flow.system, Map) and (own := repeated_by(flow.system, orbit, scale)):
            return Fate(Outcome.CYCLE, own)
        return Fate(orbit.outcome, _next_on_a_line(equilibria, orbit.last))

    return list(map(fate, orbits, goals, arrived.tolist()))


def _sizes(equilibria: Equilibria, orbits: Sequence[Solution]) -> Array:
    """Return the size of each variable, as a plot of these orbits would have it."""
    sizes = np.max([abs(orbit.points).max(axis=1) for orbit in orbits], axis=0)
    scale = np.fmin(equilibria.scale, np.where(sizes > 0, sizes, np.inf))
    return np.maximum(scale, np.max([abs(orbit.origin) for orbit in orbits], axis=0))


def _nearest(
    known: Sequence[Equilibrium], ends: Array, tolerance: float, scale: Array
) -> list[Equilibrium | None]:
    """Return the equilibrium that each end is within a tolerance of, if any."""
    if not known:
        return [None] * len(ends)
    points = np.array([e.point for e in known])
    # A rare species is not there while it is off by much of its own number.
    sizes = np.where(points, np.minimum(np.maximum(scale, abs(points)), 100 * abs(points)), scale)
    gaps = (abs(ends[:, None] - points) / sizes).max(axis=2)
    return [known[row.argmin()] if row.min() <= tolerance else None for row in gaps]


def _holds(rest: Equilibrium | None, orbit: Solution) -> bool | None:
    """Return whether an equilibrium keeps an orbit that is at it, or None if that takes a trial."""
    if not rest:
        return None
    if rest.attracts or orbit.closed_form or not orbit.changes.any():
        return True
    if rest.discrete:  # only a start that lands on it exactly, or lacks the invaders, stays
        return True if (orbit.last == rest.point).all() else None
    if rest.kind is Kind.NON_HYPERBOLIC and rest.stability != "centre":
        return None
    # An absent species cannot invade, however well it would grow.
    present = (orbit.origin != 0) | ~orbit.logged
    values = np.linalg.eigvals(rest.jacobian[np.ix_(present, present)])
    return bool((values.real < -1e-9 * abs(values.imag)).all())


def _is_slow(orbit: Solution, scale: Array) -> bool:
    """Return whether an orbit moves so little at the end of its run that it may be at rest."""
    if orbit.outcome is not Outcome.RUNNING:
        return False
    tail = replace(orbit, times=orbit.times[-3:], changes=orbit.changes[:, -3:])
    moved = np.ptp(tail.points, axis=1) * (orbit.times[-1] - orbit.times[0])
    return bool((moved <= 1e3 * SETTLED * scale * np.ptp(tail.times)).all())


def _stay(equilibria: Equilibria, flow: Flow, orbits: Sequence[Solution], scale: Array) -> Mask:
    """Return whether each orbit stays where it has ended, when it is followed on for good."""
    ends, reach = np.array([orbit.onward_start for orbit in orbits]), SETTLED * scale
    duration = FOR_GOOD * max(equilibria.slowest, *(orbit.end_time for orbit in orbits))
    rough = replace(flow, tolerance=1e-7, closure=None, least=LEAST, resumed=True)
    times = np.array([orbit.times[-1] for orbit in orbits]) * flow.system.timed
    onward = solve_from(
        rough, ends, times, duration, until=lambda now, rows: (abs(now - ends[rows]) > reach).any(1)
    )
    return [
        last.outcome is Outcome.RUNNING
        and last.end_time > 0.999 * duration
        and not last.extinctions
        for *_, last in onward
    ]


def _rest_near(
    equilibria: Equilibria, end: Array, scale: Array, budget: Budget
) -> Equilibrium | None:
    """Return the isolated equilibrium at which an orbit has stopped, if it is at one."""
    (found,) = _nearest(equilibria.known, end[None], 100 * SETTLED, scale)
    all_known = equilibria.exhaustive and not equilibria.crowded
    if found or all_known or equilibria.frozen or budget.spent:
        return found
    if equilibria.many:
        return equilibria.beside(end, 100 * SETTLED * scale, budget)
    box = np.array([end - 10 * SETTLED * scale, end + 10 * SETTLED * scale]).ravel("F")
    nearby = equilibria_in(equilibria.system, tuple(box.tolist()), budget).equilibria
    return _nearest(nearby, end[None], 100 * SETTLED, scale)[0]


def _next_on_a_line(equilibria: Equilibria, end: Array) -> Equilibrium | None:
    """Return where one variable is heading: to the next equilibrium, if nothing is in the way."""
    system = equilibria.system
    all_known = equilibria.complete and not (equilibria.continua or equilibria.crowded)
    if len(end) > 1 or system.timed or system.discrete or not all_known:
        return None
    ahead = [e for e in equilibria.known if (e.point[0] - end[0]) * system.rates(end)[0] > 0]
    nearest = min(ahead, key=lambda e: abs(e.point[0] - end[0]), default=None)
    return nearest if nearest and system.is_continuous(end, np.array(nearest.point)) else None
