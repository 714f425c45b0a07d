"""The rates of a few orbits, written out as straight lines of Python on plain floats."""

import math
from collections.abc import Callable
from functools import lru_cache

from lvapp.models.plain_python import Source, answering, maker
from lvapp.models.system import Array, Rates, System

DEEP = -230.0
"""Below this logarithm, a product of a few variables may be too small for a float."""
SMALLEST_LOG = -690.0
WIDEST_GAP = 40.0
"""In e-folds: one variable is negligible beside another that is this much larger."""

_FORMS = {
    "x": ("s@ = at#", "g@"),  # the variable itself
    "+": ("s@ = at# if at# > 0 else 0.0", "g@"),  # a population, which counts as 0 below that
    "*": ("s@ = at#", "s@ * g@"),  # the variable itself, where it is a factor of its rate
    "l": ("s@ = exp(at#) * unit#", "g@"),  # its logarithm, where it is such a factor
    "/": ("s@ = exp(at#) * unit#", "g@ / s@"),  # its logarithm, where it is no such factor
    "0": ("s@ = 0.0", "0.0"),  # absent for good
}
"""How an entry gives its variable, and its rate. @ is the variable's index and # the entry's."""


def unrolled_rates(
    system: System, forms: str, units: Array, has_ratios: bool, otherwise: Rates
) -> Rates:
    """Return the rates of a state whose entries have these forms and units.

    `otherwise` answers where a rate is undefined. If the rates have ratios of variables, tiny ones
    are `lifted`.
    """
    make = _maker(system.source, system.dimension, forms, has_ratios)
    return make(*map(float, system.numbers), *units.ravel().tolist(), otherwise)


def plain_rates(system: System) -> Rates:
    """Return the rates of one point in its own coordinates, always in the same array."""
    forms = "".join("*" if factored else "x" for factored in system.factored.tolist())
    ones = system.factored * 0 + 1.0
    return unrolled_rates(system, forms, ones, False, lambda _, point: system.rates(point))


def lifted(*logs: float) -> list[float]:
    """Return logarithms with those that are too low for floats raised, and their ratios kept.

    Only those ratios matter to a rate there. Wide gaps are narrowed, as they stay negligible.
    """
    found, deep = list(logs), sorted([(-log, i) for i, log in enumerate(logs) if log < DEEP])
    above = level = DEEP
    for _, i in deep:
        gap = above - logs[i]
        above, level = logs[i], level - (min(gap, WIDEST_GAP) if len(deep) > 1 else gap)
        found[i] = max(level, SMALLEST_LOG)
    return found


@lru_cache(256)
def _maker(source: Source, size: int, forms: str, has_ratios: bool) -> Callable[..., Rates]:
    entries = range(len(forms))

    def written(text: str, entry: int) -> str:
        return text.replace("@", str(entry % size)).replace("#", str(entry))

    lines = []
    for first in entries[::size]:
        own = entries[first : first + size]
        if logs := [f"at{i}" for i in own if has_ratios and forms[i] in "l/"]:
            deep, names = " or ".join(f"{log} < {DEEP}" for log in logs), ", ".join(logs)
            lines.append(f"if {deep}: {names}, = lifted({names})")
        lines += [written(_FORMS[forms[i]][0], i) for i in own]
        lines += source.lines
        lines += [written(f"rate# = {_FORMS[forms[i]][1]}", i) for i in own]
    results = [f"rate{i}" for i in entries]
    body = [
        f"{', '.join(f'at{i}' for i in entries)}, = state.tolist()",
        "try:",
        *(f"  {line}" for line in lines),
        f"  if isfinite({' + '.join(results)}):",
        f"    {answering(results)}",
        "except (ArithmeticError, ValueError, TypeError):",
        "  pass",
        "return otherwise(time, state)",
    ]
    constants = [*source.constants, *(f"unit{i}" for i in entries), "otherwise"]
    return maker(
        constants, "time, state", body, len(results), isfinite=math.isfinite, lifted=lifted
    )
