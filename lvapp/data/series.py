"""Works out which columns of a table are times, labels and counts, in wide or long format."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.data import vocabulary as words
from lvapp.data.cells import readings
from lvapp.data.choices import Choices, Omissions, items_of
from lvapp.data.columns import Column, Table, named
from lvapp.data.labels import BLANK, Experiments, coded, labels_in, levels_of
from lvapp.data.limits import LARGEST, MAX_ROWS, MAX_SERIES, SMALLEST, TOO_LONG, TOO_MANY_SERIES
from lvapp.data.times import (
    Times,
    check_strays,
    clocks_of,
    companions,
    is_dated,
    names_time,
    rough_times,
    time_column,
    times_of,
    twins_in,
    unmerged,
)
from lvapp.data.vocabulary import simple, some_of
from lvapp.errors import InputError, quote
from lvapp.lazy import lazy
from lvapp.models.system import Array, Mask

_NUMBERED = r"(?<![a-z])({})[\W_]*(?:\d{{1,3}}|(?<![a-z])[a-h]|(?<![a-z])i{{1,3}})(?![a-z\d])"
_REPLICATE = re.compile(_NUMBERED.format("|".join(words.RUNS.split())), re.IGNORECASE)
_LOOSE = re.compile(_NUMBERED.format("r|jar|vial|bottle|beaker|tank|count|od"), re.IGNORECASE)
"""Matches names such as r1 and jar 2. Two may be two species, so replicates take three."""
_LAST_NUMBER = re.compile(r"\d{1,2}\)?$")


@dataclass(frozen=True, eq=False)
class Series:
    """A candidate for one species' counts: some rows of a column, or a pool of replicates."""

    name: str
    aliases: set[str]
    column: Column
    rows: Mask
    spare: bool = False
    """Whether it looks like an index or a setting rather than a count."""
    minor: bool = False
    """Whether it duplicates part of another series, and so is used only on request."""
    members: tuple["Series", ...] = ()
    """The replicates that it pools, if it is a pool."""
    species: str = ""
    """A key that it shares with the series of the same species in other cultures."""

    @classmethod
    def pooling(cls, members: Sequence["Series"], name: str = "") -> "Series":
        """Return a series that pools these as replicates. By default it is named A+B."""
        name, first = name or "+".join(one.name for one in members), members[0]
        return cls(name, {simple(name)}, first.column, first.rows, members=tuple(members))

    @property
    def index(self) -> int:
        """The index of its column, or −2 for a pool, which no column number then matches."""
        return -2 if self.members else self.column.index

    @property
    def parts(self) -> tuple["Series", ...]:
        """The members of a pool, or else just this series."""
        return self.members or (self,)

    @lazy
    def alive(self) -> Mask:
        """A mask of the rows in which it is neither missing nor 0."""
        rows = np.zeros_like(self.rows)
        for part in self.parts:
            rows |= part.rows & part.column.nonzero
        return rows


def _series_of(table: Table, values: list[Column], labels: list[Column], size: int) -> list[Series]:
    """Return the series that columns of values and labels make, for a model of `size` species."""
    counts = [column for column in values if not _is_spare(column, table)]
    design = [c for c in labels if any(level in words.MIXED for level in set(c.cells))][:1]
    species = _species_key([column for column in labels if column not in design], counts)
    everywhere = np.ones(len(table.columns[0].cells), bool)
    found = [Series(c.name, c.aliases, c, everywhere, c not in counts) for c in values]
    counts = [column for column in counts if column.name in words.COUNT] or counts
    if species and size == 1 and species[0].name not in words.SPECIES:  # then it is a treatment
        found += [replace(one, minor=True) for one in _keyed(counts, species, [])]
    elif species:
        found = _keyed(counts, species, [])
    if design:
        keyed = _keyed(counts, species, design)
        # With a species absent from some treatments, these are the experiments of one design.
        levels, plain = levels_of(design).values(), candidates(found)
        if any(not (one.alive & level).any() for one in plain for level in levels):
            found += [replace(one, minor=True) for one in keyed]
        else:
            found = keyed
    if len(found) > MAX_SERIES:
        raise InputError(TOO_MANY_SERIES)
    return _with_pools(found)


def candidates(series: list[Series]) -> list[Series]:
    """Return the series that may be taken for a species without the user's choosing them."""
    return [one for one in series if not one.spare and not one.minor]


