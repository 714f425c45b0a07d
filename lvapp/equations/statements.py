"""Cuts a text into statements, and tells equations from values, starts and named parts."""

import re
from dataclasses import dataclass, field, replace

from lvapp.equations import names
from lvapp.equations.names import LAG, LETTER, NAME
from lvapp.equations.source import Source, Span, split_outside, trimmed
from lvapp.errors import InputError

MAX_VARIABLES = 8

_PRIMED = re.compile(rf"({NAME})('+)")
_NAMED = re.compile(rf"({NAME})(?: *[(\[] *({NAME}(?: *, *{NAME})*) *[)\]])?")
_MOMENT = r"[tx](?:_?0|₀)|(?:[-\d.*/]|pi|π)+"
_START = re.compile(rf"({NAME})(['{LAG}]*) *[(\[] *(?:{LETTER} *= *)?({_MOMENT}) *[)\]]")
_SOLE = re.compile(rf"{NAME}'+(?:\(t\))?")
_NUMERIC = re.compile(r"(?:[-+*/^(){}\d., ]|(?<=[\d.])[eE]|pi|π|sqrt)+")
_SIDE = rf"{NAME}['{LAG}]*(?:\([^()\n]*\))?"
_TIDYING = (
    (r"^ *(?:\(?(?:\d{1,2}(?:\.\d+)?[a-z]?|[a-e])\)|\d{1,2}\.(?= )|[\w ]+:) +(?=.*=)", ""),
    (rf"(?:^|[,;]| where| with| for) *{NAME}(?: *, *{NAME})* *[>≥]=? *0 *(?=[.,;]? *$)", ""),
    (r"^ *\{ *(?=[^}]*$)", ""),
    (rf"(?:^|(?<=[ ,]))(?:and|where|with) +(?={_SIDE} *=)", ";"),
    (r"(?<=[-+*/^=(]) *\n(?![^\n;]*=)|\n(?= *=| *[-+*/)][^\n;=]*(?:;|$))", " "),
    (rf"(=[^=;\n]*[\w)\]}}]) +(?={_SIDE} *= *(?!{_SIDE} *=))", r"\1;"),
    (r"(?<=[\w)\]}]) *\.(?= *(?:;|$))", ""),
)
"""Rewritings that leave one bare statement a line.

In order: labels, conditions such as r > 0, an opening brace, linking words, broken lines, lines run
together, and full stops.
"""
_AFTER_A_TERM = r"(?:(?<=[\w)\]}|])(?<!sin|cos|tan|exp|qrt|log)(?<!ln) +|[,.] *)"
_NUMBERED = _AFTER_A_TERM + r"\((\d{1,2}(?:\.\d{1,2})*[a-z]?)\) *$"


@dataclass(frozen=True)
class Statement:
    """The spans of one `left = right`, and of the whole that it was typed in."""

    left: Span
    right: Span
    whole: Span
    arguments: tuple[str, ...] = ()
    """The names of its arguments, if it defines a function such as f(x)."""
    time: Span | None = None
    """The time of a start, such as 1 in y(1) = 2."""


@dataclass
class Statements:
    """The statements of a text, sorted by kind."""

    source: Source
    equations: dict[str, Statement] = field(default_factory=dict)
    """The equations, by the derivative that each gives, such as x''."""
    named: dict[str, Statement] = field(default_factory=dict)
    """Values such as r = 0.5 and named parts such as T = 1 − x, by their names."""
    starts: list[tuple[str, Statement]] = field(default_factory=list)

    @property
    def variables(self) -> list[str]:
        """The names of the variables, in order. An equation for x'' has two, x and x'.

        The earlier values that a map uses come last.
        """
        current = [
            highest.rstrip("'") + "'" * order
            for highest in self.equations
            for order in range(highest.count("'"))
        ]
        lags = dict.fromkeys(current, 0)
        for word, marks in re.findall(f"({NAME})({LAG}+)", self.source.text):
            if name := max(filter(names.canonical(word).endswith, current), key=len, default=""):
                lags[name] = max(lags[name], len(marks))
        return current + [name + LAG * (n + 1) for name in current for n in range(lags[name])]

    def text(self, span: Span) -> str:
        """Return the rewritten text of a span."""
        return self.source.text[slice(*span)]

    def is_value(self, name: str) -> bool:
        """Return whether a name is set to a plain number, and so is a parameter."""
        statement = self.named[name]
        return not statement.arguments and bool(_NUMERIC.fullmatch(self.text(statement.right)))


def without_equation_numbers(source: Source) -> Source:
    """Return the text without the numbers, such as (2.1), that end lines copied from a book."""
    if number := source.has(_NUMBERED):
        source.note(f"({number[1]}) is taken for the number of an equation.")
        source.guess(number.span(1), f"({number[1]})")
    return source.sub(_NUMBERED, "")


