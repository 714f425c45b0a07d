"""What the fold under the presets says of a model: its notation, purpose, source and parameters."""

from dash import html
from dash.development.base_component import Component

from lvapp.equations.names import label as shown_name
from lvapp.explain.notation import number
from lvapp.explain.typeset import plain
from lvapp.models.model import Domain, Parameter
from lvapp.page.actions import does
from lvapp.page.gallery import choose_model, notations_of
from lvapp.page.named_parts import parts_in_rates
from lvapp.page.picture import Picture
from lvapp.page.regions import label, region
from lvapp.page.widgets import quiet, select, text_table
from lvapp.scenario.reveal import unlabelled

_ALLOWED = {
    Domain.POSITIVE: "> 0",
    Domain.RATE: "≥ 0",
    Domain.NON_NEGATIVE: "≥ 0",
    Domain.NON_POSITIVE: "≤ 0",
    Domain.ANY: "any",
}


def place() -> Component:
    """Return the place for what is said of the model. It is empty for typed equations."""
    return html.Div(id="about")


@label("more-title")
def _title(picture: Picture) -> str:
    if picture.model.typed:
        return "More"
    return "Notation and more" if picture.model.notation else "About this model"


@region("about", lambda p: (p.model.id, unlabelled(p.scenario), p.scenario.isoclines))
def about(picture: Picture) -> list[Component]:
    """Return the menu of notations, the model's sentence and source, and what its symbols mean."""
    if (model := picture.model.declared).typed:
        return []
    parts: list[Component] = [
        html.P(picture.worded(model.summary)),
        quiet(f"Source: {model.source}"),
    ]
    if rows := [_row(p, p.name in unlabelled(picture.scenario)) for p in model.parameters]:
        parts.append(text_table([("", "Meaning", "Usually", "Valid"), *rows], id="meanings"))
    sums = {name: plain(model, tree) for name, tree in model.reading.parts.items()}
    terms = [(shown_name(n), text) for n, text in sums.items() if n not in parts_in_rates(model)]
    terms += [(quantity.name, quantity.meaning) for quantity in model.quantities]
    parts += [html.P([html.B(term), f": {text}"]) for term, text in terms]
    if not model.notation:
        return parts
    notations = [(other.id, other.variant) for other in notations_of(model)]
    menu = select(notations, model.id, id="notation", **does(choose_model))
    # The rest is folded again, or the sliders would be out of sight after a choice of notation.
    rest = html.Details([html.Summary("About this model"), *parts], className="fold")
    return [html.Label(["Notation", menu]), rest]


def _row(parameter: Parameter, hidden: bool) -> tuple[str, ...]:
    usual = " to ".join(map(number, parameter.slider))
    return parameter.label, "" if hidden else parameter.meaning, usual, _ALLOWED[parameter.domain]
