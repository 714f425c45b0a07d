"""g for a few orbits laid end to end, written out as plain Python for the solver.

The solver calls it thousands of times a picture. Arrays this short, or a loop over the orbits,
would take twice as long. As with `lambdify`, the text is of SymPy's own symbols only.
"""

import math
import struct
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import sympy
from sympy.printing.pycode import PythonCodePrinter

from lvapp.models.system import Array

Rates = Callable[[float, Array], Any]
"""Of the time and the state."""

SCALAR_FUNCTIONS = {"_Absolute": abs, "_Sign": lambda x: (x > 0) - (x < 0), "_Greater": max}


class _Printer(PythonCodePrinter):  # type: ignore[misc]
    def _print_Pow(self, expr: sympy.Pow, rational: bool = False) -> str:
        if expr.base.is_Symbol and expr.exp == 2:  # a product takes a quarter of the time
            return f"({expr.base}*{expr.base})"
        return str(super()._print_Pow(expr, rational))


class Lines(NamedTuple):
    """Python for one orbit, in which `#` stands for its number."""

    numbers: tuple[str, ...]
    states: tuple[str, ...]
    statements: tuple[str, ...]

    @classmethod
    def of(
        cls,
        growth: Sequence[sympy.Expr],
        numbers: Sequence[sympy.Symbol],
        states: Sequence[sympy.Symbol],
        logged: Sequence[bool],
        floored: bool,
    ) -> "Lines":
        """A population that is not logged counts as 0 below that."""
        write = _Printer({"user_functions": {name: name for name in SCALAR_FUNCTIONS}}).doprint
        parts, growth = sympy.cse(growth)
        statements = []
        for s, in_logs in zip(states, logged, strict=True):
            statements += [f"{s} = exp(at_{s}_#) * unit_{s}_#" if in_logs else f"{s} = at_{s}_#"]
            statements += [f"if {s} < 0: {s} = 0.0"] * (floored and not in_logs)
        statements += [f"{name} = {write(part)}" for name, part in parts]
        statements += [f"g_{s}_# = {write(g)}" for s, g in zip(states, growth, strict=True)]
        return cls(tuple(map(str, numbers)), tuple(map(str, states)), tuple(statements))

    def bound(self, numbers: Sequence[float], units: Array, otherwise: Rates) -> Rates:
        """`units` has a row for each orbit. Where some g is undefined, `otherwise` answers."""
        bind = _compiled(self, len(units))
        return bind(*map(float, numbers), *units.ravel().tolist(), np.empty(units.size), otherwise)


@lru_cache(64)
def _compiled(lines: Lines, count: int) -> Callable[..., Rates]:
    units, places, results = (
        [f"{kind}_{s}_{i}" for i in range(count) for s in lines.states]
        for kind in ("unit", "at", "g")
    )
    source = [
        f"def bind({', '.join([*lines.numbers, *units])}, found, otherwise):",
        "  def growth(time, state):",
        f"    {', '.join(places)}, = state.tolist()",
        "    try:",
        *(f"      {line.replace('#', str(i))}" for i in range(count) for line in lines.statements),
        f"      if isfinite({' + '.join(results)}):",
        f"        pack(found, 0, {', '.join(results)})",
        "        return found",
        "    except (ArithmeticError, ValueError, TypeError):",
        "      pass",
        "    return otherwise(time, state)",
        "  return growth",
    ]
    scope: dict[str, Any] = {"math": math, "exp": math.exp, "isfinite": math.isfinite}
    scope |= SCALAR_FUNCTIONS | {"pack": struct.Struct(f"{len(results)}d").pack_into}
    exec("\n".join(source), scope)
    return scope["bind"]
