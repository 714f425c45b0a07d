"""Solves a model for one culture, with the solution's sensitivities to every unknown."""

import struct
from dataclasses import replace

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.fit.dataset import Dataset
from lvapp.core.fit.equations import autonomous, has_compartments, jump_parameters
from lvapp.core.fit.unknowns import Unknowns
from lvapp.core.fit.variational import Effort, Unsolved, Variational
from lvapp.core.integrate.driver import Event, Problem, integrate
from lvapp.core.integrate.interventions import Intervention, after
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.pulses import Switches
from lvapp.models.discontinuities import switches_of
from lvapp.models.symbolic import derived
from lvapp.models.system import Array, Rates

GONE = -700.0
"""The value that stands for the logarithm of 0."""
USUAL_LENGTH = 60
"""An evaluation counts as one for each so many numbers in the state, to bound time and memory."""
NUDGE = 1e-4
"""The change in a dimensionless parameter for a derivative by differences."""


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


class Shooter(Effort):
    """Integrates a model with its variational equations, and counts the evaluations."""

    def __init__(self, unknowns: Unknowns, data: Dataset, depths: Array) -> None:
        """`depths` are the shares of its size down to which each species must be accurate."""
        super().__init__()
        model = unknowns.model.unnamed
        self._data, self._depths = data, np.where(unknowns.logged, 1.0, depths)
        self._events = [
            [replace(e, time=e.time - c.times[0]) for e in data.events if e.time > c.times[0]]
            for c in data.cultures
        ]
        """Each culture's interventions, timed from its first count."""
        self.unknowns = unknowns
        self._symbolic = derived(autonomous(model))
        self._equations = Variational(model, unknowns.free)
        jumps = jump_parameters(model)
        self._jumps = [k for k, i in enumerate(unknowns.free) if model.parameters[i].name in jumps]
        """The unknowns that move a jump in the rates, which the variational equations miss."""
        self._constants = [float(n) for n in self._symbolic.numbers(())]

    def solve(
        self, pure: Array, culture: int, times: Array, tolerance: float
    ) -> tuple[Array, Array]:
        """Return a culture's scaled variables, and their derivatives by the unknowns `pure`.

        `times` must rise, and count from the culture's start. Both arrays are indexed by species
        and time, and the derivatives then by unknown. May raise Unsolved.
        """
        solved, slopes = self._solve(pure, culture, times, tolerance)
        for k in self._jumps:
            nudge = NUDGE * (np.arange(len(pure)) == k)
            ahead, behind = (
                self._solve(pure + side * nudge, culture, times, tolerance)[0] for side in (1, -1)
            )
            slopes[:, :, k] = (ahead - behind) / (2 * NUDGE)
        return solved, slopes

    def _solve(
        self, pure: Array, culture: int, times: Array, tolerance: float
    ) -> tuple[Array, Array]:
        unknowns, size, count = self.unknowns, len(self.unknowns.sizes), len(self.unknowns.free)
        own = {i: count + k for k, (c, i) in enumerate(unknowns.starts) if c == culture}
        first, present = np.zeros(self._equations.length), [i in own for i in range(size)]
        if unknowns.model.timed:
            first[-1] = self._data.first_time(culture)
        for i, column in own.items():
            value, slope = pure[column], 1.0
            if unknowns.by_log[column] and not unknowns.logged[i]:
                value = slope = np.exp(value)
            sign = 1 if unknowns.logged[i] else unknowns.signs[i]
            first[i] = sign * value
            self._equations.sensitivities(first)[count + i, i] = sign * slope
        for i, value in () if culture else unknowns.held_starts.items():
            self._set(first, present, i, value, 0.0, fills=True)
        budget = Budget(self.allowed, timed=False)
        try:
            solved = self._follow(pure, first, present, culture, times, tolerance, budget)
        except (TypeError, struct.error):  # a rate is complex
            raise Unsolved from None
        finally:
            self.evaluations += int(self.allowed - budget.left)
        if not abs(solved).max() < 1e100:
            raise Unsolved
        local = self._equations.sensitivities(solved).transpose(1, 2, 0)
        slopes = np.zeros((size, len(times), len(unknowns)))
        slopes[:, :, :count] = local[:, :, :count]
        for i, column in own.items():
            slopes[:, :, column] = local[:, :, count + i]
        return solved[:size], slopes

    def _follow(
        self,
        pure: Array,
        state: Array,
        present: list[bool],
        culture: int,
        times: Array,
        tolerance: float,
        budget: Budget,
    ) -> Array:
        """Return the state at each time. The solver starts anew at each event and extinction."""
        unknowns, size = self.unknowns, len(self.unknowns.sizes)
        # The sensitivities follow the same flow, so a loose tolerance keeps them from adding steps.
        absolute = np.where(np.arange(len(state)) < size, tolerance, 1e3 * tolerance)
        relative = np.where(absolute > tolerance, absolute, 1e-13)
        relative[:size][self._depths < 1] = tolerance
        absolute[:size] *= self._depths
        weight = max(len(state) / USUAL_LENGTH, 1)
        events = [event for event in self._events[culture] if event.time <= times[-1]]
        mortal = [i for i in range(size) if not (unknowns.logged[i] or unknowns.model.signed)]
        solved, now, unit = np.empty((len(state), len(times))), 0.0, unknowns.time_unit
        for stop in sorted({event.time for event in events} | {times[-1]}):
            while now < stop:
                rates, jacobian = self._functions(pure, present)
                band, ahead = size - 1 if jacobian else None, (now <= times) & (times <= stop)
                switches = self._switches(pure)
                problem = Problem(rates, absolute, relative, jacobian, band, switches, weight)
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
        fills = has_compartments(self.unknowns.model.unnamed)
        self._set(state, present, event.species, float(count), slope, fills)

    def _set(
        self,
        state: Array,
        present: list[bool],
        i: int,
        count: float,
        slope: float,
        fills: bool = False,
    ) -> None:
        """Give species i a new count in place, and multiply its sensitivities by `slope`.

        `slope` is the derivative of its new scaled variable by the old one. Unless it `fills` from
        other compartments, a population at 0 stays there.
        """
        unknowns = self.unknowns
        share = count / unknowns.sizes[i]
        present[i] = bool(count) or (not unknowns.logged[i] and (unknowns.model.signed or fills))
        if not unknowns.logged[i]:
            state[i] = share
        elif share * unknowns.signs[i] < 0:
            raise Unsolved
        else:
            state[i] = np.log(abs(share)) if share else GONE
        self._equations.sensitivities(state)[:, i] *= slope * present[i]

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
        if not (switches := switches_of(autonomous(self.unknowns.model))):
            return None
        numbers = symbolic.numbers(tuple(self.unknowns.values(pure)))

        def values(state: Array) -> Array:
            point = np.append(self.counts(state[:size]), state[-1])[: len(symbolic.states)]
            return np.array(symbolic.switch_values(point, numbers))

        return Switches(values, switches)

    def _functions(self, pure: Array, present: list[bool]) -> tuple[Rates, Rates | None]:
        """Return the scaled system's rates and any Jacobian, with absent species held still."""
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
        numbers = [*unknowns.values(pure), *self._constants, *units, *paces, *chain]
        return self._equations.functions(numbers, unknowns.time_unit)
