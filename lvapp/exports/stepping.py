"""Chooses the time span and the steps for a solver in an exported file."""

import ast
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from lvapp.analysis import Analysis
from lvapp.equations.expression import TIME, evaluate, names_in
from lvapp.equations.functions import FLATTENING, JUMPS, OF_TWO, numeric
from lvapp.models.forcing import forcing_of
from lvapp.models.model import Model, Point
from lvapp.models.starts import time_of
from lvapp.models.system import Array, System
from lvapp.numbers import two_digits

PULSE_STEPS = 2000
"""The fewest steps if a variable may bring on a pulse, lest a solver step over one."""
STEP = 0.04
"""The RK4 step size times the Jacobian's largest eigenvalue modulus along the trajectories."""
WAVE_STEPS = 200
"""The fewest steps in a period of the time's fastest sine."""
FEWEST_STEPS, MOST_STEPS = 200, 200_000
"""The limits on the number of RK4 steps."""
MOST_MOMENTS = 1000
SAMPLES = 50_001


@dataclass(frozen=True)
class Stepping:
    """What a solver must know to follow a scenario's trajectories."""

    starts: tuple[Point, ...]
    begin: float
    """The time of the earliest start, or 0 if that is earlier."""
    end: float
    """The duration, shortened if a run is cut short."""
    steps: int
    """How many even steps RK4 needs from `begin` to `end`. It may exceed `MOST_STEPS`.

    For a map, it is the number of its own steps.
    """
    adaptive_steps: int
    """The fewest steps that an adaptive solver must take, or 0."""
    moments: list[float]
    """The times at which a rate jumps, has a corner or has a narrow pulse."""
    briefest: float
    """Roughly how long the shortest pulse lasts, or infinity if there is none."""


def stepping_of(analysis: Analysis) -> Stepping:
    """Return the steps for a scenario. One with no start gets the centre of its window."""
    scenario, model = analysis.scenario, analysis.scenario.model
    starts = scenario.starts or (_middle(analysis),)
    if model.discrete:
        cut = [t.solution.end_time for t in analysis.trajectories if t.outcome.cut_short]
        end = float(min([scenario.duration, *cut]))
        return Stepping(starts, 0.0, end, int(end), 0, [], math.inf)
    begin, end = min(0.0, *map(time_of, starts)), _end(analysis)
    periods = forcing_of(model, scenario.values).periods if model.timed else ()
    turns = (end - begin) / min(periods, default=math.inf)
    pulses = PULSE_STEPS * bool(analysis.system.switches)
    fewest = max(pulses, PULSE_STEPS if model.timed else FEWEST_STEPS, WAVE_STEPS * turns)
    steps = 100 * math.ceil(max((end - begin) * _pace(analysis, starts, end) / STEP, fewest) / 100)
    near = 50 * (end - begin) / min(steps, MOST_STEPS)
    widths = _moments(model, scenario.values, begin, end, near) if model.timed else {}
    moments = sorted(widths)
    gaps = [gap for gap in np.diff(moments).tolist() if gap > 1e-9 * near]
    briefest = min([math.inf, *gaps, *widths.values()])
    adaptive = max(pulses, FEWEST_STEPS * model.timed, math.ceil(8 * turns))
    return Stepping(starts, begin, end, steps, adaptive, moments, briefest)


def _middle(analysis: Analysis) -> Point:
    """Return the centre of the window to two digits."""
    window = analysis.window[: 2 * analysis.system.dimension]
    return tuple(two_digits((a + b) / 2) for a, b in zip(window[::2], window[1::2], strict=True))


def _end(analysis: Analysis) -> float:
    """Return the scenario's duration, or the time 80% of the way along a run that is cut short."""
    cut = [
        (t.start_time, t.solution.end_time) for t in analysis.trajectories if t.outcome.cut_short
    ]
    ends = [begin + two_digits(0.8 * (end - begin)) for begin, end in cut if end > begin]
    return float(min([analysis.scenario.duration, *ends]))


