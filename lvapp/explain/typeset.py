"""Expressions and names in textbook notation, as plain text or as HTML."""

import ast
from functools import lru_cache

from markupsafe import Markup

from lvapp.equations import names
from lvapp.equations.expression import TIME
from lvapp.equations.functions import ARC_NAMES
from lvapp.explain.notation import number
from lvapp.models.model import SHARED, Model, State

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
"""Levels of precedence, from the loosest binding to the tightest."""
_RANKS = {ast.Add: _SUM, ast.Sub: _SUM, ast.Mult: _PRODUCT, ast.Div: _PRODUCT, ast.Pow: _POWER}
_SHOWN = {"sqrt": "√", "log": "ln", "log10": "log₁₀", "log2": "log₂"} | ARC_NAMES


def called(state: State) -> str:
    """Return what prose calls a variable: its meaning, such as "prey", or else its symbol."""
    return state.meaning or state.label


def sentence(state: State) -> str:
    """Return a variable's name to begin a sentence. A symbol or a user's name keeps its case."""
    return state.meaning if state.named else state.meaning.capitalize() or state.label


def agreeing(state: State, verb: str) -> str:
    """Return a verb to follow a variable's name. A user's name, singular or plural, gets "will"."""
    if state.named:
        return f"will {verb}"
    plural = state.meaning.endswith(("s", "prey")) and not state.meaning.endswith(("ss", "ies"))
    return verb if plural else f"{verb}s"


def wins(state: State) -> str:
    """Return "wins", in the form that suits a variable's name."""
    return agreeing(state, "win")


def axis_title(state: State) -> str:
    """Return a variable's symbol with its meaning, if it has one, such as "N, prey"."""
    return f"{state.label}, {state.meaning}" if state.meaning else state.label


def rate_name(model: Model, state: State) -> str:
    """Return the name of a variable's rate: "dN/dt", or in a map its change, "ΔN"."""
    return f"Δ{state.label}" if model.discrete else f"d{state.label}/d{model.time}"


def stated(model: Model) -> list[State]:
    """Return the variables whose equations are shown: all but the earlier values in a map."""
    return [state for state in model.states if names.LAG not in state.name]


def trace_symbol(model: Model) -> str:
    """Return the symbol for the Jacobian's trace: τ, or T if the model uses τ for time."""
    return "T" if model.time == "τ" else "τ"


class Plain:
    """Writes a model's expression trees as plain text, such as K₁/α₁₂."""

    worked = False
    """Whether a number before a bracket gets a ×, as it does in a calculation."""

    def __init__(self, model: Model, indexed: bool = False) -> None:
        """With `indexed`, a map's variables carry the step, as in N[t]. Earlier ones always do."""
        self.model, self.symbols = model, {TIME: (model.time, SHARED), **model.symbols}
        self._indexed = {
            state.name
            for state in model.states
            if model.discrete and (indexed or names.LAG in state.name)
        }

    def equation(self, state: State) -> str:
        """Write a variable's equation: its derivative, or in a map its next value."""
        if not self.model.discrete:
            return f"{self.derivative(state)} = {self.write(state.rate)}"
        indexed = type(self)(self.model, indexed=True)
        return f"{self.at_step(state.name, 1)} = {indexed.write(state.next_value)}"

    def derivative(self, state: State) -> str:
        """Write a variable's derivative."""
        return rate_name(self.model, state)

    def write(self, tree: ast.expr, least: int = _SUM) -> str:
        """Write an expression, in brackets if its precedence is lower than `least`."""
        rank, text = self._write(tree)
        return text if rank >= least else self.brackets(text, tree)

    def name(self, name: str) -> str:
        """Write the symbol of a variable or a parameter."""
        if self.model.discrete and name.endswith("'"):  # as a `Quantity` has it
            own = name.rstrip("'")
            return self.at_step(own, 1) if name.endswith("''") else f"Δ{self.symbol(own)}"
        if name not in self.symbols:  # a named part or a rate, in a `Quantity`
            return names.label(name)
        return self.at_step(name) if name in self._indexed else self.symbol(name)

    def at_step(self, name: str, ahead: int = 0) -> str:
        """Write a map's variable some steps `ahead` of the present."""
        step = names.step_text(ahead - name.count(names.LAG), self.model.time)
        return self.symbol(name.rstrip(names.LAG), step)

    def symbol(self, name: str, step: str = "") -> str:
        """Write a symbol, at a `step` such as t+1 if one is given."""
        return names.label(self.symbols[name][0]) + f"[{step}]" * bool(step)

    def brackets(self, text: str, tree: ast.expr) -> str:
        """Put brackets around `text`, which is the written form of `tree`."""
        return f"({text})"

    def fraction(self, top: ast.expr, bottom: ast.expr) -> str:
        """Write a quotient with a slash."""
        return (
            f"{self.write(top, _SUM if _negative(top) else _PRODUCT)}/{self.write(bottom, _POWER)}"
        )

    def power(self, base: str, exponent: ast.expr) -> str:
        """Write a power with a caret. The base is already written."""
        return f"{base}^{self.write(exponent, _ATOM)}"

    def _write(self, tree: ast.expr) -> tuple[int, str]:
        """Return the precedence of an expression's outermost operation, and its text."""
        match tree:
            case ast.Name(name):
                return _ATOM, "π" if name == "pi" else self.name(name)
            case ast.Constant(float(value)):
                text = number(value, 17)
                return _PRODUCT if "×" in text else _ATOM, text
            case ast.UnaryOp(ast.USub(), operand):
                return _SUM, f"−{self.write(operand, _PRODUCT)}"
            case ast.Call(ast.Name(function), [argument]):
                return _ATOM, self._call(function, argument)
            case ast.Call(ast.Name(function), arguments):
                both = ", ".join(map(self.write, arguments))
                return _ATOM, function + self.brackets(both, tree)
            case ast.BinOp(left, operation, right):
                rank = _SUM if _negative(tree) else _RANKS[type(operation)]
                return rank, self._operation(left, operation, right)
        raise TypeError(f"not arithmetic: {ast.dump(tree)}")

    def _call(self, function: str, argument: ast.expr) -> str:
        if function == "abs":
            return f"|{self.write(argument)}|"
        shown = _SHOWN.get(function, function)
        if shown == "ln" and isinstance(argument, ast.Name):
            return f"ln {self.write(argument)}"
        return shown + self.brackets(self.write(argument), argument)

    def _operation(self, left: ast.expr, operation: ast.operator, right: ast.expr) -> str:
        match operation:
            case ast.Div():
                return self.fraction(left, right)
            case ast.Pow():
                return self.power(self.write(left, _ATOM), right)
            case ast.Mult():
                first = self.write(left, _SUM if _negative(left) else _PRODUCT)
                second = self.write(right, _PRODUCT)
                numeric = _is_number(_edge(right, "left")) or second[0].isdigit()
                numeric |= self.worked and _is_number(_edge(left, "right")) and _is_sum(right)
                numeric |= _is_one(_edge(left, "right"))
                gap = " × " if numeric else "·" if _divides(left) else ""
                wordy = _is_word(_edge(left, "right")) or _is_word(_edge(right, "left"))
                return f"{first}{gap or ' ' * wordy}{second}"
        sign = "+" if isinstance(operation, ast.Add) else "−"
        second = self.write(right, _PRODUCT)
        return f"{self.write(left)} {sign} {f'({second})' if second[0] == '−' else second}"


