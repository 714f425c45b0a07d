"""How far each parameter can move before the outcome changes, and how much it matters meanwhile."""

from dataclasses import dataclass

import numpy as np

from lvapp.core.bifurcation.continuation import End, Span
from lvapp.core.bifurcation.diagram import Diagram, diagram_of
from lvapp.core.bifurcation.levels import level_of
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.models.model import Domain, Model, Parameter, Point
from lvapp.models.varied import Varied

FACTOR = 20
"""How many times larger or smaller a parameter is made."""
EFFORT = 1.8
"""The work for all the parameters together, as a multiple of that for one diagram. Beyond the
plane each gets more, as its branches are longer and more."""


@dataclass(frozen=True)
class Limit:
    """How far a parameter can move one way before the outcome changes."""

    value: float
    reached: bool
    """False if the outcome is still the same there, and the search went no further."""
    unseen: bool = False
    """Whether that is because a stable branch leaves the part that is followed."""


@dataclass(frozen=True)
class Sensitivity:
    index: int
    """That of the parameter."""
    value: float
    limits: tuple[Limit, Limit]
    elasticities: tuple[float | None, ...]
    """For each species, its change in per cent for 1% of the parameter. None where it is 0."""


def sensitivity_of(
    model: Model, values: Point, start: Point, index: int, positive: bool, rest: Equilibrium | None
) -> Sensitivity:
    """Return one parameter's limits, and the elasticities of the equilibrium `rest` to it.

    A limit is the nearest value at which the set of stable equilibria changes. Any conserved
    totals are those of the `start`.
    """
    value, size = values[index], len(start)
    span, effort = _span(model.parameters[index], value, size), min(EFFORT / len(values), 1)
    level = level_of(model, values, start, {index: span})
    varied = Varied(level.model, level.values, index)
    diagram = diagram_of(varied, span, positive, max(effort, (size - 2) / 4), through=value)
    elasticities = _elasticities(varied, value, rest) if rest else (None,) * size
    return Sensitivity(index, value, _limits(diagram, value), elasticities)


def _span(parameter: Parameter, value: float, size: int) -> Span:
    """Return the range to search. In a large typed model, a positive rate is taken to stay so."""
    if value > 0 and (parameter.domain in (Domain.POSITIVE, Domain.RATE) or size > 3):
        return Span(value / FACTOR, value * FACTOR)
    reach = FACTOR * (abs(value) or max(map(abs, parameter.slider)) / 4)
    return Span(-reach * parameter.domain.admits(-1), reach * parameter.domain.admits(1))


def _limits(diagram: Diagram, value: float) -> tuple[Limit, Limit]:
    """Return the nearest end of a stable branch on each side. A cropped end is not `reached`."""
    unknown = (End.RANGE, End.CROPPED, End.BUDGET)
    ends = [
        Limit(diagram.span.rounded(branch.values[side]), end not in unknown, end is End.CROPPED)
        for branch in diagram.branches
        if branch.stability == "stable"
        for side, end in zip((0, -1), branch.ends, strict=True)
        if end not in (End.CLOSED, End.TOUCH)
    ]
    ends += [Limit(e.value, True) for e in diagram.events if np.isclose(e.value, value, 1e-9, 0)]
    ends += [Limit(diagram.span.low, False), Limit(diagram.span.high, False)]
    if not diagram.complete:
        return Limit(value, False), Limit(value, False)
    slack = 1e-7 * abs(value)
    return (
        max(
            (end for end in ends if end.value <= value + slack), key=lambda e: (e.value, e.reached)
        ),
        min(
            (end for end in ends if end.value >= value - slack), key=lambda e: (e.value, -e.reached)
        ),
    )


def _elasticities(varied: Varied, value: float, rest: Equilibrium) -> tuple[float | None, ...]:
    point = np.array(rest.point)
    free = np.flatnonzero((point != 0) | ~np.array(varied.factored))
    _, (slopes,), (change,) = varied.along(np.array([value]), point[:, None])
    shifts = np.zeros(len(point))
    try:
        shifts[free] = -np.linalg.solve(slopes[np.ix_(free, free)], change[free])
    except np.linalg.LinAlgError:  # a total that is conserved at this value alone
        shifts[:] = np.nan
    return tuple(
        round(float(shift * value / n), 12) + 0.0 if n and np.isfinite(shift) else None
        for shift, n in zip(shifts, point, strict=True)
    )
