"""Rewrites typed equations for a time that is counted from another origin."""

import ast

from lvapp.equations.algebra import substituted
from lvapp.equations.expression import TIME
from lvapp.equations.writing import equation_text
from lvapp.models.changes import changed
from lvapp.models.custom import custom_model
from lvapp.models.model import Model
from lvapp.models.naming import renamed


def shifted(model: Model, origin: float) -> Model:
    """Return the model with t + `origin` in the place of t, and the same changes and names."""
    declared, sign = model.declared, ast.Add() if origin > 0 else ast.Sub()
    later = {TIME: ast.BinOp(ast.Name(TIME), sign, ast.Constant(abs(origin)))}
    rates = {state.name: substituted(state.rate, later) for state in declared.states}
    text = "; ".join(
        equation_text(name, rate, model.time)
        for name, rate in rates.items()
        if f"{name}'" not in rates
    )
    other = custom_model(text, frozenset(p.name for p in declared.parameters))
    return renamed(changed(other, model.harvests, model.populations), model.given_names)
