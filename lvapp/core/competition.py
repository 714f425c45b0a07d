"""What theory says of two species that have a regime: every orbit converges, and to what."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.regimes import Regime
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.closed_form import with_closed_forms
from lvapp.core.integrate.flow import solve
from lvapp.core.integrate.interventions import Intervention
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Segments, Solution, last_states
from lvapp.models.system import Array

GRAZING = 0.01
"""Nearer the separatrix than this, in log N, an orbit needs a finer tolerance."""
USUAL_FALL, WIDEST = 2.5, 0.3
"""`GRAZING` widens, up to `WIDEST`, if a loser falls more than `USUAL_FALL` times as fast as orbits
leave the saddle."""
FINER = 1e5
FINEST_TOLERANCE = 2e-15


def is_bounded(equilibria: Equilibria, starts: Array, changes: Sequence[Intervention]) -> bool:
    """Return whether theory shows that these starts converge. None may become negative."""
    positive = bool((starts >= 0).all()) and (equilibria.system.floored or not changes)
    return equilibria.regime not in (None, Regime.RUNAWAY) and positive


def refined_by_the_saddle(
    equilibria: Equilibria, flow: Flow, paths: list[Segments], changes: Sequence[Intervention]
) -> list[Segments]:
    """Return the paths of founder control, with those near the saddle solved far more finely."""
    if not (saddle := equilibria.saddle) or not paths:
        return paths
    outward, inward = (abs(z) for z in saddle.eigenvalues)
    # If the loser falls fast, a small error in the time of leaving the saddle is a large one in N.
    fall = -min(e.jacobian[i, i] for e in equilibria.known for i in (0, 1) if not e.present[i])
    grazing = min(GRAZING * max(fall / outward / USUAL_FALL, 1), WIDEST)
    reach = grazing ** (inward / (inward + outward))  # how near such an orbit comes
    owners, segments = zip(*((i, one) for i, path in enumerate(paths) for one in path), strict=True)
    lengths = [len(segment.times) for segment in segments]
    with np.errstate(all="ignore"):
        offsets = np.log([segment.origin for segment in segments]) - np.log(saddle.point)
    logs = np.concatenate([segment.changes for segment in segments], axis=1)
    x, y = abs(logs + offsets.T.repeat(lengths, axis=1))
    nearest = np.fmin.reduceat(np.maximum(x, y), [0, *accumulate(lengths[:-1])]).tolist()
    passing = zip(owners, segments, nearest, strict=True)
    if not (
        chosen := sorted({i for i, one, gap in passing if gap < reach and not one.closed_form})
    ):
        return paths
    finer = replace(flow, tolerance=max(flow.tolerance / FINER, FINEST_TOLERANCE))
    starts, duration = np.array([paths[i][0].origin for i in chosen]), paths[chosen[0]][-1].end_time
    again = with_closed_forms(flow.system, solve(finer, starts, duration, changes))
    better = {
        i: path for i, path in zip(chosen, again, strict=True) if not path[-1].outcome.cut_short
    }
    return [
        better[i] if i in better and path[-1].outcome is Outcome.RUNNING else path
        for i, path in enumerate(paths)
    ]


def destinations(
    equilibria: Equilibria, flow: Flow, orbits: Sequence[Solution]
) -> list[Equilibrium | Continuum | None]:
    """Return where each orbit ends, or None if it is too close to the separatrix to tell."""
    regime = equilibria.regime
    resting = {e.present: e for e in equilibria.known if min(e.point) >= 0}

    def destination(orbit: Solution, side: int) -> Equilibrium | Continuum | None:
        present = tuple(n > 0 for n in orbit.origin.tolist())
        if regime is Regime.NEUTRAL_LINE and any(present):
            return next(iter(equilibria.continua), None)
        if not all(present) or orbit.closed_form or regime is Regime.COEXISTENCE:
            return resting.get(present)
        if regime is Regime.FOUNDER_CONTROL:
            return resting[side > 0, side < 0] if side else None
        return resting[regime is Regime.SPECIES_1_WINS, regime is Regime.SPECIES_2_WINS]

    return list(map(destination, orbits, _sides(equilibria, flow, orbits)))


def _sides(equilibria: Equilibria, flow: Flow, orbits: Sequence[Solution]) -> list[int]:
    """Return, in founder control, 1 where species 1 wins, −1 where species 2 does, or else 0.

    Competition preserves order: a state with more of species 1 and less of species 2 than the
    saddle stays so, and species 1 wins. An orbit that is not yet so placed is followed further.
    """
    if not equilibria.saddle:
        return [0] * len(orbits)
    saddle = np.array(equilibria.saddle.point)

    def side(points: Array) -> Array:
        beyond = np.sign(points - saddle)
        return np.trunc((beyond[:, 0] - beyond[:, 1]) / 2)

    ends = last_states(orbits)
    sides = side(ends)
    undecided = (sides == 0) & ends.all(axis=1) & [not orbit.closed_form for orbit in orbits]
    if undecided.any():
        long_enough = 2000 / equilibria.system.growth(np.zeros(2)).min()  # for the rarest to grow
        later = solve(flow, ends[undecided], long_enough, until=lambda now, _: side(now) != 0)
        sides[undecided] = side(last_states([path[-1] for path in later]))
    return [int(value) for value in sides]