class Html(Plain):
    """Writes expression trees as HTML, with stacked fractions and names coloured by species."""

    def markup(self, tree: ast.expr) -> Markup:
        """Write an expression as `Markup`, which templates do not escape again."""
        return Markup(self.write(tree))

    def derivative(self, state: State) -> str:
        """Write a variable's derivative as a stacked fraction."""
        top, bottom = self.name(state.name), Markup("<var>{}</var>").format(self.model.time)
        return f'<span class="fraction"><span>d{top}</span><span>d{bottom}</span></span>'

    def symbol(self, name: str, step: str = "") -> str:
        """Write a symbol as a <var> element, with its subscript and its species' CSS class."""
        shown, species = self.symbols[name]
        stem, index = names.parts_of(shown)
        if step:
            index = Markup("{}<i>{}</i>{}").format(f"{index}," * bool(index), step[0], step[1:])
        # A word is upright, so that it cannot be mistaken for a product of letters.
        symbol = Markup('<var class="species-{}{}">{}<sub>{}</sub>{}</var>')
        word, primes = " word" * (len(stem) > 1), names.primes_of(shown)
        return str(symbol.format(species + 1, word, stem, index, primes))

    def brackets(self, text: str, tree: ast.expr) -> str:
        """Put brackets around `text`. Around a fraction, the style sheet draws tall ones."""
        if any(map(_divides, ast.walk(tree))):
            return f'<span class="brackets">{text}</span>'
        return super().brackets(text, tree)

    def fraction(self, top: ast.expr, bottom: ast.expr) -> str:
        """Write a quotient as a stacked fraction."""
        parts = "".join(f"<span>{self.write(part)}</span>" for part in (top, bottom))
        return f'<span class="fraction">{parts}</span>'

    def power(self, base: str, exponent: ast.expr) -> str:
        """Write a power with a superscript. The base is already written."""
        return f"{base}<sup>{self.write(exponent)}</sup>"


@lru_cache(256)
def plain(model: Model, tree: ast.expr) -> str:
    """Write one of a model's expressions as plain text."""
    return Plain(model).write(tree)


def _divides(tree: ast.AST) -> bool:
    return isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Div)


def _edge(tree: ast.expr, side: str) -> ast.expr:
    """Return the first ("left") or the last ("right") factor of a product."""
    while isinstance(tree, ast.BinOp) and isinstance(tree.op, ast.Mult):
        tree = getattr(tree, side)
    return tree


def _negative(tree: ast.expr) -> bool:
    """Return whether a product begins with a minus sign."""
    return isinstance(_edge(tree, "left"), ast.UnaryOp)


def _is_number(tree: ast.expr) -> bool:
    return isinstance(tree.operand if isinstance(tree, ast.UnaryOp) else tree, ast.Constant)


def _is_one(tree: ast.expr) -> bool:
    """Return whether an expression is the constant 1 or −1."""
    tree = tree.operand if isinstance(tree, ast.UnaryOp) else tree
    return isinstance(tree, ast.Constant) and tree.value == 1


def _is_sum(tree: ast.expr) -> bool:
    return isinstance(tree, ast.BinOp) and _RANKS[type(tree.op)] == _SUM


def _is_word(tree: ast.expr) -> bool:
    """Return whether a factor is written as a word, such as sin or prey, and so needs a space."""
    if isinstance(tree, ast.Call):
        return ast.unparse(tree.func) not in ("sqrt", "abs")
    return isinstance(tree, ast.Name) and len(names.parts_of(tree.id)[0]) > 1
