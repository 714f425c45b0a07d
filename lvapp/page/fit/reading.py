"""Turns a file, and the user's choices of how to read it, into the data to fit."""

import base64
import threading
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

from dash import Input, Output, State, ctx, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from lvapp.core.fit.equations import without_lags
from lvapp.core.fit.unknowns import start_name
from lvapp.data.choices import Choices, Question
from lvapp.data.files import SIGNATURES
from lvapp.data.reader import Reading, read_data
from lvapp.errors import InputError, quote
from lvapp.fitting import round_trip
from lvapp.fitting.suggestion import suggested
from lvapp.fitting.task import DISTURBANCES, NAMES
from lvapp.link import link_pairs, read_link
from lvapp.models.model import Model
from lvapp.models.naming import renamed
from lvapp.page.callbacks import MALFORMED, callback
from lvapp.page.fit.account import account, answer
from lvapp.page.fit.menus import Role, chosen, roles_of
from lvapp.page.fit.sources import BOXES, Pick, Source
from lvapp.page.picture import Picture
from lvapp.page.regions import KEEP, region
from lvapp.page.scheduling import aside
from lvapp.page.widgets import box, equations, quiet
from lvapp.scenario import Scenario

SMALL = 100_000
"""Bytes. Larger files, and workbooks, are read one at a time, which bounds a worker's memory."""
_large = threading.Lock()


@dataclass(frozen=True)
class Unit:
    """One of many fits: its name, and its dataset as JSON or else the reason why it has none."""

    name: str
    dataset: Any
    trouble: str


@dataclass(frozen=True)
class Data:
    """What was read from a file for one model. The browser holds it in the store `fit-data`."""

    link: str
    """The link of the model alone, with its harvests and events."""
    dataset: Any
    """The counts for a single fit, as JSON, or None if there are none to fit."""
    roles: list[Role]
    notes: list[str]
    truth: str
    """For simulated data, the link that they came from."""
    units: list[Unit] = field(default_factory=list)
    revised: bool = False
    """Whether these data differ from the previous only in which counts are left out."""


def _fitted_link(picture: Picture) -> str:
    """Return the part of the link that a fit depends on, while the Fit view is shown."""
    if (scenario := picture.scenario).page != "fit":
        return ""
    # One row of data is enough to say where the time of the events and the rates begins.
    clocked = bool(scenario.events) or scenario.model.timed
    pairs = link_pairs(scenario.but(observed=scenario.observed[:clocked]))
    # A typed name such as x2 is a parameter only if the link gives it a value. Any value will do.
    names = {p.name: "1" for p in scenario.model.declared.parameters if scenario.model.typed}
    pairs, keys = pairs | names, ("model", "equations", *names, *DISTURBANCES, *NAMES, "data-rows")
    return "&".join(f"{key}={pairs[key]}" for key in keys if pairs.get(key))


@region("fit-model", _fitted_link, prop="data")
def _model_link(picture: Picture) -> Any:
    """Return the link to fit. Outside the Fit view the store is left alone, so nothing refits."""
    return _fitted_link(picture) or KEEP


@callback(
    Output("fit-source", "data"),
    Input("fit-offered", "data"),
    State("fit-model", "data"),
    State("fit-choices", "data"),
    pace=aside,
)
def accept(offered: Source, link: str | None, earlier: Choices | None) -> Source:
    """Return new data, with a new key, to replace the earlier data.

    If there are earlier data and the new cannot be read at all, it raises InputError instead.
    """
    if earlier and link and not offered.truth:
        model = _named_model(read_link(link))
        reading = _reading_of(offered, model, Choices())
        trouble = reading.trouble
        if trouble and not isinstance(trouble, Question) and not suggested(reading, model):
            raise InputError(f"{quote(offered.name)} was not taken. {trouble}")
    return replace(offered, key=uuid4().hex)


