"""A file and the choices of how to read it → the data."""

import base64
import threading
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

from dash import Input, Output, State, ctx, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from lvapp.data.questions import Choices
from lvapp.data.reader import Reading, read_data
from lvapp.data.workbook import SIGNATURES
from lvapp.errors import InputError
from lvapp.fitting import round_trip
from lvapp.fitting.suggestion import suggested
from lvapp.link import link_pairs, read_link
from lvapp.models.model import Model
from lvapp.page.fit.account import account, answer
from lvapp.page.fit.menus import Role, chosen, roles_of
from lvapp.page.fit.sources import BOXES, Pick, Source
from lvapp.page.picture import Picture
from lvapp.page.regions import KEEP, region
from lvapp.page.scheduling import aside
from lvapp.page.widgets import equation, quiet
from lvapp.page.wiring import MALFORMED, callback

SMALL = 100_000
"""Bytes. Larger files, and workbooks, are read one at a time, which bounds a worker's memory."""
_large = threading.Lock()


@dataclass(frozen=True)
class Unit:
    """One of many fits. It has a dataset, or else the reason why not."""

    name: str
    dataset: Any
    trouble: str


@dataclass(frozen=True)
class Data:
    link: str
    """Of the model alone."""
    dataset: Any
    roles: list[Role]
    notes: list[str]
    truth: str
    units: list[Unit] = field(default_factory=list)
    revised: bool = False
    """Whether it differs from the last only in what is left out."""


@region("fit-model", lambda p: p.scenario.page == "fit" and p.model.declared, prop="data")
def _model_link(picture: Picture) -> Any:
    """The fit follows the model only while it is in view."""
    if picture.scenario.page != "fit":
        return KEEP
    pairs = link_pairs(picture.scenario)
    return "&".join(f"{key}={pairs[key]}" for key in ("model", "equations") if pairs[key])


@callback(
    Output("file-name", "children"),
    Output("as-read", "children"),
    Output("fitted-model", "children"),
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
    if not source or not link:
        raise PreventUpdate
    model, changed = read_link(link).model, {*ctx.triggered_prop_ids.values()}
    typed = dict[str, Any](zip(BOXES, (since or "", until or "", omit or ""), strict=True))
    fresh, picked = "fit-source" in changed, pick if "fit-pick" in changed else None
    choices = source.choices if fresh or not choices else replace(choices, **typed)
    if picked and not fresh:
        choices = chosen(choices, picked, len(model.states))
    if len(choices.columns) != len(model.states):
        choices = replace(choices, columns=(), alone=())
    told, found = _read(source, link, model, choices)
    revised = not {"fit-source", "fit-model"} & changed and (not picked or picked.key == "omit")
    boxes = [
        no_update if (text := getattr(choices, name)) == typed[name] else text for name in BOXES
    ]
    return source.name, told, _equations(model), choices, replace(found, revised=revised), *boxes


def _read(
    source: Source, link: str, model: Model, choices: Choices
) -> tuple[list[Component], Data]:
    try:
        content = base64.b64decode(source.file, validate=True)
    except ValueError:
        raise InputError(MALFORMED) from None
    with _large if len(content) > SMALL or content.startswith(SIGNATURES) else nullcontext():
        reading = read_data(content, model, choices)
        settled = source.truth or choices.anyway == model.family
        other = None if settled else suggested(reading, model)
        told = account(reading, model, other)
        if choices.only and not reading.units:
            told.insert(
                0, answer(f"← All fits (this is {choices.only})", "only", "", className="back")
            )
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


def _equations(model: Model) -> list[Component]:
    hint = [quiet("Change these equations under Explore.")] * model.typed
    return [*(equation(model, state) for state in model.states[:2]), *hint]
