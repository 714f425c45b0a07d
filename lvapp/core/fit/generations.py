"""Arranges counts by generation, so that each can be predicted from the one before it."""

import numpy as np

from lvapp.core.fit.dataset import Culture, Dataset
from lvapp.core.integrate.interpolation import Indices
from lvapp.equations.names import LAG
from lvapp.errors import InputError
from lvapp.models.model import Model
from lvapp.models.system import Array

SLACK = 0.1
"""Times may stray from even spacing by this share of a step, as months do when counted in days."""
USUAL = 1 / 3
"""The shortest spacing is a step only if it is at least this share of all the spacings."""


class Generations:
    """The rows of one culture as states of a map, each linked to the one before it in its run."""

    def __init__(self, model: Model, culture: Culture, step: float, alone: bool) -> None:
        """In a culture of one species `alone`, the others are at 0."""
        self.numbers: Indices = np.zeros(len(culture.times), np.intp)
        """Each row's generation, counted from the first row."""
        self.before: Indices = np.full(len(culture.times), -1)
        """The row that is one generation before each, or −1 if there is none."""
        for rows in _runs(culture):
            gaps = (np.diff(culture.times[rows], prepend=culture.times[0]) / step).round()
            self.numbers[rows] = gaps.clip(max=1e12).cumsum()
            self.before[rows[1:]] = np.where(gaps[1:] == 1, rows[:-1], -1)
        names = [state.name for state in model.states]
        self.states: Array = np.full((len(names), len(culture.times)), np.nan)
        """Every variable at each row, those of earlier steps too, with NaN where it is unknown."""
        for i, name in enumerate(names):
            if name.endswith(LAG):
                self.states[i] = self.earlier(self.states[names.index(name[:-1])])
            else:
                self.states[i] = 0 if alone and not culture.present[i] else culture.counts[i]

    def earlier(self, values: Array) -> Array:
        """Return what some values, one for each row, were a generation before, or else NaN."""
        return np.where(self.before < 0, np.nan, values[..., self.before])

    @property
    def first(self) -> int:
        """The first of the rows at which the most variables are known, to start an orbit from."""
        return int(np.isnan(self.states).sum(axis=0).argmin())


def step_of(data: Dataset) -> float:
    """Return the time from one generation to the next. Raise InputError if times are uneven."""
    runs = [culture.times[rows] for culture in data.cultures for rows in _runs(culture)]
    starts, ends = (np.concatenate([t[part] for t in runs]) for part in (np.s_[:-1], np.s_[1:]))
    if not (gaps := ends - starts).size:
        raise InputError("A map is fitted to counts from one generation to the next. Add more.")
    shortest = gaps[gaps <= gaps.min() * (1 + 2 * SLACK)]
    common = len(shortest) >= USUAL * len(gaps)
    step = float(f"{shortest.mean() if common else np.sort(gaps)[len(gaps) // 2]:.9g}")
    if (uneven := abs(gaps / step - (gaps / step).round().clip(min=1)) > SLACK).any():
        at = uneven.argmax()
        raise InputError(
            f"A map moves in equal steps, but the times are uneven: {ends[at]:.7g} comes "
            f"{gaps[at]:.4g} after {starts[at]:.7g}, where the usual spacing is {step:.4g}. "
            "Number the generations instead, or fit a model in continuous time."
        )
    return step


def _runs(culture: Culture) -> list[Indices]:
    """Return the rows of each replicate, in order of time."""
    order = np.argsort(culture.runs, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(culture.runs[order])) + 1)
