"""A file → the data, with an account of how it was read and the menus that change that."""

import base64
from dataclasses import dataclass, replace
from typing import Any

from dash import Input, Output, State, ctx, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from lvapp.data.questions import Choices, Question
from lvapp.data.reader import Reading, read_data
from lvapp.data.roles import looks_like_predation
from lvapp.errors import InputError
from lvapp.explain.typeset import axis_title
from lvapp.fitting import round_trip
from lvapp.link import link_pairs, read_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.model import Family, Model
from lvapp.page.controls import choose_model
from lvapp.page.entries import does
from lvapp.page.fit.sources import Pick, Source
from lvapp.page.picture import Picture
from lvapp.page.regions import KEEP, region
from lvapp.page.scheduling import aside
from lvapp.page.widgets import button, classes, colour_of, data, equation, group, quiet, select
from lvapp.page.wiring import MALFORMED, callback

PREVIEW_ROWS, PREVIEW_COLUMNS, PREVIEW_LETTERS = 4, 12, 22
SPECIES_KEYS = ("columns", "alone")


@dataclass(frozen=True)
class Role:
    """A menu for one of the reader's choices."""

    label: str
    key: str
    options: list[tuple[str, str]]
    chosen: str
    species: int | None = None


@dataclass(frozen=True)
class Data:
    link: str
    """Of the model alone."""
    dataset: Any
    roles: list[Role]
    notes: list[str]
    truth: str


@region("fit-model", lambda p: p.scenario.page == "fit" and p.model.declared, prop="data")
def _model_link(picture: Picture) -> Any:
    """The fit follows the model only while it is in view."""
    pairs = link_pairs(picture.scenario)
    link = "&".join(f"{key}={pairs[key]}" for key in ("model", "equations") if pairs[key])
    return link if picture.scenario.page == "fit" else KEEP


@callback(
    Output("file-name", "children"),
    Output("as-read", "children"),
    Output("fitted-model", "children"),
    Output("fit-choices", "data"),
    Output("fit-data", "data"),
    Input("fit-source", "data"),
    Input("fit-model", "data"),
    Input("fit-pick", "data"),
    State("fit-choices", "data"),
    pace=aside,
)
def read_source(
    source: Source | None, link: str | None, pick: Pick | None, choices: Choices | None
) -> tuple[str, list[Component], list[Component], Choices, Data]:
    if not source or not link:
        raise PreventUpdate
    model, changed = read_link(link).model, ctx.triggered_prop_ids.values()
    if not choices or "fit-source" in changed:
        choices = Choices()
    elif pick and "fit-pick" in changed:
        choices = chosen(choices, pick)
    if len(choices.columns) != len(model.states):
        choices = replace(choices, columns=(), alone=())
    try:
        content = base64.b64decode(source.file, validate=True)
    except ValueError:
        raise InputError(MALFORMED) from None
    reading = read_data(content, model, choices)
    dataset = round_trip.data_json(reading.dataset) if reading.dataset else None
    found = Data(link, dataset, roles_of(reading, model), reading.notes, source.truth)
    return source.name, account(reading, model), _equations(model), choices, found


def chosen(choices: Choices, pick: Pick) -> Choices:
    if pick.key == "table":
        return Choices(table=pick.value)
    if pick.key in ("time", "group", "decimal", "dates"):
        return replace(choices, **dict[str, Any]({pick.key: pick.value}))
    if not pick.menus:  # the answer to a question
        return replace(choices, columns=tuple(pick.value.split(",")))
    # A column that had another role trades places with the one that it replaces.
    columns, alone = (
        tuple(
            pick.before
            if value == pick.value != "" and (key, place) != (pick.key, pick.place)
            else value
            for place, value in enumerate(value for own, value in pick.menus if own == key)
        )
        for key in SPECIES_KEYS
    )
    if not all(columns):  # the other species is still to be chosen
        raise PreventUpdate
    return replace(choices, columns=columns, alone=alone)


