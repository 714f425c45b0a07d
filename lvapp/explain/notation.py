"""Numbers as a textbook prints them."""

import math
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction

DIGITS = 4
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float | Fraction, digits: int = DIGITS) -> str:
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


def point(coordinates: Iterable[float]) -> str:
    parts = [number(n) for n in coordinates]
    return f"({', '.join(parts)})" if len(parts) > 1 else parts[0]


def eigenvalues(values: Iterable[complex]) -> str:
    """A conjugate pair is written once, with ±."""
    return ", ".join(
        f"{number(z.real, 3)} ± {number(z.imag, 3)}i" if z.imag else number(z.real, 3)
        for z in values
        if z.imag >= 0
    )


def comparison(left: Fraction, right: Fraction) -> tuple[str, str, str]:
    """Both sides and the sign between them, with digits enough to tell unequal sides apart."""
    digits = DIGITS
    while left != right and number(left, digits) == number(right, digits):
        digits += 1
    sign = "=" if left == right else ">" if left > right else "<"
    return number(left, digits), sign, number(right, digits)