def statements_of(source: Source) -> Statements:
    """Return the statements of a text whose derivatives are written with primes."""
    for pattern, new in _TIDYING:
        source = source.sub(pattern, new)
    found = Statements(source)
    lines = [line.span() for line in re.finditer(r"[^;\n]+", source.text)]
    statements = [one for line in lines for one in _in_line(source, line)]
    # Derivatives on the left go first. One on a right side is an equation only if it has no other.
    for statement in sorted(statements, key=lambda one: "'" not in found.text(one.left)):
        _classify(found, statement)
    found.equations = dict(sorted(found.equations.items(), key=lambda pair: pair[1].whole))
    if not found.equations:
        _refuse_no_equation(found)
    if (count := len(found.variables)) > MAX_VARIABLES:
        raise InputError(f"The equations have {count} variables: the limit is eight.")
    if (
        source.time != "t"
        and not source.discrete
        and (own := found.equations.get(f"{source.time}'"))
    ):
        source.refuse(own.left, f"the other rates are against {source.time}, so it has none itself")
    for name in [name for name in found.variables if name in found.named]:
        if not found.is_value(name):
            source.refuse(found.named[name].left, f"{name} has an equation already")
        source.note(f"The value of {names.label(name)} is read as its start.")
        found.starts.append((name, found.named.pop(name)))
    return found


def _in_line(source: Source, line: Span) -> list[Statement]:
    """Return the statements of one line, which may be a, b = 1, 2 or a = 1, b = 2 or a = b = 1."""
    text, found = source.text, []
    sides = split_outside(text, line, "(?<![<>!])=")
    if len(sides) == 2 and (pairs := _paired(text, *sides)):
        return [Statement(left, right, line) for left, right in pairs]
    for part in split_outside(text, line, r"(?<!\d),|,(?!\d)"):
        *lefts, right = split_outside(text, part, "(?<![<>!])=")
        if not lefts and part[0] < part[1]:
            compared = re.search("[<>≤≥]", text[slice(*part)])
            source.refuse(
                part, PIECEWISE if compared else "this has no = sign. Put # before a remark"
            )
        for left in lefts[1:]:
            if not any(p.fullmatch(text, *left) for p in (_NAMED, _START, _SOLE)):
                source.refuse(left, "this stands between two = signs. Give each its own line")
        distinct = {text[slice(*left)]: left for left in reversed(lefts)}
        found += [Statement(left, right, part) for left in reversed(distinct.values())]
    return found


PIECEWISE = "a rate cannot hold a condition. Use min, max, or step(x − 1), which is 1 where x > 1"


def _paired(text: str, left: Span, right: Span) -> list[tuple[Span, Span]]:
    """Return the pairs of sides in a, b = 1, 2, with or without brackets, or else an empty list."""

    def items(span: Span) -> list[Span]:
        inner = re.fullmatch(r"[(\[{].*,.*[)\]}]", text[slice(*span)])
        return split_outside(text, (span[0] + 1, span[1] - 1) if inner else span, ",")

    lefts, rights = items(left), items(right)
    return list(zip(lefts, rights, strict=True)) if len(lefts) == len(rights) > 1 else []


def _classify(found: Statements, statement: Statement) -> None:
    """Add a statement to `found` as a start, an equation or a definition, or refuse it."""
    source, left = found.source, found.text(trimmed(found.source.text, statement.left))
    start = _START.fullmatch(source.text, *trimmed(source.text, statement.left))
    if start and (start[3][0] != "x" or source.time == "x"):
        timed = replace(statement, time=start.span(3))
        found.starts.append((names.canonical(start[1]) + start[2], timed))
        return
    claimed = {name.rstrip("'") for name in found.equations}
    on_left, on_right = (
        [(names.canonical(name), primes) for name, primes in _PRIMED.findall(found.text(side))]
        for side in (statement.left, statement.right)
    )
    on_right = [] if source.discrete else on_right
    free = [(name, primes) for name, primes in on_left or on_right if name not in claimed]
    if free:
        variable = max(free, key=lambda pair: len(pair[1]))[0]
        if variable in (*names.TAKEN, "pi"):
            source.refuse(statement.left, f"{variable} cannot be a variable")
        primes = max(primes for name, primes in on_left + on_right if name == variable)
        found.equations[variable + primes] = statement
    elif on_left:
        source.refuse(statement.left, f"{on_left[0][0]} has two equations")
    elif named := _NAMED.fullmatch(left):
        arguments = tuple(map(names.canonical, re.findall(NAME, named[2] or "")))
        if (name := names.canonical(named[1])) in found.named:
            source.refuse(statement.left, f"{name} is set twice")
        arguments = () if arguments == ("t",) else arguments
        found.named[name] = Statement(statement.left, statement.right, statement.whole, arguments)
    else:
        source.refuse(statement.left, "a left side is a rate, as dx/dt or x', or a name to set")


def _refuse_no_equation(found: Statements) -> None:
    for name, statement in found.named.items():
        if re.search(LETTER, found.text(statement.right)) and not statement.arguments:
            found.source.refuse(
                statement.left,
                f"this sets {name}, and no line gives a rate of change. For that, write {name}' =, "
                f"or for a map, {name}[t+1] =",
                (f"The rate of {name}", found.source.rewritten(statement.left, f"{name}'")),
                (f"The next {name}", found.source.rewritten(statement.left, f"{name}[t+1]")),
            )
    raise InputError("Give 1 to 8 equations, one a line, such as x' = x(1 − x).")
