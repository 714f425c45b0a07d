"""The places where a nullcline meets an axis, and the parameter that moves each of them."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lvapp.equations.expression import evaluate, names_in
from lvapp.equations.functions import numeric
from lvapp.models.model import Model, Point

_PLACES = (0.23, 0.61, 1.07, 1.9)
_VALUES = (0.7, 1.3, 2.9)
"""Where a rate is tried, as multiples of an axis and of the parameter. The last of each checks."""
NEARLY_ABSENT = 1e-60
"""Stands in for 0 on the other axis, where a species' own rate would vanish whatever the rest."""
EXACT = 1e-9


@dataclass(frozen=True)
class Handle:
    """A place where a species' nullcline meets an axis, and the parameter that moves it."""

    species: int
    axis: int
    parameter: int
    law: Point
    """To put the intercept at p, the parameter must be (a·p + b)/(c·p + d). These are a to d."""

    def place(self, values: Point) -> float:
        """Return where the nullcline meets the axis at these values of the parameters."""
        (a, b, c, d), value = self.law, values[self.parameter]
        return (d * value - b) / (a - c * value) if a != c * value else np.inf


def handles_of(model: Model, values: Point, sizes: Point) -> list[Handle]:
    """Return the intercepts that can be dragged. `sizes` are typical of each axis."""
    found, model = [], model.unnamed
    for species, axis, index in _choices(model):
        # A law does not depend on its own parameter, so while that is dragged it is remembered.
        rough = tuple(
            _rough(value) if i == index else value * used
            for i, (value, used) in enumerate(zip(values, _used(model)[species], strict=True))
        )
        if law := _law(model, rough, species, axis, index, sizes[axis]):
            found.append(Handle(species, axis, index, law))
    return found


def _rough(value: float) -> float:
    return float(f"1e{math.floor(math.log10(abs(value) or 1))}")


@lru_cache(64)
def _used(model: Model) -> list[list[bool]]:
    """For each rate, whether each parameter is in it."""
    return [
        [p.name in set(names_in(state.rate)) for p in model.parameters] for state in model.states
    ]


@lru_cache(64)
def _choices(model: Model) -> list[tuple[int, int, int]]:
    """For each species and axis, the parameter that moves that intercept and the least else."""
    span = range(len(model.states) if len(model.states) < 3 else 0)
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
    """Return a handle's law, or None unless the rate is linear in the parameter or its reciprocal.

    It is None too if the law through three places fails at a fourth.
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
    """Where each row is 0, if all are linear in what was tried."""
    (u, v, w), found = tried, []
    for first, second, third in rows:
        slope = (second - first) / (v - u)
        if not abs((third - second) / (w - v) - slope) < EXACT * abs(slope):
            return []
        found.append(u - first / slope)
    return found


def _through(needed: list[float], scale: float) -> Point | None:
    """The law through the first three places, by their cross-ratio, if it holds at the fourth."""
    (p, q, r, s), (u, v, w, x) = _PLACES, (value / scale for value in needed)
    j, k = (v - w) * (q - p), (v - u) * (q - r)
    law = u * j - w * k, w * k * p - u * j * r, j - k, k * p - j * r
    largest = max(map(abs, law)) or math.inf
    a, b, c, d = (n / largest if abs(n) > EXACT * largest else 0.0 for n in law)
    return (a, b, c, d) if any((c, d)) and abs(a * s + b - x * (c * s + d)) < 4 * EXACT else None
