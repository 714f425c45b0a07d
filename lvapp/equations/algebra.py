"""Algebra and calculus on syntax trees, done as by hand: terms keep their order.

Nothing is expanded, so the work is bounded for any equation that the reader accepts.
"""

import ast
from collections import Counter
from collections.abc import Collection, Mapping
from functools import reduce
from itertools import islice

ZERO, ONE, TWO = ast.Constant(0.0), ast.Constant(1.0), ast.Constant(2.0)


def constant(value: float) -> ast.expr:
    """Return the tree of a number. A negative one is a minus sign before its size."""
    return negative(ast.Constant(-value)) if value < 0 else ast.Constant(value + 0.0)


def negative(tree: ast.expr) -> ast.expr:
    """Return −tree, without a double minus or a −0."""
    if _is(tree, 0):
        return tree
    return tree.operand if isinstance(tree, ast.UnaryOp) else ast.UnaryOp(ast.USub(), tree)


def plus(left: ast.expr, right: ast.expr) -> ast.expr:
    """Return left + right, dropping zeros and writing a + (−b) as a − b."""
    if _is(left, 0) or _is(right, 0):
        return right if _is(left, 0) else left
    if isinstance(right, ast.UnaryOp):
        return ast.BinOp(left, ast.Sub(), right.operand)
    if isinstance(right, ast.BinOp) and isinstance(right.op, ast.Add | ast.Sub):
        return ast.BinOp(plus(left, right.left), right.op, right.right)
    return ast.BinOp(left, ast.Add(), right)


def minus(left: ast.expr, right: ast.expr) -> ast.expr:
    """Return left − right, simplified as by `plus`."""
    return plus(left, negative(right))


def times(left: ast.expr, right: ast.expr) -> ast.expr:
    """Return left · right, dropping ones, with signs in front and any divisor at the end."""
    match left, right:
        case (ast.Constant(0.0), _) | (_, ast.Constant(1.0)):
            return left
        case (_, ast.Constant(0.0)) | (ast.Constant(1.0), _):
            return right
        case (ast.UnaryOp(_, first), second) | (first, ast.UnaryOp(_, second)):
            return negative(times(first, second))
        case first, ast.BinOp(top, ast.Div(), bottom):
            return over(times(first, top), bottom)
        case first, ast.BinOp(second, ast.Mult(), third):
            return times(times(first, second), third)
        case ast.Constant(float(a)), ast.Constant(float(b)) if a.is_integer() and b.is_integer():
            return ast.Constant(a * b)
    return ast.BinOp(left, ast.Mult(), right)


def over(top: ast.expr, bottom: ast.expr) -> ast.expr:
    """Return top / bottom, with any sign in front and no division by 1."""
    if _is(top, 0) or _is(bottom, 1):
        return top
    if isinstance(top, ast.UnaryOp):
        return negative(over(top.operand, bottom))
    return ast.BinOp(top, ast.Div(), bottom)


def raised(base: ast.expr, exponent: ast.expr) -> ast.expr:
    """Return base to the power of exponent, simplified if that is 0 or 1."""
    if _is(exponent, 0) or _is(exponent, 1):
        return base if _is(exponent, 1) else ONE
    return ast.BinOp(base, ast.Pow(), exponent)


_TIDY = {ast.Add: plus, ast.Sub: minus, ast.Mult: times, ast.Div: over, ast.Pow: raised}


def substituted(tree: ast.expr, names: Mapping[str, ast.expr], tidy: bool = False) -> ast.expr:
    """Return the tree with other trees in the place of some names.

    If `tidy`, the zeros and ones that result are dropped.
    """
    match tree:
        case ast.Name(name):
            return names.get(name, tree)
        case ast.UnaryOp(sign, operand):
            inner = substituted(operand, names, tidy)
            return negative(inner) if tidy else ast.UnaryOp(sign, inner)
        case ast.Call(function, arguments):
            return ast.Call(function, [substituted(one, names, tidy) for one in arguments], [])
        case ast.BinOp(left, operation, right):
            left, right = substituted(left, names, tidy), substituted(right, names, tidy)
            return (
                _TIDY[type(operation)](left, right) if tidy else ast.BinOp(left, operation, right)
            )
    return tree


def change_in(name: str, next_value: ast.expr) -> ast.expr:
    """Return a variable's change in a step. If it is a term of its next value, that is left out."""
    rest = _without_term(next_value, name, ast.Add)
    return ast.BinOp(next_value, ast.Sub(), ast.Name(name)) if rest is None else rest


def after_change(name: str, change: ast.expr) -> ast.expr:
    """Return a variable's next value. It is the inverse of `change_in`."""
    rest = _without_term(change, name, ast.Sub)
    return _with_first_term(ast.Name(name), change) if rest is None else rest


def _without_term(tree: ast.expr, name: str, sign: type[ast.operator]) -> ast.expr | None:
    """Return a sum without its last term that is just a name with this sign, or None."""
    match tree:
        case ast.BinOp(left, ast.Add() | ast.Sub() as operation, right):
            if isinstance(operation, sign) and ast.unparse(right) == name:
                return left
            if (rest := _without_term(left, name, sign)) is None:
                return None
            if rest is ZERO:
                return right if isinstance(operation, ast.Add) else negative(right)
            return ast.BinOp(rest, operation, right)
    return ZERO if ast.unparse(tree) == (name if sign is ast.Add else f"-{name}") else None


def _with_first_term(first: ast.expr, tree: ast.expr) -> ast.expr:
    match tree:
        case ast.BinOp(left, ast.Add() | ast.Sub() as operation, right):
            return ast.BinOp(_with_first_term(first, left), operation, right)
    return plus(first, tree)


