"""Builds a `Dataset` from the chosen series of an experiment."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.fit.dataset import ADDRESS, Culture, Dataset, LeftOut
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.pauses import pause
from lvapp.data import vocabulary as words
from lvapp.data.choices import Choices, Question, items_of
from lvapp.data.columns import Column, bad_cells, numbers_of
from lvapp.data.labels import Experiment
from lvapp.data.limits import LARGEST, MAX_ROWS, SMALLEST, TOO_LONG
from lvapp.data.roles import Roles, listing
from lvapp.data.series import Layout, Series
from lvapp.errors import InputError, choice, quote
from lvapp.models.model import Model
from lvapp.models.system import Array, Mask

MOST_SHOWN = 500
"""The most omitted counts that are kept for drawing."""
BASES = {"10": "to base 10", "e": "natural logarithms", "2": "to base 2", "none": "plain counts"}

Run = tuple[int, ...]
"""Identifies a replicate: by its column, its labels, and its place among unlabelled repeats."""
Count = tuple[float, float, str, Run]
"""A time, a value, the address of its cell, and its replicate if the model is a map."""


@dataclass
class Counts:
    """Gathers the counts of one fit, and keeps track of those that it leaves out."""

    layout: Layout
    model: Model
    labels: Indices
    """For each row of the table, a number for its combination of labels."""

    def __post_init__(self) -> None:
        self.left_out: list[LeftOut] = []
        self.rows: set[int] = set()
        self.missing, self.omitted, self.zero = 0, 0, ""
        self.bases: dict[Column, str] = {}
        """The base of each column that holds logarithms."""

    def dataset(self, roles: Roles, experiment: Experiment) -> Dataset:
        """Return the counts of these series in this experiment."""
        self.bases = self._logarithms([*filter(None, roles.together + roles.alone)])
        together = [
            self._of(one, experiment.rows, i) if one else [] for i, one in enumerate(roles.together)
        ]
        cultures = [_culture(together)]
        for i, own in enumerate(roles.together):
            single = roles.alone[i] if roles.alone else None
            rows = experiment.rows if single else experiment.alone[i] if experiment.alone else None
            if rows is not None and rows.any() and (series := single or own):
                alone = self._of(series, rows, i)
                cultures.append(_culture([alone * (i == j) for j in range(len(together))]))
        long = not all(one.rows.all() for one in roles.counted)
        # A count whose time was mistyped has no place in the plot.
        times = cultures[0].times
        near = 1.5 * np.ptp(times) + abs(times - times.mean()).min()
        shown = [one for one in self.left_out if not one[3] or abs(one[1] - times.mean()) <= near]
        return Dataset(
            tuple(cultures),
            tuple(_species_name(one, bool(cultures[1:])) if one else "" for one in roles.together),
            self.layout.time_name(roles.counted),
            max(len(culture.times) for culture in cultures) if long else len(self.rows),
            roles.either_order,
            self.zero,
            tuple(listing([one]) for one in roles.together),
            tuple(shown[:: len(shown) // MOST_SHOWN + 1]),
            self.omitted,
        )

    @property
    def notes(self) -> list[str]:
        """Notes for the user on the counts that were converted from logarithms or left out."""
        missing = self.missing
        gaps = f"{missing} empty or missing cell{'s were' if missing > 1 else ' was'} left out."
        names = words.some_of([quote(column.name) for column in self.bases], 3)
        bases = " or ".join(sorted({*self.bases.values()}))
        logs = f"The counts were worked out from the logarithms to base {bases} under {names}."
        asked = self.omission_notes(self.omitted, self.layout.choices)
        return [logs] * bool(self.bases) + [gaps] * bool(missing) + asked

    @staticmethod
    def omission_notes(count: int, choices: Choices) -> list[str]:
        """Return a note that lists the user's omissions, if any. They came to `count` counts."""
        parts = [
            item if item[0].isalpha() or "!" in item else f"row{'s' * (not item.isdigit())} {item}"
            for item in items_of(choices.omit)
        ]
        ends = (("before", choices.since.strip()), ("after", choices.until.strip()))
        parts += [f"times {side} {time}" for side, time in ends if time]
        counted = f"{count or 'No'} count{'s are' if count > 1 else ' is'} left out"
        return [f"{counted}, as you chose: {words.some_of(parts)}."] * bool(parts)

    def _of(self, series: Series, rows: Mask, species: int) -> list[Count]:
        """Return the counts of a series in these rows, with those of all its replicates."""
        before = self.omitted
        parts = enumerate(series.parts)
        found = [count for place, part in parts for count in self._in(part, rows, species, place)]
        if not found:
            why = " that are not left out" * (self.omitted > before)
            raise InputError(f"The column {quote(series.name)} has no values{why}.")
        if len(found) > MAX_ROWS:
            raise InputError(TOO_LONG)
        return found

    def _in(self, series: Series, rows: Mask, species: int, place: int) -> list[Count]:
        """Return one column's counts in these rows, and record omissions. A bad cell raises.

        `place` is the column's index among those that are pooled.
        """
        pause()
        layout, omissions, at = (
            self.layout,
            self.layout.omissions,
            np.flatnonzero(series.rows & rows),
        )
        clock = layout.clocks.get(series.column, layout.time)
        column, times = series.column.part(at), layout.times[clock][at]
        runs = _runs(times, self.labels[at], place) if self.model.discrete else [()] * len(at)
        outside = (times < omissions.since) | (times > omissions.until)
        chosen = column.omitted(omissions) | clock.part(at).omitted(omissions)
        if (gone := np.flatnonzero(outside | chosen)).size:
            dropped = column.part(gone)
            self.omitted += len(dropped.filled)
            for i, value in zip(gone.tolist(), self._unlogged(series, dropped.rough), strict=True):
                if abs(value) <= LARGEST and not np.isnan(times[i]):
                    cell = column.address(i) * (not outside[i])
                    self.left_out.append((species, times[i], value, cell))
        kept = np.flatnonzero(~outside & ~chosen)
        column, times = column.part(kept), times[kept]
        values = self._unlogged(series, numbers_of(column, layout.table, layout.choices))
        if (wild := (values > LARGEST) | ((values < SMALLEST) & (values > 0))).any():
            trouble = "{} is beyond the logarithm of any count."
            raise bad_cells(column, np.flatnonzero(wild), trouble)
        seen = ~np.isnan(values)
        if not self.model.may_be_negative and (values < 0).any():
            raise bad_cells(column, np.flatnonzero(values < 0), "a population cannot be {}.")
        if (untimed := seen & np.isnan(times)).any():
            raise bad_cells(clock.part(at[kept]), np.flatnonzero(untimed), "the time is missing.")
        self.missing += int((~seen & ~np.isnan(times)).sum())
        self.rows.update(at[kept][seen].tolist())
        self.zero = self.zero or "".join(map(column.place, np.flatnonzero(values <= 0)[:1]))
        found = np.flatnonzero(seen).tolist()
        return [(times[i], values[i], column.address(i), runs[kept[i]]) for i in found]

    def _logarithms(self, used: list[Series]) -> dict[Column, str]:
        """Return the base of each column of logarithms: as chosen, as its name says, or asked."""
        columns, chosen = [p.column for one in used for p in one.parts], self.layout.choices.logs
        named = {c: found[0] for c in columns if (found := words.logarithm_in(c.name))}
        if chosen:
            return (
                dict.fromkeys(named or columns, chosen)
                if choice("logs", chosen, BASES) != "none"
                else {}
            )
        for column, base in named.items():
            if not base or self.model.may_be_negative:  # a variable may be the logarithm itself
                text = f"The column {quote(column.name)} seems to hold logarithms. What are they?"
                raise Question(text, "logs", BASES)
        return named

    def _unlogged(self, series: Series, values: Array) -> Array:
        if not (base := self.bases.get(series.column)):
            return values
        return np.power(np.e if base == "e" else float(base), values.clip(-200, 200))


