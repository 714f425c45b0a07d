"""Which series to offer for a model's species, best first."""

from difflib import SequenceMatcher
from itertools import permutations

import numpy as np

from lvapp.data import vocabulary as words
from lvapp.data.cells import readings
from lvapp.data.columns import SAMPLE, simple
from lvapp.data.series import Series
from lvapp.models.model import Family, Model
from lvapp.models.system import Array

MOST_PAIRED = 24


def ranked(counts: list[Series], model: Model) -> list[tuple[Series, ...]]:
    """A population changes smoothly, as the weather does not, and prey lead their predators."""
    shapes = {one: _shape(one) for one in counts}
    worth = {one: _worth(one, shape) for one, shape in shapes.items()}
    best = sorted(counts, key=lambda one: -worth[one])
    if len(model.states) == 1:
        return [(one,) for one in best]
    hunted = model.family is Family.PREDATION

    def order(first: Series, second: Series) -> float:
        if not hunted:
            return counts.index(second) > counts.index(first)
        x, y = (
            shapes[one][: min(len(shapes[first]), len(shapes[second]))] for one in (first, second)
        )
        lead = (x[:-1].dot(y[1:]) - y[:-1].dot(x[1:])) / max(len(x), 1)
        return float(lead + 2 * (_hunts(second) - _hunts(first)))

    def score(pair: tuple[Series, ...]) -> float:
        """Names that are alike are of one jar."""
        alike = SequenceMatcher(None, simple(pair[0].name), simple(pair[1].name)).ratio()
        return worth[pair[0]] + worth[pair[1]] + order(*pair) + 0.3 * alike

    pairs = [
        (a, b)
        for a, b in permutations(best[:MOST_PAIRED], 2)
        if (order(a, b), counts.index(b)) > (order(b, a), counts.index(a))
        and (not a.species or a.species != b.species)
    ]
    return sorted(pairs, key=score, reverse=True)


def _hunts(series: Series) -> int:
    return (series.name in words.PREDATOR) - (series.name in words.PREY)


def _worth(series: Series, shape: Array) -> float:
    """In steps, so that series that are alike keep the order of the file."""
    smooth = shape[1:].dot(shape[:-1]) / max(len(shape), 1)
    return float(abs(_hunts(series)) + (smooth > 0.3) + 0.5 * (series.name in words.COUNT))


def _shape(series: Series) -> Array:
    """The first counts in standard units, on a scale that is logarithmic for large ones."""
    cells = (series.column.cells[i] for i in np.flatnonzero(series.rows)[:SAMPLE].tolist())
    values = np.array([n for a, b in map(readings, cells) if (n := a or b) is not None] or [0.0])
    values = np.arcsinh(100 * values.clip(-1e15, 1e15) / (abs(values).clip(max=1e15).max() or 1))
    return (values - values.mean()) / (values.std() or 1)
