"""Formats numbers, points and eigenvalues as a textbook prints them."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from decimal import Context, Decimal
from fractions import Fraction

DIGITS = 4
"""The default number of significant digits."""
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float | Fraction, digits: int = DIGITS) -> str:
    """Write a number to `digits` significant digits, with a true minus sign.

    Below 10⁻⁴ and from 10⁶ up, it has the form 1.5×10⁷. NaN and infinity are "undefined".
    """
    if not value:
        return "0"
    if isinstance(value, float) and not math.isfinite(value):
        return "undefined"
    if isinstance(value, float) and 1e-4 <= abs(value) < 10**digits - 1 and digits <= 6:
        return f"{value:.{digits}g}".replace("-", "−")
    context = Context(prec=digits)
    if isinstance(value, Fraction):
        rounded = context.divide(Decimal(value.numerator), Decimal(value.denominator))
    else:
        rounded = context.create_decimal(repr(float(value)))
    rounded = context.normalize(rounded)
    exponent = rounded.adjusted()
    if -4 <= exponent < 6:
        return f"{rounded:f}".replace("-", "−")
    mantissa = f"{context.scaleb(rounded, -exponent):f}".replace("-", "−")
    return f"{mantissa}×10{str(exponent).translate(_SUPERSCRIPTS)}"


def beside_one(value: float) -> str:
    """Write a number with enough digits to show on which side of 1, or of −1, it lies."""
    digits = (n for n in range(DIGITS, 12) if number(abs(value), n) != "1")
    return number(value, next(digits, DIGITS))


def point(coordinates: Iterable[float]) -> str:
    """Write a point as "(1, 2.5)", or as a bare number if it has one coordinate."""
    parts = [number(n) for n in coordinates]
    return f"({', '.join(parts)})" if len(parts) > 1 else parts[0]


def eigenvalues(values: Iterable[complex]) -> str:
    """Write eigenvalues to three digits. A conjugate pair is written once, with ±."""
    return ", ".join(eigenvalue_texts(values, lambda n: number(n, 3)))


def eigenvalue_texts(values: Iterable[complex], write: Callable[[float], str]) -> list[str]:
    """Write each real eigenvalue and each pair. Among more than three, repeats are counted."""
    values = list(values)
    texts = [
        f"{write(z.real)} ± {write(z.imag)}i" if z.imag else write(z.real)
        for z in values
        if z.imag >= 0
    ]
    if len(values) <= 3:
        return texts
    times = {1: "", 2: " (twice)"}
    return [text + times.get(n, f" ({n} times)") for text, n in Counter(texts).items()]


def comparison(left: Fraction, right: Fraction) -> tuple[str, str, str]:
    """Return (left, sign, right) as text, with enough digits to tell unequal sides apart."""
    digits = DIGITS
    while left != right and number(left, digits) == number(right, digits):
        digits += 1
    sign = "=" if left == right else ">" if left > right else "<"
    return number(left, digits), sign, number(right, digits)
