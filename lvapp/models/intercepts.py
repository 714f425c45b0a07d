"""Finds the textbook formulas for the places where straight nullclines meet the axes."""

import ast
from functools import cache

import sympy

from lvapp.equations import parse
from lvapp.equations.expression import evaluate
from lvapp.models.model import Model


def intercept_name(model: Model, species: int, axis: int) -> ast.expr | None:
    """Return a formula, such as K1/a12, for where a species' nullcline meets an axis, or None.

    Only a family's unharvested models have one, as others may take too long to simplify.
    """
    return (
        None
        if not model.family or model.harvests or model.discrete
        else _names(model.unnamed).get((species, axis))
    )


@cache
def _names(model: Model) -> dict[tuple[int, int], ast.expr]:
    symbols = {name: sympy.Symbol(name) for name in model.symbols}
    states = [symbols[state.name] for state in model.states]
    found: dict[tuple[int, int], ast.expr] = {}
    for i, state in enumerate(model.states):
        rate = evaluate(state.rate, symbols, sympy.Rational)
        fraction = (sympy.factor_terms(rate) / states[i]).as_numer_denom()
        for j, along in enumerate(states):
            axis = {other: sympy.S.Zero for other in states if other != along}
            above, below = (part.xreplace(axis).as_poly(along) for part in fraction)
            if above is None or below is None:
                continue
            line, divisor = above.cancel(below, include=True)
            if (line.degree(), divisor.degree()) == (1, 0):
                place = sympy.cancel(-line.TC() / line.LC())
                found |= {} if place.is_number else {(i, j): parse(str(place))}
    return found
