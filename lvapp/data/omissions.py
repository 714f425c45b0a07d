"""What the user leaves out: cells, rows, and times beyond a range."""

import re
from dataclasses import dataclass

import numpy as np

from lvapp.data.columns import Column
from lvapp.data.questions import Choices
from lvapp.data.values import LARGEST
from lvapp.errors import InputError, quote
from lvapp.models.model import Domain
from lvapp.models.system import Mask
from lvapp.numbers import Limits, read_number

_CELL = re.compile(r"(?:[0-9]{1,2}!)?[A-Z]{1,3}[0-9]{1,7}")
_ROWS = re.compile(r"([0-9]{1,7})(?:[-–]([0-9]{1,7}))?")
_TIMES = Limits(Domain.ANY, 0, LARGEST)
MOST_RANGES = 200


@dataclass(frozen=True)
class Omissions:
    cells: frozenset[str]
    rows: tuple[tuple[int, int], ...]
    since: float
    until: float

    @classmethod
    def of(cls, choices: Choices) -> "Omissions":
        cells, rows = set[str](), list[tuple[int, int]]()
        for item in items_of(choices.omit):
            if _CELL.fullmatch(item):
                cells.add(item)
            elif (match := _ROWS.fullmatch(item)) and len(rows) < MOST_RANGES:
                rows.append((int(match[1]), int(match[2] or match[1])))
            else:
                raise InputError(
                    f"{quote(item)} cannot be left out. Name a cell as B6, or rows as 6 or 6-9."
                )
        since, until = (
            read_number(text, field, _TIMES) if text.strip() else end
            for text, field, end in (
                (choices.since, "The first time", -np.inf),
                (choices.until, "The last time", np.inf),
            )
        )
        if since >= until:
            raise InputError("The first time must come before the last.")
        return cls(frozenset(cells), tuple(rows), since, until)

    def within(self, column: Column) -> Mask:
        """Which of its cells are left out. One that names no sheet is left out of each."""
        rows, found = np.array(column.rows, int), np.zeros(len(column.rows), bool)
        for first, last in self.rows:
            found |= (first <= rows) & (rows <= last)
        if self.cells:
            named = (column.address(i) for i in range(len(rows)))
            found |= np.array(
                [not self.cells.isdisjoint((a, a.split("!")[-1])) for a in named], bool
            )
        return found


def items_of(omit: str) -> list[str]:
    return re.findall(r"[^\s,;]+", omit.upper())


def toggled(omit: str, cells: str) -> str:
    """With these cells left out, or brought back if they were."""
    before, given = items_of(omit), items_of(cells)
    return ", ".join(
        item for item in dict.fromkeys(before + given) if (item in before) != (item in given)
    )
