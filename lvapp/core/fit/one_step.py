"""The least-squares problem for a map: each count against its prediction from the one before.

A chaotic orbit soon parts from any counts, however good its parameters are. One step ahead, errors
have no time to grow. This takes the counts as exact, and the errors as chance in the growth.
"""

import copy
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lvapp.core.fit.dataset import Dataset
from lvapp.core.fit.generations import SLACK, Generations, step_of
from lvapp.core.fit.problem import Problem
from lvapp.core.fit.variational import Effort, Unsolved
from lvapp.core.integrate.interventions import Intervention
from lvapp.core.pauses import pause
from lvapp.equations.expression import names_in
from lvapp.equations.names import LAG
from lvapp.errors import InputError
from lvapp.models.maps import next_values
from lvapp.models.model import Model
from lvapp.models.symbolic import derived
from lvapp.models.system import Array, Mask
from lvapp.models.varied import NEARLY_ZERO, compiled

LOST = 800.0
"""With log errors, a prediction of 0 or less misses by at least this, as no positive one can."""
CANDIDATES, SAMPLE = 300, 120
"""A first guess is the best of so many random ones, each judged by at most so many counts."""


class OneStep(Problem):
    """Fits a map. Only the counts whose generation before is known are `observed`."""

    def __init__(self, model: Model, data: Dataset, log: bool, held: Mapping[str, float]) -> None:
        super().__init__(model, data, log, held)
        self.effort, self._ahead = Effort(), next_values(model.unnamed)
        self._symbolic, self.step = derived(self._ahead), step_of(data)
        self.generations = [
            Generations(model, culture, self.step, c > 0) for c, culture in enumerate(data.cultures)
        ]
        self.origins: Array = np.hstack(
            [
                one.earlier(one.states)[:, self.rows[self.cultures == c]]
                for c, one in enumerate(self.generations)
            ]
        )
        """The state that each count is predicted from, as a column."""
        trees = [names_in(state.next_value) for state in model.states]
        used = np.array([[state.name in names for state in model.states] for names in trees])
        self.needs: Mask = used | np.diag(self._symbolic.factored)
        """Whether each variable's next value depends on each variable."""
        linked = np.concatenate(
            [g.before[self.rows[self.cultures == c]] >= 0 for c, g in enumerate(self.generations)]
        )
        known = linked & ~(np.isnan(self.origins) & self.needs[self.species].T).any(axis=0)
        opening = self.times <= data.cultures[0].times[self.generations[0].first]
        self.stranded = int((~known & ~opening & (self.elapsed > 0)).sum())
        """How many counts cannot be predicted, because one before them is missing."""
        self._keep(known)
        certain = self._certain()
        self.certain = int(certain.sum())
        """How many counts are left out because they are the same whatever the parameters are."""
        self._keep(~certain)

    def _keep(self, kept: Mask) -> None:
        """Leave only some of the counts in the problem."""
        self.cultures, self.species = self.cultures[kept], self.species[kept]
        self.rows, self.series = self.rows[kept], self.series[kept]
        self.observed, self.elapsed = self.observed[kept], self.elapsed[kept]
        self.origins = self.origins[:, kept]

    def among(self, kept: Mask) -> "OneStep":
        """Return a copy of the problem with only some of its counts."""
        other = copy.copy(self)
        other._keep(kept)
        return other

    @property
    def times(self) -> Array:
        """The time of each count, as the data give it."""
        return self.elapsed + np.array([c.times[0] for c in self.data.cultures])[self.cultures]

    @property
    def counts(self) -> Array:
        """Each count, in the data's units."""
        owns = ((culture, self.cultures == c) for c, culture in enumerate(self.data.cultures))
        return np.concatenate([c.counts[self.species[own], self.rows[own]] for c, own in owns])

    def origins_of(self, at: int) -> Mask:
        """Return the counts of the generation before the count at an index."""
        before = self.generations[self.cultures[at]].before[self.rows[at]]
        return (self.cultures == self.cultures[at]) & (self.rows == before)

    def resting_on(self, at: int) -> Mask:
        """Return the count at an index, and those that are predicted from it."""
        names = [state.name.rstrip(LAG) for state in self.model.states]
        same = np.array(names) == names[self.species[at]]
        uses = (self.origins[same] == self.counts[at]) & self.needs[self.species].T[same]
        later = (self.elapsed - self.elapsed[at]) / self.step
        near = (self.cultures == self.cultures[at]) & (later > 0) & (later < same.sum() + 0.5)
        return (uses.any(axis=0) & near) | (np.arange(len(later)) == at)

    def changed_by(self, event: Intervention) -> Mask:
        """Return which counts come just after an event. Refuse one between two generations."""
        ahead = (self.times - event.time) / self.step
        if ((ahead > 2 * SLACK) & (ahead < 1 - 2 * SLACK)).any():
            raise InputError(
                f"The event at {event.time:.7g} falls between two generations, which are "
                f"{self.step:.4g} apart. Move it to the time of a count."
            )
        return (abs(ahead) <= 2 * SLACK) & (self.species == event.species)

    @np.errstate(all="ignore")
    def _certain(self) -> Mask:
        """Return the counts that an event sets, and the zeros that must follow from a zero.

        They test nothing, and would make the errors seem smaller than they are.
        """
        values = self.unknowns.values(0.3 + 0.01 * np.arange(len(self.unknowns)))
        found = self._next(self._symbolic.numbers(tuple(values)), self.origins)
        nothing = abs(found) < 1e-20 * self.unknowns.sizes[self.species]
        needs, empty = self.needs[self.species].T, self.origins == 0
        gone = (found < 0) & (empty | ~needs).all(axis=0) & (not self.model.signed)  # by a quota
        certain = (gone | (nothing & (empty & needs).any(axis=0))) & (self.counts == 0)
        for event in self.data.events:
            sets = event.operation == "=" or (event.operation == "*" and not event.amount)
            certain |= self.changed_by(event) & sets
        return certain

    def _next(self, numbers: Sequence[Any], origins: Array) -> Array:
        """Return F for each count. Numbers that are columns give a row for each set of them."""
        growth = self._symbolic.evaluate(np.where(origins == 0, NEARLY_ZERO, origins), numbers)
        shape = np.broadcast(*numbers, *origins).shape
        found = np.zeros(shape)
        for i in np.unique(self.species).tolist():
            factor = origins[i] if self._symbolic.factored[i] else 1
            np.copyto(found, factor * growth[i], where=self.species == i)
        return found

    def _slopes(self, pure: Array, origins: Array, species: Any) -> tuple[Array, Array]:
        """Return F for one of the `species` at each of the `origins`, and its slopes by `pure`."""
        unknowns, size, count = self.unknowns, len(origins), len(pure)
        numbers = self._symbolic.numbers(tuple(unknowns.values(pure)))
        function = compiled(self._ahead, unknowns.free, True)
        terms = function(*numbers, *np.where(origins == 0, NEARLY_ZERO, origins))
        wanted = [*terms[:size], *terms[size + size * size :]]
        table, at = np.array(np.broadcast_arrays(origins[0], *wanted)[1:]), np.arange(len(species))
        factors = np.where(self._symbolic.factored[species], origins[species, at], 1)
        slopes = table[size:].reshape(size, count, -1)[species, :, at] * unknowns.slopes(pure)
        return factors * table[species, at], factors[:, None] * slopes

    def _after_events(self, values: Array) -> tuple[Array, Array]:
        """Return values of F after any events, and their derivatives by F. They may be below 0."""
        gains = np.ones(values.shape)
        for event in self.data.events:
            changed, amount = self.changed_by(event), event.amount
            gain, shift = {"*": (amount, 0), "-": (1, -amount)}.get(event.operation, (1, amount))
            alive = (values > 0) | self.model.signed | (shift <= 0)
            gains = np.where(changed, gains * gain * alive, gains)
            values = np.where(changed, values * gain * alive + shift, values)
        return values, gains

    def _scaled(self, values: Array, species: Any) -> tuple[Array, Array]:
        """Return predictions on the scale of `observed`, and their derivatives by the `values`."""
        if not self.log:
            alive = (values > 0) | self.model.signed
            return values * alive / self.scale, alive / self.scale
        # Below 0 there is no logarithm, but the slope must still show the way back.
        sizes = self.unknowns.sizes[species]
        lost = np.log(sizes) + LOST * (np.arcsinh(values / sizes) - 1)
        return (
            np.where(values > 0, np.log(values), lost),
            np.where(values > 0, 1 / values, LOST / np.hypot(values, sizes)),
        )

    @np.errstate(all="ignore")
    def residuals(
        self, pure: Array, tolerance: float, horizon: float = np.inf
    ) -> tuple[Array, Array]:
        """Return prediction minus count, and its Jacobian. A step is exact, and has no horizon."""
        pause()
        values, slopes = self._slopes(pure, self.origins, self.species)
        values, gains = self._after_events(values)
        values, change = self._scaled(values, self.species)
        slopes = slopes * (gains * change)[:, None]
        self.effort.evaluations += 10 + len(values) * self._symbolic.cost // 500
        if not (abs(values).max() < 1e60 and abs(slopes).max() < 1e60):
            raise Unsolved
        return values - self.observed, slopes

    @np.errstate(all="ignore")
    def curve(self, pure: Array, counts: Array) -> tuple[Array, Array]:
        """Return F of one variable on the scale of `observed`, and its derivatives by `pure`."""
        species = np.zeros(len(counts), int)
        values, slopes = self._slopes(pure, counts[None], species)
        scaled, change = self._scaled(values, species)
        return scaled, slopes * (change * ((values > 0) | (not self.log)))[:, None]

    @np.errstate(all="ignore")
    def admits(self, pure: Array) -> bool:
        """Return whether every prediction has a logarithm, if the errors need one."""
        values, _ = self._after_events(self._slopes(pure, self.origins, self.species)[0])
        return not self.log or bool((values > 0).all())

    def is_feasible(self) -> bool:
        """Return whether a short search finds any values that the problem `admits`."""
        return any(
            self.admits(guess) or self.admits(self.descend(guess, 0, 1e-3).pure)
            for guess in map(self.guess, range(4))
        )

    @np.errstate(all="ignore")
    def guess(self, attempt: int) -> Array:
        """Return the best of many random guesses at the unknowns. Later attempts range wider."""
        unknowns, random = self.unknowns, np.random.default_rng(attempt)
        shape = CANDIDATES // (1 + attempt % 3) ** 2, len(unknowns)
        sizes = np.exp(random.normal(0, 1 + 0.6 * (attempt % 4), shape))
        flipped = (unknowns.lower < 0) & (random.random(shape) < 0.25 * (attempt % 2))
        signed = np.where(flipped | (unknowns.upper <= 0), -sizes, sizes)
        trials = np.where(unknowns.by_log, np.log(sizes), signed)
        natural = unknowns.units * np.where(unknowns.by_log, np.exp(trials), trials)
        numbers: list[Any] = self._symbolic.numbers(tuple(unknowns.values(trials[0])))
        for k, i in enumerate(unknowns.free):
            numbers[i] = natural[:, k, None]
        some = self.among(random.permutation(len(self.observed)) < SAMPLE)
        values, _ = some._after_events(some._next(numbers, some.origins))
        misfits = abs(some._scaled(values, some.species)[0] - some.observed).sum(axis=1)
        # A guess that predicts nothing but zeros may score well, but has no slope to follow.
        misfits[~(values > 0).any(axis=1) & (not self.model.signed)] = np.inf
        return trials[np.nan_to_num(misfits, nan=np.inf).argmin()]
