"""Solves a model for one culture, with the solution's sensitivities to every unknown."""

import struct
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.fit.dataset import Dataset
from lvapp.core.fit.unknowns import Unknowns
from lvapp.core.integrate.driver import Event, Problem, integrate
from lvapp.core.integrate.interventions import Intervention, after
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.pulses import Switches
from lvapp.models.discontinuities import switches_of
from lvapp.models.model import Model
from lvapp.models.plain_python import answering, assignments, maker
from lvapp.models.symbolic import derived
from lvapp.models.system import Array, Rates
from lvapp.models.varied import NEARLY_ZERO, with_slopes

FURTHEST = 25.0
"""A trial has blown up once ln(N / largest count) exceeds this."""
GONE = -700.0
"""The value that stands for the logarithm of 0."""
MOST_EVALUATIONS = 60_000
"""The most evaluations of the rates in one solve."""


class Unsolved(ArithmeticError):
    """Raised when a trial solution blows up, is undefined, or takes too much work."""


class _RunsOut(Event):
    """Stops when a population not solved as a logarithm falls through 0, as under a quota."""

    def __init__(self, species: int, rates: Rates) -> None:
        self.species, self.rates = species, rates

    def happened(self, times: list[float], states: list[Array]) -> bool:
        """Return whether the population is below 0, and would still be falling at 0."""
        if states[-1][self.species] >= 0:
            return False
        # A population that merely decays may dip below 0 through the solver's error.
        at_zero = states[-1].copy()
        at_zero[self.species] = 0
        return bool(self.rates(times[-1], at_zero)[self.species] < -1e-12)

    def level(self, state: Array) -> float:
        """Return the scaled population, whose zero is the time of extinction."""
        return float(state[self.species])


