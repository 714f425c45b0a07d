"""Bounds a rate over many boxes at once, by interval arithmetic.

An `Interval` goes through the same compiled functions as an array does. The interval libraries
take one box a call, which is a thousand times too slow for a live picture.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

Ends = tuple[Any, Any]


class Interval(NDArrayOperatorsMixin):
    """All values from `low` to `high`. They are NaN where a function is undefined throughout."""

    def __init__(self, low: Any, high: Any) -> None:
        self.low, self.high = low, high

    def __array_ufunc__(self, function: np.ufunc, _: str, *operands: Any) -> "Interval":
        return Interval(*_RULES[function](*map(ends_of, operands)))


def ends_of(value: Any) -> Ends:
    """Return the low and the high end of an Interval. A plain number is both."""
    return (value.low, value.high) if isinstance(value, Interval) else (value, value)


def _product(a: Ends, b: Ends) -> Ends:
    # fmin and fmax ignore the NaN of 0 × ∞, which is right, as an infinite end is never reached.
    first, last = a[0] * b[0], a[1] * b[1]
    low, high = np.fmin(first, last), np.fmax(first, last)
    if a[0] is a[1] or b[0] is b[1]:
        return low, high
    first, last = a[0] * b[1], a[1] * b[0]
    return np.fmin(low, np.fmin(first, last)), np.fmax(high, np.fmax(first, last))


def _inverse(a: Ends) -> Ends:
    low, high = a
    if low is high:
        return (np.divide(1.0, low),) * 2
    pole = (low < 0) & (high > 0)
    return np.where(pole | (high == 0), -np.inf, 1 / high), np.where(
        pole | (low == 0), np.inf, 1 / low
    )


def _absolute(a: Ends) -> Ends:
    low, high = a
    return np.maximum(np.maximum(low, -high), 0), np.maximum(-low, high)


def _positive_part(a: Ends) -> Ends:
    return np.where(a[1] < 0, np.nan, np.maximum(a[0], 0)), a[1]


def _rising(function: np.ufunc) -> Callable[..., Ends]:
    return lambda *ends: (function(*(a[0] for a in ends)), function(*(a[1] for a in ends)))


def _power(base: Ends, exponent: Ends) -> Ends:
    if exponent[0] is not exponent[1]:
        return _RULES[np.exp](_product(_RULES[np.log](base), exponent))
    power = float(exponent[0])
    if power < 0:
        return _inverse(_power(base, (-power,) * 2))
    low, high = _positive_part(base) if power % 1 else base if power % 2 else _absolute(base)
    return low**power, high**power


def _passes(a: Ends, place: float, period: float) -> Any:
    """Return whether an interval holds `place` plus some whole number of periods."""
    return np.floor((a[1] - place) / period) >= np.ceil((a[0] - place) / period)


def _wave(function: np.ufunc, crest: float) -> Callable[[Ends], Ends]:
    def rule(a: Ends) -> Ends:
        first, last = function(a[0]), function(a[1])
        low = np.where(_passes(a, crest + np.pi, 2 * np.pi), -1.0, np.minimum(first, last))
        return low, np.where(_passes(a, crest, 2 * np.pi), 1.0, np.maximum(first, last))

    return rule


def _within(function: np.ufunc, least: float, most: float) -> Callable[[Ends], Ends]:
    """Return the rule for a monotonic function that is defined only from `least` to `most`."""

    def rule(a: Ends) -> Ends:
        outside = (a[1] < least) | (a[0] > most)
        first, last = (np.where(outside, np.nan, function(np.clip(end, least, most))) for end in a)
        return np.minimum(first, last), np.maximum(first, last)

    return rule


def _tangent(a: Ends) -> Ends:
    pole = _passes(a, np.pi / 2, np.pi)
    return np.where(pole, -np.inf, np.tan(a[0])), np.where(pole, np.inf, np.tan(a[1]))


_RULES: dict[np.ufunc, Callable[..., Ends]] = {
    np.add: lambda a, b: (a[0] + b[0], a[1] + b[1]),
    np.subtract: lambda a, b: (a[0] - b[1], a[1] - b[0]),
    np.negative: lambda a: (-a[1], -a[0]),
    np.multiply: _product,
    np.divide: lambda a, b: _product(a, _inverse(b)),
    np.power: _power,
    np.absolute: _absolute,
    **{f: _rising(f) for f in (np.exp, np.tanh, np.sinh, np.arctan, np.arcsinh)},
    **{f: _rising(f) for f in (np.sign, np.minimum, np.maximum)},
    **{f: _within(f, -1, 1) for f in (np.arcsin, np.arccos, np.arctanh)},
    np.arccosh: _within(np.arccosh, 1, np.inf),
    np.cosh: lambda a: _rising(np.cosh)(_absolute(a)),
    np.log: lambda a: _rising(np.log)(_positive_part(a)),
    np.sqrt: lambda a: _rising(np.sqrt)(_positive_part(a)),
    np.sin: _wave(np.sin, np.pi / 2),
    np.cos: _wave(np.cos, 0.0),
    np.tan: _tangent,
}
"""For each NumPy function, the ends of its result from the ends of its arguments."""
