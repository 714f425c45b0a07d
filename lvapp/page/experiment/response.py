"""For a predator and its prey: a small plot of how many prey each predator takes."""

import numpy as np
from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.explain.notation import number
from lvapp.models.model import Family
from lvapp.page.markup import filled
from lvapp.page.picture import Picture
from lvapp.page.regions import drafted, region, whenever
from lvapp.page.widgets import aria

WIDTH, HEIGHT = 200, 64
_DRAWING = Markup(
    '<svg viewBox="-44 -8 252 90" aria-hidden="true"><path class="axes" d="M0 0V64H200"/>'
    '<path class="line" d="M{}"/><text x="-5" y="5">{}</text><text x="-5" y="67">0</text>'
    '<text x="200" y="78">{} = {}</text></svg>'
)


def part() -> Component:
    """Return the empty place for the plot of the functional response."""
    return html.Div(id="response")


def _wanted(picture: Picture) -> bool:
    return picture.model.family is Family.PREDATION


@region("response", whenever(_wanted))
@drafted("response-words")
def _plot(picture: Picture) -> list[Component] | None:
    """Return the plot of prey taken per predator against prey, or None if there is no predation."""
    if not _wanted(picture):
        return None
    most, system = picture.analysis.window[1], picture.analysis.system
    prey = np.linspace(0, most, 41)
    # Prey taken per predator is −∂(prey's rate)/∂(predators), here with no predators.
    eaten = -system.jacobians(np.array([prey, 0 * prey]))[:, 0, 1]
    top = float(eaten.max())
    places = zip(WIDTH * prey / most, HEIGHT * (1 - eaten / (top or 1)), strict=True)
    path = " ".join(f"{x:.0f},{y:.1f}" for x, y in places)
    drawing = _DRAWING.format(path, number(top, 3), picture.model.states[0].label, number(most, 3))
    words = f"At {number(most, 3)} prey, each predator takes {number(top, 3)} in a unit of time."
    return [
        html.H2("Functional response"),
        html.P("Prey taken by each predator in a unit of time", className="quiet"),
        filled(html.Div(role="img", **aria(label=words)), drawing),
    ]
