"""A column as numbers, with the decimal mark that it uses."""

import re
from collections.abc import Iterable

import numpy as np

from lvapp.data.cells import is_missing, readings
from lvapp.data.columns import SAMPLE, Column, Table
from lvapp.data.questions import Choices, Question
from lvapp.errors import choice, quote
from lvapp.models.system import Array

LARGEST, SMALLEST = 1e15, 1e-30
MOST_BAD = 50
MARKS = ("point", "comma")


def numbers_of(column: Column, table: Table, choices: Choices) -> Array:
    """NaN where a value is missing."""
    both = [(np.nan, np.nan) if is_missing(cell) else readings(cell) for cell in column.cells]
    if (None, None) in both:
        bad = [i for i, pair in enumerate(both) if pair == (None, None)]
        units = bool(re.fullmatch(r"[\d.,]+ ?[^\W\d]+", column.cells[bad[0]]))
        raise bad_cells(
            column, bad, "{} is not a number." + " Use one unit, and plain numbers." * units
        )
    doubtful = [i for i, (a, b) in enumerate(both) if None not in (a, b) and a != b and a == a]
    mark = _decimal_mark(column, table, choices, doubtful) if doubtful else 0
    values = np.array(
        [pair[1 - mark] if pair[mark] is None else pair[mark] for pair in both], float
    )
    if (wild := (abs(values) > LARGEST) | ((abs(values) < SMALLEST) & (values != 0))).any():
        trouble = f"the size of {{}} must be 0, or from {SMALLEST:g} to {LARGEST:g}."
        raise bad_cells(column, np.flatnonzero(wild), trouble)
    return values


def bad_cells(column: Column, positions: Iterable[int], trouble: str) -> Question:
    """`trouble` is that of the first, with {} for what it holds."""
    first, *others = list(positions)[:MOST_BAD]
    options = {column.address(first): "Leave it out"}
    if others:
        every = ",".join(map(column.address, (first, *others)))
        options[every] = f"Leave out {len(others) + 1} such cells"
    words = trouble.format(quote(column.cells[first]))
    return Question(f"{column.place(first)}: {words} Correct it, or leave it out.", "omit", options)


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
