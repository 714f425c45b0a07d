"""Finds the periods and switching times in rates that depend on time."""

import ast
import math
from dataclasses import dataclass

import numpy as np

from lvapp.equations.algebra import derivative
from lvapp.equations.expression import evaluate, is_in_call, names_in
from lvapp.equations.functions import FLATTENING, numeric
from lvapp.models.discontinuities import varying_calls
from lvapp.models.model import Model, Point


@dataclass(frozen=True)
class Forcing:
    """The times at which something happens to a model through its clock variable."""

    periods: tuple[float, ...] = ()
    """The period of each sine and cosine of the clock."""
    moments: tuple[float, ...] = ()
    """The time of each switch or pulse: where its t − 5, or the like, passes through 0."""


@np.errstate(all="ignore")
def forcing_of(model: Model, values: Point) -> Forcing:
    """Return the positive periods and switching times of a model, or none if it has no clock."""
    if model.clock is None:
        return Forcing()
    clock, variables = model.states[model.clock].name, {state.name for state in model.states}
    names = dict(zip(model.symbols, np.append(np.zeros(len(variables)), values), strict=True))

    def is_linear(tree: ast.expr) -> bool:
        alone = variables.intersection(names_in(tree)) == {clock} and not is_in_call(tree, clock)
        return alone and clock not in names_in(derivative(tree, clock))

    def linear_parts(tree: ast.expr) -> list[ast.expr]:
        inner = [part for part in ast.iter_child_nodes(tree) if isinstance(part, ast.expr)]
        return [tree] if is_linear(tree) else [one for part in inner for one in linear_parts(part)]

    def at_zero(tree: ast.expr) -> float:
        return evaluate(tree, names, np.float64, numeric)

    periods, moments = [], []
    for function, arguments in varying_calls(model):
        if function in ("sin", "cos") and is_linear(arguments[0]):
            periods.append(math.tau / abs(at_zero(derivative(arguments[0], clock))))
        elif function in FLATTENING:
            parts = [part for argument in arguments for part in linear_parts(argument)]
            moments += [-at_zero(part) / at_zero(derivative(part, clock)) for part in parts]
    return Forcing(*(tuple(n for n in times if 0 < n < math.inf) for times in (periods, moments)))
