"""Events, which change a population at a given time: a row for each, and their actions."""

from dataclasses import replace
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from lvapp.analysis import Analysis
from lvapp.core.integrate.interventions import Intervention
from lvapp.errors import InputError
from lvapp.explain.comparison import SIGNS
from lvapp.figures.series_axes import ranges_of
from lvapp.figures.viewport import Axis
from lvapp.link.experiment_keys import TIME_LIMITS, read_event
from lvapp.models.model import Domain, Model
from lvapp.numbers import Limits, read_number, read_whole, two_digits, write_number
from lvapp.page.actions import Entry, action, does
from lvapp.page.callbacks import MALFORMED
from lvapp.page.picture import Picture
from lvapp.page.regions import region
from lvapp.page.widgets import aria, box, button, data, select, sign, spoken
from lvapp.scenario import MAX_EVENTS, Scenario
from lvapp.scenario.series import Range
from lvapp.view.curve_ranges import left_range
from lvapp.view.curves import curves_of

FIELDS = ("time", "species", "operation", "amount")
_ANY = Limits(Domain.ANY, 0, 1e300)


def part() -> list[Component]:
    """Return the "Intervene" part of the Experiment section."""
    adding = [
        button("Add an event", id="add-event", **does(add_event)),
        html.Span("or click the time series", className="quiet"),
    ]
    return [html.H2("Intervene"), html.Div(id="events"), html.Div(adding, className="row")]


@action
def add_event(scenario: Scenario, entry: Entry) -> Scenario:
    """Add an event that halves a species.

    A click on the time series gives its time, and a height that picks the nearest curve. From the
    button, it acts on the first species, a third of the way from the latest event to the end.
    """
    if len(scenario.events) >= MAX_EVENTS:
        raise InputError(f"The limit is {MAX_EVENTS} events. Remove one to add another.")
    latest = max([0, *(event.time for event in scenario.events if event.time < scenario.duration)])
    time, species = two_digits(latest + (scenario.duration - latest) / 3), 0
    if len(entry.texts) == 2:
        time, height = (
            read_number(entry.texts[0], "The time", TIME_LIMITS),
            read_number(entry.texts[1], "The height", _ANY),
        )
        species = _nearest(Analysis(scenario), time, height)
    if scenario.model.discrete:
        time = float(max(round(time), 1))
    return replace(scenario, events=(*scenario.events, Intervention(time, species, "*", 0.5)))


@action
def edit_event(scenario: Scenario, entry: Entry) -> Scenario:
    """Set one field of one event to the entered text. `entry.given` is "<index> <field>"."""
    number, _, field = entry.given.partition(" ")
    index, events = _index(scenario, number), list(scenario.events)
    if field not in FIELDS:
        raise InputError(MALFORMED)
    texts = _texts(events[index]) | {field: entry.text.strip()}
    parts = [texts["time"], texts["species"], texts["operation"] + texts["amount"]]
    events[index] = read_event(scenario.model, parts, f"event {index + 1}")
    return replace(scenario, events=tuple(events))


@action
def remove_event(scenario: Scenario, entry: Entry) -> Scenario:
    """Remove the event whose index is `entry.given`."""
    index = _index(scenario, entry.given)
    return replace(scenario, events=scenario.events[:index] + scenario.events[index + 1 :])


def _index(scenario: Scenario, text: str) -> int:
    if (index := read_whole(text, "The number of an event", 0, MAX_EVENTS)) >= len(scenario.events):
        raise InputError("That event has been removed.")
    return index


@np.errstate(all="ignore")
def _nearest(analysis: Analysis, time: float, height: float) -> int:
    """Return the shown variable that is nearest a click. `height` is on the plot's left scale."""
    ranges = ranges_of(analysis)
    pairs = zip(curves_of(analysis.scenario), ranges, strict=True)
    shown = {curve.style: ends for curve, ends in pairs if not curve.expression}
    rows = analysis.featured.table(np.array([time])) if analysis.featured else np.empty(0)
    if not shown or not rows.size:
        return next(iter(shown), 0)

    def share(value: float, ends: Range) -> float:
        return Axis(*ends, 1, analysis.scenario.log_scale).to_pixels(value)

    clicked = share(height, left_range(ranges))
    gaps = [abs(share(rows[0, 1 + i], ends) - clicked) for i, ends in shown.items()]
    return list(shown)[np.nan_to_num(gaps, nan=np.inf).argmin()]


def _texts(event: Intervention) -> dict[str, str]:
    texts = (
        write_number(event.time),
        str(event.species + 1),
        event.operation,
        write_number(event.amount),
    )
    return dict(zip(FIELDS, texts, strict=True))


@region("events", lambda picture: (picture.model.declared, picture.scenario.events))
def _rows(picture: Picture) -> list[Component]:
    return [_row(picture.model, i, event) for i, event in enumerate(picture.scenario.events)]


def _row(model: Model, index: int, event: Intervention) -> Component:
    texts, name = _texts(event), f"event {index + 1}"

    def typed(field: str, *before: str) -> Component:
        parts: list[Any] = [
            *before,
            spoken(f"The {field} of {name}"),
            box(texts[field], digits=not model.signed),
        ]
        return html.Label(parts, **does(edit_event, f"{index} {field}"), **data(value=texts[field]))

    def chosen(field: str, options: list[tuple[str, str]]) -> Component:
        label = aria(label=f"The {field} of {name}")
        return select(options, texts[field], **label, **does(edit_event, f"{index} {field}"))

    parts = [
        typed("time", f"{model.elapsed} ="),
        chosen("species", [(str(i), state.label) for i, state in enumerate(model.states, 1)]),
        chosen("operation", list(SIGNS.items())),
        typed("amount"),
        sign("×", f"Remove {name}", className="remove", **does(remove_event, index)),
    ]
    return html.Div(parts, className="row event")
