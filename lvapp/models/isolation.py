"""Solves for a map's fixed points by undoing one operation at a time, as a student would.

That works where an unknown occurs just once, even inside an exponential or a power.
"""

import ast
from collections.abc import Iterator, Sequence

from lvapp.equations.algebra import (
    ONE,
    ZERO,
    call,
    minus,
    negative,
    over,
    per_capita,
    plus,
    raised,
    substituted,
    times,
)
from lvapp.equations.expression import names_in
from lvapp.equations.names import LAG
from lvapp.models.model import Model

Solved = list[tuple[int, ast.expr]]
"""Variables by their indices, each with a formula that may name those before it."""


def at_rest(model: Model, tree: ast.expr) -> ast.expr:
    """Return an expression as it is at a fixed point, where earlier values equal present ones."""
    names = {state.name: ast.Name(state.name.rstrip(LAG)) for state in model.states}
    return substituted(tree, names)


def fixed_point(model: Model, present: Sequence[int]) -> Solved:
    """Return formulas for the fixed point with just these variables present, or else []."""
    own = [state for state in model.states if LAG not in state.name]
    absent = {state.name: ZERO for i, state in enumerate(own) if i not in present}
    equations = []
    for state in own:
        after = _tidied(at_rest(model, state.next_value), absent)
        if state.name not in absent:
            factor = per_capita(after, state.name)
            equations.append((factor, ONE) if factor else (after, ast.Name(state.name)))
        elif ast.dump(after) != ast.dump(ZERO):
            return []  # it would not stay absent
    left, found = {own[i].name: i for i in present}, Solved()
    while left:
        if not (step := next(_solvable(equations, left), None)):
            return []
        index, name, formula = step
        found.append((left.pop(name), formula))
        del equations[index]
    return found


def _solvable(
    equations: Sequence[tuple[ast.expr, ast.expr]], unknown: dict[str, int]
) -> Iterator[tuple[int, str, ast.expr]]:
    """Yield the index, the unknown and its formula for each equation with one unknown, once."""
    for index, (first, second) in enumerate(equations):
        nodes = [*ast.walk(first), *ast.walk(second)]
        names = [node.id for node in nodes if isinstance(node, ast.Name) and node.id in unknown]
        if len(names) == 1:
            sides = (first, second) if names[0] in names_in(first) else (second, first)
            if formula := _isolated(*sides, names[0]):
                yield index, names[0], formula


def _isolated(tree: ast.expr, value: ast.expr, name: str) -> ast.expr | None:
    """Solve tree = value for a name that occurs once in it. A power gives its positive root."""
    match tree:
        case ast.Name():
            return value
        case ast.UnaryOp(_, inner):
            return _isolated(inner, negative(value), name)
        case ast.Call(ast.Name("exp"), [inner]):
            return _isolated(inner, _logarithm(value), name)
        case ast.Call(ast.Name("log"), [inner]):
            return _isolated(inner, _tidied(call("exp", value), {}), name)
        case ast.Call(ast.Name("sqrt"), _):
            return None  # squaring could make up a root
        case ast.BinOp(left, operation, right):
            first = name in names_in(left)
            inner, other = (left, right) if first else (right, left)
            return _isolated(inner, _undone(operation, value, other, first), name)
    return None


def _undone(operation: ast.operator, value: ast.expr, other: ast.expr, first: bool) -> ast.expr:
    """Return the `first` or the second operand, given the result and the other operand."""
    same = ast.dump(value) == ast.dump(other)
    match operation:
        case ast.Add():
            return ZERO if same else minus(value, other)
        case ast.Sub():
            return plus(value, other) if first else ZERO if same else minus(other, value)
        case ast.Mult() if isinstance(other, ast.UnaryOp):
            return over(negative(value), other.operand)
        case ast.Mult() if isinstance(value, ast.BinOp) and isinstance(value.op, ast.Div):
            return over(value.left, times(other, value.right))
        case ast.Mult():
            return over(value, other)
        case ast.Div():
            return times(other, value) if first else over(other, value)
    if not first:
        return over(_logarithm(value), _logarithm(other))
    return ONE if ast.dump(value) == ast.dump(ONE) else raised(value, over(ONE, other))


def _logarithm(tree: ast.expr) -> ast.expr:
    match tree:
        case ast.Constant(1.0):
            return ZERO
        case ast.BinOp(ast.Constant(1.0), ast.Div(), bottom):
            return negative(_logarithm(bottom))
    return call("log", tree)


def _tidied(tree: ast.expr, zeros: dict[str, ast.Constant]) -> ast.expr:
    """Return a tree with some names set to 0, and with exp(0) and 1 − 1 worked out."""
    match tree:
        case ast.Call(ast.Name("exp"), [inner]):
            inner = _tidied(inner, zeros)
            return ONE if ast.dump(inner) == ast.dump(ZERO) else call("exp", inner)
        case ast.BinOp(left, operation, right):
            left, right = _tidied(left, zeros), _tidied(right, zeros)
            if isinstance(operation, ast.Sub) and ast.dump(left) == ast.dump(right):
                return ZERO
            tree = ast.BinOp(left, operation, right)
    return substituted(tree, zeros, tidy=True)
