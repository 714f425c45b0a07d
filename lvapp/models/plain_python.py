"""SymPy's expressions as straight lines of Python, for functions that a solver calls.

It calls one thousands of times, with a few numbers. Arrays that short, or loops over them, would
take two or three times as long. As with `lambdify`, the text has SymPy's own symbols only.
"""

import math
import struct
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy
from sympy.printing.pycode import PythonCodePrinter

SCALAR_FUNCTIONS = {"_Absolute": abs, "_Sign": lambda x: (x > 0) - (x < 0), "_Greater": max}


class Source(NamedTuple):
    """Lines of Python that compute g0, g1… from the variables s0, s1… and some constants."""

    constants: tuple[str, ...]
    lines: tuple[str, ...]


class _Printer(PythonCodePrinter):  # type: ignore[misc]
    def _print_Pow(self, expr: sympy.Pow, rational: bool = False) -> str:
        if expr.base.is_Symbol and expr.exp == 2:  # a product takes a quarter of the time
            return f"({expr.base}*{expr.base})"
        return str(super()._print_Pow(expr, rational))


def real(expressions: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    return [sympy.nan if e.has(sympy.zoo, sympy.I) else e for e in expressions]


def assignments(wanted: Mapping[str, sympy.Expr]) -> list[str]:
    """Lines that give each name its value. A part that comes twice is computed once."""
    write = _Printer({"user_functions": {name: name for name in SCALAR_FUNCTIONS}}).doprint
    parts, values = sympy.cse(real(list(wanted.values())))
    return [f"{name} = {write(e)}" for name, e in (*parts, *zip(wanted, values, strict=True))]


def answering(values: Sequence[str]) -> str:
    """A line that returns these, always in one array, which a solver takes quicker than a tuple."""
    return f"return pack(found, 0, {', '.join(values)}) or found"


def maker(
    constants: Sequence[object], arguments: str, body: Sequence[str], size: int, **scope: Any
) -> Callable[..., Any]:
    """What takes values for the constants, and gives the function with this body.

    `size` is the number of values that it is `answering`.
    """
    source = [
        f"def make({', '.join(map(str, constants))}):",
        f"  found = empty({size})",
        f"  def made({arguments}):",
        *(f"    {line}" for line in body),
        "  return made",
    ]
    scope |= {"math": math, "exp": math.exp, **SCALAR_FUNCTIONS}
    scope |= {"empty": np.empty, "pack": struct.Struct(f"{size}d").pack_into}
    exec("\n".join(source), scope)
    return scope["make"]
