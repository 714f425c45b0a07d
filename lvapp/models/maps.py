"""A system in discrete time: a map x → F(x) from one generation to the next.

Its *rates* are the changes F(x) − x. So a fixed point is a zero of the rates, as an equilibrium of
a flow is, and the searches, the curves of no change and the harvests need no version of their own.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from lvapp.equations.names import LAG
from lvapp.lazy import lazy
from lvapp.models.changes import altered
from lvapp.models.model import Model, Point
from lvapp.models.plain_python import Source, maker
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array

LARGEST = 1e100
"""An orbit with a coordinate beyond this has overflowed."""


class Map(Nonlinear):
    """A system that moves in steps."""

    discrete = True

    def __init__(self, model: Model, values: Point) -> None:
        super().__init__(model, values, area_preserving=False)
        self.acyclic = self.conservative = False  # the theory of flows does not apply
        self.lagged = [state.name.endswith(LAG) for state in model.states]
        """For each variable, whether it only holds an earlier value of another."""
        self.ahead = Nonlinear(next_values(model.unnamed), values, area_preserving=False)
        """F itself, as the `rates` of a system, so that its `jacobians` are those of the map.

        Adding x to the rates instead would lose the digits of a population that crashes.
        """

    @property
    def mortal(self) -> bool:
        """Whether a population might reach 0. In steps, any can overshoot it."""
        return self.floored

    def step(self, points: Array) -> Array:
        """Return where each column goes in one step. A population stops at 0."""
        found = self.ahead.rates(points)
        return np.maximum(found, 0) if self.floored else found

    @np.errstate(all="ignore")
    def orbit(self, start: Sequence[float], count: int) -> Array:
        """Return up to `count` states after a start, as columns.

        A population that overshoots is given below 0, and goes on from 0. The orbit ends early with
        its first state that is undefined or beyond `LARGEST`.
        """
        rows: list[tuple[float, ...]] = []
        while True:
            state = self._iterate(*start, count - len(rows), rows.append)
            if len(rows) == count:
                break
            # Plain floats raise an error where NumPy gives a limit or infinity.
            rows.append(tuple(self.ahead.rates(np.array(state)).tolist()))
            if not sum(map(abs, rows[-1])) < LARGEST:
                break
            start = [max(n, 0.0) for n in rows[-1]] if self.floored else rows[-1]
        return np.array(rows, float).reshape(-1, self.dimension).T

    @lazy
    def _iterate(self) -> Callable[..., tuple[float, ...]]:
        ahead = self.ahead
        make = _maker(ahead.source, tuple(ahead.factored.tolist()), self.floored)
        return make(*map(float, ahead.numbers))


@lru_cache(64)
def next_values(model: Model) -> Model:
    """Return a model whose rates are the next values of a map's variables."""
    return altered(model, [state.next_value for state in model.states], "next values")


@lru_cache(64)
def _maker(source: Source, factored: tuple[bool, ...], floored: bool) -> Callable[..., Callable]:  # type: ignore[type-arg]
    """Compile a loop in plain floats that keeps each next state, and returns the last good one."""
    each = range(len(factored))
    states, nexts = (", ".join(f"{letter}{i}" for i in each) for letter in "sn")
    body = [
        "try:",
        "  for _ in range(count):",
        *(f"    {line}" for line in source.lines),
        *(f"    n{i} = {f's{i} * ' * factored[i]}g{i}" for i in each),
        f"    if not {' + '.join(f'fabs(n{i})' for i in each)} < {LARGEST}: break",
        f"    keep(({nexts},))",
        *(f"    s{i} = n{i}{f' if n{i} > 0 else 0.0' * floored}" for i in each),
        "except (ArithmeticError, ValueError, TypeError):",
        "  pass",
        f"return {states},",
    ]
    return maker(source.constants, f"{states}, count, keep", body, 0, fabs=math.fabs)
