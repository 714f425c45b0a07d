"""The editor for typed equations, with a preview of how they are read while they are typed."""

from collections.abc import Collection, Iterable
from typing import Any

from dash import Input, Output, State, dcc, html
from dash.development.base_component import Component
from markupsafe import Markup

from lvapp.equations import read
from lvapp.equations.names import label
from lvapp.equations.slips import meant_by, respelt
from lvapp.equations.source import Doubt
from lvapp.equations.xpp import is_xpp
from lvapp.equations.xpp.lines import MAX_FILE_LENGTH
from lvapp.errors import InputError
from lvapp.explain.discontinuities import discontinuity_sentences
from lvapp.explain.notation import number
from lvapp.link import read_link
from lvapp.models.custom import custom_model, lines_of
from lvapp.models.model import Model
from lvapp.page.actions import does, put
from lvapp.page.callbacks import callback, tell_scripts
from lvapp.page.controls import apply_equations, toggle_populations
from lvapp.page.markup import filled
from lvapp.page.picture import Picture
from lvapp.page.regions import region
from lvapp.page.switching import settled_names
from lvapp.page.widgets import aria, button, data, equations, group, toggle
from lvapp.scenario import Scenario

POPULATIONS = "None can go below 0. One that reaches 0 has died out."


def editor() -> Component:
    """Return the editor's layout. It is hidden unless the model is one of typed equations."""
    behind = filled(html.Div(id="marked", **aria(hidden=True)), Markup())
    parts = [
        html.Label("Type or paste up to eight equations", htmlFor="equations"),
        html.Div([behind, html.Div(id="equations-box", className="wrapper")], className="stack"),
        button(
            "↶ Bring back what you were typing", id="unapplied", className="inline", hidden=True
        ),
        html.P(id="equations-error", role="alert"),
        html.Div(id="read-as"),
        html.Div(html.P(id="file-notes", role="status"), className="notes"),
        html.Div(id="applied-notes", className="notes"),
        button("Apply", id="apply", title="Ctrl+Enter"),
        button(
            "Open .ode…",
            id="open-model",
            title="Open an XPPAUT model file. You can also drop it on the page.",
            **data(largest=MAX_FILE_LENGTH),
        ),
        html.Div(id="populations-switch", className="wrapper"),
        *(dcc.Store(id=name) for name in ("typing", "trouble")),
    ]
    return html.Div(parts, id="editor", **does(apply_equations))


tell_scripts("trouble")


@callback(
    Output("read-as", "children"),
    Output("trouble", "data"),
    Input("typing", "data"),
    State("link", "data"),
)
def preview(text: str, link: str) -> tuple[list[Component], dict[str, Any]]:
    """Return a preview of how the text is read, or of its error, and the place of any error."""
    if not text.strip():
        return [], {"text": text}
    given = settled_names((scenario := read_link(link)).model)
    try:
        return _reading(text, given, scenario), {"text": text}
    except InputError as error:
        return _trouble(error, given), {"text": text, "place": error.place}


def _reading(text: str, given: frozenset[str], before: Scenario) -> list[Component]:
    """Return the typeset equations, their sliders and starts, and any notes on the reading."""
    model, reading = custom_model(text, given), read(text, given)
    sliders = [
        label(p.name) + (f" = {number(reading.values[p.name])}" if p.name in reading.values else "")
        for p in model.parameters
    ]
    known = [*before.model.declared.symbols, *dict(before.earlier_values)]
    new = [p.name for p in model.parameters if p.name not in known]
    slips = [] if is_xpp(text) else _slips(text, model, new, known)
    starts = [
        f"({', '.join(map(number, start))})" + f" at {model.time} = {number(time)}" * bool(time)
        for start, time in zip(reading.starts, reading.start_times, strict=True)
    ]
    ends = [number(reading.duration)] if reading.duration else []
    parts = [*map(label, model.reading.parts)]
    facts = [
        f"{title}{'s' * (len(items) > 1)}: {', '.join(items)}"
        for title, items in (
            ("Slider", sliders),
            ("Named part", parts),
            ("Start", starts),
            ("Duration", ends),
        )
        if items
    ]
    return [
        *equations(model),
        *map(html.P, facts),
        html.Div([*_notes(model, reading.notes), *slips], className="notes"),
    ]


def _slips(text: str, model: Model, new: Iterable[str], known: Collection[str]) -> list[Component]:
    """Ask about each new name that is nearly a known one, with a button that mends the text."""
    pairs = [(name, meant) for name in new if (meant := meant_by(name, known))]
    return [
        html.P(
            [
                f"{label(name)} is a new parameter. Did you mean {label(meant)}? ",
                button(
                    f"Use {label(meant)}",
                    className="inline",
                    **data(text=respelt(text, name, meant, model.symbols), whole=True),
                ),
            ]
        )
        for name, meant in pairs
    ]


def _trouble(error: InputError, given: frozenset[str]) -> list[Component]:
    """Return an error's message, with a button for each possible reading of an ambiguous text."""
    readings = error.readings if isinstance(error, Doubt) else ()
    buttons = [
        button(words, **data(text=text, whole=_is_read(text, given) or ""))
        for words, text in readings
    ]
    cause = str(error).removeprefix("In the equations, ")
    said = html.P(cause[0].upper() + cause[1:])
    return [html.Div(said, className="trouble"), group("Readings", buttons, className="more")]


def _is_read(text: str, given: frozenset[str]) -> bool:
    """Return whether the text makes a model without error."""
    try:
        return bool(custom_model(text, given))
    except InputError:
        return False


def _notes(model: Model, notes: tuple[str, ...]) -> list[Component]:
    return [html.P(words) for words in (*notes, *discontinuity_sentences(model))]


@region("editor", lambda picture: picture.model.typed, prop="hidden")
def _is_hidden(picture: Picture) -> bool:
    return not picture.model.typed


@region("equations-box", lambda picture: picture.model.typed and picture.model.equations)
def _box(picture: Picture) -> Component | None:
    if not picture.model.typed:
        return None
    text = "\n".join(lines_of(picture.model.equations))
    typing: Any = {"rows": 3, "autoComplete": "off", "spellCheck": "false", **data(shown=text)}
    return html.Textarea(text, id="equations", **typing, **aria(describedby="read-as"))


@region("applied-notes", lambda p: p.model.typed and (p.model.declared, p.scenario.earlier_values))
def _applied_notes(picture: Picture) -> list[Component]:
    """Return the notes on the equations in use, and questions about likely mistyped names."""
    if not (model := picture.model.declared).typed:
        return []
    text, names = "\n".join(lines_of(model.equations)), [p.name for p in model.parameters]
    slips = _slips(text, model, names, dict(picture.scenario.earlier_values))
    keep = button("No, keep the names", className="inline", **does(put, "earlier-values="))
    return [*_notes(model, model.reading.notes), *slips, *[html.P(keep)] * bool(slips)]


@region("populations-switch", lambda picture: picture.model.typed and [picture.model.signed])
def _populations(picture: Picture) -> Component | None:
    if not picture.model.typed:
        return None
    told = {"id": "populations", "title": POPULATIONS, **does(toggle_populations)}
    return toggle("These are populations", not picture.model.signed, **told)
