"""Iterates a map at many settings at once, with one orbit for each."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from lvapp.core.bifurcation.many.family import Family
from lvapp.core.budget import Budget, weight
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.pauses import pause
from lvapp.models.maps import next_values
from lvapp.models.model import Model
from lvapp.models.symbolic import derived
from lvapp.models.system import Array, Mask
from lvapp.models.varied import NEARLY_ZERO

BLOCK = 100_000
"""The most numbers in one block of steps, so that it stays in the processor's cache."""
QUICKER = 5
"""How many times less a step costs than a solver's evaluation of the same rates."""
SAMPLED = 400
"""The steps, times the variables, over which the growth of volumes is measured."""
RENEWAL = 6
"""The steps after which a disturbance is scaled back to length 1."""


class Stepper:
    """The map at each column of `settings`. States are indexed by the variable, and then orbit."""

    def __init__(self, family: Family, settings: Array, budget: Budget) -> None:
        self.family, self.settings, self.budget = family, settings, budget
        self.floored = not family.model.signed
        self._ahead = derived(next_values(family.model.unnamed))
        self._next = _compiled(family.model.unnamed)
        self._numbers: list[Any] = self._ahead.numbers(family.values)
        for index, row in zip(family.indices, settings, strict=True):
            self._numbers[index] = row
        self.dead = np.zeros((family.size, settings.shape[1]), bool)
        """Which populations have overshot 0, and cannot come back."""

    def __getitem__(self, which: Indices | Mask | slice) -> "Stepper":
        part = Stepper(self.family, self.settings[:, which], self.budget)
        part.dead = self.dead[:, which].copy()
        return part

    def blocks(self, states: Array, count: int, room: int = 1) -> Iterator[Array]:
        """Yield the next states in blocks, indexed by step first. A population stops at 0.

        `room` says how many times the size of a block the caller's own arrays will be.
        """
        length, (size, orbits) = max(BLOCK // (room * states.size or 1), 1), states.shape
        function, numbers, floored = self._next, self._numbers, self.floored
        now, indeterminate = list(states), self._ahead.indeterminate
        for first in range(0, count, length):
            pause()
            block = np.empty((min(length, count - first), size, orbits))
            self.spend(self._ahead.cost + 3 * size, len(block))
            for row in block:
                if indeterminate:
                    now = [np.where(n == 0, NEARLY_ZERO, n) for n in now]
                now = function(*numbers, *now)
                for i, values in enumerate(now):
                    row[i] = values
                if floored:
                    now = [np.maximum(n, 0.0) for n in now]
            if floored and (overshot := np.fmin.reduce(block) < 0).any():
                self.dead |= overshot & self._ahead.factored[:, None]
                np.maximum(block, 0, out=block)
            yield block

    def orbits(self, states: Array, count: int) -> Array:
        """Return some states and then the next `count`, indexed by step first."""
        return np.concatenate([states[None], *self.blocks(states, count)])

    def jacobians(self, block: Array) -> Array:
        """Return the map's Jacobians at a block of states, indexed by i, j, step and orbit."""
        ahead, size, states = self._ahead, self.family.size, block.transpose(1, 0, 2)
        self.spend(ahead.cost + ahead.slopes_cost + 3 * size * size, len(block))
        if not states.all():
            states = np.where(states == 0, NEARLY_ZERO, states)
        found = np.empty((size, size, *states.shape[1:]))
        slopes = ahead.differentiate(states, self._numbers)
        for i, growth in enumerate(ahead.evaluate(states, self._numbers)):
            for j, slope in enumerate(slopes[i * size : (i + 1) * size]):
                found[i, j] = slope * states[i] if ahead.factored[i] else slope
            if ahead.factored[i]:
                found[i, i] += growth
            if self.floored:
                np.copyto(found[i], 0.0, where=(growth < 0) | self.dead[i])
        return found

    def turns(self, states: Array, periods: Indices) -> tuple[Array, Array]:
        """Return where each state is after its own number of steps, and the Jacobians of that."""
        size, each = self.family.size, np.arange(len(periods))
        path = self.orbits(states, int(periods.max()))
        products = np.tile(np.eye(size)[:, :, None], len(periods))
        length = max(4 * BLOCK // products.size, 1)
        for first in range(0, len(path) - 1, length):
            jacobians = self.jacobians(path[:-1][first : first + length])
            for step in range(jacobians.shape[2]):
                longer = np.einsum("ijk,jlk->ilk", jacobians[:, :, step], products)
                np.copyto(products, longer, where=first + step < periods)
        self.spend(size**3 // 2, len(path))
        return path[periods, :, each].T, products.transpose(2, 0, 1)

    def exponents(
        self, states: Array, count: int, among: Mask | bool = True
    ) -> tuple[Array, Array, Array]:
        """Return each orbit's largest Lyapunov exponent, the sum of them all, and its last state.

        The sum is only sampled, as no more than its sign is of use. The largest is for
        disturbances `among` some variables only, which must be absent unless they are all.
        """
        size, scale = self.family.size, self.family.scale[:, None]
        vectors = np.tile(scale * 0.83 ** np.arange(size)[:, None], states.shape[1]) * among
        total, volumes = np.zeros(states.shape[1]), list[Array]()
        for block in self.blocks(states, count, room=(size + 1) // 2):
            jacobians, states = self.jacobians(block), block[-1]
            if size == 1:
                total += np.log(abs(jacobians[0, 0]) + 1e-300).sum(axis=0)
                continue
            for step in range(len(block)):
                vectors = np.einsum("ijk,jk->ik", jacobians[:, :, step], vectors)
                if (len(block) - 1 - step) % RENEWAL == 0:
                    lengths = abs(vectors * among / scale).max(axis=0) + 1e-300
                    total, vectors = total + np.log(lengths), vectors / lengths * among
            if wanted := SAMPLED // size - len(volumes):
                sampled = np.nan_to_num(jacobians[:, :, :wanted]).transpose(2, 3, 0, 1)
                volumes += list(np.log(abs(np.linalg.det(sampled)) + 1e-300))
        return total / count, np.mean(volumes or [total / count], axis=0), states

    def spend(self, operations: int, steps: int) -> None:
        """Charge the budget for so many operations on every orbit, at each of some steps."""
        self.budget.spend(steps * weight(operations, self.settings.shape[1]) / QUICKER)


@lru_cache(64)
def _compiled(model: Model) -> Callable[..., Any]:
    ahead = derived(next_values(model))
    return ahead.flat_function(ahead.rates, arrays=True)
