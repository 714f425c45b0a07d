"""Many orbits as one system of equations, in the coordinates that the solver uses.

A variable is solved as log(N/unit) where it cannot cross 0. It then keeps its sign, and is accurate
relative to itself at any size. Stacking the orbits spreads the cost of each call over all of them.
"""

from collections.abc import Sequence

import numpy as np

from lvapp.core.budget import Budget, weight
from lvapp.core.integrate.driver import FINEST, Event, Problem, integrate
from lvapp.core.integrate.pulses import Switches
from lvapp.core.integrate.solution import Solution
from lvapp.core.integrate.unrolled import DEEP, lifted, unrolled_rates
from lvapp.models.system import Array, Mask, System

LARGEST_LOG = 300.0
"""The rates see no larger logarithm, so that a wild trial step fails without overflow."""
BARRIER = 1e100
"""Stands in for an undefined rate, so that the solver shortens its step."""
LEAST = 1e-3
"""The share of its unit down to which a variable that is not logged keeps its digits."""
SWINGING = 0.15
"""The same for one that swings through 0, where its digits are of no use."""
FEW = 24
"""Up to this many orbits, plain floats are quicker than NumPy's arrays."""


class Stack:
    """Several orbits as one system. Arrays have a row for each, and the state joins the rows."""

    def __init__(
        self, system: System, points: Array, sizes: Array, logged: Mask = False, held: Mask = False
    ) -> None:
        """Begin at `points`, with `sizes` for units.

        Variables that are factors of their own rates are logged, and so are any marked `logged`.
        Those that are `held` stay at 0, and so does a logged one that is absent.
        """
        self.system, (self.count, self.size) = system, points.shape
        self.units = np.where(points < 0, -sizes, sizes)
        self.logged: Mask = np.zeros(points.shape, bool) | system.factored | logged
        self.still: Mask = (self.logged & (points == 0)) | held
        self.divided: Mask = self.logged & ~system.factored
        """Where a rate has to be divided by its variable to give that of the logarithm."""
        self.has_ratios = system.indeterminate or bool(self.divided.any())
        self._grown = self.logged & ~self.still
        self._any_logged = bool(self._grown.any())
        self.start = self.encode(points)
        self.undefined: int | None = None
        """The orbit that last met an undefined rate."""

    @np.errstate(all="ignore")
    def encode(self, points: Array) -> Array:
        """Return the solver's coordinates of points, which are rows."""
        logs = np.log(abs(points)) - np.log(abs(self.units))
        return np.where(self.still, 0.0, np.where(self.logged, logs, points))

    def decode(self, state: Array) -> Array:
        """Return the points, as rows, that a state stands for."""
        rows = state.reshape(self.count, self.size)
        if not self._any_logged:
            return rows
        return np.where(self._grown, np.exp(np.minimum(rows, LARGEST_LOG)) * self.units, rows)

    def bounds(self, sizes: Array) -> tuple[Array, Array]:
        """Return the least and the greatest state in which no variable exceeds its size."""
        high = np.where(self.still, np.inf, self.encode(sizes))
        return np.where(self.logged, -np.inf, -high).ravel(), high.ravel()

    def first_orbit(self, steps: Solution) -> Solution:
        """Return the first orbit of what the driver gave. Its origin is no start, but its units."""
        origin = np.where(self._grown[0], self.units[0], 0.0)
        states = steps.changes[: self.size]
        return Solution(origin, steps.times, states, self.logged[0], steps.outcome)

    def integrate(
        self,
        state: Array,
        duration: float,
        tolerance: float,
        budget: Budget,
        events: Sequence[Event] = (),
        least: Array | float = LEAST,
    ) -> tuple[Solution, Event | None]:
        """Run the driver from a state.

        The tolerance is relative to each variable, or if it is not logged, to the `least` share
        of its unit where that is larger.
        """
        system, few = self.system, self.count <= FEW
        absolute: Array | float = tolerance
        relative: Array | float = FINEST
        if not system.all_factored:
            absolute = np.where(self.logged, 1, abs(least * self.units)).ravel() * tolerance
            relative = np.where(self.logged, FINEST, max(tolerance, FINEST)).ravel()
        problem = Problem(
            unrolled_rates(system, self._forms(), self.units, self.has_ratios, self.rates)
            if few
            else self.rates,
            absolute,
            relative,
            self._jacobian,
            self.size - 1,
            Switches(self._switches, system.switches * self.count) if system.switches else None,
            weight(
                system.cost + 3 * self.size + 30 * len(system.switches), self.count, arrays=not few
            ),
        )
        self.undefined = None
        return integrate(problem, state.ravel(), duration, budget, events)

    def rates(self, _: float, state: Array) -> Array:
        """Return the rate of each entry of a state, or a barrier where it is undefined."""
        points = self._points(state)
        found = self.system.growth(points.T).T
        if self.has_ratios:
            found = np.where(self.divided, found / points, found)
        found = np.where(self.still, 0.0, found).ravel()
        if not (finite := np.isfinite(found)).all():
            self.undefined, found[~finite] = int(finite.argmin()) // self.size, BARRIER
        return found

    def _points(self, state: Array) -> Array:
        """Return the points at which to evaluate the rates. No population is below 0 there."""
        rows = state.reshape(self.count, self.size)
        if self.has_ratios and (deep := self.logged & (rows < DEEP)).any():
            rows = rows.copy()
            for row in np.flatnonzero(deep.any(axis=1)).tolist():
                rows[row, deep[row]] = lifted(*rows[row, deep[row]].tolist())
        points = self.decode(rows)
        return np.maximum(points, 0) if self.system.mortal else points

    def _forms(self) -> str:
        """Return a letter for each entry, as `unrolled_rates` takes them."""
        plain = "+" if self.system.floored else "x"
        kinds = np.where(self.still, 0, 1 + self.logged + self.divided).ravel().tolist()
        return "".join([f"0{plain}l/"[kind] for kind in kinds])

    def _switches(self, state: Array) -> Array:
        return self.system.switch_values(self.decode(state).T).ravel("F")

    def _jacobian(self, _: float, state: Array) -> Array:
        """Return the Jacobian of `rates`, in LSODA's banded form."""
        size, points = self.size, self._points(state).T
        slopes = self.system.slopes(points) * np.where(self.logged.T, points, 1)
        if self.has_ratios:
            own = np.eye(size)[:, :, None] * self.system.growth(points)
            slopes = np.where(self.divided.T[:, None], (slopes - own) / points[:, None], slopes)
        slopes = slopes * ~(self.still.T[:, None] | self.still.T)
        band = np.zeros((2 * size - 1, self.count, size))
        for j in range(size):
            band[size - 1 - j : 2 * size - 1 - j, :, j] = slopes[:, j]
        return np.where(np.isfinite(band), band, 0).reshape(2 * size - 1, -1)