def account(reading: Reading, model: Model) -> list[Component]:
    """Any question or trouble, and the first rows as they were read."""
    alerts: list[Component] = []
    if isinstance(asked := reading.trouble, Question):
        sending = data(send="fit-pick", key=asked.key)
        answers = [button(words, value=value, **sending) for value, words in asked.options.items()]
        alerts.append(html.Div([html.P(asked.text), *answers], className="callout"))
    elif reading.trouble:
        alerts.append(html.P(str(reading.trouble), className="callout alarm"))
    if other := _suggested(reading, model):
        offer = button(f"Fit “{other.family}”", **does(choose_model, other.id))
        alerts.append(
            html.Div([html.P("These columns suggest another model."), offer], className="callout")
        )
    return [html.Div(alerts, role="alert"), *_preview(reading)]


def roles_of(reading: Reading, model: Model) -> list[Role]:
    table, roles, found = reading.table, reading.roles, []
    if table and reading.tables[1:]:
        titles = [(str(i), one.title) for i, one in enumerate(reading.tables[:99], 1)]
        found.append(Role("Table", "table", titles, str(reading.tables.index(table) + 1)))
    if (experiments := reading.experiments) and experiments.names:
        groups = [*((name, name) for name in experiments.names), ("all", "all, as replicates")]
        found.append(Role("Experiment", "group", groups, experiments.chosen))
    if table:
        found.append(_by_name("Time", "time", table.columns, reading.time))
    species = [axis_title(state) for state in model.unnamed.states[:2]] if reading.series else []
    for i, title in enumerate(species):
        found.append(_by_name(title, "columns", reading.series, roles and roles.together[i], i))
    if len(species) == 2 and sum(not series.spare for series in reading.series) > 2:
        for i, title in enumerate(species):
            label, alone = (
                f"{title.split(',')[0]} grown alone",
                roles and roles.alone and roles.alone[i],
            )
            found.append(_by_name(label, "alone", reading.series, alone, i))
    return found


def menus(roles: list[Role], swapped: bool) -> list[Component]:
    """In the order that the fit has taken."""
    labels: list[Component] = []
    for role in roles:
        pair = [other for other in roles if other.key == role.key]
        value = (pair[::-1] if swapped else pair)[pair.index(role)].chosen
        name = html.Span(role.label, className=colour_of(role.species))
        sending = data(send="fit-pick", key=role.key)
        labels.append(html.Label([name, select(role.options, value, **sending)], className="role"))
    return labels


def _by_name(
    label: str, key: str, items: list[Any], chosen: Any, species: int | None = None
) -> Role:
    blank = [("", "none")] if key == "alone" else [] if chosen else [("", "choose…")]
    options = blank + [(item.name, item.name) for item in items]
    return Role(label, key, options, chosen.name if chosen else "", species)


def _preview(reading: Reading) -> list[Component]:
    if not reading.table:
        return []
    roles = reading.roles
    used = [reading.time, *(s.column for s in (roles.together + roles.alone if roles else ()) if s)]
    columns = [c for i, c in enumerate(reading.table.columns) if i < PREVIEW_COLUMNS or c in used]
    count = len(columns[0].cells)
    rows: list[Any] = [
        [html.Th(c.name, scope="col", className=classes(used=c in used)) for c in columns]
    ]
    rows += [
        [html.Td(_short(c.cells[i]), className=classes(used=c in used)) for c in columns]
        for i in range(min(PREVIEW_ROWS, count))
    ]
    table = html.Table(html.Tbody([html.Tr(cells) for cells in rows]))
    return [
        group("The first rows, as they were read", table, className="preview", tabIndex=0),
        quiet(" ".join([f"{count:,} rows.", *reading.notes])),
    ]


def _short(cell: str) -> str:
    return cell if len(cell) <= PREVIEW_LETTERS else f"{cell[: PREVIEW_LETTERS - 1]}…"


def _suggested(reading: Reading, model: Model) -> Model | None:
    counts = [series for series in reading.series if not series.spare]
    if len(counts) == 1 and len(model.states) > 1:
        return CATALOGUE["logistic"]
    unlike = model.family not in (Family.PREDATION, Family.CUSTOM)
    return CATALOGUE["predator-prey"] if unlike and looks_like_predation(counts) else None


def _equations(model: Model) -> list[Component]:
    hint = [quiet("Change these equations under Explore.")] * model.typed
    return [*(equation(model, state) for state in model.states[:2]), *hint]
