"""The Sweep view: its figure and its words."""

from dataclasses import dataclass, field
from typing import Any

from dash import Input, Output, dcc, html, no_update
from dash.development.base_component import Component
from pydantic import TypeAdapter

from lvapp.core.bifurcation.bands import may_have_cycles
from lvapp.core.bifurcation.section import Section
from lvapp.errors import InputError
from lvapp.explain.notation import number, point
from lvapp.figures.look import Look
from lvapp.figures.viewport import Json, Size
from lvapp.link import MODEL_KEYS, lesson_keys, read_link, sweep_keys
from lvapp.page.callbacks import callback, tell_scripts
from lvapp.page.picture import Canvas
from lvapp.page.scheduling import aside
from lvapp.page.sweep_bar import open_sweep
from lvapp.page.widgets import (
    aria,
    chart,
    classes,
    colour_of,
    group,
    quiet,
    section,
    symbol,
)
from lvapp.scenario import Scenario
from lvapp.sweeping import words
from lvapp.sweeping.figures import MOST_TOLD, sweep_figure
from lvapp.sweeping.orbit_words import orbit_notes
from lvapp.sweeping.outcome_words import outcome_notes, section_sentences
from lvapp.sweeping.results import Sweep, Work

_WORK = TypeAdapter(Work)
_OUTCOME_WORDS = (
    "Each colour is an outcome, and the yellow point is the current system. Click or drag to move "
    "it."
)


@dataclass(frozen=True)
class Asked:
    """The browser's request for a sweep. The answer repeats its serial `number`."""

    link: str
    canvas: Canvas
    cycles: bool
    """Whether to look for cycles. They are slow to find, so a second call asks for them."""
    number: int = 0
    work: Work | None = None
    """What the last answer had found, if it was unfinished."""


@dataclass(frozen=True)
class Held:
    """The part of the last answer from which an export goes on."""

    work: Work | None = None


@dataclass(frozen=True)
class Drawn:
    """A sweep's text and figure. Without a figure, the text says why there is none."""

    words: list[Component]
    figure: Json | None = None
    free: dict[str, Any] = field(default_factory=dict)
    """The parameters on the figure's axes, whose changes need no new figure.

    Each has the range within which that holds, or None if it holds for any value.
    """
    unfinished: bool = False
    """Whether a further call would add to it: cycles, rows or a sharper map."""
    work: Work | None = None
    zooms: list[str] = field(default_factory=list)
    """If a dragged box zooms in: the variable of each plot."""


def view() -> Component:
    """Return the layout of the Sweep view."""
    told = {"tabIndex": 0, "className": "words", **aria(live="polite")}
    parts = [
        html.Div(id="sweep-bar", className="bar"),
        chart("sweep-chart", "The sweep. The text below it says what it shows."),
        group("What the sweep shows", None, id="sweep-words", **told),
        dcc.Store(id="sweep-asked"),
        dcc.Store(id="sweep-drawn"),
    ]
    return section("sweep", "Sweep", parts, className="view")


tell_scripts("sweep-drawn")


@callback(
    Output("sweep-chart-graph", "figure"),
    Output("sweep-words", "children"),
    Output("sweep", "className"),
    Output("sweep-drawn", "data"),
    Input("sweep-asked", "data"),
    pace=aside,
)
def draw_sweep(asked: Asked) -> tuple[Any, list[Component], str, Json]:
    """Return a sweep's figure, its text, the view's CSS classes, and data for the scripts.

    The tracks of a hysteresis loop go with the data, as the browser draws them bit by bit.
    """
    scenario, canvas = read_link(asked.link), asked.canvas
    drawn = sweep_view(scenario, canvas.size, Look.read(canvas.look), asked.cycles, asked.work)
    facts = {"number": asked.number, "free": drawn.free, "unfinished": drawn.unfinished}
    facts |= {"depends": _depends_on(scenario), "panels": [], "tracks": [], "zooms": drawn.zooms}
    facts["work"] = drawn.work and _WORK.dump_python(drawn.work, mode="json")
    look = classes(view=True, orbits=scenario.model.discrete, refused=not drawn.figure)
    if not drawn.figure:
        return no_update, drawn.words, look, facts
    traces, layout = drawn.figure["data"], drawn.figure["layout"] | {"meta": asked.number}
    tracks = [trace for trace in traces if trace["name"].startswith("loop")]
    figure = {"data": [trace for trace in traces if trace not in tracks], "layout": layout}
    return figure, drawn.words, look, facts | {"panels": drawn.figure["panels"], "tracks": tracks}


