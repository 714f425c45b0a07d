"""Names the curves of the time series, suggests more, and words an expression's measures."""

from lvapp.core.trajectories import Trajectory
from lvapp.equations import names
from lvapp.equations.alone import MAX_LENGTH
from lvapp.equations.expression import names_in
from lvapp.explain.comparison import NONE, Table, at_time
from lvapp.explain.notation import number
from lvapp.explain.typeset import Plain, axis_title, stated
from lvapp.models.model import Model
from lvapp.models.quantities import Quantity
from lvapp.scenario import Scenario
from lvapp.scenario.series import MAX_CURVES
from lvapp.view.curve_measures import Extreme, measures_along
from lvapp.view.curves import Curve, expressions_of

_OF_RATES = {"Rate of change": "{0}'", "Per-capita growth": "{0}'/{0}"}
_OF_STEPS = {"Change in a step": "Δ{0}", "Growth factor": "{0}[t+1]/{0}[t]"}


def quantity_label(quantity: Quantity) -> str:
    """Return an expression in real notation, such as N₁′/N₁."""
    stepped = any(name.endswith(("''", names.LAG)) for name in names_in(quantity.written))
    return Plain(quantity.model, indexed=stepped).write(quantity.written)


def curve_label(model: Model, curve: Curve) -> str:
    """Return a curve's symbol or its expression."""
    return quantity_label(curve.expression) if curve.expression else model.states[curve.style].label


def curve_title(model: Model, curve: Curve) -> str:
    """Return a curve's expression, or its variable's symbol with any meaning."""
    return curve_label(model, curve) if curve.expression else axis_title(model.states[curve.style])


def suggestions(model: Model) -> dict[str, list[str]]:
    """Return the texts of curves that are often wanted, by what they are called."""
    variables = [state.name for state in stated(model)]
    summed = [name for i, name in enumerate(variables) if i != model.clock]
    plain = [name for name in summed if f"{name}'" not in variables and "'" not in name]
    offers = {"Total": [" + ".join(summed)]} if summed[1:] else {}
    for title, form in (_OF_STEPS if model.discrete else _OF_RATES).items():
        if len(plain) > MAX_CURVES - len(model.states):  # the first shows how to type the others
            offers[f"{title} of {names.label(plain[0])}"] = [form.format(plain[0])]
        elif plain:
            offers[title] = [form.format(name) for name in plain]
    return {title: texts for title, texts in offers.items() if len(texts[0]) <= MAX_LENGTH}


def expression_measures(scenario: Scenario, trajectory: Trajectory) -> Table:
    """Return the rows that the shown expressions add to a table of measures."""

    def words(extreme: Extreme | None) -> str:
        return at_time(scenario.model, extreme.value, extreme.time) if extreme else NONE

    rows = []
    for curve in expressions_of(scenario):
        m = measures_along(curve, scenario, trajectory)
        mean = NONE if m.mean is None else number(m.mean)
        rows.append([curve_label(scenario.model, curve), words(m.least), words(m.greatest), mean])
    return rows
