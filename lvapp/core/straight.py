"""Orbits of a Lotka–Volterra system that have a closed form."""

from dataclasses import replace

import numpy as np

from lvapp.core.orbit import Orbit
from lvapp.models.expression import exact
from lvapp.models.system import Array, LotkaVolterra, Mask


def nearly_straight(system: LotkaVolterra, starts: Array) -> Mask:
    """A quick screen in floats for the exact test of `straightened`."""
    spread = np.ptp(system.growth(starts.T), axis=0)
    terms = (abs(starts).dot(abs(system.a).T) + abs(system.b)).max(axis=1)
    return (spread <= 1e-12 * terms) & starts.all(axis=1)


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