def sweep_view(
    scenario: Scenario, size: Size, look: Look, cycles: bool, work: Work | None = None
) -> Drawn:
    """Return a sweep's text and figure, or the reason why the system has no sweep."""
    try:
        sweep = open_sweep(scenario, work)
        if sweep.kind == "map":
            unfinished = sweep.advance()
        elif sweep.kind == "robustness":
            unfinished = len(sweep.sensitivities) < len(scenario.values)
        else:
            at_once = cycles or scenario.model.discrete or sweep.section
            unfinished = not at_once and may_have_cycles(sweep.diagram)
        figure = sweep_figure(sweep, look.inner(size), not unfinished, cursor=False, look=look)
    except InputError as error:
        return Drawn([html.P(str(error), className="refusal")])
    figure = look.apply(figure)
    if sweep.kind == "robustness":
        return Drawn(_robustness(sweep, unfinished), figure, {}, unfinished, sweep.work)
    if sweep.kind == "map":
        free = {a.parameter: a.ends if sweep.follows_the_interaction else None for a in sweep.axes}
        key = "; ".join(figure["key"]) + "." * bool(figure["key"])
        notes = ["Sharpening…"] * unfinished + outcome_notes(sweep)
        told = [html.P(f"{key} {_OUTCOME_WORDS}".strip()), quiet(" ".join(notes))]
        return Drawn(told, figure, free, unfinished, sweep.work)
    told = _responses(sweep, sweep.section) if sweep.section else _told(sweep, unfinished)
    zooms = [scenario.model.states[i].name for i in sweep.shown if sweep.zoomable]
    return Drawn(told, figure, {sweep.parameter.name: None}, unfinished, zooms=zooms)


def _depends_on(scenario: Scenario) -> list[str]:
    """Return the keys of a link whose change calls for a new sweep."""
    model = scenario.model
    keys = [
        "model",
        "equations",
        *MODEL_KEYS,
        *(f"name-{i + 1}" for i in range(len(model.states))),
        "start",
        "selected",
        "build-step",
        "quiz-answer",
        *lesson_keys.KEYS,
        *sweep_keys.KEYS,
    ]
    keys += ["duration", "run-events"] * (scenario.sweep.kind == "robustness")
    return keys + [parameter.name for parameter in model.parameters]


def _told(sweep: Sweep, unfinished: bool) -> list[Component]:
    """Return the text under a bifurcation diagram, an orbit diagram or a hysteresis loop."""
    discrete = sweep.scenario.model.discrete
    events = sweep.marked_events if sweep.kind == "branches" else ()
    notes = words.loop_sentences(sweep) if sweep.kind == "loop" and not unfinished else []
    notes += orbit_notes(sweep) if discrete else words.diagram_notes(sweep)
    notes += ["Looking for cycles…"] if unfinished else words.band_notes(sweep)
    if untold := len(events[MOST_TOLD:]):
        notes.append(f"The export lists {untold} more bifurcation{'s' * (untold > 1)}.")
    items = []
    for event in events[:MOST_TOLD]:
        name, sentence = words.event_name(event), words.event_sentence(sweep, event)
        parts: list[Any] = [
            symbol("event"),
            html.B(f"{name[0].upper()}{name[1:]}."),
            f" {sentence}",
        ]
        items.append(html.Li(parts, title=f"at {number(event.value, 9)}"))
    key = "Solid is stable and dashed is unstable."
    if sweep.endings is not None:
        key = ""
    if discrete:
        key = "Dashed is unstable."
    if sweep.kind == "loop":
        key = "The broad track is the way up, and the thin one the way down."
    parts = [html.Ul(items), html.P(" ".join(notes)), quiet(f"{key} {_hint(sweep)}")]
    return parts[::-1] if discrete else parts  # a cascade's long list would hide the rest


def _hint(sweep: Sweep) -> str:
    zoom = ", or drag a box to zoom" * sweep.zoomable
    return f"Click the diagram to set {sweep.parameter.label}{zoom}."


def _responses(sweep: Sweep, section: Section) -> list[Component]:
    """Return the text under the once-a-period values of rates that repeat."""
    notes = words.level_notes(sweep, sweep.level) + section_sentences(sweep, section)
    hint = (
        "The rates repeat, so there are no branches of equilibria. Each dot is the long-run state "
        "at the start of a period, and pale ones did not repeat. "
    )
    return [html.P(" ".join(notes)), quiet(hint + _hint(sweep))]


def _robustness(sweep: Sweep, unfinished: bool) -> list[Component]:
    """Return a note on the method, and the table of each parameter's range and elasticities."""
    method = (
        "One parameter moves at a time. At a diamond, a stable equilibrium comes, goes or changes "
        "its members. "
    )
    if sweep.rest:
        method += (
            f"Elasticity is the change of {point(sweep.rest.point)} in % for 1% of the parameter."
        )
    else:
        method += "No equilibrium is stable, so there are no elasticities. Cycles are not followed."
    head = [html.Th(title, scope="col") for title in ("now", "the outcome holds")]
    model = sweep.scenario.model
    for i in sweep.shown:
        head.append(html.Th(f"{model.states[i].label}*", scope="col", className=colour_of(i)))
    rows = []
    for one in sweep.sensitivities:
        cells = [
            f"{model.parameters[one.index].label} = {number(one.value)}",
            words.room_words(one),
        ]
        shares = (one.elasticities[i] for i in sweep.shown)
        cells += ["–" if share is None else number(share, 3) for share in shares]
        rows.append(html.Tr([html.Td(cell) for cell in cells]))
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(rows)], className="sensitivities")
    return [quiet(method + " More parameters are coming…" * unfinished), table]
