"""Where to begin the orbits that lead to whatever attracts."""

from itertools import product

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.neighbourhood import linear_reach
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.coordinates import Stack
from lvapp.models.system import Array

FAR = 10
"""How far away orbits begin, as a multiple of the system's scale."""
PATIENCE = 1e4
"""How long they are followed at most, as a multiple of its slowest time."""


def scouting(equilibria: Equilibria, budget: Budget, tolerance: float) -> Flow:
    """Return the flow with which to search for attractors.

    The more the terms differ, the further from its usual sizes an orbit may go and come back.
    """
    horizon = 10 ** min(4 + 2 * equilibria.sizes.spread, 10)
    return Flow(equilibria.system, equilibria.scale, budget, tolerance, horizon=horizon)


def search_stack(flow: Flow, seed: Array, copies: int) -> Stack:
    """Return a stack of copies of a seed, in which all that stays positive is logged."""
    system, points = flow.system, np.tile(seed, (copies, 1))
    logged = system.stays_positive & (seed > 0)
    if logged.any() and not ((seed >= 0).all() and (system.floored or system.cannot_empty.all())):
        logged = np.zeros_like(logged)
    return Stack(system, points, flow.scale, logged)


def far_away(equilibria: Equilibria) -> list[Array]:
    """Return a distant point in each quadrant or octant, from the positive one on.

    Beyond three variables there are just the positive one and its opposite.
    """
    size = equilibria.system.dimension
    corner = FAR * equilibria.scale * 0.83 ** np.arange(size)  # off any diagonal of symmetry
    sides = (1,) if equilibria.system.floored else (1, -1)
    if equilibria.many:
        return [corner * side for side in sides]
    return [corner * signs for signs in product(sides, repeat=size)]


@np.errstate(all="ignore")
def manifold_seeds(
    equilibria: Equilibria, source: Equilibrium, backwards: bool = False
) -> list[Array]:
    """Return points beside an equilibrium, where orbits leave it fastest, off invariant axes."""
    system, scale = equilibria.system, equilibria.scale
    if not source.eigenvalues:
        return []
    values, vectors = np.linalg.eig(source.jacobian * scale / scale[:, None])
    chosen = (-values.real if backwards else values.real).argmax()
    direction = vectors[:, chosen].real * scale
    reach = linear_reach(system, source, scale)
    nudge = 0.03 * direction / abs(direction / reach).max()
    seeds = [source.point + nudge, source.point - nudge][: 1 if values[chosen].imag else 2]
    if system.dimension == 2:
        return [seed for seed in seeds if seed[system.factored].all()]
    # In space, an orbit within an invariant plane would hide what an invader does to it.
    return [np.where(system.factored & (seed == 0), 1e-3 * reach, seed) for seed in seeds]
