"""Parses a formula of an XPPAUT file, with XPPAUT's own order of operations.

sum     = product {("+" | "-" | "|") product}
product = signed {("*" | "/" | "&") signed}
signed  = ("+" | "-" | "not") signed | power
power   = atom {("^" | "<" | ">" | "<=" | ">=" | "==" | "!=") atom}
atom    = number | name [bracket] | bracket | "if" bracket "then" bracket "else" bracket

So a^b^c is (a^b)^c, and a<b+1 is (a<b)+1. A condition becomes arithmetic that is 1 or 0.
"""

import ast
import re
from collections.abc import Callable

from lvapp.equations.algebra import ONE, call, is_longer, minus, plus, times
from lvapp.equations.expression import names_in
from lvapp.equations.functions import INVERSES, OF_TWO
from lvapp.equations.grammar import MAX_DEPTH, MAX_RATE_SIZE
from lvapp.equations.xpp.declarations import NAME, NUMBER
from lvapp.equations.xpp.lines import Line

FUNCTIONS = (
    *("exp", "ln", "log", "log10", "sqrt", "abs", "sign", "heav", "asin", "acos", "atan"),
    *INVERSES,
    *OF_TWO,
)
"""XPPAUT's functions that the app has too, under the same names."""

_WITHOUT_SUPPORT = (
    dict.fromkeys(("delay", "del_shft"), ", which makes a rate depend on the past,")
    | dict.fromkeys(("ran", "normal", "poisson"), ", which draws random numbers,")
    | dict.fromkeys(("sum", "shift"), ", which runs over an array,")
)
_TOKEN = re.compile(rf"{NUMBER}|{NAME}|\*\*|[<>=!]=|\S")
_COMPARISONS = ("<", ">", "<=", ">=", "==", "!=")
_OPERATORS = {"+": ast.Add, "-": ast.Sub, "*": ast.Mult, "/": ast.Div}

Meaning = Callable[[str, list[ast.expr]], ast.expr]
"""Returns the tree for a name that is not built in, given any arguments."""


