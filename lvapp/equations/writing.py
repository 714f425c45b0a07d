"""Writes trees as text that the reader takes in only one way, with every product spelt out."""

import ast
import re

from lvapp.equations.algebra import substituted
from lvapp.equations.expression import TIME
from lvapp.equations.names import letters


def equation_text(name: str, rate: ast.expr, time: str = TIME) -> str:
    """Return a variable's equation, with `time` as the name of the independent variable."""
    # Na' could be N times a'.
    left = f"d{name}/dt" if 2 <= len(letters(name)) <= 3 and "'" not in name else f"{name}'"
    if time != TIME:
        stem, primes = name.rstrip("'"), name.count("'")
        order = f"^{primes + 1}" * bool(primes)
        left = f"d{order}{stem}/d{time}{order}"
    return f"{left} = {formula_text(rate, time)}"


def formula_text(tree: ast.expr, time: str = TIME) -> str:
    """Return the text of an expression."""
    text = ast.unparse(substituted(tree, {TIME: ast.Name(time)}))
    text = re.sub(r"\.0\b", "", text.replace(" ** ", "^").replace(" * ", "*").replace(" / ", "/"))
    return re.sub(r"\b(\w*e)(?=\^)", r"(\1)", text)  # or it could be the exponential
