"""Expands rates exactly, for given parameters, if they are polynomials of low degree."""

import ast
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from lvapp.equations.expression import evaluate
from lvapp.equations.functions import OF_TWO, numeric

MAX_DEGREE = 4
MAX_BITS = 4000
"""The most bits in an exact power of a parameter. A larger power is rounded, to save time."""

Monomial = tuple[int, ...]
"""The indices of the variables in a product, in order and with repeats."""


class Polynomial:
    """A polynomial that is not constant, as integer coefficients over one denominator.

    Arithmetic whose result is constant gives a plain Fraction. It raises TypeError if the result is
    no polynomial, or has a degree above MAX_DEGREE.
    """

    def __init__(self, terms: dict[Monomial, int], over: int = 1) -> None:
        self.terms, self.over = terms, over

    def __add__(self, other: Any, sign: int = 1) -> Any:
        added, below = _parts(other)
        over = math.lcm(self.over, below)
        own, factor = over // self.over, sign * (over // below)
        terms = {monomial: c * own for monomial, c in self.terms.items()}
        for monomial, c in added.items():
            terms[monomial] = terms.get(monomial, 0) + c * factor
        return _simplest(terms, over)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Polynomial):
            return self._times(*other.as_integer_ratio())
        terms: dict[Monomial, int] = {}
        for first, a in self.terms.items():
            for second, b in other.terms.items():
                monomial = tuple(sorted(first + second))
                if len(monomial) > MAX_DEGREE:
                    raise TypeError("the degree is too high")
                terms[monomial] = terms.get(monomial, 0) + a * b
        return _simplest(terms, self.over * other.over)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Any:
        return self._times(-1, 1)

    def __sub__(self, other: Any) -> Any:
        return self.__add__(other, -1)

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Polynomial) or not other:
            raise TypeError("the quotient is no polynomial")
        return self._times(other.denominator, other.numerator)

    def _times(self, above: int, below: int) -> Any:
        terms = {monomial: c * above for monomial, c in self.terms.items()}
        return _simplest(terms, self.over * below)


def expand(
    rates: Sequence[ast.expr], states: Sequence[str], values: Mapping[str, Fraction]
) -> list[dict[Monomial, Fraction]] | None:
    """Return each rate's exact coefficients, or None unless all are polynomials of low degree."""
    variables = {name: Polynomial({(i,): 1}) for i, name in enumerate(states)}
    names = {**values, **variables}
    try:
        return [terms_of(evaluate(rate, names, call=_call, power=_power)) for rate in rates]
    except (TypeError, ValueError, ArithmeticError):
        return None


def terms_of(value: Polynomial | Fraction) -> dict[Monomial, Fraction]:
    """Return the coefficient of each monomial, without those that are 0."""
    terms, over = _parts(value)
    return {monomial: Fraction(c, over) for monomial, c in terms.items() if c}


def _parts(value: Polynomial | Fraction) -> tuple[dict[Monomial, int], int]:
    if isinstance(value, Polynomial):
        return value.terms, value.over
    return {(): value.numerator}, value.denominator


def _simplest(terms: dict[Monomial, int], over: int) -> Polynomial | Fraction:
    if not all(terms.values()):
        terms = {monomial: c for monomial, c in terms.items() if c}
    return Polynomial(terms, over) if any(terms) else Fraction(terms.get((), 0), over)


@np.errstate(all="ignore")
def _call(function: str, *arguments: Any) -> Fraction:
    if function in OF_TWO:
        return Fraction((min if function == "min" else max)(arguments))
    return Fraction(float(numeric(function, float(*arguments))))


def _power(base: Any, exponent: Any) -> Any:
    whole = isinstance(exponent, Fraction) and exponent.denominator == 1
    if isinstance(base, Polynomial) and whole and 0 <= exponent <= MAX_DEGREE:
        return math.prod([base] * int(exponent), start=Fraction(1))
    if whole and isinstance(base, Fraction):
        bits = abs(exponent) * max(abs(base.numerator), base.denominator).bit_length()
        if bits < MAX_BITS:
            return base**exponent
    return Fraction(math.pow(base, exponent))
