"""Arithmetic as a syntax tree, which keeps the order in which a textbook writes it."""

import ast
import operator
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

OPERATIONS: dict[type[ast.operator], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def exact(value: float) -> Fraction:
    """The decimal that a person wrote for a float, so that 1.1 × 100 is 110."""
    return Fraction(*Decimal(repr(value)).as_integer_ratio())


@cache
def parse(declared: str) -> ast.expr:
    """The tree of an expression in a model's declaration. Not for text from a user."""
    return ast.parse(declared, mode="eval").body


def evaluate(tree: ast.expr, names: Mapping[str, Any]) -> Any:
    """The value of a tree, exact for fractions and symbolic for SymPy symbols."""
    match tree:
        case ast.Name(name):
            return names[name]
        case ast.Constant(int(value) | float(value)):
            return exact(value)
        case ast.UnaryOp(ast.USub(), operand):
            return -evaluate(operand, names)
        case ast.BinOp(left, operation, right):
            return OPERATIONS[type(operation)](evaluate(left, names), evaluate(right, names))
    raise ValueError(f"not arithmetic: {ast.unparse(tree)}")
