"""Chooses axes that show what matters."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_UP, Context

import numpy as np

from lvapp.core.curve import Curve
from lvapp.core.portrait import Portrait, within
from lvapp.core.regimes import Regime
from lvapp.models.model import Point
from lvapp.models.system import LotkaVolterra, System

# Further out than these multiples of the equilibria, showing a thing would squash all the rest.
FURTHEST_INTERCEPT = 3.5
FURTHEST_ORBIT = 12
FURTHEST_ESCAPE = 3
SMALLEST, LARGEST = 1e-50, 1e17
MOST_FRAMED = 9
_OUTWARDS = Context(prec=2, rounding=ROUND_UP)


@dataclass(frozen=True)
class Frame:
    window: Point
    """The least and the greatest value on each axis. For one species, the second is its rate."""
    floor: float
    ceiling: float
    """The bottom and the top of the time series."""


def survey(system: System, values: Point, starts: Sequence[Point]) -> Portrait:
    """A portrait for framing a system that has no window yet."""
    if not system.signed or isinstance(system, LotkaVolterra):
        return Portrait.of(system, values, None)
    furthest = max((abs(n) for start in starts for n in start), default=0)
    best = None
    for reach in np.array([7, 300, 1e4]) * max(1, min(furthest, 1e12) / 3):
        portrait = Portrait.of(system, values, (-reach, reach) * system.dimension)
        if best and len(portrait.known) > MOST_FRAMED:
            break
        best = portrait if not best or len(portrait.known) > len(best.known) else best
    assert best
    return best


def fit(portrait: Portrait, starts: Sequence[Point], orbits: Sequence[tuple[Curve, bool]]) -> Frame:
    """Frames the equilibria, the starts, and the `orbits`, each with whether it stays bounded."""
    system = portrait.system
    anchors = [e.point for e in portrait.known]
    anchors += [end for c in portrait.continua for end in c.ends if not system.signed]
    extents = [np.percentile(curve.points, [0, 100], axis=1) for curve, _ in orbits]
    window: list[float] = []
    heights = [0.0]
    for axis in range(system.dimension):
        placed = [point[axis] for point in anchors]
        given = [start[axis] for start in starts]
        size = max(map(abs, placed), default=0) or max(map(abs, given), default=0) or 1
        wanted = [1.3 * n for n in placed]
        wanted += [1.1 * n for n in given if abs(n) <= FURTHEST_ORBIT * size]
        wanted += [FURTHEST_ESCAPE * size] * (portrait.regime is Regime.RUNAWAY)
        for (curve, bounded), extent in zip(orbits, extents, strict=True):
            if abs(curve.origin[axis]) <= FURTHEST_ORBIT * size:
                limit = size * (FURTHEST_ORBIT if bounded else FURTHEST_ESCAPE)
                wanted += np.clip(1.1 * extent[:, axis], -limit, limit).tolist()
        heights += wanted
        if isinstance(system, LotkaVolterra) and system.dimension == 2:
            named = [n for (_, j), n in system.intercepts.items() if j == axis]
            wanted += [1.1 * n for n in named if n <= FURTHEST_INTERCEPT * size]
        window += _ends(wanted, size, system.signed and not system.logged[axis])
    if system.dimension == 1:
        window += rate_range(portrait, window[0], window[1])
    floor, ceiling = _ends(heights, window[1], False)
    return Frame(tuple(window), floor, ceiling)


def heights_of(window: Point) -> tuple[float, float]:
    """A floor and a ceiling that cover every axis of a window, and 0."""
    floor = min(0.0, *window)
    return floor, max(*window, -floor / 10)


def rate_range(portrait: Portrait, low: float, high: float) -> tuple[float, float]:
    """An axis for the rate of one species, which shows all of it between the equilibria."""
    inner = [e.point[0] for e in portrait.known if low <= e.point[0] <= high]
    ends = (min(inner), max(inner)) if len(inner) > 1 else (low, high)
    if not portrait.system.signed and inner:
        ends = (low, max(inner) or high)
    rates = abs(portrait.system.rates(np.linspace(*ends, 200)[None])[0])
    rates = rates[np.isfinite(rates)]
    reach = _rounded(1.5 * float(np.percentile(rates, 97)) or 1) if rates.size else 1.0
    return -reach, reach


def hides(frame: Frame, portrait: Portrait, starts: Sequence[Point]) -> bool:
    """Whether an equilibrium or a start is out of sight that `fit` would show."""
    limits = (FURTHEST_ORBIT * portrait.scale).tolist()
    points = [e.point for e in portrait.equilibria]
    if not all(frame.floor <= n <= frame.ceiling for point in points for n in point):
        return True
    points += [s for s in starts if all(abs(n) <= m for n, m in zip(s, limits, strict=True))]
    return not all(within(frame.window, point) for point in points)


def suits(frame: Frame, portrait: Portrait) -> bool:
    """Whether every equilibrium is in sight, and they are not all lost in a corner."""
    tops = frame.window[1 : 2 * portrait.system.dimension : 2]
    return not hides(frame, portrait, ()) and bool((FURTHEST_ORBIT * portrait.scale >= tops).all())


def _ends(wanted: list[float], size: float, padded: bool) -> list[float]:
    """Round ends around some values and 0. If `padded`, 0 is never one of them."""
    low, high = min([0.0, *wanted]), max([0.0, *wanted])
    if low == high:
        low, high = -2 * size * padded, 2 * size
    margin = 0.2 * (high - low)
    return [_rounded(min(low, -margin * padded)), _rounded(max(high, margin))]


def _rounded(value: float) -> float:
    if not value:
        return 0.0
    size = min(max(abs(value), SMALLEST), LARGEST)
    return float(np.sign(value) * float(_OUTWARDS.create_decimal(f"{size:.9g}")))
