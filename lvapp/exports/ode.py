"""Exports the current system as a model file for XPPAUT."""

import ast
import math
from collections.abc import Iterator

from lvapp.analysis import Analysis
from lvapp.equations.algebra import ONE, TWO, ZERO, call, constant, minus, over, plus
from lvapp.equations.expression import TIME
from lvapp.equations.names import LAG, as_typed
from lvapp.equations.xpp.formulas import FUNCTIONS
from lvapp.exports.stepping import MOST_STEPS, Stepping, stepping_of
from lvapp.models.model import Model, Point, State
from lvapp.models.starts import time_of
from lvapp.scenario import Scenario

LONGEST_NAME = 9
LONGEST_PART = 400
"""XPPAUT reads lines of about 1000 characters, so a longer part of a formula gets a name."""
ROWS = 2000
"""The rough number of rows that XPPAUT is asked to keep."""
MOST_PULSE_STEPS = 20_000_000

_SIGNS = {
    ast.Add: ("+", 1),
    ast.Sub: ("-", 1),
    ast.Mult: ("*", 2),
    ast.Div: ("/", 2),
    ast.Pow: ("^", 3),
}
"""Each operator's sign, and how tightly it binds."""
_TAKEN = frozenset(
    (
        *(*FUNCTIONS, TIME, "pi", "if", "then", "else", "not", "mod", "flr", "ceil", "atan2"),
        *("delay", "del_shft", "shift", "ishift", "sum", "of", "int", "ran", "normal", "poisson"),
        *("erf", "erfc", "besselj", "bessely", "besseli", "lgamma", "hom_bcs", "start", "end"),
        *("set", "nxxqq", "mouse_x", "mouse_y", "mouse_vx", "mouse_vy"),
        *(f"arg{i}" for i in range(1, 21)),
    )
)
"""The names that XPPAUT has a meaning for."""


def ode_file(analysis: Analysis) -> str:
    """Return the text of an .ode file. Its comments say what it leaves out."""
    scenario, model, stepping = analysis.scenario, analysis.scenario.model, stepping_of(analysis)
    writer = _Writer(model)
    names, start = writer.names, stepping.starts[scenario.featured]
    values = zip(model.parameters, scenario.values, strict=True)
    rates = [_equation(analysis, writer, state) for state in model.states]
    shown = [f"aux {names[n]}={writer.formula(tree)}" for n, tree in model.reading.parts.items()]
    renamed = [f"{as_typed(old)} is called {new}" for old, new in names.items() if old != new] + [
        "the independent variable is called t"
    ] * (model.time != TIME)
    lines = [
        "# From the Lotka-Volterra explorer.",
        *(f"# Here {change}." for change in renamed),
        *(f"par {names[p.name]}={_number(value)}" for p, value in values),
        *writer.fixed,
        *rates,
        *shown,
        _init(model, names, start),
        *(_steps(scenario) if model.discrete else _method(analysis, stepping, time_of(start))),
        _plot(analysis, time_of(start), names),
        *_left_out(analysis, names),
        "done",
    ]
    return "\n".join(lines) + "\n"


def _equation(analysis: Analysis, writer: "_Writer", state: State) -> str:
    """Return a variable's equation. That of a map stops at 0 if a run has needed that."""
    name = writer.names[state.name]
    if not analysis.scenario.model.discrete:
        return f"{name}'={writer.formula(state.rate)}"
    tree = (
        call("max", state.next_value, ZERO)
        if _stops_at_zero(analysis) and LAG not in state.name
        else state.next_value
    )
    return f"{name}(t+1)={writer.formula(tree)}"


def _stops_at_zero(analysis: Analysis) -> bool:
    """Return whether the system is a map in which a population dies out on one of the runs."""
    lost = any(one.extinctions for t in analysis.trajectories for one in t.segments)
    return analysis.scenario.model.discrete and lost


class _Writer:
    """Writes formulas in names that XPPAUT can tell apart: short, and in any letter case."""

    def __init__(self, model: Model) -> None:
        self.names, self.fixed, self._used = {TIME: TIME}, list[str](), {*_TAKEN}
        own = [*model.symbols, *model.reading.parts]
        self._wanted = {name.lower() for name in own}
        for name in own:
            self.names[name] = self._new_name(name)

    def _new_name(self, name: str) -> str:
        plain = f"{name.rstrip(LAG)}lag{name.count(LAG)}" if LAG in name else name
        new = stem = plain.replace("'", "p").replace("-", "")[:LONGEST_NAME]
        count = 1
        while new.lower() in self._used or (new != name and new.lower() in self._wanted):
            count += 1
            new = stem[: LONGEST_NAME - len(str(count))] + str(count)
        self._used.add(new.lower())
        return new

    def formula(self, tree: ast.expr, binding: int = 0) -> str:
        """Return a tree's text, in brackets unless it holds together more than `binding`.

        XPPAUT takes a^b^c from the left, and a minus sign only at the start of a bracket.
        """
        match tree:
            case ast.Name(name):
                return self.names.get(name, name)
            case ast.Constant(float(value)):
                return _number(value)
            case ast.Call(ast.Name(function), arguments) if function in FUNCTIONS:
                return f"{function}({','.join(self.formula(one) for one in arguments)})"
            case ast.Call(ast.Name(function), [argument]):
                return self.formula(_spelt_out(function, argument), binding)
            case ast.UnaryOp(_, operand):
                text, level = f"-{self.formula(operand, 1)}", 1
            case ast.BinOp(left, operation, right):
                sign, level = _SIGNS[type(operation)]
                text = self.formula(left, level - (sign != "^")) + sign + self.formula(right, level)
            case _:
                raise TypeError(f"not arithmetic: {ast.dump(tree)}")
        if len(text) > LONGEST_PART:
            self.fixed.append(f"{(name := self._new_name('part'))}={text}")
            return name
        return f"({text})" if level <= binding else text


