"""The panel of controls: the presets, the fold of rarer choices, the equations and the sliders."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from lvapp.errors import InputError
from lvapp.models.custom import lines_of
from lvapp.page import about
from lvapp.page.actions import Entry, action, does, put
from lvapp.page.explore.axes import axes_button
from lvapp.page.picture import Picture
from lvapp.page.regions import label, region
from lvapp.page.switching import floored, with_equations
from lvapp.page.widgets import button, data, section, toggle
from lvapp.scenario import Scenario


def panel(editor: Component, experiment: Component) -> Component:
    """Return the panel of presets and sliders, with the editor and the Experiment section in it."""
    more = [
        html.Summary(id="more-title"),
        html.Div(id="more-presets"),
        about.place(),
        html.Div(id="tasks", className="more"),
    ]
    edit = button("Edit these equations", id="edit-equations", **does(apply_equations))
    parts = [
        html.Div(id="presets"),
        html.P(id="caption"),
        html.Details(more, id="more", className="fold"),
        html.Div(edit, id="editing"),
    ]
    parts += [editor, html.Div(id="sliders", className="wrapper"), experiment]
    return section("controls", "Parameters", parts)


@action
def apply_equations(scenario: Scenario, entry: Entry) -> Scenario:
    """Apply the typed equations. With no text box, open the model's own in the editor."""
    own = "\n".join(lines_of(scenario.model.equations))
    return with_equations(scenario, entry.text if entry.texts else own)


@action
def toggle_populations(scenario: Scenario, _: Entry) -> Scenario:
    """Switch whether the variables are populations, which cannot go below 0."""
    model = scenario.model
    if not model.populations and not model.signed:
        raise InputError("A quota makes these populations. Remove it first, under Experiment.")
    after, *kept = (
        run.with_model(run.model.harvests, model.signed) for run in (scenario, *scenario.kept)
    )
    return for_populations(replace(after, kept=tuple(kept)))


def for_populations(scenario: Scenario) -> Scenario:
    """Return the scenario with any negative axes reset, if its variables are populations.

    It raises InputError if they are, and a start or an event's amount is negative.
    """
    if scenario.model.signed:
        return scenario
    positive = floored(scenario)
    if (positive.starts, positive.events) != (scenario.starts, scenario.events):
        raise InputError(
            "Populations cannot be negative. First remove each start or event that is."
        )
    return positive


@label("editing", prop="hidden")
def _is_typed(picture: Picture) -> bool:
    return picture.model.typed


@region("tasks", lambda picture: picture.scenario.isoclines)
def _tasks(picture: Picture) -> list[Component]:
    """Return the buttons at the foot of the fold."""
    word = picture.scenario.isoclines
    return [
        button("Name the species", **data(dialog="naming")),
        axes_button(),
        toggle(
            "Say “isocline”",
            word,
            id="isocline",
            **does(put, "line-word=" + "isocline" * (not word)),
        ),
    ]
