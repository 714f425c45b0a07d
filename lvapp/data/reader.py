"""A file → a `Dataset`, with an account of how it was read."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from lvapp.core.fit.dataset import Culture, Dataset
from lvapp.core.pauses import pause
from lvapp.data import text, workbook
from lvapp.data import vocabulary as words
from lvapp.data.cells import is_value
from lvapp.data.columns import Column, Table
from lvapp.data.limits import MAX_BYTES, MAX_ROWS, TOO_LARGE, TOO_LONG
from lvapp.data.questions import Choices, Question
from lvapp.data.roles import Roles, roles_of
from lvapp.data.series import Experiments, Series, experiments_of, series_of
from lvapp.data.tables import tables_of
from lvapp.data.times import time_column, times_of
from lvapp.data.values import numbers_of
from lvapp.errors import InputError, quote
from lvapp.models.model import Model
from lvapp.models.system import Array, Mask

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@dataclass
class Reading:
    """As far as the reader came, so that the page can show it beside a refusal."""

    tables: list[Table] = field(default_factory=list)
    table: Table | None = None
    time: Column | None = None
    series: list[Series] = field(default_factory=list)
    experiments: Experiments | None = None
    roles: Roles | None = None
    notes: list[str] = field(default_factory=list)
    dataset: Dataset | None = None
    trouble: InputError | None = None


def read_data(content: bytes, model: Model, choices: Choices) -> Reading:
    reading = Reading()
    try:
        _read(reading, content, model, choices)
    except InputError as error:
        reading.trouble = error
    return reading


def _read(reading: Reading, content: bytes, model: Model, choices: Choices) -> None:
    reading.tables = _tables(content)
    reading.table = table = _chosen(reading.tables, choices.table)
    reading.notes += table.notes[:5]
    if len(table.columns[0].cells) > MAX_ROWS:
        raise InputError(TOO_LONG)
    _check_upright(table)
    pause()
    reading.time = time = time_column(table, choices)
    reading.series, labels = series_of(table, time)
    if len(model.states) > 2:
        raise InputError("Fits are for one or two species, and this model has three.")
    reading.experiments = experiments = experiments_of(labels, time, choices)
    if len(reading.series) < len(model.states):
        _blame_a_column(table, choices)
    reading.roles = roles = roles_of(reading.series, model, choices)
    times = times_of(time, table, choices)
    reading.notes += filter(None, (times.note, experiments.note))
    if not choices.time and not times.note and time.name not in words.TIME:
        reading.notes.append(f"No heading names the time, so {quote(time.name)} was taken for it.")
    if unused := [
        s for s in reading.series if not s.spare and s not in roles.together + roles.alone
    ]:
        reading.notes.append(f"Not used: {', '.join(quote(s.name) for s in unused[:6])}.")

    counts: dict[Series | None, Array] = {None: np.full(len(time.cells), np.nan)}
    for series in filter(None, roles.together + roles.alone):
        pause()
        counts[series] = _counts(series, table, choices, series.rows & experiments.rows, model)
    used = ~np.isnan(list(counts.values())).all(axis=0)
    for at in np.flatnonzero(used & np.isnan(times.values))[:1]:
        raise InputError(f"{time.place(at)}: the time is missing. Fill it in, or remove the row.")
    layouts: list[tuple[Series | None, ...]] = [roles.together]
    layouts += [(one, None)[:: -1 if i else 1] for i, one in enumerate(roles.alone) if one]
    cultures = tuple(_culture(times.values, [counts[one] for one in layout]) for layout in layouts)
    reading.notes += _gaps(counts, experiments) + _repeats(cultures[0], experiments)
    zeros = [
        s.column.place(at) for s, n in counts.items() if s for at in np.flatnonzero(n <= 0)[:1]
    ]
    long = not all(one.rows.all() for one in roles.together)
    reading.dataset = Dataset(
        cultures,
        tuple(_species_name(one, bool(layouts[1:])) for one in roles.together),
        times.name if time.headings or times.note else "time",
        max(len(culture.times) for culture in cultures) if long else int(used.sum()),
        roles.either_order,
        zeros[0] if zeros else "",
    )


def _tables(content: bytes) -> list[Table]:
    if len(content) > MAX_BYTES:
        raise InputError(TOO_LARGE)
    if content.startswith(_OLD_EXCEL):
        raise InputError("This is an old xls workbook, or a locked one. Save it as xlsx or CSV.")
    sheets = (
        workbook.sheets_of(content) if content.startswith(b"PK\3\4") else [text.sheet_of(content)]
    )
    if not any(sheet.rows for sheet in sheets):
        raise InputError("The file is empty.")
    if not (tables := [table for sheet in sheets for table in tables_of(sheet)]):
        raise InputError(
            "No table of numbers was found. It needs a column of times, a column for each "
            "species, and a row for each time. Within a column, use one unit and plain numbers."
        )
    return tables


def _chosen(tables: list[Table], wanted: str) -> Table:
    options = {str(number): table for number, table in enumerate(tables, 1)}
    if wanted in options or (len(tables) == 1 and not wanted):
        return options[wanted or "1"]
    titles = {number: table.title for number, table in options.items()}
    raise Question(f"The file holds {len(tables)} tables. Which is to be fitted?", "table", titles)


def _check_upright(table: Table) -> None:
    labels, *others = table.columns
    rows = len(labels.cells)
    if not labels.numeric and rows < 6 <= len(others) and len(set(labels.cells)) == rows:
        raise InputError(
            "This table seems to lie sideways. Transpose it, so that time runs down the rows and "
            "each species has a column."
        )


def _blame_a_column(table: Table, choices: Choices) -> None:
    """With too few series, one of the other columns may be meant for one."""
    for column in table.columns:
        if not column.filled:
            raise InputError(f"The column {quote(column.name)} has no values.")
        if not column.numeric and any(map(is_value, column.filled[:100])):
            numbers_of(column, table, choices)


def _counts(series: Series, table: Table, choices: Choices, rows: Mask, model: Model) -> Array:
    column = series.column
    cells = [cell if kept else "" for cell, kept in zip(column.cells, rows.tolist(), strict=True)]
    counts = numbers_of(Column(column.index, column.name, (), cells, column.rows), table, choices)
    if np.isnan(counts).all():
        raise InputError(f"The column {quote(series.name)} has no values.")
    for at in np.flatnonzero(counts < 0)[: int(not model.typed)]:
        raise InputError(
            f"{column.place(at)}: a population cannot be {quote(cells[at])}. Correct it, or leave "
            "the cell empty."
        )
    return counts


def _culture(times: Array, counts: list[Array]) -> Culture:
    """Counts at one time share a row, so that long format gives the same as wide."""
    rows: dict[tuple[float, int], list[float]] = {}
    for i, values in enumerate(counts):
        seen = Counter[float]()
        for time, value in sorted(
            zip(*(a[~np.isnan(values)].tolist() for a in (times, values)), strict=True)
        ):
            rows.setdefault((time, seen[time]), [np.nan] * len(counts))[i] = value
            seen[time] += 1
    return Culture.of(np.array([time for time, _ in rows]), np.array(list(rows.values())).T)


def _gaps(counts: dict[Series | None, Array], experiments: Experiments) -> list[str]:
    missing = sum(int(np.isnan(n[s.rows & experiments.rows]).sum()) for s, n in counts.items() if s)
    return [
        f"{missing} empty or missing cell{'s were' if missing > 1 else ' was'} left out."
    ] * bool(missing)


def _repeats(culture: Culture, experiments: Experiments) -> list[str]:
    repeated = not experiments.note and not np.diff(culture.times).all()
    return ["Some times come more than once. Their rows are fitted as replicates."] * repeated


def _species_name(series: Series, designed: bool) -> str:
    if not series.column.headings and series.rows.all():
        return ""
    return (words.MIXED.removed(series.name) if designed else "") or series.name
