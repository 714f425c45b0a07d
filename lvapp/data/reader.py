"""Reads a file into a `Dataset`, or one for each experiment, with notes on how it was read."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lvapp.core.fit.dataset import Dataset
from lvapp.core.fit.equations import without_lags
from lvapp.core.pauses import pause
from lvapp.data.cells import is_missing, is_value
from lvapp.data.choices import EACH, Choices, Omissions, Question
from lvapp.data.columns import Table
from lvapp.data.counts import Counts
from lvapp.data.files import sheets_of
from lvapp.data.labels import Experiment, Experiments
from lvapp.data.limits import MAX_COUNTS, MAX_FITS, TOO_MANY
from lvapp.data.roles import Roles, roles_of
from lvapp.data.series import Layout, Series, candidates
from lvapp.data.tables import tables_of
from lvapp.data.vocabulary import some_of
from lvapp.errors import InputError, choice, quote
from lvapp.models.model import Model


@dataclass
class Reading:
    """The result of each stage that the reader finished, which the page shows even on a refusal."""

    tables: list[Table] = field(default_factory=list)
    table: Table | None = None
    layout: Layout | None = None
    roles: Roles | None = None
    experiments: Experiments | None = None
    experiment: Experiment | None = None
    notes: list[str] = field(default_factory=list)
    dataset: Dataset | None = None
    trouble: InputError | None = None
    """The refusal or the Question that stopped the reader."""
    units: dict[str, "Reading"] = field(default_factory=dict)
    """The reading of each experiment, by name, if each is to be fitted separately."""

    @property
    def used(self) -> list[Series]:
        """The series that are fitted."""
        return [*filter(None, self.roles.together + self.roles.alone)] if self.roles else []

    @property
    def used_columns(self) -> set[int]:
        """The indices of the columns that give the times, the labels and the counts."""
        if not self.layout:
            return set()
        counts = [part.column for one in self.used for part in one.parts]
        return {c.index for c in (*self.layout.timing, *self.layout.labels, *counts)}

    @property
    def pooled(self) -> list[tuple[str, str, str]]:
        """The replicates pooled here, each as its name and the key and value that choose it."""
        if not self.roles or not self.experiments or not self.experiment:
            return []
        sets = list(zip(*(one.members for one in self.roles.counted), strict=False))
        if sets and not any(self.roles.alone):
            return [
                (" and ".join(s.name for s in one), "columns", self.roles.replacing(one))
                for one in sets
            ]
        runs = self.experiments.runs_in(self.experiment)
        return [(run, "group", run) for run in runs if runs[1:]]


def read_data(content: bytes, model: Model, choices: Choices) -> Reading:
    """Read a file for a model. Bad data raise nothing, but are reported in the reading.

    The reading has a `dataset`, or `units` if each experiment is fitted, or else its `trouble`.
    """
    try:
        reader = _Reader(content, without_lags(model))
    except InputError as error:
        return Reading(trouble=error.with_traceback(None))
    reading = reader.read(choices)
    try:
        _check_omissions(reader.tables if choices.each else [reading.table], choices)
        units = reader.units(choices) if choices.each else {}
    except InputError as error:
        return replace(reading, dataset=None, trouble=error)
    parts = [*units.values()] or [reading]
    unused = {table: _unused([p for p in parts if p.table is table]) for table in reader.tables}
    for part in parts:
        part.notes += unused[part.table] if part.table else []
    if choices.only in units or not any(unit.dataset for unit in units.values()):
        return units.get(choices.only) or parts[0]
    left_out = sum(unit.dataset.omitted for unit in parts if unit.dataset)
    shared = [note for layout in reader.layouts.values() for note in layout.notes([])]
    notes = [*reader.notes, *shared, *(note for some in unused.values() for note in some)]
    notes = [*dict.fromkeys(notes), *Counts.omission_notes(left_out, choices)]
    return replace(reading, units=units, dataset=None, trouble=None, notes=notes)


class _Reader:
    """Holds a file's tables and layouts, so that its experiments need not each parse it again."""

    def __init__(self, content: bytes, model: Model) -> None:
        sheets, self.remarks = sheets_of(content)
        self.tables, skipped = tables_of(sheets)
        self.model, self.notes = model, self.remarks + skipped
        self.layouts: dict[Table, Layout] = {}
        if not self.tables:
            trouble = (
                "No table of numbers was found. It needs a column of times, a column for each "
                "species, and a row for each time. Within a column, use one unit and plain numbers."
            )
            empty = not any(sheet.rows for sheet in sheets)
            raise InputError(" ".join(["The file is empty." if empty else trouble, *self.remarks]))

    def read(self, choices: Choices) -> Reading:
        """Return the reading for one fit, with any refusal as its `trouble`."""
        reading = Reading(self.tables, notes=[*self.notes])
        try:
            self._read(reading, choices)
        except Question as question:
            reading.trouble = question.with_traceback(None)
        except InputError as error:  # a formula or a hidden sheet may be the cause
            reading.trouble = InputError(" ".join([str(error), *self.remarks]))
        return reading

    def units(self, choices: Choices) -> dict[str, Reading]:
        """Return a reading for each treatment or run, by name."""
        choice("each", choices.each, EACH)
        units, total = dict[str, Reading](), 0
        for names, reading in self._split(choices, ()):
            name = ", ".join(names) or "all"
            units[name + f" ({len(units) + 1})" * (name in units)] = reading
            total += reading.dataset.size if reading.dataset else 0
            if len(units) > MAX_FITS or total > MAX_COUNTS:
                raise InputError(TOO_MANY)
        return units

    def _split(
        self, choices: Choices, names: tuple[str, ...]
    ) -> Iterator[tuple[tuple[str, ...], Reading]]:
        """Yield each fit's names and reading, by giving every answer to each “which?” in turn."""
        reading = self.read(choices)
        parts = reading.pooled if choices.each == "run" else []
        asked = reading.trouble
        if isinstance(asked, Question) and asked.each and not getattr(choices, asked.key):
            parts = [(name, asked.key, value) for value, name in asked.each.items()]
        parts = [part for part in parts if choices.answered(*part[1:]) != choices]
        if parts and not names and _plainly_too_many(reading, choices):
            raise InputError(TOO_MANY)
        if not parts or len(names) > 4:
            yield names, reading
            return
        for name, key, value in parts:
            wider = [one for one in names if not {*one.split(", ")} <= {*name.split(", ")}]
            yield from self._split(choices.answered(key, value), (*wider, name))

    def _read(self, reading: Reading, choices: Choices) -> None:
        """Fill in a reading, stage by stage, until it is whole or something is refused."""
        model = self.model
        reading.table = table = _chosen(self.tables, choices.table)
        pause()
        if table not in self.layouts:
            self.layouts[table] = Layout(table, choices, len(model.states))
        reading.layout = layout = self.layouts[table]
        if len(layout.series) < len(model.states) and all(choices.columns):
            _blame_a_column(table, len(model.states) > 2 and bool(layout.series))
        reading.roles = roles = roles_of(layout.series, model, choices)
        pair = len(roles.counted) == len(model.states) == 2
        reading.experiments = experiments = layout.experiments(roles.counted, pair)
        reading.experiment = experiment = experiments.chosen(choices.group)
        pooled = experiments.notes(experiment) + [
            f"{len(s.members)} columns from {quote(s.members[0].name)} are fitted as replicates."
            for s in reading.used
            if s.members
        ]
        reading.notes += layout.notes(reading.used) + pooled + _renamed(roles, model, choices)
        unlabelled = np.zeros(len(experiment.rows), np.intp)
        counts = Counts(layout, model, experiments.run if experiments.labels else unlabelled)
        reading.dataset = data = counts.dataset(roles, experiment)
        reading.notes += counts.notes
        if not pooled and not np.diff(data.cultures[0].times).all():
            reading.notes.append(
                "Some times come more than once. Their rows are fitted as replicates"
                f"{', matched from step to step by their order in the file' * model.discrete}."
            )


