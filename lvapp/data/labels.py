"""Columns that sort the rows into groups, such as treatments or species."""

import re
from collections import Counter
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np

from lvapp.core.integrate.interpolation import Indices
from lvapp.data import vocabulary as words
from lvapp.data.cells import is_missing
from lvapp.data.columns import Column, simple
from lvapp.models.system import Mask

MOST_LEVELS = 400
"""Enough for a plate of 384 wells."""


def is_label(column: Column, time: Column) -> bool:
    """Whether it sorts the rows into groups that run side by side in time."""
    levels = Counter(column.cells)
    if not 1 < len(levels) <= min(MOST_LEVELS, len(column.cells) / 2) or any(
        is_missing(level) and not re.match("none|nil", level, re.IGNORECASE) for level in levels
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


def levels_of(columns: Sequence[Column], between: str = ", ") -> dict[str, Mask]:
    """The rows of each label, up to one more than can be offered."""
    names, codes = coded(columns, between)
    return {name: codes == code for code, name in enumerate(names[: MOST_LEVELS + 1])}


def coded(columns: Sequence[Column], between: str = ", ") -> tuple[list[str], Indices]:
    """Every label, and each row's. “Prey” and “prey” are one, in the spelling that comes first."""
    labels = [between.join(cells)[:200] for cells in zip(*(c.cells for c in columns), strict=True)]
    first: dict[str, tuple[int, str]] = {}
    numbers = {
        label: first.setdefault(_folded(label), (len(first), label))[0]
        for label in dict.fromkeys(labels)
    }
    return [name for _, name in first.values()], np.array([numbers[label] for label in labels])


def _folded(label: str) -> str:
    return " ".join(normalize("NFKC", label).casefold().split()).rstrip(".")
