"""Reads numbers as people type them, and writes them as links spell them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from lvapp.errors import InputError, quote
from lvapp.models.model import Domain

_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[+-]?[0-9]+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_MINUSES = str.maketrans("−–‒", "---")
_LONGEST = 100


@dataclass(frozen=True)
class Limits:
    """The valid values of a field. `smallest` and `largest` bound its magnitude unless it is 0."""

    domain: Domain
    smallest: float
    largest: float


def read_number(text: str, field: str, limits: Limits) -> float:
    """Parse a typed decimal or fraction within its limits, or raise InputError naming `field`."""
    typed = text.strip() if text.isascii() else text.strip().translate(_MINUSES)
    if not typed:
        raise InputError(f"{field} is empty. Type a number.")
    above, slash, below = typed.partition("/")
    value = _decimal(above.strip(), field, text)
    if slash:
        if not (divisor := _decimal(below.strip(), field, text)) or math.isinf(divisor):
            raise InputError(f"{field}: {quote(text)} cannot be divided out.")
        # As decimals, 0.3/0.1 is 3. As floats it is not.
        value = float(Decimal(repr(value)) / Decimal(repr(divisor)))
    if not limits.domain.admits(value):
        raise InputError(f"{field} must be {limits.domain.value}, not {quote(text)}.")
    if abs(value) > limits.largest:
        raise InputError(f"{field} is too large: the limit is {write_number(limits.largest)}.")
    if 0 < abs(value) < limits.smallest:
        raise InputError(f"{field} is too small: the limit is {write_number(limits.smallest)}.")
    return value + 0.0  # −0 is 0


def _decimal(typed: str, field: str, whole: str) -> float:
    """Parse a number with a decimal point or comma. Refuse an ambiguous one such as 1,234."""
    if not (match := len(typed) <= _LONGEST and _NUMBER.fullmatch(typed)):
        raise InputError(
            f"{field} must be a finite number such as 0.5, 2/3 or 2e3, not {quote(whole)}."
        )
    if "," in typed and _THOUSANDS.fullmatch(typed):
        large, small = typed.replace(",", ""), typed.replace(",", ".")
        raise InputError(f"{field}: {quote(typed)} could be {large} or {small}. Type one of those.")
    value = float(typed.replace(",", "."))
    if not value and match[1].strip("0.,"):  # too small for a float
        return math.copysign(math.ulp(0), value)
    return value


def write_number(value: float) -> str:
    """Return compact text that reads back as exactly the same float."""
    text = repr(float(value)).removesuffix(".0")
    if abs(value) >= 1e7:
        mantissa, exponent = f"{value:.{max(len(text.strip('-0')) - 1, 0)}e}".split("e")
        short = f"{mantissa}e{int(exponent)}"
        text = short if len(short) < len(text) and float(short) == value else text
    return re.sub(r"e\+?(-?)0*", r"e\1", text) if "e" in text else text


def write_point(point: Iterable[float]) -> str:
    """Return a point's coordinates with commas between them."""
    return ",".join(map(write_number, point))


def read_whole(text: str, field: str, least: int, most: int) -> int:
    """Parse a whole number from `least` to `most`, or raise InputError naming `field`."""
    if not re.fullmatch(r"[0-9]{1,12}", text) or not least <= int(text) <= most:
        raise InputError(
            f"{field} must be a whole number from {least} to {most}, not {quote(text)}."
        )
    return int(text)


def two_digits(value: float) -> float:
    """Round to two significant digits."""
    return float(f"{value:.2g}")
