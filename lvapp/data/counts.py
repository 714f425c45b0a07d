"""The chosen series of an experiment, as a `Dataset`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.fit.dataset import ADDRESS, Culture, Dataset, LeftOut
from lvapp.core.pauses import pause
from lvapp.data import vocabulary as words
from lvapp.data.cells import readings
from lvapp.data.experiments import Experiment
from lvapp.data.layout import Layout
from lvapp.data.limits import MAX_ROWS, TOO_LONG
from lvapp.data.roles import Roles, listing
from lvapp.data.series import Series
from lvapp.data.values import LARGEST, bad_cells, numbers_of
from lvapp.errors import InputError, quote
from lvapp.models.system import Mask

MOST_SHOWN = 500
"""Of the counts that are left out."""

Count = tuple[float, float, str]
"""A time, a value and the address of its cell."""


@dataclass
class Counts:
    layout: Layout
    signed: bool

    def __post_init__(self) -> None:
        self.left_out: list[LeftOut] = []
        self.rows: set[int] = set()
        self.missing, self.zero = 0, ""

    def dataset(self, roles: Roles, experiment: Experiment) -> Dataset:
        together = [self._of(one, experiment.rows, i) for i, one in enumerate(roles.together)]
        cultures = [_culture(together)]
        for i, own in enumerate(roles.together):
            single = roles.alone[i] if roles.alone else None
            rows = experiment.rows if single else experiment.alone[i] if experiment.alone else None
            if rows is not None and rows.any():
                cultures.append(_culture([self._of(single or own, rows, i), []][:: -1 if i else 1]))
        long = not all(one.rows.all() for one in roles.together)
        return Dataset(
            tuple(cultures),
            tuple(_species_name(one, bool(cultures[1:])) for one in roles.together),
            self.layout.time_name(roles.together),
            max(len(culture.times) for culture in cultures) if long else len(self.rows),
            roles.either_order,
            self.zero,
            tuple(listing([one]) for one in roles.together),
            tuple(self.left_out[:: len(self.left_out) // MOST_SHOWN + 1]),
        )

    @property
    def notes(self) -> list[str]:
        missing, chosen = self.missing, len(self.left_out)
        gaps = f"{missing} empty or missing cell{'s were' if missing > 1 else ' was'} left out."
        asked = f"{chosen} count{'s are' if chosen > 1 else ' is'} left out, as you chose."
        return [gaps] * bool(missing) + [asked] * bool(chosen)

    def _of(self, series: Series, rows: Mask, species: int) -> list[Count]:
        before = len(self.left_out)
        found = [count for part in series.parts for count in self._in(part, rows, species)]
        if not found:
            why = " that are not left out" * bool(self.left_out[before:])
            raise InputError(f"The column {quote(series.name)} has no values{why}.")
        if len(found) > MAX_ROWS:
            raise InputError(TOO_LONG)
        return found

    def _in(self, series: Series, rows: Mask, species: int) -> list[Count]:
        pause()
        layout, omissions, at = (
            self.layout,
            self.layout.omissions,
            np.flatnonzero(series.rows & rows),
        )
        clock = layout.clocks.get(series.column, layout.time)
        column, times = series.column.part(at), layout.times[clock][at]
        outside = (times < omissions.since) | (times > omissions.until)
        chosen = omissions.within(column) | omissions.within(clock.part(at))
        for i in np.flatnonzero((outside | chosen) & ~np.isnan(times)).tolist():
            point, comma = readings(column.cells[i])
            value = comma if point is None or layout.choices.decimal == "comma" else point
            if value is not None and abs(value) <= LARGEST:
                self.left_out.append(
                    (species, times[i], value, column.address(i) * (not outside[i]))
                )
        kept = np.flatnonzero(~outside & ~chosen)
        column, times = column.part(kept), times[kept]
        values = numbers_of(column, layout.table, layout.choices)
        seen = ~np.isnan(values)
        if not self.signed and (values < 0).any():
            raise bad_cells(column, np.flatnonzero(values < 0), "a population cannot be {}.")
        if (untimed := seen & np.isnan(times)).any():
            raise bad_cells(clock.part(at[kept]), np.flatnonzero(untimed), "the time is missing.")
        self.missing += int((~seen & ~np.isnan(times)).sum())
        self.rows.update(at[kept][seen].tolist())
        self.zero = self.zero or "".join(map(column.place, np.flatnonzero(values <= 0)[:1]))
        return [(times[i], values[i], column.address(i)) for i in np.flatnonzero(seen).tolist()]


def _culture(species: Sequence[list[Count]]) -> Culture:
    """Counts at one time share a row, so that long format gives the same as wide."""
    rows: dict[tuple[float, int], int] = {}
    places = []
    for i, counts in enumerate(species):
        seen = Counter[float]()
        for time, value, cell in sorted(counts):
            places.append((i, rows.setdefault((time, seen[time]), len(rows)), value, cell))
            seen[time] += 1
    values = np.full((len(species), len(rows)), np.nan)
    cells = np.full(values.shape, "", ADDRESS)
    for i, row, value, cell in places:
        values[i, row], cells[i, row] = value, cell
    return Culture.of(np.array([time for time, _ in rows]), values, cells)


def _species_name(series: Series, designed: bool) -> str:
    if (not series.column.headings and series.rows.all()) or series.name.startswith(
        f"{series.parts[0].name}+"
    ):
        return ""
    return (words.MIXED.removed(series.name) if designed else "") or series.name
