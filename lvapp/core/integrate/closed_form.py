"""Orbits of a Lotka–Volterra system that have a closed form."""

from dataclasses import replace

import numpy as np

from lvapp.core.integrate.orbit import Orbit
from lvapp.equations.expression import exact
from lvapp.models.system import Array, LotkaVolterra


def nearly_straight(system: LotkaVolterra, starts: Array) -> list[int]:
    """The rows that pass a quick screen in floats for the exact test of `straightened`."""
    growth = system.growth(starts.T)
    spread = np.maximum.reduce(growth) - np.minimum.reduce(growth)
    terms = np.maximum.reduce(abs(starts).dot(abs(system.a).T) + abs(system.b), 1)
    return [i for i in (spread <= 1e-12 * terms).nonzero()[0].tolist() if starts[i].all()]


def straightened(system: LotkaVolterra, orbit: Orbit) -> Orbit:
    """The closed form of an orbit that rests or keeps its ratio; any other orbit unchanged.

    Such an orbit may lie exactly on a separatrix, where rounding error would pick a winner.
    """
    curve = orbit.curve
    growth = system.exact_growth([exact(n) for n in curve.origin.tolist()])
    rate = system.intrinsic[0]
    if not any(growth):
        change = np.zeros_like(curve.times)
    elif len(set(growth)) == len(set(system.intrinsic)) == 1 and growth[0] < rate > 0:
        # All species follow one logistic curve.
        decay, crowding = -float(rate) * curve.times, float(1 - growth[0] / rate)
        change = -np.log(np.exp(decay) - crowding * np.expm1(decay))
    else:
        return orbit
    changes = np.tile(change, (system.dimension, 1))
    return replace(orbit, curve=replace(curve, changes=changes), period=None, straight=True)
