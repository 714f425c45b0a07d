"""Totals that the flow conserves, such as S + I + R."""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from lvapp.equations.expression import evaluate
from lvapp.equations.functions import numeric
from lvapp.models.model import Model, Point
from lvapp.models.system import Array, Mask

SAMPLES = 24
EXACT = 1e-11
"""A sum of the rates that is this small beside its terms, at every sample, is taken to be 0."""


class Total(NamedTuple):
    """A weighted sum of the variables that never changes."""

    weights: Array
    """One for each variable."""
    pivot: int
    """A variable whose weight is 1 in this total, and 0 in any other."""


@np.errstate(all="ignore")
def conserved_totals(model: Model, values: Point, scale: Array, factored: Mask) -> list[Total]:
    """Return the weighted sums of the variables whose rate is 0 everywhere, as its terms cancel."""
    size, random = len(scale), np.random.RandomState(0)
    points = scale[:, None] * 10 ** random.uniform(-1.5, 1.5, (size, SAMPLES))
    names = dict(zip(model.symbols, (*points, *map(np.float64, values)), strict=True))
    found = [evaluate(state.rate, names, np.float64, _stand_in) for state in model.states]
    rates = np.array(np.broadcast_arrays(points[0], *found)[1:]) / scale[:, None]
    rates = rates[:, np.isfinite(rates).all(axis=0) & rates.any(axis=0)]
    if rates.shape[1] < 2 * size:
        return []
    rates /= abs(rates).max(axis=0)
    sizes = np.where(rates.any(axis=1), abs(rates).max(axis=1), 1)
    ways, strengths, _ = np.linalg.svd(rates / sizes[:, None])
    laws = ways[:, strengths < EXACT * strengths[0]].T
    if not len(laws):
        return []
    # Prefer pivots that are not factors of their rates, as `changes.with_totals` adds to those.
    choices = combinations(np.argsort(factored, kind="stable").tolist(), len(laws))
    pivots = next(list(c) for c in choices if abs(np.linalg.det(laws[:, list(c)])) > 1e-6)
    rows = np.linalg.solve(laws[:, pivots], laws)
    rows = np.where(abs(rows) < 1e-9, 0, rows) / (sizes * scale)
    return [
        Total(np.array([float(f"{n:.12g}") for n in row / row[pivot]]), pivot)
        for row, pivot in zip(rows, pivots, strict=True)
    ]


def _stand_in(function: str, *arguments: Any) -> Any:
    """Return arbitrary values for a function, as a real pulse may be 0 at every sample."""
    if not any(map(np.ndim, arguments)):
        return numeric(function, *arguments)
    return 2 + np.sin(sum(function.encode()) + sum(7 * np.arcsinh(one) for one in arguments))
