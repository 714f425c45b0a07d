"""Rounds the numbers of a worked step, so that a reader who repeats it gets the printed result."""

import math
from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Context
from fractions import Fraction

from lvapp.explain.notation import number

MOST_EXTRA = 6
"""The most digits that an operand may get beyond its usual ones."""
FLOAT_DIGITS = 13
"""How many significant digits of a computed float are trusted."""


def rounded(value: float | Fraction, extra: int = 0) -> Fraction:
    """Round to three decimals, kept within three to six significant digits, plus `extra` digits.

    Halves are rounded away from 0, as they are by hand.
    """
    exact = value if isinstance(value, Fraction) else Fraction(f"{value:.{FLOAT_DIGITS}g}")
    top, bottom = exact.as_integer_ratio()
    whole = Context(prec=FLOAT_DIGITS).divide(top, bottom).adjusted() + 1
    digits = min(max(whole + 3, 3), 6) + extra
    return Fraction(Context(prec=digits, rounding=ROUND_HALF_UP).divide(top, bottom))


def figure(value: float | Fraction) -> str:
    """Write a result with the usual digits of `rounded`, such as 70.588 or −0.0441."""
    return in_full(rounded(value)) if _is_finite(value) else number(value)


def in_full(value: Fraction) -> str:
    """Write all the digits of a number that has been rounded."""
    return number(value, 17)


def factor(value: Fraction) -> str:
    """Write a rounded number as a factor: in brackets if it is negative or has a power of ten."""
    text = in_full(value)
    return f"({text})" if value < 0 or "×" in text else text


def operands(
    values: Sequence[float | Fraction],
    calculate: Callable[..., Sequence[Fraction | None]],
    results: Sequence[float | Fraction],
    extras: Sequence[int] = (),
) -> tuple[list[Fraction], int] | None:
    """Round `values` to the fewest digits from which `calculate` gives the printed `results`.

    Returns the rounded values and how many extra digits they needed. `extras` gives the extra
    digits with which each result is printed, if any. Returns None if no number of digits is enough,
    as when thirds cancel to exactly 0. The step then shows its result alone.
    """
    if not all(map(_is_finite, (*values, *results))):
        return None
    wanted = list(zip(results, extras or [0] * len(results), strict=True))
    for extra in range(MOST_EXTRA + 1):
        shown = [rounded(value, extra) for value in values]
        if all(
            found is not None and rounded(found, more) == rounded(result, more)
            for found, (result, more) in zip(calculate(*shown), wanted, strict=True)
        ):
            return shown, extra
    return None


def square_root(value: Fraction) -> Fraction:
    """Return the square root: exactly if it is rational, and otherwise to 60 digits or more."""
    top, bottom = value.as_integer_ratio()
    return Fraction(math.isqrt(top * bottom * 10**120), bottom * 10**60)


def _is_finite(value: float | Fraction) -> bool:
    return isinstance(value, Fraction) or math.isfinite(value)