def per_capita(tree: ast.expr, name: str) -> ast.expr | None:
    """Return the tree divided by a name, or None unless that is a factor of every term."""
    match tree:
        case ast.Name(other) if other == name:
            return ONE
        case ast.UnaryOp(_, operand) if inner := per_capita(operand, name):
            return negative(inner)
        case ast.BinOp(ast.Name(other), ast.Pow(), ast.Constant(float(n))) if other == name:
            return raised(tree.left, constant(n - 1)) if n >= 1 else None
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            first, second = per_capita(left, name), per_capita(right, name)
            return _TIDY[type(sign)](first, second) if first and second else None
        case ast.BinOp(left, ast.Mult() | ast.Div() as sign, right):
            if first := per_capita(left, name):
                return _TIDY[type(sign)](first, right)
            second = per_capita(right, name) if isinstance(sign, ast.Mult) else None
            return second and times(left, second)
    return None


def derivative(tree: ast.expr, name: str) -> ast.expr:
    """Return the partial derivative of a tree with respect to a name."""
    match tree:
        case ast.Name(other) if other == name:
            return ONE
        case ast.UnaryOp(_, operand):
            return negative(derivative(operand, name))
        case ast.Call(ast.Name(function), [argument]):
            inner = derivative(argument, name)
            return times(inner, _outer_derivative(function, argument))
        case ast.Call(ast.Name(function), [first, second]):
            gaps = minus(first, second), minus(second, first)
            steps = [call("step", gap) for gap in gaps[:: 1 if function == "max" else -1]]
            return plus(*map(times, (derivative(first, name), derivative(second, name)), steps))
        case ast.BinOp(left, operation, right):
            return _derivative_of_operation(left, operation, right, name)
    return ZERO


def ordered(tree: ast.expr, states: Collection[str]) -> ast.expr:
    """Return the tree with its products in textbook order, and with x·x as x².

    The order is numbers, parameters, the variables in `states`, and then other factors.
    """
    match tree:
        case ast.UnaryOp(_, operand):
            return negative(ordered(operand, states))
        case ast.BinOp(_, ast.Mult(), _):
            factors = [ordered(factor, states) for factor in _factors(tree)]
            names = Counter(factor.id for factor in factors if isinstance(factor, ast.Name))
            powers = [
                raised(ast.Name(name), constant(names[name]))
                for name in sorted(names, key=lambda name: name in states)
            ]
            numbers = [factor for factor in factors if isinstance(factor, ast.Constant)]
            rest = [factor for factor in factors if not isinstance(factor, ast.Constant | ast.Name)]
            return reduce(times, numbers + powers + rest)
        case ast.BinOp(left, operation, right):
            return ast.BinOp(ordered(left, states), operation, ordered(right, states))
    return tree


def _factors(tree: ast.expr) -> list[ast.expr]:
    if isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Mult):
        return _factors(tree.left) + _factors(tree.right)
    return [tree]


def is_longer(tree: ast.expr, nodes: int) -> bool:
    """Return whether a tree has more than so many nodes, without counting them all."""
    return next(islice(ast.walk(tree), nodes, None), None) is not None


def _derivative_of_operation(
    left: ast.expr, operation: ast.operator, right: ast.expr, name: str
) -> ast.expr:
    """Return the derivative of a sum, a difference, a product, a quotient or a power."""
    first, second = derivative(left, name), derivative(right, name)
    match operation:
        case ast.Mult():
            return plus(times(first, right), times(left, second))
        case ast.Div():
            return minus(over(first, right), over(times(second, left), raised(right, TWO)))
        case ast.Pow():
            whole = isinstance(right, ast.Constant) and isinstance(right.value, float)
            less = constant(round(ast.literal_eval(right) - 1, 15)) if whole else minus(right, ONE)
            by_base = times(times(first, right), raised(left, less))
            return plus(by_base, times(times(second, raised(left, right)), call("ln", left)))
    return _TIDY[type(operation)](first, second)


def _outer_derivative(function: str, x: ast.expr) -> ast.expr:
    """Return the derivative of a function at x, away from any corner or jump."""
    square = raised(x, TWO)
    return {
        "exp": call("exp", x),
        "ln": over(ONE, x),
        "log": over(ONE, x),
        "log10": over(ONE, times(x, call("ln", constant(10)))),
        "log2": over(ONE, times(x, call("ln", TWO))),
        "sqrt": over(ONE, times(TWO, call("sqrt", x))),
        "sin": call("cos", x),
        "cos": negative(call("sin", x)),
        "tan": over(ONE, raised(call("cos", x), TWO)),
        "sinh": call("cosh", x),
        "cosh": call("sinh", x),
        "tanh": minus(ONE, raised(call("tanh", x), TWO)),
        "asin": over(ONE, call("sqrt", minus(ONE, square))),
        "acos": negative(over(ONE, call("sqrt", minus(ONE, square)))),
        "atan": over(ONE, plus(ONE, square)),
        "asinh": over(ONE, call("sqrt", plus(square, ONE))),
        "acosh": over(ONE, call("sqrt", minus(square, ONE))),
        "atanh": over(ONE, minus(ONE, square)),
        "abs": call("sign", x),
        "sign": ZERO,
        "step": ZERO,
        "heav": ZERO,
    }[function]


def call(function: str, *arguments: ast.expr) -> ast.expr:
    """Return the tree of a function applied to its arguments."""
    return ast.Call(ast.Name(function), list(arguments), [])


def _is(tree: ast.expr, value: float) -> bool:
    return isinstance(tree, ast.Constant) and tree.value == value
