"""Turns statements into a system: solves for each rate, and writes out its named parts."""

import ast
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from lvapp.equations import algebra
from lvapp.equations.expression import TIME, evaluate, is_in_call, names_in
from lvapp.equations.functions import numeric
from lvapp.equations.grammar import MAX_DEPTH, Argument, Meter, Parser
from lvapp.equations.names import LAG, canonical, label
from lvapp.equations.source import Span, split_outside
from lvapp.equations.statements import Statement, Statements
from lvapp.equations.tokens import Token, tokens_of
from lvapp.equations.words import Vocabulary

_WITH_UNITS = re.compile(r"[-\d.e]+(?: +| */ *)[A-Za-z][\w/^ ()-]*")
_START_LIST = re.compile(r".*0|init.*|ics?|start|state", re.IGNORECASE)
"""The names that programs give to an initial state, such as y0 or init."""


class Assembly:
    """Builds the rates, values and starts of a text, and tells the parser what names mean.

    A line is parsed only where it is used, so an unused line of pasted code does no harm.
    """

    def __init__(self, statements: Statements, given: frozenset[str]) -> None:
        self.statements, self.source = statements, statements.source
        self.meter, self.variables = Meter(), statements.variables
        named = frozenset(statements.named) - {TIME, self.source.time, "pi"}
        values = frozenset(filter(statements.is_value, named))
        timed = [n for n in named if statements.text(statements.named[n].left).endswith("(t)")]
        # The x of dy/dx is cut out of words as a variable is. Too many words hold a t for that.
        moving = frozenset(self.variables) | (
            {self.source.time} - {TIME} if not self.source.discrete else set()
        )
        functions = frozenset(name for name in named if statements.named[name].arguments)
        self.known = Vocabulary(moving, named - values, values, given, frozenset(timed), functions)
        self.used: set[str] = set()
        self._in_progress: list[str] = []

    def rates(self) -> dict[str, ast.expr]:
        """Return the rate of each variable. In a second-order equation, that of x is x'.

        For a map it is the change in one step.
        """
        if self.source.discrete:
            return {name: algebra.change_in(name, self._next(name)) for name in self.variables}
        rates = {}
        for name in self.variables:
            self.meter.before_rate, prime = self.meter.size, f"{name}'"
            rates[name] = (
                self._solved(prime) if prime in self.statements.equations else ast.Name(prime)
            )
        return rates

    def _next(self, name: str) -> ast.expr:
        """Return the next value of a map's variable."""
        if name.endswith(LAG):
            return ast.Name(name.removesuffix(LAG))
        self.meter.before_rate = self.meter.size
        tree = self._solved(f"{name}'")
        if TIME in names_in(tree) and TIME not in self.variables:
            n = self.source.time
            own = [(f"A parameter, {n}", self.source.extended(f"{n} = 1"))] * (n != TIME)
            self.source.refuse(
                self.statements.equations[f"{name}'"].whole,
                f"a map cannot use the number of the step, {n}. Count the steps in a variable of "
                f"its own, as in m[{n}+1] = m[{n}] + 1"
                + f", or add a line {n} = 1 to make it a parameter"
                * bool(own),
                *own,
            )
        return tree

    def _shown(self, name: str) -> str:
        """Return a name for a message. In a map, a prime is the next step."""
        if self.source.discrete and name.endswith("'"):
            return f"{label(name[:-1])}[{self.source.time}+1]"
        return label(name)

    def values(self) -> dict[str, float]:
        """Return the stated values of the parameters in use. Call `rates` first."""
        named = self.statements.named
        return {
            n: self._number(named[n].right) for n in named if n in self.known.values & self.used
        }

    def starts(self) -> list[tuple[float, ...]]:
        """Return the starts that the text states. A single value is shared by all of them."""
        found: dict[str, list[float]] = {name: [] for name in self.variables}
        for name, statement in [*self.statements.starts, *self._implied_starts()]:
            if name not in found:
                self.source.refuse(statement.left, f"{name} has no equation, so it has no start")
            if not math.isnan(value := self._number(statement.right, symbolic=True)):
                found[name].append(value)
        count = max(map(len, found.values()))
        for name in [name for name in found if LAG in name and not found[name]]:
            found[name] = found[name.removesuffix(LAG)]
        for name in [name for name, values in found.items() if count and not values]:
            line = self.statements.equations.get(f"{name}'")
            clock = line and self.statements.text(line.right) == "1" and not self.source.discrete
            found[name] += [0.0] * bool(clock)
        for name in [name for name, values in found.items() if len(values) not in (1, count)]:
            place = [*self.statements.starts, *self._implied_starts()][-1][1].whole
            added = (f"{label(name)} starts at 0", self.source.extended(f"{name}(0) = 0"))
            self.source.refuse(place, f"the start needs {name}(0) = … as well", added)
        return [tuple(values[i % len(values)] for values in found.values()) for i in range(count)]

    def start_times(self, count: int, timed: bool) -> list[float]:
        """Return the times of the `count` starts. Several variables start at 0 unless `timed`."""
        stated: dict[str, list[tuple[float, Statement]]] = {}
        for name, line in self.statements.starts:
            stated.setdefault(name, []).append((time := self._time_of(line, timed), line))
            if time and not timed and self.variables[1:]:
                self.source.refuse(line.left, f"a start is at time 0: write {name}(0) =")
        times = []
        for i in range(count):
            lines = [own[i % len(own)] for own in stated.values()]
            times.append(lines[0][0] if lines else 0.0)
            for line in [line for time, line in lines if time != times[-1]]:
                self.source.refuse(line.left, "the values of one start must be at one time")
        return times

    def _time_of(self, start: Statement, timed: bool) -> float:
        """Return the time of a start. A t0 is 0, unless it has a value and the rates use time."""
        if not start.time:
            return 0.0
        name = canonical(self.statements.text(start.time))
        if name in ("t0", "x0") and not (timed and name in self.known.values):
            return 0.0
        return self._number(start.time) + 0.0

    def arity(self, name: str) -> int:
        """Return how many arguments a name takes: 0 unless it is defined as f(x) = … is."""
        return len(self.statements.named[name].arguments) if name in self.known.parts else 0

    def meaning(self, token: Token, arguments: list[Argument]) -> ast.expr:
        """Return the tree for a name: a named part or a rate written out, or the name."""
        name = token.text
        if name in self.known.parts:
            statement = self.statements.named[name]
            if not arguments and not {*statement.arguments} <= self.known.variables | {TIME}:
                self.source.refuse(token.span, f"write {name}(…), with what it is of in brackets")
            if name in ("x", "y", "z"):
                self.source.note(f"{name} has no prime, so it names a part and is no variable.")
            if _WITH_UNITS.fullmatch(value := self.statements.text(statement.right)):
                self.source.note(f"{name} is read as {value}. If it has units, leave them out.")
            with self._expanding(name, token.span):
                bound = dict(zip(statement.arguments, arguments, strict=False))
                return self._parsed(statement.right, bound)
        if name.endswith("'") and name not in (*self.variables, *self._in_progress[-1:]):
            if name not in self.statements.equations:
                self.source.refuse(token.span, f"no line gives {self._shown(name)}")
            return self._solved(name, token.span)
        if name == TIME != self.source.time and not (
            self.source.discrete and name in self.variables
        ):
            counted = "steps are counted with" if self.source.discrete else "rates are against"
            self.source.refuse(token.span, f"the {counted} {self.source.time}, and not t")
        self.used.add(name)
        self.meter.charge(1)
        return ast.Name(TIME if name == self.source.time and name not in self.variables else name)

    def part(self, name: str) -> ast.expr:
        """Return the tree of a named part that takes no arguments."""
        return self.meaning(Token("name", name, self.statements.named[name].left), [])

    @contextmanager
    def _expanding(self, name: str, place: Span) -> Iterator[None]:
        """Mark a name as being written out, and refuse a circular or too deep definition."""
        if name in self._in_progress:
            self.source.refuse(place, f"{self._shown(name)} is defined by way of itself")
        if len(self._in_progress) > MAX_DEPTH:
            self.source.refuse(place, f"named parts nest too deeply. The limit is {MAX_DEPTH}")
        self.used.add(name)
        self._in_progress.append(name)
        yield
        self._in_progress.pop()

    def _parsed(self, span: Span, bound: dict[str, Argument] | None = None) -> ast.expr:
        known = replace(self.known, variables=self.known.variables.union(bound or ()))
        return Parser(self, tokens_of(self.source, span, known), bound).whole()

    def _solved(self, derivative: str, place: Span | None = None) -> ast.expr:
        """Return the rate from an equation that is linear in it, such as C V' + V = I."""
        statement = self.statements.equations[derivative]
        with self._expanding(derivative, place or statement.left):
            sole = self.statements.text(statement.left).removesuffix("(t)").endswith("'")
            self.meter.charge(-sole)  # a bare x' on the left does not count towards the size
            left, right = self._parsed(statement.left), self._parsed(statement.right)
        if self.source.discrete:
            left, right = _unwrapped(left, _with_changes(right), derivative)
        if isinstance(left, ast.Name) and derivative not in names_in(right):
            return right
        if derivative not in names_in(left):
            left, right = right, left
        factor = algebra.minus(*(algebra.derivative(side, derivative) for side in (left, right)))
        if (
            derivative in names_in(factor)
            or ast.unparse(factor) == "0.0"
            or is_in_call(left, derivative)
        ):
            self.source.refuse(
                statement.whole,
                f"solve this for {self._shown(derivative)}, which is not a plain term",
            )
        zero = {derivative: algebra.ZERO}
        rest = algebra.minus(*(algebra.substituted(s, zero, tidy=True) for s in (right, left)))
        if isinstance(factor, ast.BinOp) and isinstance(factor.op, ast.Div):
            return algebra.over(algebra.times(factor.right, rest), factor.left)
        return algebra.over(rest, factor)

    def _implied_starts(self) -> Iterator[tuple[str, Statement]]:
        """Yield each variable's start from unused lines such as x0 = 1 or y0 = [1, 2]."""
        stated = {name for name, _ in self.statements.starts}
        for name, line in self.statements.named.items():
            inner = re.fullmatch(
                r"(c?[(\[])([-\d., ;eE]+)[)\]]'?", self.statements.text(line.right)
            )
            if name in self.used or not _START_LIST.fullmatch(name):
                continue
            if inner:
                span = line.right[0] + len(inner[1]), line.right[0] + inner.end(2)
                parts = [p for p in split_outside(self.source.text, span, "[, ;]") if p[0] < p[1]]
                present = [name for name in self.variables if LAG not in name]
                if len(parts) == len(present) and not stated:
                    lines = (replace(line, right=part) for part in parts)
                    yield from zip(present, lines, strict=True)
            elif name[:-1] in {*self.variables} - stated and name in self.known.values:
                yield name[:-1], line

    def unused(self) -> list[str]:
        """Return the names that a line defines but no rate or start uses."""
        lines = [line.whole for _, line in self._implied_starts()]
        lines += [line.whole for line in self.statements.equations.values()]
        named = self.statements.named
        return [name for name in named if name not in self.used and named[name].whole not in lines]

    @np.errstate(all="ignore")
    def _number(self, span: Span, symbolic: bool = False) -> float:
        """Return the value of a constant expression.

        If `symbolic`, a name with no value, as in N(0) = N₀, gives NaN and a note.
        """
        self.meter = Meter()
        tree = self._parsed(span)
        if symbolic and not self.known.values.issuperset(names_in(tree)):
            self.source.note(
                f"The start {self.source.as_typed(span)} has no value, and is left out."
            )
            return math.nan
        named = self.statements.named
        values = {name: np.float64(self._number(named[name].right)) for name in names_in(tree)}
        if not math.isfinite(value := float(evaluate(tree, values, np.float64, numeric))):
            self.source.refuse(span, "this is not a number")
        return value


def _unwrapped(left: ast.expr, right: ast.expr, name: str) -> tuple[ast.expr, ast.expr]:
    """Return a map's equation with no logarithm or divisor around the left side's `name`."""
    match left:
        case ast.Call(ast.Name("ln" | "log"), [inner]):
            return _unwrapped(inner, algebra.call("exp", right), name)
        case ast.BinOp(top, ast.Div(), bottom) if name not in names_in(bottom):
            return _unwrapped(top, algebra.times(bottom, right), name)
    return left, right


def _with_changes(tree: ast.expr) -> ast.expr:
    """Return a tree with f in the place of N + f − N, as ΔN becomes, which would round f away."""
    match tree:
        case ast.BinOp(left, ast.Sub(), ast.Name(name)):
            return algebra.change_in(name, _with_changes(left))
        case ast.BinOp(left, operation, right):
            return ast.BinOp(_with_changes(left), operation, _with_changes(right))
        case ast.UnaryOp(sign, operand):
            return ast.UnaryOp(sign, _with_changes(operand))
    return tree
