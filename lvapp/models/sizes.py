"""Estimates the typical size of each variable: that at which the terms of the rates are alike.

In logarithms, "these two terms are equal" is a linear equation, so least squares gives the sizes.
They follow any change of units, and a search that begins from them works at any scale.
"""

import ast
import math
from dataclasses import dataclass

import numpy as np

from lvapp.equations.expression import OPERATIONS
from lvapp.equations.functions import JUMPS, numeric
from lvapp.models.model import Model, Point
from lvapp.models.system import Array

MOST_DECADES = 40
"""Within this many powers of ten, products of sizes still fit in a float."""
_HINT = 1e-4
"""The weight of the starts. It is small, so they decide only what the terms leave open."""


@dataclass(frozen=True)
class Sizes:
    """The scales of a system's variables and of its time."""

    typical: Array
    """The typical size of each variable."""
    time: float
    spread: float
    """By how many powers of ten some terms still differ."""


@np.errstate(all="ignore")
def sizes_of(model: Model, values: Point, starts: tuple[Point, ...] = ()) -> Sizes:
    """Return the scales at which a model's terms are most alike, for these parameter values.

    The starts set any scale that the terms do not, as in a linear system.
    """
    size = len(model.states)
    # A term is a vector: its powers of each variable and of time, then log10 of its coefficient.
    basis = np.eye(size + 2)
    names = dict(zip(model.symbols, (*basis[:size], *map(np.float64, values)), strict=True))
    alike: list[Array] = []

    def term(value: Array | float) -> Array:
        return value if isinstance(value, np.ndarray) else basis[-1] * np.log10(abs(value))

    def of(tree: ast.expr) -> Array | float:
        """Return a tree as a term, or as a plain number if it holds no variable.

        Whatever in it should be of size 1, such as the ratio of two added terms, goes in `alike`.
        """
        match tree:
            case ast.Name(name):
                return names.get(name, np.float64(math.pi))
            case ast.UnaryOp(_, operand):
                inner = of(operand)
                return inner if isinstance(inner, np.ndarray) else -inner
            case ast.Call(ast.Name(function), [argument]):
                if not isinstance(inner := of(argument), np.ndarray):
                    return numeric(function, inner)
                if function in ("abs", "sqrt"):
                    return inner / (2 if function == "sqrt" else 1)
                alike.extend([inner] * (function not in JUMPS))
                return 0 * inner
            case ast.Call(ast.Name(function), [left, right]):
                if isinstance(a := of(left), np.ndarray) | isinstance(b := of(right), np.ndarray):
                    return combined(a, ast.Add(), b)
                return numeric(function, a, b)
            case ast.BinOp(left, operation, right):
                return combined(of(left), operation, of(right))
        return np.float64(ast.literal_eval(tree))

    def combined(a: Array | float, operation: ast.operator, b: Array | float) -> Array | float:
        if not isinstance(a, np.ndarray) and not isinstance(b, np.ndarray):
            return OPERATIONS.get(type(operation), np.power)(a, b)
        if isinstance(operation, ast.Pow):
            if not isinstance(b, np.ndarray):
                return a * b
            alike.append(b)
            return 0 * b
        if not isinstance(a, np.ndarray) and not a:
            return b if isinstance(operation, ast.Add | ast.Sub) else a
        if not isinstance(b, np.ndarray) and not b:
            return b if isinstance(operation, ast.Mult) else a
        if isinstance(operation, ast.Mult | ast.Div):
            return term(a) + (1 if isinstance(operation, ast.Mult) else -1) * term(b)
        alike.append(term(a) - term(b))
        return (term(a) + term(b)) / 2

    for i, state in enumerate(model.states):
        alike.append(term(of(state.rate)) - basis[i] + basis[size])
    table = np.array([row for row in alike if np.isfinite(row).all()]).reshape(-1, size + 2)
    given = abs(np.array(starts, dtype=float).reshape(-1, size)).max(axis=0, initial=0)
    hints = basis[: size + 1].copy()
    hints[:size, -1] = -np.log10(np.where(given > 0, given, 1))
    hints *= _HINT * np.append(np.where(given > 0, 1, 0.01), 1e-4)[:, None]
    both = np.vstack([table, hints])
    logs = np.linalg.lstsq(both[:, :-1], -both[:, -1], rcond=1e-14)[0]
    spread = abs(table.dot(np.append(logs, 1))).max(initial=0)
    *typical, time = 10 ** logs.round(3).clip(-MOST_DECADES, MOST_DECADES)
    return Sizes(np.array(typical), float(time), float(spread))