@callback(
    Output("file-name", "children"),
    Output("as-read", "children"),
    Output("fitted-model", "children"),
    Output("held", "children"),
    Output("fit-choices", "data"),
    Output("fit-data", "data"),
    *(Output(f"fit-{name}", "value") for name in BOXES),
    Input("fit-source", "data"),
    Input("fit-model", "data"),
    Input("fit-pick", "data"),
    *(Input(f"fit-{name}", "value") for name in BOXES),
    State("fit-choices", "data"),
    pace=aside,
)
def read_source(
    source: Source | None,
    link: str | None,
    pick: Pick | None,
    since: str | None,
    until: str | None,
    omit: str | None,
    choices: Choices | None,
) -> tuple[Any, ...]:
    """Read the file again whenever it, the model or a choice changes.

    It returns the file's name, its preview, the equations, the boxes for holding parameters, the
    choices, the data, and the text for each of BOXES.
    """
    if not source or not link:
        raise PreventUpdate
    scenario, changed = read_link(link), {*ctx.triggered_prop_ids.values()}
    model = _named_model(scenario)
    typed = dict[str, Any](zip(BOXES, (since or "", until or "", omit or ""), strict=True))
    fresh, picked = "fit-source" in changed, pick if "fit-pick" in changed else None
    choices = source.choices if fresh or not choices else replace(choices, **typed)
    if picked and not fresh:
        choices = chosen(choices, picked, len(model.states))
    if len(choices.columns) != len(model.states):
        choices = replace(choices, columns=(), alone=())
    told, found = _read(source, link, model, choices)
    anew = bool({"fit-source", "fit-model"} & changed)
    found = replace(found, revised=not anew and (not picked or picked.key == "omit"))
    held = _held_boxes(model, source) if anew else no_update
    boxes = [
        no_update if (text := getattr(choices, name)) == typed[name] else text for name in BOXES
    ]
    return source.name, told, _equations(scenario), held, choices, found, *boxes


def _named_model(scenario: Scenario) -> Model:
    """Return the model that a file is read for: with no harvests or lags, but with its names."""
    return without_lags(renamed(scenario.model.declared, scenario.model.given_names))


def _reading_of(source: Source, model: Model, choices: Choices) -> Reading:
    try:
        content = base64.b64decode(source.file, validate=True)
    except ValueError:
        raise InputError(MALFORMED) from None
    with _large if len(content) > SMALL or content.startswith(SIGNATURES) else nullcontext():
        return read_data(content, model, choices)


def _read(
    source: Source, link: str, model: Model, choices: Choices
) -> tuple[list[Component], Data]:
    """Return the components that show how the file was read, and the data to fit."""
    reading = _reading_of(source, model, choices)
    settled = source.truth or choices.anyway == model.heading
    other = None if settled else suggested(reading, model)
    told = account(reading, model, other)
    if choices.only and not reading.units:
        told.insert(0, answer(f"← All fits (this is {choices.only})", "only", "", className="back"))
    found = Data(link, None, roles_of(reading, model, choices), reading.notes, source.truth)
    if other:  # nothing is fitted until the family is settled
        return told, found
    units = [
        Unit(name, _json(unit), getattr(unit.trouble, "text", str(unit.trouble or "")))
        for name, unit in reading.units.items()
    ]
    return told, replace(found, dataset=_json(reading), units=units)


def _json(reading: Reading) -> Any:
    return round_trip.data_json(reading.dataset) if reading.dataset else None


def _equations(scenario: Scenario) -> list[Component]:
    model = scenario.model
    disturbed = model.harvests or scenario.events
    hint = "Harvests and events are held as they are under Explore." * bool(disturbed)
    hint = hint or "Change these equations under Explore." * model.typed
    return [*equations(model), *[quiet(hint)] * bool(hint)]


def _held_boxes(model: Model, source: Source) -> list[Component]:
    """Return a box for each parameter and start, in which a value can be typed to hold it fixed.

    Dash keeps what is typed for this source alone, through a reload or an undo.
    """
    kept: Any = {"placeholder": "fitted", "persistence": source.key, "persistence_type": "session"}
    names = {p.name: p.label for p in model.parameters}
    if not model.discrete:
        names |= {start_name(state): f"{state.label}(0)" for state in model.states}
    return [
        html.Label([label, box(id={"held": name, "of": model.id}, name=name, **kept)])
        for name, label in names.items()
    ]
