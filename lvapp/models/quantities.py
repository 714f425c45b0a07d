"""What a plot can show: a variable, the time, a named part, or any expression in them."""

import ast
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lvapp.equations.algebra import ZERO, call, minus, negative, per_capita, substituted, times
from lvapp.equations.alone import expression_in
from lvapp.equations.expression import TIME, evaluate
from lvapp.equations.functions import numeric
from lvapp.models.model import Model, Point, State
from lvapp.models.system import Array


@dataclass(frozen=True, eq=False)
class Quantity:
    """A number that follows from a model's state and the time."""

    model: Model
    text: str
    """It as a link has it."""
    written: ast.expr
    """Its tree as it was typed, which may name parts, and rates such as N'.

    In a map, N' is the change in one step, and N'' is the next value.
    """
    tree: ast.expr
    """Its tree in the variables, the parameters and the time alone."""
    observed: ast.expr
    """The same, except that the rate of a population that has died out is not negative."""

    @property
    def variable(self) -> int | None:
        """The index of the variable that it simply is, or None."""
        names, alone = [state.name for state in self.model.states], ast.unparse(self.written)
        return names.index(alone) if alone in names else None

    @property
    def is_time(self) -> bool:
        """Whether it is simply the time."""
        return self.variable is None and ast.unparse(self.written) == TIME

    @np.errstate(all="ignore")
    def at(self, values: Point, points: Array, times: Array | float = 0.0) -> Array:
        """Return its value at each column of `points`, with NaN where it is undefined."""
        names = dict(zip(self.model.symbols, (*points, *map(np.float64, values)), strict=True))
        found = evaluate(self.observed, {TIME: np.asarray(times), **names}, np.float64, numeric)
        gaps = np.isnan(points).all(axis=0) | np.isnan(times)
        return np.where(np.isfinite(found) & ~gaps, found, np.nan)


@lru_cache(256)
def quantity_of(model: Model, text: str) -> Quantity:
    """Return the quantity that a text such as S + I, N'/N or total names, or raise InputError."""
    text, parts = " ".join(text.split()), model.reading.parts
    rates = {f"{state.name}'": state.rate for state in model.states}
    meanings = {
        **parts,
        **{name: rate for name, rate in rates.items() if name not in model.symbols},
    }
    variables = frozenset(state.name for state in model.states)
    changes = {f"{state.name}'": _change(model, state) for state in model.states}
    if model.discrete:
        for state in model.states:
            meanings[f"{state.name}''"] = state.next_value
            changes[f"{state.name}''"] = _next(model, state)
    known = frozenset({*model.symbols, *meanings})
    written = expression_in(text, variables, frozenset(parts), known, model.time, model.discrete)
    observed = {name: changes.get(name, tree) for name, tree in meanings.items()}
    return Quantity(model, text, written, *(substituted(written, m) for m in (meanings, observed)))


def _next(model: Model, state: State) -> ast.expr:
    """Return a map's variable one step on. A population that overshoots stops at 0."""
    return state.next_value if model.signed else call("max", state.next_value, ZERO)


def _change(model: Model, state: State) -> ast.expr:
    """Return a variable's rate of change. A population that has died out falls no further."""
    if model.discrete and not model.signed:
        return call("max", state.rate, negative(ast.Name(state.name)))
    if model.signed or per_capita(state.rate, state.name):
        return state.rate
    size = ast.Name(state.name)
    return minus(state.rate, times(call("heav", negative(size)), call("min", state.rate, ZERO)))