def _renamed(roles: Roles, model: Model, choices: Choices) -> list[str]:
    """Return a note on the columns that were taken for variables of another name, unasked."""
    pairs = [
        f"{quote(one.name)} for {state.label}"
        for one, state in zip(roles.together, model.states, strict=True)
        if one and one.name not in (state.name, state.label)
    ]
    guessed = not choices.columns and (len(model.states) > 2 or not all(roles.together))
    return [f"Taken by name: {some_of(pairs)}."] * bool(pairs and guessed)


def _plainly_too_many(reading: Reading, choices: Choices) -> bool:
    """Return whether separate fits would exceed a limit, as far as is known before reading each."""
    runs = reading.experiments.runs if reading.experiments and not choices.group else []
    whole = not (reading.roles or choices.omit or choices.since or choices.until)
    series = candidates(reading.layout.series) if reading.layout and whole else []
    counts = sum(len(column.filled) for column in {one.column for one in series})
    return counts > MAX_COUNTS or (choices.each == "run" and len(runs) > MAX_FITS)


def _chosen(tables: list[Table], wanted: str) -> Table:
    """Return the table with this number, or the only plausible one, or ask which."""
    options = {str(number): table for number, table in enumerate(tables, 1)}
    if wanted in options or (len(tables) == 1 and not wanted):
        return options[wanted or "1"]
    *sides, last = tables
    names = {side.columns[-1].headings for side in sides}
    if not wanted and last.joins == len(sides) == len(names) == len(last.columns) / 2:
        return last  # each is one species, with its times
    titles = {number: table.title for number, table in options.items()}
    each = {number: title for number, title in titles.items() if not options[number].joins}
    shown = dict(list(titles.items())[:12])
    text = f"There is no table {quote(wanted)}. " * bool(wanted)
    text += f"The file holds {len(each)} table{'s' * (len(each) > 1)}. Which is to be fitted?"
    raise Question(text, "table", shown, each, len(titles) - len(shown))


