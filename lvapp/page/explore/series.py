"""The time series, with its legend, the choice of its curves, and its settings."""

import ast

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.equations import names
from lvapp.errors import InputError
from lvapp.explain.curves import curve_label, suggestions
from lvapp.figures import style
from lvapp.figures.examples import shows_examples
from lvapp.figures.series_axes import on_second_scale
from lvapp.link.points import parts_of
from lvapp.models.quantities import quantity_of
from lvapp.numbers import write_number
from lvapp.page.actions import Entry, action, does, put
from lvapp.page.explore.stage import plot
from lvapp.page.markup import filled
from lvapp.page.picture import Picture
from lvapp.page.regions import label, region
from lvapp.page.sliders import type_number
from lvapp.page.widgets import (
    aria,
    box,
    button,
    classes,
    colour_of,
    data,
    section,
    sign,
    spoken,
    toggle,
)
from lvapp.scenario import Scenario
from lvapp.view.curves import Curve, curves_of, with_curves

PARTS_IN_LEGEND = 3
"""The legend offers this many named parts. The menu beside it has them all."""
_KEY = Markup(
    '<svg viewBox="0 0 33 6" aria-hidden="true"><path stroke-dasharray="{}" d="M0 3H33"/></svg>'
    "<span>{}</span>"
)


def series() -> Component:
    """Return the section with the time series, its legend and the box for the duration."""
    access = aria(label="Each trajectory against time")
    keys = html.Div(id="legend", className="wrapper")
    heading = [html.H2("Over time", id="series-title"), keys, _chooser(), _swap()]
    parts = [
        html.Div(heading, className="heading"),
        plot(
            "time-series",
            [html.Div(id="readout"), html.Div(id="event-grips")],
            role="group",
            **access,
        ),
        html.Div(id="series-controls"),
    ]
    return section("series", "Time series", parts)


def inset() -> Component:
    """Return the place that the phase plot takes while the time series is the large plot."""
    heading = html.Div([html.H2("Phase plot"), _swap()], className="heading")
    return section("inset", "Phase plot", heading, hidden=True)


def _swap() -> Component:
    return sign("", "Swap the large plot and the small one", className="swap")


def _chooser() -> Component:
    """Return the menu in which a curve is typed or picked."""
    meaning = "Add a curve: a total, a rate or any expression"
    form = html.Form(
        [
            html.Label(
                [spoken("An expression to draw"), html.Span(id="curve-box", className="wrapper")]
            ),
            button("Add", type="submit"),
            html.P(role="alert"),
        ],
        id="new-curve",
        **does(add_curve),
        **data(once=""),
    )
    opener = html.Summary("+", title=meaning, **aria(label=meaning))
    panel = html.Div([html.B("Add a curve"), form, html.Div(id="curve-offers")])
    return html.Details([opener, panel], id="curves", className="menu")


@action
def add_curve(scenario: Scenario, entry: Entry) -> Scenario:
    """Also draw the expression that was typed, or several with semicolons between them."""
    return with_curves(scenario, [*_texts(scenario), *(parts_of(entry.text, ";") or [""])])


@action
def toggle_curves(scenario: Scenario, entry: Entry) -> Scenario:
    """Hide the curves that `entry.given` lists if they are all shown, and otherwise show them."""
    given = parts_of(entry.given, ";")
    if not _shows(scenario, given):
        return with_curves(scenario, [*_texts(scenario), *given])
    if not (rest := [text for text in _texts(scenario) if not _among(scenario, text, given)]):
        raise InputError("That would leave the time series empty. Show another curve first.")
    return with_curves(scenario, rest)


def _texts(scenario: Scenario) -> list[str]:
    return [curve.text(scenario.model) for curve in curves_of(scenario)]


def _shows(scenario: Scenario, texts: list[str]) -> bool:
    return all(_among(scenario, text, _texts(scenario)) for text in texts)


