"""Finds what attracts orbits, other than equilibria. It knows nothing of any window."""

from collections.abc import Sequence

import numpy as np

from lvapp.core.attractors.cycles import LongRun
from lvapp.core.attractors.forced import ForcedSearch
from lvapp.core.attractors.iterated import MapSearch
from lvapp.core.attractors.planar import PlanarSearch
from lvapp.core.attractors.seeds import scouting
from lvapp.core.attractors.spatial import SpatialSearch
from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.solution import Solution

TOLERANCE = 1e-10
"""For the page and the command line alike, so that they find the same."""
DRAFT_TOLERANCE = 1e-6
PLANAR_EVALUATIONS, SPATIAL_EVALUATIONS = 110_000, 220_000


@np.errstate(all="ignore")
def long_run_of(equilibria: Equilibria, orbits: Sequence[Solution], draft: bool) -> LongRun:
    """Search for cycles and chaos. The `orbits`, of the user's starts, are a first guide.

    This is where the plane, maps and rates that repeat each get a search of their own.
    """
    system = equilibria.system
    if system.discrete:
        lasting = [orbit for orbit in orbits if not orbit.outcome.cut_short]
        return MapSearch(equilibria, Budget(PLANAR_EVALUATIONS), draft).run(lasting)
    planar = system.dimension <= 2 and not system.timed
    if (planar and system.acyclic) or equilibria.model.clock is not None:
        return LongRun()
    if system.timed and not system.period:
        return LongRun()
    if draft and not planar:  # that takes as long as a dozen drafts
        return LongRun(sought=False)
    budget = Budget(PLANAR_EVALUATIONS if planar else SPATIAL_EVALUATIONS)
    flow = scouting(equilibria, budget, DRAFT_TOLERANCE if draft else TOLERANCE)
    going = (Outcome.RUNNING, Outcome.CYCLE, Outcome.BUDGET)
    search = (PlanarSearch if planar else ForcedSearch if system.timed else SpatialSearch)(
        equilibria, flow
    )
    return search.run([orbit for orbit in orbits if orbit.outcome in going and not orbit.held])
