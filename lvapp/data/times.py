"""Which column is the time, and its values: numbers, dates, or parts such as a day and an hour."""

import re
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

import numpy as np

from lvapp.data import vocabulary as words
from lvapp.data.cells import is_missing
from lvapp.data.columns import SAMPLE, Column, Table, named, simple
from lvapp.data.dates import NO_DAY, first_year, is_date, lacks_year, moments
from lvapp.data.questions import Choices, Question
from lvapp.data.values import bad_cells, numbers_of
from lvapp.errors import InputError, choice, quote
from lvapp.models.system import Array

ORDERS = ("day-first", "month-first")
_PARTS = (
    (words.Words("year yr"), words.Words("month"), 12, 1),
    (words.Words("week"), words.Words("day"), 7, 0),
    (words.Words("day"), words.Words("hour hr h"), 24, 0),
    (words.Words("hour hr h"), words.Words("minute min"), 60, 0),
)
"""A unit, a part of it, how many of those it has, and the number of the first."""


@dataclass(frozen=True)
class Times:
    values: Array
    """NaN where a cell is empty."""
    name: str
    note: str = ""


def time_column(table: Table, choices: Choices) -> Column:
    if choices.time:
        return table.columns[named(choices.time, table.columns, "time")]
    columns = [c for c in table.columns if c.numeric and len(set(c.filled)) > 1]
    if not columns:
        raise InputError("No column of times was found. Time must run down the rows.")
    dated = [column for column in columns if is_dated(column)]
    called = [c for c in columns if c in dated or _unit(c) in words.TIME]
    if not called:
        plain = [c for c in columns if c.name not in words.SPARE and c.name not in words.GROUP]
        index = len(plain) > 2 and not plain[0].headings and plain[0].counts_rows
        return plain[1] if index and plain[1].headings else (plain or columns)[0]
    finest = max(called, key=lambda column: len(set(column.filled)))
    if dated and _clock_beside(dated[0], table):
        return dated[0]
    told_apart = _distinct(*called)
    for column in called:
        if any(_distinct(column, part) == told_apart for part, _, _ in _part_of(column, table)):
            return column
    if told_apart > len(set(finest.cells)) and not dated:
        names = " and ".join(quote(column.name) for column in called)
        text = f"The time seems to be spread over {names}. Make one column of it, or choose one."
        raise Question(text, "time", {column.name: column.name for column in called})
    return dated[0] if dated and len(set(dated[0].filled)) == len(set(finest.filled)) else finest


def companions(column: Column, table: Table) -> list[Column]:
    """The other columns that are part of this time."""
    parts = [part for part, _, _ in _part_of(column, table)]
    return [*filter(None, [_clock_beside(column, table)])] if is_dated(column) else parts


def _clock_beside(column: Column, table: Table) -> Column | None:
    beside = (c for c in table.columns if c.index == column.index + 1 and _is_clock(c))
    return None if _is_clock(column) else next(beside, None)


def _distinct(*columns: Column) -> int:
    """How many rows these columns tell apart."""
    return len(set(zip(*(column.cells for column in columns), strict=True)))


def _unit(column: Column) -> str:
    return " ".join(heading.split("(")[0].split("/")[0] for heading in column.headings)


def _part_of(column: Column, table: Table) -> list[tuple[Column, int, int]]:
    """The column that divides this one's unit, as hours do a day, with the last two of _PARTS."""
    return [
        (other, count, first)
        for whole, part, count, first in _PARTS
        if _unit(column) in whole
        for other in table.columns
        if other is not column and len(simple(_unit(other)).split()) == 1 and _unit(other) in part
        if all(cell.isdecimal() and len(cell) < 3 and int(cell) <= count for cell in other.cells)
        if _distinct(column, other) > max(_distinct(column), _distinct(other))
    ][:1]


def _counted(column: Column, table: Table, choices: Choices) -> Times:
    values = numbers_of(column, table, choices)
    for part, count, first in _part_of(column, table):
        note = f"The time is {quote(column.name)} together with {quote(part.name)}."
        return Times(values + (numbers_of(part, table, choices) - first) / count, column.name, note)
    short = all(re.fullmatch(r"[0-3]?\d\.(0[1-9]|1[0-2])", cell) for cell in column.filled)
    if short and column.filled and ("dat" in simple(column.name) or (np.diff(values) < -10).any()):
        raise _no_year(column, column.cells.index(column.filled[0]))
    return Times(values, column.name)


