"""The data that a model is fitted to: counts of each species over time."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from lvapp.core.integrate.interventions import Intervention
from lvapp.lazy import lazy
from lvapp.models.system import Array

ADDRESS = "U14"
"""The NumPy dtype of a spreadsheet cell's address, with room for its sheet."""
LeftOut = tuple[int, float, float, str]
"""A count that the user has excluded: its species, time, value and cell address.

The address is empty if the count lies outside the chosen range of times.
"""


@dataclass(frozen=True, eq=False)
class Culture:
    """The counts from one run of an experiment, with one start. Its times rise, and may repeat."""

    times: Array
    counts: Array
    """One row per species, with NaN where there is no count. One never counted is all NaN."""
    cells: NDArray[np.str_]
    """The address of each count in its file, such as B6, in the same shape as `counts`."""
    runs: Array
    """A number for each time's replicate. Only a map tells them apart, as it follows each."""

    @classmethod
    def of(
        cls,
        times: Array,
        counts: Array,
        cells: NDArray[np.str_] | None = None,
        runs: Array | None = None,
    ) -> "Culture":
        """Build a culture sorted by time and then count, without the times that have no count.

        The result does not depend on the order of the file's rows.
        """
        order = np.lexsort((*counts, times))
        order = order[~np.isnan(counts[:, order]).all(axis=0)]
        cells = np.full(counts.shape, "") if cells is None else cells
        runs = np.zeros(len(times)) if runs is None else runs
        return cls(times[order], counts[:, order], cells[:, order], runs[order])

    @property
    def present(self) -> list[bool]:
        """Whether each species has any count."""
        return [not np.isnan(row).all() for row in self.counts]


@dataclass(frozen=True, eq=False)
class Dataset:
    """The cultures that are fitted together, with their names and where they came from."""

    cultures: tuple[Culture, ...]
    """The culture with all the species together, counted or not, and then any monocultures."""
    names: tuple[str, ...]
    time_name: str
    rows: int
    """The number of rows of data, as reported to the user."""
    either_order: bool = False
    """True if nothing says which series is which species, and it matters."""
    zero: str = ""
    """The row and column of the first count that is 0 or less, for an error message."""
    columns: tuple[str, ...] = ()
    """The name of each series, in the form that the `--columns` option takes."""
    left_out: tuple[LeftOut, ...] = ()
    """The excluded counts to draw, which may be fewer than `omitted`."""
    omitted: int = 0
    """How many counts the user has left out."""
    events: tuple[Intervention, ...] = ()
    """Interventions on the populations, with times on the same axis as the data's."""
    origin: float = 0.0
    """The time on the data's axis at which t is 0, for rates that depend on time."""

    @lazy
    def series(self) -> list[tuple[int, int]]:
        """The culture and the species of each series of counts."""
        present = (culture.present for culture in self.cultures)
        return [(c, i) for c, some in enumerate(present) for i, here in enumerate(some) if here]

    @lazy
    def uncounted(self) -> list[int]:
        """The indices of the variables that are in the first culture, but were not counted."""
        return [i for i, here in enumerate(self.cultures[0].present) if not here]

    def first_time(self, culture: int) -> float:
        """Return the t of the equations at a culture's first count."""
        return float(self.cultures[culture].times[0]) - self.origin

    @property
    def size(self) -> int:
        """How many counts there are."""
        return sum(int((~np.isnan(culture.counts)).sum()) for culture in self.cultures)

    @property
    def positive(self) -> bool:
        """Whether every count is above 0, and so has a logarithm."""
        return not any((culture.counts <= 0).any() for culture in self.cultures)

    @property
    def collapsed(self) -> bool:
        """Whether some series falls to 0 by its last count, and no count is negative."""
        rows = [row[~np.isnan(row)] for culture in self.cultures for row in culture.counts]
        ended = any(row.any() and not row[-1] for row in rows)
        return ended and not any((row < 0).any() for row in rows)

    def swapped(self) -> "Dataset":
        """Return the dataset with its two species' series exchanged."""
        return replace(
            self,
            cultures=tuple(
                replace(c, counts=c.counts[::-1], cells=c.cells[::-1]) for c in self.cultures
            ),
            names=self.names[::-1],
            columns=self.columns[::-1],
            left_out=tuple((1 - one[0], *one[1:]) for one in self.left_out),
        )
