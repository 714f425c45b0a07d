"""The folding Experiment section, and its switches for harvests.

A harvest's slider is with the other sliders, under the equations.
"""

from typing import Any

from dash import html
from dash.development.base_component import Component

from lvapp.errors import choice
from lvapp.explain.typeset import sentence
from lvapp.link import with_pair
from lvapp.models.changes import HARVESTS
from lvapp.numbers import two_digits, write_number
from lvapp.page.actions import Entry, action, does
from lvapp.page.controls import for_populations
from lvapp.page.experiment import events, kept, noise, response
from lvapp.page.picture import Picture
from lvapp.page.regions import label, region
from lvapp.page.widgets import aria, colour_of, toggle
from lvapp.scenario import Scenario
from lvapp.view.harvest_sliders import ranged

FIRST_SHARE = 0.25
"""A new harvest's share of its slider's range: enough to see, and too little for a collapse."""
_KINDS = {
    "quota": "A fixed number in each unit of time",
    "effort": "A fixed share in each unit of time",
}


def fold() -> Component:
    """Return the Experiment section, with all its parts."""
    parts = [
        html.Summary(["Experiment", html.Span(id="experimenting")]),
        html.H2("Harvest"),
        html.Div(id="harvests"),
        *events.part(),
        *kept.part(),
        *noise.part(),
        response.part(),
    ]
    return html.Details(parts, id="experiment", className="fold")


@action
def toggle_harvest(scenario: Scenario, entry: Entry) -> Scenario:
    """Add or remove the harvest that `entry.given` names, such as quota-1 or effort-2."""
    key = choice("The harvest", entry.given, HARVESTS)
    after = for_populations(scenario.with_model({*scenario.model.harvests} ^ {key}))
    for parameter in [p for p in after.model.parameters if p.name == key]:
        reach = ranged(parameter, after.model, after.values, after.starts).slider[1]
        after = with_pair(after, key, write_number(two_digits(FIRST_SHARE * reach)))
    return after


@label("experimenting")
def _in_use(picture: Picture) -> str:
    """Return a summary for the section's heading, such as "harvest, 2 events"."""
    scenario = picture.scenario
    counts = len(scenario.events), len(scenario.kept)
    parts = {
        "harvest": scenario.model.harvests,
        f"{counts[0]} event{'s' * (counts[0] > 1)}": counts[0],
        f"{counts[1]} kept": counts[1],
        "noise": scenario.noise.size,
    }
    return ", ".join(words for words, on in parts.items() if on)


@region("harvests", lambda picture: picture.model)
def _harvests(picture: Picture) -> list[Component]:
    rows: list[Component] = []
    for i, state in enumerate(picture.model.states):
        parts: list[Any] = [html.Span(sentence(state), className=colour_of(i))]
        for kind, meaning in _KINDS.items():
            key, label = f"{kind}-{i + 1}", aria(label=f"{kind} for {sentence(state)}")
            on = key in picture.model.harvests
            parts.append(
                toggle(
                    kind,
                    on,
                    id=f"take-{key}",
                    title=picture.worded(meaning),
                    **label,
                    **does(toggle_harvest, key),
                )
            )
        rows.append(html.Div(parts, className="row"))
    return rows
