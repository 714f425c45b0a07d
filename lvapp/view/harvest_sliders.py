"""Chooses the range of a harvest's slider from the growth rate and size of the stock."""

from dataclasses import replace

from lvapp.core.equilibria.find import Equilibria
from lvapp.models.changes import harvest_of
from lvapp.models.model import Model, Parameter, Point
from lvapp.numbers import two_digits

BEYOND = 1.6
"""The slider's end, as a multiple of the harvest that collapses a logistic stock: r, or rK/4."""


def ranged(
    parameter: Parameter, model: Model, values: Point, starts: tuple[Point, ...]
) -> Parameter:
    """Return the parameter, with a slider that reaches well past collapse if it is a harvest."""
    if parameter.name not in model.harvests:
        return parameter
    kind, species = harvest_of(parameter.name)
    wild = Equilibria.of(model.declared, values[: len(model.declared.parameters)], starts)
    rates = [abs(e.change_of(species)) for e in wild.central if e.eigenvalues and not any(e.point)]
    rate = max(rates, default=0) or 1 / wild.sizes.time
    if model.discrete and kind == "effort":  # a step cannot take more than all
        return parameter
    rate = min(rate, 4) if model.discrete else rate  # beyond that, crowding limits the surplus
    collapse = rate * wild.scale[species] / 4 if kind == "quota" else rate
    return replace(parameter, slider=(0, two_digits(min(max(BEYOND * collapse, 1e-25), 1e15))))
