"""The Sweep view: its controls, its figure and its words."""

from dataclasses import dataclass, field, replace
from typing import Any

from dash import Input, Output, dcc, html, no_update
from dash.development.base_component import Component

from lvapp.core.bifurcation.bands import may_have_cycles
from lvapp.errors import InputError
from lvapp.explain.notation import number, point
from lvapp.figures.look import Look
from lvapp.figures.viewport import Json, Size
from lvapp.link import MODEL_KEYS, read_link, sweep_keys
from lvapp.numbers import write_number, write_point
from lvapp.page.actions import Entry, action, does, put
from lvapp.page.callbacks import MALFORMED, callback, tell_scripts
from lvapp.page.picture import Canvas, Picture
from lvapp.page.regions import region
from lvapp.page.scheduling import aside
from lvapp.page.widgets import (
    aria,
    box,
    button,
    chart,
    classes,
    data,
    group,
    quiet,
    section,
    select,
    symbol,
)
from lvapp.scenario import Scenario
from lvapp.scenario.reveal import Part, shown
from lvapp.sweeping import words
from lvapp.sweeping.figures import MOST_TOLD, sweep_figure
from lvapp.sweeping.results import Sweep

KIND_NAMES = {
    "map": "Regime map",
    "branches": "Bifurcations",
    "loop": "Hysteresis",
    "robustness": "Robustness",
}
_MAP_WORDS = (
    "Each colour is an outcome, and the yellow point is the current system. Click or drag to move "
    "it.",
    "Beyond a straight border, one species can no longer invade. Below 0 an effect is help, and "
    "beyond the curved border help outweighs crowding.",
)


@dataclass(frozen=True)
class Asked:
    """The browser's request for a sweep. The answer repeats its serial `number`."""

    link: str
    canvas: Canvas
    cycles: bool
    """Whether to look for cycles. They are slow to find, so a second call asks for them."""
    number: int = 0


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
    """Whether there may be cycles, which were not looked for."""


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


def open_sweep(scenario: Scenario) -> Sweep:
    """Return the scenario's sweep. Raise InputError while an activity hides the outcome."""
    if Part.STABILITY not in shown(scenario):
        raise InputError("Sweeps are hidden while the activity keeps the answer back.")
    return Sweep(scenario)


@region("sweep-bar", lambda p: p.scenario.page == "sweep" and (p.model.unnamed, p.scenario.sweep))
def _controls(picture: Picture) -> list[Component] | None:
    if picture.scenario.page != "sweep":
        return None
    settings = picture.scenario.sweep
    kinds = [
        button(name, **does(put, f"sweep-kind={kind}"), **aria(pressed=kind == settings.kind))
        for kind, name in KIND_NAMES.items()
    ]
    names = [(parameter.name, parameter.label) for parameter in picture.model.parameters]
    choosing = does(sweep_parameter) | aria(label="Parameter to sweep")
    ends = zip(("from ", "to "), settings.ends or (), strict=False)
    boxes = [html.Label([word, box(write_number(end))]) for word, end in ends]
    typed = does(sweep_range) | data(value=write_point(settings.ends or ()))
    parts = [
        select(names, settings.parameter or "", id="sweep-parameter", **choosing),
        html.Div(boxes, className="wrapper", **typed),
        button("Sweep again", id="sweep-again", hidden=settings.kind != "loop"),
    ]
    return [
        group("Kind of sweep", kinds, className="segments"),
        html.Div(parts, id="sweep-range", hidden=settings.kind not in ("branches", "loop")),
    ]


@action
def sweep_parameter(scenario: Scenario, entry: Entry) -> Scenario:
    """Sweep the parameter that was chosen in the menu."""
    return replace(scenario, sweep=sweep_keys.read(scenario, "sweep-parameter", entry.text))


