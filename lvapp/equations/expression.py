"""Evaluates and inspects expressions. They are `ast` trees, which keep the order of terms."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

TIME = "t"
"""The name of the independent variable in every tree, whatever the user calls it."""
OPERATIONS: dict[type[ast.operator], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def exact(value: float) -> Fraction:
    """Return the fraction that a float stands for, so that 1.1 × 100 is 110 and 3 × 0.333… is 1.

    That is its shortest decimal. If that needs all of a float's digits, it is a simple fraction
    that rounds to the same float, where there is one.
    """
    decimal = Decimal(text := repr(float(value)))  # NumPy's floats have another repr
    fraction = Fraction(*decimal.as_integer_ratio())
    if len(text) >= 15 and len(decimal.as_tuple().digits) >= 15:
        scale = Fraction(10) ** decimal.adjusted()
        simple = (fraction / scale).limit_denominator(10**6) * scale
        return simple if float(simple) == value else fraction
    return fraction


def evaluate(
    tree: ast.expr,
    names: Mapping[str, Any],
    constant: Callable[[float], Any] = exact,
    call: Callable[..., Any] | None = None,
    power: Callable[[Any, Any], Any] = operator.pow,
) -> Any:
    """Return the value of a tree, in any arithmetic: fractions, arrays, intervals or SymPy's.

    `names` has the value of each name, and `constant` converts each number. `call` takes a
    function's name and its arguments. Without it, a function raises TypeError.
    """

    def value(node: ast.expr) -> Any:
        if isinstance(node, ast.BinOp):
            return OPERATIONS.get(type(node.op), power)(value(node.left), value(node.right))
        if isinstance(node, ast.Name):
            return constant(math.pi) if node.id == "pi" else names[node.id]
        match node:
            case ast.Constant(float(number)):
                return constant(number)
            case ast.UnaryOp(ast.USub(), operand):
                return -value(operand)
            case ast.Call(ast.Name(function), arguments) if call:
                return call(function, *map(value, arguments))
        raise TypeError(f"not arithmetic: {ast.dump(node)}")

    return value(tree)


def names_in(tree: ast.expr) -> list[str]:
    """Return the variables and parameters in a tree, in the order of their first appearance."""
    match tree:
        case ast.Name(name):
            return [] if name == "pi" else [name]
        case ast.BinOp(left, _, right) | ast.Call(_, [left, right]):
            return list(dict.fromkeys(names_in(left) + names_in(right)))
        case ast.UnaryOp(_, inner) | ast.Call(_, [inner]):
            return names_in(inner)
    return []


def is_in_call(tree: ast.expr, name: str) -> bool:
    """Return whether a name is in a function's argument.

    Differentiating may not reveal that, as the derivative of sign(x) is 0.
    """
    return any(isinstance(node, ast.Call) and name in names_in(node) for node in ast.walk(tree))
