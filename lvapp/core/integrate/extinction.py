"""Whether a population reaches 0, as against decaying towards it, and when."""

import numpy as np

from lvapp.core.integrate.interpolation import quadrature
from lvapp.core.integrate.solution import Solution
from lvapp.models.system import Array, Mask, System

FEW, FEWER = 1e-9, 1e-39
"""Two small populations, as shares of a species' scale."""
LANDING = 1e-8
"""Within this share of the scale, an orbit has reached a rest that it comes to in a finite time."""
_FOLDS, _WEIGHTS = quadrature(np.linspace(-200, 0, 81), 5)


def runs_out(system: System, scale: Array, points: Array, asked: Mask) -> Mask:
    """Return which of the `asked` entries of some points, as rows, reach 0 in a finite time.

    Then the time to lose the last few shrinks with their number. In a decay it does not.
    """
    if not asked.any():
        return asked
    rows, species = asked.nonzero()
    tried, times, each = np.maximum(points[rows], 0), [], np.arange(len(rows))
    for share in (FEW, FEWER):
        tried[each, species] = share * scale[species]
        times.append(-tried[each, species] / system.rates(tried.T)[species, each])
    found = np.zeros_like(asked)
    found[rows, species] = (times[1] > 0) & (times[1] < 1e-3 * abs(times[0]))
    return found


def time_of_extinction(system: System, scale: Array, segment: Solution, species: int) -> float:
    """Return when a species that is gone at the end of a segment reached 0.

    That is the end itself, unless its rate vanishes with it, as −x^⅔ does. Its last 10⁻⁸ then
    lasts a thousandth of the time, so that stretch is summed as ∫dx/|rate|.
    """
    points = segment.points
    if (aloft := np.flatnonzero(points[species] > LANDING * scale[species])).size:
        step = aloft[-1]
        way = points[:, [step]].repeat(len(_FOLDS) + 1, axis=1)
        way[species] *= np.append(np.exp(_FOLDS), 0)
        rates = system.rates(way)[species]
        if not rates[-1] and (rates[:-1] < 0).all():
            return float(segment.times[step] - _WEIGHTS.dot(way[species, :-1] / rates[:-1]))
    return float(segment.times[-1])
