"""Tells a true zero of the rates, where terms cancel, from one due to underflow or rounding."""

import ast
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from lvapp.equations.functions import JUMPS, numeric
from lvapp.models.model import Model, Point
from lvapp.models.system import Array, Mask

NEGLIGIBLE = 1e-10
"""A rate counts as 0 below this fraction of its terms. So does a term within a sum."""
_LIMITS = {"tanh": 1.0, "atan": math.pi / 2}


class _Part(NamedTuple):
    """The value of part of a rate, with how nearly it vanishes."""

    value: Any
    share: Any
    """Its size relative to the terms that make it: 0 if it vanishes, and 1 if nothing cancels."""
    rounded: Any
    """Whether rounding lost something in it, as in tanh(50), so that it may cancel by accident."""


@np.errstate(all="ignore")
def balanced(model: Model, values: Point, points: Array) -> Mask:
    """Return, for each point, whether every rate is negligible beside the terms that make it."""
    names = dict(zip(model.symbols, (*points, *map(np.float64, values)), strict=True))
    found = np.ones(points.shape[1], bool)
    for state in model.states:
        found &= _part(state.rate, names | {"pi": np.float64(math.pi)}).share <= NEGLIGIBLE
    return found


def _part(tree: ast.expr, names: Mapping[str, Any]) -> _Part:
    match tree:
        case ast.BinOp(_, ast.Add() | ast.Sub()) | ast.UnaryOp():
            return _sum([(sign, _part(term, names)) for sign, term in _terms(tree, 1)])
        case ast.BinOp(left, operation, right):
            a, b = _part(left, names), _part(right, names)
            if isinstance(operation, ast.Mult):
                return _Part(a.value * b.value, a.share * b.share, a.rounded | b.rounded)
            if isinstance(operation, ast.Div):
                return _Part(a.value / b.value, a.share, a.rounded | b.rounded)
            share = np.where(b.value > 0, a.share ** np.maximum(b.value, 1), 1)
            return _Part(a.value**b.value, share, a.rounded | b.rounded)
        case ast.Call(ast.Name(function), [argument]):
            return _call(function, _part(argument, names))
        case ast.Call(ast.Name(function), [left, right]):
            a, b = _part(left, names), _part(right, names)
            first = numeric(function, a.value, b.value) == a.value
            return _Part(*(np.where(first, *pair) for pair in zip(a, b, strict=True)))
    value = names[tree.id] if isinstance(tree, ast.Name) else np.float64(ast.literal_eval(tree))
    return _Part(value, 1.0 * (value != 0), False)


def _terms(tree: ast.expr, sign: int) -> Iterator[tuple[int, ast.expr]]:
    match tree:
        case ast.UnaryOp(_, operand):
            yield from _terms(operand, -sign)
        case ast.BinOp(left, ast.Add() | ast.Sub() as operation, right):
            yield from _terms(left, sign)
            yield from _terms(right, sign if isinstance(operation, ast.Add) else -sign)
        case _:
            yield sign, tree


def _sum(terms: list[tuple[int, _Part]]) -> _Part:
    value = sum(sign * term.value for sign, term in terms)
    gross = sum(abs(term.value) for _, term in terms)
    rounded, share = np.False_, np.float64(0)
    for _, term in terms:
        lost = (term.share > NEGLIGIBLE) & (abs(term.value) <= NEGLIGIBLE * gross)
        rounded, share = rounded | term.rounded | lost, np.maximum(share, term.share)
    return _Part(value, share * np.where(rounded | (gross == 0), 1, abs(value) / gross), rounded)


def _call(function: str, argument: _Part) -> _Part:
    value = numeric(function, argument.value)
    if function in ("exp", "cosh"):
        return _Part(value, 1.0, argument.rounded)
    if function in JUMPS:
        return _Part(value, 1.0 * (value != 0), False)
    if function in ("abs", "sqrt", "sinh", "asin", "asinh", "atanh", *_LIMITS):
        saturated = abs(abs(value) - _LIMITS.get(function, math.nan)) <= NEGLIGIBLE
        return _Part(value, argument.share, argument.rounded | saturated)
    # The other functions can be 0 where their argument is not, as in sin(π) and ln(1).
    share = np.fmin(abs(value / argument.value), 1)
    if function in ("sin", "tan"):
        share = share * argument.share
    elif function != "cos":
        share = np.fmin(abs(value), 1)
    return _Part(value, np.where(argument.rounded, 1, share), argument.rounded)
