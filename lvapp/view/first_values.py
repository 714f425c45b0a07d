"""Chooses the initial parameter values, start and duration for newly typed equations."""

import ast
import math
from collections.abc import Mapping, Sequence
from random import Random

import numpy as np

from lvapp.core.attractors.cycles import LongRun
from lvapp.core.budget import Budget
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.regions import MOST_GRIDDED
from lvapp.core.equilibria.stability import Kind
from lvapp.equations.expression import names_in
from lvapp.models.forcing import forcing_of
from lvapp.models.model import Model, Point
from lvapp.models.starts import start_at, time_of
from lvapp.models.structure import system_of
from lvapp.models.system import Array
from lvapp.view.courses import Course
from lvapp.view.outbreaks import POPULATION, outbreak_of

TRIES, EVALUATIONS = 14, 50_000
"""How many random sets of values are tried, and their shared budget of rate evaluations."""
_VALUES = (0.2, 0.3, 0.5, 0.5, 0.8, 1, 1, 1.5, 2)
_SMALL, _LARGE = (0.1, 0.2, 0.3, 0.5), (1, 1.5, 2)
_ROUND = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)
_GENERATIONS = (20.0, 30.0, 50.0, 100.0)
CLEAR = 0.2
"""An outbreak with at least this `vigour` is well clear of its threshold."""
ARRIVED = 0.01
"""An orbit has arrived once its distance from its end stays within this share of its range."""
TURNS, MOST_TURNS, CHAOTIC_TIMES = 5, 30, 30
"""The periods that a run shows, the most turns of a spiral, and the Lyapunov times of chaos."""
SLOW_TIMES = 50
"""An approach that is slower than exponential is cut off at this many slowest time scales."""
SETTLING, LEAVING = 6, 3
"""A run's length in time constants: of the slowest decay, or if none, of the fastest growth."""


def first_values(model: Model, given: Mapping[str, float]) -> Point:
    """Return a value for each parameter: the given one, or else a round one that shows the system.

    It tries all ones, and then some random sets. It prefers, in this order, a clear outbreak, no
    degenerate equilibria, and the most equilibria with no negative coordinate. Ties go to the first
    tried.
    """
    powers = {
        name
        for state in model.states
        for node in ast.walk(state.rate)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow)
        for name in names_in(node.right)
    }
    random, budget = Random(1), Budget(EVALUATIONS)
    if POPULATION in model.symbols and POPULATION not in given:
        ones = tuple(given.get(p.name, 1.0) for p in model.parameters)
        given = {POPULATION: 1000.0, **given} if outbreak_of(Equilibria.of(model, ones)) else given
    options = [tuple(given.get(p.name, 1.0) for p in model.parameters)]
    choices = _choices(model, options[0])
    for _ in range(TRIES):
        drawn = {name: own[int(random.random() * len(own))] for name, own in choices.items()}
        chosen = drawn | dict.fromkeys(powers, 2) | dict(given)
        options.append(tuple(float(chosen[p.name]) for p in model.parameters))
    if not (options := list(dict.fromkeys(options)))[1:]:
        return options[0]
    tried = [Equilibria.of(model, values, budget=budget) for values in options if not budget.spent]
    best = min(
        (equilibria for equilibria in tried if equilibria.complete), key=_flaws, default=None
    )
    return best.values if best else options[0]


def _choices(model: Model, usual: Point) -> dict[str, tuple[float, ...]]:
    """Return the values to draw from for each parameter.

    Among many species, values drawn blindly leave nearly all extinct. There a parameter that helps
    the species to grow is drawn large, and one that harms them small. An epidemic is left alone, as
    what harms its hosts is what it needs.
    """
    names, size = [p.name for p in model.parameters], len(model.states)
    if size <= MOST_GRIDDED or outbreak_of(Equilibria.of(model, usual)):
        return dict.fromkeys(names, _VALUES)

    def growth(values: Array) -> float:
        system = system_of(model, tuple(values.tolist()))
        return float(system.growth(np.full(size, 0.3))[system.factored].sum())

    # Uneven values, so that no two terms cancel and no minimum is a tie.
    uneven = np.array(usual) * (1 + 0.1 * np.cos(np.arange(len(usual))))
    level = growth(uneven)
    gains = [growth(uneven * (1 + row)) - level for row in np.eye(len(usual))]
    return {
        name: _LARGE if gain > 1e-9 else _SMALL if gain < -1e-9 else _VALUES
        for name, gain in zip(names, gains, strict=True)
    }