def _no_year(column: Column, at: int) -> InputError:
    return InputError(
        f"{column.place(at)}: {quote(column.cells[at])} looks like a date without its year. Write "
        "dates as 2026-03-31, or give the days since the start."
    )


def is_dated(column: Column) -> bool:
    sample = column.filled[:SAMPLE]
    compact = all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d", cell) for cell in sample)
    return bool(sample) and (compact or 2 * sum(map(is_date, sample)) > len(sample))


def times_of(column: Column, table: Table, choices: Choices) -> Times:
    if not is_dated(column):
        return _counted(column, table, choices)
    if all(map(first_year, column.filled)):
        years = np.array([first_year(cell) for cell in column.cells], dtype=float)
        return Times(years, column.name, "Each season is counted by the year in which it begins.")
    cells = [re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", cell) for cell in column.cells]
    if clock := _clock_beside(column, table):
        cells = [
            f"{day} {'' if is_missing(hour) else hour}".strip()
            for day, hour in zip(cells, clock.cells, strict=True)
        ]
    filled = [i for i, cell in enumerate(column.cells) if not is_missing(cell)]
    stamps = _moments(column, filled, [cells[i] for i in filled], choices)
    first, values = min(stamps), np.full(len(cells), np.nan)
    if first.year == NO_DAY.year:
        _check_midnight(column, filled, stamps)
        unit, elapsed = "hours", [(stamp - first).total_seconds() / 3600 for stamp in stamps]
    elif len({(stamp.month, stamp.day, stamp.time()) for stamp in stamps}) == 1:
        unit, elapsed = "years", [float(stamp.year - first.year) for stamp in stamps]
    else:
        unit, elapsed = "days", [(stamp - first).total_seconds() / 86400 for stamp in stamps]
    values[filled] = elapsed
    origin = (
        cells[filled[stamps.index(first)]]
        if first.year == NO_DAY.year
        else f"{first.day} {first:%B} {first.year}"
    )
    return Times(values, unit, f"Time is counted in {unit} from {origin}.")


def _is_clock(column: Column) -> bool:
    found = [moments(cell)[0] for cell in column.filled[:10]]
    return bool(found) and all(moment and moment.year == NO_DAY.year for moment in found)


def _check_midnight(column: Column, filled: list[int], stamps: list[datetime]) -> None:
    """Past midnight, or past noon with no PM. Going back to the first time begins a replicate."""
    latest = max(stamps) - NO_DAY
    for at, (before, after) in zip(filled[1:], pairwise(stamps), strict=True):
        back = (before - after).total_seconds() / 3600
        if (
            not latest.days
            and back > (0 if latest.seconds < 13 * 3600 else 12)
            and after != stamps[0]
        ):
            raise InputError(
                f"{column.place(at)}: the clock goes back, so the time is in doubt. Use 24 hours "
                "and add the date, or give the hours since the start."
            )


def _moments(
    column: Column, filled: list[int], cells: list[str], choices: Choices
) -> list[datetime]:
    both = [moments(cell) for cell in cells]
    orders = [[pair[order] for pair in both] for order in (0, 1)]
    if choices.dates:
        orders = [orders[ORDERS.index(choice("dates", choices.dates, ORDERS))]]
    whole = [[moment for moment in order if moment] for order in orders if all(order)]
    if not whole:
        at = min(orders, key=lambda order: order.count(None)).index(None)
        if lacks_year(cells[at]):
            raise _no_year(column, filled[at])
        trouble = (
            "{} is not a date like the others. Dates such as 2026-03-31 are always understood."
        )
        raise bad_cells(column, [filled[at]], trouble)
    if whole[0] != whole[-1]:
        at = next(i for i, (a, b) in enumerate(both) if a != b)
        options = {
            name: f"{order[at].day} {order[at]:%B}"
            for name, order in zip(ORDERS, whole, strict=True)
        }
        text = f"{column.place(filled[at])}: is the day or the month first in {quote(cells[at])}?"
        raise Question(text, "dates", options)
    return whole[0]