@action
def sweep_range(scenario: Scenario, entry: Entry) -> Scenario:
    """Set the sweep's range to the two typed ends."""
    if len(entry.texts) != 2:
        raise InputError(MALFORMED)
    sweep = open_sweep(scenario)
    ends = sweep_keys.read_ends(sweep.parameter, *entry.texts)
    return replace(scenario, sweep=replace(sweep.pinned(), ends=ends))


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
    drawn = sweep_view(scenario, canvas.size, Look.read(canvas.look), asked.cycles)
    facts = {"number": asked.number, "free": drawn.free, "unfinished": drawn.unfinished}
    facts |= {"depends": _depends_on(scenario), "panels": [], "tracks": []}
    look = classes(view=True, refused=not drawn.figure)
    if not drawn.figure:
        return no_update, drawn.words, look, facts
    traces, layout = drawn.figure["data"], drawn.figure["layout"] | {"meta": asked.number}
    tracks = [trace for trace in traces if trace["name"].startswith("loop")]
    figure = {"data": [trace for trace in traces if trace not in tracks], "layout": layout}
    return figure, drawn.words, look, facts | {"panels": drawn.figure["panels"], "tracks": tracks}


def sweep_view(scenario: Scenario, size: Size, look: Look, cycles: bool) -> Drawn:
    """Return a sweep's text and figure, or the reason why the system has no sweep."""
    try:
        sweep = open_sweep(scenario)
        diagram = sweep.kind in ("branches", "loop")
        unfinished = diagram and not cycles and may_have_cycles(sweep.diagram)
        figure = look.apply(sweep_figure(sweep, look.inner(size), not unfinished, cursor=False))
    except InputError as error:
        return Drawn([html.P(str(error), className="refusal")])
    if sweep.kind == "robustness":
        return Drawn(_robustness(sweep), figure)
    if sweep.kind == "map" and sweep.regime_map:
        names = [scenario.model.parameters[e.index].name for e in sweep.regime_map.effects]
        ranges = [figure["layout"][axis]["range"] for axis in ("xaxis", "yaxis")]
        told = [html.P(_MAP_WORDS[0]), quiet(_MAP_WORDS[1])]
        return Drawn(told, figure, dict(zip(names, ranges, strict=True)))
    return Drawn(_told(sweep, unfinished), figure, {sweep.parameter.name: None}, unfinished)


def _depends_on(scenario: Scenario) -> list[str]:
    """Return the keys of a link whose change calls for a new sweep."""
    model = scenario.model
    keys = [
        "model",
        "equations",
        *MODEL_KEYS,
        "name-1",
        "name-2",
        "build-step",
        "quiz-answer",
        *sweep_keys.KEYS,
    ]
    keys += ["start", "selected", "duration", "run-events"] * (scenario.sweep.kind == "robustness")
    return keys + [parameter.name for parameter in model.parameters]


def _told(sweep: Sweep, unfinished: bool) -> list[Component]:
    """Return the text under a bifurcation diagram or a hysteresis loop."""
    events = sweep.diagram.events if sweep.kind == "branches" else ()
    notes = words.loop_sentences(sweep) if sweep.kind == "loop" and not unfinished else []
    notes += words.diagram_notes(sweep)
    notes += ["Looking for cycles…"] if unfinished else words.band_notes(sweep)
    if untold := len(events[MOST_TOLD:]):
        notes.append(f"And {untold} more, which the export lists.")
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
    if sweep.kind == "loop":
        key = "The broad track is the way up, and the thin one the way down."
    hint = f"{key} Click the diagram to set {sweep.parameter.label}."
    return [html.Ul(items), html.P(" ".join(notes)), quiet(hint)]


def _robustness(sweep: Sweep) -> list[Component]:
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
    for i, state in enumerate(sweep.scenario.model.states, 1):
        head.append(html.Th(f"{state.label}*", scope="col", className=f"species-{i}"))
    rows = []
    for one in sweep.sensitivities:
        cells = [f"{one.parameter.label} = {number(one.value)}", words.room_words(one)]
        cells += ["–" if share is None else number(share, 3) for share in one.elasticities]
        rows.append(html.Tr([html.Td(cell) for cell in cells]))
    table = html.Table([html.Thead(html.Tr(head)), html.Tbody(rows)], className="sensitivities")
    return [quiet(method), table]
