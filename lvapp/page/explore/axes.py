"""The dialog in which the ends of the axes are typed."""

from dataclasses import replace

from dash import html
from dash.development.base_component import Component

from lvapp.errors import InputError
from lvapp.explain.typeset import rate_name
from lvapp.link.points import read_window
from lvapp.numbers import read_number, write_number, write_point
from lvapp.page.actions import Entry, action, does
from lvapp.page.callbacks import MALFORMED
from lvapp.page.picture import Picture
from lvapp.page.regions import region
from lvapp.page.widgets import box, button, data, dialog, spoken
from lvapp.scenario import CEILING_LIMITS, FLOOR_LIMITS, WINDOW_LIMITS, Scenario

SERIES = "Time series"


def axes_dialog() -> Component:
    """Return the "Set the axes" dialog, with its form still empty."""
    return dialog("axes", "Set the axes", html.Form(id="axis-ends", **does(type_axes)))


def axes_button() -> Component:
    """Return a button that opens the "Set the axes" dialog."""
    return button("Set the axes…", **data(dialog="axes"))


@action
def type_axes(scenario: Scenario, entry: Entry) -> Scenario:
    """Set the axes from the typed ends: two for each axis of the plane, then the time series'."""
    names = _names(scenario)
    if len(entry.texts) != 2 * len(names):
        raise InputError(MALFORMED)
    ends: list[float] = []
    for name, first, last in zip(names, entry.texts[::2], entry.texts[1::2], strict=True):
        limits = (FLOOR_LIMITS, CEILING_LIMITS) if name is SERIES else (WINDOW_LIMITS,) * 2
        low = read_number(first, f"{name}: the lower end", limits[0])
        if (high := read_number(last, f"{name}: the upper end", limits[1])) <= low:
            raise InputError(f"{name}: the upper end must be above the lower.")
        ends += [low, high]
    *window, floor, ceiling = ends
    return replace(
        scenario.set_by_user("axes"),
        window=read_window(scenario.model, write_point(window)),
        floor=floor,
        ceiling=ceiling,
    )


def _names(scenario: Scenario) -> list[str]:
    """Return the name of each axis. With one variable, the plane's second axis is its rate."""
    model = scenario.model
    rate = [rate_name(model, model.states[0])] * (len(model.states) == 1)
    return [*(state.label for state in model.states), *rate, SERIES]


def _ends(picture: Picture) -> list[str]:
    frame = picture.analysis.frame
    return [write_number(end) for end in (*frame.window, frame.floor, frame.ceiling)]


@region("axis-ends", lambda picture: (_names(picture.scenario), _ends(picture)))
def _boxes(picture: Picture) -> list[Component]:
    ends = _ends(picture)
    rows = [
        html.Div(
            [
                html.B(name),
                html.Label([spoken(f"{name} "), "from ", box(low)]),
                html.Label([spoken(f"{name} "), "to ", box(high)]),
            ]
        )
        for name, low, high in zip(_names(picture.scenario), ends[::2], ends[1::2], strict=True)
    ]
    return [*rows, button("Apply", type="submit", className="main")]
