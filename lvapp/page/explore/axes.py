"""The dialog in which the quantities on the axes, their scales and their ends are chosen."""

import math
from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from lvapp.analysis import Analysis
from lvapp.equations.expression import TIME
from lvapp.errors import InputError, choice
from lvapp.explain.axes import quantity_name
from lvapp.figures.series_axes import series_ends, series_limits, with_series_ends
from lvapp.link import with_pair
from lvapp.link.points import read_window
from lvapp.models.quantities import quantity_of
from lvapp.numbers import read_number, write_number, write_point
from lvapp.page.actions import Entry, action, does
from lvapp.page.callbacks import MALFORMED
from lvapp.page.picture import Picture
from lvapp.page.regions import region
from lvapp.page.widgets import aria, box, button, data, dialog, quiet, select, spoken, toggle
from lvapp.scenario import DURATION_LIMITS, MAX_STEPS, WINDOW_LIMITS, Scenario
from lvapp.scenario.plane import Ends, PlaneSettings
from lvapp.view.axes import Axes, axes_of, usual_axes

SERIES = "Time series"
PLACES = ("Axis 1", "Axis 2", "Axis 3")
_INDICES = ("0", "1", "2")


def axes_dialog() -> Component:
    """Return the "Set the axes" dialog, with its parts still empty."""
    ends = html.Form(id="axis-ends", **does(type_axes))
    return dialog("axes", "Set the axes", html.Div(id="axis-choices"), ends)


def axes_button() -> Component:
    """Return a button that opens the "Set the axes" dialog."""
    return button("Set the axes…", **data(dialog="axes"))


@action
def choose_axis(scenario: Scenario, entry: Entry) -> Scenario:
    """Put a quantity on the axis that `entry.given` counts from 0. Nothing removes a third axis.

    If another axis has that quantity, the two change places.
    """
    index, axes = int(choice("The axis", entry.given, _INDICES)), axes_of(scenario)
    texts = [one.text for one in axes.quantities]
    logged = {text for text, log in zip(texts, axes.logs, strict=True) if log}
    new = [quantity_of(scenario.model, entry.text).text] if entry.text.strip() or index < 2 else []
    if new and new[0] in texts and index < len(texts):
        texts[texts.index(new[0])] = texts[index]
    texts[index : index + 1] = new
    logs = tuple(i for i, text in enumerate(texts) if text in logged)
    settings = PlaneSettings(logs=logs, moment=scenario.plane.moment)
    scenario = replace(scenario, plane=settings, view=None)
    if tuple(texts) == usual_axes(scenario.model):
        return scenario
    return with_pair(scenario, "plane-axes", ";".join(texts))


@action
def toggle_log_axis(scenario: Scenario, entry: Entry) -> Scenario:
    """Switch the axis that `entry.given` counts from 0 between a linear and a log scale."""
    index, plane = int(choice("The axis", entry.given, _INDICES)), scenario.plane
    ends = tuple(None if i == index else own for i, own in enumerate(plane.ends))
    logs = tuple(sorted({*plane.logs} ^ {index}))
    return replace(scenario, plane=replace(plane, logs=logs, ends=ends))


@action
def type_axes(scenario: Scenario, entry: Entry) -> Scenario:
    """Set the axes from the typed ends: two for each axis of the plane, then the time series'."""
    names = _names(axes_of(scenario))
    if len(entry.texts) != 2 * len(names):
        raise InputError(MALFORMED)
    ends: list[Ends] = []
    for name, first, last in zip(names, entry.texts[::2], entry.texts[1::2], strict=True):
        limits = series_limits(scenario) if name is SERIES else (WINDOW_LIMITS,) * 2
        low = read_number(first, f"{name}: the lower end", limits[0])
        if (high := read_number(last, f"{name}: the upper end", limits[1])) <= low:
            raise InputError(f"{name}: the upper end must be above the lower.")
        ends.append((low, high))
    return with_ends(with_series_ends(scenario, *ends[-1]), ends[:-1])


def with_ends(scenario: Scenario, ends: list[Ends]) -> Scenario:
    """Return the scenario with the user's ends for each axis. Raise InputError if they are bad.

    An axis of time that reaches beyond the run lengthens it, so that no curve stops in mid air.
    """
    axes, window, own = axes_of(scenario), list(Analysis(scenario).window), []
    for (low, high), one, i in zip(ends, axes.quantities, axes.in_window, strict=True):
        own.append(write_point((low, high)) if i is None else "")
        if i is not None:
            window[2 * i : 2 * i + 2] = low, high
        elif one.is_time and scenario.duration < high <= DURATION_LIMITS.largest:
            end = float(min(math.ceil(high), MAX_STEPS)) if scenario.model.discrete else high
            scenario = replace(scenario.set_by_user("duration"), duration=end)
    scenario = replace(scenario, window=read_window(scenario.model, write_point(window)))
    scenario = replace(scenario.set_by_user("axes"), plane=replace(scenario.plane, ends=()))
    return with_pair(scenario, "plane-window", ";".join(own)) if any(own) else scenario


def _names(axes: Axes) -> list[str]:
    return [*map(quantity_name, axes.quantities), SERIES]


def _ends(picture: Picture) -> list[str]:
    pairs = *picture.analysis.phase_view.ends, series_ends(picture.analysis)
    return [write_number(end) for two in pairs for end in two]


@region("axis-choices", lambda p: (p.model, p.scenario.plane.axes, p.scenario.plane.logs))
def _choices(picture: Picture) -> list[Component]:
    """Return a row for each axis: a menu of quantities, a box for an expression, its scale."""
    model, axes = picture.model, picture.analysis.axes
    names = [state.name for state in model.states]
    listed = [*names, *[TIME] * (TIME not in model.symbols), *model.reading.parts]
    listed += [f"{names[0]}'", *usual_axes(model)] * (len(names) == 1)
    rows = []
    for i, place in enumerate(PLACES):
        text = axes.quantities[i].text if i < len(axes.quantities) else ""
        texts = dict.fromkeys([*listed, text] if text else listed)
        options = [(one, quantity_name(quantity_of(model, one))) for one in texts]
        options += [("", "none")] * (i == 2)
        parts = [
            html.B(place),
            select(options, text, id=f"axis-{i + 1}", **aria(label=place), **does(choose_axis, i)),
            html.Label(
                [
                    spoken(f"{place}, as an expression"),
                    box(placeholder="or type", id=f"axis-text-{i + 1}"),
                ],
                **does(choose_axis, i),
                **data(value=""),
            ),
        ]
        if text and axes.may_be_log[i]:
            parts.append(
                toggle("log", axes.logs[i], id=f"axis-log-{i + 1}", **does(toggle_log_axis, i))
            )
        rows.append(html.Div(parts))
    example = f"{names[0]} + {names[1]}" if names[1:] else f"ln({names[0]})"
    return [
        *rows,
        quiet(f"An axis can be any expression, such as {example} or {names[0]}'/{names[0]}."),
    ]


@region("axis-ends", lambda picture: (_names(picture.analysis.axes), _ends(picture)))
def _boxes(picture: Picture) -> list[Component]:
    ends, names = _ends(picture), _names(picture.analysis.axes)
    rows = [
        html.Div(
            [
                html.B(name),
                html.Label([spoken(f"{name} "), "from ", box(low)]),
                html.Label([spoken(f"{name} "), "to ", box(high)]),
            ]
        )
        for name, low, high in zip(names, ends[::2], ends[1::2], strict=True)
    ]
    return [*rows, button("Apply", type="submit", className="main")]
