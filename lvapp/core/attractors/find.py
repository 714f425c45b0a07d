"""What attracts orbits, other than equilibria. It knows nothing of any window."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lvapp.core.attractors.cycles import LongRun
from lvapp.core.attractors.planar import PlanarSearch
from lvapp.core.attractors.seeds import scouting
from lvapp.core.attractors.spatial import SpatialSearch
from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.orbit import Ending, Orbit
from lvapp.models.system import System

TOLERANCE = 1e-10
"""For the page and the command line alike, so that they find the same."""
DRAFT_TOLERANCE = 1e-6
SECONDS = {2: 0.7, 3: 1.4}


def may_swing(system: System) -> bool:
    """The catalogue's systems of three species have neither limit cycles nor chaos."""
    return (
        system.uncharted if system.dimension == 3 else system.dimension == 2 and not system.acyclic
    )


@np.errstate(all="ignore")
def long_run_of(equilibria: Equilibria, orbits: Sequence[Orbit], draft: bool) -> LongRun:
    """The `orbits` are those of the user's starts."""
    system = equilibria.system
    if draft and system.dimension == 3:  # that takes as long as a dozen drafts
        return LongRun(sought=False)
    flow = scouting(
        equilibria, Budget(SECONDS[system.dimension]), DRAFT_TOLERANCE if draft else TOLERANCE
    )
    going = (Ending.FINISHED, Ending.CLOSED, Ending.BUDGET)
    search = PlanarSearch if system.dimension == 2 else SpatialSearch
    found = search(equilibria, flow).run([o.curve for o in orbits if o.ending in going])
    if system.mortal:  # a population that has reached 0 does not come round again
        return replace(found, cycles=tuple(c for c in found.cycles if c.curve.points.min() >= 0))
    return found
