"""A file → a `Dataset`, or one for each of its experiments, with an account of how it was read."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from lvapp.core.fit.dataset import Dataset
from lvapp.core.pauses import pause
from lvapp.data import text, workbook
from lvapp.data.cells import is_missing, is_value
from lvapp.data.columns import Table
from lvapp.data.counts import Counts
from lvapp.data.experiments import Experiment, Experiments
from lvapp.data.layout import Layout
from lvapp.data.limits import MAX_BYTES, MAX_COUNTS, MAX_UNITS, TOO_LARGE, TOO_MANY
from lvapp.data.questions import EACH, Choices, Question
from lvapp.data.roles import Roles, listing, roles_of
from lvapp.data.series import candidates
from lvapp.data.tables import tables_of
from lvapp.errors import InputError, choice, quote
from lvapp.models.model import Model


@dataclass
class Reading:
    """As far as the reader came, so that the page can show it beside a refusal."""

    tables: list[Table] = field(default_factory=list)
    table: Table | None = None
    layout: Layout | None = None
    roles: Roles | None = None
    experiments: Experiments | None = None
    experiment: Experiment | None = None
    notes: list[str] = field(default_factory=list)
    dataset: Dataset | None = None
    trouble: InputError | None = None
    units: dict[str, "Reading"] = field(default_factory=dict)
    """By name, if each is to be fitted."""

    @property
    def pooled(self) -> list[tuple[str, str, str]]:
        """The replicates in it: a name for each, and the key and the value that choose it."""
        if not self.roles or not self.experiments or not self.experiment:
            return []
        sets = list(zip(*(one.members for one in self.roles.together), strict=False))
        if sets and not any(self.roles.alone):
            return [(" and ".join(s.name for s in one), "columns", listing(one)) for one in sets]
        runs = self.experiments.runs_in(self.experiment)
        return [(run.name, "group", run.name) for run in runs if runs[1:]]


def read_data(content: bytes, model: Model, choices: Choices) -> Reading:
    reader = _Reader(content, model)
    reading = reader.read(choices)
    if not choices.each or not reading.tables:
        return reading
    try:
        units = reader.units(choices)
    except InputError as error:
        return replace(reading, dataset=None, trouble=error)
    if choices.only in units or not any(unit.dataset for unit in units.values()):
        return units.get(choices.only) or next(iter(units.values()))
    return replace(reading, units=units, dataset=None, trouble=None, notes=[])


class _Reader:
    """It keeps what the units of one file have in common."""

    def __init__(self, content: bytes, model: Model) -> None:
        self.content, self.model = content, model
        self.tables: list[Table] = []
        self.layouts: dict[Table, Layout] = {}

    def read(self, choices: Choices) -> Reading:
        reading = Reading()
        try:
            self._read(reading, choices)
        except InputError as error:
            reading.trouble = error.with_traceback(None)
        return reading

    def units(self, choices: Choices) -> dict[str, Reading]:
        choice("each", choices.each, EACH)
        units, total = dict[str, Reading](), 0
        for names, reading in self._split(choices, ()):
            name = ", ".join(names) or "all"
            units[name + f" ({len(units) + 1})" * (name in units)] = reading
            total += reading.dataset.size if reading.dataset else 0
            if len(units) > MAX_UNITS or total > MAX_COUNTS:
                raise InputError(TOO_MANY)
        return units

    def _split(
        self, choices: Choices, names: tuple[str, ...]
    ) -> Iterator[tuple[tuple[str, ...], Reading]]:
        """A question of which to take gets every answer."""
        reading = self.read(choices)
        parts = reading.pooled if choices.each == "run" else []
        if isinstance(asked := reading.trouble, Question) and asked.each:
            parts = [(name, asked.key, value) for value, name in asked.each.items()]
        parts = [part for part in parts if choices.answered(*part[1:]) != choices]
        if not parts or len(names) > 4:
            yield names, reading
            return
        for name, key, value in parts:
            wider = [one for one in names if one not in name]
            yield from self._split(choices.answered(key, value), (*wider, name))

    def _read(self, reading: Reading, choices: Choices) -> None:
        model = self.model
        reading.tables = self.tables = self.tables or _tables(self.content)
        reading.table = table = _chosen(self.tables, choices.table)
        reading.notes += table.notes[:5]
        pause()
        if table not in self.layouts:
            self.layouts[table] = Layout(table, choices, len(model.states))
        reading.layout = layout = self.layouts[table]
        if len(model.states) > 2:
            raise InputError("Fits are for one or two species, and this model has three.")
        if len(layout.series) < len(model.states):
            _blame_a_column(layout)
        reading.roles = roles = roles_of(layout.series, model, choices)
        reading.experiments = experiments = layout.experiments(roles.together)
        reading.experiment = experiment = experiments.chosen(choices.group)
        used = [one for one in roles.together + roles.alone if one]
        pooled = experiments.notes(experiment) + [
            f"{len(s.members)} columns from {quote(s.members[0].name)} are fitted as replicates."
            for s in used
            if s.members
        ]
        reading.notes += layout.notes(used) + pooled
        taken = {part.name for one in used for part in (one, *one.members)}
        unused = [quote(one.name) for one in candidates(layout.series) if one.name not in taken]
        if unused and not choices.each:
            reading.notes.append(f"Not used: {', '.join(unused[:6])}{'…' if unused[6:] else '.'}")
        counts = Counts(layout, model.typed)
        reading.dataset = data = counts.dataset(roles, experiment)
        reading.notes += counts.notes
        if not pooled and not np.diff(data.cultures[0].times).all():
            reading.notes.append(
                "Some times come more than once. Their rows are fitted as replicates."
            )


def _tables(content: bytes) -> list[Table]:
    if len(content) > MAX_BYTES:
        raise InputError(TOO_LARGE)
    sheets = (workbook if content.startswith(workbook.SIGNATURES) else text).sheets_of(content)
    if not any(sheet.rows for sheet in sheets):
        raise InputError("The file is empty.")
    if not (tables := tables_of(sheets)):
        raise InputError(
            "No table of numbers was found. It needs a column of times, a column for each "
            "species, and a row for each time. Within a column, use one unit and plain numbers."
        )
    return tables


def _chosen(tables: list[Table], wanted: str) -> Table:
    options = {str(number): table for number, table in enumerate(tables, 1)}
    if wanted in options or (len(tables) == 1 and not wanted):
        return options[wanted or "1"]
    *sides, last = tables
    names = {side.columns[-1].headings for side in sides}
    if not wanted and last.joins == len(sides) == len(names) == len(last.columns) / 2:
        return last  # each is one species, with its times
    titles = {number: table.title for number, table in options.items()}
    each = {number: title for number, title in titles.items() if not options[number].joins}
    raise Question(
        f"The file holds {len(each)} tables. Which is to be fitted?", "table", titles, each
    )


def _blame_a_column(layout: Layout) -> None:
    """With too few series, one of the other columns may be meant for one."""
    for column in layout.table.columns:
        if not column.filled:
            raise InputError(f"The column {quote(column.name)} has no values.")
        if not column.numeric and any(map(is_value, column.filled[:100])):
            cells = enumerate(column.cells)
            first = next(i for i, cell in cells if not is_missing(cell) and not is_value(cell))
            raise InputError(
                f"{column.place(first)}: {quote(column.cells[first])} is not a number, and nor are "
                "half or more of that column. Use one unit, and plain numbers."
            )
