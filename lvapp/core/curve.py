"""A solved curve, and its values between the solver's steps."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lvapp.models.system import Array

Indices = NDArray[np.intp]

STENCIL = 6
"""How many neighbouring steps carry one interpolating polynomial."""


@dataclass(frozen=True, eq=False)
class Curve:
    """N(t) = origin · exp(change(t)), known at `times`. It cannot be negative."""

    origin: Array
    times: Array
    changes: Array
    """One row per species, one column per time."""

    @cached_property
    def points(self) -> Array:
        """One row per species, one column per time."""
        return populations(self.origin[:, None], self.changes)

    @cached_property
    def end(self) -> Array:
        return populations(self.origin, self.changes[:, -1])

    def at(self, times: Array) -> Array:
        last = len(self.times) - 1
        steps = np.searchsorted(self.times, times, side="right") - 1
        changes = interpolate(self.times, self.changes, times, steps, 0, last)
        return populations(self.origin[:, None], changes)

    def extremes(self) -> tuple[Array, Array]:
        """The least and the greatest value of each species, between steps as well as at them."""
        steps = np.concatenate([self.changes.argmin(axis=1), self.changes.argmax(axis=1)])
        before = self.times[np.maximum(steps - 1, 0)]
        after = self.times[np.minimum(steps + 1, len(self.times) - 1)]
        fine = self.at(np.linspace(before, after, 1001).ravel())
        return fine.min(axis=1), fine.max(axis=1)


def populations(origin: Array, changes: Array) -> Array:
    # In two halves, as a start of 1e-300 may grow by more than a float can hold.
    half = np.exp(np.minimum(changes / 2, 700.0))
    return origin * half * half


def interpolate(
    knots: Array,
    values: Array,
    times: Array,
    steps: Indices,
    first: Indices | int,
    last: Indices | int,
) -> Array:
    """Values at `times`, each by the polynomial through the knots around its step.

    Only knots `first` to `last` are used, so several curves can lie end to end in one array.
    Slopes are not used: in a stiff system they magnify the solver's error.
    """
    begin = np.maximum(np.minimum(steps - (STENCIL - 1) // 2, last - STENCIL + 1), first)
    around = np.minimum(begin + np.arange(STENCIL)[:, None], last)  # a short curve repeats its end
    nodes, table = knots[around] - times, values.take(around, axis=1)
    for order in range(1, STENCIL):  # Neville's scheme
        early, spans = nodes[:-order], nodes[:-order] - nodes[order:]
        table = table[:, :-1] + (table[:, 1:] - table[:, :-1]) * (early / (spans - (spans == 0)))
    return table[:, 0]
