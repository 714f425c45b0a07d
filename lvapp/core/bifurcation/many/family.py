"""A model whose rates are evaluated at many settings of one or two parameters in one call."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from lvapp.core.bifurcation.levels import Level
from lvapp.lazy import lazy
from lvapp.models.forcing import forcing_of
from lvapp.models.model import Model, Point
from lvapp.models.structure import system_of
from lvapp.models.symbolic import Derived, Nonlinear, derived
from lvapp.models.system import Array, Mask, System
from lvapp.models.varied import NEARLY_ZERO

PHASES = 6
"""Rates that repeat are averaged over this many moments."""
DEEPEST = -300.0
"""The rates see no smaller logarithm."""
RARE = 1e-3
"""The share of its scale at which an absent population is let in."""


@dataclass(frozen=True, eq=False)
class Family:
    """A model with some parameters free. A *setting* is a column with a value for each of them."""

    level: Level
    indices: tuple[int, ...]
    scale: Array
    positive: bool
    """Whether the variables are populations, so that negative states are left out."""

    @lazy
    def model(self) -> Model:
        return self.level.model

    @lazy
    def values(self) -> Point:
        return self.level.values

    @property
    def size(self) -> int:
        return len(self.scale)

    @lazy
    def factored(self) -> Mask:
        return self._symbolic.factored[: self.size]

    @lazy
    def logged(self) -> Mask:
        """Which variables are solved as logarithms. The others go through asinh."""
        stays = np.all([system.stays_positive for system in self._corners], axis=0)
        return (self.factored | stays) & self.positive

    @lazy
    def mortal(self) -> Mask:
        """Which populations can be driven through 0."""
        lasting = np.all([system.cannot_empty for system in self._corners], axis=0)
        return ~lasting & ~self.logged & (self.positive and not self.level.totals)

    @property
    def cost(self) -> int:
        """Roughly, the operations in one evaluation of the rates and their slopes."""
        return self._symbolic.cost + self._symbolic.slopes_cost + self.size * (self.size + 6)

    def periods(self, settings: Array) -> Array:
        """Return the period of the rates at each setting, or NaN where they do not repeat."""
        if self._fixed_period:
            return np.full(settings.shape[1], self._fixed_period)
        distinct, which = np.unique(settings, axis=1, return_inverse=True)
        values = (self.level.values_at(self.indices, one) for one in distinct.T)
        return np.array([forcing_of(self.model, v).period for v in values], float)[which.ravel()]

    def numbers(self, settings: Array) -> list[Any]:
        """Return what `growth` and `slopes` need to know of some settings."""
        numbers: list[Any] = self._symbolic.numbers((*self.values, *[0.0] * self.model.timed))
        for index, row in zip(self.indices, settings, strict=True):
            numbers[index] = row
        return numbers

    def growth(self, numbers: list[Any], points: Array, time: Array | float = 0.0) -> Array:
        """Return g, with a row for each variable."""
        return self._table(self._symbolic.evaluate, numbers, points, time)[: self.size]

    def slopes(self, numbers: list[Any], points: Array, time: Array | float = 0.0) -> Array:
        """Return ∂gᵢ/∂Nⱼ, indexed by i, j and the points."""
        table, side = self._table(self._symbolic.differentiate, numbers, points, time), self.size
        return table.reshape(2 * [side + self.model.timed] + [-1])[:side, :side]

    def linearised(self, settings: Array, points: Array, periods: Array) -> tuple[Array, Array]:
        """Return g and its slopes. If the rates depend on time, both are means over `periods`."""
        numbers, points = self.numbers(settings), np.where(points == 0, NEARLY_ZERO, points)
        if not self.model.timed:
            return self.growth(numbers, points), self.slopes(numbers, points)
        times = [periods * (i + 0.3) / PHASES for i in range(PHASES)]
        growth = np.mean([self.growth(numbers, points, time) for time in times], axis=0)
        return growth, np.mean([self.slopes(numbers, points, time) for time in times], axis=0)

    def encode(self, points: Array) -> Array:
        """Return the solver's coordinates of points. An absent population becomes a rare one."""
        shares = points / self.scale[:, None]
        logs = np.log(np.where(shares > 0, shares, RARE))
        return np.where(self.logged[:, None], logs, np.arcsinh(shares))

    def decode(self, places: Array) -> tuple[Array, Array]:
        """Return the points at the solver's coordinates, and how fast they change with those."""
        places, scale = places.clip(DEEPEST, 60), self.scale[:, None]
        grown = np.exp(places) * scale
        if self._all_logged:
            return grown, grown
        logged, shrunk = self.logged[:, None], scale * scale / grown
        stretch = np.where(logged, grown, (grown + shrunk) / 2)
        return np.where(logged, grown, (grown - shrunk) / 2), stretch

    def motion(
        self, numbers: list[Any], places: Array, time: Array | float = 0.0
    ) -> tuple[Array, Array, Array, Array]:
        """Return the coordinates' speeds, the points, their stretch, and each speed over its g."""
        points, stretch = self.decode(places)
        if self._any_mortal:
            points = np.where(self.mortal[:, None], np.maximum(points, NEARLY_ZERO), points)
        factors = np.where(self.factored[:, None], points, 1.0) / stretch
        return factors * self.growth(numbers, points, time), points, stretch, factors

    def height(self, places: Array) -> Array:
        """Return the logarithm of how many scales away each orbit is. Variables are axis −2."""
        return np.where(self.logged[:, None], places, abs(places)).max(axis=-2)

    @lazy
    def _all_logged(self) -> bool:
        return bool(self.logged.all())

    @lazy
    def _any_mortal(self) -> bool:
        return bool(self.mortal.any())

    @lazy
    def _corners(self) -> list[System]:
        """The systems near the ends of the ranges, on which what holds throughout is judged."""
        ends = (span.at_share(np.array([0.013, 0.979])) for span in self.level.spans)
        values = (self.level.values_at(self.indices, np.array(one)) for one in product(*ends))
        return [system_of(self.model, one) for one in values]

    @lazy
    def _fixed_period(self) -> float | None:
        """The period of the rates, if it is the same at every setting."""
        first, *others = {system.period for system in self._corners}
        return None if others else first

    @lazy
    def _symbolic(self) -> Derived:
        clocked = system_of(self.model, self.values).clocked
        return clocked.symbolic if isinstance(clocked, Nonlinear) else derived(self.model.unnamed)

    def _table(
        self, function: Callable[..., Any], numbers: list[Any], points: Array, time: Array | float
    ) -> Array:
        parts = function([*points, time] if self.model.timed else points, numbers)
        table = np.empty((len(parts), points.shape[1]))
        for i, part in enumerate(parts):
            table[i] = part
        return table