def _pace(analysis: Analysis, starts: tuple[Point, ...], end: float) -> float:
    """Return the Jacobian's largest eigenvalue modulus along the trajectories."""
    system, curves = analysis.system, [c for t in analysis.trajectories for c in t.segments]
    visited = [np.vstack([c.points, c.times])[:, c.times <= end] for c in curves]
    visited = visited or [np.array([*starts[0], 0])[:, None]]
    stride = sum(points.shape[1] for points in visited) // 5000 + 1
    rows = system.clocked.dimension  # with the time, if the rates depend on it
    return max(_fastest(system.clocked, points[:rows, ::stride]) for points in visited)


@np.errstate(all="ignore")
def _fastest(system: System, points: Array) -> float:
    """Return the largest eigenvalue modulus at some points, without any species absent from all."""
    present = points.any(axis=1)
    jacobians = system.jacobians(points)[:, present][:, :, present]
    usable = jacobians[(abs(jacobians) < 1e100).all(axis=(1, 2))]
    return float(abs(np.linalg.eigvals(usable)).max(initial=0))


@np.errstate(all="ignore")
def _moments(
    model: Model, values: Point, begin: float, end: float, near: float
) -> dict[float, float]:
    """Return the times at which a rate breaks, or changes greatly within the time `near`.

    With each comes the rough length of its pulse, which is infinite for a break.
    """
    names = {p.name: np.float64(n) for p, n in zip(model.parameters, values, strict=True)}
    found: dict[float, float] = {}
    triggers = {(ast.dump(g), kind): g for s in model.states for g, kind in _triggers(s.rate)}
    for (_, kind), tree in triggers.items():
        if TIME not in (used := names_in(tree)) or not {*used} <= {TIME, *names}:
            continue

        def at(times: Array, tree: ast.expr = tree) -> Array:
            return np.asarray(evaluate(tree, {**names, TIME: times}, np.float64, numeric))

        zeros, dips = _zeros_and_dips(at, np.linspace(begin, end, SAMPLES))
        widths = np.full(len(zeros), np.inf)
        if kind != "break":
            zeros, spans = np.concatenate([zeros, dips]), near * np.geomspace(1e-9, 1, 30)[:, None]
            change = np.fmax(*(abs(at(zeros + side) - at(zeros)) for side in (spans, -spans)))
            great = change > (abs(at(zeros)) if kind == "divisor" else 1)
            zeros, widths = zeros[great[-1]], 10 * spans[great.argmax(axis=0), 0][great[-1]]
        found |= {float(f"{time:.15g}"): float(n) for time, n in zip(zeros, widths, strict=True)}
    return found


def _triggers(rate: ast.expr) -> Iterator[tuple[ast.expr, str]]:
    """Yield each part of a rate near whose zero something sudden may happen, with its kind."""
    for node in ast.walk(rate):
        match node:
            case ast.Call(ast.Name(function), [first, second]) if function in OF_TWO:
                yield ast.BinOp(first, ast.Sub(), second), "break"
            case ast.Call(ast.Name(function), [argument]) if function in FLATTENING:
                yield argument, "break" if function in (*JUMPS, "abs") else "pulse"
            case ast.BinOp(_, ast.Div(), part) | ast.BinOp(part, ast.Pow(), ast.UnaryOp()):
                yield part, "divisor"


def _zeros_and_dips(function: Callable[[Array], Array], times: Array) -> tuple[Array, Array]:
    """Return where a function changes sign, and where its size has a local minimum.

    The minima join the samples first, as two changes of sign may lie close beside one.
    """
    sizes = np.pad(abs(function(times)), 1, constant_values=np.inf)
    least = np.flatnonzero((sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] <= sizes[2:]))[:MOST_MOMENTS]
    low, high = times[np.maximum(least - 1, 0)], times[np.minimum(least + 1, len(times) - 1)]
    side = np.sign(function(low))
    crosses = side * np.sign(function(high)) < 0
    for _ in range(60):
        first, second = (2 * low + high) / 3, (low + 2 * high) / 3
        falling = side * function(first) > side * function(second)
        low, high = np.where(falling, first, low), np.where(falling, high, second)
    dips = low[~crosses]
    signs = np.sign(function(times := np.union1d(times, dips)))
    changes = np.flatnonzero(abs(np.diff(signs)) > 0)[: 2 * MOST_MOMENTS + 2]
    low, high = times[changes], times[changes + 1]
    for _ in range(60):
        middle = (low + high) / 2
        same = np.sign(function(middle)) == signs[changes]
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return np.where(signs[changes] == 0, low, high), dips
