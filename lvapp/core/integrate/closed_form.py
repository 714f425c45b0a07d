"""Orbits of a Lotka–Volterra system that have a closed form."""

from dataclasses import replace

import numpy as np

from lvapp.core.integrate.solution import Segments, Solution
from lvapp.equations.expression import exact
from lvapp.models.system import LotkaVolterra, System


@np.errstate(all="ignore")
def with_closed_forms(system: System, paths: list[Segments]) -> list[Segments]:
    """Return the paths, with the exact form of each segment that rests or keeps its ratio.

    Such an orbit may lie exactly on a separatrix, where rounding error would pick a winner.
    """
    if not isinstance(system, LotkaVolterra) or system.dimension == 1 or not paths:
        return paths
    # A quick screen in floats comes before the exact test.
    starts = np.array([segment.origin for path in paths for segment in path])
    growth = system.growth(starts.T)
    spread = np.maximum.reduce(growth) - np.minimum.reduce(growth)
    terms = np.maximum.reduce(abs(starts).dot(abs(system.a).T) + abs(system.b), 1)
    if not (likely := spread <= 1e-12 * terms).any():
        return paths
    each = iter((likely & starts.all(axis=1)).tolist())
    return [tuple(_exactly(system, one) if next(each) else one for one in path) for path in paths]


def _exactly(system: LotkaVolterra, segment: Solution) -> Solution:
    growth = system.exact_growth([exact(n) for n in segment.origin.tolist()])
    rate, times = system.intrinsic[0], segment.times - segment.times[0]
    if not any(growth):
        change = np.zeros_like(times)
    elif len(set(growth)) == len(set(system.intrinsic)) == 1 and growth[0] < rate > 0:
        # All species follow one logistic curve.
        decay, crowding = -float(rate) * times, float(1 - growth[0] / rate)
        change = -np.log(np.exp(decay) - crowding * np.expm1(decay))
    else:
        return segment
    changes = np.tile(change, (system.dimension, 1))
    return replace(segment, changes=changes, period=None, closed_form=True)
