"""The series in a table, wide or long, and the experiments that they belong to."""

from collections import Counter
from dataclasses import dataclass
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from lvapp.data import vocabulary as words
from lvapp.data.cells import is_missing
from lvapp.data.columns import Column, Table, simple
from lvapp.data.questions import Choices, Question
from lvapp.data.times import companions, is_dated
from lvapp.errors import quote
from lvapp.models.system import Mask

ALL = "all"
MOST_LEVELS = 40


@dataclass(frozen=True, eq=False)
class Series:
    """The values of a column in some of its rows."""

    name: str
    aliases: set[str]
    column: Column
    rows: Mask
    spare: bool = False
    """Whether it looks like an index or a setting, and no count."""

    @property
    def index(self) -> int:
        return self.column.index


@dataclass(frozen=True)
class Experiments:
    names: list[str]
    chosen: str
    rows: Mask
    note: str = ""


def series_of(table: Table, time: Column) -> tuple[list[Series], list[Column]]:
    """Every series, and the columns that label experiments."""
    timing = [time, *companions(time, table)]
    others = [column for column in table.columns if column not in timing and column.filled]
    labels = [column for column in others if _is_label(column, time)]
    values = [c for c in others if c.numeric and c not in labels and not is_dated(c)]
    counts = [column for column in values if not _is_spare(column)]
    keys = _species_keys(labels, counts)
    everywhere = np.ones(len(time.cells), bool)
    if not keys:
        return [Series(c.name, c.aliases, c, everywhere, c not in counts) for c in values], labels
    counts = [column for column in counts if column.name in words.COUNT] or counts
    levels = _levels(keys, " ")
    names = list(dict.fromkeys(levels.tolist()))[: 2 * MOST_LEVELS]
    series = [
        Series(
            f"{name} {column.name}" if counts[1:] else name, {simple(name)}, column, levels == name
        )
        for column in counts
        for name in names
    ]
    return series, [label for label in labels if label not in keys]


def experiments_of(labels: list[Column], time: Column, choices: Choices) -> Experiments:
    """Numbered runs are taken for replicates. Named ones may differ, so the user is asked."""
    everywhere = np.ones(len(time.cells), bool)
    if not labels:
        return Experiments([], "", everywhere)
    levels = _levels(labels, ", ")
    names, by = (
        list(dict.fromkeys(levels.tolist()))[:MOST_LEVELS],
        ", ".join(c.name for c in labels),
    )
    replicates = all(c.name in words.RUN and (c.numeric or "rep" in simple(c.name)) for c in labels)
    wanted = choices.group or ALL * replicates
    if wanted == ALL:
        note = f"The {len(names)} runs under {quote(by)} are fitted as replicates."
        return Experiments(names, ALL, everywhere, note)
    found = [name for name in names if wanted == name] or [
        name for name in names if simple(wanted) in map(simple, name.split(", "))
    ]
    if len(found) != 1:
        text = f"The file holds {len(names)} experiments, under {quote(by)}. Which is to be fitted?"
        raise Question(text, "group", {**{name: name for name in names}, ALL: "all, as replicates"})
    return Experiments(names, found[0], levels == found[0])


def _levels(columns: list[Column], between: str) -> NDArray[np.str_]:
    """Each row's label. “Prey” and “prey” are one, in the spelling that comes first."""
    labels = [between.join(cells)[:200] for cells in zip(*(c.cells for c in columns), strict=True)]
    first: dict[str, str] = {}
    spelling = {label: first.setdefault(_folded(label), label) for label in dict.fromkeys(labels)}
    return np.array([spelling[label] for label in labels])


def _folded(label: str) -> str:
    return " ".join(normalize("NFKC", label).casefold().split()).rstrip(".")


def _is_label(column: Column, time: Column) -> bool:
    """Whether it sorts the rows into a few groups that run side by side in time."""
    levels = Counter(column.cells)
    if not 1 < len(levels) <= min(MOST_LEVELS, len(column.cells) / 2) or any(
        map(is_missing, levels)
    ):
        return False
    if column.name in words.GROUP or (column.name in words.SPECIES and not column.numeric):
        return True
    pairs = set(zip(column.cells, time.cells, strict=True))
    if column.numeric:
        # A setting, such as a temperature, has each of its few values at most of the times.
        everywhere = len(pairs) >= 0.8 * len(levels) * len(set(time.cells))
        return simple(column.name) == "species" or (everywhere and min(levels.values()) > 3)
    return len(pairs) >= 1.3 * len(set(time.cells))


def _species_keys(labels: list[Column], counts: list[Column]) -> list[Column]:
    """In long format, the column that names the species, and any that says alone or mixed."""
    design = [c for c in labels if any(level in words.MIXED for level in set(c.cells))]
    rest = [column for column in labels if column not in design]
    species = [column for column in rest if column.name in words.SPECIES]
    if not species and len(counts) == 1:
        species = [c for c in rest if c.name not in words.GROUP and not c.numeric]
    return species[:1] + design[:1]


def _is_spare(column: Column) -> bool:
    """A constant, a count of rows, a second time, or one whose name says so."""
    name = column.name.split("(")[0]
    parts = simple(name).split() or [""]
    by_name = parts[-1] in words.SPARE or parts[0] in ("unnamed", "ln", "log", "log10", "log2")
    another_time = len(parts) == 1 and len(parts[0]) > 1 and name in words.TIME
    return by_name or another_time or len(set(column.filled)) == 1 or column.counts_rows
