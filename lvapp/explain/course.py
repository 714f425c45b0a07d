"""The quantities that courses ask of a model, such as R₀, at a scenario's values and start.

Each is true of the scenario as it stands, or else is withheld with the reason.
"""

import ast
import math
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.integrate.batch import TOLERANCE
from lvapp.core.tolerances import Accuracy
from lvapp.equations.algebra import substituted
from lvapp.equations.expression import TIME, evaluate, exact, names_in
from lvapp.equations.functions import numeric
from lvapp.explain.notation import beside_one, number
from lvapp.explain.typeset import Plain
from lvapp.models.course import COMPARISONS, CourseQuantity, Measure
from lvapp.models.model import Domain, Model
from lvapp.models.starts import time_of
from lvapp.models.system import Array

NO_START = "needs a start"
NOT_KNOWN = "not known"
RESOLVED = 1e4 * TOLERANCE
"""A fall by a smaller share than this is lost in the solver's error."""
LONGEST_SYMBOL, LONGEST_FORMULA = 3, 50
_RAISED = {"2": "²", "3": "³"}

Number = Fraction | float


@dataclass(frozen=True)
class Answer:
    """A course quantity as it now stands, such as: R*; KD/(μ − D); 2."""

    key: str
    name: str
    meaning: str
    formula: str
    """In the app's notation. It is empty for a measure, if it is long, and if there is no value."""
    text: str
    """The value as it is shown, or else a few words on why there is none."""
    value: float | None = None
    withheld: bool = False
    """Whether it may well exist, but has not been established for this scenario."""


class _NoValue(Exception):
    """A quantity does not exist, or is withheld."""

    def __init__(self, words: str, withheld: bool = True) -> None:
        self.words, self.withheld = words, withheld


class _Writer(Plain):
    """Writes a formula, with N(0) for a variable and its name for an earlier quantity."""

    def name(self, name: str) -> str:
        model = self.model
        if name in model.reading.rates or name in model.reading.parts:
            return super().name(name) + ("[0]" if model.discrete else "(0)")
        return next((q.name for q in model.quantities if q.key == name), super().name(name))

    def power(self, base: str, exponent: ast.expr) -> str:
        raised = _RAISED.get(self.write(exponent))
        return base + raised if raised else super().power(base, exponent)


@lru_cache(256)
def _formula(model: Model, tree: ast.expr) -> str:
    """Write a formula, unless it is too long to read. A quantity with no symbol is written out."""
    for earlier in reversed(model.quantities):
        if earlier.written and len(earlier.name) > LONGEST_SYMBOL:
            tree = substituted(tree, {earlier.key: earlier.written})
    text = _Writer(model).write(tree)
    return text * (len(text) <= LONGEST_FORMULA)


@np.errstate(all="ignore")
def quantities_of(analysis: Analysis) -> tuple[Answer, ...]:
    """Return each of the model's course quantities. Only a measure takes any solving."""
    model = analysis.scenario.model
    meanings, answers = dict(model.reading.parts), []
    for quantity in model.quantities:
        answer = Answer(quantity.key, quantity.name, quantity.meaning, "", "")
        try:
            value = _value(analysis, quantity, meanings)
            solved = quantity.measure not in (None, Measure.GROWTH_FACTOR)  # so it is not exact
            answer = replace(answer, text=(number if solved else beside_one)(value), value=value)
        except _NoValue as lack:
            answer = replace(answer, text=lack.words, withheld=lack.withheld)
        if quantity.written and not quantity.measure:
            meanings[quantity.key] = substituted(quantity.written, meanings)
            if answer.value is not None:
                answer = replace(answer, formula=_formula(model.declared, quantity.written))
        answers.append(answer)
    return tuple(answers)


def _value(analysis: Analysis, quantity: CourseQuantity, meanings: dict[str, ast.expr]) -> float:
    """Return a quantity's value, or raise `_NoValue`. `meanings` writes out its other names."""
    tree = quantity.written and substituted(quantity.written, meanings)
    # A measure is taken from the system as it is, so it needs none of the theory that has lapsed.
    if not (lapse := _lapse(analysis, quantity)):
        for case in quantity.unless:
            sides = (
                _evaluated(analysis, substituted(s, meanings)) for s in (case.left, case.right)
            )
            if COMPARISONS[case.sign](*sides):
                raise _NoValue(case.words, withheld=False)
    if quantity.measure:
        value = _measured(analysis, quantity.measure, tree)
    elif lapse:
        raise _NoValue(lapse)
    else:
        assert tree
        value = float(_evaluated(analysis, tree))
    if not math.isfinite(value):
        raise _NoValue(NOT_KNOWN)
    return value + 0.0


