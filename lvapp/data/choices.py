"""The user's choices on how to read a file, and the questions that ask for them."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from lvapp.data.limits import LARGEST
from lvapp.errors import InputError, quote
from lvapp.models.model import Domain
from lvapp.numbers import Limits, read_number

EACH = ("treatment", "run")
"""The ways to make many fits: with each treatment's replicates pooled, or with each run apart."""
MOST_RANGES = 200
"""The most rows and ranges of rows that a list of omissions may name."""
_CELL = re.compile(r"(?:[0-9]{1,3}!)?[A-Z]{1,3}[0-9]{1,7}")
_ROWS = re.compile(r"([0-9]{1,7})(?:[-–]([0-9]{1,7}))?")
_TIMES = Limits(Domain.ANY, 0, LARGEST)


@dataclass(frozen=True)
class Choices:
    """How to read a file. The fields are named as the flags of `lvapp fit`; empty means “guess”."""

    table: str = ""
    time: str = ""
    columns: tuple[str, ...] = ()
    """For each species, the name of its series, or nothing if it was not counted. A+B pools two."""
    alone: tuple[str, ...] = ()
    """For each species, the name of the series in which it grew alone."""
    group: str = ""
    decimal: str = ""
    dates: str = ""
    logs: str = ""
    """The base if the counts are logarithms, or “none” if they only seem to be."""
    keep: str = ""
    """Cells whose times are right, although they look mistyped."""
    omit: str = ""
    """Cells and rows to leave out, as in B6, 9, 12-14."""
    since: str = ""
    until: str = ""
    each: str = ""
    """One of EACH to make a fit for each experiment, or empty for a single fit."""
    only: str = ""
    """The name of one fit to single out, among those that `each` gives."""
    anyway: str = ""
    """A model family that the user wants fitted although the data suggest another."""

    def answered(self, key: str, value: str) -> "Choices":
        """Return these choices with `key` set to `value`. Cells to omit or keep are toggled."""
        if key in ("omit", "keep"):
            value = toggled(getattr(self, key), value)
        given = tuple(value.split(",")) * bool(value) if key == "columns" else value
        return replace(self, **dict[str, Any]({key: given}))


class Question(InputError):
    """An ambiguity in a file, which the user settles by giving the choice `key` a value.

    `options` maps each offered value to its label. `each` does the same for the values that could
    all be fitted in turn. `more` counts the answers that are not listed. `keep` names cells that
    the user may instead declare correct.
    """

    def __init__(
        self,
        text: str,
        key: str,
        options: Mapping[str, str],
        each: Mapping[str, str] | None = None,
        more: int = 0,
        keep: str = "",
    ) -> None:
        listed = "; ".join(
            value if value == words else f"{value} ({words})" for value, words in options.items()
        )
        rest = f" There are {more} more." * bool(more)
        rest += " To fit them all, give --each." * bool(each)
        rest += f" If it is right, give --keep {keep}." * bool(keep)
        super().__init__(f"{text} Give --{key} as one of: {listed}.{rest}")
        self.text, self.key, self.options, self.each, self.more = text, key, options, each, more
        self.keep = keep


@dataclass(frozen=True)
class Omissions:
    """What the user leaves out: cells, ranges of rows, and times outside `since` to `until`."""

    cells: frozenset[str]
    rows: tuple[tuple[int, int], ...]
    since: float
    until: float

    @classmethod
    def of(cls, choices: Choices) -> "Omissions":
        """Parse the choices `omit`, `since` and `until`. Raise InputError if one is malformed."""
        cells, rows = set[str](), list[tuple[int, int]]()
        for item in items_of(choices.omit):
            if _CELL.fullmatch(item):
                cells.add(item)
            elif (match := _ROWS.fullmatch(item)) and len(rows) < MOST_RANGES:
                rows.append((first := int(match[1]), last := int(match[2] or match[1])))
                if last < first:
                    raise InputError(f"The rows {item} run backwards. Write {last}-{first}.")
            else:
                raise InputError(
                    f"{quote(item)} cannot be left out. Name a cell as B6, or rows as 6 or 6-9."
                )
        since, until = (
            read_number(text, field, _TIMES) if text.strip() else end
            for text, field, end in (
                (choices.since, "The first time", -math.inf),
                (choices.until, "The last time", math.inf),
            )
        )
        if since >= until:
            raise InputError("The first time must come before the last.")
        return cls(frozenset(cells), tuple(rows), since, until)


def items_of(omit: str) -> list[str]:
    """Return the cells and the rows in a list such as “B6, 9, 12-14”."""
    return re.findall(r"[^\s,;]+", omit.upper())


def toggled(omit: str, cells: str) -> str:
    """Return the list `omit` with each of `cells` added, or removed if it was there already."""
    before, given = items_of(omit), items_of(cells)
    return ", ".join(
        item for item in dict.fromkeys(before + given) if (item in before) != (item in given)
    )
