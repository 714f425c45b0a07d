"""Trajectories with their fates: where each is going, and whether it has arrived."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from lvapp.core import competitors
from lvapp.core.curve import Curve
from lvapp.core.cycles import LimitCycle, find_cycles
from lvapp.core.equilibria import Continuum, Equilibrium
from lvapp.core.flow import Flow
from lvapp.core.orbit import Ending, Orbit, ends_of
from lvapp.core.portrait import Portrait
from lvapp.core.regimes import Regime
from lvapp.core.solver import Budget
from lvapp.core.stability import Kind
from lvapp.models.model import Point
from lvapp.models.system import Array, Mask

SETTLED = 1e-4
"""How near its destination a trajectory has arrived, relative to each population there."""
ON_CYCLE = 2e-3
ORBIT_SECONDS, CYCLE_SECONDS = 0.7, 0.25

Destination = Equilibrium | Continuum | LimitCycle | None


class Outcome(StrEnum):
    SETTLED = "settled"
    CYCLE = "cycle"
    RUNNING = "running"
    UNBOUNDED = "unbounded"
    STOPPED = "stopped"


_OUTCOMES = {
    Ending.CLOSED: Outcome.CYCLE,
    Ending.BLOW_UP: Outcome.UNBOUNDED,
    Ending.OVERFLOW: Outcome.UNBOUNDED,
    Ending.UNDEFINED: Outcome.STOPPED,
    Ending.BUDGET: Outcome.STOPPED,
}


@dataclass(frozen=True)
class Trajectory:
    orbit: Orbit
    outcome: Outcome
    destination: Destination
    """Where it ends as time goes to infinity, or None if that is not known."""

    @property
    def curve(self) -> Curve:
        return self.orbit.curve

    @property
    def period(self) -> float | None:
        if self.outcome is Outcome.CYCLE and isinstance(self.destination, LimitCycle):
            return self.orbit.period or self.destination.period
        return self.orbit.period


def follow(
    portrait: Portrait, starts: Sequence[Point], duration: float, tolerance: float, effort: float
) -> tuple[tuple[Trajectory, ...], tuple[LimitCycle, ...]]:
    system, regime = portrait.system, portrait.regime
    points = np.array(starts, dtype=float).reshape(-1, system.dimension)
    centred = any(e.kind is Kind.CENTRE for e in portrait.known)
    # Where a quantity is conserved, an orbit that comes back near its start is closed.
    closure = None if regime or system.dimension == 1 else 1e-3 if centred else 1000 * tolerance
    bounded = regime not in (None, Regime.RUNAWAY) and bool((points >= 0).all())
    # Orbits that converge shed their errors, where orbits that circle add them up.
    tolerance *= 8 if bounded else 1
    flow = Flow(system, portrait.scale, Budget(effort * ORBIT_SECONDS), tolerance, closure, bounded)

    orbits = flow.solve(points, duration)
    if portrait.saddle:
        orbits = competitors.with_care(flow, portrait.saddle, orbits, duration)
    if centred:
        orbits = _closed(portrait, flow, orbits)
    cycles = find_cycles(portrait, replace(flow, budget=Budget(effort * CYCLE_SECONDS)), orbits)
    if bounded:
        fates = competitors.destinations(portrait, flow, orbits)
        arrived = _arrived(portrait, orbits, fates)
        found = zip(orbits, arrived, fates, strict=True)
        return tuple(Trajectory(o, _outcome(o, at), fate) for o, at, fate in found), cycles
    resting = _at_rest(portrait, orbits)
    return tuple(
        _judged(portrait, cycles, *pair) for pair in zip(orbits, resting, strict=True)
    ), cycles


def _outcome(orbit: Orbit, arrived: bool) -> Outcome:
    return _OUTCOMES.get(orbit.ending, Outcome.SETTLED if arrived else Outcome.RUNNING)


def _closed(portrait: Portrait, flow: Flow, orbits: list[Orbit]) -> list[Orbit]:
    """Each closed orbit as one turn, with its period even if that is longer than the duration."""
    slowest = min(abs(e.eigenvalues[0]) for e in portrait.known if e.kind is Kind.CENTRE)
    short = (
        [
            i
            for i, orbit in enumerate(orbits)
            if orbit.ending is Ending.FINISHED and not orbit.straight and orbit.curve.origin.all()
        ]
        if portrait.system.logged.all()
        else []
    )
    starts = np.array([orbits[i].curve.origin for i in short]).reshape(-1, 2)
    for i, longer in zip(short, flow.solve(starts, 1e4 / slowest), strict=True):
        if longer.period:
            orbits[i] = replace(orbits[i], ending=Ending.CLOSED, period=longer.period)
    return [
        replace(o, curve=o.curve.between(0, o.period))
        if o.period and o.period < o.curve.times[-1]
        else o
        for o in orbits
    ]


def _arrived(
    portrait: Portrait, orbits: Sequence[Orbit], fates: Sequence[Destination]
) -> list[bool]:
    if portrait.regime is Regime.NEUTRAL_LINE or not orbits:
        return _at_rest(portrait, orbits).tolist()
    points = [fate.point if isinstance(fate, Equilibrium) else (np.nan, np.nan) for fate in fates]
    return _near(portrait, ends_of(orbits), np.array(points), SETTLED).tolist()


def _near(portrait: Portrait, ends: Array, points: Array, tolerance: float) -> Mask:
    """Relative to each population there, or to its scale where it is absent."""
    return (abs(ends - points) <= tolerance * np.where(points, abs(points), portrait.scale)).all(
        axis=-1
    )


@np.errstate(all="ignore")
def _at_rest(portrait: Portrait, orbits: Sequence[Orbit]) -> Mask:
    """Whether each orbit ends a short Newton step from an equilibrium that does not repel it."""
    system, scale = portrait.system, portrait.scale
    if not orbits:
        return np.zeros(0, bool)
    ends = ends_of(orbits).T
    rates, jacobians = system.rates(ends).T / scale, system.jacobians(ends) * scale / scale[:, None]
    still = np.array([not orbit.curve.changes.any() for orbit in orbits]) & ~rates.any(axis=1)
    # An absent species cannot invade, however well it would grow.
    moving = np.array([(orbit.curve.origin != 0) | ~system.logged for orbit in orbits])
    jacobians = np.where(moving[:, :, None] & moving[:, None, :], jacobians, 0)
    usable = (abs(jacobians) < 1e100).all(axis=(1, 2)) & (abs(rates) < 1e100).all(axis=1)
    jacobians[~usable], rates[~usable] = 0, 1

    values = np.linalg.eigvals(jacobians)
    fastest = abs(values).max(axis=1, keepdims=True)
    # Beside a line of equilibria, one eigenvalue is zero but for the distance from the line.
    slack = 10 * SETTLED if portrait.continua else 1e-13
    calm = (values.real < np.where(values.imag, -1e-9, slack) * fastest) | (values == 0)
    steps = np.linalg.pinv(jacobians, rcond=slack) @ rates[:, :, None]
    left = abs(jacobians @ steps - rates[:, :, None]).max(axis=(1, 2))
    near = (abs(steps) <= SETTLED).all(axis=(1, 2)) & (
        left <= 0.5 * abs(rates).max(axis=1) + 1e-12 * fastest[:, 0]
    )
    return still | (near & (calm.all(axis=1) | [orbit.straight for orbit in orbits]))


def _judged(
    portrait: Portrait, cycles: Sequence[LimitCycle], orbit: Orbit, resting: bool
) -> Trajectory:
    """The fate of an orbit from where it ends, for systems whose basins are not known."""
    end = orbit.curve.end
    if orbit.ending in (Ending.FINISHED, Ending.CLOSED) and not resting:
        for cycle in cycles:
            if (cycle.stable or orbit.period) and cycle.distance(end) < ON_CYCLE:
                return Trajectory(orbit, Outcome.CYCLE, cycle)
    if orbit.ending is not Ending.FINISHED or not resting:
        return Trajectory(orbit, _outcome(orbit, False), None)
    near = [e for e in portrait.known if _near(portrait, end, np.array(e.point), 100 * SETTLED)]
    nearest = min(near, key=lambda e: abs((end - e.point) / portrait.scale).max(), default=None)
    return Trajectory(orbit, Outcome.SETTLED, nearest)
