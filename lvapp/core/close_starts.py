"""Follows a second start beside one of a map's, to show how fast the two part or close."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.attractors.cycles import Chaos, LongRun
from lvapp.core.attractors.iterated import PeriodicOrbit
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.interventions import Intervention
from lvapp.core.integrate.solution import Segments, states_at
from lvapp.core.tolerances import Accuracy
from lvapp.core.trajectories import Trajectory, run_starts
from lvapp.models.system import Array

APART = 1e-6
"""The share by which the twin's first variable that is not 0 differs from the start's."""


@dataclass(frozen=True, eq=False)
class Twin:
    """The orbit of a start close to another."""

    segments: Segments
    distances: Array
    """How far apart the two are at each step from 0, while both are followed."""
    exponent: float | None
    """The largest Lyapunov exponent of where the other ends up, or None if that is not known."""


def twin_of(
    equilibria: Equilibria,
    run: LongRun,
    first: Trajectory,
    duration: float,
    events: Sequence[Intervention],
) -> Twin:
    """Return the twin of a map's trajectory. A species that is absent stays so, unless all are."""
    start = np.array(first.start, dtype=float)
    moved = int((start != 0).argmax())
    start[moved] += APART * (start[moved] or equilibria.scale[moved])
    alone = replace(equilibria, starts=(tuple(start.tolist()),))
    (path,) = run_starts(alone, duration, events, Accuracy.PICTURE).paths
    steps = np.arange(min(path[-1].times[-1], first.segments[-1].times[-1]) + 1)
    gaps = states_at(path, steps) - states_at(first.segments, steps)
    holding = (one for one in run.swings if one.holds(first.solution.last))
    end = first.destination or next(holding, None)
    return Twin(path, np.hypot.reduce(abs(gaps)), _exponent(end))


def _exponent(end: object) -> float | None:
    match end:
        case Chaos():
            return end.exponent
        case PeriodicOrbit() if end.multiplier:
            return math.log(end.multiplier) / end.period
        case Equilibrium() if largest := max(map(abs, end.eigenvalues)):
            return math.log(largest)
    return None
