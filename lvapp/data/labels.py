"""Finds the label columns that group a table's rows, and the experiments that they define."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from unicodedata import normalize

import numpy as np

from lvapp.core.integrate.interpolation import Indices
from lvapp.data import vocabulary as words
from lvapp.data.choices import Question
from lvapp.data.columns import Column
from lvapp.data.limits import MAX_FITS, TOO_MANY
from lvapp.data.vocabulary import simple
from lvapp.errors import InputError, quote
from lvapp.models.system import Array, Mask

ALL, BLANK = "all", "(blank)"
MOST_OFFERED = 8
FEW_COLUMNS = 10
"""With more numeric columns than this, as on a well plate, one may seem a label by chance."""


def labels_in(columns: Sequence[Column], times: Array) -> list[Column]:
    """Return the columns that seem to split the rows into groups, with a label in every row.

    Any text can be a label, so here +, - and Na do not mark missing data.
    """
    steps = np.diff(times)
    back = min(steps < 0, steps > 0, key=np.count_nonzero)
    bounds = [0, *(np.flatnonzero(back) + 1).tolist(), len(times)]
    runs = [slice(*ends) for ends in pairwise(bounds)]
    counts = [column for column in columns if column.numeric]
    found = []
    for column in columns:
        remarks = column.name in words.REMARK and not all(column.cells[run.start] for run in runs)
        if not remarks and 1 < len(set(column.cells) - {""}) + ("" in column.cells) <= (
            len(times) / 2 + ("" in column.cells)
        ):
            label = replace(column, cells=_spelt_alike(_completed(column, runs), times))
            others = [other for other in counts if other is not column]
            if _splits(label, column.numeric, times, runs, others):
                found.append(label)
    return found


def _completed(column: Column, runs: list[slice]) -> list[str]:
    """Return a label for every row, filling merged cells and a run's gaps. The rest get BLANK."""
    cells = [*column.cells]
    if column.merged:
        # Beside labels of one run each, a run with none is more likely an unnamed control.
        spans = np.diff([*(i for i, run in enumerate(runs) if any(cells[run])), len(runs)])
        if not spans.min() == 1 < spans.max():
            return column.filled_down().cells
    once_each = all(sum(map(bool, cells[run])) == 1 for run in runs)
    for run in runs if "" in cells else ():
        own, size = [*filter(None, cells[run])], run.stop - run.start
        heads = len(own) == 1 and (once_each or cells[run.start])
        if len(set(own)) == 1 and (heads or len(own) >= 0.75 * size):
            cells[run] = own[:1] * size
    return [cell or BLANK for cell in cells]


def _spelt_alike(cells: list[str], times: Array) -> list[str]:
    """Merge spellings such as “Prey” and “prey” into the commonest.

    They stay apart if both occur at the same time, or if they are short, as AA and Aa are.
    """
    spellings: dict[str, list[str]] = {}
    for cell in (sizes := Counter(cells)):
        spellings.setdefault(_folded(cell), []).append(cell)
    if len(spellings) == len(sizes):
        return cells
    visits = Counter((_folded(cell), time) for cell, time in set(zip(cells, times, strict=True)))
    apart = {label for (label, _), count in visits.items() if count > 1}
    usual = {
        cell: max(alike, key=sizes.__getitem__)
        for label, alike in spellings.items()
        for cell in alike
        if label not in apart and (len(label) > 2 or sizes[cell] < 3)
    }
    return [usual.get(cell, cell) for cell in cells]


def _folded(label: str) -> str:
    return " ".join(normalize("NFKC", label).casefold().split()).rstrip(".")


def _splits(
    label: Column, numeric: bool, times: Array, runs: list[slice], counts: list[Column]
) -> bool:
    """Return whether a column groups the rows, judging by its name, the times and the counts."""
    name, (levels, codes) = label.name, coded([label])
    if len(levels) < 2:
        return False
    if name in words.GROUP or (simple(name) == "species" if numeric else name in words.SPECIES):
        return True
    if 1 < len(runs) <= len(times) / 2 and not any(np.ptp(codes[run]) for run in runs):
        return True
    sizes, moments = np.bincount(codes), len(np.unique(times))
    pairs = np.unique(np.vstack([codes, np.nan_to_num(times)]), axis=1).shape[1]
    if numeric:
        # A setting, such as a temperature, has each of its few values at most of the times.
        usual = sizes[sizes > 1] if BLANK in levels else sizes
        if usual[1:].size and usual.min() > 3 and pairs >= 0.8 * len(usual) * moments > moments:
            return True
        counted = name in words.COUNT or name in words.PREY or name in words.PREDATOR
        if counted or len(levels) > len(times) / 4 or len(counts) > FEW_COLUMNS:
            return False
    elif pairs >= 1.3 * moments:
        return True
    several = (sizes > 2).sum() > 1
    return several and any(_smooths(codes, times, one.rough) for one in counts[:FEW_COLUMNS])


