"""The layout of the Fit view, and the ways in which data reach it."""

import base64
import random
from dataclasses import dataclass, field

from dash import Input, Output, State, dcc, html
from dash.development.base_component import Component

from lvapp.core.integrate.noise import Noise
from lvapp.data.choices import Choices
from lvapp.data.limits import MAX_BYTES, MAX_ROWS, TOO_LARGE
from lvapp.errors import InputError
from lvapp.fitting.simulation import NOISE, simulated, simulated_generations
from lvapp.link import read_link, write_link
from lvapp.page.callbacks import callback
from lvapp.page.fit.examples import example, examples
from lvapp.page.scheduling import turn
from lvapp.page.widgets import aria, box, button, chart, data, dialog, group, quiet, section, select
from lvapp.scenario.activities import MAX_SEED
from lvapp.scenario.reveal import Part, shown

STORES = (
    *("example", "offered", "source", "model", "pick", "choices", "data"),
    *("errors", "step", "run", "found", "canvas", "shown"),
)
"""The view's stores. Each one's id is its name after "fit-"."""
BOXES = {"since": "From time", "until": "To time", "omit": "Cells or rows"}
"""The choices of how to read a file that are typed, with the label of each one's box."""
ERRORS = (("", "automatic"), ("log", "log"), ("absolute", "absolute"))
_FIGURE = "The counts, the fitted curves or predictions, and the residuals"


@dataclass(frozen=True)
class Source:
    """A data file as the browser holds it, whether chosen, pasted, simulated or an example."""

    name: str
    file: str
    """The file's bytes, in base 64."""
    truth: str = ""
    """For simulated data, the link that they came from."""
    choices: Choices = field(default_factory=Choices)
    """The choices to restore after a reload, or on going back to this file from another."""
    key: str = ""
    """An id that is new each time that data are accepted."""


@dataclass(frozen=True)
class Pick:
    """What a menu or a button sends to the store that it names with `data-send`."""

    key: str = ""
    value: str = ""
    place: int = 0
    """The menu's index among those with the same key."""
    before: str = ""
    """The menu's value before this pick."""
    menus: tuple[tuple[str, str], ...] = ()
    """The key and the value of each menu for reading the file, this one included."""


def view() -> Component:
    """Return the layout of the Fit view."""
    settings = [
        html.Label(
            ["Errors", select(ERRORS, "", id="errors", **data(send="fit-errors"))], className="role"
        ),
        html.Details([html.Summary("Hold values fixed"), html.Div(id="held")]),
        html.Details([html.Summary("Leave out counts"), *_omissions()], id="omissions"),
    ]
    reading = [html.Div(id=name) for name in ("as-read", "roles", "fitted-model")]
    source = [
        _invitation(),
        html.H2(id="file-name"),
        button("", id="undo-source", className="inline", hidden=True),
        html.Div(reading, id="reading"),
        html.Div(settings, id="fit-settings"),
    ]
    working = [
        html.Span(id="doing", role="status"),
        html.Progress(id="progress", hidden=True, **aria(labelledby="doing")),
        button("Cancel", id="cancel", hidden=True),
    ]
    saving = button("Download as CSV", id="save-fits-csv", **data(file="fits.csv"))
    parts = [
        html.Div(source, id="source", **data(largest=MAX_BYTES, excess=TOO_LARGE)),
        html.Div([html.Div(working, id="working"), chart("fit-chart", _FIGURE)], id="fit-plot"),
        group("The fit", None, id="fit-results", tabIndex=0),
        group("Each fit", [saving, html.Div(id="each-table")], id="fit-each"),
        *(dcc.Store(id=f"fit-{name}") for name in STORES),
    ]
    return section("fitting", "Fit", parts, className="view")


def _omissions() -> list[Component]:
    """Return the hint and the boxes for leaving counts out."""
    hints = {"since": "the first", "until": "the last", "omit": "B6, 9, 12-14"}
    boxes = [
        html.Label([words, box(id=f"fit-{name}", placeholder=hints[name])], className="role")
        for name, words in BOXES.items()
    ]
    return [quiet("Click a count in the plot to leave it out, and again to bring it back."), *boxes]


def pasting() -> Component:
    """Return the dialog for pasting cells from a spreadsheet."""
    hints = {"placeholder": "day\tprey\tpredators", **aria(label="Cells, with their headings")}
    cells = html.Textarea(id="pasted", rows=10, spellCheck="false", required=True, **hints)
    form = html.Form(
        [cells, button("Read these cells", type="submit", className="main")], id="paste"
    )
    return dialog("pasting", "Paste from a spreadsheet", form)


def _invitation() -> Component:
    """Return the area for dropping a file, with buttons for the other ways to give data."""
    how = " noisy data from the current model"
    ways = [
        button("Choose a file", id="choose", className="main"),
        button("Paste", **data(dialog="pasting")),
        button(["Simulate", html.Span(how)], id="simulate", title=f"Simulate{how}"),
    ]
    if names := list(examples()):
        options = [("", "Examples…"), *zip(names, names, strict=True)]
        sending = data(send="fit-example", once="") | aria(label="Example data")
        ways.append(select(options, "", id="examples", **sending))
    parts = [
        html.H2("Fit the model to your counts"),
        html.P(
            "Drop a file here, or paste from a spreadsheet. It needs a column of times, and a "
            "column for each species that was counted."
        ),
        html.Div(ways, className="bar"),
        quiet(
            f"CSV, text, xlsx, xls or ods, up to {MAX_BYTES // 10**6} MB and {MAX_ROWS:,} rows. "
            "Nothing is stored on the server."
        ),
    ]
    return html.Div(parts, id="drop")


@callback(
    Output("fit-offered", "data", allow_duplicate=True),
    Input("simulate", "n_clicks"),
    State("link", "data"),
    pace=turn,
)
def simulate(_: int, link: str) -> Source:
    """Return noisy counts from the current model as a file. Refuse while the outcome is hidden."""
    if Part.STABILITY not in shown(scenario := read_link(link)):
        raise InputError("That would give the answer away. Finish or close the activity first.")
    scenario = scenario.but(noise=Noise(), kept=())
    seed, stepped = random.randrange(MAX_SEED), scenario.model.discrete
    counts, noise = (
        simulated_generations(scenario, seed) if stepped else (simulated(scenario, seed), NOISE)
    )
    name = f"Simulated data, with {100 * noise:g}% noise{' in each step' * stepped}"
    return Source(name, _encoded(counts.encode()), write_link(scenario))


@callback(Output("fit-offered", "data", allow_duplicate=True), Input("fit-example", "data"))
def open_example(pick: Pick) -> Source:
    """Return the example file that was chosen in the menu."""
    return Source(pick.value, _encoded(example(pick.value)))


def _encoded(content: bytes) -> str:
    return base64.b64encode(content).decode()
