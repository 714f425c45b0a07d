"""Names the curves of the time series, suggests more, and words an expression's measures."""

from lvapp.core.trajectories import Trajectory
from lvapp.equations import names
from lvapp.equations.alone import MAX_LENGTH
from lvapp.explain.comparison import NONE, Table
from lvapp.explain.notation import number
from lvapp.explain.typeset import Plain, axis_title
from lvapp.models.model import Model
from lvapp.models.quantities import Quantity
from lvapp.scenario import Scenario
from lvapp.scenario.series import MAX_CURVES
from lvapp.view.curve_measures import Extreme, measures_along
from lvapp.view.curves import Curve, expressions_of


class _AsTyped(Plain):
    """Also writes the names of parts and of rates, which are not among a model's symbols."""

    def name(self, name: str) -> str:
        return super().name(name) if name in self.symbols else names.label(name)


def quantity_label(quantity: Quantity) -> str:
    """Return an expression in real notation, such as N₁′/N₁."""
    return _AsTyped(quantity.model).write(quantity.written)


def curve_label(model: Model, curve: Curve) -> str:
    """Return a curve's symbol or its expression."""
    return quantity_label(curve.expression) if curve.expression else model.states[curve.style].label


def curve_title(model: Model, curve: Curve) -> str:
    """Return a curve's expression, or its variable's symbol with any meaning."""
    return curve_label(model, curve) if curve.expression else axis_title(model.states[curve.style])


def suggestions(model: Model) -> dict[str, list[str]]:
    """Return the texts of curves that are often wanted, by what they are called."""
    variables = [state.name for state in model.states]
    summed = [name for i, name in enumerate(variables) if i != model.clock]
    plain = [name for name in summed if f"{name}'" not in variables and "'" not in name]
    offers = {"Total": [" + ".join(summed)]} if summed[1:] else {}
    for title, form in (("Rate of change", "{0}'"), ("Per-capita growth", "{0}'/{0}")):
        if len(plain) > MAX_CURVES - len(variables):  # the first shows how to type the others
            offers[f"{title} of {names.label(plain[0])}"] = [form.format(plain[0])]
        elif plain:
            offers[title] = [form.format(name) for name in plain]
    return {title: texts for title, texts in offers.items() if len(texts[0]) <= MAX_LENGTH}


def expression_measures(scenario: Scenario, trajectory: Trajectory) -> Table:
    """Return the rows that the shown expressions add to a table of measures."""

    def words(extreme: Extreme | None) -> str:
        return f"{number(extreme.value)} at {number(extreme.time)}" if extreme else NONE

    rows = []
    for curve in expressions_of(scenario):
        m = measures_along(curve, scenario, trajectory)
        mean = NONE if m.mean is None else number(m.mean)
        rows.append([curve_label(scenario.model, curve), words(m.least), words(m.greatest), mean])
    return rows
