"""The verdict, the phase plane, and the actions that zoom and pan it."""

import math
from dataclasses import replace
from typing import Any

from dash import html
from dash.development.base_component import Component

from lvapp.analysis import Analysis
from lvapp.errors import InputError, choice
from lvapp.explain.description import description
from lvapp.explain.findings import Fact
from lvapp.explain.view import ViewNotes, view_notes
from lvapp.figures.series_axes import hides_curves
from lvapp.models.model import Domain
from lvapp.numbers import Limits, read_number
from lvapp.page.actions import Entry, action, does, put
from lvapp.page.callbacks import MALFORMED
from lvapp.page.explore.axes import with_ends
from lvapp.page.explore.key import key
from lvapp.page.picture import Picture
from lvapp.page.pointing import handles
from lvapp.page.quantities import strip
from lvapp.page.regions import drafted, label, region
from lvapp.page.widgets import aria, button, classes, colour_of, data, graph, section, sign, spoken
from lvapp.scenario import NARROWEST_WINDOW, WINDOW_LIMITS, Scenario
from lvapp.scenario.plane import Ends
from lvapp.view.axes import Plot, axes_of

ZOOM = 1.5
LOG_REACH = math.log10(WINDOW_LIMITS.smallest), math.log10(WINDOW_LIMITS.largest)
LONG_REASON = 140
"""The characters beyond which a verdict's reason is set in smaller type."""
LONG_FACT, WIDE_FACT = 15, 22
"""Lengths of the formula in one of the verdict's facts, in characters.

Beyond LONG_FACT it gets a second line on a phone. Beyond WIDE_FACT it also takes the room of the
interaction's name.
"""
KEYS = "Phase plane. The arrow keys move a cursor, and Enter starts a trajectory there."
HINTS = {
    Plot.LINE: "Click the line to start a {}",
    Plot.COBWEB: "Click to start a {}",
    Plot.SLOPES: "Click to start a solution there",
    Plot.PLANE: "Click the plane to start a {}",
    Plot.CURVES: "",
    Plot.BOX: "Drag to turn the box",
}
INTERACTIONS = {"exploitation": "predator–prey"}
"""The page's words for an interaction, where a record's are less familiar."""
HOW = "How was this found?"
RING_HINT = "Click to start a {}, or drag a ring"


def stage() -> Component:
    """Return the section with the verdict, the phase plane and its zoom buttons."""
    zoom = [
        button("Axes", id="choose-axes", title="Choose what the axes show", **data(dialog="axes")),
        button(
            "Fit view", id="fit", title="Frame the plots around the current system", **does(reframe)
        ),
        sign("−", "Zoom out", id="zoom-out", **does(zoom_plane, "out")),
        sign("+", "Zoom in", id="zoom-in", **does(zoom_plane, "in")),
    ]
    extras = [
        html.Div(zoom, className="zoom"),
        html.P(id="hint"),
        html.P(id="probe"),
        html.P(id="why", role="status"),
        html.Div(id="grips"),
        html.P(id="description", className="spoken"),
    ]
    access = aria(label=KEYS, describedby="description")
    plane = plot("phase-plane", extras, zooms=True, role="application", tabIndex=0, **access)
    return section(
        "stage", "Phase plane", [html.Div(id="verdict"), _method_fold(), strip(), plane, key()]
    )


def plot(name: str, extras: list[Any], zooms: bool = False, **attributes: Any) -> Component:
    """Return a graph under two canvases: one for drafts, and one for dots and highlights."""
    # Without `doubleClick=False`, two quick clicks would reset the axes.
    figure = graph(name, scrollZoom=zooms, doubleClick=False, showAxisDragHandles=False)
    canvases = [html.Canvas(className="live"), html.Canvas(className="overlay")]
    return html.Div(
        [figure, *canvases, *extras], id=f"{name}-frame", className="plot", **attributes
    )


@region("verdict")
@drafted("verdict-words")
def verdict(picture: Picture) -> list[Component | None]:
    """Return the verdict's headline, reason and facts, with "Show all" if some are out of view."""
    found = picture.verdict
    notes = view_notes(picture.analysis) if picture.decided else ViewNotes()
    reason = " ".join([found.reason, *notes.sentences])
    outcome: list[Any] = [
        html.Strong(found.headline, className=colour_of(found.winner)),
        " ",
        html.Span(reason.replace(" = ", "\xa0=\xa0"), title=reason),
    ]
    facts = list(map(_fact, found.facts))
    if found.interaction:
        name = INTERACTIONS.get(found.interaction, found.interaction)
        facts.append(html.Li([spoken("Interaction: "), name], className="interaction"))
    look = classes(outcome=True, alone=not found.facts, long=len(reason) > LONG_REASON)
    longest = max((len(fact.symbols) for fact in found.facts), default=0)
    fit = classes(facts=True, long=longest > LONG_FACT, wide=longest > WIDE_FACT)
    return [
        _reveal(notes) if notes.hidden else None,
        html.P(outcome, className=look),
        html.Ul(facts, className=fit),
    ]


def _method_fold() -> Component:
    """Return the fold that says how the verdict was found. It can stay open through a drag."""
    summary = html.Summary(["How", html.Span(" was this found"), "?"], **aria(label=HOW))
    return html.Details([summary, html.Div(id="method-text", tabIndex=0)], id="method")


