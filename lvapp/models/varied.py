"""A model whose parameters vary, with its derivatives by them: for sweeps and for fits."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from lvapp.models.model import Model, Point
from lvapp.models.structure import system_of
from lvapp.models.symbolic import derived
from lvapp.models.system import Array, System

NEARLY_ZERO = 1e-100
"""Stands in for 0, where the derivative of xᵖ, written p·xᵖ/x, only has a limit."""


def with_slopes(model: Model, varied: tuple[int, ...]) -> list[sympy.Expr]:
    """g, its slopes by each state, and its slopes by each `varied` parameter, row after row."""
    symbolic = derived(model)
    by = [[*symbolic.states], [symbolic.parameters[i] for i in varied]]
    slopes = [g.diff(symbol) for symbols in by for g in symbolic.growth for symbol in symbols]
    return symbolic.growth + slopes


@lru_cache(256)
def compiled(model: Model, varied: tuple[int, ...], arrays: bool) -> Callable[..., Any]:
    """Those, from the parameters, the constants and the states, as arrays or as plain floats."""
    return derived(model).flat_function(with_slopes(model, varied), arrays)


class Varied:
    """One or two species, with one parameter free."""

    def __init__(self, model: Model, values: Point, index: int) -> None:
        self.model, self.values, self.index = model.unnamed, values, index
        symbolic = derived(self.model)
        self.factored: list[bool] = symbolic.factored.tolist()
        self.dimension, self.cost = len(self.factored), symbolic.cost + symbolic.slopes_cost
        numbers = [float(n) for n in symbolic.numbers(values)]
        self._before, self._after = numbers[:index], numbers[index + 1 :]
        self._scalar = compiled(self.model, (index,), False)

    def values_at(self, value: float) -> Point:
        return (*self.values[: self.index], value, *self.values[self.index + 1 :])

    def system_at(self, value: float) -> System:
        return system_of(self.model, self.values_at(value))

    def at(self, value: float, x: float, y: float) -> list[float]:
        """g₁, g₂, their four slopes and their two by the parameter. It may raise.

        One species gets a second that only ever decays, so that callers need one case.
        """
        x = x or NEARLY_ZERO
        if self.dimension == 2:
            return self._scalar(*self._before, value, *self._after, x, y or NEARLY_ZERO)
        growth, slope, change = self._scalar(*self._before, value, *self._after, x)
        return [growth, -1.0, slope, 0.0, 0.0, 0.0, change, 0.0]

    @np.errstate(all="ignore")
    def along(self, values: Array, points: Array) -> tuple[Array, Array, Array]:
        """g, its slopes and its change with the parameter, each indexed by the points first."""
        function, size = compiled(self.model, (self.index,), True), self.dimension
        numbers = [*map(np.float64, self._before), values, *map(np.float64, self._after)]
        parts = function(*numbers, *np.where(points == 0, NEARLY_ZERO, points))
        table = np.array(np.broadcast_arrays(values, *parts)[1:], dtype=float).T
        return table[:, :size], table[:, size:-size].reshape(-1, size, size), table[:, -size:]
