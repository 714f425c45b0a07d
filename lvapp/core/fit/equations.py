"""What a fit needs to know of a model's equations, beside their rates."""

import ast
from dataclasses import replace
from functools import lru_cache

from lvapp.equations.algebra import ONE, substituted
from lvapp.equations.expression import TIME, names_in
from lvapp.equations.names import LAG
from lvapp.models.changes import altered
from lvapp.models.discontinuities import discontinuities_of
from lvapp.models.model import CLOCK, Model
from lvapp.models.naming import renamed
from lvapp.models.structure import system_of


@lru_cache(64)
def autonomous(model: Model) -> Model:
    """Return the model with a last variable in the place of the time, if its rates use that."""
    if not model.timed:
        return model.unnamed
    rates = [substituted(state.rate, {TIME: ast.Name(CLOCK)}) for state in model.states]
    return altered(model, [*rates, ONE], "autonomous")


@lru_cache(64)
def has_compartments(model: Model) -> bool:
    """Return whether the rates are written as gains and losses of amounts that stay positive."""
    values = tuple(0.3 + 0.01 * i for i in range(len(model.parameters)))
    nodes = (node for state in model.states for node in ast.walk(state.rate))
    losses = any(isinstance(node, ast.Sub | ast.USub) for node in nodes)
    return losses and bool(system_of(model, values).cannot_empty.all())


def without_lags(model: Model) -> Model:
    """Return the model with only the variables that have counts of their own, to match a file to.

    The earlier steps of a map are not among them, as they are read from the same columns.
    """
    rates = [state.rate for state in model.states if not state.name.endswith(LAG)]
    if len(rates) == len(model.states):
        return model
    shorter = replace(altered(model, rates, "without lags"), meanings=model.meanings[: len(rates)])
    return renamed(shorter, model.given_names[: len(rates)])


def has_unlike_pair(model: Model) -> bool:
    """Return whether a map's two variables play different parts, unlike species 1 and 2."""
    return model.discrete and not model.meanings[0][-1:].isdigit()


def wave_parameters(model: Model) -> set[str]:
    """Return the names that are within a sine or a cosine, or multiply one. Either sign will do."""

    def is_wave(tree: ast.expr) -> bool:
        match tree:
            case ast.BinOp(left, ast.Mult(), right):
                return is_wave(left) or is_wave(right)
            case ast.Call(ast.Name("sin" | "cos")):
                return True
        return False

    nodes = (node for state in model.states for node in ast.walk(state.rate))
    return {name for n in nodes if isinstance(n, ast.expr) and is_wave(n) for name in names_in(n)}


def moment_parameters(model: Model) -> set[str]:
    """Return the names that are compared with the time, as T is in step(t − T)."""
    found = set[str]()
    for node in (node for state in model.states for node in ast.walk(state.rate)):
        match node:
            case ast.BinOp(ast.Name(one), ast.Sub(), ast.Name(other)) if TIME in (one, other):
                found |= {one, other}
    return found if model.timed else set()


def jump_parameters(model: Model) -> set[str]:
    """Return the names that place a jump in the rates."""
    jumps = [one for one in discontinuities_of(autonomous(model)) if one.kind == "jump"]
    return {name for one in jumps for name in names_in(one.left) + names_in(one.right)}
