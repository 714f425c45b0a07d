"""Exports the current system as a runnable Python script for NumPy, SciPy or PyTorch.

Users' text reaches a script only as a literal from `repr`, or as a name that the equation parser
has accepted.
"""

import ast
import builtins
import keyword
import math
from dataclasses import astuple, dataclass

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from lvapp.analysis import Analysis
from lvapp.equations.algebra import ONE, TWO, call, constant, over, plus
from lvapp.equations.expression import names_in
from lvapp.equations.functions import FUNCTIONS
from lvapp.exports.table import column_of
from lvapp.link import write_link
from lvapp.models.model import Domain, Model, Point
from lvapp.models.system import Array, System
from lvapp.numbers import two_digits

LIBRARIES = ("numpy", "scipy", "torch")
PULSE_STEPS = 2000
"""The fewest steps that a script takes if the rates may have a pulse, lest it step over one."""
STEP = 0.04
"""The RK4 step size times the Jacobian's largest eigenvalue modulus along the trajectories."""
FEWEST_STEPS, MOST_STEPS = 200, 200_000
"""The limits on the number of RK4 steps in a script."""

_IN_USE = frozenset(
    (
        *("np", "torch", "self", "state", "states", "change", "rates", "rk4", "solve", "solve_ivp"),
        *("solution", "start", "row", "t", "NAMES", "STARTS", "DURATION", "STEPS"),
        *("EVENTS", "MORTAL", "changed", "run", "dead", "reaches_zero", "sys", "heading"),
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
    duration = _duration(analysis)
    steps = _steps(analysis, duration)
    module = "torch" if library == "torch" else "np"
    return _SCRIPTS.get_template(f"{library}.py.jinja").render(
        link=write_link(scenario),
        parameters=parameters,
        states=[names[state.name] for state in model.states],
        titles=[column_of(state) for state in model.states],
        rates=[_python(state.rate, names, module) for state in model.states],
        starts=[[float(n) for n in start] for start in scenario.starts or [_middle(analysis)]],
        duration=duration,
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
        steps=min(steps, MOST_STEPS),
        too_few=steps > MOST_STEPS,
        pulses=PULSE_STEPS * bool(analysis.system.switches),
    )


def _identifiers(model: Model) -> dict[str, str]:
    """Map each of a model's names to a Python identifier that is safe to use in a script.

    A name such as lambda or np gets a trailing underscore. That cannot clash, as no typed name ends
    in one.
    """
    taken = _IN_USE | set(dir(builtins))
    names = {n: f"{n}_" if keyword.iskeyword(n) or n in taken else n for n in model.symbols}
    names |= {n: n.replace("'", "_dot_") for n in names if "'" in n}
    # Harvest keys cannot clash either, as no typed name has an underscore before a digit.
    return names | {key: key.replace("-", "_") for key in model.harvests}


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


def _middle(analysis: Analysis) -> Point:
    """Return the centre of the window to two digits, as the start for a scenario that has none."""
    window = analysis.window[: 2 * analysis.system.dimension]
    return tuple(two_digits((a + b) / 2) for a, b in zip(window[::2], window[1::2], strict=True))


def _duration(analysis: Analysis) -> float:
    """Return the scenario's duration, shortened to 80% of the time of any run that is cut short."""
    cut = [t for t in analysis.trajectories if t.outcome.cut_short]
    ends = [two_digits(0.8 * t.solution.end_time) for t in cut if t.solution.end_time > 0]
    return float(min([analysis.scenario.duration, *ends]))


def _steps(analysis: Analysis, duration: float) -> int:
    """Return how many steps RK4 needs, rounded up to a hundred. It may exceed `MOST_STEPS`."""
    curves = [segment for t in analysis.trajectories for segment in t.segments]
    visited = [c.points[:, c.times <= duration] for c in curves]
    visited = visited or [np.array(_middle(analysis))[:, None]]
    stride = sum(points.shape[1] for points in visited) // 5000 + 1
    fastest = max(_fastest(analysis.system, points[:, ::stride]) for points in visited)
    fewest = PULSE_STEPS if analysis.system.switches else FEWEST_STEPS
    return 100 * math.ceil(max(duration * fastest / STEP, fewest) / 100)


@np.errstate(all="ignore")
def _fastest(system: System, points: Array) -> float:
    """Return the Jacobian's largest eigenvalue modulus at these points.

    A species that is absent at all of them is ignored.
    """
    present = points.any(axis=1)
    jacobians = system.jacobians(points)[:, present][:, :, present]
    usable = jacobians[(abs(jacobians) < 1e100).all(axis=(1, 2))]
    return float(abs(np.linalg.eigvals(usable)).max(initial=0))
