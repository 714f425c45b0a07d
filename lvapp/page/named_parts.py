"""Typesets an entry's equations as its file has them, with named parts such as a growth rate g.

A model's rates have those parts written out, which can make an equation several lines long.
"""

import ast
import re
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace

from dash.development.base_component import Component

from lvapp.equations.expression import names_in
from lvapp.explain.typeset import Html, Plain, stated
from lvapp.models.model import SHARED, Model
from lvapp.page.widgets import formula


class _Namer(ast.NodeTransformer):
    """Puts a part's name wherever a tree has that part written out."""

    def __init__(self, parts: Mapping[str, ast.expr]) -> None:
        self.names = {ast.unparse(tree): name for name, tree in parts.items()}

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        name = self.names.get(ast.unparse(node))
        return ast.Name(name) if name else self.generic_visit(node)


def parts_in_rates(model: Model) -> dict[str, ast.expr]:
    """Return the named parts that an entry's equations use, as opposed to those only plotted.

    Typed equations are shown as they were read, and maps with their steps, so those have none.
    """
    parts = {} if model.typed or model.discrete else model.reading.parts
    return {n: tree for n, tree in parts.items() if re.findall(rf"\b{n}\b", model.equations)[1:]}


def equations_with_parts(model: Model) -> list[list[Component]]:
    """Return each variable's equation, followed by the named parts that it is the first to use."""
    parts = parts_in_rates(model)
    namer, plain, typeset = _Namer(parts), Plain(model), Html(model)
    typeset.symbols |= {name: (name, SHARED) for name in parts}
    groups = []
    for state in stated(model):
        short = replace(state, rate=namer.visit(deepcopy(state.rate))) if namer.names else state
        new = {name: parts.pop(name) for name in names_in(short.rate) if name in parts}
        spoken, shown = (
            [w.equation(short), *(f"{w.name(n)} = {w.write(tree)}" for n, tree in new.items())]
            for w in (plain, typeset)
        )
        groups.append(list(map(formula, spoken, shown)))
    return groups
