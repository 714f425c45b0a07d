"""Exports the current system as a runnable script: NumPy, SciPy or PyTorch, or R's deSolve.

Users' text reaches a script only as a literal from `repr` or `r_code.string`, or as a name that the
equation parser has accepted.
"""

import ast
import builtins
import keyword
from dataclasses import asdict, astuple, dataclass
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from lvapp.analysis import Analysis
from lvapp.equations.algebra import call
from lvapp.equations.expression import names_in
from lvapp.equations.functions import FUNCTIONS
from lvapp.exports import r_code
from lvapp.exports.stepping import MOST_MOMENTS, MOST_STEPS, Stepping, stepping_of
from lvapp.exports.table import column_of
from lvapp.exports.tolerances import tolerances_of
from lvapp.exports.translation import identifiers, translated
from lvapp.link import write_link
from lvapp.models.model import Domain
from lvapp.models.starts import time_of

LIBRARIES = ("numpy", "scipy", "torch", "desolve")
FEWEST_ROWS, MOST_ROWS = 500, 5000
"""The limits on the intervals in an R script's table. Fast swings need more to be drawn well."""

_IN_USE = frozenset(
    (
        *("np", "torch", "self", "state", "states", "change", "rates", "rk4", "solve", "solve_ivp"),
        *("solution", "start", "row", "t", "NAMES", "STARTS", "DURATION", "STEPS"),
        *("EVENTS", "MORTAL", "changed", "run", "dead", "reaches_zero", "sys", "heading"),
        *("START_TIMES", "MOMENTS", "step_times", "begin"),
        *("advance", "ahead", "fixed_point", "root"),
    )
)
"""Names that the Python templates use, which a model's names must not shadow."""
_SCRIPTS = Environment(
    loader=PackageLoader("lvapp.exports", "scripts"),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_SCRIPTS.filters |= {"repr": repr, "number": r_code.number, "r_string": r_code.string}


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
    stepping = stepping_of(analysis)
    rates = [state.next_value if model.discrete else state.rate for state in model.states]
    if library == "desolve":
        names = identifiers((*model.symbols, *model.reading.parts), r_code.TAKEN)
        template, own = "desolve.R", _for_r(analysis, stepping, rates, names)
    else:
        names = identifiers(model.symbols, {*_IN_USE, *dir(builtins), *keyword.kwlist})
        module = "torch" if library == "torch" else "np"
        template = f"{module}-map.py" if model.discrete else f"{library}.py"
        own = {"rates": [_python(rate, names, module) for rate in rates]}
    signs = {Domain.RATE: 1, Domain.NON_NEGATIVE: 1, Domain.NON_POSITIVE: -1}
    parameters = [
        _Parameter(names[p.name], float(n), p.meaning, int(np.sign(n)) or signs.get(p.domain, 0))
        for p, n in zip(model.unnamed.parameters, scenario.values, strict=True)
    ]
    duration, start_times = stepping.end, [*map(time_of, stepping.starts)]
    return _SCRIPTS.get_template(f"{template}.jinja").render(
        own,
        library=library,
        discrete=model.discrete,
        link=write_link(scenario),
        parameters=parameters,
        states=[names[state.name] for state in model.states],
        titles=[column_of(state) for state in model.states],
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


def _for_r(
    analysis: Analysis, stepping: Stepping, rates: list[ast.expr], names: dict[str, str]
) -> dict[str, Any]:
    """Return the values that only the R template takes, and the rates as R."""
    model, system = analysis.scenario.model, analysis.system
    short, parts = r_code.with_parts(rates, model.reading.parts)
    shown = [i for i in analysis.axes.variables if i is not None]
    values: dict[str, Any] = {
        "rates": [r_code.formula(rate, names) for rate in short],
        "parts": {names[name]: r_code.formula(part, names) for name, part in parts.items()},
        "plane": (shown[:2] if len({*shown[:2]}) == 2 else [0, 1]) if rates[1:] else [],
    }
    if model.discrete:
        return values | {"clamped": False, "has_limits": False, "ramp": 0, "logged": []}
    # A root or a logarithm is undefined below 0.
    delicate = any(isinstance(n, ast.Pow | ast.Call) for rate in rates for n in ast.walk(rate))
    return values | {
        **asdict(tolerances_of(analysis, stepping.starts)),
        "clamped": system.floored and delicate,
        "rows": min(max(stepping.steps // 4, FEWEST_ROWS), MOST_ROWS) + 1,
    }


def _python(tree: ast.expr, names: dict[str, str], module: str) -> str:
    """Translate an expression to Python source that calls `module`, "np" or "torch"."""

    def in_python(node: ast.expr) -> ast.expr:
        return translated(node, names | {"pi": f"{module}.pi"}, caller)

    def caller(function: str, arguments: list[ast.expr]) -> ast.expr:
        return call(f"{module}.{FUNCTIONS[function]}", *map(as_argument, arguments))

    def as_argument(node: ast.expr) -> ast.expr:
        plain = module == "torch" and not names.keys() & set(names_in(node))
        return call("state.new_tensor", in_python(node)) if plain else in_python(node)

    return ast.unparse(in_python(tree))
