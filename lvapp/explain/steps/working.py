"""What worked steps are made of, and the chain from symbols to a number."""

import ast
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from markupsafe import Markup

from lvapp.analysis import Analysis
from lvapp.equations import algebra
from lvapp.equations.expression import OPERATIONS, names_in
from lvapp.explain.steps.rounding import figure, operands, rounded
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
    texts = (f"({part.text})" if " " in part.text else part.text for part in (upper, lower))
    return Math(stacked.format(upper.html, lower.html), "/".join(texts))


def matrix(rows: Iterable[Iterable[Math | str]]) -> Math:
    cells = [[joined(cell) for cell in row] for row in rows]
    inner = Markup().join(Markup("<span>{}</span>").format(c.html) for row in cells for c in row)
    text = ", ".join(f"[{', '.join(cell.text for cell in row)}]" for row in cells)
    return Math(
        Markup('<span class="matrix of-{}">{}</span>').format(len(cells), inner), f"[{text}]"
    )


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
        """Write an expression with the parameters' values, and with `more` that are rounded."""
        numbers = self._numbers | {name: _constant(n) for name, n in (more or {}).items()}
        worked = not numbers.keys().isdisjoint(names_in(tree))
        return self.symbols(algebra.substituted(tree, numbers), worked=worked)

    def value(self, tree: ast.expr, more: Values | None = None) -> Fraction | None:
        """Exact, where it is rational. None where it is undefined, or beyond any float."""
        terms = expand([tree], [], {**self.values, **(more or {})})
        value = None if terms is None else terms[0].get((), Fraction(0))
        return None if value and not 1e-300 < abs(value) < 1e300 else value

    def chain(self, tree: ast.expr, more: Values | None = None) -> list[Math | str]:
        """Write an expression in symbols, in numbers, with its halves worked out, and as a number.

        Each side has the digits that it takes to give those after it.
        """
        more, symbols = more or {}, self.symbols(tree, starred=True)
        if (value := self.value(tree, more)) is None:
            rough = {name: rounded(n) for name, n in more.items()}
            return [symbols, self.numbers(tree, rough), *self._halves(tree, more, None)[0]]
        halves, parts = self._halves(tree, more, value)
        trees, results, extras = zip((tree, value, 0), *parts, strict=True)

        def calculate(*shown: Fraction) -> list[Fraction | None]:
            return [self.value(part, dict(zip(more, shown, strict=True))) for part in trees]

        found = operands(list(more.values()), calculate, results, extras)
        numbers = [self.numbers(tree, dict(zip(more, found[0], strict=True)))] if found else []
        return [symbols, *numbers, *halves, figure(value)]

    def _halves(
        self, tree: ast.expr, more: Values, value: Fraction | None
    ) -> tuple[list[Math], list[tuple[ast.expr, Fraction, int]]]:
        """Return the last operation in numbers, and each half with its value and extra digits."""
        if not isinstance(tree, ast.BinOp) or isinstance(tree.op, ast.Pow):
            return [], []
        left, right = self.value(tree.left, more), self.value(tree.right, more)
        if left is None or right is None:
            return [], []
        operation = OPERATIONS[type(tree.op)]
        found: tuple[list[Fraction], int] | None = [rounded(left), rounded(right)], 0
        if value is not None:
            found = operands((left, right), lambda a, b: [operation(a, b)], [value])
        if not found:
            return [], []
        (first, second), extra = found
        written = self.symbols(ast.BinOp(_constant(first), tree.op, _constant(second)))
        return [written], [(tree.left, left, extra), (tree.right, right, extra)]


def _constant(value: Fraction) -> ast.expr:
    return algebra.constant(float(value))
