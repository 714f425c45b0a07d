"""When a population reaches 0, as against decaying towards it."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from lvapp.core.curve import Curve
from lvapp.core.orbit import Ending, Orbit
from lvapp.models.system import Array, Mask, System

FEW, FEWER = 1e-9, 1e-39
"""As shares of a species' scale."""


def until_extinct(system: System, scale: Array, curve: Curve) -> Orbit | None:
    """The orbit up to the first extinction on a curve that was solved on through 0."""
    points, found = curve.points, []
    for species in np.flatnonzero(~system.logged).tolist():
        steps = 1 + np.flatnonzero(points[species, 1:] <= 0)
        steps = steps[_runs_out(system, scale, np.maximum(points[:, steps], 0), species)]
        if steps.size:
            found.append((_crossing(curve, species, int(steps[0])), species))
    if not found:
        return None
    time, species = min(found)
    cut = curve.between(0, time) if time else Curve.still(curve.origin, curve.logged)
    floors = np.where(curve.logged, -np.inf, -curve.origin)
    changes = np.maximum(cut.changes, floors[:, None])
    changes[species, -1] = floors[species]
    return Orbit(replace(cut, changes=changes), Ending.EXTINCT, time, lost=species)


def _runs_out(system: System, scale: Array, points: Array, species: int) -> Mask:
    """Whether the time to lose the last few shrinks with their number. In a decay it does not."""
    times = []
    for share in (FEW, FEWER):
        points[species] = share * scale[species]
        times.append(-points[species] / system.rates(points)[species])
    return (times[1] > 0) & (times[1] < 1e-3 * abs(times[0]))


def _crossing(curve: Curve, species: int, step: int) -> float:
    def size(time: float) -> float:
        return float(curve.at(np.array([time]))[species, 0])

    before, after = curve.times[step - 1 : step + 1].tolist()
    if size(before) <= 0 or size(after) >= 0:
        return before if size(before) <= 0 else after
    return float(brentq(size, before, after, xtol=1e-14 * after))
