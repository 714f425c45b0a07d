"""Solves a culture together with the slopes of its solution by every unknown."""

import struct
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.fit.unknowns import Unknowns
from lvapp.core.integrate.driver import Problem, integrate
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.pulses import Switches
from lvapp.models.discontinuities import switches_of
from lvapp.models.model import Model
from lvapp.models.plain_python import answering, assignments, maker
from lvapp.models.symbolic import derived
from lvapp.models.system import Array, Rates
from lvapp.models.varied import NEARLY_ZERO, with_slopes

FURTHEST = 25.0
"""The logarithm of a multiple of the largest count, at which a trial has blown up."""
MOST_EVALUATIONS = 60_000


class Unsolved(ArithmeticError):
    """The trial blows up, is undefined, or is too much work."""


class Shooter:
    """A logged species is solved as ln(N/size), and any other as N/size."""

    def __init__(self, unknowns: Unknowns) -> None:
        model = unknowns.model.unnamed
        self.unknowns, self.evaluations = unknowns, 0
        self.allowed = MOST_EVALUATIONS
        """For one solve."""
        self._symbolic = derived(model)
        self._make_rates = _variational(model, unknowns.free)
        self._constants = [float(n) for n in self._symbolic.numbers(())]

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
        problem = Problem(
            self._rates(pure, [i in own for i in range(size)]),
            absolute,
            np.where(absolute > tolerance, absolute, 1e-13),
            switches=self._switches(pure),
        )
        budget, at = Budget(self.allowed, timed=False), times / unknowns.time_unit
        try:
            solution, _ = integrate(problem, first, at[-1], budget, at=at)
        except (TypeError, struct.error):  # a rate is complex
            raise Unsolved from None
        finally:
            self.evaluations += int(self.allowed - budget.left)
        solved = solution.changes
        if solution.outcome is not Outcome.RUNNING or not abs(solved).max() < 1e100:
            raise Unsolved
        local = solved[size:].reshape(size, width, len(times)).transpose(0, 2, 1)
        slopes = np.zeros((size, len(times), len(unknowns)))
        slopes[:, :, :count] = local[:, :, :count]
        for i, column in own.items():
            slopes[:, :, column] = local[:, :, count + i]
        return solved[:size], slopes

    def counts(self, solved: Array) -> Array:
        """The solved variables in the data's units."""
        unknowns = self.unknowns
        rows = zip(solved, unknowns.logged, unknowns.sizes, unknowns.signs, strict=True)
        return np.array(
            [size * (sign * np.exp(row) if log else row) for row, log, size, sign in rows]
        )

    def _switches(self, pure: Array) -> Switches | None:
        """Return where the rates may have a pulse, for these unknowns."""
        symbolic, size = self._symbolic, len(self.unknowns.sizes)
        if not (switches := switches_of(self.unknowns.model.unnamed)):
            return None
        numbers = symbolic.numbers(tuple(self.unknowns.values(pure)))
        return Switches(
            lambda state: np.array(symbolic.switch_values(self.counts(state[:size]), numbers)),
            switches,
        )

    def _rates(self, pure: Array, present: list[bool]) -> Rates:
        unknowns = self.unknowns
        logged, sizes = unknowns.logged, unknowns.sizes.tolist()
        units = [
            n * here * (s if log else 1)
            for n, here, s, log in zip(sizes, present, unknowns.signs, logged, strict=True)
        ]
        paces = [
            unknowns.time_unit * here / (1 if log else n)
            for n, here, log in zip(sizes, present, logged, strict=True)
        ]

        chain = unknowns.slopes(pure[: len(unknowns.free)]).tolist()
        numbers = *unknowns.values(pure), *self._constants
        return self._make_rates(*numbers, *units, *paces, *chain)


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
    body = [f"{', '.join(state)} = state.tolist()"]
    for i, count in enumerate(symbolic.states):
        if symbolic.factored[i]:  # d is the slope of the count by u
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
    constants += [f"chain{k}" for k in range(len(free))]
    body.append(answering(rates))
    return maker([*symbolic.givens, *constants], "_, state", body, len(rates), Unsolved=Unsolved)
