"""Reads equations by a closed grammar. No text is ever run, or handed to another parser.

sum     = product {("+" | "−") product}
product = signed {["*" | "/"] signed}
signed  = ("+" | "−") signed | power
power   = atom ["^" signed]
atom    = number | name | function bracket | bracket
"""

import ast
import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from typing import NoReturn

from lvapp.errors import InputError, quote
from lvapp.models import names

MAX_LENGTH = 600
MAX_EQUATIONS = 3
MAX_TOKENS = 240
MAX_DEPTH = 12
MAX_POWER = 24
"""Powers of powers multiply, and their product counts."""
UNKNOWN_POWER = 4
"""What an exponent with a name in it counts as."""
SMALLEST, LARGEST = 1e-30, 1e15

_NAME = names.WORD.pattern
_LEFT = re.compile(
    rf"\s*(?:d\s*(?P<a>{_NAME})\s*(?:\(t\))?\s*/\s*d\s*t|(?P<b>{_NAME})\s*['′’`´]\s*(?:\(t\))?"
    r"|(?P<c>[ẋẏżṄ]))\s*="
)
_NUMBER = re.compile(r"(?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?")
_SUPERSCRIPT = re.compile("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−,ẋẏżṄ", "-0123456789-.xyzN")
_SIGNS = dict(zip("+-−–—*·⋅∙×∗/÷^()[]{}", "+----******//^()()()", strict=True))
_OPERATORS = {"+": ast.Add, "-": ast.Sub, "*": ast.Mult, "/": ast.Div}


@dataclass(frozen=True)
class _Token:
    kind: str
    """number, name, function, end, or the sign itself."""
    text: str
    start: int
    end: int


def read_equations(text: str) -> dict[str, ast.expr]:
    """The rate of each variable, from equations with semicolons or line ends between them."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"The equations are too long: the limit is {MAX_LENGTH} characters.")
    lines = [line for line in re.finditer(r"[^;\n\r]+", text) if line[0].strip()]
    if not 1 <= len(lines) <= MAX_EQUATIONS:
        raise InputError(f"Give 1 to {MAX_EQUATIONS} equations, one a line, such as x' = x(1 − x).")
    spans: dict[str, tuple[int, int]] = {}
    for line in lines:
        left = _LEFT.match(text, *line.span())
        if not left:
            _refuse(text, line.span(), "begin each equation as dx/dt = or as x' =")
        state = names.canonical(left["a"] or left["b"] or left["c"].translate(_PLAIN))
        if state in (*spans, *names.FUNCTIONS, "pi"):
            trouble = "has two equations" if state in spans else "cannot be a variable"
            _refuse(text, left.span(), f"{state} {trouble}")
        spans[state] = left.end(), line.end()
    tokens = {state: _tokens(text, span, spans) for state, span in spans.items()}
    if sum(map(len, tokens.values())) > MAX_TOKENS:
        raise InputError(f"The equations are too long: the limit is {MAX_TOKENS} names and signs.")
    return {state: _Parser(text, tokens[state]).whole() for state in spans}


@cache
def parse(declared: str) -> ast.expr:
    """An expression of the catalogue's own."""
    return _Parser(declared, _tokens(declared, (0, len(declared)), ())).whole()


def _refuse(text: str, place: tuple[int, int], trouble: str) -> NoReturn:
    lines = re.split(r"[;\n\r]", text[: place[0]])
    number = 1 + sum(bool(line.strip()) for line in lines[:-1])
    found = text[slice(*place)]
    where = f"character {len(lines[-1]) + 1}, at {quote(found)}" if found else "at its end"
    raise InputError(f"In the equations, line {number}, {where}: {trouble}.", place)


def _tokens(text: str, span: tuple[int, int], states: Collection[str]) -> list[_Token]:
    tokens: list[_Token] = []
    at, end = span
    while at < end:
        found: list[tuple[str, str]]
        if text[at].isspace() or text[at] in "\u200b\u2061\u2062":  # as pasted from formulas
            found, after = [], at + 1
        elif text.startswith("**", at, end):
            found, after = [("^", "^")], at + 2
        elif text[at] in _SIGNS:
            found, after = [(_SIGNS[text[at]], text[at])], at + 1
        elif match := _NUMBER.match(text, at, end):
            found, after = [("number", match[0])], match.end()
        elif match := _SUPERSCRIPT.match(text, at, end):
            found, after = [("^", "^"), ("number", match[0])], match.end()
        elif match := names.WORD.match(text, at, end):
            found, after = _word(text, match, states)
        else:
            _refuse(text, (at, at + 1), "this sign has no meaning here")
        tokens += [_Token(kind, value, at, after) for kind, value in found]
        at = after
    return [*tokens, _Token("end", "", end, end)]