def _lapse(analysis: Analysis, quantity: CourseQuantity) -> str:
    """Return why the theory behind a quantity does not hold, or empty text if it does."""
    model = analysis.scenario.model
    for parameter, value in zip(model.parameters, analysis.scenario.values, strict=True):
        if parameter.domain is Domain.RATE and not value:
            return f"not given while {parameter.label} is 0"
        if parameter.name in model.harvests and value and not quantity.despite_harvest:
            return "not given under a harvest"
    if model.signed != model.declared.signed:
        return "not given while the variables stop at 0"
    if analysis.scenario.events and _uses_the_start(model, quantity):
        return "not given with an event"
    return ""


def _uses_the_start(model: Model, quantity: CourseQuantity) -> bool:
    trees = [side for case in quantity.unless for side in (case.left, case.right)]
    names = {n for tree in (*trees, quantity.written) if tree for n in names_in(tree)}
    earlier = (q for q in model.quantities if q.key in names)
    own = not names.isdisjoint((*model.reading.rates, *model.reading.parts))
    return own or any(_uses_the_start(model, other) for other in earlier)


def _evaluated(analysis: Analysis, tree: ast.expr) -> Number:
    """Return a formula's value at the main start: exactly if it can, so that borders are sharp."""
    scenario, model = analysis.scenario, analysis.scenario.model
    names = dict(zip((p.name for p in model.parameters), scenario.values, strict=True))
    if scenario.starts:
        start = scenario.starts[scenario.featured]
        names = {TIME: time_of(start)} | names | dict(zip(model.symbols, start, strict=False))
    if not names.keys() >= {*names_in(tree)}:
        raise _NoValue(NO_START)
    with suppress(TypeError, ArithmeticError):
        found = evaluate(tree, {name: exact(n) for name, n in names.items()}, power=_whole_power)
        return found if math.isfinite(found) else math.nan
    value = evaluate(tree, {name: np.float64(n) for name, n in names.items()}, np.float64, numeric)
    if np.isnan(value):
        raise _NoValue(NOT_KNOWN)
    return float(value)


def _whole_power(base: Fraction, exponent: Fraction) -> Fraction:
    if exponent.denominator > 1 or abs(exponent) > 8:
        raise TypeError("not exact, or too large")
    return base**exponent.numerator


def _measured(analysis: Analysis, measure: Measure, tree: ast.expr | None) -> float:
    """Return a measure of the main start's whole future, or of the stage matrix."""
    model, values = analysis.scenario.model, analysis.scenario.values
    if measure is Measure.GROWTH_FACTOR:
        if not analysis.stage_matrix:
            raise _NoValue("not given under a harvest" if model.harvests else NOT_KNOWN)
        return analysis.stage_matrix.growth_rate
    if measure is Measure.PERIOD and analysis.featured and not analysis.scenario.events:
        cycle = analysis.featured.destination
        if isinstance(cycle, LimitCycle) and cycle.stable:  # the one that the verdict gives
            return cycle.period
    if not (future := analysis.future):
        raise _NoValue(NO_START)
    if not future.complete:
        raise _NoValue("not yet known" if analysis.accuracy is Accuracy.DRAFT else NOT_KNOWN)
    if not tree:
        if not future.period:
            raise _NoValue("none: it comes to rest", withheld=False)
        return future.period

    def read(points: Array, times: Array) -> Array:
        names = dict(zip(model.symbols, (*points, *map(np.float64, values)), strict=True))
        return evaluate(tree, {TIME: times} | names, np.float64, numeric) + 0 * times

    if future.rest is None and measure is not Measure.PEAK:
        raise _NoValue("not given while it cycles")
    if measure in (Measure.PEAK, Measure.PEAK_TIME):
        if not (peak := future.peak(read, model.discrete)):
            raise _NoValue("none: it rises to its limit", withheld=False)
        return float(peak[measure is Measure.PEAK])
    first, last = future.segments[0], future.segments[-1]
    times = np.array([first.times[0], last.times[-1]])
    start, limit = read(np.array([first.origin, future.rest]).T, times).tolist()
    if measure is Measure.LIMIT:
        return limit
    if 0 < abs(start - limit) < RESOLVED * abs(start):
        raise _NoValue("too small to tell")
    return start - limit
