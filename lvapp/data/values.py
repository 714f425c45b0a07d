"""A column as numbers: its decimal mark, and its dates as a time."""

import re
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from lvapp.data.cells import is_missing, readings
from lvapp.data.columns import SAMPLE, Column, Table
from lvapp.data.dates import NO_DAY, is_date, moments
from lvapp.data.questions import Choices, Question
from lvapp.errors import InputError, choice, quote
from lvapp.models.system import Array

LARGEST, SMALLEST = 1e15, 1e-30
MARKS, ORDERS = ("point", "comma"), ("day-first", "month-first")


@dataclass(frozen=True)
class Times:
    values: Array
    """NaN where a cell is empty."""
    name: str
    note: str = ""


def numbers_of(column: Column, table: Table, choices: Choices) -> Array:
    """NaN where a value is missing."""
    both = [(np.nan, np.nan) if is_missing(cell) else readings(cell) for cell in column.cells]
    if (None, None) in both:
        at = both.index((None, None))
        raise InputError(
            f"{column.place(at)}: {quote(column.cells[at])} is not a number. Correct it, or "
            "leave the cell empty."
        )
    doubtful = [i for i, (a, b) in enumerate(both) if None not in (a, b) and a != b and a == a]
    mark = _decimal_mark(column, table, choices, doubtful) if doubtful else 0
    values = np.array(
        [pair[1 - mark] if pair[mark] is None else pair[mark] for pair in both], float
    )
    for at in np.flatnonzero((abs(values) > LARGEST) | ((abs(values) < SMALLEST) & (values != 0)))[
        :1
    ]:
        raise InputError(
            f"{column.place(at)}: the size of {quote(column.cells[at])} must be 0, or from "
            f"{SMALLEST:g} to {LARGEST:g}."
        )
    return values


def _decimal_mark(column: Column, table: Table, choices: Choices, doubtful: list[int]) -> int:
    """For cells such as 1,234. Other cells of the column may tell, or else those of the table."""
    if choices.decimal:
        return MARKS.index(choice("decimal", choices.decimal, MARKS))
    for columns in ([column], [other for other in table.columns if other.numeric]):
        pairs = (readings(cell) for other in columns for cell in other.filled[: 10 * SAMPLE])
        if len(marks := {pair.index(None) for pair in pairs if pair.count(None) == 1}) == 1:
            return 1 - marks.pop()
    cell = column.cells[doubtful[0]]
    # A point is the usual mark. But 950 beside 1.020 looks like thousands, as does a semicolon.
    hundreds = any(len(other) == 3 and other.isdigit() for other in column.filled)
    if "," not in cell and table.separator != ";" and not hundreds:
        return 0
    point, comma = (f"it means {value:g}" for value in readings(cell))
    text = f"{column.place(doubtful[0])}: is {quote(cell)} a decimal, or does it have thousands?"
    raise Question(text, "decimal", {"point": point, "comma": comma})


def is_dated(column: Column) -> bool:
    sample = column.filled[:SAMPLE]
    compact = all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d", cell) for cell in sample)
    return bool(sample) and (compact or 2 * sum(map(is_date, sample)) > len(sample))


def times_of(column: Column, table: Table, choices: Choices) -> Times:
    if not is_dated(column):
        return Times(numbers_of(column, table, choices), column.name)
    cells = [re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", cell) for cell in column.cells]
    clock = next((c for c in table.columns if c.index == column.index + 1 and _is_clock(c)), None)
    if clock and not _is_clock(column):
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
    for at, before, after in zip(filled[1:], stamps, stamps[1:], strict=False):
        if (before - after).total_seconds() > 12 * 3600 and max(stamps).day == 1:
            raise InputError(
                f"{column.place(at)}: the clock goes back, so the day is in doubt. Add the date, "
                "or give the hours since the start."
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
        raise InputError(
            f"{column.place(filled[at])}: {quote(cells[at])} is not a date like the others. "
            "Dates such as 2026-03-31 are always understood."
        )
    if whole[0] != whole[-1]:
        at = next(i for i, (a, b) in enumerate(both) if a != b)
        options = {
            name: f"{order[at].day} {order[at]:%B}"
            for name, order in zip(ORDERS, whole, strict=True)
        }
        text = f"{column.place(filled[at])}: is the day or the month first in {quote(cells[at])}?"
        raise Question(text, "dates", options)
    return whole[0]
