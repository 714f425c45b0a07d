"""What a script for R's deSolve needs beyond those for Python: R's names, formulas and strings."""

import ast
from collections.abc import Mapping, Sequence

from lvapp.equations.algebra import call
from lvapp.equations.expression import names_in
from lvapp.exports.translation import translated

TAKEN = frozenset(
    (
        *("if", "else", "repeat", "while", "function", "for", "in", "next", "break"),
        *("TRUE", "FALSE", "NULL", "Inf", "NaN", "NA"),
        *("recursive", "t", "time"),
    )
)
"""R's reserved words, an argument of `c`, and the time's names in the rates and in the results.

Any other name can stay. Within `with`, a number called c or gamma hides no function.
"""


def formula(tree: ast.expr, names: Mapping[str, str]) -> str:
    """Return a formula as R. Its operators bind as Python's do."""

    def caller(function: str, arguments: list[ast.expr]) -> ast.expr:
        return call("log" if function == "ln" else function, *map(in_r, arguments))

    def in_r(node: ast.expr) -> ast.expr:
        return translated(node, {**names, "pi": "pi"}, caller)

    return ast.unparse(in_r(tree)).replace(" ** ", "^")


def string(text: str) -> str:
    """Return a text as an R string in plain ASCII, which means the same in any locale."""
    plain = (
        rf"\{c}" if c in '"\\' else c if " " <= c <= "~" else rf"\U{{{ord(c):x}}}" for c in text
    )
    return f'"{"".join(plain)}"'


def number(value: float) -> str:
    """Return a number as R, with all its digits."""
    return repr(float(value)).removesuffix(".0")


def with_parts(
    rates: Sequence[ast.expr], parts: Mapping[str, ast.expr]
) -> tuple[list[ast.expr], dict[str, ast.expr]]:
    """Return the rates with their named parts put back, and those parts, each after any it uses."""
    named = {ast.dump(tree): name for name, tree in parts.items() if not isinstance(tree, ast.Name)}

    def folded(node: ast.expr, whole: bool = True) -> ast.expr:
        if whole and (name := named.get(ast.dump(node))):
            return ast.Name(name)
        match node:
            case ast.UnaryOp(sign, operand):
                return ast.UnaryOp(sign, folded(operand))
            case ast.BinOp(left, operation, right):
                return ast.BinOp(folded(left), operation, folded(right))
            case ast.Call(ast.Name(function), arguments):
                return call(function, *map(folded, arguments))
        return node

    def add_parts_of(tree: ast.expr) -> None:
        for name in names_in(tree):
            if name in parts and name not in used:
                add_parts_of(part := folded(parts[name], whole=False))
                used[name] = part

    short, used = [folded(rate) for rate in rates], dict[str, ast.expr]()
    for rate in short:
        add_parts_of(rate)
    return short, used