def _species_key(labels: list[Column], counts: list[Column]) -> list[Column]:
    """Return a list of the one label column that names the species in long format, if any."""
    species = [column for column in labels if column.name in words.SPECIES]
    if not species and len(counts) == 1:
        unnamed = [c for c in labels if c.name not in words.GROUP and c.name not in words.VESSEL]
        species = [column for column in unnamed if not column.numeric]
    return species[:1]


def _keyed(counts: list[Column], species: list[Column], design: list[Column]) -> list[Series]:
    """Return a series for each column of counts and each combination of these labels."""
    levels = levels_of(species + design, " ")
    return [
        Series(
            f"{name} {column.name}" if counts[1:] else name,
            {simple(name)},
            column,
            rows,
            species=simple(species[0].cells[rows.argmax()]) if species else column.name,
        )
        for column in counts
        for name, rows in levels.items()
    ]


def _with_pools(series: list[Series]) -> list[Series]:
    """Put a pooled series in front for columns such as rep1 and rep2, or prey 1 and prey 2."""
    stems: dict[str, list[Series]] = {}
    loose = sum(bool(_LOOSE.fullmatch(one.name)) for one in series) > 2
    for one in series:
        of_a_kind = one.name in words.PREY or one.name in words.PREDATOR
        mark = _REPLICATE.search(one.name) or (of_a_kind and _LAST_NUMBER.search(one.name))
        mark = mark or (loose and _LOOSE.fullmatch(one.name))
        if mark and not one.spare and not one.minor:
            stem = f"{one.name[: mark.start()]} {one.name[mark.end() :]}"
            stem = mark[1] if mark.re is _LOOSE else stem
            stems.setdefault(" ".join(re.findall(r"[^\s_(),.-]+", stem)), []).append(one)
    pools = [Series.pooling(members, stem) for stem, members in stems.items() if members[1:]]
    members = {one for pool in pools for one in pool.members}
    return pools + [
        replace(one, minor=True) if one in members or (pools and one.name in words.MEAN) else one
        for one in series
    ]


def _is_spare(column: Column, table: Table) -> bool:
    """Return whether a column is probably not a count.

    It may be a constant, an index, a second time or another column's logarithm, or be named as
    something else.
    """
    name = column.name.split("(")[0]
    parts = simple(name).split() or [""]
    by_name = parts[-1] in words.SPARE or parts[0] == "unnamed"
    another_time = len(parts) == 1 and len(parts[0]) > 1 and names_time(column, table)
    logged = words.logarithm_in(column.name)
    twin = any(logged[1] in c.aliases for c in table.columns if logged and c is not column)
    return by_name or another_time or twin or len(set(column.filled)) == 1 or column.counts_rows


