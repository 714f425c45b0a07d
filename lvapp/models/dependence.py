"""Which variables each rate depends on, as far as the written equations show."""

import ast
from functools import lru_cache

from lvapp.equations.algebra import per_capita
from lvapp.equations.expression import names_in
from lvapp.models.model import Model


def variables_in(model: Model, tree: ast.expr) -> frozenset[int]:
    """Return the indices of the variables in an expression."""
    names = names_in(tree)
    return frozenset(i for i, state in enumerate(model.states) if state.name in names)


@lru_cache(256)
def others_in_rates(model: Model, chosen: tuple[int, ...]) -> tuple[int, ...]:
    """Return the other variables on which the rates of the chosen ones depend."""
    used = {j for i in chosen for j in variables_in(model, model.states[i].rate)}
    return tuple(sorted(used.difference(chosen)))


@lru_cache(256)
def consumers_of(model: Model, chosen: tuple[int, ...]) -> tuple[int, ...]:
    """Return the other variables whose growth per head depends on the chosen ones alone.

    That growth must have both a gain and a loss, or it would be 0 only along an axis.
    """
    growths = [per_capita(state.rate, state.name) for state in model.states]
    return tuple(
        i
        for i, growth in enumerate(growths)
        if growth
        and i not in chosen
        and frozenset() < variables_in(model, growth) <= {*chosen}
        and _has_a_sum(growth)
    )


def _has_a_sum(tree: ast.expr) -> bool:
    """Return whether an expression has a sum or a logarithm anywhere but in a divisor."""
    match tree:
        case ast.BinOp(left, ast.Div() | ast.Pow(), _) | ast.UnaryOp(_, left):
            return _has_a_sum(left)
        case ast.BinOp(left, sign, right):
            return not isinstance(sign, ast.Mult) or _has_a_sum(left) or _has_a_sum(right)
        case ast.Call(ast.Name(function), arguments):
            return function in ("ln", "log") or any(map(_has_a_sum, arguments))
    return False