def _blame_a_column(table: Table, may_be_empty: bool) -> None:
    """Explain a lack of series by refusing any column that is empty or only partly numbers."""
    for column in table.columns:
        if not any(column.cells) and not may_be_empty:
            raise InputError(f"The column {quote(column.name)} has no values.")
        if not column.numeric and any(map(is_value, column.filled[:100])):
            cells = enumerate(column.cells)
            first = next(i for i, cell in cells if not is_missing(cell) and not is_value(cell))
            raise InputError(
                f"{column.place(first)}: {quote(column.cells[first])} is not a number, and nor are "
                "half or more of that column. Use one unit, and plain numbers."
            )


def _check_omissions(tables: Sequence[Table | None], choices: Choices) -> None:
    """Refuse a cell or a row that is not among the data, as leaving it out would do nothing."""
    omissions, known = Omissions.of(choices), [table for table in tables if table]
    if not known or not choices.omit:
        return
    rows = np.unique(np.concatenate([table.columns[0].rows for table in known]))
    extent = f"The data are in rows {rows[0]} to {rows[-1]}."
    for first, last in omissions.rows:
        if not ((first <= rows) & (rows <= last)).any():
            raise InputError(
                f"There is no row {first} to leave out. {extent} A row goes by its number in the "
                "file, and not by its time."
            )
    found = Counter[str]()
    for column in (column for table in known for column in table.columns):
        for at in np.flatnonzero(column.omitted(replace(omissions, rows=()))).tolist():
            found.update((address := column.address(at), address.split("!")[-1]))
    # A cell of another sheet may have been left out while each was fitted.
    if strays := [c for c in omissions.cells if c not in found and (choices.each or "!" not in c)]:
        raise InputError(f"There is no cell {min(strays)} to leave out. {extent}")


def _unused(readings: Sequence[Reading]) -> list[str]:
    """Return notes that name the columns, the series and the groups that no fit of a table uses."""
    read = [one for one in readings if one.roles]
    if not read or not (layout := read[0].layout):
        return []
    columns = set().union(*(one.used_columns for one in read))
    taken = {part.name for one in read for whole in one.used for part in (whole, *whole.members)}
    names = [c.name for c in layout.table.columns if c.index not in columns]
    names += [
        s.name for s in candidates(layout.series) if s.index in columns and s.name not in taken
    ]
    notes = [f"Not used: {some_of([*map(quote, names)], 12)}."] * bool(names)
    if (experiments := read[0].experiments) and (fitted := [r.experiment for r in read]):
        rows = np.any([m for one in fitted if one for m in (one.rows, *one.alone)] or [True], 0)
        others = [quote(one.name) for one in experiments.treatments if not (one.rows & rows).any()]
        notes += [f"Not in this fit: {some_of(others)}."] * bool(others)
    return notes
