"""Where a rate may have a corner, a jump or a pulse."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from lvapp.equations.algebra import ZERO
from lvapp.equations.expression import evaluate, names_in
from lvapp.equations.functions import FLATTENING, ROUGH, numeric
from lvapp.models.model import Model, Point


@dataclass(frozen=True)
class Discontinuity:
    kind: str
    """A corner or a jump."""
    left: ast.expr
    right: ast.expr
    """It lies where these two are equal."""


@lru_cache(64)
def discontinuities_of(model: Model) -> tuple[Discontinuity, ...]:
    found = {}
    for function, arguments in varying_calls(model):
        if function in ROUGH:
            left, right = _equated(arguments)
            key = ROUGH[function], ast.dump(left), ast.dump(right)
            found[key] = Discontinuity(ROUGH[function], left, right)
    return tuple(found.values())


@lru_cache(64)
def may_pulse(model: Model) -> bool:
    """Whether a solver might step right over something in the rates, and never notice."""
    return any(function in FLATTENING for function, _ in varying_calls(model))


def varying_calls(model: Model) -> Iterator[tuple[str, list[ast.expr]]]:
    """Each function in the rates that is of some variable, with its arguments."""
    variables = {state.name for state in model.states}
    for node in (node for state in model.states for node in ast.walk(state.rate)):
        match node:
            case ast.Call(ast.Name(function), arguments) if variables & set(names_in(node)):
                yield function, arguments


def _equated(arguments: list[ast.expr]) -> tuple[ast.expr, ast.expr]:
    match [one for one in arguments if ast.unparse(one) != "0.0"]:
        case [ast.BinOp(left, ast.Sub(), right)] | [left, right]:
            return (right, left) if isinstance(left, ast.Constant) else (left, right)
        case [only]:
            return only, ZERO
    return ZERO, ZERO


@np.errstate(all="ignore")
def sides(model: Model, values: Point, points: Any) -> Any:
    names = dict(zip(model.symbols, (*points, *map(np.float64, values)), strict=True))
    gaps = [
        ast.BinOp(discontinuity.left, ast.Sub(), discontinuity.right)
        for discontinuity in discontinuities_of(model)
    ]
    found = [evaluate(gap, names, np.float64, numeric) for gap in gaps]
    return np.reshape(found, (len(gaps), points.shape[1]))
