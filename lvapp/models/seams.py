"""Where a rate may have a corner or a jump."""

import ast
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from lvapp.models.algebra import ZERO
from lvapp.models.expression import evaluate, names_in
from lvapp.models.functions import ROUGH, numeric
from lvapp.models.model import Model, Point


@dataclass(frozen=True)
class Seam:
    kind: str
    """A corner or a jump."""
    left: ast.expr
    right: ast.expr
    """It lies where these two are equal."""


@lru_cache(64)
def seams_of(model: Model) -> tuple[Seam, ...]:
    variables, found = {state.name for state in model.states}, {}
    for node in (node for state in model.states for node in ast.walk(state.rate)):
        match node:
            case ast.Call(ast.Name(function), arguments) if function in ROUGH:
                left, right = _equated(arguments)
                if not variables.isdisjoint(names_in(node)):
                    key = ROUGH[function], ast.dump(left), ast.dump(right)
                    found[key] = Seam(ROUGH[function], left, right)
    return tuple(found.values())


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
    gaps = [ast.BinOp(seam.left, ast.Sub(), seam.right) for seam in seams_of(model)]
    found = [evaluate(gap, names, np.float64, numeric) for gap in gaps]
    return np.reshape(found, (len(gaps), points.shape[1]))
