"""How many limit cycles a predator and its prey can have, by two theorems on Gause's model.

That is x′ = φ(x)(h(x) − y) and y′ = y·q(x), with a capacity K at which h(K) = 0. Both theorems are
about the ratio φh′/q between 0 and K, which has a pole at the equilibrium:

- If a constant parts its values to the left from those to the right, Dulac's criterion with
  yᵃ/φ rules out any cycle (Hsu, Hubbell and Waltman, 1978).
- If it never rises, there is one cycle at most (Kuang and Freedman, 1988).
"""

import numpy as np

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria

_SHARES = np.union1d(np.geomspace(1e-9, 1 - 1e-6, 100), np.linspace(0, 1, 200)[1:-1])
"""Where the ratio is sampled, on each side of the equilibrium."""


@np.errstate(all="ignore")
def most_cycles(equilibria: Equilibria, centre: Equilibrium) -> int | None:
    """Return 0 or 1 if there can be no more cycles round a centre, and None if theory is silent."""
    system, (middle, height) = equilibria.system, centre.point
    capacity = equilibria.capacities.get(0, 0)
    if (
        not system.all_factored
        or system.discontinuities
        or min(middle, height, capacity - middle) <= 0
    ):
        return None
    x = np.append(middle * _SHARES, middle + (capacity - middle) * _SHARES)
    bare, hunted = np.array([x, 0 * x]), np.array([x, 0 * x + np.e * height])
    (growth, gain), attack = system.growth(bare), system.slopes(bare)[0, 1]
    slopes = system.slopes(hunted)
    is_gause = not slopes[1, 1].any() and np.allclose(slopes[0, 1], attack, 1e-12, 0)
    if not (is_gause and (attack < 0).all() and ((gain > 0) == (x > middle)).all()):
        return None
    trace = x * system.slopes(np.array([x, -growth / attack]))[0, 0]  # φh′, on the prey's nullcline
    left, right = ratios = (trace / gain).reshape(2, -1)
    if left.min() > right.max():
        return 0
    return 1 if (np.diff(ratios) <= 1e-9 * abs(ratios[:, 1:])).all() else None
