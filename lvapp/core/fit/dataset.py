"""Counts over time, ready to fit."""

from dataclasses import dataclass, replace

import numpy as np

from lvapp.models.system import Array


@dataclass(frozen=True, eq=False)
class Culture:
    """One run from one start. Its times rise, and may repeat."""

    times: Array
    counts: Array
    """One row per species, with NaN where there is no count. An absent species has none."""

    @classmethod
    def of(cls, times: Array, counts: Array) -> "Culture":
        """In an order that does not depend on the file's, and without the empty rows."""
        order = np.lexsort((*counts, times))
        order = order[~np.isnan(counts[:, order]).all(axis=0)]
        return cls(times[order], counts[:, order])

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

    def swapped(self) -> "Dataset":
        cultures = tuple(Culture(c.times, c.counts[::-1]) for c in self.cultures)
        return replace(self, cultures=cultures, names=self.names[::-1])
