"""A system whose rates depend on time, and the two ordinary systems that stand in for it.

At any one moment it is *frozen*: each part of a rate that only the time changes, such as cos(2πt),
is an *input* with a fixed value. That gives the field and the nullclines of the moment. A solver
takes it *clocked*, with one more variable that counts the time, so that a pulse or a jump in time
is found just as one in any other variable is.
"""

import ast
from functools import lru_cache

import numpy as np

from lvapp.equations.algebra import ONE, substituted
from lvapp.equations.expression import TIME, evaluate, names_in
from lvapp.equations.functions import numeric
from lvapp.lazy import lazy
from lvapp.models.balance import balanced
from lvapp.models.changes import altered
from lvapp.models.forcing import Forcing, forcing_of
from lvapp.models.model import CLOCK, Model, Point
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, Mask, System


class Timed(Nonlinear):
    """A system whose rates depend on time. Its methods give the rates at the moment `time`."""

    timed = True

    def __init__(self, model: Model, values: Point, time: float = 0.0) -> None:
        self.model, self.values, self.time = model.unnamed, values, time
        self.frozen, self._inputs = _frozen(self.model)
        """The model with a further parameter in the place of each input."""
        inputs = self._inputs_at(np.array([time]))[:, 0].tolist()
        super().__init__(self.frozen, (*values, *inputs), area_preserving=False)
        self.acyclic = self.conservative = False  # the theory of the plane does not apply

    def at(self, time: float) -> "Timed":
        return self if time == self.time else Timed(self.model, self.values, time)

    @lazy
    def clocked(self) -> System:
        return Nonlinear(_clocked(self.model), (*self.values, self.time), area_preserving=False)

    @lazy
    def forcing(self) -> Forcing:
        """The periods and the switching times of the rates."""
        return forcing_of(self.model, self.values)

    @property
    def period(self) -> float | None:
        return self.forcing.period

    @lazy
    def stays_positive(self) -> Mask:
        return self.clocked.stays_positive[:-1]

    @lazy
    def cannot_empty(self) -> Mask:
        return self.clocked.cannot_empty[:-1]

    @lazy
    def sample_times(self) -> Array:
        """Times that span the longest period, and every switch or pulse."""
        forcing = self.forcing
        horizon = max([*forcing.periods, *(2 * time for time in forcing.moments)], default=1)
        return np.append(np.linspace(0, horizon, 98), forcing.moments)

    def rests_at(self, moments: Array) -> bool:
        """Return whether the rates vanish at every one of some points, as `clocked` has them."""
        points, inputs = moments[:-1], self._inputs_at(moments[-1])
        return bool(balanced(self.frozen, (*self.values, *inputs), points).all())

    def arbitrary_values(self, draw: int) -> Point:
        """Return values for `frozen`, with inputs of a usual size but no relation to each other.

        If the rates are smooth, whatever holds for two such draws holds at all times.
        """
        inputs = self._inputs_at(self.sample_times)
        sizes = np.where(abs(inputs) < 1e15, abs(inputs), 0).max(axis=1)
        shares = 0.7 + 0.25 * np.cos(draw + 2.4 * np.arange(len(sizes)))
        return (*self.values, *(shares * np.where(sizes > 1e-15, sizes, 1)).tolist())

    @np.errstate(all="ignore")
    def _inputs_at(self, times: Array) -> Array:
        """Return the inputs, with a row for each and a column for each time."""
        given = zip(self.model.parameters, self.values, strict=True)
        names = {TIME: times, **{parameter.name: np.float64(value) for parameter, value in given}}
        return np.array([evaluate(tree, names, np.float64, numeric) for tree in self._inputs])


@lru_cache(64)
def _frozen(model: Model) -> tuple[Model, list[ast.expr]]:
    """Return the model with a parameter in the place of each input, and the inputs' trees."""
    variables, inputs = {state.name for state in model.states}, dict[str, ast.expr]()

    def replaced(tree: ast.expr) -> ast.expr:
        if TIME not in (names := names_in(tree)):
            return tree
        match tree:
            case ast.UnaryOp(sign, operand):
                return ast.UnaryOp(sign, replaced(operand))
            case ast.BinOp(left, operation, right):
                return ast.BinOp(replaced(left), operation, replaced(right))
            case ast.Call(function, arguments) if not variables.isdisjoint(names):
                return ast.Call(function, list(map(replaced, arguments)), [])
        inputs.setdefault(key := ast.dump(tree), tree)
        return ast.Name(f"input-{list(inputs).index(key)}")

    rates = [replaced(state.rate) for state in model.states]
    keys = [f"input-{i}" for i in range(len(inputs))]
    return altered(model, rates, "frozen", keys), list(inputs.values())


@lru_cache(64)
def _clocked(model: Model) -> Model:
    """Return the model with a clock that counts from 0. The parameter t is the time at that 0."""
    now = {TIME: ast.BinOp(ast.Name(TIME), ast.Add(), ast.Name(CLOCK))}
    rates = [substituted(state.rate, now) for state in model.states]
    return altered(model, [*rates, ONE], "clocked", [TIME])
