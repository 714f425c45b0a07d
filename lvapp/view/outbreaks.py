"""Chooses a start for an epidemic or a culture, with nearly everyone in one compartment."""

from typing import NamedTuple

import numpy as np

from lvapp.core.equilibria.find import Equilibria
from lvapp.models.model import Point

POPULATION = "N"
"""The usual name for the parameter that is the size of the whole population."""
FEW = 0.01
"""The share of the population that each invader begins with."""


class Outbreak(NamedTuple):
    """A start at which a few invaders meet a population that is otherwise at rest."""

    start: Point
    size: float
    """The size of the whole population."""
    vigour: float
    """The invaders' initial growth rate over the Jacobian's largest entry, or 0 if they fail."""


@np.errstate(all="ignore")
def outbreak_of(equilibria: Equilibria) -> Outbreak | None:
    """Return an outbreak if one variable can rest alone and others would consume it, or None."""
    equilibria = equilibria.frozen or equilibria
    system, size = equilibria.system, equilibria.system.dimension
    for host, alone in enumerate(np.eye(size) if size > 1 and system.cannot_empty.all() else ()):
        if not (whole := _population(equilibria, host)):
            continue
        jacobian = system.jacobians(whole * alone[:, None])[0]
        at_rest = abs(system.rates(whole * alone)).max() <= 1e-12 * whole * abs(jacobian).max()
        feeding = np.flatnonzero((jacobian[host] < 0) & (alone == 0))
        if not (at_rest and feeding.size and np.isfinite(jacobian).all()):
            continue
        # Also seed each variable that is a factor of its own rate, as it could never leave 0.
        shares = FEW * ((system.factored & (alone == 0)) | (np.arange(size) == feeding[0]))
        start = whole * (shares + alone * (1 - shares.sum()))
        growth = np.linalg.eigvals(jacobian).real.max() / abs(jacobian).max()
        return Outbreak(tuple(float(f"{n:.6g}") for n in start), whole, max(float(growth), 0))
    return None


def _population(equilibria: Equilibria, host: int) -> float:
    """Return the size at which a variable might be at rest alone, or 0 if it has no such role."""
    names = [parameter.name for parameter in equilibria.model.parameters]
    if POPULATION in names:
        return max(equilibria.values[names.index(POPULATION)], 0)
    if equilibria.continua:  # any size will do, so take a round one beyond the threshold
        return min(10 ** np.ceil(np.log10(1.05 * equilibria.sizes.typical[host])), 1e15)
    fed = not equilibria.system.factored[host]  # by births or by an inflow
    alone = [e for e in equilibria.known if fed and e.present[host] and sum(e.present) == 1]
    return max(alone[0].point[host], 0) if alone else 0
