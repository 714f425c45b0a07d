"""Parses tokens into a tree by recursive descent. No text is run or given to another parser.

sum      = product {("+" | "-") product}
product  = signed {["*" | "/"] signed}
signed   = ("+" | "-") signed | power
power    = atom ["^" signed]
atom     = number | name [bracket] | function ["^" signed] argument | bracket | "|" sum "|"
argument = bracket | signed {name ["^" signed]}
bracket  = "(" sum {"," sum} ")"
"""

import ast
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NoReturn, Protocol

from lvapp.equations.algebra import ONE, call
from lvapp.equations.functions import INVERSES, OF_TWO
from lvapp.equations.source import Source, Span
from lvapp.equations.tokens import Token
from lvapp.equations.words import RECIPROCALS
from lvapp.errors import InputError

MAX_SIZE = 800
"""The most names, numbers and signs in all the rates, with named parts written out."""
MAX_RATE_SIZE = 240
"""The most in one rate. A longer sum would make a tree too deep to walk."""
MAX_DEPTH = 14
MAX_POWER = 24
"""The highest exponent. In a power of a power, the product of the exponents counts."""
UNKNOWN_POWER = 4
"""An exponent with a name in it counts as this much towards MAX_POWER."""
SMALLEST, LARGEST = 1e-30, 1e15

_OPERATORS = {"+": ast.Add, "-": ast.Sub, "*": ast.Mult, "/": ast.Div}
_FACTORS = ("name", "function", "e", "(")


class Meter:
    """Counts the size and the nesting of a whole text, across the parsers of all its lines."""

    def __init__(self) -> None:
        self.size = self.depth = self.deepest = 0
        self.before_rate = 0
        """The size when the current rate was begun."""

    def charge(self, size: int) -> None:
        """Add to the size, and raise InputError if it is then over the limit."""
        self.size += size
        if self.size > min(MAX_SIZE, self.before_rate + MAX_RATE_SIZE):
            raise InputError(
                f"The equations are too long: the limit is {MAX_RATE_SIZE} names and signs in a "
                f"rate and {MAX_SIZE} in all, with any named parts written out."
            )


class Scope(Protocol):
    """Tells a parser what the names of a text stand for."""

    source: Source
    meter: Meter

    def arity(self, name: str) -> int:
        """Return how many arguments a name takes, which is 0 unless it is a user's function."""

    def meaning(self, token: Token, arguments: list["Argument"]) -> ast.expr:
        """Return the tree that a name stands for, given its arguments."""


Argument = tuple[ast.expr, int, int]
"""An argument's tree, size and depth. They count towards the limits each time it is used."""


