"""The borders between basins: the stable manifolds of saddles."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from lvapp.core.budget import Budget, weight
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.stability import Kind, eigenvectors
from lvapp.core.integrate.batch import Flow
from lvapp.core.integrate.driver import Problem, When, integrate
from lvapp.core.integrate.solution import Solution
from lvapp.core.integrate.unrolled import plain_rates
from lvapp.models.model import Point
from lvapp.models.system import Array, System

OFFSET = 1e-4
"""The first step from the saddle, in log N. The eigenvector is off by about its square."""
TOLERANCE = 1e-7
MOST_SADDLES = 8
EVALUATIONS, FOR_EACH = 25_000, 3000
"""The budget for all the curves, and for each."""
MANIFOLD_LENGTH = 80
"""In rescaled time: about 12 to leave the saddle, and then 4 for each width of the window."""


def separatrix(system: System, saddle: Equilibrium, low: Array, high: Array) -> Solution:
    """Return the border between the two basins of founder control, from the origin outwards.

    It runs from where either population is below `low` to where either is above `high`. It rises
    throughout, so s = log N₁ + log N₂ can be its parameter in place of time, which reaches neither
    end evenly: the orbit leaves the origin infinitely slowly and comes from infinity at once.
    """
    centre = np.array(saddle.point)
    _, direction = min(eigenvectors(saddle.jacobian, saddle.eigenvalues), key=lambda pair: pair[0])
    direction = direction / centre
    share = float(direction[0] / direction.sum())
    (p, q), (r, s) = (system.slopes(centre[:, None])[:, :, 0] * centre).tolist()
    (low_x, low_y), (high_x, high_y) = np.log(low / centre), np.log(high / centre)

    def branch(sign: int) -> tuple[Array, Array]:
        """Distances s from the saddle, and log(N₁/N₁*) at each."""

        def slope(distance: float, state: Array) -> Any:
            x = state.item()
            # Growth rates relative to the saddle, where they vanish, to keep their digits.
            dx = math.expm1(min(x, 200.0))
            dy = math.expm1(min(sign * (distance + OFFSET) - x, 200.0))
            first, second = abs(p * dx + q * dy), abs(r * dx + s * dy)
            return [sign * first / (first + second)]

        def beyond(distance: float, state: Array) -> bool:
            x = state.item()
            y = sign * (distance + OFFSET) - x
            return bool(x > high_x or y > high_y if sign > 0 else x < low_x or y < low_y)

        reach = max(high_x, 0) + max(high_y, 0) if sign > 0 else -min(low_x, 0) - min(low_y, 0)
        start = np.array([sign * OFFSET * share])
        problem = Problem(slope, TOLERANCE)
        steps, _ = integrate(problem, start, reach + 1, Budget(2 * FOR_EACH), [When(beyond)])
        return sign * (steps.times + OFFSET), steps.changes[0]

    (inner, inner_x), (outer, outer_x) = branch(-1), branch(1)
    distances = np.concatenate([inner[::-1], [0], outer])
    x = np.concatenate([inner_x[::-1], [0], outer_x])
    return Solution(centre, distances, np.array([x, distances - x]), system.factored)


def dividing(system: System, equilibria: Sequence[Equilibrium]) -> list[Equilibrium]:
    """Return the saddles whose stable manifolds are worth drawing.

    Left out are those at which an absent species would grow: theirs lie along an invariant axis.
    """
    logged = system.factored.tolist()
    return [
        e
        for e in [e for e in equilibria if e.kind is Kind.SADDLE][:MOST_SADDLES]
        if not any(logged[i] and not e.present[i] and e.jacobian[i, i] > 0 for i in (0, 1))
    ]


def stable_manifolds(
    system: System, equilibria: Sequence[Equilibrium], scale: Array, box: Array
) -> list[Solution]:
    """Return the orbits into each `dividing` saddle of a planar system, as far as the box."""
    budget, curves = Budget(EVALUATIONS), []
    sources = [e.point for e in equilibria if e.stability == "unstable"][:20]
    for saddle in dividing(system, equilibria):
        rate, direction = min(eigenvectors(saddle.jacobian, saddle.eigenvalues), key=lambda p: p[0])
        nudge = direction / np.hypot(*direction / scale) * OFFSET / 10
        for start in (saddle.point + nudge, saddle.point - nudge):
            if not system.floored or (start > 0).all():
                curves.append(_backwards(Flow(system, scale, budget), start, -rate, box, sources))
    return curves


def _backwards(flow: Flow, start: Array, rate: float, box: Array, sources: list[Point]) -> Solution:
    """Return the past of a start, slowed where it is fast so that it leaves the box gently."""
    system, (wide, tall) = flow.system, flow.scale.tolist()
    left, right, bottom, top = box.tolist()
    rates = plain_rates(system)

    def velocity(_: float, point: Array) -> Any:
        u, v = rates(0, point).tolist()
        pace = math.hypot(rate, 4 * u / wide, 4 * v / tall)
        return (-u / pace, -v / pace) if math.isfinite(pace) else (0.0, 0.0)

    def ended(_: float, point: Array) -> bool:
        x, y = point.tolist()
        at_source = any(abs(x - a) < 1e-4 * wide and abs(y - b) < 1e-4 * tall for a, b in sources)
        return at_source or not (left <= x <= right and bottom <= y <= top)

    problem = Problem(velocity, flow.scale * TOLERANCE, weight=weight(system.cost, 1, arrays=False))
    budget = Budget(FOR_EACH, flow.budget)
    steps, _ = integrate(problem, start, MANIFOLD_LENGTH, budget, [When(ended)])
    return Solution.through(steps.times, steps.changes)
