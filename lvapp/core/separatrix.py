"""The border between the basins in founder control: the stable manifold of the saddle."""

import math

import numpy as np

from lvapp.core.curve import Curve
from lvapp.core.equilibria import Equilibrium
from lvapp.core.solver import march
from lvapp.core.stability import eigenvectors
from lvapp.models.system import Array, System

OFFSET = 1e-4
"""The first step from the saddle, in log N. The eigenvector is off by about its square."""
TOLERANCE = 1e-7
BUDGET = 3_000


def separatrix(system: System, saddle: Equilibrium, low: Array, high: Array) -> Curve:
    """The curve from the origin's side outwards.

    It runs from where either population is below `low` to where either is above `high`. It rises
    throughout, so s = log N₁ + log N₂ can be its parameter in place of time, which reaches neither
    end evenly: the orbit leaves the origin infinitely slowly and comes from infinity at once.
    """
    centre = np.array(saddle.point)
    _, direction = min(eigenvectors(saddle.jacobian, saddle.eigenvalues), key=lambda pair: pair[0])
    direction = direction / centre
    share = float(direction[0] / direction.sum())
    (p, q), (r, s) = (system.a * centre).tolist()
    (low_x, low_y), (high_x, high_y) = np.log(low / centre), np.log(high / centre)

    def branch(sign: int) -> tuple[Array, Array]:
        """Distances s from the saddle, and log(N₁/N₁*) at each."""

        def slope(distance: float, state: Array) -> Array:
            x = state.item()
            # Growth rates relative to the saddle, where they vanish, to keep their digits.
            dx = math.expm1(min(x, 200.0))
            dy = math.expm1(min(sign * (distance + OFFSET) - x, 200.0))
            first, second = abs(p * dx + q * dy), abs(r * dx + s * dy)
            return np.array([sign * first / (first + second)])

        def beyond(distance: float, state: Array) -> bool:
            x = state.item()
            y = sign * (distance + OFFSET) - x
            return bool(x > high_x or y > high_y if sign > 0 else x < low_x or y < low_y)

        reach = max(high_x, 0) + max(high_y, 0) if sign > 0 else -min(low_x, 0) - min(low_y, 0)
        start = np.array([sign * OFFSET * share])
        steps = march(
            slope, start, reach + 1, tolerance=TOLERANCE, budget=BUDGET, band=0, until=beyond
        )
        return sign * (steps.times + OFFSET), steps.states[:, 0]

    (inner, inner_x), (outer, outer_x) = branch(-1), branch(1)
    distances = np.concatenate([inner[::-1], [0], outer])
    x = np.concatenate([inner_x[::-1], [0], outer_x])
    return Curve(centre, distances, np.array([x, distances - x]))