def _smooths(codes: Indices, times: Array, counts: Array) -> bool:
    """Return whether the counts, or their logs, zigzag far less within groups than overall."""
    seen = np.flatnonzero(np.isfinite(times) & (abs(counts) < 1e100))
    together, apart = (
        seen[np.lexsort(keys)] for keys in ((times[seen],), (times[seen], codes[seen]))
    )
    within = np.diff(codes[apart]) == 0
    if within.sum() < 6:
        return False
    return any(
        (np.diff(scaled[apart])[within] ** 2).mean() < 0.4 * (np.diff(scaled[together]) ** 2).mean()
        for scaled in (counts, np.arcsinh(counts / (1e-3 * abs(counts[seen]).max() or 1)))
    )


def coded(labels: Sequence[Column], between: str = ", ") -> tuple[list[str], Indices]:
    """Return the combinations of these labels that occur, and each row's index among them."""
    rows = [between.join(cells)[:200] for cells in zip(*(c.cells for c in labels), strict=True)]
    numbers = {name: number for number, name in enumerate(dict.fromkeys(rows))}
    return [*numbers], np.array([numbers[name] for name in rows], np.intp)


def levels_of(labels: Sequence[Column], between: str = ", ") -> dict[str, Mask]:
    """Map each combination of these labels to a mask of its rows."""
    names, codes = coded(labels, between)
    if len(names) > MAX_FITS:
        raise InputError(f"There are {len(names)} groups under {_headings(labels)}. {TOO_MANY}")
    return {name: codes == code for code, name in enumerate(names)}


@dataclass(frozen=True, eq=False)
class Experiment:
    """A named set of rows that are fitted together."""

    name: str
    rows: Mask
    alone: tuple[Mask, ...] = ()
    """For each species, the rows in which it grew alone."""


