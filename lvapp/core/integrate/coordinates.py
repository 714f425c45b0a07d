"""Many starts as one system of equations, in the coordinates that the solver uses."""

import math
from collections.abc import Callable

import numpy as np

from lvapp.core.integrate.driver import FINEST, Steps, march
from lvapp.core.integrate.unrolled import unrolled_rates
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, LotkaVolterra, Mask, Rates, System

ABSENT = -1e40
"""The logarithm of no population."""
LARGEST_LOG = 300.0
"""Trial steps of the solver are capped here, so that they fail without overflow."""
_CEILING, _LARGEST = np.array(LARGEST_LOG), math.exp(LARGEST_LOG)
BARRIER = 1e100
"""Stands in for an undefined rate, so that the solver shortens its step."""

LEAST = 1e-3
"""The share of its unit down to which a variable that is not logged keeps its digits."""
SWINGING = 0.15
"""The same for one that swings through 0, where its digits are of no use."""
FEW = 24
"""Up to this many orbits, the time goes into NumPy's calls and not into their arithmetic."""


class Stack:
    """Each row of a state is one orbit: log(N/unit) for a logged species, and otherwise N."""

    def __init__(self, system: System, units: Array) -> None:
        """`units` has a row for each orbit, with the signs of its start."""
        self.system, self.units = system, units
        self.count, self.size = units.shape
        self.undefined: int | None = None
        """The orbit that last met an undefined rate."""
        self.logged = np.array(system.logged.tolist() * self.count)
        """For each entry of a flat state."""
        self._moving: Mask = True
        self._ceiling = _CEILING.repeat(units.size)

    def encode(self, points: Array) -> Array:
        logs = np.maximum(np.log(abs(points)) - np.log(abs(self.units)), ABSENT)
        return logs if self.system.all_logged else np.where(self.system.logged, logs, points)

    def decode(self, state: Array) -> Array:
        flat = state.ravel()
        sizes = np.exp(np.minimum(flat, self._ceiling)) * self.units.ravel()
        found = sizes if self.system.all_logged else np.where(self.logged, sizes, flat)
        return found.reshape(self.count, self.size)

    def bounds(self, sizes: Array) -> tuple[Array, Array]:
        """The least and the greatest flat state in which no variable is larger than its size."""
        high = self.encode(sizes).ravel()
        return np.where(self.logged, -np.inf, -high), high

    def march(
        self,
        state: Array,
        duration: float,
        tolerance: float,
        budget: int,
        until: Callable[[float, Array], bool] | None = None,
        backwards: bool = False,
        least: Array | float = LEAST,
        every: int = 1,
        longest: float = np.inf,
    ) -> Steps:
        """The tolerance is relative to each population, down to the `least` of its unit."""
        system = self.system
        if isinstance(system, LotkaVolterra) and self.count <= FEW:
            rates = self._block_rates(system)
        elif isinstance(system, LotkaVolterra) and (self.units == self.units[0]).all():
            rates = self._linear_rates(system)
        else:
            rates = self._any_rates()
        self._moving = moving = state.ravel() > ABSENT

        def masked(time: float, now: Array) -> Array:
            return np.where(moving, rates(time, now), 0)

        absolute: Array | float = tolerance
        relative: Array | float = FINEST
        if not system.all_logged:
            absolute = np.where(self.logged, 1, abs(least * self.units).ravel()) * tolerance
            relative = np.where(self.logged, FINEST, max(tolerance, FINEST))
        return march(
            rates if moving.all() else masked,
            state.ravel(),
            duration,
            tolerance=absolute,
            relative=relative,
            budget=budget,
            band=self.size - 1,
            jacobian=lambda _, now: self._jacobian(now),
            until=until,
            backwards=backwards,
            every=every,
            longest=longest,
        )

    def _block_rates(self, system: LotkaVolterra) -> Rates:
        """One product, with a block of the matrix for each orbit and b as its last column.

        A last row adds up the sizes, to show when they need the cap, as that is slow.
        """
        count, size, each, total = self.count, self.size, np.arange(self.count), self.units.size
        matrix = np.zeros((total + 1, total + 1))
        rows = matrix[:-1].reshape(count, size, total + 1)
        blocks = rows[:, :, :-1].reshape(count, size, count, size)
        blocks[each, :, each], rows[:, :, -1] = system.a * self.units[:, None], system.b
        matrix[-1] = 1
        now, found = np.ones(total + 1), np.empty(total + 1)
        sizes, growth, exp, multiply = now[:-1], found[:-1], np.exp, matrix.dot
        summed = found[-1:].data  # quicker to read than an array

        def rates(_: float, logs: Array) -> Array:
            exp(logs, sizes)
            multiply(now, found)
            if not summed[0] < _LARGEST:
                exp(np.minimum(logs, LARGEST_LOG), sizes)
                multiply(now, found)
            return growth

        return rates

    def _linear_rates(self, system: LotkaVolterra) -> Rates:
        intrinsic, effects = np.tile(system.b, self.count), (system.a * self.units[0]).T.copy()
        now, pressures = np.empty((2, self.count, self.size))
        flat_now, flat_pressures, ceiling = now.ravel(), pressures.ravel(), self._ceiling
        exp, minimum, add, multiply = np.exp, np.minimum, np.add, now.dot

        def rates(_: float, logs: Array) -> Array:
            # This runs hundreds of times a picture, so it works in place.
            exp(minimum(logs, ceiling), flat_now)
            multiply(effects, pressures)
            return add(flat_pressures, intrinsic, flat_pressures)

        return rates

    def _any_rates(self) -> Rates:
        system, size, units = self.system, self.size, self.units.ravel()
        plain, ceiling = ~self.logged, self._ceiling
        any_logged, any_plain = self.logged.any(), plain.any()
        lowest = 0.0 if system.floored else -np.inf

        def rates(_: float, state: Array) -> Array:
            now = np.exp(np.minimum(state, ceiling)) * units if any_logged else state
            now = np.where(plain, np.maximum(state, lowest), now) if any_plain else now
            out = system.growth(now.reshape(-1, size).T).T.ravel()
            bad = ~np.isfinite(out) & self._moving
            if bad.any():
                self.undefined, out[bad] = int(bad.argmax()) // size, BARRIER
            return out

        if isinstance(system, Nonlinear) and self.count <= FEW:
            return unrolled_rates(system, self.units, rates)
        return rates

    def _jacobian(self, state: Array) -> Array:
        size, points = self.size, self.decode(state).T
        factors = points if self.system.all_logged else np.where(self.system.logged, points.T, 1).T
        slopes = self.system.slopes(points) * factors
        slopes = slopes * self._moving.reshape(-1, size).T[:, None]
        band = np.zeros((2 * size - 1, self.count, size))
        for j in range(size):
            band[size - 1 - j : 2 * size - 1 - j, :, j] = slopes[:, j]
        return np.where(np.isfinite(band), band, 0).reshape(2 * size - 1, -1)