def _runs(times: Array, labels: Indices, place: int) -> list[Run]:
    """Return the replicate of each row of a column, in the file's order.

    Where a time repeats under one label, a new replicate begins each time that the times go back.
    If instead the repeats stand together, the first of each is one replicate, and so on.
    """
    if len(np.unique(times, equal_nan=False)) == len(times):
        return [(place, 0, 0)] * len(times)
    repeats = np.zeros(len(times), int)
    for label in np.unique(labels):
        rows = np.flatnonzero((labels == label) & ~np.isnan(times))
        steps, seen = np.diff(times[rows]), Counter[float]()
        if steps.all() and len(np.unique(times[rows])) < len(rows):
            repeats[rows[1:]] = min(steps < 0, steps > 0, key=np.count_nonzero).cumsum()
            continue
        for row, time in zip(rows.tolist(), times[rows].tolist(), strict=True):
            repeats[row], seen[time] = seen[time], seen[time] + 1
    return [(place, *run) for run in zip(labels.tolist(), repeats.tolist(), strict=True)]


def _culture(species: Sequence[list[Count]]) -> Culture:
    """Merge the species' counts so that a time shares a row, and long format reads as wide does."""
    rows: dict[tuple[float, Run, int], int] = {}
    places = []
    for i, counts in enumerate(species):
        seen = Counter[tuple[float, Run]]()
        for time, value, cell, run in sorted(counts):
            row = rows.setdefault((time, run, seen[time, run]), len(rows))
            places.append((i, row, value, cell))
            seen[time, run] += 1
    values = np.full((len(species), len(rows)), np.nan)
    cells = np.full(values.shape, "", ADDRESS)
    for i, row, value, cell in places:
        values[i, row], cells[i, row] = value, cell
    numbers = {run: float(n) for n, run in enumerate(sorted({run for _, run, _ in rows}))}
    times, runs = np.array([(time, numbers[run]) for time, run, _ in rows]).T
    return Culture.of(times, values, cells, runs)


def _species_name(series: Series, designed: bool) -> str:
    """Return a series' name for its species, or nothing if it has no heading or is a sum A+B."""
    if (not series.column.headings and series.rows.all()) or series.name.startswith(
        f"{series.parts[0].name}+"
    ):
        return ""
    return (words.MIXED.removed(series.name) if designed else "") or series.name
