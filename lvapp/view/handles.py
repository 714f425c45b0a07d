"""Drag handles: the points where a nullcline meets an axis, and the parameter that moves each."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lvapp.equations.expression import evaluate, names_in
from lvapp.equations.functions import numeric
from lvapp.models.model import Model, Point

_PLACES = (0.23, 0.61, 1.07, 1.9)
_VALUES = (0.7, 1.3, 2.9)
"""A rate is sampled at these multiples of the parameter, and _PLACES of the axis's size.

The last of each only checks the formula that the others give.
"""
NEARLY_ABSENT = 1e-60
"""Stands in for 0 on the other axis, as at exactly 0 that species' rate always vanishes."""
EXACT = 1e-9
"""The relative difference below which two numbers count as equal."""


@dataclass(frozen=True)
class Handle:
    """A place where a species' nullcline meets an axis, and the parameter that moves it."""

    species: int
    axis: int
    parameter: int
    law: Point
    """The numbers a to d: the intercept is at p when the parameter is (a·p + b)/(c·p + d)."""

    def place(self, values: Point) -> float:
        """Return where the nullcline meets the axis at these values of the parameters."""
        (a, b, c, d), value = self.law, values[self.parameter]
        return (d * value - b) / (a - c * value) if a != c * value else np.inf


def handles_of(model: Model, values: Point, sizes: Point) -> list[Handle]:
    """Return the intercepts that can be dragged. `sizes` has a typical size for each axis."""
    found, model = [], model.unnamed
    for species, axis, index in _choices(model):
        # A law does not depend on its own parameter, so only that one's magnitude is passed.
        rough = tuple(
            _rough(value) if i == index else value * used
            for i, (value, used) in enumerate(zip(values, _used(model)[species], strict=True))
        )
        if law := _law(model, rough, species, axis, index, sizes[axis]):
            found.append(Handle(species, axis, index, law))
    return found


def _rough(value: float) -> float:
    """Return the power of ten at or below a value's magnitude, or 1 for 0."""
    return float(f"1e{math.floor(math.log10(abs(value) or 1))}")


@lru_cache(64)
def _used(model: Model) -> list[list[bool]]:
    """Return, for each rate, whether each parameter occurs in it."""
    return [
        [p.name in set(names_in(state.rate)) for p in model.parameters] for state in model.states
    ]


@lru_cache(64)
def _choices(model: Model) -> list[tuple[int, int, int]]:
    """Return (species, axis, parameter) for each intercept that some parameter can move.

    The parameter is the one that moves the fewest other intercepts, and occurs in the fewest rates.
    """
    span = range(len(model.states) if len(model.states) < 3 and not model.timed else 0)
    generic = tuple(0.83 + 0.17 * np.sqrt(np.arange(len(model.parameters))))
    used = _used(model)
    choices = []
    for species in span:
        own = [i for i, within in enumerate(used[species]) if within]
        movers = [{i for i in own if _law(model, generic, species, axis, i, 1)} for axis in span]
        for axis, able in enumerate(movers):
            ranks = [(sum(i in m for m in movers), sum(row[i] for row in used), -i) for i in able]
            choices += [(species, axis, -min(ranks)[2])] if ranks else []
    return choices


@np.errstate(all="ignore")
def _law(
    model: Model, values: Point, species: int, axis: int, index: int, size: float
) -> Point | None:
    """Return a handle's `law`, or None unless the rate is linear in the parameter or its inverse.

    It is also None if the formula through three sample points fails at a fourth.
    """
    unit = values[index]
    names = {p.name: np.float64(value) for p, value in zip(model.parameters, values, strict=True)}
    tried = {state.name: np.float64(NEARLY_ABSENT) for state in model.states}
    varied = {
        model.states[axis].name: size * np.array(_PLACES).repeat(len(_VALUES)),
        model.parameters[index].name: unit * np.array(_VALUES * len(_PLACES)),
    }
    rates = evaluate(model.states[species].rate, names | tried | varied, np.float64, numeric)
    if not np.ndim(rates):
        return None
    rows = rates.reshape(len(_PLACES), len(_VALUES)).tolist()
    needed = _zeros(rows, _VALUES)
    if not needed and all(reciprocals := _zeros(rows, tuple(1 / value for value in _VALUES))):
        needed = [1 / reciprocal for reciprocal in reciprocals]
    if not needed or not EXACT < (scale := max(map(abs, needed))) < 1 / EXACT:
        return None  # only rounding error, or the stand-in for 0, would call for such a value
    if max(needed) - min(needed) < EXACT * scale or not (law := _through(needed, scale)):
        return None
    a, b, c, d = law
    return a * unit * scale / size, b * unit * scale, c / size, d


def _zeros(rows: list[list[float]], tried: Point) -> list[float]:
    """Return the zero of each row as a linear function of `tried`, or nothing if one is not so."""
    (u, v, w), found = tried, []
    for first, second, third in rows:
        slope = (second - first) / (v - u)
        if not abs((third - second) / (w - v) - slope) < EXACT * abs(slope):
            return []
        found.append(u - first / slope)
    return found


def _through(needed: list[float], scale: float) -> Point | None:
    """Return the Möbius map through the first three places, or None if it misses the fourth."""
    (p, q, r, s), (u, v, w, x) = _PLACES, (value / scale for value in needed)
    j, k = (v - w) * (q - p), (v - u) * (q - r)
    law = u * j - w * k, w * k * p - u * j * r, j - k, k * p - j * r
    largest = max(map(abs, law)) or math.inf
    a, b, c, d = (n / largest if abs(n) > EXACT * largest else 0.0 for n in law)
    return (a, b, c, d) if any((c, d)) and abs(a * s + b - x * (c * s + d)) < 4 * EXACT else None
