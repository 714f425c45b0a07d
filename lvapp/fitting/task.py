"""What is to be fitted: the model, data, error model and held values, validated once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.bifurcation.regime_map import regime_map
from lvapp.core.fit.curves import Curves
from lvapp.core.fit.dataset import Dataset
from lvapp.core.fit.equations import jump_parameters, without_lags
from lvapp.core.fit.generations import Generations, step_of
from lvapp.core.fit.one_step import OneStep
from lvapp.core.fit.problem import Problem
from lvapp.core.fit.unknowns import start_name
from lvapp.data.limits import MAX_ROWS
from lvapp.equations.names import LAG, canonical
from lvapp.equations.statements import MAX_VARIABLES
from lvapp.errors import InputError, choice, quote
from lvapp.explain.attractors import listed
from lvapp.lazy import lazy
from lvapp.link.sweep_keys import parameter_named
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.changes import HARVESTS, changed, harvest_of
from lvapp.models.model import Family, Model
from lvapp.numbers import read_number
from lvapp.scenario import Scenario, parameter_limits, start_limits

ERRORS = ("log", "absolute")
"""The error models: residuals are taken between logarithms, or between the counts themselves."""
DISTURBANCES = (*HARVESTS, "run-events", "only-populations")
"""The keys of a link that are part of the model that is fitted, beside its equations."""
NAMES = tuple(f"name-{number}" for number in range(1, MAX_VARIABLES + 1))
"""The keys of a link that name the variables. Columns are matched to those names too."""
MOST_SLOPES = 560_000
"""The most times in a culture × variables × unknowns, which bounds the memory of a fit."""


@dataclass(frozen=True)
class Variant:
    """A named model to fit, with the values of the parameters that are held fixed."""

    name: str
    model: Model
    held: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Task:
    """A model with any harvests, the data with any events, and the values that are held."""

    model: Model
    data: Dataset
    errors: str
    held: Mapping[str, float]
    chosen: bool
    """Whether the user chose the error model, which is otherwise the default for the data."""
    names: tuple[str, ...] = ()
    """The user's names for the variables, if there are any."""

    @classmethod
    def within(
        cls, scenario: Scenario, data: Dataset, errors: str, held: Mapping[str, str]
    ) -> "Task":
        """Return the task for a scenario's model, with its events, and its harvests held fixed."""
        values = zip(scenario.model.parameters, scenario.values, strict=True)
        harvests = {p.name: repr(n) for p, n in values if p.name in scenario.model.harvests and n}
        data = _on_its_clock(data, scenario)
        model = changed(scenario.model, harvests, scenario.model.populations)
        return cls.of(model, data, errors, harvests | dict(held))

    @classmethod
    def of(cls, model: Model, data: Dataset, errors: str, held: Mapping[str, str]) -> "Task":
        """Return a task, or raise InputError if the data cannot be fitted with this model.

        Empty `errors` means log, or absolute if some count, or a map's prediction of it, has no
        logarithm. Typed equations are taken to describe populations if the counts end in zeros.
        """
        counts = np.hstack([culture.counts for culture in data.cultures])
        names = model.given_names
        model = changed(model, model.harvests, model.populations or data.collapsed).unnamed
        if len(counts) != (size := len(without_lags(model).states)):
            raise InputError(f"This model has {size} species, and the data {len(counts)}.")
        if not np.nan_to_num(counts).any():
            raise InputError("Every count is 0, so there is nothing to fit.")
        if choice("errors", errors or ERRORS[0], ERRORS) == errors == "log" and not data.positive:
            raise InputError(
                f"{data.zero or 'A count'} is not above 0, so it has no log. Use absolute errors."
            )
        values = held_values(model, held)
        for name, row in zip(data.names, data.cultures[0].counts, strict=True):
            if len(np.unique(data.cultures[0].times[~np.isnan(row)])) == 1:
                raise InputError(f"The series {quote(name)} needs counts at two or more times.")
        free = sum(p.name not in values for p in model.parameters)
        most = MOST_SLOPES // (len(counts) * (free + len(counts)))
        if (rows := max(len(culture.times) for culture in data.cultures)) > most < MAX_ROWS:
            raise InputError(
                f"A fit of {len(counts)} variables and {free} parameters takes at most {most:,} "
                f"rows, and there are {rows:,}. Keep fewer, or hold some parameters fixed."
            )
        task = cls(model, data, errors or ERRORS[not data.positive], values, bool(errors), names)
        problem = task.problem(task.own, swapped=False)
        if isinstance(problem, OneStep):
            _check_steps(problem)
            if not errors and len(problem.unknowns) and not problem.is_feasible():
                task = replace(task, errors="absolute")
        if not len(problem.unknowns):
            raise InputError("Every parameter and start is held, so there is nothing to fit.")
        if len(problem.observed) <= len(problem.unknowns):
            raise InputError(
                f"There are {len(problem.observed)} counts for {len(problem.unknowns)} unknowns, "
                "the starts included. Add more counts, or hold some parameters fixed."
            )
        return task

    @property
    def own(self) -> Variant:
        """The model that the user chose, as a variant."""
        return Variant(self.model.variant, self.model, self.held)

    def problem(self, variant: Variant, swapped: bool, errors: str = "") -> Problem:
        """Return a variant's least-squares problem. Empty `errors` means the task's own."""
        data = self.data.swapped() if swapped else self.data
        kind = OneStep if variant.model.discrete else Curves
        return kind(variant.model, data, (errors or self.errors) == "log", variant.held)

    @property
    def other_errors(self) -> str:
        """The error model that was not used, for a check on the outcome.

        It is empty if some count has no logarithm, or the model has only one possible outcome.
        """
        varies = not self.model.conserved and self.model.id != "logistic"
        return ERRORS[self.errors == "log"] * (self.data.positive and varies)

    @property
    def has_regimes(self) -> bool:
        """Whether the model has named regimes, so that the bootstrap counts its fits in each."""
        competing = self.model.family is Family.COMPETITION and not self.model.harvests
        named = competing or (bool(self.model.invasion) and not self.model.discrete)
        return named and not self.data.uncounted

    @lazy
    def rivals(self) -> tuple[Variant, ...]:
        """The family's other variants, each in one notation, if there are enough counts for them.

        Competition is all one model, so its variants hold one or both competitive effects at 0.
        """
        model = self.model
        if not model.family or len(model.states) > 2:  # those of three are not each other's
            return ()
        if model.family is Family.COMPETITION:
            variants = self._without_effects()
        else:
            kind = model.family, len(model.states)
            family = [m for m in CATALOGUE.values() if (m.family, len(m.states)) == kind]
            others = [
                m for m in family if not m.notation or (m is family[0] and not model.notation)
            ]
            others = [changed(other, model.harvests, False) for other in others]
            meant = {(p.name, p.meaning) for p in model.parameters if p.name in self.held}
            variants = [
                Variant(
                    m.variant,
                    m,
                    {
                        p.name: self.held[p.name]
                        for p in m.parameters
                        if (p.name, p.meaning) in meant or p.name in model.harvests
                    }
                    | {
                        start_name(other): self.held[start_name(own)]
                        for own, other in zip(model.states, m.states, strict=True)
                        if start_name(own) in self.held
                    },
                )
                for m in others
                if m != model
            ]
        own = self.problem(self.own, False).observed
        return tuple(
            variant
            for variant in variants
            if len(own) > len((other := self.problem(variant, False)).unknowns) + 2
            and np.array_equal(own, other.observed)  # AICc compares fits to the same counts
        )

    def _without_effects(self) -> list[Variant]:
        chart = regime_map(declared := self.model.declared, declared.default.values)
        assert chart
        first, second = (self.model.parameters[effect.index] for effect in chart.effects)
        return [
            replace(
                self.own,
                name=f"With {' = '.join(p.label for p in gone)} = 0",
                held={**self.held, **{p.name: 0.0 for p in gone}},
            )
            for gone in ((first,), (second,), (first, second))
            if not any(p.name in self.held for p in gone)
        ]


