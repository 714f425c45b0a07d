"""Random rates, and writers of them in each dialect that share no code with the reader."""

import operator
from dataclasses import dataclass, field

import numpy as np
from hypothesis import strategies as st

_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_FUNCTIONS = ("sin", "cos", "exp", "tanh", "sinh", "sqrt", "abs")
_LEAVES = st.sampled_from(["x", "y", "x", "y", "a", "b", "alpha", 2, 0.5])


def _grown(inner):
    return (
        st.tuples(st.sampled_from("+-**/"), inner, inner)
        | st.tuples(st.sampled_from([*_FUNCTIONS, "neg"]), inner)
        | st.tuples(st.just("square"), _LEAVES | st.tuples(st.just("+"), _LEAVES, _LEAVES))
    )


TREES = _grown(_grown(_grown(_LEAVES) | _LEAVES) | _LEAVES)


def value_of(tree, point):
    if not isinstance(tree, tuple):
        return np.float64(point.get(tree, tree))
    name, *parts = tree
    function = _OPERATIONS.get(name) or getattr(np, {"neg": "negative"}.get(name, name))
    return function(*(value_of(part, point) for part in parts))


@dataclass
class Dialect:
    line: str
    between: str = "\n"
    around: str = "{}"
    times: str = "{}*{}"
    over: str = "{}/{}"
    square: str = "{}^2"
    call: str = "{name}({0})"
    bracket: str = "({})"
    special: dict = field(default_factory=dict)
    """Names and functions that have a form of their own."""

    def system(self, *trees):
        lines = (
            self.line.format(self.write(tree), v=v, V=self.write(v))
            for v, tree in zip("xy", trees, strict=True)
        )
        return self.around.format(self.between.join(lines))

    def write(self, tree, level=0):
        """In brackets if it binds less tightly than the level: 1 for a term, 2 for a base."""
        if not isinstance(tree, tuple):
            return self.special.get(tree, str(tree))
        name, first, *second = tree
        if name in _FUNCTIONS:
            form = self.special.get(name, self.call)
            text, own = form.format(self.write(first), name=name, Name=name.title()), 1
            own += name != "exp"
        elif name == "square":
            text, own = self.square.format(self.write(first, 2)), 1.5
        elif name == "neg":
            text, own = f"-{self.write(first, 1)}", 0
        elif name in "+-":
            text, own = f"{self.write(first)} {name} {self.write(second[0], 1)}", 0
        else:
            left, right = self.write(first, 1.5), self.write(second[0], 1.5)
            form = self.over if name == "/" else self.times
            # Nobody writes a number, or a lone name in brackets, after a bare factor.
            text, own = ("{}*{}" if right[0].isdigit() and name == "*" else form), 1
            text = text.format(left, right)
        return self.bracket.format(text) if own < level else text


DIALECTS = {
    "latex": Dialect(
        r"\frac{{d{v}}}{{dt}} &= {}",
        r" \\ ",
        r"\begin{{aligned}} {} \end{{aligned}}",
        r"{} \, {}",
        r"\frac{{{}}}{{{}}}",
        "{}^{{2}}",
        r"\{name}\left({0}\right)",
        r"\left({}\right)",
        {"alpha": r"\alpha", "sqrt": r"\sqrt{{{}}}", "abs": r"\left|{}\right|", "exp": "e^{{{}}}"},
    ),
    "python": Dialect(
        "    d{v}dt = {}  # a rate",
        around="def rates(t, state):\n    x, y = state\n{}\n    return [dxdt, dydt]",
        square="{}**2",
        call="np.{name}({0})",
    ),
    "r": Dialect(
        "  d{v} <- {}",
        around="model <- function(t, state, parms) {{\n{}\n  list(c(dx, dy))\n}}",
        times="{} * {}",
    ),
    "matlab": Dialect("{v}dot = {};  % the rate", times="{}.*{}", over="{}./{}", square="{}.^2"),
    "mathematica": Dialect(
        "{v}'[t] == {}",
        ", ",
        "{{{}}}",
        "{} {}",
        call="{Name}[{0}]",
        special={"x": "x[t]", "y": "y[t]", "alpha": r"\[Alpha]"},
    ),
    "pdf": Dialect(
        "𝑑{V}/𝑑𝑡 = {}",
        ",\n",
        "{}.",
        "{}·{}",
        square="{}²",
        special={"x": "𝑥", "y": "𝑦", "a": "𝑎", "b": "𝑏", "alpha": "𝛼", "sqrt": "√({})"},
    ),
    "notes": Dialect("{v}\u0307 = {}", "; ", times="{} {}", special={"alpha": "α"}),
}
