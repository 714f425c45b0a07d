"""The building blocks of worked steps, and `Working`, which takes a formula to its value."""

import ast
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from markupsafe import Markup

from lvapp.analysis import Analysis
from lvapp.equations import algebra
from lvapp.equations.expression import OPERATIONS, names_in
from lvapp.explain.steps.rounding import figure, operands, rounded
from lvapp.explain.typeset import Html, Plain, stated
from lvapp.models.formulas import formulas_of
from lvapp.models.polynomial import expand
from lvapp.models.structure import exact_values

Values = Mapping[str, Fraction]


@dataclass(frozen=True)
class Math:
    """A formula, both as HTML and as plain text."""

    html: Markup
    text: str


@dataclass(frozen=True)
class Line:
    """One line of working: words, a formula, or words followed by a formula."""

    words: str = ""
    math: Math | None = None


@dataclass(frozen=True)
class Heading:
    """A subheading within a section."""

    words: str
    symbol: str = ""
    """An equilibrium's stability, which chooses the marker drawn before the words. May be empty."""


@dataclass(frozen=True)
class Section:
    """One titled step of the worked analysis."""

    title: str
    lines: Sequence[Line | Heading]
    chart: bool = False
    """Whether the trace–determinant chart follows it."""
    circle: Sequence[tuple[str, Sequence[complex]]] = ()
    """Sets of eigenvalues, each with its letter, to draw in the unit circle after it."""


def joined(*parts: Math | str, between: str = "") -> Math:
    """Concatenate formulas and plain strings, with `between` as the separator."""
    pieces = [Math(Markup.escape(part), part) if isinstance(part, str) else part for part in parts]
    return Math(
        Markup.escape(between).join(piece.html for piece in pieces),
        between.join(piece.text for piece in pieces),
    )


def equal(*sides: Math | str) -> Math:
    """Join the sides with equals signs, leaving out any that repeats an earlier one."""
    first, *rest = {side.text: side for side in map(joined, sides)}.values()
    # Each side has its own span, so that a long line breaks before an equals sign if it can.
    kept = Markup(' <span class="side">= {}</span>')
    return joined(first, *(Math(kept.format(side.html), f" = {side.text}") for side in rest))


def fraction(top: Math | str, bottom: Math | str) -> Math:
    """Return a fraction, stacked in HTML and with a slash in plain text."""
    upper, lower = joined(top), joined(bottom)
    stacked = Markup('<span class="fraction"><span>{}</span><span>{}</span></span>')
    texts = (f"({part.text})" if " " in part.text else part.text for part in (upper, lower))
    return Math(stacked.format(upper.html, lower.html), "/".join(texts))


def matrix(rows: Iterable[Iterable[Math | str]]) -> Math:
    """Return a square matrix, as a grid in HTML and as nested lists in plain text."""
    cells = [[joined(cell) for cell in row] for row in rows]
    inner = Markup().join(Markup("<span>{}</span>").format(c.html) for row in cells for c in row)
    text = ", ".join(f"[{', '.join(cell.text for cell in row)}]" for row in cells)
    return Math(
        Markup('<span class="matrix of-{}">{}</span>').format(len(cells), inner), f"[{text}]"
    )


class _PlainWorking(Plain):
    """A writer that adds * to the names in `starred`, to mark them as equilibrium values."""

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
        self.noun = "change" if self.model.discrete else "rate"
        """What the right side of a variable's equation is called, where it must be 0."""
        self.lagged = len(stated(self.model)) < len(self.model.states)
        self._numbers = {name: algebra.constant(float(n)) for name, n in self.values.items()}

    def symbols(
        self, tree: ast.expr, starred: bool = False, worked: bool = False, indexed: bool = False
    ) -> Math:
        """Write an expression in the model's symbols.

        `starred` writes each variable as its equilibrium value, N*. `worked` puts × between a
        number and a bracket, as in a calculation. `indexed` gives a map's variables their step.
        """
        html, plain = _HtmlWorking(self.model, indexed), _PlainWorking(self.model, indexed)
        html.worked = plain.worked = worked
        if starred:
            html.starred = plain.starred = frozenset(state.name for state in self.model.states)
        return Math(html.markup(tree), plain.write(tree))

    def state(self, species: int, starred: bool = False) -> Math:
        """Write a species' symbol, with * if `starred`."""
        return self.symbols(ast.Name(self.model.states[species].name), starred)

    def rate(self, species: int) -> Math:
        """Write the left side of a species' equation, such as dN/dt or N[t+1]."""
        time, name = self.model.time, self.model.states[species].name
        if self.model.discrete:
            html, plain = (kind(self.model).at_step(name, 1) for kind in (Html, Plain))
            return Math(Markup(html), plain)
        return fraction(
            joined("d", self.state(species)),
            Math(Markup("d<var>{}</var>").format(time), f"d{time}"),
        )

    def numbers(self, tree: ast.expr, more: Values | None = None, indexed: bool = False) -> Math:
        """Write an expression with values in place of the parameters and of the names in `more`.

        The values in `more` must already be rounded.
        """
        numbers = self._numbers | {name: _constant(n) for name, n in (more or {}).items()}
        worked = not numbers.keys().isdisjoint(names_in(tree))
        return self.symbols(algebra.substituted(tree, numbers), worked=worked, indexed=indexed)

    def value(self, tree: ast.expr, more: Values | None = None) -> Fraction | None:
        """Evaluate an expression with the parameters and `more`, exactly if the result is rational.

        Returns None if it is undefined, or beyond the range of floats.
        """
        terms = expand([tree], [], {**self.values, **(more or {})})
        value = None if terms is None else terms[0].get((), Fraction(0))
        return None if value and not 1e-300 < abs(value) < 1e300 else value

    def chain(self, tree: ast.expr, more: Values | None = None) -> list[Math | str]:
        """Return the sides of a calculation: symbols, numbers, the last operation, and the result.

        Each side has enough digits to reproduce the sides after it, or is left out. An undefined
        expression has no result. `more` gives values for names other than the parameters.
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
        """Write an expression's last operation with its two operands evaluated, such as 60/0.8.

        Also returns each operand's tree, value and extra digits. Both lists are empty if there is
        no such step to show.
        """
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