class Formula:
    """Parses one right side, with a method for each rule of the grammar."""

    def __init__(self, text: str, line: Line, meaning: Meaning, notes: dict[str, None]) -> None:
        self.tokens = ["", *reversed(_TOKEN.findall(text))]
        """Those that are still to come, with the next one last."""
        self.line, self.meaning, self.notes, self.depth = line, meaning, notes, 0
        self.conditions: set[ast.expr] = set()
        """The trees that can only be 1 or 0."""
        self.bare: set[ast.expr] = set()
        """The comparisons that have no brackets of their own."""

    def whole(self) -> ast.expr:
        """Return the tree of the whole formula."""
        if len(self.tokens) > 3 * MAX_RATE_SIZE:
            self.line.refuse(f"this is too long. The limit is {MAX_RATE_SIZE} names and signs")
        tree = self.sum()
        self.expect("")
        return tree

    def take(self, *kinds: str) -> str | None:
        """Consume and return the next token if it is one of these, in any letter case."""
        return self.tokens.pop().lower() if self.tokens[-1].lower() in kinds else None

    def expect(self, wanted: str) -> None:
        """Consume the next token, which must be this one."""
        if self.take(wanted) is None:
            found = self.tokens[-1]
            if wanted in ("", ")") and re.match(r"[\w(.]", found):
                self.line.refuse("an operator is missing. XPPAUT needs a * in every product", found)
            self.line.refuse(f"{wanted} is missing" if wanted else "this is out of place", found)

    def sum(self) -> ast.expr:
        """Parse terms joined by +, − and |."""
        tree = self.product()
        while sign := self.take("+", "-", "|"):
            tree = self.joined(tree, sign, self.product())
        return tree

    def product(self) -> ast.expr:
        """Parse factors joined by *, / and &."""
        tree = self.signed(self.power)
        while sign := self.take("*", "/", "&"):
            tree = self.joined(tree, sign, self.signed(self.power))
        return tree

    def signed(self, operand: Callable[[], ast.expr]) -> ast.expr:
        """Parse an operand with any signs before it."""
        self.depth += 1
        if self.depth > 2 * MAX_DEPTH:
            self.line.refuse(f"this is nested too deeply. The limit is {MAX_DEPTH} levels")
        sign = self.take("+", "-", "not")
        tree = self.signed(operand) if sign else operand()
        self.depth -= 1
        if sign == "not":
            return self.condition(_opposite(self.truth(tree)))
        return ast.UnaryOp(ast.USub(), tree) if sign == "-" else tree

    def power(self) -> ast.expr:
        """Parse atoms joined by ^ and comparisons, from left to right."""
        tree = self.atom()
        while sign := self.take("^", "**", *_COMPARISONS):
            tree = self.joined(tree, sign, self.signed(self.atom))
            if sign in _COMPARISONS and self.tokens[-1] in (*_OPERATORS, "^", "**"):
                self.note_order()
        return tree

    def note_order(self) -> None:
        """Tell the user that a comparison was made before the arithmetic beside it."""
        self.notes[
            f"In line {self.line.number}, the comparison is made first, as XPPAUT does: "
            "it takes a<b+1 as (a<b)+1. Brackets can change that."
        ] = None

    def joined(self, left: ast.expr, sign: str, right: ast.expr) -> ast.expr:
        """Return the tree of an operation."""
        if sign in _OPERATORS:
            if right in self.bare:
                self.note_order()
            return self.checked(ast.BinOp(left, _OPERATORS[sign](), right))
        if sign in ("^", "**"):
            return self.checked(ast.BinOp(left, ast.Pow(), right))
        if sign == "&":
            return self.condition(times(self.truth(left), self.truth(right)))
        if sign == "|":
            neither = times(_opposite(self.truth(left)), _opposite(self.truth(right)))
            return self.condition(_opposite(neither))
        gap = minus(right, left) if sign in ("<=", ">") else minus(left, right)
        holds = call("abs", call("sign", gap)) if sign in ("==", "!=") else call("heav", gap)
        tree = self.condition(_opposite(holds) if sign in ("<", ">", "==") else holds)
        self.bare.add(tree)
        return tree

    def atom(self) -> ast.expr:
        """Parse a number, a name, a call, a bracket or a choice."""
        token = self.tokens[-1]
        if token == "(":
            return self.bracket()
        if self.take("if"):
            return self.choice()
        if not re.fullmatch(f"{NUMBER}|{NAME}", token):
            self.line.refuse("a number, a name or a bracket is missing", token)
        self.tokens.pop()
        if not re.match(NAME, token):
            return ast.Constant(float(token))
        if token.lower() in _WITHOUT_SUPPORT and self.tokens[-1] == "(":
            self.line.refuse(f"{token}{_WITHOUT_SUPPORT[token.lower()]} is not supported", token)
        arguments: list[ast.expr] = []
        while self.take("," if arguments else "("):
            arguments.append(self.sum())
        if arguments:
            self.expect(")")
        if not arguments or (name := token.lower()) not in FUNCTIONS:
            return self.meaning(token, arguments)
        if len(arguments) != 1 + (name in OF_TWO):
            self.line.refuse(f"{token} takes {'two arguments' if name in OF_TWO else 'one'}", token)
        tree = call(name, *arguments)
        return self.condition(tree) if name == "heav" else tree

    def bracket(self) -> ast.expr:
        """Parse a formula in brackets."""
        self.expect("(")
        tree = self.sum()
        self.expect(")")
        self.bare.discard(tree)
        return tree

    def choice(self) -> ast.expr:
        """Parse what follows `if`, as the sum of each branch times its condition."""
        holds, branches = self.truth(self.bracket()), []
        for word, chosen in (("then", holds), ("else", _opposite(holds))):
            self.expect(word)
            branches.append(times(chosen, self.guarded(self.bracket(), chosen)))
        return self.checked(plus(*branches))

    def guarded(self, tree: ast.expr, chosen: ast.expr) -> ast.expr:
        """Return a branch that is also defined where it is not chosen, as 0 times NaN is not 0.

        There, 1 takes the place of a divisor, or of what a root or a logarithm is taken of.
        """

        def safe(part: ast.expr) -> ast.expr:
            inner = self.guarded(part, chosen)
            if {*names_in(chosen)}.isdisjoint(names_in(part)):
                return inner
            return self.checked(plus(times(chosen, inner), _opposite(chosen)))

        match tree:
            case ast.Call(ast.Name("sqrt" | "ln" | "log" | "log10" as name), [argument]):
                return call(name, safe(argument))
            case ast.BinOp(top, ast.Div(), bottom):
                return ast.BinOp(self.guarded(top, chosen), tree.op, safe(bottom))
            case ast.BinOp(base, ast.Pow(), n) if not ast.unparse(n).removesuffix(".0").isdigit():
                return ast.BinOp(safe(base), tree.op, n)
            case ast.BinOp(left, sign, right):
                return ast.BinOp(self.guarded(left, chosen), sign, self.guarded(right, chosen))
            case ast.UnaryOp(sign, operand):
                return ast.UnaryOp(sign, self.guarded(operand, chosen))
            case ast.Call(function, arguments):
                return ast.Call(function, [self.guarded(one, chosen) for one in arguments], [])
        return tree

    def truth(self, tree: ast.expr) -> ast.expr:
        """Return a tree that is 0 where this one is, and otherwise 1."""
        return tree if tree in self.conditions else call("abs", call("sign", tree))

    def condition(self, tree: ast.expr) -> ast.expr:
        """Return the tree, and remember that it can only be 1 or 0."""
        self.conditions.add(tree)
        return self.checked(tree)

    def checked(self, tree: ast.expr) -> ast.expr:
        """Return the tree, unless repeated conditions have made it too long."""
        if is_longer(tree, 2 * MAX_RATE_SIZE):
            self.line.refuse(f"this is too long. The limit is {MAX_RATE_SIZE} names and signs")
        return tree


def _opposite(condition: ast.expr) -> ast.expr:
    match condition:
        case ast.BinOp(ast.Constant(1.0), ast.Sub(), denied):
            return denied
    return ast.BinOp(ONE, ast.Sub(), condition)
