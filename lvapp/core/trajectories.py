"""Trajectories with their fates: where each is going, and whether it has arrived."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from lvapp.core.curve import Curve
from lvapp.core.equilibria import Continuum, Equilibrium
from lvapp.core.flow import FINEST_TOLERANCE, Orbit, solve
from lvapp.core.portrait import Portrait
from lvapp.core.regimes import Regime
from lvapp.models.model import Point
from lvapp.models.system import Array

SETTLED = 1e-4
"""How near its destination a trajectory has arrived, relative to each population there."""
GRAZING = 0.005
"""Nearer the separatrix than this, in log N, the solver's error grows enough to need more care."""

Destination = Equilibrium | Continuum | None


class Outcome(StrEnum):
    SETTLED = "settled"
    RUNNING = "running"
    STOPPED = "stopped"


@dataclass(frozen=True)
class Trajectory:
    curve: Curve
    outcome: Outcome
    destination: Destination
    """Where it ends as time goes to infinity, or None if that is not known."""


def follow(portrait: Portrait, starts: Sequence[Point], duration: float) -> tuple[Trajectory, ...]:
    points = np.array(starts, dtype=float).reshape(-1, portrait.system.dimension)
    orbits = solve(portrait.system, points, duration)
    if portrait.saddle and (grazing := _grazing(orbits, portrait.saddle)):
        finer = solve(portrait.system, points[grazing], duration, tolerance=FINEST_TOLERANCE)
        for i, orbit in zip(grazing, finer, strict=True):
            orbits[i] = orbit if orbit.complete else orbits[i]
    return tuple(
        Trajectory(orbit.curve, _outcome(portrait, orbit, destination), destination)
        for orbit, destination in zip(orbits, _destinations(portrait, orbits), strict=True)
    )


def _grazing(orbits: Sequence[Orbit], saddle: Equilibrium) -> list[int]:
    """The orbits that pass the saddle closely: those that begin near the separatrix."""
    if not orbits:
        return []
    outward, inward = (abs(z) for z in saddle.eigenvalues)
    reach = GRAZING ** (inward / (inward + outward))  # how near such an orbit comes
    curves = [orbit.curve for orbit in orbits]
    lengths = [len(curve.times) for curve in curves]
    with np.errstate(divide="ignore"):
        offsets = (np.log([curve.origin for curve in curves]) - np.log(saddle.point)).T
    x, y = abs(np.hstack([curve.changes for curve in curves]) + offsets.repeat(lengths, axis=1))
    near = np.unique(
        np.cumsum(lengths).searchsorted(np.flatnonzero(np.maximum(x, y) < reach), "right")
    )
    return [i for i in near.tolist() if orbits[i].complete and not orbits[i].straight]


def _destinations(portrait: Portrait, orbits: Sequence[Orbit]) -> list[Destination]:
    resting = {equilibrium.present: equilibrium for equilibrium in portrait.equilibria}
    sides = _sides(portrait, orbits)

    def destination(orbit: Orbit, side: int) -> Destination:
        present = tuple(n > 0 for n in orbit.curve.origin.tolist())
        if portrait.regime is None:
            return None
        if portrait.regime is Regime.NEUTRAL_LINE and any(present):
            return portrait.continua[0]
        if not all(present) or orbit.straight or portrait.regime is Regime.COEXISTENCE:
            return resting.get(present)
        if portrait.regime is Regime.FOUNDER_CONTROL:
            return resting[side > 0, side < 0] if side else None
        return resting[
            portrait.regime is Regime.SPECIES_1_WINS, portrait.regime is Regime.SPECIES_2_WINS
        ]

    return [destination(orbit, side) for orbit, side in zip(orbits, sides, strict=True)]


def _sides(portrait: Portrait, orbits: Sequence[Orbit]) -> list[int]:
    """In founder control, 1 where species 1 wins, −1 where species 2 does, and otherwise 0.

    Competition preserves order: a state with more of species 1 and less of species 2 than the
    saddle stays so, and species 1 wins. An orbit that is not yet so placed is followed further.
    """
    if not portrait.saddle or not orbits:
        return [0] * len(orbits)
    saddle = np.array(portrait.saddle.point)

    def side(points: Array) -> Array:
        beyond = np.sign(points - saddle)
        return np.trunc((beyond[:, 0] - beyond[:, 1]) / 2)

    ends = np.array([orbit.curve.end for orbit in orbits])
    sides = side(ends)
    undecided = (sides == 0) & ends.all(axis=1) & [o.complete and not o.straight for o in orbits]
    if undecided.any():
        long_enough = 2000 / portrait.system.b.min()  # for the rarest start to grow up
        later = solve(
            portrait.system, ends[undecided], long_enough, until=lambda now: bool(side(now).all())
        )
        sides[undecided] = side(np.array([orbit.curve.end for orbit in later]))
    return [int(value) for value in sides]


def _outcome(portrait: Portrait, orbit: Orbit, destination: Destination) -> Outcome:
    if not orbit.complete:
        return Outcome.STOPPED
    system, end = portrait.system, orbit.curve.end
    if isinstance(destination, Equilibrium):
        arrived = all(
            abs(now - final) <= SETTLED * (final or capacity)
            for now, final, capacity in zip(
                end.tolist(), destination.point, system.capacities.tolist(), strict=True
            )
        )
    else:
        arrived = bool(destination and (abs(system.growth(end)) <= SETTLED * system.b).all())
    return Outcome.SETTLED if arrived else Outcome.RUNNING
