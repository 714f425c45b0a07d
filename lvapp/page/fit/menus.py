"""The menus that change how a file is read."""

from dataclasses import dataclass, replace
from typing import Any

from dash import html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from lvapp.data.choices import Choices
from lvapp.data.counts import BASES
from lvapp.data.reader import Reading
from lvapp.data.roles import listing
from lvapp.data.series import Series, candidates
from lvapp.explain.typeset import axis_title
from lvapp.models.model import Model
from lvapp.page.fit.sources import Pick
from lvapp.page.widgets import colour_of, data, select

SPECIES_KEYS = ("columns", "alone")
"""The choices with a menu for each species: its series, and its series when grown alone."""
UNCOUNTED = ","
"""A menu's value for a variable that was not counted. No series is listed with a comma."""
_PLAIN_KEYS = ("time", "group", "decimal", "dates", "logs", "keep", "omit", "only", "anyway")


@dataclass(frozen=True)
class Role:
    """A menu for one choice of how to read the file. `key` is a field of `Choices`."""

    label: str
    key: str
    options: list[tuple[str, str]]
    chosen: str
    species: int | None = None


def chosen(choices: Choices, pick: Pick, size: int) -> Choices:
    """Return the choices after the user's pick in a menu or a button, for `size` species.

    It raises PreventUpdate while another species' series is still to be chosen.
    """
    if pick.key == "table":
        return Choices(table=pick.value, each=choices.each, anyway=choices.anyway)
    if pick.key == "each":
        if pick.menus and pick.value and not choices.each:  # or only one fit would be left
            choices = replace(choices, table="", group="", columns=choices.columns * (size > 1))
        return replace(choices, each=pick.value)
    if pick.key in _PLAIN_KEYS:
        return choices.answered(pick.key, pick.value)
    # If the series grown alone are chosen already, this is "Reverse them", so they swap too.
    if not pick.menus or size == 1:
        return replace(choices.answered("columns", pick.value), alone=choices.alone[::-1])
    # A column that had another role trades places with the one that it replaces.
    columns, alone = (
        tuple(
            pick.before
            if value == pick.value not in ("", UNCOUNTED) and (key, place) != (pick.key, pick.place)
            else value
            for place, value in enumerate(value for own, value in pick.menus if own == key)
        )
        for key in SPECIES_KEYS
    )
    if not all(columns):  # the other species is still to be chosen
        raise PreventUpdate
    return replace(choices, columns=tuple(n * (n != UNCOUNTED) for n in columns), alone=alone)


def roles_of(reading: Reading, model: Model, choices: Choices) -> list[Role]:
    """Return the menus that apply to a file as it was read, each with its current value."""
    if choices.only and not reading.units:
        return []
    layout, roles, size = reading.layout, reading.roles, len(model.states)
    if not roles and size > 2:  # each table is read apart, so show how the first was
        roles = next((unit.roles for unit in reading.units.values()), None)
    found = _ways(reading, size, choices)

    def add(
        label: str, key: str, options: dict[str, str], value: str, i: int | None = None
    ) -> None:
        blank = {"": "each"} if reading.units and key != "time" and (size == 1 or i is None) else {}
        blank = {"": "none"} if key == "alone" else blank or ({} if value else {"": "choose…"})
        options = blank | options | ({value: value} if value not in options and value else {})
        found.append(Role(label, key, list(options.items()), value, i))

    if reading.tables[1:]:
        titles = {str(i): one.title for i, one in enumerate(reading.tables, 1)}
        add(
            "Table",
            "table",
            titles,
            str(reading.tables.index(reading.table) + 1) if reading.table else "",
        )
    if reading.experiments and reading.experiments.offered:
        name = reading.experiment.name if reading.experiment else ""
        add(
            "Experiment",
            "group",
            reading.experiments.offered,
            choices.group if reading.units else name,
        )
    if choices.logs:
        add("Logarithms", "logs", BASES, choices.logs)
    if reading.table and not (layout and layout.clocks):
        names = {column.name: column.name for column in reading.table.columns}
        add("Time", "time", names, layout.time.name if layout else "")
    if not layout:
        return found
    series = {listing([one]): one.name for one in layout.series}
    species = [axis_title(state) for state in model.unnamed.states]
    for i, title in enumerate(species):
        # A pair waits for both choices. Among more variables, few may have been counted.
        blank = UNCOUNTED * bool(size > 2 or roles or choices.columns) * (size > 1)
        value = _name(roles.together[i] if roles else None) or blank
        add(title, "columns", series | ({UNCOUNTED: "not counted"} if size > 1 else {}), value, i)
    if size == 2 and candidates(layout.series)[2:]:
        for i, title in enumerate(species):
            alone = _name(roles.alone[i] if roles and roles.alone else None)
            add(f"{title.split(',')[0]} grown alone", "alone", series, alone, i)
    return found


def _ways(reading: Reading, size: int, choices: Choices) -> list[Role]:
    """Return the menu that chooses between one fit and many, if there can be many."""
    parts = [reading, *reading.units.values()]
    several = reading.tables[1:] or any(
        (one.experiments and one.experiments.main[1:])
        or (one.layout and size == 1 and candidates(one.layout.series)[1:])
        for one in parts
    )
    pooled = choices.each == "run" or any(one.pooled for one in parts)
    options = [("", "one at a time")] + [("treatment", "each in turn")] * bool(
        several or choices.each == "treatment"
    )
    options += [("run", "each replicate apart")] * pooled
    return [Role("Fit", "each", options, choices.each)] * bool(options[1:] or choices.each)


def _name(series: Series | None) -> str:
    return listing([series]) if series else ""


def menus(roles: list[Role], swapped: bool) -> list[Component]:
    """Return the menus as components. If the fit `swapped` the species, their values swap too."""
    labels: list[Component] = []
    for role in roles:
        pair = [other for other in roles if other.key == role.key]
        value = (pair[::-1] if swapped else pair)[pair.index(role)].chosen
        name = html.Span(role.label, className=colour_of(role.species))
        sending: Any = data(send="fit-pick", key=role.key)
        labels.append(html.Label([name, select(role.options, value, **sending)], className="role"))
    return labels
