"""Where to begin the orbits that lead to whatever attracts."""

from itertools import product

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.neighbourhood import linear_reach
from lvapp.core.integrate.flow import Flow
from lvapp.models.system import Array

FAR = 10
"""How far away orbits begin, as a multiple of the system's scale."""
PATIENCE = 1e4
"""How long they are followed at most, as a multiple of its slowest time."""
_ASKEW = np.array([1, 0.83, 0.71])
"""Off the diagonals, along which a symmetric system may hold an orbit."""


def scouting(equilibria: Equilibria, budget: Budget, tolerance: float) -> Flow:
    """The more the terms differ, the further from its usual sizes an orbit may go and come back."""
    horizon = 10 ** min(4 + 2 * equilibria.sizes.spread, 10)
    return Flow(equilibria.system, equilibria.scale, budget, tolerance, horizon=horizon)


def far_away(equilibria: Equilibria) -> list[Array]:
    """One in each quadrant or octant, from the positive one on."""
    size = equilibria.system.dimension
    corner = FAR * equilibria.scale * _ASKEW[:size]
    return [
        corner * signs
        for signs in product((1,) if equilibria.system.floored else (1, -1), repeat=size)
    ]


@np.errstate(all="ignore")
def manifold_seeds(
    equilibria: Equilibria, source: Equilibrium, backwards: bool = False
) -> list[Array]:
    """Just beside an equilibrium, where orbits leave it fastest. None lies on an invariant axis."""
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
        return [seed for seed in seeds if seed[system.logged].all()]
    # In space, an orbit within an invariant plane would hide what an invader does to it.
    return [np.where(system.logged & (seed == 0), 1e-3 * reach, seed) for seed in seeds]
