"""Turns a model's names and formulas into those of a programming language."""

import ast
from collections.abc import Callable, Container, Iterable, Mapping

from lvapp.equations.algebra import ONE, TWO, call, constant, over, plus
from lvapp.equations.expression import TIME
from lvapp.equations.names import LAG

Caller = Callable[[str, list[ast.expr]], ast.expr]
"""Takes a function's name and its untranslated arguments, and returns the language's call."""


def identifiers(names: Iterable[str], taken: Container[str]) -> dict[str, str]:
    """Map each of a model's names, and the time, to an identifier that is safe in Python and R.

    A name that is `taken` gets a trailing underscore. That cannot clash, as no typed name ends in
    one. Nor can a harvest's key, as no typed name has an underscore before a digit.
    """
    found = {n: f"{n}_" if n in taken else n.replace("-", "_") for n in names}
    found |= {n: n.replace("'", "_dot_") for n in found if "'" in n}
    found |= {n: f"{n.rstrip(LAG)}_lag{n.count(LAG)}_" for n in found if LAG in n}
    return {TIME: "t"} | found


def translated(tree: ast.expr, names: Mapping[str, str], caller: Caller) -> ast.expr:
    """Return a formula with a language's names, pi among them, and its calls.

    A step is written with sign, which every library has.
    """

    def turned(node: ast.expr) -> ast.expr:
        match node:
            case ast.Name(name):
                return ast.Name(names[name])
            case ast.Constant(float(n)):
                return ast.Constant(int(n) if n.is_integer() and n < 1e6 else n)
            case ast.UnaryOp(sign, operand):
                return ast.UnaryOp(sign, turned(operand))
            case ast.BinOp(left, operation, right):
                return ast.BinOp(turned(left), operation, turned(right))
            case ast.Call(ast.Name("step"), [argument]):
                return turned(over(plus(ONE, call("sign", argument)), TWO))
            case ast.Call(ast.Name("heav"), [argument]):
                return turned(call("step", plus(call("sign", argument), constant(0.5))))
            case ast.Call(ast.Name(function), arguments):
                return caller(function, arguments)
        raise TypeError(f"not arithmetic: {ast.dump(node)}")

    return turned(tree)
