"""Suggests another model when the data seem to belong to another family."""

from dataclasses import dataclass

import numpy as np

from lvapp.core.fit.dataset import Dataset
from lvapp.core.fit.periodogram import waves_in
from lvapp.data import vocabulary as words
from lvapp.data.reader import Reading
from lvapp.data.series import candidates
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.model import Family, Model

PLAIN_CYCLE = 0.45
"""Counts clearly cycle if one wave explains more than this share of their variation."""
FEWEST_TURNS, FEWEST_TIMES = 1.6, 15
"""The periods and the distinct times that the data need before they are said to cycle."""


@dataclass(frozen=True)
class Suggestion:
    """A model that would suit the data better, with the reason as a sentence."""

    model: Model
    reason: str


def suggested(reading: Reading, model: Model) -> Suggestion | None:
    """Return a better-suited model for a reading, or None. Only a family of flows gets one."""
    layout, data = reading.layout, reading.dataset
    if not model.family or model.discrete:
        return None
    if not layout or len(model.states) > 2 or (data and data.uncounted):
        return None
    counts, size = candidates(layout.series), len(model.states)
    if len(counts) == 1 < size and not data:
        return Suggestion(CATALOGUE["logistic"], "These data are of one species.")
    if size == 1 and (layout.choices.columns or layout.choices.each):
        return None
    names = [one.name for one in (reading.roles.counted if reading.roles else counts)]
    hunted = names[1:] and any(name in words.PREDATOR for name in names)
    if model.family is Family.PREDATION:
        if data and len(data.cultures) == 3 and not hunted and _both_grow_alone(data):
            return Suggestion(
                CATALOGUE["competition"], "Both species grow alone, as a predator cannot."
            )
    elif hunted and model.id != "general":
        return Suggestion(CATALOGUE["predator-prey"], "These columns name a predator.")
    elif data and size == 2 and model.id != "general" and _cycles(data):
        return Suggestion(CATALOGUE["predator-prey"], "These counts cycle, as this model cannot.")
    return None


def _both_grow_alone(data: Dataset) -> bool:
    """Return whether each species more than doubles in its monoculture."""
    rows = (row[~np.isnan(row)] for culture in data.cultures[1:] for row in culture.counts)
    return all(row[-1] > 2 * row[0] for row in rows if row.size)


def _cycles(data: Dataset) -> bool:
    if len(np.unique(data.cultures[0].times)) < FEWEST_TIMES:
        return False
    best = waves_in(data.cultures[0], logged=True)[:1]
    return any(wave.share > PLAIN_CYCLE and wave.turns > FEWEST_TURNS for wave in best)
