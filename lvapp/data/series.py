"""The series in a table, wide or long."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.data import vocabulary as words
from lvapp.data.cells import is_missing, readings
from lvapp.data.columns import Column, Table, simple
from lvapp.data.labels import is_label, levels_of
from lvapp.data.times import companions, is_dated
from lvapp.lazy import lazy
from lvapp.models.system import Mask

MOST_SERIES = 800
_NUMBERED = r"(?<![a-z])({})[\W_]*(?:\d{{1,3}}|(?<![a-z])[a-h]|(?<![a-z])i{{1,3}})(?![a-z\d])"
_REPLICATE = re.compile(_NUMBERED.format("|".join(words.RUNS.split())), re.IGNORECASE)
_LOOSE = re.compile(_NUMBERED.format("r|jar|vial|bottle|beaker|tank|count|od"), re.IGNORECASE)
"""Two of these may be two species, so it takes three to make replicates."""
_LAST_NUMBER = re.compile(r"\d{1,2}\)?$")


@dataclass(frozen=True, eq=False)
class Series:
    """The values of a column in some of its rows."""

    name: str
    aliases: set[str]
    column: Column
    rows: Mask
    spare: bool = False
    """Whether it looks like an index or a setting, and no count."""
    minor: bool = False
    """Whether it is a part of another series, and so is only taken when it is asked for."""
    members: tuple["Series", ...] = ()
    """If it is a pool of replicates."""
    species: str = ""
    """What it has in common with the series of the same species in other cultures."""

    @classmethod
    def pooling(cls, members: Sequence["Series"], name: str = "") -> "Series":
        name, first = name or "+".join(one.name for one in members), members[0]
        return cls(name, {simple(name)}, first.column, first.rows, members=tuple(members))

    @property
    def index(self) -> int:
        return -2 if self.members else self.column.index

    @property
    def parts(self) -> tuple["Series", ...]:
        return self.members or (self,)

    @lazy
    def alive(self) -> Mask:
        """The rows in which it is neither missing nor 0."""
        rows = np.zeros_like(self.rows)
        for part in self.parts:
            at = np.flatnonzero(part.rows)
            cells = map(part.column.cells.__getitem__, at.tolist())
            rows[at] |= np.array([not is_missing(c) and 0 not in readings(c) for c in cells], bool)
        return rows


def series_of(
    table: Table, time: Column, clocks: Sequence[Column], size: int
) -> tuple[list[Series], list[Column]]:
    """Every series, and the columns that label experiments, for a model of `size` species."""
    timing = [time, *companions(time, table), *clocks]
    others = [column for column in table.columns if column not in timing and column.filled]
    labels = [column for column in others if is_label(column, time)]
    values = [c for c in others if c.numeric and c not in labels and not is_dated(c)]
    counts = [column for column in values if not _is_spare(column)]
    design = [c for c in labels if any(level in words.MIXED for level in set(c.cells))][:1]
    species = _species_key([column for column in labels if column not in design], counts)
    everywhere = np.ones(len(time.cells), bool)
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
    return _with_pools(found[:MOST_SERIES]), labels


def candidates(series: list[Series]) -> list[Series]:
    return [one for one in series if not one.spare and not one.minor]


def _species_key(labels: list[Column], counts: list[Column]) -> list[Column]:
    """In long format, the column that names the species."""
    species = [column for column in labels if column.name in words.SPECIES]
    if not species and len(counts) == 1:
        unnamed = [c for c in labels if c.name not in words.GROUP and c.name not in words.VESSEL]
        species = [column for column in unnamed if not column.numeric]
    return species[:1]


def _keyed(counts: list[Column], species: list[Column], design: list[Column]) -> list[Series]:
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
    """Columns such as rep1 and rep2, or prey 1 and prey 2, come first as one series."""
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


def _is_spare(column: Column) -> bool:
    """A constant, a count of rows, a second time, or one whose name says so."""
    name = column.name.split("(")[0]
    parts = simple(name).split() or [""]
    by_name = parts[-1] in words.SPARE or parts[0] in ("unnamed", "ln", "log", "log10", "log2")
    another_time = len(parts) == 1 and len(parts[0]) > 1 and name in words.TIME
    return by_name or another_time or len(set(column.filled)) == 1 or column.counts_rows
