"""The places where a nullcline meets an axis, and the parameter that moves each of them."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lvapp.models.expression import evaluate, names_in, numeric
from lvapp.models.model import Model, Point
from lvapp.models.system import Array

_PLACES = np.array([[0.23], [0.61], [1.07], [1.9]])
_VALUES = np.array([0.7, 1.3, 2.9])
"""Where a rate is tried, as multiples of an axis and of the parameter. The last of each checks."""
NEARLY_ABSENT = 1e-60
"""Stands in for 0 on the other axis, where a species' own rate would vanish whatever the rest."""
EXACT = 1e-9


@dataclass(frozen=True)
class Handle:
    species: int
    axis: int
    parameter: int
    law: Point
    """To put the intercept at p, the parameter must be (a·p + b)/(c·p + d). These are a to d."""

    def place(self, values: Point) -> float:
        (a, b, c, d), value = self.law, values[self.parameter]
        return (d * value - b) / (a - c * value) if a != c * value else np.inf


def handles_of(model: Model, values: Point, sizes: Point) -> list[Handle]:
    """`sizes` are typical of each axis."""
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


@lru_cache(256)
@np.errstate(all="ignore")
def _law(
    model: Model, values: Point, species: int, axis: int, index: int, size: float
) -> Point | None:
    """None unless the rate is linear in the parameter or its reciprocal, and the law fits."""
    unit = values[index]
    names = {p.name: np.float64(value) for p, value in zip(model.parameters, values, strict=True)}
    tried = {state.name: np.float64(NEARLY_ABSENT) for state in model.states}
    varied = {model.states[axis].name: size * _PLACES, model.parameters[index].name: unit * _VALUES}
    rates = evaluate(model.states[species].rate, names | tried | varied, np.float64, numeric)
    rates = np.broadcast_to(rates, (len(_PLACES), len(_VALUES)))
    needed = _zeros(rates, _VALUES)
    if needed is None and (reciprocals := _zeros(rates, 1 / _VALUES)) is not None:
        needed = 1 / reciprocals
    if needed is None or not EXACT < (scale := float(abs(needed).max())) < 1 / EXACT:
        return None  # only rounding error, or the stand-in for 0, would call for such a value
    if np.ptp(needed) < EXACT * scale:
        return None
    places = _PLACES[:, 0]
    rows = np.array([places, places**0, -needed / scale * places, -needed / scale]).T
    _, strengths, laws = np.linalg.svd(rows)
    if strengths[-1] > EXACT:
        return None
    a, b, c, d = np.where(abs(laws[-1]) > EXACT, laws[-1], 0).tolist()
    return a * unit * scale / size, b * unit * scale, c / size, d


def _zeros(rates: Array, tried: Array) -> Array | None:
    """Where each row is 0, if it is linear in what was tried."""
    first, second = (np.diff(rates) / np.diff(tried)).T
    return (
        tried[0] - rates[:, 0] / first if (abs(second - first) < EXACT * abs(first)).all() else None
    )
