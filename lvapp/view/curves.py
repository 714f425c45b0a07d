"""The curves of the time series: the variables that are not hidden, and any expressions."""

import ast
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from lvapp.equations.expression import TIME, names_in
from lvapp.equations.names import LAG
from lvapp.errors import InputError
from lvapp.models.model import Model
from lvapp.models.quantities import Quantity, quantity_of
from lvapp.models.system import Array
from lvapp.scenario import Scenario
from lvapp.scenario.series import MAX_CURVES, SeriesSettings


@dataclass(frozen=True)
class Curve:
    """One quantity that the time series draws."""

    style: int
    """The index of its colour and dash. A variable has its own, and expressions follow them all."""
    expression: Quantity | None = None
    """What it shows, or None if that is the variable whose index is `style`."""

    def text(self, model: Model) -> str:
        """Return it as a link has it."""
        return self.expression.text if self.expression else model.states[self.style].name

    def at(self, run: Scenario, points: Array, times: Array) -> Array:
        """Return its value at each column of `points`, with the harvests and values of a run."""
        if not self.expression:
            return points[self.style]
        return quantity_of(run.model.unnamed, self.expression.text).at(run.values, points, times)

    @property
    def timed(self) -> bool:
        """Whether it can change while the state stays the same."""
        return bool(self.expression and TIME in names_in(self.expression.tree))


def curves_of(scenario: Scenario) -> tuple[Curve, ...]:
    """Return the curves that are shown: first the variables in order, and then the expressions.

    Any whose names have since been edited out of the equations is left out.
    """
    return _curves(scenario.model.unnamed, scenario.series.shown)


def expressions_of(scenario: Scenario) -> list[Curve]:
    """Return the shown curves that are not simply variables."""
    return [curve for curve in curves_of(scenario) if curve.expression]


def chosen_texts(scenario: Scenario) -> tuple[str, ...]:
    """Return the text of each curve, or () if they are as at first: the stated variables."""
    curves, model = curves_of(scenario), scenario.model
    usual = curves == _curves(model.unnamed, ())
    return () if usual else tuple(curve.text(model) for curve in curves)


def with_curves(scenario: Scenario, texts: Iterable[str]) -> Scenario:
    """Return the scenario that shows these quantities, on scales that are yet to be fitted.

    Raise InputError if one cannot be read, or if there are too many.
    """
    model, texts = scenario.model.unnamed, tuple(texts)
    room = MAX_CURVES - len(model.states)
    shown = tuple(quantity_of(model, text).text for text in texts[: 2 * MAX_CURVES])
    chosen = replace(scenario, series=SeriesSettings(shown))
    if len(shown) < len(texts) or len(_expressions(model, shown)) > room:
        raise InputError(f"Beside these variables, the limit is {room} expressions. Remove one.")
    return replace(scenario, series=SeriesSettings(chosen_texts(chosen)))


def rows_at(curves: Iterable[Curve], run: Scenario, points: Array, times: Array) -> Array:
    """Return a row for each curve, with its value at each column of `points`."""
    rows = [curve.at(run, points, times) for curve in curves]
    return np.array(rows).reshape(len(rows), *points.shape[1:])


@lru_cache(256)
def _curves(model: Model, shown: tuple[str, ...]) -> tuple[Curve, ...]:
    size = len(model.states)
    variables = sorted({q.variable for q in _readable(model, shown) if q.variable is not None})
    others = zip(range(size, MAX_CURVES), _expressions(model, shown), strict=False)
    curves = (*map(Curve, variables), *(Curve(*pair) for pair in others))
    return curves or tuple(Curve(i) for i in range(size) if LAG not in model.states[i].name)


def _expressions(model: Model, texts: Iterable[str]) -> list[Quantity]:
    """Return the quantities that are not variables, once each however they are spaced."""
    found: dict[str, Quantity] = {}
    for quantity in _readable(model, texts):
        if quantity.variable is None:
            found.setdefault(ast.dump(quantity.written), quantity)
    return list(found.values())


def _readable(model: Model, texts: Iterable[str]) -> list[Quantity]:
    found = []
    for text in texts:
        with suppress(InputError):
            found.append(quantity_of(model, text))
    return found
