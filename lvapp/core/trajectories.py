"""Trajectories with their fates: where each is going, and whether it has arrived."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial

import numpy as np

from lvapp.core import competitors
from lvapp.core.attractors.cycles import ON_CYCLE, LimitCycle
from lvapp.core.budget import Budget
from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.in_box import equilibria_in
from lvapp.core.equilibria.regimes import Regime
from lvapp.core.equilibria.stability import Kind
from lvapp.core.integrate.coordinates import LEAST
from lvapp.core.integrate.flow import TOLERANCE, Flow
from lvapp.core.integrate.orbit import Ending, Orbit, ends_of
from lvapp.core.integrate.solution import Curve
from lvapp.core.tolerances import (
    DRAFT_PULSES,
    PIXEL,
    PULSES,
    Accuracy,
    draft_least,
    draft_tolerance,
)
from lvapp.models.system import Array, Mask

SETTLED = 1e-4
"""How near its destination a trajectory has arrived, relative to each population there."""
SECONDS = 0.7
FINE = 1e-12
"""The tolerance where errors add up."""

Destination = Equilibrium | Continuum | LimitCycle | None
Segments = tuple[Orbit, ...]
"""Of one start, in order. Each but the last is ended by an event or an extinction."""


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
    Ending.HELD: Outcome.STOPPED,
    Ending.BUDGET: Outcome.STOPPED,
}


@dataclass(frozen=True)
class Trajectory:
    orbit: Orbit
    outcome: Outcome
    destination: Destination
    """Where it ends as time goes to infinity, or None if that is not known."""
    earlier: Segments = ()
    """Those before `orbit`."""
    extinctions: tuple[tuple[int, float], ...] = ()
    """A species and the time at which it reached exactly 0, in order."""
    gone: tuple[int, ...] = ()
    """The species that the last leg holds at 0."""

    @property
    def segments(self) -> Segments:
        return *self.earlier, self.orbit

    @property
    def start(self) -> Array:
        return self.segments[0].curve.origin

    def at(self, times: Array) -> Array:
        """One row per species. At the time of an event, it has happened."""
        segments, found = self.segments, np.empty((len(self.start), len(times)))
        owners = np.searchsorted(
            [segment.curve.times[0] for segment in segments[1:]], times, side="right"
        )
        for i in np.unique(owners).tolist():
            found[:, owners == i] = segments[i].at(times[owners == i])
        return found

    @np.errstate(all="ignore")
    def table(self, times: Array) -> Array:
        """A row for each of these times that it reaches: the time, and the state."""
        times = times[times <= self.orbit.end_time * (1 + 1e-12)]
        rows = np.vstack([times, self.at(times)]).T
        return rows[np.isfinite(rows).all(axis=1)]

    @property
    def curve(self) -> Curve:
        return self.orbit.curve

    @property
    def period(self) -> float | None:
        if self.outcome is Outcome.CYCLE and isinstance(self.destination, LimitCycle):
            return self.orbit.period or self.destination.period
        return self.orbit.period


@dataclass(frozen=True)
class Run:
    """The orbits of some starts, before their fates are known."""

    equilibria: Equilibria
    flow: Flow
    orbits: list[Orbit]

    @classmethod
    def of(
        cls,
        equilibria: Equilibria,
        points: Array,
        duration: float,
        accuracy: Accuracy,
        share: float = 1,
        whole: bool = False,
        pixel: float = PIXEL,
    ) -> "Run":
        """From each row of `points`, with a share of the usual budget.

        If `whole`, a closed orbit is solved to the end, and not only until it repeats.
        """
        seconds, draft = share * SECONDS, accuracy is Accuracy.DRAFT
        solved = partial(cls._solved, equilibria, duration, whole, draft)
        if draft:
            return solved(points, draft_tolerance(equilibria, duration, pixel), seconds)
        if accuracy is Accuracy.RECORD:
            return solved(points, FINE, 10 * seconds)
        if equilibria.system.dimension == 1 or equilibria.regime:
            return solved(points, TOLERANCE, seconds)
        # Orbits that swing add up their errors, so they get the fine tolerance if there is time.
        run = solved(points, FINE, seconds)
        if not (late := [i for i, o in enumerate(run.orbits) if o.ending is Ending.BUDGET]):
            return run
        again = solved(points[late], TOLERANCE, seconds)
        redone = dict(zip(late, again.orbits, strict=True))
        return replace(again, orbits=[redone.get(i, o) for i, o in enumerate(run.orbits)])

    @classmethod
    def _solved(
        cls,
        equilibria: Equilibria,
        duration: float,
        whole: bool,
        draft: bool,
        points: Array,
        tolerance: float,
        seconds: float,
    ) -> "Run":
        system, regime = equilibria.system, equilibria.regime
        centred = not whole and any(e.kind is Kind.CENTRE for e in equilibria.known)
        # Where a quantity is conserved, an orbit that comes back near its start is closed.
        nearly = 1e-3 if centred else min(1000 * tolerance, 3e-5)
        closure = None if whole or regime or system.dimension == 1 else nearly
        bounded = regime not in (None, Regime.RUNAWAY) and bool((points >= 0).all())
        scale = equilibria.scale
        if system.uncharted and points.any():  # equilibria may lie far beyond where the orbits are
            scale = scale * min(10 * abs(points / scale).max(), 1)
        # Orbits that converge shed their errors, where orbits that circle add them up.
        tolerance *= (8 if draft else 2) if bounded else 1
        rests = tuple(e.point for e in equilibria.known if not e.eigenvalues)
        periods = centred or not draft
        flow = Flow(
            system,
            scale,
            Budget(seconds),
            tolerance,
            closure,
            bounded,
            rests,
            wants_periods=periods,
            least=draft_least(equilibria) if draft and not system.all_logged else LEAST,
            fewest_steps=(DRAFT_PULSES if draft else PULSES) if system.may_pulse else 1,
        )

        orbits = competitors.with_care(flow, equilibria, flow.solve(points, duration), duration)
        return cls(equilibria, flow, _closed(equilibria, flow, orbits) if centred else orbits)

    def trajectories(self, cycles: Sequence[LimitCycle]) -> tuple[Trajectory, ...]:
        equilibria, orbits = self.equilibria, self.orbits
        if not orbits:
            return ()
        if self.flow.bounded:
            fates = competitors.destinations(equilibria, self.flow, orbits)
            found = zip(orbits, _arrived(equilibria, orbits, fates), fates, strict=True)
            return tuple(Trajectory(o, _outcome(o, at), fate) for o, at, fate in found)
        scale = equilibria.scale
        if equilibria.system.uncharted:  # the sizes that these orbits have, as a plot of them would
            sizes = np.max([abs(orbit.curve.points).max(axis=1) for orbit in orbits], axis=0)
            scale = np.fmin(scale, np.where(sizes > 0, sizes, np.inf))
            scale = np.maximum(scale, np.max([abs(o.curve.origin) for o in orbits], axis=0))
        budget, resting = Budget(0.1), _at_rest(equilibria, scale, orbits)
        return tuple(
            _settled(equilibria, scale, orbit, budget) if rests else _moving(cycles, orbit)
            for orbit, rests in zip(orbits, resting, strict=True)
        )


def _outcome(orbit: Orbit, arrived: bool) -> Outcome:
    return _OUTCOMES.get(orbit.ending, Outcome.SETTLED if arrived else Outcome.RUNNING)


def _closed(equilibria: Equilibria, flow: Flow, orbits: list[Orbit]) -> list[Orbit]:
    """Each closed orbit as one turn, with its period even if that is longer than the duration."""
    slowest = min(abs(e.eigenvalues[0]) for e in equilibria.known if e.kind is Kind.CENTRE)
    short = (
        [
            i
            for i, orbit in enumerate(orbits)
            if orbit.ending is Ending.FINISHED and not orbit.straight and orbit.curve.origin.all()
        ]
        if equilibria.system.all_logged
        else []
    )
    starts = np.array([orbits[i].curve.origin for i in short]).reshape(-1, 2)
    for i, longer in zip(short, flow.solve(starts, 1e4 / slowest), strict=True):
        if longer.period:
            orbits[i] = replace(
                orbits[i], ending=Ending.CLOSED, period=longer.period, beyond=longer.curve
            )
    return [
        replace(o, curve=o.curve.between(0, o.period))
        if o.period and o.period < o.curve.times[-1]
        else o
        for o in orbits
    ]


def _arrived(
    equilibria: Equilibria, orbits: Sequence[Orbit], fates: Sequence[Destination]
) -> list[bool]:
    if equilibria.regime is Regime.NEUTRAL_LINE:
        return _at_rest(equilibria, equilibria.scale, orbits).tolist()
    points = [fate.point if isinstance(fate, Equilibrium) else (np.nan, np.nan) for fate in fates]
    return _near(equilibria.scale, ends_of(orbits), np.array(points), SETTLED).tolist()


def _near(scale: Array, ends: Array, points: Array, tolerance: float) -> Mask:
    """Relative to each population there, or to its scale where it is absent."""
    return (abs(ends - points) <= tolerance * np.where(points, abs(points), scale)).all(axis=-1)


@np.errstate(all="ignore")
def _at_rest(equilibria: Equilibria, scale: Array, orbits: Sequence[Orbit]) -> Mask:
    """Whether each orbit ends a short Newton step from an equilibrium that does not repel it."""
    system, ends = equilibria.system, ends_of(orbits).T
    rates, jacobians = system.rates(ends).T / scale, system.jacobians(ends) * scale / scale[:, None]
    still = np.array([not orbit.curve.changes.any() for orbit in orbits]) & ~rates.any(axis=1)
    for e in [e for e in equilibria.known if e.kind is Kind.NON_HYPERBOLIC]:
        # Where Newton's step says nothing: at a point reached in finite time, or that signs decide.
        still |= _near(scale, ends.T, np.array(e.point), SETTLED if e.attracts else 1e-12)
    # An absent species cannot invade, however well it would grow.
    moving = np.array([(orbit.curve.origin != 0) | ~system.logged for orbit in orbits])
    jacobians = np.where(moving[:, :, None] & moving[:, None, :], jacobians, 0)
    usable = (abs(jacobians) < 1e100).all(axis=(1, 2)) & (abs(rates) < 1e100).all(axis=1)
    jacobians[~usable], rates[~usable] = 0, 1

    values = np.linalg.eigvals(jacobians)
    fastest = abs(values).max(axis=1, keepdims=True)
    # Beside a line of equilibria, one eigenvalue is zero but for the distance from the line.
    slack = 10 * SETTLED if equilibria.continua else 1e-13
    calm = (values.real < np.where(values.imag, -1e-9, slack) * fastest) | (values == 0)
    steps = np.linalg.pinv(jacobians, rcond=slack) @ rates[:, :, None]
    left = abs(jacobians @ steps - rates[:, :, None]).max(axis=(1, 2))
    near = (abs(steps) <= SETTLED).all(axis=(1, 2)) & (
        left <= 0.5 * abs(rates).max(axis=1) + 1e-12 * fastest[:, 0]
    )
    return still | (near & (calm.all(axis=1) | [orbit.straight for orbit in orbits]))


def _moving(cycles: Sequence[LimitCycle], orbit: Orbit) -> Trajectory:
    if orbit.ending in (Ending.FINISHED, Ending.CLOSED):
        for cycle in cycles:
            holds = cycle.stability != "unstable" or orbit.period
            if holds and cycle.distance(orbit.curve.end) < ON_CYCLE:
                return Trajectory(orbit, Outcome.CYCLE, cycle)
    return Trajectory(orbit, _outcome(orbit, False), None)


def _settled(equilibria: Equilibria, scale: Array, orbit: Orbit, budget: Budget) -> Trajectory:
    if orbit.ending is not Ending.FINISHED:
        return Trajectory(orbit, _outcome(orbit, False), None)
    end, reach = orbit.curve.end, 100 * SETTLED
    near = [e for e in equilibria.known if _near(scale, end, np.array(e.point), reach)]
    if not near and equilibria.crowded and not budget.spent:
        box = np.array([end - 10 * SETTLED * scale, end + 10 * SETTLED * scale]).ravel("F")
        near = list(equilibria_in(equilibria.system, tuple(box.tolist()), budget).equilibria)
    nearest = min(near, key=lambda e: abs((end - e.point) / scale).max(), default=None)
    return Trajectory(orbit, Outcome.SETTLED, nearest)