def _spelt_out(function: str, x: ast.expr) -> ast.expr:
    """Return a function that XPPAUT lacks in terms of those that it has."""
    square = ast.BinOp(x, ast.Pow(), TWO)
    return {
        "step": over(plus(ONE, call("sign", x)), TWO),
        "log2": over(call("ln", x), call("ln", constant(2))),
        "asinh": call("ln", plus(x, call("sqrt", plus(square, ONE)))),
        "acosh": call("ln", plus(x, call("sqrt", minus(square, ONE)))),
        "atanh": over(call("ln", over(plus(ONE, x), minus(ONE, x))), TWO),
    }[function]


def _number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _init(model: Model, names: dict[str, str], start: Point) -> str:
    pairs = zip(model.states, start, strict=True)
    return "init " + ", ".join(f"{names[state.name]}={_number(n)}" for state, n in pairs)


def _steps(scenario: Scenario) -> Iterator[str]:
    """Yield the options that make XPPAUT iterate a map, and keep every step."""
    steps = int(scenario.duration)
    yield f"@ meth=discrete, total={steps}, maxstor={steps + 2}, bound=1e30"


def _length(scenario: Scenario, begin: float) -> float:
    end = scenario.duration
    return float(f"{end - begin:.15g}") if end > begin else end


def _method(analysis: Analysis, stepping: Stepping, begin: float) -> Iterator[str]:
    """Yield the options that make XPPAUT solve the whole run accurately."""
    total = _length(analysis.scenario, begin)
    stiff = stepping.steps > MOST_STEPS and not stepping.moments
    steps = ROWS if stiff else max(stepping.steps, _pulse_steps(stepping))
    every = math.ceil(min(steps, MOST_PULSE_STEPS) / ROWS)
    if steps > MOST_PULSE_STEPS:
        yield "# This run may need a shorter dt than the one below."
    method = "meth=cvode, tol=1e-9, atol=1e-12" if stiff else "meth=rungekutta"
    yield f"@ total={_number(total)}" + f", t0={_number(begin)}" * bool(begin)
    yield f"@ {method}, dt={total / (every * ROWS):.15g}, nout={every}, bound=1e30"


def _plot(analysis: Analysis, begin: float, names: dict[str, str]) -> str:
    """Return the options that make XPPAUT draw the run."""
    total = _length(analysis.scenario, begin)
    first, *others = (names[state.name] for state in analysis.scenario.model.states)
    window = analysis.window[:4] if others else (begin, begin + total, *analysis.window[:2])
    across, up = (first, others[0]) if others else (TIME, first)
    ends = (f"{key}={n:.6g}" for key, n in zip(("xlo", "xhi", "ylo", "yhi"), window, strict=True))
    return f"@ xp={across}, yp={up}, {', '.join(ends)}"


def _pulse_steps(stepping: Stepping) -> int:
    """Return how many even steps put a thousand within the shortest pulse."""
    if not stepping.moments:
        return 0
    return max(MOST_STEPS, math.ceil(1000 * (stepping.end - stepping.begin) / stepping.briefest))


def _left_out(analysis: Analysis, names: dict[str, str]) -> Iterator[str]:
    """Yield comments with the other starts and the events, and on what else is not in the file."""
    scenario, model = analysis.scenario, analysis.scenario.model
    if others := [s for i, s in enumerate(scenario.starts) if i != scenario.featured]:
        yield "# The other starts:"
        for start in others:
            when = f" (with t0={_number(time_of(start))})" * bool(time_of(start))
            yield f"# {_init(model, names, start)}{when}"
    if scenario.events and model.discrete:  # XPPAUT ends a map's run at a global
        for event in scenario.events:
            change = (
                f"{names[model.states[event.species].name]}{event.operation}{_number(event.amount)}"
            )
            yield f"# Left out: the event {change} at t={_number(event.time)}."
    elif scenario.events:
        yield "# The events are left out. To have XPPAUT apply them, remove the # before global."
        yield from _events(scenario, names, analysis.system.floored)
    if model.discrete and analysis.system.floored and not _stops_at_zero(analysis):
        yield "# Left out: in the explorer, a population that would fall below 0 is 0."
    elif analysis.equilibria.mortal and not model.discrete:
        yield "# Left out: in the explorer, a population that reaches 0 stays there."
    if scenario.noise.size:
        yield "# Left out: the noise."


def _events(scenario: Scenario, names: dict[str, str], floored: bool) -> Iterator[str]:
    """Yield a `global` line for each time with events.

    XPPAUT misses a time at which one of its steps ends, so each is put off very slightly.
    """
    for time in sorted({event.time for event in scenario.events}):
        changes = []
        for event in (event for event in scenario.events if event.time == time):
            name, amount = names[scenario.model.states[event.species].name], _number(event.amount)
            new = f"{name}{event.operation}({amount})" if event.operation != "=" else amount
            changes.append(f"{name}=max({new},0)" if floored else f"{name}={new}")
        yield f"# global 1 t-{time + 1e-9 * scenario.duration:.12g} {{{';'.join(changes)}}}"
