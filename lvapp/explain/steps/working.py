"""What worked steps are made of, and the chain from symbols to a number."""

import ast
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from markupsafe import Markup

from lvapp.analysis import Analysis
from lvapp.equations import algebra
from lvapp.equations.expression import names_in
from lvapp.explain.notation import number
from lvapp.explain.typeset import Html, Plain
from lvapp.models.formulas import formulas_of
from lvapp.models.polynomial import expand
from lvapp.models.structure import exact_values

Values = Mapping[str, Fraction]


@dataclass(frozen=True)
class Math:
    """A formula, typeset and in plain text."""

    html: Markup
    text: str


@dataclass(frozen=True)
class Line:
    words: str = ""
    math: Math | None = None


@dataclass(frozen=True)
class Heading:
    words: str
    symbol: str = ""
    """The stability of an equilibrium."""


@dataclass(frozen=True)
class Section:
    title: str
    lines: Sequence[Line | Heading]
    chart: bool = False
    """Whether the trace–determinant chart follows it."""


def joined(*parts: Math | str, between: str = "") -> Math:
    pieces = [Math(Markup.escape(part), part) if isinstance(part, str) else part for part in parts]
    return Math(
        Markup.escape(between).join(piece.html for piece in pieces),
        between.join(piece.text for piece in pieces),
    )


def equal(*sides: Math | str) -> Math:
    """Each side once, in order."""
    first, *rest = {side.text: side for side in map(joined, sides)}.values()
    # A line breaks before an equals sign, if that is enough.
    kept = Markup(' <span class="side">= {}</span>')
    return joined(first, *(Math(kept.format(side.html), f" = {side.text}") for side in rest))


def fraction(top: Math | str, bottom: Math | str) -> Math:
    upper, lower = joined(top), joined(bottom)
    stacked = Markup('<span class="fraction"><span>{}</span><span>{}</span></span>')
    shown = f"({upper.text})" if " " in upper.text else upper.text
    return Math(stacked.format(upper.html, lower.html), f"{shown}/{lower.text}")


def matrix(rows: Iterable[Iterable[Math | str]]) -> Math:
    cells = [[joined(cell) for cell in row] for row in rows]
    inner = Markup().join(Markup("<span>{}</span>").format(c.html) for row in cells for c in row)
    text = ", ".join(f"[{', '.join(cell.text for cell in row)}]" for row in cells)
    return Math(
        Markup('<span class="matrix of-{}">{}</span>').format(len(cells), inner), f"[{text}]"
    )


def figure(value: float | Fraction) -> str:
    """Three decimals, but from three to six significant digits: 70.588 and −0.0441."""
    return number(value, _digits(value))


def _digits(value: float | Fraction) -> int:
    size = abs(float(value))
    whole = math.floor(math.log10(size)) + 1 if 0 < size < math.inf else 0
    return min(max(whole + 3, 3), 6)


def factor(value: float) -> str:
    return f"({figure(value)})" if value < 0 else figure(value)


class _PlainWorking(Plain):
    """Can mark the species as at an equilibrium."""

    starred: frozenset[str] = frozenset()

    def name(self, name: str) -> str:
        return super().name(name) + "*" * (name in self.starred)


class _HtmlWorking(_PlainWorking, Html):
    pass


class Working:
    """Writes a scenario's expressions in symbols and in its numbers."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.model = analysis, analysis.scenario.model
        self.formulas = formulas_of(self.model)
        self.values = exact_values(self.model, analysis.scenario.values)
        self._numbers = {name: algebra.constant(float(n)) for name, n in self.values.items()}

    def symbols(self, tree: ast.expr, starred: bool = False, worked: bool = False) -> Math:
        html, plain = _HtmlWorking(self.model), _PlainWorking(self.model)
        html.worked = plain.worked = worked
        if starred:
            html.starred = plain.starred = frozenset(state.name for state in self.model.states)
        return Math(html.markup(tree), plain.write(tree))

    def state(self, species: int, starred: bool = False) -> Math:
        return self.symbols(ast.Name(self.model.states[species].name), starred)

    def rate(self, species: int) -> Math:
        time = self.model.time
        return fraction(
            joined("d", self.state(species)),
            Math(Markup("d<var>{}</var>").format(time), f"d{time}"),
        )

    def numbers(self, tree: ast.expr, more: Values | None = None) -> Math:
        rounded = {name: _rounded(value) for name, value in (more or {}).items()}
        numbers = self._numbers | rounded
        worked = not numbers.keys().isdisjoint(names_in(tree))
        return self.symbols(algebra.substituted(tree, numbers), worked=worked)

    def value(self, tree: ast.expr, more: Values | None = None) -> Fraction | None:
        """Exact, where it is rational. None where it is undefined, or beyond any float."""
        terms = expand([tree], [], {**self.values, **(more or {})})
        value = None if terms is None else terms[0].get((), Fraction(0))
        return None if value and not 1e-300 < abs(value) < 1e300 else value

    def chain(self, tree: ast.expr, more: Values | None = None) -> list[Math | str]:
        """In symbols, in numbers, with its two halves worked out, and as one number."""
        sides: list[Math | str] = [self.symbols(tree, starred=True), self.numbers(tree, more)]
        if isinstance(tree, ast.BinOp) and not isinstance(tree.op, ast.Pow):
            left, right = self.value(tree.left, more), self.value(tree.right, more)
            if left is not None and right is not None:
                sides.append(self.symbols(ast.BinOp(_rounded(left), tree.op, _rounded(right))))
        value = self.value(tree, more)
        return sides if value is None else [*sides, figure(value)]


def _rounded(value: Fraction) -> ast.expr:
    return algebra.constant(float(f"{float(value):.{_digits(value)}g}"))
