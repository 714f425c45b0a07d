"""What theory says of orbits when two species have a regime: the fate of every start."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.regimes import Regime
from lvapp.core.integrate.flow import Flow
from lvapp.core.integrate.orbit import Ending, Orbit, ends_of
from lvapp.models.system import Array, LotkaVolterra

GRAZING = 0.01
"""Nearer the separatrix than this, in log N, the solver's error grows enough to need more care."""
USUAL_FALL, WIDEST = 2.5, 0.3
"""It widens, up to that, for a loser that falls this much faster than orbits leave the saddle."""
FINER = 1e5
FINEST_TOLERANCE = 2e-15


def with_care(
    flow: Flow, equilibria: Equilibria, orbits: list[Orbit], duration: float
) -> list[Orbit]:
    """The orbits, with those that pass the saddle closely solved again far more finely."""
    if not (saddle := equilibria.saddle) or not orbits:
        return orbits
    assert isinstance(flow.system, LotkaVolterra)
    outward, inward = (abs(z) for z in saddle.eigenvalues)
    # To leave the saddle a little late is to be far out in the numbers of a loser that falls fast.
    (b, c), ((_, p), (q, _)) = flow.system.b.tolist(), flow.system.a.tolist()
    fall = -min(b + p * equilibria.capacities[1], c + q * equilibria.capacities[0])
    grazing = min(GRAZING * max(fall / outward / USUAL_FALL, 1), WIDEST)
    reach = grazing ** (inward / (inward + outward))  # how near such an orbit comes
    lengths = [len(orbit.curve.times) for orbit in orbits]
    starts = np.array([orbit.curve.origin for orbit in orbits])
    with np.errstate(all="ignore"):
        offsets = (np.log(starts) - np.log(saddle.point)).T.repeat(lengths, axis=1)
    x, y = abs(np.concatenate([orbit.curve.changes for orbit in orbits], axis=1) + offsets)
    nearest = np.fmin.reduceat(np.maximum(x, y), [0, *accumulate(lengths[:-1])]).tolist()
    chosen = [i for i, orbit in enumerate(orbits) if nearest[i] < reach and not orbit.straight]
    if chosen:
        finer = replace(flow, tolerance=max(flow.tolerance / FINER, FINEST_TOLERANCE)).solve(
            starts[chosen], duration
        )
        for i, orbit in zip(chosen, finer, strict=True):
            orbits[i] = orbit if orbit.ending is Ending.FINISHED else orbits[i]
    return orbits


def destinations(
    equilibria: Equilibria, flow: Flow, orbits: Sequence[Orbit]
) -> list[Equilibrium | Continuum | None]:
    regime = equilibria.regime
    resting = {e.present: e for e in equilibria.known if min(e.point) >= 0}

    def destination(orbit: Orbit, side: int) -> Equilibrium | Continuum | None:
        present = tuple(n > 0 for n in orbit.curve.origin.tolist())
        if regime is Regime.NEUTRAL_LINE and any(present):
            return next(iter(equilibria.continua), None)
        if not all(present) or orbit.straight or regime is Regime.COEXISTENCE:
            return resting.get(present)
        if regime is Regime.FOUNDER_CONTROL:
            return resting[side > 0, side < 0] if side else None
        return resting[regime is Regime.SPECIES_1_WINS, regime is Regime.SPECIES_2_WINS]

    sides = _sides(equilibria, flow, orbits)
    return [destination(orbit, side) for orbit, side in zip(orbits, sides, strict=True)]


def _sides(equilibria: Equilibria, flow: Flow, orbits: Sequence[Orbit]) -> list[int]:
    """In founder control, 1 where species 1 wins, −1 where species 2 does, and otherwise 0.

    Competition preserves order: a state with more of species 1 and less of species 2 than the
    saddle stays so, and species 1 wins. An orbit that is not yet so placed is followed further.
    """
    if not equilibria.saddle or not orbits:
        return [0] * len(orbits)
    saddle = np.array(equilibria.saddle.point)

    def side(points: Array) -> Array:
        beyond = np.sign(points - saddle)
        return np.trunc((beyond[:, 0] - beyond[:, 1]) / 2)

    ends = ends_of(orbits)
    sides = side(ends)
    undecided = (sides == 0) & ends.all(axis=1) & [not orbit.straight for orbit in orbits]
    if undecided.any():
        long_enough = (
            2000 / equilibria.system.growth(np.zeros(2)).min()
        )  # for the rarest to grow up
        later = flow.solve(ends[undecided], long_enough, until=lambda now: bool(side(now).all()))
        sides[undecided] = side(ends_of(later))
    return [int(value) for value in sides]
