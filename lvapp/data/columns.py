"""A table's columns: their names, their addresses, and their cells as numbers."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from lvapp.data.cells import is_missing, is_value, readings
from lvapp.data.choices import Choices, Omissions, Question
from lvapp.data.limits import LARGEST, SMALLEST
from lvapp.data.vocabulary import simple
from lvapp.errors import InputError, choice, quote
from lvapp.lazy import lazy
from lvapp.models.system import Array, Mask

SAMPLE = 300
"""The number of rows that is enough to tell what a column holds."""
MOST_BAD = 50
"""The most bad cells that one answer to a question can leave out."""
MARKS = ("point", "comma")
_UNIT = re.compile(r"\s*[(\[].*[)\]]\s*$")


class Named(Protocol):
    """Something that a user can choose by name or by number: a column or a series."""

    @property
    def name(self) -> str:
        """The name that the user sees."""

    @property
    def aliases(self) -> set[str]:
        """The names that also choose it, in lower case and without punctuation."""

    @property
    def index(self) -> int:
        """The position of its column in the file, from 0."""


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table: its cells as text, and the number of each cell's row in the file."""

    index: int
    name: str
    headings: tuple[str, ...]
    """Its cell in each header row."""
    cells: list[str]
    rows: list[int]
    sheet: str = ""
    """The prefix of its cells' addresses, such as “2!”, if the file has several sheets."""

    @lazy
    def filled(self) -> list[str]:
        """The cells that are neither empty nor marked as missing."""
        return [cell for cell in self.cells if not is_missing(cell)]

    @lazy
    def numeric(self) -> bool:
        """Whether most of the filled cells are numbers or dates, which allows for typing errors."""
        sample = self.filled[:: len(self.filled) // SAMPLE + 1]
        return 2 * sum(map(is_value, sample)) > len(sample)

    @lazy
    def rough(self) -> Array:
        """The cells as numbers, with NaN for the rest. An ambiguous 1.234 is read as a decimal."""
        both = ((None, None) if is_missing(cell) else readings(cell) for cell in self.cells)
        return np.array([comma if point is None else point for point, comma in both], float)

    @lazy
    def nonzero(self) -> Mask:
        """A mask of the cells that are neither missing nor 0."""
        return np.array([not is_missing(c) and 0 not in readings(c) for c in self.cells], bool)

    @property
    def merged(self) -> bool:
        """Whether most entries have an empty cell below them, as merged cells do when saved."""
        below = [after for cell, after in pairwise(self.cells) if cell]
        return bool(self.cells[0]) and 2 * below.count("") > max(len(below), 2)

    @lazy
    def aliases(self) -> set[str]:
        """The simplified names that choose it: its name and headings, with or without a unit."""
        names = (self.name, *self.headings)
        return {simple(text) for name in names for text in (name, _UNIT.sub("", name))} - {""}

    @property
    def counts_rows(self) -> bool:
        """Whether it only numbers the rows, from 0 or 1. It takes five rows to tell."""
        counted = ([str(first + i) for i in range(len(self.cells))] for first in (0, 1))
        return len(self.cells) > 4 and self.cells in counted

    def place(self, position: int) -> str:
        """Return a cell's row and column in words, to begin a message."""
        return f"Row {self.rows[position]}, column {quote(self.name)}"

    def address(self, position: int) -> str:
        """Return a cell's address as a spreadsheet writes it, such as B6."""
        return f"{self.sheet}{self.letters}{self.rows[position]}"

    @lazy
    def letters(self) -> str:
        """The column's letters in a spreadsheet: A, B, …, AA."""
        letters, rest = "", self.index + 1
        while rest:
            rest, last = divmod(rest - 1, 26)
            letters = chr(ord("A") + last) + letters
        return letters

    def part(self, positions: NDArray[np.intp]) -> "Column":
        """Return a copy with only the cells at these positions."""
        at = positions.tolist()
        return replace(self, cells=[self.cells[i] for i in at], rows=[self.rows[i] for i in at])

    def filled_down(self) -> "Column":
        """Return a copy in which each empty cell holds the entry above it."""
        cells: Iterable[str] = accumulate(self.cells, lambda above, cell: cell or above)
        return replace(self, cells=[*cells])

    def omitted(self, omissions: Omissions) -> Mask:
        """Return a mask of the cells left out. An address with no sheet applies to every sheet."""
        rows, found = np.array(self.rows, int), np.zeros(len(self.rows), bool)
        for first, last in omissions.rows:
            found |= (first <= rows) & (rows <= last)
        if cells := omissions.cells:
            addresses = map(self.address, range(len(rows)))
            found |= np.array([a in cells or a.split("!")[-1] in cells for a in addresses], bool)
        return found

    def without(self, gone: Sequence[bool]) -> "Column":
        """Return the column with its cells emptied where `gone` is true."""
        cells = ["" if out else cell for cell, out in zip(self.cells, gone, strict=True)]
        return replace(self, cells=cells) if any(gone) else self


@dataclass(frozen=True, eq=False)
class Table:
    """A table found in a file. Its title tells it from the file's other tables."""

    title: str
    columns: list[Column]
    separator: str
    joins: int = 0
    """The number of side-by-side tables that were joined to make it, or 0."""


def named(wanted: str, options: Sequence[Named], field: str) -> int:
    """Return the position of the one option that `wanted` names, or raise InputError.

    It tries the exact name, an alias, the column's number, and then whole words within the name.
    """
    word = simple(wanted)
    for matches in (
        [option.name == wanted for option in options],
        [word in option.aliases for option in options],
        [word == str(option.index + 1) for option in options],
        [bool(word) and f" {word} " in f" {simple(option.name)} " for option in options],
    ):
        if sum(matches) == 1:
            return matches.index(True)
    known = ", ".join(quote(option.name) for option in options[:20])
    raise InputError(f"{field}: no one column is called {quote(wanted)}. There are {known}.")


def numbers_of(column: Column, table: Table, choices: Choices) -> Array:
    """Return a column's numbers, with NaN where one is missing. A bad cell raises a Question."""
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


def bad_cells(
    column: Column, positions: Iterable[int], trouble: str, possible: bool = False
) -> Question:
    """Return a Question that offers to leave out the cells at these positions.

    `trouble` says what is wrong with the first, with {} for its text. If `possible` is true, the
    user may instead declare that cell correct.
    """
    first, *others = list(positions)[:MOST_BAD]
    options = {column.address(first): "Leave it out"}
    if others:
        every = ",".join(map(column.address, (first, *others)))
        options[every] = f"Leave out {len(others) + 1} such cells"
    words = f"{column.place(first)}: {trouble.format(quote(column.cells[first]))}"
    keep = column.address(first) * possible
    return Question(f"{words} Correct it, or leave it out.", "omit", options, keep=keep)


def _decimal_mark(column: Column, table: Table, choices: Choices, doubtful: list[int]) -> int:
    """Return the index in MARKS of the decimal mark in ambiguous cells such as 1,234, or ask.

    The column's other cells may settle it, or else those of the whole table.
    """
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
