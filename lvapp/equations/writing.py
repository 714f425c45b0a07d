"""Writes trees as text that the reader takes in only one way, with every product spelt out."""

import ast
import re
from collections.abc import Iterable, Mapping

from lvapp.equations.algebra import after_change, substituted
from lvapp.equations.expression import TIME
from lvapp.equations.names import LAG, as_typed, letters


def equation_text(name: str, rate: ast.expr, time: str = TIME) -> str:
    """Return a variable's equation, with `time` as the name of the independent variable."""
    # Na' could be N times a'.
    left = f"d{name}/dt" if 2 <= len(letters(name)) <= 3 and "'" not in name else f"{name}'"
    if time != TIME:
        stem, primes = name.rstrip("'"), name.count("'")
        order = f"^{primes + 1}" * bool(primes)
        left = f"d{order}{stem}/d{time}{order}"
    return f"{left} = {formula_text(rate, time)}"


def step_equation_text(name: str, next_value: ast.expr, variables: Iterable[str], time: str) -> str:
    """Return the equation of a map's variable, with `time` as the letter that counts the steps."""
    steps = {v: as_typed(v, time) if LAG in v else f"{v}[{time}]" for v in variables}
    indexed = substituted(next_value, {v: ast.Name(text) for v, text in steps.items()})
    return f"{name}[{time}+1] = {formula_text(indexed)}"


def system_text(rates: Mapping[str, ast.expr], time: str = TIME, discrete: bool = False) -> str:
    """Return the equations with these rates, less those that the reader adds by itself."""
    return "; ".join(
        step_equation_text(name, after_change(name, rate), rates, time)
        if discrete
        else equation_text(name, rate, time)
        for name, rate in rates.items()
        if f"{name}'" not in rates and LAG not in name
    )


def formula_text(tree: ast.expr, time: str = TIME) -> str:
    """Return the text of an expression."""
    text = ast.unparse(substituted(tree, {TIME: ast.Name(time)}))
    text = re.sub(r"\.0\b", "", text.replace(" ** ", "^").replace(" * ", "*").replace(" / ", "/"))
    return re.sub(r"\b(\w*e)(?=\^)", r"(\1)", text)  # or it could be the exponential
