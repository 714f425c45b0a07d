"""The controls that choose a system: the menu of models, the presets and the equations."""

from dataclasses import dataclass, replace
from functools import cache

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.analysis import Analysis
from lvapp.errors import InputError
from lvapp.figures.thumbnail import thumbnail
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import example_model, lines_of
from lvapp.models.model import Model
from lvapp.models.naming import renamed
from lvapp.numbers import read_whole
from lvapp.page.actions import Entry, action, does, put
from lvapp.page.explore.axes import axes_button
from lvapp.page.markup import filled
from lvapp.page.picture import Picture
from lvapp.page.regions import region
from lvapp.page.switching import floored, presets_of, switched, with_equations
from lvapp.page.widgets import aria, button, data, group, section, select, toggle
from lvapp.scenario import MAX_STARTS, Scenario
from lvapp.scenario.activities import Build, Lab, Quiz
from lvapp.scenario.series import SeriesSettings
from lvapp.scenario.sweep import SweepSettings

MENU = (*CATALOGUE.values(), example_model())
IN_FRONT = 4
"""How many presets are always shown. The others are under "More"."""
OWN_VALUES = "Your own values. Choose a preset to return to a textbook case."
OWN_EQUATIONS = "Write as on paper, or paste LaTeX or code. Other names than variables get sliders."

_DRAWING = Markup(
    '<svg viewBox="-4 -4 60 42" aria-hidden="true"><g transform="matrix(1 0 0 -1 0 34)">'
    '<path class="axes" d="M0 34V0H52"/>{}</g></svg>'
)


@dataclass(frozen=True)
class Offer:
    """A preset as the page offers it, with its axes stated and an SVG thumbnail."""

    name: str
    caption: str
    scenario: Scenario
    drawing: Markup


def panel(editor: Component, experiment: Component) -> Component:
    """Return the panel of presets and sliders, with the editor and the Experiment section in it."""
    more = [
        html.Summary("More"),
        html.Div(id="more-presets"),
        html.Div(id="tasks", className="more"),
    ]
    parts = [
        html.Div(id="presets"),
        html.P(id="caption"),
        html.Details(more, id="more", className="fold"),
    ]
    parts += [editor, html.Div(id="sliders", className="wrapper"), experiment]
    return section("controls", "Parameters", parts)


def offers(model: Model) -> list[Offer]:
    """Return a model's presets. For typed equations, they are the examples."""
    return _offers(example_model() if model.typed else model.declared)


def chosen_preset(scenario: Scenario) -> int | None:
    """Return the index of the preset with the scenario's model and values, or None."""
    for number, offer in enumerate(offers(scenario.model)):
        preset = offer.scenario
        if preset.values == scenario.values and preset.model.unnamed == scenario.model.unnamed:
            return number
    return None


@action
def choose_model(scenario: Scenario, entry: Entry) -> Scenario:
    """Switch to the model whose id a button gives or a menu has chosen."""
    chosen = {model.id: model for model in MENU}.get(entry.given or entry.text)
    if not chosen:
        raise InputError("That model is not on the menu.")
    return switched(scenario, chosen)


@action
def choose_preset(scenario: Scenario, entry: Entry) -> Scenario:
    """Load the preset whose index is `entry.given`: its system, its starts and its axes.

    Layers and noise stay. With the same equations, so do kept runs, chosen curves and, outside an
    activity, the user's own starts. Harvests and events go, as they were meant for the old system.
    """
    offered = offers(scenario.model)
    preset = offered[read_whole(entry.given, "The preset", 0, len(offered) - 1)].scenario
    same, activity = preset.model.declared == scenario.model.declared, scenario.activity
    told = [offer.scenario.model.given_names for offer in offered]
    if same and not preset.model.given_names and scenario.model.given_names not in told:
        preset = replace(preset, model=renamed(preset.model, scenario.model.given_names))
    if isinstance(activity, Quiz | Lab):
        activity = activity.carried_over()
    given = {start for offer in offered for start in offer.scenario.starts}
    own = [
        s for s in scenario.starts if s not in given and (preset.model.signed or min(s) >= 0)
    ] * (same and not scenario.activity)
    if own:
        preset = replace(preset, starts=(*preset.starts, *own)[-MAX_STARTS:])
        if Analysis(preset).hides():
            preset = replace(preset, window=None, floor=None, ceiling=None)
    return replace(
        preset,
        isoclines=scenario.isoclines,
        noise=scenario.noise,
        kept=tuple(
            run.with_model(run.model.harvests, preset.model.populations)
            for run in scenario.kept
            if same
        ),
        layers=scenario.layers,
        log_scale=scenario.log_scale,
        series=SeriesSettings(scenario.series.shown if same else ()),
        projector=scenario.projector,
        page=scenario.page,
        class_part=scenario.class_part,
        activity=None if isinstance(activity, Build) and not same else activity,
        sweep=scenario.with_model(()).sweep if same else SweepSettings(),
    )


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


@region("menu", lambda picture: picture.model.id)
def _menu(picture: Picture) -> list[Component]:
    """Return the menu of model families, and that of the current family's variants."""
    model = picture.model
    heads = {other.id: str(other.family or other.topic or other.title) for other in MENU}
    firsts = {head: name for name, head in reversed(heads.items())}
    families, head = dict.fromkeys((firsts[h], h) for h in heads.values()), heads[model.id]
    menus = [select(families, firsts[head], **does(choose_model), **aria(label="Model"))]
    if not model.typed:
        variants = [(other.id, other.variant) for other in MENU if heads[other.id] == head]
        label = aria(label="Notation" if model.notation else "Variant")
        menus.append(select(variants, model.id, **does(choose_model), **label))
    return menus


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
    chosen = chosen_preset(picture.scenario)
    return [
        button(
            [filled(html.Span(className="wrapper"), offer.drawing), html.Span(offer.name)],
            title=offer.caption,
            **does(choose_preset, i),
            **aria(pressed=i == chosen),
        )
        for i, offer in enumerate(offers(picture.model))
    ]


@region("tasks", lambda picture: (picture.model.typed, picture.scenario.isoclines))
def _tasks(picture: Picture) -> list[Component | None]:
    """Return the buttons under "More"."""
    word = picture.scenario.isoclines
    edit = button("Edit these equations", id="edit-equations", **does(apply_equations))
    return [
        None if picture.model.typed else edit,
        button("Name the species", **data(dialog="naming")),
        axes_button(),
        toggle(
            "Say “isocline”",
            word,
            id="isocline",
            **does(put, "line-word=" + "isocline" * (not word)),
        ),
    ]


@cache
def _offers(model: Model) -> list[Offer]:
    shown = [(name, caption, Analysis(scenario)) for name, caption, scenario in presets_of(model)]
    return [Offer(name, caption, a.pinned(), _drawing(a)) for name, caption, a in shown]


def _drawing(analysis: Analysis) -> Markup:
    """Return a preset's thumbnail as SVG."""
    small = thumbnail(analysis)
    paths = [Markup('<path class="{}" d="{}"/>').format(*path) for path in small.paths]
    dots = [Markup('<circle cx="{}" cy="{}" r="3"/>').format(*dot) for dot in small.dots]
    return _DRAWING.format(Markup().join(paths + dots))
