"""Formulas for a system of two linear equations, x′ = ax + by + e and y′ = cx + dy + f."""

import ast

from lvapp.equations.algebra import (
    ZERO,
    derivative,
    is_longer,
    minus,
    over,
    plus,
    substituted,
    times,
)
from lvapp.equations.expression import names_in
from lvapp.explain.steps.working import Line, Working, equal
from lvapp.models.discontinuities import discontinuities_of

LONGEST = 30
"""The most nodes in a coefficient's expression tree for these formulas to be used."""


def equilibrium(w: Working) -> list[Line]:
    """Return the working for the equilibrium by Cramer's rule.

    Returns [] unless the system is linear and has exactly one equilibrium.
    """
    if not (found := _coefficients(w)):
        return []
    a, b, c, d, e, f = found
    determinant = minus(times(a, d), times(b, c))
    if not w.value(determinant):
        return []
    tops = minus(times(b, f), times(e, d)), minus(times(e, c), times(a, f))
    words = f"Both {w.noun}s are linear. They are 0 at just one point, as their determinant"
    return [
        Line(f"{words} is not 0:", equal("Δ", *w.chain(determinant))),
        *(
            Line(math=equal(w.state(i, starred=True), *w.chain(over(top, determinant))))
            for i, top in enumerate(tops)
        ),
    ]


def invariants(w: Working) -> list[Line]:
    """Return the working for the Jacobian's trace and determinant, or [] if it is not constant."""
    if w.model.discrete or not (found := _coefficients(w)):
        return []
    a, b, c, d, *_ = found
    return [
        Line("J is the same everywhere, so", equal("τ", *w.chain(plus(a, d)))),
        Line(math=equal("Δ", *w.chain(minus(times(a, d), times(b, c))))),
    ]


def _coefficients(w: Working) -> list[ast.expr] | None:
    """Return a, b, c, d, e and f, or None unless the model is two short linear equations."""
    names = [state.name for state in w.model.states]
    found = [derivative(state.rate, name) for state in w.model.states for name in names]
    if (
        len(names) != 2
        or w.lagged
        or discontinuities_of(w.model)
        or any(is_longer(tree, LONGEST) or set(names) & set(names_in(tree)) for tree in found)
    ):
        return None
    return found + [
        substituted(s.rate, dict.fromkeys(names, ZERO), tidy=True) for s in w.model.states
    ]