def held_values(model: Model, held: Mapping[str, str]) -> dict[str, float]:
    """Return the values that a user has typed for parameters and starts, by their own names."""
    starts, values = {state.name: state for state in model.states}, {}
    for name, text in held.items():
        if state := starts.get(canonical(name.strip().removesuffix("(0)"))):
            if model.discrete:
                raise InputError("A map has no start to hold, as each step begins at the counts.")
            values[start_name(state)] = read_number(text, f"{state.label}(0)", start_limits(model))
        else:
            p = parameter_named(model, name, "The held")
            values[p.name] = read_number(text, p.label, parameter_limits(p))
    return values


def _check_steps(problem: OneStep) -> None:
    """Refuse a map that cannot be fitted to these counts one step ahead, and say why."""
    model, data, free = problem.model, problem.data, problem.unknowns.free
    needed = problem.needs[[i for _, i in data.series]].any(axis=0)
    names = {s.name.rstrip(LAG) for s, used in zip(model.states, needed, strict=True) if used}
    if missing := [model.states[i].label for i in data.uncounted if model.states[i].name in names]:
        raise InputError(
            "A map is fitted one step ahead, which needs counts of every variable that a step "
            f"depends on. There are none of {listed(missing)}."
        )
    disturbed = [*(e.species for e in data.events), *(harvest_of(k)[1] for k in model.harvests)]
    if earlier := [model.states[i].label for i in disturbed if i >= len(data.names)]:
        raise InputError(f"{earlier[0]} is read from the counts. Remove its harvest or event.")
    jumps, fitted = jump_parameters(model), [model.parameters[i] for i in free]
    if placing := [p.label for p in fitted if p.name in jumps]:
        raise InputError(
            f"Single steps cannot tell just where a map jumps. Hold {listed(placing)} fixed."
        )
    if len(problem.observed) <= len(free):
        raise InputError(
            f"Only {len(problem.observed)} of the counts can be predicted from the generation "
            f"before, for {len(free)} unknowns. Add more counts, or hold some parameters fixed."
        )


