"""The stability of a closed turn: by its multiplier or, if that is near 1, by nearby orbits.

A place is the logarithm of a distance to the right of the centre. The gain is the logarithm of the
factor by which one turn changes that distance.
"""

import math

from lvapp.core.equilibria.return_map import CLOSES, NOISE, ReturnMap

WEAK, SIDE = 2e-3, 0.03
"""If a cycle draws its neighbours by less than this a turn, look this far to its sides."""
SHARPEST = 300
"""The greatest curvature of the gain at which a half-stable cycle is told from a simple one."""


def stability_of(returns: ReturnMap, place: float) -> str | None:
    """Return "stable", "unstable" or "half-stable", or None if nearby orbits close too."""
    growth = returns.growth(place) * (-1 if returns.backwards else 1)
    simple = "unstable" if growth > 0 else "stable"
    # Beside a double root, a turn that misses by m has a growth of √(4·curvature·m).
    miss = 3 * (abs(returns.gain(place)) + returns.noise)
    if abs(growth) >= max(WEAK, math.sqrt(4 * SHARPEST * miss)):
        return simple
    step, inner, outer = _sides(returns, place)
    if abs(growth) < WEAK:
        if not abs(inner * outer) > 0:
            return None
        if not inner * outer > 0:
            return "stable" if inner > 0 else "unstable"
    double = inner * outer > 0 and growth**2 < 2 * abs(inner + outer) / step**2 * miss
    return "half-stable" if double else simple


def touches(returns: ReturnMap, place: float) -> bool:
    """Return whether the gain is within noise of 0 here, and far from 0 on both sides."""
    return abs(returns.gain(place)) < NOISE and all(
        abs(gain) > 100 * NOISE for gain in _sides(returns, place)[1:]
    )


def _sides(returns: ReturnMap, place: float) -> tuple[float, float, float]:
    """Return a step, and the gains that far inside and outside, forwards in time. Noise is 0.

    The step is shortened until both come round, or one closes.
    """
    way, least = -1 if returns.backwards else 1, 10 * CLOSES * returns.flow.tolerance
    for step in (SIDE, SIDE / 5, SIDE / 25):
        gains = (returns.finely(math.exp(place + side)).gain for side in (-step, step))
        inner, outer = (0.0 if abs(g) < max(NOISE, least) else way * g for g in gains)
        if not (inner and outer and math.isnan(inner + outer)):
            break
    return step, inner, outer