class Layout:
    """A table's columns sorted into times, labels and series, for a model of `size` species."""

    def __init__(self, table: Table, choices: Choices, size: int) -> None:
        if len(table.columns[0].cells) > MAX_ROWS:
            raise InputError(TOO_LONG)
        _check_upright(table)
        self._merged = unmerged(table, choices)
        self.table = table = _replaced(table, self._merged)
        self.choices, self.omissions = choices, Omissions.of(choices)
        self.clocks = clocks_of(table, twins := twins_in(table))
        """Each column's own time column, if the table has several. Otherwise it is empty."""
        asked = choices.time and table.columns[named(choices.time, table.columns, "time")]
        if asked and asked not in self.clocks.values():
            self.clocks = {}
        self._timers = list(dict.fromkeys(self.clocks.values())) or [time_column(table, choices)]
        self.time = self._timers[0]
        self.timing = [*self._timers, *companions(self.time, table)]
        others = [column for column in table.columns if column not in self.timing]
        self.labels = labels_in(others, rough_times(self.time, table))
        labelling = {label.index for label in self.labels}
        values = [c for c in others if c.numeric and c.index not in labelling and not is_dated(c)]
        series = _series_of(table, values, self.labels, size)
        self.series = [replace(one, spare=True) if one.column in twins else one for one in series]
        self._experiments: dict[tuple[tuple[Series, ...], bool], Experiments] = {}

    def experiments(self, used: tuple[Series, ...], pair: bool) -> Experiments:
        """Return the experiments in which these series were counted. A `pair` may grow alone."""
        if (used, pair) not in self._experiments:
            rows, alive = [one.rows for one in used], [one.alive for one in used]
            self._experiments = {(used, pair): Experiments.of(self.labels, rows, alive, pair)}
        return self._experiments[used, pair]

    @lazy
    def times(self) -> dict[Column, Array]:
        """The values of each time column. A time that looks mistyped raises a Question."""
        times = dict(zip(self._timers, np.split(self._read.values, len(self._timers)), strict=True))
        for timer, values in times.items():
            judged = np.where(timer.omitted(self.omissions), np.nan, values)
            check_strays(timer, judged, items_of(self.choices.keep))
        return times

    def time_name(self, used: Sequence[Series]) -> str:
        """Return the title of the time axis for these series."""
        if self._read.note:
            return self._read.name
        first, *others = {self.clocks.get(one.column, self.time) for one in used}
        return first.name if first.headings and not others else "time"

    def notes(self, used: Sequence[Series]) -> list[str]:
        """Return notes on how these series' times were read, and how empty cells were filled."""
        notes = [*filter(None, [self._read.note]), *self._empty_cells]
        if self.clocks:
            pairs = (
                f"{quote(one.name)} at {quote(self.clocks[one.column].name)}"
                for one in used
                if not one.members
            )
            notes.append(f"Each series has its own times: {', '.join(pairs) or 'those beside it'}.")
        elif not (self._read.note or self.choices.time or self.time.name in words.TIME):
            notes.append(f"No heading names the time, so {quote(self.time.name)} was taken for it.")
        return notes

    @lazy
    def _empty_cells(self) -> list[str]:
        """Notes on how the empty cells among the times and the labels were filled."""
        notes = [
            f"Empty cells under {quote(c.name)} have the time above them." for c in self._merged
        ]
        for label in self.labels:
            (given,) = (column for column in self.table.columns if column.index == label.index)
            rows = zip(label.rows, label.cells, strict=True)
            blank = [str(row) for row, cell in rows if cell == BLANK]
            if given.cells.count("") > len(blank):
                notes.append(f"Empty cells under {quote(label.name)} have the label of their run.")
            if blank:
                where = f"row{'s' * (len(blank) > 1)} {some_of(blank, 3)}"
                notes.append(f"The label under {quote(label.name)} is {BLANK} in {where}.")
        return notes

    @lazy
    def _read(self) -> Times:
        """The values of all time columns, end to end. Dates count from one common origin."""
        blanked = {column: self._blanked(column) for column in self.timing}
        table = _replaced(self.table, blanked)
        runs = coded(self.labels)[1] if self.labels else np.zeros(len(self.time.cells), np.intp)
        each = [times_of(blanked[timer], table, self.choices, runs) for timer in self._timers]
        if not self.clocks or not each[0].note:
            return replace(each[0], values=np.concatenate([one.values for one in each]))
        cells = [cell for timer in self._timers for cell in blanked[timer].cells]
        joined = replace(self.time, cells=cells, rows=self.time.rows * len(each))
        runs = np.concatenate([runs * len(each) + i for i in range(len(each))])
        return times_of(joined, replace(table, columns=[joined]), self.choices, runs)

    def _blanked(self, column: Column) -> Column:
        """Return a time column with its omitted cells emptied.

        Plain numbers stay, as the plot needs them to place the omitted counts.
        """
        out, dated = column.omitted(self.omissions).tolist(), is_dated(column)
        cells = zip(out, column.cells, strict=True)
        return column.without([gone and (dated or not _is_plain(cell)) for gone, cell in cells])


def _replaced(table: Table, new: dict[Column, Column]) -> Table:
    return replace(table, columns=[new.get(column, column) for column in table.columns])


def _is_plain(cell: str) -> bool:
    value = readings(cell)[0]
    return value is not None and (value == 0 or SMALLEST <= abs(value) <= LARGEST)


def _check_upright(table: Table) -> None:
    """Refuse a table in which time seems to run across the columns."""
    labels, *others = table.columns
    rows = len(labels.cells)
    if not labels.numeric and rows < 6 <= len(others) and len(set(labels.cells)) == rows:
        raise InputError(
            "This table seems to lie sideways. Transpose it, so that time runs down the rows and "
            "each species has a column."
        )
