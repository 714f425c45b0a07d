"""The working for equilibria that are the roots of a quadratic, as under a harvest quota."""

import ast
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce

from lvapp.equations import algebra
from lvapp.explain.steps.rounding import factor, figure, in_full, operands, rounded, square_root
from lvapp.explain.steps.working import Line, Math, Working, equal, fraction, joined
from lvapp.models.formulas import Quadratic


def roots(w: Working, quadratic: Quadratic) -> tuple[list[Line], list[Fraction]]:
    """Return the working by the quadratic formula, and the distinct real roots.

    Both are empty if the square's coefficient is 0 at these parameter values, if a coefficient is
    undefined, or if the discriminant is beyond the range of floats.
    """
    a, b, c = (w.value(tree) for tree in quadratic.coefficients)
    if not a or b is None or c is None:
        return [], []
    state, discriminant = w.model.states[quadratic.species], b * b - 4 * a * c
    if discriminant and not 1e-300 < abs(discriminant) < 1e300:
        return [], []
    numbers = [algebra.constant(float(rounded(n))) for n in (a, b, c)]
    forms = [_equation(w, state.name, trees) for trees in (quadratic.coefficients, numbers)]
    lines = []
    words = f"The {w.noun} of {state.label} is 0 at the roots of a quadratic:"
    if other := quadratic.other:
        line = equal(w.state(other.species), w.symbols(other.tree))
        lines.append(
            Line(f"In the {w.noun} of {state.label}, substitute the other nullcline,", line)
        )
        words = f"That {w.noun} is then 0 at the roots of a quadratic:"
    lines += [Line(words, forms[0])] + [Line("In numbers,", forms[1])] * (forms[0] != forms[1])

    sides = []
    if found := operands((a, b, c), lambda a, b, c: [b * b - 4 * a * c], [discriminant]):
        first, second, third = map(factor, found[0])
        sides.append(f"{second}² − 4 × {first} × {third}")
    lines.append(Line("Its discriminant is", equal(*sides, figure(discriminant))))
    if discriminant < 0:
        return [*lines, Line("That is negative, so there is no equilibrium of this kind.")], []

    both = _solutions(a, -b, discriminant)
    formula = []
    if found := operands((a, -b, discriminant), _solutions, both):
        square, middle, under = found[0]
        top = f"{in_full(middle)} ± √{factor(under)}"
        formula.append(fraction(top, f"2 × {factor(square)}"))
    distinct = list(dict.fromkeys(both))
    star = w.state(quadratic.species, starred=True)
    lines.append(Line(math=equal(star, *formula, " and ".join(map(figure, distinct)))))
    return lines, distinct


def _solutions(square: Fraction, middle: Fraction, discriminant: Fraction) -> list[Fraction]:
    """Return both roots by the quadratic formula, given a, −b and the discriminant."""
    return [(middle + sign * square_root(discriminant)) / (2 * square) for sign in (1, -1)]


def _equation(w: Working, name: str, coefficients: Sequence[ast.expr]) -> Math:
    """Write ax² + bx + c = 0 for the variable called `name`."""
    powers = algebra.raised(ast.Name(name), algebra.TWO), ast.Name(name), algebra.ONE
    terms = map(algebra.times, coefficients, powers)
    return joined(w.symbols(reduce(algebra.plus, terms)), " = 0")