def _on_its_clock(data: Dataset, scenario: Scenario) -> Dataset:
    """Return the data with a scenario's events, and its time 0, placed on their own time axis.

    Times are as the data give them, unless the explorer shows the data from another origin. Events
    also count from the first count if they would otherwise all precede the data, as 5 does 1900.
    For a map, events that are so counted are in steps.
    """
    start, step = float(data.cultures[0].times[0]), 1.0
    first = min([start, *(time for _, time, _, _ in data.left_out)])
    if scenario.model.discrete and scenario.events:
        step = step_of(data)
        rows = Generations(scenario.model, data.cultures[0], step, alone=False)
        start = float(data.cultures[0].times[rows.first])
    origin = start if scenario.observed else None
    if scenario.observed and scenario.model.timed:
        origin = _origin_of(scenario.observed[0], data)
    early = all(event.time < first for event in scenario.events)
    shift = first * early if origin is None else origin
    step = 1.0 if origin is None and not early else step
    events = tuple(replace(event, time=event.time * step + shift) for event in scenario.events)
    return replace(data, events=events, origin=origin or 0.0)


def _origin_of(row: Sequence[float | None], data: Dataset) -> float | None:
    """Return the data's time at the explorer's 0, or None if its first `row` is of other data."""
    culture, (shown, *counts) = data.cultures[0], row
    i = next((i for i, count in enumerate(counts) if count is not None), 0)
    left_out = [(time, count) for species, time, count, _ in data.left_out if species == i]
    times, own = np.array([*zip(culture.times, culture.counts[i], strict=True), *left_out]).T
    if not (alike := np.isclose(own, counts[i] or 0, rtol=1e-4, atol=0)).any():
        return None
    return 0.0 if shown else float(times[alike].min())
