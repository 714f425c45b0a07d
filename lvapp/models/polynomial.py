"""Expands rates exactly, for given parameters, if they are polynomials of low degree."""

import ast
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from lvapp.models.expression import evaluate
from lvapp.models.functions import OF_TWO, numeric

MAX_DEGREE = 4
MAX_BITS = 4000
"""Of a power of a parameter. A larger one would only be slow."""

Monomial = tuple[int, ...]
"""The indices of the variables in a product, in order and with repeats."""


class Polynomial:
    """One with a variable in it. A constant is a plain Fraction."""

    def __init__(self, terms: dict[Monomial, Fraction]) -> None:
        self.terms = terms

    def __add__(self, other: Any) -> Any:
        terms = dict(self.terms)
        for monomial, coefficient in terms_of(other).items():
            terms[monomial] = terms[monomial] + coefficient if monomial in terms else coefficient
        return _simplest(terms)

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Polynomial):
            return _simplest({monomial: c * other for monomial, c in self.terms.items()})
        terms: dict[Monomial, Fraction] = {}
        for first, a in self.terms.items():
            for second, b in other.terms.items():
                monomial = tuple(sorted(first + second))
                if len(monomial) > MAX_DEGREE:
                    raise TypeError("the degree is too high")
                terms[monomial] = terms[monomial] + a * b if monomial in terms else a * b
        return _simplest(terms)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Polynomial":
        return Polynomial({monomial: -c for monomial, c in self.terms.items()})

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / other)  # a TypeError if `other` has a variable in it


def expand(
    rates: Sequence[ast.expr], states: Sequence[str], values: Mapping[str, Fraction]
) -> list[dict[Monomial, Fraction]] | None:
    variables = {name: Polynomial({(i,): Fraction(1)}) for i, name in enumerate(states)}
    names = {**values, **variables}
    try:
        return [terms_of(evaluate(rate, names, call=_call, power=_power)) for rate in rates]
    except (TypeError, ValueError, ArithmeticError):
        return None


def terms_of(value: Polynomial | Fraction) -> dict[Monomial, Fraction]:
    return value.terms if isinstance(value, Polynomial) else {(): value} if value else {}


def _simplest(terms: dict[Monomial, Fraction]) -> Polynomial | Fraction:
    terms = {monomial: c for monomial, c in terms.items() if c}
    return Polynomial(terms) if any(terms) else terms.get((), Fraction(0))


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
