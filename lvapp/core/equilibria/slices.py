"""A system seen in a plane: two of its variables with the rest held fixed, or one against time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lvapp.core.equilibria.nullclines import MOST_FACTORS, Box, contour, nullcline
from lvapp.models.model import Point
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, Function, System


@dataclass(frozen=True, eq=False)
class Slice:
    """The rates of a system at the places of a plane. Arrays of places are (x row, y row)."""

    system: System
    variables: tuple[int | None, ...]
    """The variable on each axis. None is the time since the system's own moment."""
    through: Point
    """A state that gives the values of the other variables."""
    logs: tuple[bool, ...] = (False, False)
    """Which axes are logarithmic, so that lines are sought evenly on screen."""

    @property
    def chosen(self) -> list[int]:
        """The variables on the axes."""
        return [i for i in self.variables if i is not None]

    @property
    def floored(self) -> tuple[bool, ...]:
        """For each axis, whether it stops at 0."""
        return tuple(self.system.floored and i is not None for i in self.variables)

    def domain(self, box: Box) -> Box:
        """Return the part of a box that has a meaning: for populations, that at or above 0."""
        left, bottom = (
            max(n, 0.0) if f else n for n, f in zip(box[::2], self.floored, strict=True)
        )
        return left, box[1], bottom, box[3]

    def states(self, places: Any) -> Array:
        """Return the state at each place. The two rows need only broadcast together."""
        shape = np.broadcast(*places).shape
        states = np.empty((len(self.through), *shape))
        for i, value in enumerate(self.through):
            states[i] = places[self.variables.index(i)] if i in self.variables else value
        return states

    def rates(self, places: Array) -> Array:
        """Return the rate of change of both coordinates at each place."""
        if self._is_whole:
            return self.system.rates(places)
        rates = self._rated.rates(self._lifted(places))
        return np.array([np.ones_like(rates[0]) if i is None else rates[i] for i in self.variables])

    def nullcline(self, variable: int, box: Box) -> Array:
        """Return the lines within a box on which any one variable's growth is 0, broken by NaN."""
        if self._is_whole and not any(self.logs):
            return nullcline(self.system, variable, box)
        system, box = self._rated, self.domain(box)
        factors: list[Function] = [lambda states: system.growth(states)[variable : variable + 1]]
        if isinstance(system, Nonlinear):
            factors = system.factors(variable)[:MOST_FACTORS]
        points = np.hstack([np.empty((2, 0)), *(self._zeros(one, box) for one in factors)])
        return np.where(np.isfinite(self.growth(variable, points)), points, np.nan)

    def growth(self, variable: int, places: Array) -> Array:
        """Return any one variable's g at each place."""
        return self._rated.growth(self._lifted(places))[variable]

    @property
    def _is_whole(self) -> bool:
        return self.variables == (0, 1) and len(self.through) == 2

    @property
    def _rated(self) -> System:
        """The system whose states `_lifted` gives."""
        return self.system.clocked if None in self.variables else self.system

    def _lifted(self, places: Any) -> Array:
        states = self.states(places)
        if None not in self.variables:
            return states
        return self.system.with_clock(states, places[self.variables.index(None)])

    def _zeros(self, function: Function, box: Box) -> Array:
        def placed(rows: Any) -> list[Array]:
            return [10.0**row if log else row for row, log in zip(rows, self.logs, strict=True)]

        left, right, bottom, top = (
            np.log10(n) if self.logs[i // 2] else n for i, n in enumerate(box)
        )
        found = contour(
            lambda rows: function(self._lifted(placed(rows))), (left, right, bottom, top)
        )
        return np.array(placed(found))
