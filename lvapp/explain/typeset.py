"""Expressions in textbook notation, as plain text or as HTML."""

import ast
from functools import lru_cache

from markupsafe import Markup

from lvapp.explain.notation import number
from lvapp.models.model import Model

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_RANKS = {ast.Add: _SUM, ast.Sub: _SUM, ast.Mult: _PRODUCT, ast.Div: _PRODUCT, ast.Pow: _POWER}


class Plain:
    """Writes K₁/α₁₂."""

    def __init__(self, model: Model) -> None:
        self.symbols = model.symbols

    def write(self, tree: ast.expr, least: int = _SUM) -> str:
        """The expression, in brackets if it binds less tightly than `least`."""
        rank, text = self._write(tree)
        return text if rank >= least else self.brackets(text, tree)

    def name(self, name: str) -> str:
        return self.symbols[name][0]

    def brackets(self, text: str, tree: ast.expr) -> str:
        return f"({text})"

    def fraction(self, top: ast.expr, bottom: ast.expr) -> str:
        return f"{self.write(top, _PRODUCT)}/{self.write(bottom, _POWER)}"

    def power(self, base: str, exponent: ast.expr) -> str:
        return f"{base}^{self.write(exponent, _ATOM)}"

    def _write(self, tree: ast.expr) -> tuple[int, str]:
        match tree:
            case ast.Name(name):
                return _ATOM, self.name(name)
            case ast.Constant(int(value) | float(value)):
                return _ATOM, number(value, 17)
            case ast.UnaryOp(ast.USub(), operand):
                return _SUM, f"−{self.write(operand, _PRODUCT)}"
            case ast.BinOp(left, operation, right):
                return _RANKS[type(operation)], self._operation(left, operation, right)
        raise ValueError(f"not arithmetic: {ast.unparse(tree)}")

    def _operation(self, left: ast.expr, operation: ast.operator, right: ast.expr) -> str:
        match operation:
            case ast.Div():
                return self.fraction(left, right)
            case ast.Pow():
                return self.power(self.write(left, _ATOM), right)
            case ast.Mult():
                first, second = self.write(left, _PRODUCT), self.write(right, _PRODUCT)
                return f"{first}{'·' if _divides(left) or second[0].isdigit() else ''}{second}"
        sign = "+" if isinstance(operation, ast.Add) else "−"
        return f"{self.write(left)} {sign} {self.write(right, _PRODUCT)}"


class Html(Plain):
    """Writes stacked fractions, with each name in the colour of its species."""

    def markup(self, tree: ast.expr) -> Markup:
        return Markup(self.write(tree))

    def name(self, name: str) -> str:
        label, species = self.symbols[name]
        letter = label.rstrip("₀₁₂₃₄₅₆₇₈₉")
        index = label.removeprefix(letter).translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789"))
        symbol = Markup('<var class="species-{}">{}<sub>{}</sub></var>')
        return symbol.format(species + 1, letter, index)

    def brackets(self, text: str, tree: ast.expr) -> str:
        if any(map(_divides, ast.walk(tree))):
            return f'<span class="brackets">{text}</span>'
        return super().brackets(text, tree)

    def fraction(self, top: ast.expr, bottom: ast.expr) -> str:
        parts = "".join(f"<span>{self.write(part)}</span>" for part in (top, bottom))
        return f'<span class="fraction">{parts}</span>'

    def power(self, base: str, exponent: ast.expr) -> str:
        return f"{base}<sup>{self.write(exponent)}</sup>"


@lru_cache(256)
def plain(model: Model, tree: ast.expr) -> str:
    return Plain(model).write(tree)


def _divides(tree: ast.AST) -> bool:
    return isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Div)