def _word(
    text: str, match: re.Match[str], states: Collection[str]
) -> tuple[list[tuple[str, str]], int]:
    parts, rest = names.split(match[0], states), text[match.end() :]
    last = parts[-1]
    if last in states and rest.startswith("(t)"):
        rest = rest.removeprefix("(t)")
    elif rest.startswith("(") and names.is_unknown_function(match[0], last, states):
        known = ", ".join(names.FUNCTIONS)
        _refuse(text, match.span(), f"the functions are {known}. To multiply, write *")
    if "t" in parts and "t" not in states:
        _refuse(text, match.span(), "rates cannot depend on the time t. Use another name")
    found = [("function" if part in names.FUNCTIONS else "name", part) for part in parts]
    if last == "e" and last not in states and rest.lstrip().startswith(("^", "**")):
        found[-1] = ("e", "e")
    return found, len(text) - len(rest)


class _Parser:
    def __init__(self, text: str, tokens: list[_Token]) -> None:
        self.text, self.tokens, self.at, self.depth = text, tokens, 0, 0

    def whole(self) -> ast.expr:
        tree = self.sum()
        if self.next.kind != "end":
            self.refuse(
                "this bracket was never opened"
                if self.next.kind == ")"
                else "an operator is missing"
            )
        return tree

    @property
    def next(self) -> _Token:
        return self.tokens[self.at]

    def take(self, *kinds: str) -> _Token | None:
        if self.next.kind not in kinds:
            return None
        self.at += 1
        return self.tokens[self.at - 1]

    def refuse(self, trouble: str, token: _Token | None = None) -> NoReturn:
        token = token or self.next
        _refuse(self.text, (token.start, token.end), trouble)

    def sum(self) -> ast.expr:
        tree = self.product()
        while sign := self.take("+", "-"):
            tree = ast.BinOp(tree, _OPERATORS[sign.kind](), self.product())
        return tree

    def product(self) -> ast.expr:
        tree = self.signed()
        while (sign := self.take("*", "/")) or self.next.kind in ("name", "function", "e", "("):
            tree = ast.BinOp(tree, _OPERATORS[sign.kind if sign else "*"](), self.signed())
        return tree

    def signed(self) -> ast.expr:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse(f"this is nested too deeply. The limit is {MAX_DEPTH} levels")
        sign = self.take("+", "-")
        tree = self.signed() if sign else self.power()
        self.depth -= 1
        return ast.UnaryOp(ast.USub(), tree) if sign and sign.kind == "-" else tree

    def power(self) -> ast.expr:
        if self.take("e"):
            self.take("^")
            return ast.Call(ast.Name("exp"), [self.signed()], [])
        base = self.atom()
        if not (sign := self.take("^")):
            return base
        tree = ast.BinOp(base, ast.Pow(), self.signed())
        if any(isinstance(node, ast.Pow) for node in ast.walk(tree.right)):
            self.refuse("an exponent cannot hold another power", sign)
        if _height(tree) > MAX_POWER:
            self.refuse(f"this power is too high. The limit is {MAX_POWER}", sign)
        return tree

    def atom(self) -> ast.expr:
        if token := self.take("number"):
            return self.number(token)
        if token := self.take("name"):
            return ast.Name(token.text)
        if token := self.take("function"):
            if self.next.kind != "(":
                self.refuse(f"write {token.text}(…), with brackets", token)
            return ast.Call(ast.Name(token.text), [self.atom()], [])
        if not (token := self.take("(")):
            self.refuse("a number, a name or a bracket is missing")
        tree = self.sum()
        if self.next.kind == "number":
            self.refuse("an operator is missing")
        if not self.take(")"):
            self.refuse("this bracket is never closed", token)
        return tree

    def number(self, token: _Token) -> ast.expr:
        if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", token.text):
            self.refuse("write a decimal point, or leave the comma out of thousands", token)
        value = float(token.text.translate(_PLAIN))
        zero = not re.match(r"[^eE]*[1-9]", token.text.translate(_PLAIN))
        if not zero and not SMALLEST <= abs(value) <= LARGEST:
            self.refuse(f"a number must be 0, or between {SMALLEST:g} and {LARGEST:g}", token)
        return ast.UnaryOp(ast.USub(), ast.Constant(-value)) if value < 0 else ast.Constant(value)


def _height(tree: ast.AST) -> float:
    """The highest power to which anything in a tree is raised."""
    match tree:
        case ast.BinOp(base, ast.Pow(), ast.Constant(n) | ast.UnaryOp(_, ast.Constant(n))):
            return _height(base) * max(float(str(n)), 1)
        case ast.BinOp(base, ast.Pow(), _):
            return _height(base) * UNKNOWN_POWER
    return max(map(_height, ast.iter_child_nodes(tree)), default=1)
