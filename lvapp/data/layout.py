"""What the columns of a table are for: times, series and labels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lvapp.data import vocabulary as words
from lvapp.data.cells import readings
from lvapp.data.clocks import clocks_of, twins_in
from lvapp.data.columns import Column, Table, named
from lvapp.data.experiments import Experiments
from lvapp.data.limits import MAX_ROWS, TOO_LONG
from lvapp.data.omissions import Omissions
from lvapp.data.questions import Choices
from lvapp.data.series import Series, series_of
from lvapp.data.times import Times, companions, is_dated, time_column, times_of
from lvapp.data.values import LARGEST, SMALLEST
from lvapp.errors import InputError, quote
from lvapp.lazy import lazy
from lvapp.models.system import Array


class Layout:
    def __init__(self, table: Table, choices: Choices, size: int) -> None:
        if len(table.columns[0].cells) > MAX_ROWS:
            raise InputError(TOO_LONG)
        _check_upright(table)
        self.table, self.choices, self.omissions = table, choices, Omissions.of(choices)
        self.clocks = clocks_of(table, twins := twins_in(table))
        """The time of each column, if they have several."""
        asked = choices.time and table.columns[named(choices.time, table.columns, "time")]
        if asked and asked not in self.clocks.values():
            self.clocks = {}
        self._timers = list(dict.fromkeys(self.clocks.values())) or [time_column(table, choices)]
        self.time = self._timers[0]
        series, self.labels = series_of(table, self.time, self._timers, size)
        self.series = [replace(one, spare=True) if one.column in twins else one for one in series]
        self._experiments: dict[tuple[Series, ...], Experiments] = {}

    def experiments(self, used: tuple[Series, ...]) -> Experiments:
        if used not in self._experiments:
            self._experiments = {used: Experiments.of(self.labels, used)}
        return self._experiments[used]

    @lazy
    def times(self) -> dict[Column, Array]:
        return dict(zip(self._timers, np.split(self._read.values, len(self._timers)), strict=True))

    def time_name(self, used: Sequence[Series]) -> str:
        if self._read.note:
            return self._read.name
        first, *others = {self.clocks.get(one.column, self.time) for one in used}
        return first.name if first.headings and not others else "time"

    def notes(self, used: Sequence[Series]) -> list[str]:
        if self.clocks:
            pairs = (
                f"{quote(one.name)} at {quote(self.clocks[one.column].name)}"
                for one in used
                if not one.members
            )
            return [
                *filter(None, [self._read.note]),
                f"Each series has its own times: {', '.join(pairs) or 'those beside it'}.",
            ]
        if self._read.note or self.choices.time or self.time.name in words.TIME:
            return [self._read.note] * bool(self._read.note)
        return [f"No heading names the time, so {quote(self.time.name)} was taken for it."]

    @lazy
    def _read(self) -> Times:
        """Several time columns are read as one, so that their dates count from one day."""
        timing = [*self._timers, *companions(self.time, self.table)]
        blanked = {column: self._blanked(column) for column in timing}
        table = replace(self.table, columns=[blanked.get(c, c) for c in self.table.columns])
        each = [times_of(blanked[timer], table, self.choices) for timer in self._timers]
        if not self.clocks or not each[0].note:
            return replace(each[0], values=np.concatenate([one.values for one in each]))
        cells = [cell for timer in self._timers for cell in blanked[timer].cells]
        joined = replace(self.time, cells=cells, rows=self.time.rows * len(each))
        return times_of(joined, replace(table, columns=[joined]), self.choices)

    def _blanked(self, column: Column) -> Column:
        """Without what is left out, but for plain numbers, which place the counts that are."""
        out, dated = self.omissions.within(column).tolist(), is_dated(column)
        cells = zip(out, column.cells, strict=True)
        return column.without([gone and (dated or not _is_plain(cell)) for gone, cell in cells])


def _is_plain(cell: str) -> bool:
    value = readings(cell)[0]
    return value is not None and (value == 0 or SMALLEST <= abs(value) <= LARGEST)


def _check_upright(table: Table) -> None:
    labels, *others = table.columns
    rows = len(labels.cells)
    if not labels.numeric and rows < 6 <= len(others) and len(set(labels.cells)) == rows:
        raise InputError(
            "This table seems to lie sideways. Transpose it, so that time runs down the rows and "
            "each species has a column."
        )
