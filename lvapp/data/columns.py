"""A table as named columns of text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from lvapp.data.cells import is_missing, is_value
from lvapp.errors import InputError, quote
from lvapp.lazy import lazy

SAMPLE = 300
"""Rows enough to tell what a column holds."""
_UNIT = re.compile(r"\s*[(\[].*[)\]]\s*$")


class Named(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def aliases(self) -> set[str]: ...
    @property
    def index(self) -> int: ...


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    name: str
    headings: tuple[str, ...]
    """Its cell in each header row."""
    cells: list[str]
    rows: list[int]
    sheet: str = ""
    """What its addresses begin with, if the file has several sheets."""

    @lazy
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @lazy
    def numeric(self) -> bool:
        """Whether it holds numbers or dates, but for a few slips."""
        sample = self.filled[:: len(self.filled) // SAMPLE + 1]
        return 2 * sum(map(is_value, sample)) > len(sample)

    @lazy
    def aliases(self) -> set[str]:
        """All that a user may call it."""
        names = (self.name, *self.headings)
        return {simple(text) for name in names for text in (name, _UNIT.sub("", name))} - {""}

    @property
    def counts_rows(self) -> bool:
        counted = ([str(first + i) for i in range(len(self.cells))] for first in (0, 1))
        return len(self.cells) > 4 and self.cells in counted

    def place(self, position: int) -> str:
        return f"Row {self.rows[position]}, column {quote(self.name)}"

    def address(self, position: int) -> str:
        """As a spreadsheet has it."""
        return f"{self.sheet}{self._letters}{self.rows[position]}"

    @lazy
    def _letters(self) -> str:
        letters, rest = "", self.index + 1
        while rest:
            rest, last = divmod(rest - 1, 26)
            letters = chr(ord("A") + last) + letters
        return letters

    def part(self, positions: NDArray[np.intp]) -> "Column":
        at = positions.tolist()
        return replace(self, cells=[self.cells[i] for i in at], rows=[self.rows[i] for i in at])

    def without(self, gone: Sequence[bool]) -> "Column":
        cells = ["" if out else cell for cell, out in zip(self.cells, gone, strict=True)]
        return replace(self, cells=cells) if any(gone) else self


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    columns: list[Column]
    separator: str
    notes: tuple[str, ...]
    joins: int = 0
    """How many tables side by side it is made of."""


def simple(name: str) -> str:
    return re.sub(r"[\W_]+", " ", normalize("NFKC", name).casefold()).strip()


def named(wanted: str, options: Sequence[Named], field: str) -> int:
    """The position of a column by its name, the name without its unit, or its number."""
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