@dataclass
class Experiments:
    """The experiments of a table. A run is one combination of all the labels."""

    labels: list[Column]
    whole: Experiment
    runs: list[str]
    run: Indices
    """Each row's run, as an index into `runs`."""
    settings: list[Column] = field(default_factory=list)
    """The labels that tell treatments apart, and do not merely identify replicates."""
    treatments: list[Experiment] = field(default_factory=list)
    """One experiment for each combination of the settings, with its replicates pooled."""
    designs: list[Experiment] = field(default_factory=list)
    """The treatments that mix two species, each with its monocultures."""
    complete: list[Experiment] = field(default_factory=list)
    """The treatments that have a run with every species present."""

    @classmethod
    def of(
        cls, labels: list[Column], rows: Sequence[Mask], alive: Sequence[Mask], pair: bool
    ) -> "Experiments":
        """Group a table's rows into runs, treatments and designs by their labels.

        For each species, `rows` masks the rows of its series, and `alive` those with a count other
        than 0. Only a `pair` of species has designs.
        """
        labels = [c for c in labels if any(np.ptp(coded([c])[1][own]) for own in rows)]
        found = cls(labels, Experiment(ALL, np.ones(len(rows[0]), bool)), *coded(labels))
        if not labels:
            return found
        found.settings = _settings(labels)
        present = np.array([np.bincount(found.run, own)[found.run] > 0 for own in alive])
        mixed = present.all(axis=0)
        found.treatments = [Experiment(*level) for level in levels_of(found.settings).items()]
        found.complete = [one for one in found.treatments if (one.rows & mixed).any()]
        if pair and mixed.any():
            found._add_designs(mixed, list(present & ~mixed))
        return found

    def _add_designs(self, mixed: Mask, pure: list[Mask]) -> None:
        """Pair each mixture with the monocultures kept in the same conditions, as Gause did."""
        if not (either := pure[0] | pure[1]).any():
            return
        self.whole = Experiment(ALL, mixed, tuple(pure))
        shared = [
            level
            for levels in (levels_of([column]).values() for column in self.settings)
            if any((level & mixed).any() and (level & either).any() for level in levels)
            for level in levels
        ]
        for one in self.treatments:
            rows, alike = one.rows & mixed, either.copy()
            for level in shared if rows.any() else ():
                alike &= level | ~level[rows.argmax()]
            if rows.any():
                name = f"{one.name} + alone"
                self.designs.append(Experiment(name, rows, (pure[0] & alike, pure[1] & alike)))

    @property
    def main(self) -> list[Experiment]:
        """The experiments that the user is asked to choose among."""
        return self.designs or self.complete or self.treatments

    @property
    def offered(self) -> dict[str, str]:
        """The entries of the menu of groups: each value of the choice `group`, with its label."""
        names = [one.name for one in self.designs + self.treatments] or self.runs[:MAX_FITS]
        return {name: name for name in names} | {ALL: "all, as replicates"} if names else {}

    def chosen(self, wanted: str) -> Experiment:
        """Return the experiment named, or the only one if no name is given, or raise a Question."""
        if wanted in self.runs:
            return Experiment(wanted, self.run == self.runs.index(wanted))
        if wanted == ALL or not (wanted or self.main):
            return self.whole
        if not wanted and len(self.main) == 1:
            return self.main[0]
        if not self.labels:
            text = f"There is no group {quote(wanted)}: no column splits this table."
            raise Question(text, "group", {ALL: "fit all its rows"})
        pools = self.designs, self.treatments
        exact = [one for pool in pools for one in pool if wanted == one.name]
        runs = [name for name in self.runs if _answers_to(name, wanted)]
        if not exact and len(runs) == 1:
            return self.chosen(runs[0])
        for found in (exact, *([e for e in pool if _answers_to(e.name, wanted)] for pool in pools)):
            if len(found) == 1:
                return found[0]
        names = {name: name for name in [one.name for one in self.main] or self.runs}
        by = _headings(self.settings or self.labels)
        text = f"No one experiment is called {quote(wanted)}. " * bool(wanted)
        text += f"The file holds {len(names)} experiments, under {by}. Which?"
        shown = dict(list(names.items())[:MOST_OFFERED])
        raise Question(
            text, "group", shown | {ALL: "all, as replicates"}, names, len(names) - len(shown)
        )

    def runs_in(self, experiment: Experiment) -> list[str]:
        """Return the names of the runs that an experiment pools."""
        return [self.runs[i] for i in np.unique(self.run[experiment.rows])] if self.labels else []

    def notes(self, experiment: Experiment) -> list[str]:
        """Return notes on an experiment's pooled replicates and its monocultures."""
        count = len(self.runs_in(experiment))
        pooled = f"The {count} runs under {_headings(self.labels)} are fitted as replicates."
        alone = "The runs in which one species is absent are fitted as the other grown alone."
        return [pooled] * (count > 1) + [alone] * any(rows.any() for rows in experiment.alone)


def _headings(labels: Sequence[Column]) -> str:
    return quote(", ".join(label.name for label in labels))


def _settings(labels: list[Column]) -> list[Column]:
    """Return the labels that tell treatments apart. Numbered runs are taken for replicates."""

    def count(*some: Column) -> int:
        return len(coded(some)[0]) or 1

    replicates = [
        label
        for label in labels
        if label.name in words.RUN
        and ("rep" in simple(label.name) or (label.numeric and _only_numbers_runs(label.name)))
    ]
    settings = [label for label in labels if label not in replicates]
    for label in sorted(settings, key=lambda label: label.name not in words.VESSEL):
        rest = [other for other in settings if other is not label]
        others = [*rest, *replicates]
        # An id has one value for each run, or numbers the jars of each treatment.
        own_run = bool(others) and count(label) == count(*labels)
        jars = bool(rest) and label.numeric and not replicates
        named, plain = label.name in words.VESSEL, bool(rest and replicates)
        if (named and (own_run or jars)) or (plain and own_run and count(*others) == count(label)):
            settings.remove(label)
    return settings


def _only_numbers_runs(name: str) -> bool:
    """Return whether a heading merely numbers runs: “Flask no.” does, and “flask size” does not."""
    return {*simple(words.RUN.removed(name)).split()} <= {"id", "no", "nr", "num", "number"}


def _answers_to(name: str, wanted: str) -> bool:
    """Return whether each comma-separated part of `wanted` is one of the labels in `name`."""
    parts = map(_folded, name.removesuffix(" + alone").split(", "))
    return bool(wanted) and {*map(_folded, wanted.split(","))} <= {*parts}
