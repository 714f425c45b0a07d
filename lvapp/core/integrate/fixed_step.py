"""Euler's method and classical Runge–Kutta, as a student would do them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lvapp.core.integrate.unrolled import plain_rates
from lvapp.models.system import Array, System

LARGEST = 1e30

Field = Callable[[Array], Array]


def _euler(rates: Field, state: Array, h: float) -> Array:
    return state + h * rates(state)


def _rk4(rates: Field, state: Array, h: float) -> Array:
    k1 = rates(state)
    k2 = rates(state + h / 2 * k1)
    k3 = rates(state + h / 2 * k2)
    k4 = rates(state + h * k3)
    return state + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)


@dataclass(frozen=True)
class Method:
    """A Runge–Kutta method with fixed steps."""

    name: str
    order: int
    advance: Callable[[Field, Array, float], Array]

    def amplification(self, z: complex) -> float:
        """Return what one step does to a small deviation, where z is h times an eigenvalue."""
        return abs(sum(z**n / math.factorial(n) for n in range(self.order + 1)))


METHODS = {"euler": Method("Euler", 1, _euler), "rk4": Method("RK4", 4, _rk4)}


def fixed_steps(system: System, method: Method, start: Array, step: float, count: int) -> Array:
    """Return the start and `count` states after it, which are NaN once the method overflows."""
    rates, state = plain_rates(system.clocked), system.with_clock(start)
    points = np.full((len(state), count + 1), np.nan)
    points[:, 0] = state
    for i in range(1, count + 1):
        state = method.advance(lambda point: rates(0, point).copy(), state, step)
        if not abs(state).max() < LARGEST:
            break
        points[:, i] = state
    return points[: len(start)]