class Shooter:
    """Integrates a model with its variational equations, and counts the evaluations.

    A species is solved as ln(N/size) if it is a factor of its own rate, and otherwise as N/size.
    The state has those variables, then each one's derivatives by the free parameters and the
    starts.
    """

    def __init__(self, unknowns: Unknowns, data: Dataset) -> None:
        model = unknowns.model.unnamed
        self._events = [
            [replace(e, time=e.time - c.times[0]) for e in data.events if e.time > c.times[0]]
            for c in data.cultures
        ]
        """Each culture's interventions, timed from its first count."""
        self.unknowns, self.evaluations = unknowns, 0
        self.allowed = MOST_EVALUATIONS
        """The evaluations of the rates that one solve may use."""
        self._symbolic = derived(model)
        self._make_rates = _variational(model, unknowns.free)
        self._constants = [float(n) for n in self._symbolic.numbers(())]

    def solve(
        self, pure: Array, culture: int, times: Array, tolerance: float
    ) -> tuple[Array, Array]:
        """Return a culture's scaled variables, and their derivatives by the unknowns `pure`.

        `times` must rise, and count from the culture's start. Both arrays are indexed by species
        and time, and the derivatives then by unknown. May raise Unsolved.
        """
        unknowns, size, count = self.unknowns, len(self.unknowns.sizes), len(self.unknowns.free)
        own = {i: count + k for k, (c, i) in enumerate(unknowns.starts) if c == culture}
        width = count + size
        first = np.zeros(size * (1 + width))
        for i, column in own.items():
            first[i] = pure[column] * (1 if unknowns.logged[i] else unknowns.signs[i])
            first[size + i * width + count + i] = 1 if unknowns.logged[i] else unknowns.signs[i]
        budget = Budget(self.allowed, timed=False)
        try:
            solved = self._follow(pure, first, culture, times, tolerance, budget)
        except (TypeError, struct.error):  # a rate is complex
            raise Unsolved from None
        finally:
            self.evaluations += int(self.allowed - budget.left)
        if not abs(solved).max() < 1e100:
            raise Unsolved
        local = solved[size:].reshape(size, width, len(times)).transpose(0, 2, 1)
        slopes = np.zeros((size, len(times), len(unknowns)))
        slopes[:, :, :count] = local[:, :, :count]
        for i, column in own.items():
            slopes[:, :, column] = local[:, :, count + i]
        return solved[:size], slopes

    def _follow(
        self,
        pure: Array,
        state: Array,
        culture: int,
        times: Array,
        tolerance: float,
        budget: Budget,
    ) -> Array:
        """Return the state at each time. The solver starts anew at each event and extinction."""
        unknowns, size = self.unknowns, len(self.unknowns.sizes)
        present = [(culture, i) in unknowns.starts for i in range(size)]
        # The sensitivities follow the same flow, so a loose tolerance keeps them from adding steps.
        absolute = np.where(np.arange(len(state)) < size, tolerance, 1e3 * tolerance)
        relative = np.where(absolute > tolerance, absolute, 1e-13)
        events = [event for event in self._events[culture] if event.time <= times[-1]]
        mortal = [i for i in range(size) if not (unknowns.logged[i] or unknowns.model.signed)]
        solved, now, unit = np.empty((len(state), len(times))), 0.0, unknowns.time_unit
        for stop in sorted({event.time for event in events} | {times[-1]}):
            while now < stop:
                rates, ahead = self._rates(pure, present), (now <= times) & (times <= stop)
                problem = Problem(rates, absolute, relative, switches=self._switches(pure))
                watched = [_RunsOut(i, rates) for i in mortal if present[i]]
                solution, ended = integrate(problem, state, (stop - now) / unit, budget, watched)
                if solution.outcome is not Outcome.RUNNING:
                    raise Unsolved
                # Times beyond an extinction are written again in the next round.
                wanted = ((times[ahead] - now) / unit).clip(max=solution.end_time)
                solved[:, ahead] = solution.changes_at(wanted)
                state = solution.changes[:, -1].copy()
                if isinstance(ended, _RunsOut):
                    now += solution.end_time * unit
                    self._set(state, present, ended.species, 0.0, 0.0)
                else:
                    now = stop
            for event in (event for event in events if event.time == stop):
                self._intervene(state, present, event)
        solved[:, times >= now] = state[:, None]
        return solved

    def _intervene(self, state: Array, present: list[bool], event: Intervention) -> None:
        """Apply an intervention to the state in place. A count at the same time comes after it."""
        counts = self.counts(state[: len(present)]) * present
        count = after([event], event.time, counts, not self.unknowns.model.signed)[event.species]
        slope = {"*": event.amount, "=": 0.0}.get(event.operation, 1.0)
        if self.unknowns.logged[event.species]:
            slope *= counts[event.species] / (count or np.inf)
        self._set(state, present, event.species, float(count), slope)

    def _set(self, state: Array, present: list[bool], i: int, count: float, slope: float) -> None:
        """Give species i a new count in place, and multiply its sensitivities by `slope`.

        `slope` is the derivative of its new scaled variable by the old one.
        """
        unknowns, size = self.unknowns, len(present)
        share = count / unknowns.sizes[i]
        present[i] = bool(count) or (unknowns.model.signed and not unknowns.logged[i])
        if not unknowns.logged[i]:
            state[i] = share
        elif share * unknowns.signs[i] < 0:
            raise Unsolved
        else:
            state[i] = np.log(abs(share)) if share else GONE
        state[size:].reshape(size, -1)[i] *= slope * present[i]

    def counts(self, solved: Array) -> Array:
        """Convert the scaled variables to counts in the data's units."""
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
        """Return the right-hand side of the scaled system, with absent species held still."""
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
    """Compile a factory for the rates of each scaled variable uᵢ and its sensitivities vᵢₖ.

    The index k runs over the free parameters and then the starts. `chain` is the derivative of each
    free parameter by its dimensionless form.
    """
    symbolic = derived(model)
    species, columns = range(len(symbolic.states)), range(len(free) + len(symbolic.states))
    state = [*(f"u{i}" for i in species), *(f"v{i}_{k}" for i in species for k in columns)]
    names = [*(f"g{i}" for i in species), *(f"slope{i}_{j}" for i in species for j in species)]
    names += [f"force{i}_{k}" for i in species for k in range(len(free))]
    terms = dict(zip(names, with_slopes(model, free), strict=True))
    body = [f"{', '.join(state)} = state.tolist()"]
    for i, count in enumerate(symbolic.states):
        if symbolic.factored[i]:  # d is the derivative of the count by u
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
