"""Values between the solver's steps, for many times and many curves in one pass.

SciPy's dense output is one object for each step. The driver uses it to place events, but keeping
and calling thousands of them would cost more than the solving.
"""

from functools import cache
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from lvapp.models.system import Array

Indices = NDArray[np.intp]

STENCIL = 6
"""How many neighbouring steps carry one interpolating polynomial."""
SLIVER = 0.1
"""A step this much shorter than its neighbour would make that polynomial magnify errors."""
BLOCK = 2500
"""Times to interpolate at once. More outgrow the cache, and take three times as long each."""
_STENCIL, _NEIGHBOURS = np.arange(STENCIL)[:, None], np.arange(-1, 3)[:, None]
_PAIRS = [(i, i + order) for order in range(1, STENCIL) for i in range(STENCIL - order)]
_EARLY, _LATE = np.array(_PAIRS).T
_ROUNDS = [slice(*ends) for ends in pairwise(accumulate(range(STENCIL - 1, 0, -1), initial=0))]
"""The pairs of knots that are one apart, then two, and so on."""
_gauss = cache(np.polynomial.legendre.leggauss)


def quadrature(ends: Array, order: int) -> tuple[Array, Array]:
    """Return times and weights for an integral, by Gauss's rule between each two ends."""
    (nodes, weights), spans = _gauss(order), np.diff(ends)
    times = ends[:-1] + spans * (nodes[:, None] + 1) / 2
    return times.ravel(), (weights[:, None] * spans / 2).ravel()


def interpolate(
    knots: Array,
    values: Array,
    times: Array,
    steps: Indices,
    first: Indices | int,
    last: Indices | int,
) -> Array:
    """Return the values at `times`, each from the polynomial through the knots around its step.

    Only knots `first` to `last` are used, so several curves can lie end to end in one array. Nor
    does a polynomial reach past a sudden drop in the step, as at a jump or a restart.
    Slopes are not used: in a stiff system they magnify the solver's error.
    """
    spans = knots[1:] - knots[:-1]
    if (drops := 1 + (spans[1:] < SLIVER * spans[:-1]).nonzero()[0]).size:
        last = np.minimum(last, np.append(drops, len(knots))[drops.searchsorted(steps, "right")])
    if len(times) <= BLOCK:
        return _neville(knots, values, times, steps, first, last)
    wanted = np.broadcast_arrays(times, steps, first, last)
    blocks = ([row[i : i + BLOCK] for row in wanted] for i in range(0, len(times), BLOCK))
    return np.hstack([_neville(knots, values, *block) for block in blocks])


def _neville(
    knots: Array,
    values: Array,
    times: Array,
    steps: Indices,
    first: Indices | int,
    last: Indices | int,
) -> Array:
    begin = np.maximum(np.minimum(steps - (STENCIL - 1) // 2, last - (STENCIL - 1)), first)
    around = np.minimum(begin + _STENCIL, last)  # a short curve repeats its end
    nodes, table = knots[around] - times, values.take(around, axis=1)
    early = nodes.take(_EARLY, axis=0)
    spans = early - nodes.take(_LATE, axis=0)
    shares = early / (spans - (spans == 0))
    for pairs in _ROUNDS:
        earlier = table[:, :-1]
        table = table[:, 1:] - earlier
        table *= shares[pairs]
        table += earlier
    # At rest the steps grow tenfold, and the polynomial would magnify the noise of the short ones.
    near = values.take(np.minimum(np.maximum(steps + _NEIGHBOURS, first), last), axis=1)
    low, high = np.minimum.reduce(near, 1), np.maximum.reduce(near, 1)
    reach = high - low
    return np.minimum(np.maximum(table[:, 0], low - reach), high + reach)
