"""Solves a culture together with the slopes of its solution by every unknown."""

import struct
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.integrate import odeint

from lvapp.core.fit.unknowns import PACE, Unknowns
from lvapp.core.pauses import pause
from lvapp.models.discontinuities import may_pulse
from lvapp.models.model import Model
from lvapp.models.plain_python import answering, assignments, maker
from lvapp.models.symbolic import derived
from lvapp.models.system import Array
from lvapp.models.varied import NEARLY_ZERO, with_slopes

FURTHEST = 25.0
"""The logarithm of a multiple of the largest count, at which a trial has blown up."""
MOST_EVALUATIONS = 60_000
FEWEST_STEPS = 100
"""Over the span of the data, where the rates may have a pulse."""


class Unsolved(Exception):
    """The trial blows up, is undefined, or is too much work."""


class Shooter:
    """A logged species is solved as ln(N/size), and any other as N/size."""

    def __init__(self, unknowns: Unknowns) -> None:
        model = unknowns.model.unnamed
        self.unknowns, self.evaluations = unknowns, 0
        self.allowed = MOST_EVALUATIONS
        """For one solve."""
        self._longest = PACE / FEWEST_STEPS if may_pulse(model) else 0.0  # 0 sets no limit
        self._make_rates = _variational(model, unknowns.free)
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
                hmax=self._longest,
                mxstep=MOST_EVALUATIONS,
                full_output=True,
            )
        except (ArithmeticError, ValueError, TypeError, struct.error):  # the last: a complex rate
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

    def _rates(self, pure: Array, present: list[bool]) -> Callable[[Array, float], Any]:
        unknowns, limit = self.unknowns, self.evaluations + self.allowed
        logged, sizes = unknowns.logged, unknowns.sizes.tolist()
        units = [
            n * here * (s if log else 1)
            for n, here, s, log in zip(sizes, present, unknowns.signs, logged, strict=True)
        ]
        paces = [
            unknowns.time_unit * here / (1 if log else n)
            for n, here, log in zip(sizes, present, logged, strict=True)
        ]

        def counted() -> None:
            self.evaluations += 1
            if not self.evaluations % 256:
                pause()
                if self.evaluations > limit:
                    raise Unsolved

        chain = unknowns.slopes(pure[: len(unknowns.free)]).tolist()
        numbers = *unknowns.values(pure), *self._constants
        return self._make_rates(*numbers, *units, *paces, *chain, counted)


@lru_cache(64)
def _variational(model: Model, free: tuple[int, ...]) -> Callable[..., Any]:
    """Makes the rates of each solved variable uᵢ, and of its slope vᵢₖ by each unknown.

    The unknowns are the free parameters, whose slopes by their pure values are `chain`, and then
    the starts.
    """
    symbolic = derived(model)
    species, columns = range(len(symbolic.states)), range(len(free) + len(symbolic.states))
    state = [*(f"u{i}" for i in species), *(f"v{i}_{k}" for i in species for k in columns)]
    names = [*(f"g{i}" for i in species), *(f"slope{i}_{j}" for i in species for j in species)]
    names += [f"force{i}_{k}" for i in species for k in range(len(free))]
    terms = dict(zip(names, with_slopes(model, free), strict=True))
    body = ["counted()", f"{', '.join(state)} = state.tolist()"]
    for i, count in enumerate(symbolic.states):
        if symbolic.logged[i]:  # d is the slope of the count by u
            body += [f"if u{i} > {FURTHEST}: raise Unsolved", f"d{i} = unit{i} * exp(u{i})"]
            body += [f"{count} = d{i} or {NEARLY_ZERO}"]
        else:
            body += [f"d{i} = unit{i}", f"{count} = unit{i} * u{i} or {NEARLY_ZERO}"]
    body += assignments(terms)
    body += [f"a{i}_{j} = pace{i} * slope{i}_{j} * d{j}" for i in species for j in species]

    def change(i: int, k: int) -> str:
        forced = [f"pace{i} * force{i}_{k} * chain{k}"] * (terms.get(f"force{i}_{k}", 0) != 0)
        return " + ".join([*(f"a{i}_{j} * v{j}_{k}" for j in species), *forced])

    rates = [f"pace{i} * g{i}" for i in species] + [change(i, k) for i in species for k in columns]
    constants = [f"{name}{i}" for name in ("unit", "pace") for i in species]
    constants += [*(f"chain{k}" for k in range(len(free))), "counted"]
    body.append(answering(rates))
    return maker([*symbolic.givens, *constants], "state, _", body, len(rates), Unsolved=Unsolved)