def _among(scenario: Scenario, text: str, others: list[str]) -> bool:
    """Return whether a text is the same expression as one of the others, however it is spelt."""
    own, *rest = (ast.dump(quantity_of(scenario.model.unnamed, t).written) for t in (text, *others))
    return own in rest


@label("series-title")
def _title(picture: Picture) -> str:
    scenario = picture.scenario
    if shows_examples(scenario):
        return "An example over time"
    return f"Start {scenario.featured + 1} over time" if scenario.starts[1:] else "Over time"


def _choice(picture: Picture) -> object:
    return picture.model, picture.scenario.series.shown, picture.scenario.log_scale


def _choosing(picture: Picture) -> bool:
    """Return whether the legend shows and hides curves. A textbook model's does not at first."""
    return not picture.model.family or bool(picture.scenario.series.shown)


@label("series", prop="className")
def _classes(picture: Picture) -> str:
    return classes(choosing=_choosing(picture), twinned=bool(picture.analysis.twin))


@region("legend", lambda picture: (_choice(picture), on_second_scale(picture.analysis)))
def _legend(picture: Picture) -> list[Component]:
    """Return a key for each variable, expression and named part."""
    model, curves = picture.model, curves_of(picture.scenario)
    right = dict(zip(curves, on_second_scale(picture.analysis), strict=True))
    keys = []
    for curve in dict.fromkeys([*map(Curve, range(len(model.states))), *curves]):
        named = not curve.expression and model.states[curve.style].named
        name = model.states[curve.style].meaning if named else curve_label(model, curve)
        side = (", right" + " scale" * (len(curves) < 4)) * right.get(curve, False)
        keys.append((name, side, curve.text(model), curve.style if curve in right else None))
    parts = [part for part in model.reading.parts if not _shows(picture.scenario, [part])]
    keys += [(names.label(part), "", part, None) for part in parts[:PARTS_IN_LEGEND]]
    return [_key(*key, _choosing(picture)) for key in keys]


def _key(name: str, side: str, text: str, look: int | None, clickable: bool) -> Component:
    """Return one entry of the legend. `look` is its colour's index, or None if it is hidden."""
    dashes = style.DASHES[look or 0].replace("solid", "none")
    drawing, kind = _KEY.format(dashes, name + side), f"key {colour_of(look, 'quiet')}"
    if not clickable:
        return filled(html.Span(className=kind), drawing)
    shell = button(
        None,
        className=kind,
        title=f"{'Show' if look is None else 'Hide'} {name}",
        **aria(pressed=look is not None),
        **does(toggle_curves, text),
    )
    return filled(shell, drawing)


@region("curve-box", lambda picture: picture.model.states[0].name)
def _box(picture: Picture) -> Component:
    name = picture.model.states[0].name
    return box(placeholder=f"such as {name}'/{name} or ln({name})")


@region("curve-offers", _choice)
def _offers(picture: Picture) -> list[Component]:
    """Return a checkbox for each variable, named part and usual expression, and the log scale."""
    scenario, log = picture.scenario, picture.scenario.log_scale
    known = *(state.name for state in picture.model.states), *picture.model.reading.parts
    offers = {names.label(name): [name] for name in known}
    offers |= suggestions(picture.model)
    boxes = [
        toggle(title, _shows(scenario, texts), **does(toggle_curves, ";".join(texts)))
        for title, texts in offers.items()
    ]
    return [*boxes, toggle("Log scale", log, **does(put, "scale=" + "log" * (not log)))]


def _settings_of(picture: Picture) -> tuple[float, bool]:
    return picture.scenario.duration, bool(picture.scenario.observed)


@region("series-controls", _settings_of)
def _settings(picture: Picture) -> list[Component]:
    duration, has_data = _settings_of(picture)
    text = write_number(duration)
    typed = does(type_number, "duration") | data(value=text)
    return [
        html.Label(["Duration", box(text, digits=True, id="duration")], **typed),
        button("Remove data", id="drop-data", hidden=not has_data, **does(put, "data-rows=")),
    ]
