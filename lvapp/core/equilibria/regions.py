"""Where to look for equilibria: over every size that the equations suggest, or in one box."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from lvapp.lazy import lazy
from lvapp.models.sizes import Sizes
from lvapp.models.system import Array, Mask

BEYOND = 6
"""The powers of ten that are searched beyond any size at which two terms are alike."""
MOST_SPREAD = 12
"""Beyond this, the numbers in the equations are taken to be no guide."""
MOST_GRIDDED = 3
"""With more variables than this, a grid has too many points, and scattered ones take its place."""
SCATTERED = 400


@dataclass(frozen=True, eq=False)
class Region(ABC):
    """A part of the state space to search. Its arrays are columns, with a row for each variable."""

    low: Array
    high: Array

    @abstractmethod
    def place(self, points: Array) -> Array:
        """Return points in coordinates in which the search is even, and 1 is a large move."""

    @abstractmethod
    def point(self, places: Array) -> Array:
        """Return the points at some places. It is the inverse of `place`."""

    @abstractmethod
    def scale(self, points: Array) -> Array:
        """Return what counts as a large move from each point."""

    @abstractmethod
    def likely(self, shares: Array) -> Array:
        """Return points where roots are likely, for numbers that are spread evenly over 0 to 1."""

    @property
    def coarse(self) -> "Region":
        """The region with coarser coordinates near 0, for what rounding blurs: multiple roots."""
        return self

    def blur(self, points: Array) -> Array:
        """Return the size beside which the error of a multiple root is measured."""
        return np.minimum(self.scale(points), abs(points) + 0.1 * self.scale(points))

    def holds(self, points: Array) -> Mask:
        """Return whether each point is in the region, to within rounding."""
        margin = 1e-12 * self.scale(points)
        return ((points >= self.low - margin) & (points <= self.high + margin)).all(axis=0)


class Box(Region):
    """A region that is searched evenly, such as a window."""

    @classmethod
    def of(cls, window: Sequence[float], dimension: int) -> "Box":
        ends = np.array(window[: 2 * dimension], dtype=float)[:, None]
        return cls(ends[::2], ends[1::2])

    def place(self, points: Array) -> Array:
        return points / self._sides

    def point(self, places: Array) -> Array:
        return places * self._sides

    def scale(self, points: Array) -> Array:
        return np.broadcast_to(self._sides, points.shape)

    def likely(self, shares: Array) -> Array:
        return self.low + shares * self._sides

    @lazy
    def _sides(self) -> Array:
        return self.high - self.low


@dataclass(frozen=True, eq=False)
class Expanse(Region):
    """A region of all plausible sizes: even within `unit` of 0, and logarithmic beyond."""

    unit: Array
    typical: Array

    @classmethod
    def of(cls, sizes: Sizes, signed: bool) -> "Expanse":
        typical, decades = sizes.typical[:, None], 2 * min(sizes.spread, MOST_SPREAD)
        reach = 10 ** np.ceil(np.log10(typical) + decades + BEYOND - 0.01)
        return cls(-reach * signed, reach, typical / 10 ** (decades + 1), typical)

    def place(self, points: Array) -> Array:
        return np.arcsinh(points / self.unit)

    def point(self, places: Array) -> Array:
        return np.sinh(places) * self.unit

    def scale(self, points: Array) -> Array:
        return abs(points) + self.unit

    def likely(self, shares: Array) -> Array:
        return self.typical * (10 * self.typical / self.unit) ** (shares - 0.5)

    def blur(self, points: Array) -> Array:
        return abs(points) + self.typical

    @lazy
    def coarse(self) -> Region:
        return replace(self, unit=self.typical / 10)


@lru_cache(64)
def scattered(dimension: int, count: int) -> Array:
    """Return points all over the unit cube, as columns. They are the same every time."""
    return np.random.RandomState(0).uniform(size=(count, dimension)).T


def grid(window: Sequence[float], dimension: int, count: int) -> Array:
    """Return evenly spaced points over a window, as columns, with `count` along each axis.

    Beyond three dimensions they are a few hundred scattered points.
    """
    if dimension > MOST_GRIDDED:
        return Box.of(window, dimension).likely(scattered(dimension, SCATTERED))
    axes = [np.linspace(window[2 * i], window[2 * i + 1], count) for i in range(dimension)]
    return np.array(np.meshgrid(*axes)).reshape(dimension, -1)
