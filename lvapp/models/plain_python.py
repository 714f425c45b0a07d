"""Compiles SymPy expressions into plain scalar Python, for the functions that a solver calls.

A solver calls one thousands of times, with a few numbers. Arrays that short, or loops over them,
would take two or three times as long. As with `lambdify`, the code holds only generated symbols,
and never a user's text.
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
    """Return the expressions with NaN in the place of any that is complex or divides by zero."""
    return [sympy.nan if e.has(sympy.zoo, sympy.I) else e for e in expressions]


def assignments(wanted: Mapping[str, sympy.Expr]) -> list[str]:
    """Return lines of Python that give each name its value. A repeated part is computed once."""
    write = _Printer({"user_functions": {name: name for name in SCALAR_FUNCTIONS}}).doprint
    parts, values = sympy.cse(real(list(wanted.values())))
    return [f"{name} = {write(e)}" for name, e in (*parts, *zip(wanted, values, strict=True))]


def answering(values: Sequence[str]) -> str:
    """Return a line of Python that returns these values, for a body given to `maker`.

    It fills the same array at each call, which a solver takes more quickly than a tuple.
    """
    return f"return pack(found, 0, {', '.join(values)}) or found"


def maker(
    constants: Sequence[object], arguments: str, body: Sequence[str], size: int, **scope: Any
) -> Callable[..., Any]:
    """Compile a factory that takes the constants' values, and returns a function with this body.

    `size` is the number of values that the body returns, and `scope` has further names for it.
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
