"""What is to be fitted, checked once."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.bifurcation.regime_map import regime_map
from lvapp.core.fit.dataset import Dataset
from lvapp.core.fit.problem import Problem
from lvapp.errors import InputError, choice, quote
from lvapp.lazy import lazy
from lvapp.link.sweep_keys import parameter_named
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.model import Family, Model
from lvapp.numbers import read_number
from lvapp.scenario import parameter_limits

ERRORS = ("log", "absolute")


@dataclass(frozen=True)
class Variant:
    name: str
    model: Model
    held: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Task:
    model: Model
    data: Dataset
    errors: str
    held: Mapping[str, float]
    chosen: bool
    """Whether the user chose the errors."""

    @classmethod
    def of(cls, model: Model, data: Dataset, errors: str, held: Mapping[str, str]) -> "Task":
        """Empty `errors` means log, or absolute if some count has no logarithm."""
        model, counts = model.declared, np.hstack([culture.counts for culture in data.cultures])
        if len(counts) != len(model.states):
            raise InputError(
                f"This model has {len(model.states)} species, and the data {len(counts)}."
            )
        if not np.nan_to_num(counts).any():
            raise InputError("Every count is 0, so there is nothing to fit.")
        if choice("errors", errors or ERRORS[0], ERRORS) == errors == "log" and not data.positive:
            raise InputError(
                f"{data.zero or 'A count'} is not above 0, so it has no log. Use absolute errors."
            )
        values = {}
        for name, text in held.items():
            parameter = parameter_named(model, name, "The held")
            values[parameter.name] = read_number(text, parameter.label, parameter_limits(parameter))
        for name, row in zip(data.names, data.cultures[0].counts, strict=True):
            if len(np.unique(data.cultures[0].times[~np.isnan(row)])) < 2:
                raise InputError(f"The series {quote(name)} needs counts at two or more times.")
        task = cls(model, data, errors or ERRORS[not data.positive], values, bool(errors))
        problem = task.problem(task.own, swapped=False)
        if len(problem.observed) <= len(problem.unknowns):
            raise InputError(
                f"There are {len(problem.observed)} counts for {len(problem.unknowns)} unknowns, "
                "the starts included. Add more counts, or hold some parameters fixed."
            )
        return task

    @property
    def own(self) -> Variant:
        return Variant(self.model.variant, self.model, self.held)

    def problem(self, variant: Variant, swapped: bool, errors: str = "") -> Problem:
        data = self.data.swapped() if swapped else self.data
        return Problem(variant.model, data, (errors or self.errors) == "log", variant.held)

    @property
    def other_errors(self) -> str:
        """Those that were not taken, if they could be and the model has more than one outcome."""
        varies = not self.model.conserved and self.model.id != "logistic"
        return ERRORS[self.errors == "log"] * (self.data.positive and varies)

    @property
    def has_regimes(self) -> bool:
        return self.model.family is Family.COMPETITION or bool(self.model.invasion)

    @lazy
    def rivals(self) -> tuple[Variant, ...]:
        """The family's other variants, each in one notation. Competition is all one model, so its
        variants are those in which an effect is absent."""
        model = self.model
        if model.family is Family.COMPETITION:
            variants = self._without_effects()
        else:
            family = [m for m in CATALOGUE.values() if m.family is model.family]
            others = [
                m for m in family if not m.notation or (m is family[0] and not model.notation)
            ]
            meant = {(p.name, p.meaning) for p in model.parameters if p.name in self.held}
            variants = [
                Variant(
                    m.variant,
                    m,
                    {
                        p.name: self.held[p.name]
                        for p in m.parameters
                        if (p.name, p.meaning) in meant
                    },
                )
                for m in others
                if m != model
            ]
        count = self.data.size
        return tuple(v for v in variants if count > len(self.problem(v, False).unknowns) + 2)

    def _without_effects(self) -> list[Variant]:
        chart = regime_map(self.model, self.model.default.values)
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
