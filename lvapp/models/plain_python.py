"""SymPy's expressions as straight lines of Python, for functions that a solver calls.

It calls one thousands of times, with a few numbers. Arrays that short, or loops over them, would
take two or three times as long. As with `lambdify`, the text has SymPy's own symbols only.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy
from sympy.printing.pycode import PythonCodePrinter

SCALAR_FUNCTIONS = {"_Absolute": abs, "_Sign": lambda x: (x > 0) - (x < 0), "_Greater": max}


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


def maker(
    constants: Sequence[object], arguments: str, body: Sequence[str], **scope: Any
) -> Callable[..., Any]:
    """What takes values for the constants, and gives the function with this body."""
    source = [
        f"def make({', '.join(map(str, constants))}):",
        f"  def made({arguments}):",
        *(f"    {line}" for line in body),
        "  return made",
    ]
    scope |= {"math": math, "exp": math.exp, **SCALAR_FUNCTIONS}
    exec("\n".join(source), scope)
    return scope["make"]
