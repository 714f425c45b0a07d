"""Differentiates a model with respect to its parameters, for sweeps and for fits.

As in `System`, g is a variable's per-capita rate if it has one, and otherwise its rate.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from lvapp.models.discontinuities import discontinuities_of
from lvapp.models.maps import next_values
from lvapp.models.model import Model, Point
from lvapp.models.structure import system_of
from lvapp.models.symbolic import derived
from lvapp.models.system import Array, System

NEARLY_ZERO = 1e-100
"""Stands in for 0, where the derivative of xᵖ, written p·xᵖ/x, only has a limit."""


def with_slopes(model: Model, varied: tuple[int, ...]) -> list[sympy.Expr]:
    """Return g, then its derivatives by the states, then those by the `varied` parameters.

    Each matrix of derivatives is flattened row by row.
    """
    symbolic = derived(model)
    by = [[*symbolic.states], [symbolic.parameters[i] for i in varied]]
    slopes = [g.diff(symbol) for symbols in by for g in symbolic.growth for symbol in symbols]
    return symbolic.growth + slopes


@lru_cache(256)
def compiled(model: Model, varied: tuple[int, ...], arrays: bool) -> Callable[..., Any]:
    """Compile `with_slopes` into a function of the parameters, the constants and the states.

    It takes NumPy arrays if `arrays`, and otherwise plain floats.
    """
    return derived(model).flat_function(with_slopes(model, varied), arrays)


class Varied:
    """A model in which the parameter at `index` is free to vary."""

    def __init__(self, model: Model, values: Point, index: int) -> None:
        self.model, self.values, self.index = model.unnamed, values, index
        symbolic = derived(self.model)
        self.factored: list[bool] = symbolic.factored.tolist()
        self.dimension, self.cost = len(self.factored), symbolic.cost + symbolic.slopes_cost
        numbers = [float(n) for n in symbolic.numbers(values)]
        self._before, self._after = numbers[:index], numbers[index + 1 :]
        self._scalar = compiled(self.model, (index,), False)
        self.cornered = any(one.kind == "corner" for one in discontinuities_of(self.model))
        """Whether a rate has a corner, as min and abs give it."""

    def values_at(self, value: float) -> Point:
        """Return the values of all the parameters, with the free one at this value."""
        return (*self.values[: self.index], value, *self.values[self.index + 1 :])

    def system_at(self, value: float) -> System:
        """Return the system with the free parameter at this value."""
        return system_of(self.model, self.values_at(value))

    def at(self, value: float, point: Sequence[float]) -> list[float]:
        """Return g, its derivatives by the states row by row, and then those by the parameter.

        An equilibrium is where g is 0 for each variable that is present. It works in plain floats,
        so it may raise where a rate is undefined.
        """
        return self._scalar(*self._before, value, *self._after, *[n or NEARLY_ZERO for n in point])

    @np.errstate(all="ignore")
    def along(self, values: Array, points: Array) -> tuple[Array, Array, Array]:
        """Return g, its derivatives by the states, and those by the parameter, at many points.

        Each point has its own entry in `values`. The results are indexed by the point first.
        """
        function, size = compiled(self.model, (self.index,), True), self.dimension
        numbers = [*map(np.float64, self._before), values, *map(np.float64, self._after)]
        parts = function(*numbers, *np.where(points == 0, NEARLY_ZERO, points))
        table = np.array(np.broadcast_arrays(values, *parts)[1:], dtype=float).T
        return table[:, :size], table[:, size:-size].reshape(-1, size, size), table[:, -size:]


class Repeated(Varied):
    """Several steps of a map taken as one, so that its periodic orbits are fixed points.

    Only `at` knows of the steps. Its g is the change over them all, and never per capita.
    """

    def __init__(self, once: Varied, period: int) -> None:
        super().__init__(next_values(once.model), once.values, once.index)
        self.period, self._per_capita = period, self.factored
        self.factored = [False] * self.dimension
        self.cost = period * (self.cost + 60 + 4 * self.dimension**2)

    def orbit(self, value: float, point: Sequence[float]) -> list[Sequence[float]]:
        """Return a point and the states that follow it within one period."""
        states = [point]
        for _ in range(self.period - 1):
            states.append(self._step(value, states[-1])[0])
        return states

    def at(self, value: float, point: Sequence[float]) -> list[float]:
        size, state = self.dimension, point
        slopes = np.eye(size + 1)  # the parameter is the last variable
        for _ in range(self.period):
            state, rows = self._step(value, state)
            slopes[:size] = np.dot(rows, slopes)
        slopes -= np.eye(size + 1)
        changes = [new - old for new, old in zip(state, point, strict=True)]
        return [*changes, *slopes[:size, :size].ravel().tolist(), *slopes[:size, size].tolist()]

    def _step(self, value: float, state: Sequence[float]) -> tuple[list[float], list[list[float]]]:
        """Return the next state, and its derivatives by the states and then the parameter."""
        terms, size = super().at(value, state), self.dimension
        nexts = terms[:size]
        rows = [[*terms[size * (i + 1) : size * (i + 2)], terms[i - size]] for i in range(size)]
        for i, factored in enumerate(self._per_capita):
            if factored:
                nexts[i], rows[i] = terms[i] * state[i], [n * state[i] for n in rows[i]]
                rows[i][i] += terms[i]
        return nexts, rows
