"""The once-a-period values of the long-run response along a parameter, for rates that repeat."""

from dataclasses import dataclass

import numpy as np

from lvapp.core.bifurcation.continuation import Span
from lvapp.core.bifurcation.many.family import Family
from lvapp.core.bifurcation.many.responses import responses, seeds_of
from lvapp.core.bifurcation.many.sightings import Sighting, distinct
from lvapp.core.bifurcation.many.steady_states import steady_states
from lvapp.core.budget import Budget
from lvapp.core.integrate.interpolation import Indices

VALUES = 161
EVALUATIONS, SURVEYING = 500_000, 10_000


@dataclass(frozen=True)
class Section:
    """What orbits do in the long run at each of some evenly spaced values."""

    values: list[float]
    sightings: list[list[Sighting]]
    """Where a list is empty, nothing was established."""
    complete: bool


@np.errstate(all="ignore")
def section_of(family: Family, span: Span) -> Section:
    """Return what the user's start and the equilibria of the mean rates lead to at each value."""
    steps, budget = np.arange(VALUES), Budget(EVALUATIONS)
    values = span.at_share(steps / (VALUES - 1))
    owners, guesses = list[int](), list[tuple[float, ...]]()
    for step in (VALUES // 7, VALUES // 2, 6 * VALUES // 7):
        found = family.level.equilibria(family.indices, values[[step]], Budget(SURVEYING))
        guesses += [e.point for e in (found.frozen or found).central]
        owners += [step] * (len(guesses) - len(owners))

    def beside(own: Indices) -> list[Indices]:
        return [(own + way).clip(0, VALUES - 1) for way in (-8, -1, 1, 8)]

    points = np.reshape(guesses, (-1, family.size)).T
    means = steady_states(family, lambda i: values[None, i], np.array(owners, int), points, beside)
    which, seeds = seeds_of(family, steps, means)
    seen = responses(family, values[None, which], seeds, budget)
    sightings = [
        distinct(family, [one for i in np.flatnonzero(which == step) if (one := seen[i])])
        for step in steps
    ]
    return Section(values.tolist(), sightings, not budget.spent)
