"""Exports the current system as a runnable Python script for NumPy, SciPy or PyTorch.

Users' text reaches a script only as a literal from `repr`, or as a name that the equation parser
has accepted.
"""

import ast
import builtins
import keyword
from dataclasses import astuple, dataclass

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from lvapp.analysis import Analysis
from lvapp.equations.algebra import ONE, TWO, call, constant, over, plus
from lvapp.equations.expression import TIME, names_in
from lvapp.equations.functions import FUNCTIONS
from lvapp.equations.names import LAG
from lvapp.exports.stepping import MOST_MOMENTS, MOST_STEPS, stepping_of
from lvapp.exports.table import column_of
from lvapp.link import write_link
from lvapp.models.model import Domain, Model
from lvapp.models.starts import time_of

LIBRARIES = ("numpy", "scipy", "torch")

_IN_USE = frozenset(
    (
        *("np", "torch", "self", "state", "states", "change", "rates", "rk4", "solve", "solve_ivp"),
        *("solution", "start", "row", "t", "NAMES", "STARTS", "DURATION", "STEPS"),
        *("EVENTS", "MORTAL", "changed", "run", "dead", "reaches_zero", "sys", "heading"),
        *("START_TIMES", "MOMENTS", "step_times", "begin"),
        *("advance", "ahead", "fixed_point", "root"),
    )
)
"""Names that the script templates use, which a model's names must not shadow."""
_SCRIPTS = Environment(
    loader=PackageLoader("lvapp.exports", "scripts"),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_SCRIPTS.filters["repr"] = repr


@dataclass(frozen=True)
class _Parameter:
    name: str
    value: float
    meaning: str
    sign: int
    """The sign of the value. For a value of 0, the only sign that it may take, or else 0."""


def script(analysis: Analysis, library: str) -> str:
    """Return the source of a script that solves the scenario with `library`, one of `LIBRARIES`."""
    scenario, model = analysis.scenario, analysis.scenario.model
    names = _identifiers(model)
    signs = {Domain.RATE: 1, Domain.NON_NEGATIVE: 1, Domain.NON_POSITIVE: -1}
    parameters = [
        _Parameter(names[p.name], float(n), p.meaning, int(np.sign(n)) or signs.get(p.domain, 0))
        for p, n in zip(model.unnamed.parameters, scenario.values, strict=True)
    ]
    stepping = stepping_of(analysis)
    duration, start_times = stepping.end, [*map(time_of, stepping.starts)]
    module = "torch" if library == "torch" else "np"
    template = f"{module}-map" if model.discrete else library
    rates = [state.next_value if model.discrete else state.rate for state in model.states]
    return _SCRIPTS.get_template(f"{template}.py.jinja").render(
        library=library,
        discrete=model.discrete,
        link=write_link(scenario),
        parameters=parameters,
        states=[names[state.name] for state in model.states],
        titles=[column_of(state) for state in model.states],
        rates=[_python(rate, names, module) for rate in rates],
        starts=[[float(n) for n in start] for start in stepping.starts],
        timed=model.timed or any(start_times),
        time=model.time,
        start_times=start_times,
        span=f"(DURATION + {-stepping.begin!r})" if stepping.begin else "DURATION",
        moments=stepping.moments[:MOST_MOMENTS],
        missed=len(stepping.moments) > MOST_MOMENTS,
        duration=int(duration) if model.discrete else duration,
        events=[
            astuple(e) for e in sorted(scenario.events, key=lambda e: e.time) if e.time < duration
        ],
        mortal=sorted(
            {
                *analysis.equilibria.mortal,
                *(i for t in analysis.trajectories for one in t.segments for i in one.held),
            }
        ),
        floored=analysis.system.floored,
        shortened=duration < scenario.duration,
        steps=min(stepping.steps, MOST_STEPS),
        too_few=stepping.steps > MOST_STEPS,
        pulses=stepping.adaptive_steps,
    )


def _identifiers(model: Model) -> dict[str, str]:
    """Map each of a model's names to a Python identifier that is safe to use in a script.

    A name such as lambda or np gets a trailing underscore. That cannot clash, as no typed name ends
    in one.
    """
    taken = _IN_USE | set(dir(builtins))
    names = {n: f"{n}_" if keyword.iskeyword(n) or n in taken else n for n in model.symbols}
    names |= {n: n.replace("'", "_dot_") for n in names if "'" in n}
    names |= {n: f"{n.rstrip(LAG)}_lag{n.count(LAG)}_" for n in names if LAG in n}
    # Harvest keys cannot clash either, as no typed name has an underscore before a digit.
    return {TIME: "t"} | names | {key: key.replace("-", "_") for key in model.harvests}


def _python(tree: ast.expr, names: dict[str, str], module: str) -> str:
    """Translate an expression to Python source that calls `module`, "np" or "torch"."""

    def translated(node: ast.expr) -> ast.expr:
        match node:
            case ast.Name(name):
                return ast.Name(f"{module}.pi" if name == "pi" else names[name])
            case ast.Constant(float(n)):
                return ast.Constant(int(n) if n.is_integer() and n < 1e6 else n)
            case ast.UnaryOp(sign, operand):
                return ast.UnaryOp(sign, translated(operand))
            case ast.BinOp(left, operation, right):
                return ast.BinOp(translated(left), operation, translated(right))
            case ast.Call(ast.Name("step"), [argument]):
                return translated(over(plus(ONE, call("sign", argument)), TWO))
            case ast.Call(ast.Name("heav"), [argument]):
                return translated(call("step", plus(call("sign", argument), constant(0.5))))
            case ast.Call(ast.Name(function), arguments):
                return call(f"{module}.{FUNCTIONS[function]}", *map(as_argument, arguments))
        raise TypeError(f"not arithmetic: {ast.dump(node)}")

    def as_argument(node: ast.expr) -> ast.expr:
        plain = module == "torch" and not names.keys() & set(names_in(node))
        return call("state.new_tensor", translated(node)) if plain else translated(node)

    return ast.unparse(translated(tree))
