"""Chooses axes that show what matters."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context

from lvapp.core.nullclines import intercepts
from lvapp.models.model import Point
from lvapp.models.system import System

# Further out than these multiples of a capacity, showing a thing would squash all the rest.
FURTHEST_INTERCEPT = 3.5
FURTHEST_START = 12
_UPWARDS = Context(prec=2, rounding=ROUND_CEILING)


@dataclass(frozen=True)
class Frame:
    window: Point
    """The least and the greatest value on each axis in turn."""
    ceiling: float
    """The top of the time series."""


def fit(system: System, starts: Sequence[Point]) -> Frame:
    window: list[float] = []
    ceiling, crossings = 0.0, intercepts(system)
    for axis, capacity in enumerate(system.capacities.tolist()):
        near = [s[axis] for s in starts if s[axis] <= FURTHEST_START * capacity]
        tallest = max(1.3 * capacity, 1.1 * max(near, default=0))
        named = [n for (_, j), n in crossings.items() if j == axis]
        furthest = max(n for n in named if n <= FURTHEST_INTERCEPT * capacity)
        window += [0.0, round_up(max(tallest, 1.1 * furthest))]
        ceiling = max(ceiling, round_up(tallest))
    return Frame(tuple(window), ceiling)


def hides(frame: Frame, system: System, starts: Sequence[Point]) -> bool:
    """Whether a capacity or a start is out of sight that `fit` would show."""
    for axis, capacity in enumerate(system.capacities.tolist()):
        low, high = frame.window[2 * axis : 2 * axis + 2]
        near = [s[axis] for s in starts if s[axis] <= FURTHEST_START * capacity]
        if capacity > frame.ceiling or not all(low <= n <= high for n in (capacity, *near)):
            return True
    return False


def suits(frame: Frame, system: System) -> bool:
    """Whether every capacity is in sight, and none is lost in a corner."""
    tops = frame.window[1::2]
    return not hides(frame, system, ()) and bool((FURTHEST_START * system.capacities >= tops).all())


def round_up(value: float) -> float:
    return float(_UPWARDS.create_decimal(f"{value:.12g}"))