class Parser:
    """Parses one expression, with a method for each rule of the grammar.

    In the body of a user's function, `bound` has the argument for each of its names.
    """

    def __init__(
        self, scope: Scope, tokens: list[Token], bound: Mapping[str, Argument] | None = None
    ) -> None:
        self.scope, self.source, self.meter = scope, scope.source, scope.meter
        self.tokens, self.bound, self.at, self.in_bars = tokens, bound or {}, 0, False

    def whole(self) -> ast.expr:
        """Return the tree of all the tokens, and refuse any that are left over."""
        tree = self.sum()
        if self.next.kind != "end":
            troubles = {")": "this bracket was never opened", ",": "this comma has no meaning here"}
            self.refuse(troubles.get(self.next.kind, "an operator is missing"))
        return tree

    @property
    def next(self) -> Token:
        """The first token that has not been taken."""
        return self.tokens[self.at]

    def take(self, *kinds: str) -> Token | None:
        """Consume and return the next token if it is of one of these kinds, or return None."""
        if self.next.kind not in kinds:
            return None
        self.at += 1
        return self.tokens[self.at - 1]

    def refuse(self, trouble: str, token: Token | None = None) -> NoReturn:
        """Raise a Doubt that points at a token, by default the next."""
        self.source.refuse((token or self.next).span, trouble)

    def since(self, first: int) -> Span:
        """Return the span from the token at index `first` to the last that was taken."""
        return self.tokens[first].span[0], self.tokens[self.at - 1].span[1]

    @property
    def touching(self) -> bool:
        """Whether a name follows a name or a number with no space between, as in 2x."""
        last = self.tokens[self.at - 1]
        joined = self.next.span[0] <= last.span[1] and last.kind in ("name", "number")
        return joined and self.next.kind in ("name", "function", "e")

    @contextmanager
    def deeper(self, levels: int = 1) -> Iterator[None]:
        """Count further levels of nesting within a `with` block, and refuse too many."""
        self.meter.depth += levels
        self.meter.deepest = max(self.meter.deepest, self.meter.depth)
        if self.meter.depth > MAX_DEPTH:
            self.refuse(f"this is nested too deeply. The limit is {MAX_DEPTH} levels")
        yield
        self.meter.depth -= levels

    def sum(self) -> ast.expr:
        """Parse terms joined by + and −."""
        tree = self.product()
        while sign := self.take("+", "-"):
            self.meter.charge(1)
            tree = ast.BinOp(tree, _OPERATORS[sign.kind](), self.product())
        return tree

    def product(self) -> ast.expr:
        """Parse factors joined by *, / or nothing, from left to right."""
        tree = self.signed()
        factors = _FACTORS if self.in_bars else (*_FACTORS, "|")
        while (sign := self.take("*", "/")) or self.next.kind in factors:
            first = self.at
            tree = ast.BinOp(tree, _OPERATORS[sign.kind if sign else "*"](), self.signed())
            if sign and sign.kind == "/" and self.touching:
                self.source.note(
                    f"Only {self.tokens[first].text} is under the / before "
                    f"{self.source.as_typed((self.since(first)[0], self.next.span[1]))}. "
                    "For more, use brackets."
                )
        return tree

    def signed(self) -> ast.expr:
        """Parse a power with any signs before it."""
        with self.deeper():
            sign = self.take("+", "-")
            self.meter.charge(bool(sign))
            tree = self.signed() if sign else self.power()
        return ast.UnaryOp(ast.USub(), tree) if sign and sign.kind == "-" else tree

    def power(self) -> ast.expr:
        """Parse an atom with any exponent, or a power of e."""
        if self.take("e"):
            self.take("^")
            return self.exponential()
        base = self.atom()
        return self.raised(base, self.signed(), sign) if (sign := self.take("^")) else base

    def raised(self, base: ast.expr, exponent: ast.expr, sign: Token) -> ast.expr:
        """Return the tree of a power, if it is within the limits. Errors point at `sign`."""
        self.meter.charge(1)
        tree = ast.BinOp(base, ast.Pow(), exponent)
        if any(isinstance(node, ast.Pow) for node in ast.walk(exponent)):
            self.refuse("an exponent cannot hold another power", sign)
        if _highest_power(tree) > MAX_POWER:
            self.refuse(f"this power is too high. The limit is {MAX_POWER}", sign)
        if self.touching and not isinstance(exponent, ast.Constant | ast.UnaryOp):
            self.source.note("An exponent ends after one name. For more, use brackets.")
        return tree

    def exponential(self) -> ast.expr:
        """Parse what follows e^, and return exp of it."""
        first = self.at
        self.meter.charge(2)
        tree = call("exp", self.signed())
        if self.touching:
            self.ask_about_exponent(first)
        if self.next.kind == "/" and self.tokens[self.at - 1].kind != ")":
            exponent = self.source.as_typed(self.since(first))
            self.source.note(
                f"The exponent of e ends before the rest of {exponent}…: use brackets."
            )
        return tree

    def ask_about_exponent(self, first: int) -> NoReturn:
        """Raise a Doubt about where an exponent such as that of e^2x or e^-kx ends."""
        start, word = self.tokens[first].span[0], self.next.span
        # The names in a word such as kx share its span, and the exponent may have taken some.
        taken = [token.text for token in self.tokens[first : self.at] if token.span == word]
        left = [token for token in self.tokens[self.at : -1] if token.span == word]
        short = self.source.as_typed((start, word[0])) + " ".join(taken)
        rest = " ".join(token.text for token in left) if taken else self.source.as_typed(word)
        span = start, word[1]
        literal = self.source.rewritten(span, f"({short}) {rest}")
        readings = [(f"e^({short}) · {rest}", literal)]
        advice = f"e^({short}) {rest}"
        if all(token.kind == "name" for token in left):
            long = self.source.as_typed(span)
            readings.insert(0, (f"e^({long})", self.source.rewritten(span, f"({long})")))
            advice = f"e^({long}), or {advice}"
        self.source.refuse(
            (self.tokens[first - 2].span[0], span[1]),
            f"the exponent may end early or late. Write {advice}",
            *readings,
            literal=literal,
        )

    def atom(self) -> ast.expr:
        """Parse a number, a name, a function call, an absolute value or a bracket."""
        if token := self.take("number"):
            return self.number(token)
        if token := self.take("name"):
            return self.name(token)
        if token := self.take("function"):
            return self.function(token)
        if token := self.take("|"):
            self.meter.charge(2)
            return call("abs", self.enclosed(token, "|", 1)[0][0])
        if not (token := self.take("(")):
            self.refuse("a number, a name or a bracket is missing")
        return self.enclosed(token, ")", 1)[0][0]

    def enclosed(self, opening: Token, closing: str, count: int) -> list[Argument]:
        """Parse `count` expressions with commas between them, and then the closing sign."""
        outer, self.in_bars, meter = self.in_bars, closing == "|", self.meter
        found: list[Argument] = []
        while not found or self.take(","):
            size, deepest, meter.deepest = meter.size, meter.deepest, meter.depth
            tree = self.sum()
            found.append((tree, meter.size - size, meter.deepest - meter.depth))
            meter.deepest = max(meter.deepest, deepest)
        if self.next.kind == "number":
            self.refuse("an operator is missing")
        if not self.take(closing):
            self.refuse("this bracket is never closed", opening)
        if len(found) != count:
            wanted = ("one expression, with no comma", "two arguments", f"{count} arguments")
            self.refuse(f"this bracket must hold {wanted[min(count, 3) - 1]}", opening)
        self.in_bars = outer
        return found

    def name(self, token: Token) -> ast.expr:
        """Return the tree for a name, and parse its arguments if it is a user's function."""
        if token.text in self.bound:
            tree, size, depth = self.bound[token.text]
            with self.deeper(depth - 1):
                self.meter.charge(size)
            return tree
        count = self.scope.arity(token.text)
        opening = self.take("(") if count else None
        return self.scope.meaning(token, self.enclosed(opening, ")", count) if opening else [])

    def function(self, token: Token) -> ast.expr:
        """Parse a call of a built-in function, including the forms sin²x and sin⁻¹x."""
        name, sign = token.text.replace("√", "sqrt"), self.take("^")
        exponent = self.signed() if sign else None
        if exponent and name in INVERSES and ast.unparse(exponent) == "-1.0":
            name, exponent = INVERSES[name], None
        self.meter.charge(2 + 2 * (name in RECIPROCALS))
        count = 2 if name in (*OF_TWO, "pow") else 1
        if opening := self.take("("):
            arguments = [tree for tree, *_ in self.enclosed(opening, ")", count)]
        elif count == 1 and self.next.kind in (*_FACTORS, "number", "|", "-"):
            arguments = [self.bare_argument(token)]
        else:
            self.refuse(f"write {name}(…), with what it is of in brackets", token)
        if name == "pow":
            tree = self.raised(arguments[0], arguments[1], token)
        elif name in RECIPROCALS:
            tree = ast.BinOp(ONE, ast.Div(), call(RECIPROCALS[name], *arguments))
        else:
            tree = call(name, *arguments)
        return self.raised(tree, exponent, sign) if sign and exponent else tree

    def bare_argument(self, function: Token) -> ast.expr:
        """Parse an argument without brackets. In sin 2x it is 2x, but in √2x it is 2."""
        first, tree = self.at, self.signed()
        single = self.at
        while self.next.kind == "name" and function.text != "√":
            tree = ast.BinOp(tree, ast.Mult(), self.signed())
        if self.at > single or self.next.kind in ("name", "(", "/"):
            argument = " ".join(token.text for token in self.tokens[first : self.at])
            self.source.note(f"{function.text} is taken of {argument}. Brackets can change that.")
        return tree

    def number(self, token: Token) -> ast.expr:
        """Return the tree of a number, which may have a decimal comma, if it is in range."""
        self.meter.charge(1)
        if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", token.text):
            self.refuse("write a decimal point, or leave the comma out of thousands", token)
        value = float(token.text.replace(",", "."))
        if re.match(r"[^eE]*[1-9]", token.text) and not SMALLEST <= value <= LARGEST:
            self.refuse(f"a number must be 0, or between {SMALLEST:g} and {LARGEST:g}", token)
        return ast.Constant(value)


def _highest_power(tree: ast.AST) -> float:
    """Return the highest power to which anything in a tree is raised."""
    match tree:
        case ast.BinOp(base, ast.Pow(), ast.Constant(n) | ast.UnaryOp(_, ast.Constant(n))):
            return _highest_power(base) * max(float(str(n)), 1)
        case ast.BinOp(base, ast.Pow(), _):
            return _highest_power(base) * UNKNOWN_POWER
    return max(map(_highest_power, ast.iter_child_nodes(tree)), default=1)
