"""Finds the periods and switching times in rates that depend on time."""

import ast
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from lvapp.equations.algebra import derivative
from lvapp.equations.expression import TIME, evaluate, is_in_call, names_in
from lvapp.equations.functions import FLATTENING, numeric
from lvapp.models.model import Model, Point
from lvapp.models.system import Array

MOST_TURNS = 400
"""A common period holds at most this many turns of the fastest wave, enough for days in a year."""
MOST_FOLDS = 8
"""A rate may repeat up to this many times within the common period of its waves, as sin² t does."""

_WAVES = {"sin": math.tau, "cos": math.tau, "tan": math.pi}


@dataclass(frozen=True)
class Forcing:
    """The times at which something happens to a model's rates."""

    periods: tuple[float, ...] = ()
    """The period of each sine and cosine of the time."""
    moments: tuple[float, ...] = ()
    """The time of each switch or pulse: where its t − 5, or the like, passes through 0."""
    period: float | None = None
    """The least period of all the rates, or None unless they are seen to repeat."""


@np.errstate(all="ignore")
def forcing_of(model: Model, values: Point) -> Forcing:
    """Return the periods and the positive switching times of a model. Most models have none."""
    if not model.timed and model.clock is None:
        return Forcing()
    time = TIME if model.timed or model.clock is None else model.states[model.clock].name
    others = {state.name for state in model.states} - {time}
    names = dict(zip(model.symbols, np.append(np.zeros(len(model.states)), values), strict=True))

    def at_zero(tree: ast.expr) -> float:
        return float(evaluate(tree, names | {time: np.float64(0)}, np.float64, numeric))

    def pace(tree: ast.expr) -> float | None:
        """Return how fast a tree grows with the time, or None unless it does so steadily."""
        if time not in names_in(tree) or is_in_call(tree, time):
            return None
        slope = derivative(tree, time)
        return at_zero(slope) if {time, *others}.isdisjoint(names_in(slope)) else None

    def waves(tree: ast.AST) -> Iterator[float]:
        """Yield the period of each wave, and NaN for each other use of the time."""
        match tree:
            case ast.Call(ast.Name(function), [angle]) if function in _WAVES:
                if (speed := pace(angle)) is not None:
                    yield from [_WAVES[function] / abs(speed)] if speed else []
                    return
            case ast.Name(name) if name == time:
                yield math.nan
        for part in ast.iter_child_nodes(tree):
            yield from waves(part)

    def zeros(tree: ast.AST, flattened: bool) -> Iterator[float]:
        """Yield where each steady part of the argument of a function that levels off is 0."""
        alone = flattened and isinstance(tree, ast.expr) and others.isdisjoint(names_in(tree))
        if alone and isinstance(tree, ast.expr) and (speed := pace(tree)):
            yield -at_zero(tree) / speed
            return
        flattened |= isinstance(tree, ast.Call) and ast.unparse(tree.func) in FLATTENING
        for part in ast.iter_child_nodes(tree):
            yield from zeros(part, flattened)

    found = [period for state in model.states for period in waves(state.rate)]
    moments = [moment for state in model.states for moment in zeros(state.rate, False)]
    periods, moments = ([n for n in times if 0 < n < math.inf] for times in (found, moments))
    common = _common(periods) if model.timed and periods and periods == found else None
    return Forcing(tuple(periods), tuple(moments), common and _least(model, values, common))


def _common(periods: list[float]) -> float | None:
    """Return the least common multiple of some periods, or None if they have no small one."""
    shortest = min(periods)
    if max(periods) > MOST_TURNS * shortest:
        return None
    ratios = [Fraction(period / shortest).limit_denominator(MOST_TURNS) for period in periods]
    turns = math.lcm(*(ratio.numerator for ratio in ratios))
    exact = np.allclose(np.array(ratios, float) * shortest, periods, rtol=1e-12, atol=0)
    return float(f"{turns * shortest:.15g}") if exact and turns <= MOST_TURNS else None


def _least(model: Model, values: Point, period: float) -> float:
    """Return the shortest whole fraction of a period after which the rates are the same again."""
    random = np.random.RandomState(0)
    points = 10 ** random.uniform(-1, 1, (len(model.states), 600))
    times = period * random.uniform(size=600)
    names = dict(zip(model.symbols, (*points, *map(np.float64, values)), strict=True))

    def rates(shift: float) -> Array:
        now = names | {TIME: times + shift}
        found = [evaluate(state.rate, now, np.float64, numeric) for state in model.states]
        return np.array(np.broadcast_arrays(times, *found)[1:])

    first = rates(0)
    for folds in range(MOST_FOLDS, 1, -1):
        # If no sample shows any change at all, a narrow pulse may lie between them.
        swing = np.nan_to_num(abs(rates(0.382 * period / folds) - first)).max(axis=1)
        misses = np.nan_to_num(abs(rates(period / folds) - first)).max(axis=1)
        if swing.any() and (misses <= 1e-9 * swing).all():
            return period / folds
    return period
