"""A table as named columns of text."""

import re
from dataclasses import dataclass
from functools import cached_property
from unicodedata import normalize

from lvapp.data.cells import is_missing, is_value
from lvapp.errors import quote

SAMPLE = 300
"""Rows enough to tell what a column holds."""
_UNIT = re.compile(r"\s*[(\[].*[)\]]\s*$")


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    name: str
    headings: tuple[str, ...]
    """Its cell in each header row."""
    cells: list[str]
    rows: list[int]

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @cached_property
    def numeric(self) -> bool:
        """Whether it holds numbers or dates, but for a few slips."""
        sample = self.filled[:: len(self.filled) // SAMPLE + 1]
        return 2 * sum(map(is_value, sample)) > len(sample)

    @cached_property
    def aliases(self) -> set[str]:
        """All that a user may call it."""
        names = (self.name, *self.headings)
        return {simple(text) for name in names for text in (name, _UNIT.sub("", name))} - {""}

    def place(self, position: int) -> str:
        return f"Row {self.rows[position]}, column {quote(self.name)}"


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[Column]
    separator: str
    notes: tuple[str, ...]


def simple(name: str) -> str:
    return re.sub(r"[\W_]+", " ", normalize("NFKC", name).casefold()).strip()
