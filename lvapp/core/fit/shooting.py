"""Solves a culture together with the slopes of its solution by every unknown."""

import math
from collections.abc import Callable

import numpy as np
from scipy.integrate import odeint

from lvapp.core.fit.unknowns import Unknowns
from lvapp.core.pauses import pause
from lvapp.models.symbolic import derived
from lvapp.models.system import Array
from lvapp.models.varied import NEARLY_ZERO, compiled

FURTHEST = 25.0
"""The logarithm of a multiple of the largest count, at which a trial has blown up."""
MOST_EVALUATIONS = 60_000


class Unsolved(Exception):
    """The trial blows up, is undefined, or is too much work."""


class Shooter:
    """A logged species is solved as ln(N/size), and any other as N/size."""

    def __init__(self, unknowns: Unknowns) -> None:
        model = unknowns.model.unnamed
        self.unknowns, self.evaluations = unknowns, 0
        self.allowed = MOST_EVALUATIONS
        """For one solve."""
        self._function = compiled(model, unknowns.free, False)
        self._constants = [float(n) for n in derived(model).numbers(())]

    def solve(
        self, pure: Array, culture: int, times: Array, tolerance: float
    ) -> tuple[Array, Array]:
        """At rising times from the start: the solved variables, and their slopes.

        Both are indexed by species and time, and the slopes then by unknown.
        """
        unknowns, size, count = self.unknowns, len(self.unknowns.sizes), len(self.unknowns.free)
        own = {i: count + k for k, (c, i) in enumerate(unknowns.starts) if c == culture}
        width = count + size
        first = np.zeros(size * (1 + width))
        for i, column in own.items():
            first[i] = pure[column] * (1 if unknowns.logged[i] else unknowns.signs[i])
            first[size + i * width + count + i] = 1 if unknowns.logged[i] else unknowns.signs[i]
        # The slopes follow the same flow, so they need no steps of their own.
        absolute = np.append(np.full(size, tolerance), np.full(size * width, 1e3 * tolerance))
        pause()
        try:
            solved, report = odeint(
                self._rates(pure, [i in own for i in range(size)]),
                first,
                times / unknowns.time_unit,
                rtol=np.where(absolute > tolerance, absolute, 1e-13),
                atol=absolute,
                mxstep=MOST_EVALUATIONS,
                full_output=True,
            )
        except (ArithmeticError, ValueError, TypeError):
            raise Unsolved from None
        if len(times) > 1 and (
            report["message"] != "Integration successful." or not abs(solved).max() < 1e100
        ):
            raise Unsolved
        local = solved[:, size:].reshape(len(times), size, width).transpose(1, 0, 2)
        slopes = np.zeros((size, len(times), len(unknowns)))
        slopes[:, :, :count] = local[:, :, :count]
        for i, column in own.items():
            slopes[:, :, column] = local[:, :, count + i]
        return solved[:, :size].T, slopes

    def counts(self, solved: Array) -> Array:
        """The solved variables in the data's units."""
        unknowns = self.unknowns
        rows = zip(solved, unknowns.logged, unknowns.sizes, unknowns.signs, strict=True)
        return np.array(
            [size * (sign * np.exp(row) if log else row) for row, log, size, sign in rows]
        )

    def _rates(self, pure: Array, present: list[bool]) -> Callable[[Array, float], list[float]]:
        """In plain floats, which for a few numbers are several times faster than arrays."""
        unknowns, function, exp = self.unknowns, self._function, math.exp
        size, count = len(present), len(unknowns.free)
        numbers = (*unknowns.values(pure), *self._constants)
        chain = [*unknowns.slopes(pure[:count]).tolist(), *[0.0] * size]
        logged, sizes, limit = (
            unknowns.logged,
            unknowns.sizes.tolist(),
            self.evaluations + self.allowed,
        )
        units = [
            n * here * (s if log else 1)
            for n, here, s, log in zip(sizes, present, unknowns.signs, logged, strict=True)
        ]
        paces = [
            unknowns.time_unit * here / (1 if log else n)
            for n, here, log in zip(sizes, present, logged, strict=True)
        ]
        width, padding = count + size, [0.0] * size

        def level(solved: float, i: int) -> tuple[float, float]:
            """A species' count, and its slope by the solved variable."""
            if not logged[i]:
                return units[i] * solved or NEARLY_ZERO, units[i]
            if solved > FURTHEST:
                raise Unsolved
            value = units[i] * exp(solved)
            return value or NEARLY_ZERO, value

        def counted() -> None:
            self.evaluations += 1
            if not self.evaluations % 256:
                pause()
                if self.evaluations > limit:
                    raise Unsolved

        def one(state: Array, _: float) -> list[float]:
            counted()
            u, *slopes = state.tolist()
            (x, dx), (pace,) = level(u, 0), paces
            g, gx, *forces = function(*numbers, x)
            rows = zip(slopes, forces + padding, chain, strict=True)
            return [pace * g, *[pace * (gx * dx * s + f * k) for s, f, k in rows]]

        def two(state: Array, _: float) -> list[float]:
            counted()
            u, v, *slopes = state.tolist()
            (x, dx), (y, dy), (p, q) = level(u, 0), level(v, 1), paces
            f, g, fx, fy, gx, gy, *forces = function(*numbers, x, y)
            a, b, c, d = p * fx * dx, p * fy * dy, q * gx * dx, q * gy * dy
            rows = list(
                zip(
                    slopes,
                    slopes[width:],
                    forces[:count] + padding,
                    forces[count:] + padding,
                    chain,
                    strict=False,
                )
            )
            first = [a * s + b * t + p * e * k for s, t, e, _, k in rows]
            return [p * f, q * g, *first, *[c * s + d * t + q * e * k for s, t, _, e, k in rows]]

        return one if size == 1 else two
