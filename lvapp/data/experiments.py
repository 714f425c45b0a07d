"""The experiments in a table: treatments, their replicates, and species grown alone."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lvapp.core.integrate.interpolation import Indices
from lvapp.data import vocabulary as words
from lvapp.data.columns import Column, simple
from lvapp.data.labels import coded, levels_of
from lvapp.data.questions import Question
from lvapp.data.series import Series
from lvapp.errors import quote
from lvapp.models.system import Mask

ALL = "all"
MOST_OFFERED = 8


@dataclass(frozen=True, eq=False)
class Experiment:
    name: str
    rows: Mask
    alone: tuple[Mask, ...] = ()
    """For each species, the rows in which it grew alone."""


@dataclass
class Experiments:
    labels: list[Column]
    whole: Experiment
    runs: list[Experiment] = field(default_factory=list)
    treatments: list[Experiment] = field(default_factory=list)
    """Each with its replicates pooled."""
    designs: list[Experiment] = field(default_factory=list)
    """The treatments that mix two species, each with its monocultures."""
    by: str = ""
    _present: list[Experiment] = field(default_factory=list)
    """The treatments in which every species was."""
    _run: Indices = field(default_factory=lambda: np.empty(0, np.intp))
    """The number of each row's run. There may be more of them than `runs` lists."""

    @classmethod
    def of(cls, labels: list[Column], used: Sequence[Series]) -> "Experiments":
        """Numbered runs are taken for replicates. Named ones may differ."""
        named = [column for column in labels if not _is_replicate(column)]
        settings = [column for column in named if not _is_id(column, labels)]
        settings = settings or named * (named == labels)
        labels = [c for c in labels if any(_varies(c, one.rows) for one in used)]
        found = cls(labels, Experiment(ALL, np.ones(len(used[0].rows), bool)))
        if not labels:
            return found
        found.runs = [Experiment(*level) for level in levels_of(labels).items()]
        settings = [column for column in settings if column in labels]
        found.by = ", ".join(column.name for column in settings or labels)
        levels = levels_of(settings) if settings else {}
        found._run = run = coded(labels)[1]
        alive = np.array([np.bincount(run, one.alive)[run] > 0 for one in used])
        mixed = alive.all(axis=0)
        found.treatments = treatments = [Experiment(*level) for level in levels.items()]
        found._present = [one for one in treatments if (one.rows & mixed).any()]
        if len(used) == 2 and mixed.any():
            found._add_designs(settings, mixed, list(alive & ~mixed))
        return found

    def _add_designs(self, settings: list[Column], mixed: Mask, pure: list[Mask]) -> None:
        """Gause's: a mixture goes with the monocultures that were kept as it was."""
        if not (either := pure[0] | pure[1]).any():
            return
        self.whole = Experiment(ALL, mixed, tuple(pure))
        shared = [
            level
            for levels in (levels_of([column]).values() for column in settings)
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
        return self.designs or self._present or self.treatments

    @property
    def offered(self) -> dict[str, str]:
        names = [one.name for one in self.designs + (self.treatments or self.runs)]
        return {name: name for name in names} | {ALL: "all, as replicates"} if names else {}

    def chosen(self, wanted: str) -> Experiment:
        if not self.labels or wanted == ALL or not (wanted or self.main):
            return self.whole
        if not wanted and len(self.main) == 1:
            return self.main[0]
        pools = self.runs, self.designs, self.treatments
        exact = [[one for one in pool if wanted == one.name] for pool in pools]
        near = [[one for one in pool if _answers_to(one, wanted)] for pool in pools]
        for found in exact + near:
            if len(found) == 1:
                return found[0]
        names = {one.name: one.name for one in self.main or self.runs}
        text = f"The file holds {len(names)} experiments, under {quote(self.by)}. Which?"
        shown = dict(list(names.items())[:MOST_OFFERED])
        raise Question(
            text, "group", shown | {ALL: "all, as replicates"}, names, len(names) - len(shown)
        )

    def runs_in(self, experiment: Experiment) -> list[Experiment]:
        return [run for run in self.runs if (run.rows & experiment.rows).any()]

    def notes(self, experiment: Experiment) -> list[str]:
        count = len(np.unique(self._run[experiment.rows])) if self.labels else 0
        by = ", ".join(column.name for column in self.labels)
        pooled = f"The {count} runs under {quote(by)} are fitted as replicates."
        alone = "The runs in which one species is absent are fitted as the other grown alone."
        sole = self._present == [experiment] and self.treatments[1:]
        only = [f"Only {quote(experiment.name)} has counts of this."] * bool(sole)
        return (
            only + [pooled] * (count > 1) + [alone] * any(rows.any() for rows in experiment.alone)
        )


def _varies(label: Column, rows: Mask) -> bool:
    return sum((level & rows).any() for level in levels_of([label]).values()) > 1


def _is_replicate(label: Column) -> bool:
    return label.name in words.RUN and (label.numeric or "rep" in simple(label.name))


def _is_id(label: Column, labels: list[Column]) -> bool:
    """By its name, or as it only numbers the combinations of treatment and replicate."""
    others = [other for other in labels if other is not label]
    if label.name in words.VESSEL or not any(map(_is_replicate, others)) or not others[1:]:
        return label.name in words.VESSEL
    return len({len(levels_of(some)) for some in ([label], others, labels)}) == 1


def _answers_to(experiment: Experiment, wanted: str) -> bool:
    parts = map(simple, experiment.name.removesuffix(" + alone").split(", "))
    return bool(wanted) and {*map(simple, wanted.split(","))} <= {*parts}
