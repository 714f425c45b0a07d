"""Detects the structure of a model's equations, once per model, with SymPy."""

import ast
from dataclasses import dataclass
from functools import cache

import sympy

from lvapp.models.expression import evaluate, exact, parse
from lvapp.models.model import Model, Point
from lvapp.models.system import System


@dataclass(frozen=True)
class Structure:
    """Nᵢ′ = Nᵢ(bᵢ + Σⱼ AᵢⱼNⱼ), with b and A as expressions in the parameters."""

    intrinsic: tuple[ast.expr, ...]
    interaction: tuple[tuple[ast.expr, ...], ...]
    intercepts: dict[tuple[int, int], ast.expr]
    """For (i, j), where the nullcline of species i meets axis j."""


@cache
def structure_of(model: Model) -> Structure:
    names = {name: sympy.Symbol(name) for name in model.symbols}
    states = [names[state.name] for state in model.states]
    per_capita = [
        sympy.cancel(evaluate(parse(state.rate), names) / names[state.name])
        for state in model.states
    ]
    interaction = sympy.Matrix(per_capita).jacobian(states)
    if interaction.has(*states):
        raise ValueError(f"the per-capita rates of {model.id} are not linear")
    intrinsic = [rate.subs(dict.fromkeys(states, 0)) for rate in per_capita]
    return Structure(
        intrinsic=tuple(map(_tree, intrinsic)),
        interaction=tuple(tuple(map(_tree, row)) for row in interaction.tolist()),
        intercepts={
            (i, j): _tree(-intrinsic[i] / entry) for (i, j), entry in interaction.todok().items()
        },
    )


def system_of(model: Model, values: Point) -> System:
    """The model with numbers for its parameters."""
    structure = structure_of(model)
    names = {p.name: exact(value) for p, value in zip(model.parameters, values, strict=True)}
    return System(
        intrinsic=tuple(evaluate(entry, names) for entry in structure.intrinsic),
        interaction=tuple(
            tuple(evaluate(entry, names) for entry in row) for row in structure.interaction
        ),
    )


def _tree(expression: sympy.Expr) -> ast.expr:
    return parse(str(sympy.cancel(expression)))
