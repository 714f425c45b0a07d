"""When a population reaches 0, as against decaying towards it."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from lvapp.core.integrate.orbit import Ending, Orbit
from lvapp.core.integrate.solution import Curve, quadrature
from lvapp.models.system import Array, Mask, System

FEW, FEWER = 1e-9, 1e-39
"""As shares of a species' scale."""
LANDING = 1e-8
"""Likewise: how near an orbit has reached a rest that it comes to in a finite time."""
_FOLDS, _WEIGHTS = quadrature(np.linspace(-200, 0, 81), 5)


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
    late = _soft_end(system, scale, cut, species) - time
    return Orbit(replace(cut, changes=changes), Ending.EXTINCT, time, lost=species, lateness=late)


def _soft_end(system: System, scale: Array, curve: Curve, species: int) -> float:
    """When a species is gone whose rate vanishes with it, as −x^⅔ does. Otherwise the curve's end.

    Its last 10⁻⁸ then lasts a thousandth of the time, so that is summed as ∫dx/|rate|.
    """
    points = curve.points
    if (aloft := np.flatnonzero(points[species] > LANDING * scale[species])).size:
        step = aloft[-1]
        way = points[:, [step]].repeat(len(_FOLDS) + 1, axis=1)
        way[species] *= np.append(np.exp(_FOLDS), 0)
        rates = system.rates(way)[species]
        if not rates[-1] and (rates[:-1] < 0).all():
            return float(curve.times[step] - _WEIGHTS.dot(way[species, :-1] / rates[:-1]))
    return float(curve.times[-1])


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
