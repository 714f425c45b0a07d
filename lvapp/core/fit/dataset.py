"""Counts over time, ready to fit."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lvapp.core.integrate.interventions import Intervention
from lvapp.models.system import Array

ADDRESS = "U14"
"""The type of a cell's address, with room for its sheet."""
LeftOut = tuple[int, float, float, str]
"""A species, a time, a count, and the address of its cell if it was left out by that."""


@dataclass(frozen=True, eq=False)
class Culture:
    """One run from one start. Its times rise, and may repeat."""

    times: Array
    counts: Array
    """One row per species, with NaN where there is no count. An absent species has none."""
    cells: NDArray[np.str_]
    """Likewise, where each count stands in its file, as B6."""

    @classmethod
    def of(cls, times: Array, counts: Array, cells: NDArray[np.str_] | None = None) -> "Culture":
        """In an order that does not depend on the file's, and without the empty rows."""
        order = np.lexsort((*counts, times))
        order = order[~np.isnan(counts[:, order]).all(axis=0)]
        cells = np.full(counts.shape, "") if cells is None else cells
        return cls(times[order], counts[:, order], cells[:, order])

    @property
    def present(self) -> list[bool]:
        return [not np.isnan(row).all() for row in self.counts]


@dataclass(frozen=True, eq=False)
class Dataset:
    cultures: tuple[Culture, ...]
    """All the species together, and then any monocultures."""
    names: tuple[str, ...]
    time_name: str
    rows: int
    either_order: bool = False
    """True if nothing says which series is which species, and it matters."""
    zero: str = ""
    """The place of the first count that has no logarithm."""
    columns: tuple[str, ...] = ()
    """What chooses each series."""
    left_out: tuple[LeftOut, ...] = ()
    """Those to draw, which may not be all."""
    omitted: int = 0
    """How many counts the user has left out."""
    events: tuple[Intervention, ...] = ()
    """What was done to the populations, at times of the data's own clock."""

    @property
    def size(self) -> int:
        """How many counts there are."""
        return sum(int((~np.isnan(culture.counts)).sum()) for culture in self.cultures)

    @property
    def positive(self) -> bool:
        """Whether every count has a logarithm."""
        return not any((culture.counts <= 0).any() for culture in self.cultures)

    @property
    def collapsed(self) -> bool:
        """Whether no count is negative, and some series ends at 0 after it was above it."""
        rows = [row[~np.isnan(row)] for culture in self.cultures for row in culture.counts]
        ended = any(row.any() and not row[-1] for row in rows)
        return ended and not any((row < 0).any() for row in rows)

    def swapped(self) -> "Dataset":
        return replace(
            self,
            cultures=tuple(Culture(c.times, c.counts[::-1], c.cells[::-1]) for c in self.cultures),
            names=self.names[::-1],
            columns=self.columns[::-1],
            left_out=tuple((1 - one[0], *one[1:]) for one in self.left_out),
        )