@region("method-text")
@drafted("method-words")
def method(picture: Picture) -> str:
    """Return how the verdict was found, or "" while an activity hides the verdict."""
    return picture.worded(picture.verdict.method)


@label("method", prop="hidden")
def _method_is_hidden(picture: Picture) -> bool:
    return not picture.decided


def _reveal(notes: ViewNotes) -> Component:
    purpose = "Frame all that attracts"
    return button("Show all", className="reveal", title=purpose, **does(put, notes.reveal))


def _fact(fact: Fact) -> Component:
    title = html.Span(fact.title, className=colour_of(fact.species, "quiet"))
    return html.Li([title, " ", html.Span([f"{fact.lead} ", html.B(fact.numbers)])])


@label("hint")
def _hint(picture: Picture) -> str:
    """Return the hint on what a click or a drag on the plane does."""
    what = "trajectory" if picture.model.signed else "population"
    return (RING_HINT if handles(picture) else HINTS[picture.analysis.axes.kind]).format(what)


@region("description")
def described(picture: Picture) -> str:
    """Return a description of the plane for screen readers."""
    return picture.worded(description(picture.analysis))


@label("choose-axes", prop="hidden")
def _axes_are_plain(picture: Picture) -> bool:
    """Return whether there is so little to choose from that the Layers menu's way is enough."""
    return len(picture.model.states) < 3 and not picture.scenario.plane.axes


@label("fit", prop="className")
def _fit_needed(picture: Picture) -> str:
    """Return the CSS class that highlights "Fit view" while the axes hide part of the result."""
    return classes(
        needed=picture.decided and (picture.analysis.hides() or hides_curves(picture.analysis))
    )


@action
def reframe(scenario: Scenario, _: Entry) -> Scenario:
    """Drop the current ends of the axes, so that they are fitted to the system again."""
    return replace(scenario.set_by_user("axes", False).unframed(), view=scenario.view)


@action
def zoom_plane(scenario: Scenario, entry: Entry) -> Scenario:
    """Zoom "in" or "out" about the middle of each axis. An axis that begins at 0 still does."""
    factor = ZOOM if choice("The zoom", entry.given, ("in", "out")) == "out" else 1 / ZOOM
    zoomed = []
    for (low, high), log in zip(ends_of(scenario), axes_of(scenario).logs, strict=True):
        first = 0 if low == 0 and not log else (low + high - (high - low) * factor) / 2
        zoomed.append((first, first + (high - low) * factor))
    return _framed(scenario, zoomed)


@action
def pan_plane(scenario: Scenario, entry: Entry) -> Scenario:
    """Move the window by a tenth of its size. The entry has a sign, or 0, for each of two axes."""
    axes = zip(ends_of(scenario), _numbers(entry, 2), strict=False)
    shifts = [(low, high, side * (high - low) / 10) for (low, high), side in axes]
    return _framed(scenario, [(low + shift, high + shift) for low, high, shift in shifts])


@action
def frame_plane(scenario: Scenario, entry: Entry) -> Scenario:
    """Set the window to the left, right, bottom and top at which a pan or a zoom has left it."""
    left, right, bottom, top = _numbers(entry, 4)
    return _framed(scenario, [(left, right), (bottom, top)])


def ends_of(scenario: Scenario) -> list[Ends]:
    """Return the ends of each axis, as exponents on a log axis. Raise InputError if not stated."""
    if not scenario.window:
        raise InputError(MALFORMED)
    phase = Analysis(scenario).phase_view
    return [
        (math.log10(low), math.log10(high)) if log else (low, high)
        for (low, high), log in zip(phase.ends, phase.axes.logs, strict=True)
    ]


def rounded(value: float, resolution: float) -> float:
    """Return the value rounded to the decimal place of the resolution's first digit."""
    return round(value, -math.floor(math.log10(resolution))) + 0.0


def value_at(place: float, resolution: float, log: bool) -> float:
    """Return the round value at a place on an axis. On a log axis, places are exponents."""
    return (
        rounded(10**place, 10**place * min(resolution, 0.1)) if log else rounded(place, resolution)
    )


def _numbers(entry: Entry, count: int) -> list[float]:
    if len(entry.texts) != count:
        raise InputError(MALFORMED)
    return [read_number(text, "window", Limits(Domain.ANY, 0, 1e300)) for text in entry.texts]


def _framed(scenario: Scenario, places: list[Ends]) -> Scenario:
    """Return the scenario with these ends, rounded. Raise InputError past the zoom's limits.

    A population's axis is moved up to begin at 0, as there is nothing to see below.
    """
    axes, ends = axes_of(scenario), list[Ends]()
    if len(places) != len(axes.logs):
        raise InputError(MALFORMED)
    for (low, high), variable, log in zip(places, axes.variables, axes.logs, strict=True):
        if low < 0 and not (scenario.model.signed or log or variable is None):
            low, high = 0, high - low
        size = 1 if log else max(high, -low)
        narrowest = max(2 * NARROWEST_WINDOW * size, 1e4 * WINDOW_LIMITS.smallest)
        beyond = log and not LOG_REACH[0] < low < high < LOG_REACH[1]
        if beyond or high - low <= narrowest or size >= WINDOW_LIMITS.largest / 2:
            raise InputError("That is as far as the zoom goes.")
        low, high = (value_at(end, (high - low) / 999, log) for end in (low, high))
        ends.append((low, high))
    return with_ends(scenario, ends)