def _flaws(equilibria: Equilibria) -> tuple[bool, bool, int, int, bool, bool]:
    """Return a sort key for a set of values, which is least for the most instructive set."""
    # A season that swings by more than its mean would turn a population's rate round.
    reverses = equilibria.system.timed and not equilibria.system.cannot_empty.all()
    equilibria = equilibria.frozen or equilibria
    borders = sum(e.kind is Kind.NON_HYPERBOLIC for e in equilibria.central) + len(
        equilibria.continua
    )
    outbreak = outbreak_of(equilibria)
    return (
        reverses,
        bool(outbreak and outbreak.vigour < CLEAR),
        borders,
        -sum(min(e.point) >= 0 for e in equilibria.central),
        bool(outbreak and outbreak.size != 1),  # shares of a population are the likeliest meaning
        any(e.discrete and e.attracts and not any(e.point) for e in equilibria.central),
    )


def first_start(equilibria: Equilibria) -> Point:
    """Return the start of an outbreak, or else the model's own start at the system's scale."""
    if outbreak := outbreak_of(equilibria):
        return outbreak.start
    sizes = 10 ** np.round(np.log10(equilibria.scale)).clip(max=15)
    if equilibria.crowded:  # the scale spans several equilibria, so circle just the nearest
        sizes = np.minimum(3 * equilibria.sizes.typical, 1e15)
    start = tuple(float(f"{n:.2g}") for n in equilibria.model.default.starts[0] * sizes)
    clock = equilibria.model.clock
    at_zero = tuple(0.0 if i == clock else n for i, n in enumerate(start))
    if np.isfinite(equilibria.system.rates(np.array(at_zero))).all():
        return at_zero
    # A rate such as y/t is undefined at 0, so the time begins at 1.
    at_one = tuple(1.0 if i == clock else n for i, n in enumerate(start))
    return start_at(at_one, 1 if equilibria.system.timed else 0)


@np.errstate(all="ignore")
def first_duration(equilibria: Equilibria, long_run: LongRun, courses: Sequence[Course]) -> float:
    """Return a round duration that shows any forcing, and each start settling or cycling."""
    if equilibria.system.discrete:
        needs = [_arrival(course) for course in courses if course.bounded and not long_run.swings]
        wanted = max([20, *(4 * cycle.period for cycle in long_run.cycles), *needs])
        return next((n for n in _GENERATIONS if n >= wanted + 30 * bool(long_run.chaos)), 200.0)
    periods = [cycle.period for cycle in long_run.cycles if cycle.stable]
    periods += [one.period for c in courses if (one := (c.onward or c.drawn).solution).period]
    times = [TURNS * period for period in periods]
    times += [CHAOTIC_TIMES / chaos.exponent for chaos in long_run.chaos]
    values = [e.eigenvalues[0] for e in equilibria.central if e.eigenvalues and e.eigenvalues[0]]
    if not times:
        times = [1.3 * _arrival(course) for course in courses if course.bounded]
    if not any(times):
        times = [-SETTLING / z.real for z in values if z.real < 0]
        times += [TURNS * 2 * math.pi / abs(z.imag) for z in values if not z.real]
    if not times:
        times = [LEAVING * min([1 / z.real for z in values] or [equilibria.sizes.time])]
    time = max(times)
    if not (periods or long_run.chaos):
        turns = [2 * math.pi / abs(z.imag) for z in values if z.imag]
        time = min(time, MOST_TURNS * max(turns) if turns else SLOW_TIMES * equilibria.slowest)
    forcing = forcing_of(equilibria.model, equilibria.values)
    time = max([time, *(TURNS * n for n in forcing.periods), *(2 * n for n in forcing.moments)])
    time += max([0, *map(time_of, equilibria.starts)])
    unit = 10.0 ** math.floor(math.log10(time))
    return float(f"{next(n for n in _ROUND if n * unit >= 0.9 * time) * unit:.2g}")


def _arrival(course: Course) -> float:
    """Return the last time at which an orbit is still noticeably far from its end."""
    times, points = course.history
    away = (abs(points - points[:, -1:]) > ARRIVED * np.ptp(points, axis=1, keepdims=True)).any(0)
    return float(times[away][-1]) if away.any() else 0.0
