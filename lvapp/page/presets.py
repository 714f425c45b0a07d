"""The buttons of a model's presets, their caption, and what choosing one keeps."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.analysis import Analysis
from lvapp.figures.thumbnail import PRESET, thumbnail
from lvapp.models.catalogue import DEFAULT_MODEL
from lvapp.models.custom import example_model
from lvapp.models.model import Model
from lvapp.models.naming import renamed
from lvapp.numbers import read_whole
from lvapp.page.actions import Entry, action, does
from lvapp.page.markup import filled
from lvapp.page.picture import Picture
from lvapp.page.regions import region
from lvapp.page.switching import presets_of
from lvapp.page.widgets import aria, button, group
from lvapp.scenario import MAX_STARTS, Scenario
from lvapp.scenario.activities import Build, Lab, Quiz
from lvapp.scenario.series import SeriesSettings
from lvapp.scenario.sweep import SweepSettings

IN_FRONT = 4
"""How many presets are always shown. The others are in the fold below them."""
OWN_VALUES = "Your own values. Choose a preset to return to a textbook case."
OWN_EQUATIONS = "Write as on paper, or paste LaTeX or code. Other names than variables get sliders."


class Offer(NamedTuple):
    """A preset as the page offers it."""

    name: str
    caption: str
    scenario: Scenario


def offers(model: Model) -> list[Offer]:
    """Return a model's presets. For typed equations, they are the examples."""
    return _offers(example_model() if model.typed else model.declared)


@cache
def _offers(model: Model) -> list[Offer]:
    return [Offer(*preset) for preset in presets_of(model)]


def chosen_preset(scenario: Scenario) -> int | None:
    """Return the index of the preset with the scenario's model and values, or None.

    Of several that differ only in their starts, it is the one whose starts the scenario has.
    """
    alike = {
        number: preset
        for number, (_, _, preset) in enumerate(offers(scenario.model))
        if preset.values == scenario.values and preset.model.unnamed == scenario.model.unnamed
    }
    return max(alike, key=lambda n: {*alike[n].starts} <= {*scenario.starts}, default=None)


@action
def choose_preset(scenario: Scenario, entry: Entry) -> Scenario:
    """Load the preset whose index is `entry.given`: its system, its starts and its axes.

    The user's own layers and noise stay. With the same equations, so do kept runs, chosen curves
    and, outside an activity, the user's own starts. What another preset has set goes. So do
    harvests and events, as they were meant for the old system.
    """
    offered = [offer.scenario for offer in offers(scenario.model)]
    preset = Analysis(offered[read_whole(entry.given, "The preset", 0, len(offered) - 1)]).pinned()
    same, activity = preset.model.declared == scenario.model.declared, scenario.activity
    told = [other.model.given_names for other in offered]
    if same and not preset.model.given_names and scenario.model.given_names not in told:
        preset = replace(preset, model=renamed(preset.model, scenario.model.given_names))
    if isinstance(activity, Quiz | Lab):
        activity = activity.carried_over()
    given = {start for other in offered for start in other.starts}
    own = [
        s for s in scenario.starts if s not in given and (preset.model.signed or min(s) >= 0)
    ] * (same and not scenario.activity)
    if own:
        preset = replace(preset, starts=(*preset.starts, *own)[-MAX_STARTS:])
        if Analysis(preset).hides():
            preset = replace(preset, window=None, floor=None, ceiling=None)
    layers = [n for n in scenario.layers if all(n not in other.layers for other in offered)]
    curves = scenario.series.shown * same
    own_curves = curves and all(curves != other.series.shown for other in offered)
    own_scale = scenario.log_scale and not any(other.log_scale for other in offered)
    own_layout = scenario.large_series and not any(other.large_series for other in offered)
    return replace(
        preset,
        isoclines=scenario.isoclines,
        noise=scenario.noise,
        kept=tuple(
            run.with_model(run.model.harvests, preset.model.populations)
            for run in scenario.kept
            if same
        ),
        layers=(*layers, *preset.layers),
        log_scale=own_scale or preset.log_scale,
        large_series=own_layout or preset.large_series,
        series=SeriesSettings(curves) if own_curves else preset.series,
        projector=scenario.projector,
        page=scenario.page,
        class_part=scenario.class_part,
        activity=None if isinstance(activity, Build) and not same else activity,
        sweep=scenario.with_model(()).sweep if same else SweepSettings(),
    )


def _choice(picture: Picture) -> tuple[str, int | None]:
    return picture.model.id, chosen_preset(picture.scenario)


@region("presets", _choice)
def _presets(picture: Picture) -> Component:
    title = "Examples" if picture.model.typed else "Presets"
    return group(title, _buttons(picture)[:IN_FRONT], className="presets")


@region("more-presets", _choice)
def _more_presets(picture: Picture) -> Component | None:
    rest = _buttons(picture)[IN_FRONT:]
    return group("More presets", rest, className="presets") if rest else None


@region("caption", lambda picture: (_choice(picture), picture.scenario.isoclines))
def _caption(picture: Picture) -> str:
    if (chosen := chosen_preset(picture.scenario)) is not None:
        return picture.worded(offers(picture.model)[chosen].caption)
    return OWN_EQUATIONS if picture.model.typed else OWN_VALUES


def _buttons(picture: Picture) -> list[Component]:
    chosen, name = chosen_preset(picture.scenario), picture.model.id
    return [
        button(
            [filled(html.Span(className="wrapper"), _drawing(name, i)), html.Span(offer.name)],
            title=offer.caption,
            **does(choose_preset, i),
            **aria(pressed=i == chosen),
        )
        for i, offer in enumerate(offers(picture.model))
    ]


@cache
def _drawing(name: str, number: int) -> Markup:
    """Return the element for a preset's thumbnail, which the browser fetches when it is in view.

    Those of the first screen come with it, which saves their requests.
    """
    if name == DEFAULT_MODEL.id and number < IN_FRONT:
        drawing = thumbnail(offers(DEFAULT_MODEL)[number].scenario, PRESET)
        return Markup("<model-thumbnail>{}</model-thumbnail>").format(drawing)
    return Markup('<model-thumbnail of="{}/{}"></model-thumbnail>').format(name, number)
