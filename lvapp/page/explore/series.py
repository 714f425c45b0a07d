"""The time series, with its legend and its settings."""

from dash import html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.figures.series_axes import on_second_scale
from lvapp.numbers import write_number
from lvapp.page.actions import does, put
from lvapp.page.explore.stage import plot
from lvapp.page.markup import filled
from lvapp.page.picture import Picture
from lvapp.page.regions import label, region
from lvapp.page.sliders import type_number
from lvapp.page.widgets import aria, box, button, data, section

_KEY = Markup(
    '<svg viewBox="0 0 22 4" aria-hidden="true"><path class="line-{}" d="M0 2H22"/></svg>'
    "<span>{}</span>"
)


def series() -> Component:
    """Return the section with the time series, its legend and the box for the duration."""
    access = aria(label="Each trajectory against time")
    parts = [
        html.Div(
            [html.H2("Over time", id="series-title"), html.Div(id="legend")], className="heading"
        ),
        plot(
            "time-series",
            [html.Div(id="readout"), html.Div(id="event-grips")],
            role="group",
            **access,
        ),
        html.Div(id="series-controls"),
    ]
    return section("series", "Time series", parts)


@label("series-title")
def _title(picture: Picture) -> str:
    scenario = picture.scenario
    return f"Start {scenario.featured + 1} over time" if scenario.starts[1:] else "Over time"


@region("legend", lambda picture: (picture.model, on_second_scale(picture.analysis)))
def _legend(picture: Picture) -> list[Component]:
    names = [state.meaning if state.named else state.label for state in picture.model.states]
    names = [
        name + ", right scale" * right
        for name, right in zip(names, on_second_scale(picture.analysis), strict=True)
    ]
    return [
        filled(html.Span(className=f"key species-{number}"), _KEY.format(number, name))
        for number, name in enumerate(names, 1)
    ]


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
