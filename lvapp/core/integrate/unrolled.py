"""The rates of a few orbits laid end to end, in the solver's coordinates and plain floats."""

import math
from collections.abc import Callable
from functools import lru_cache

from lvapp.models.plain_python import answering, assignments, maker
from lvapp.models.symbolic import Derived, Nonlinear
from lvapp.models.system import Array, Rates


def unrolled_rates(system: Nonlinear, units: Array, otherwise: Rates) -> Rates:
    """With a row of `units` for each orbit. Where some rate is undefined, `otherwise` answers."""
    make = _for_orbits(system.symbolic, system.floored, len(units))
    return make(*map(float, system.numbers), *units.ravel().tolist(), otherwise)


@lru_cache(64)
def _for_orbits(symbolic: Derived, floored: bool, count: int) -> Callable[..., Rates]:
    units, places, results = (
        [f"{kind}_{s}_{i}" for i in range(count) for s in symbolic.states]
        for kind in ("unit", "at", "g")
    )
    lines = _for_one(symbolic, floored)
    body = [
        f"{', '.join(places)}, = state.tolist()",
        "try:",
        *(f"  {line.replace('#', str(i))}" for i in range(count) for line in lines),
        f"  if isfinite({' + '.join(results)}):",
        f"    {answering(results)}",
        "except (ArithmeticError, ValueError, TypeError):",
        "  pass",
        "return otherwise(time, state)",
    ]
    constants = [*symbolic.givens, *units, "otherwise"]
    return maker(constants, "time, state", body, len(results), isfinite=math.isfinite)


@lru_cache(64)
def _for_one(symbolic: Derived, floored: bool) -> list[str]:
    """`#` stands for the orbit's number. A population that is not logged counts as 0 below that."""
    lines = []
    for s, logged in zip(symbolic.states, symbolic.logged, strict=True):
        lines += [f"{s} = exp(at_{s}_#) * unit_{s}_#" if logged else f"{s} = at_{s}_#"]
        lines += [f"if {s} < 0: {s} = 0.0"] * (floored and not logged)
    names = (f"g_{s}_#" for s in symbolic.states)
    return lines + assignments(dict(zip(names, symbolic.growth, strict=True)))
