"""Starts a variant from a simpler one's fit, so that it does no worse than its special case."""

import numpy as np

from lvapp.core.fit.problem import Problem
from lvapp.core.fit.unknowns import REACH
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.model import Family, Model, Point
from lvapp.models.structure import system_of
from lvapp.models.system import Array, LotkaVolterra

SLIGHT = 2.5
"""The logarithm of a capacity that matters a little, in units of the largest count."""
_HALF_SATURATION = {"a": "h2", "b": "h1"}
"""Maps each mutualistic benefit to its half-saturation constant.

A saturating benefit a·N/(h + N) tends to a linear one as a and h grow together.
"""
_FAR = 11.0
"""The logarithm of a half-saturation constant so large that it has no effect."""


def starts_from(giver: Problem, pure: Array, taker: Problem) -> list[Array]:
    """Return two first guesses for the problem `taker`, from the fit `pure` of the simpler `giver`.

    The terms that the giver lacks are negligible in the first guess, and small in the second. The
    fit and the guesses are in the search's dimensionless unknowns.
    """
    source, unknowns = giver.unknowns, taker.unknowns
    known = _by_role(giver.model, tuple(source.values(pure)), taker.model)
    wanted = [taker.model.parameters[i] for i in unknowns.free]
    natural = np.append(
        [known.get((p.meaning, p.species), np.nan) for p in wanted],
        source.natural(pure)[len(source.free) :],
    )
    lacking, names = np.isnan(natural), [p.name for p in wanted]
    halved = [
        (names.index(a), names.index(h)) for a, h in _HALF_SATURATION.items() if {a, h} <= {*names}
    ]
    trials = []
    for large, small in ((_FAR if halved else REACH, 0), (SLIGHT, 0.02)):
        values = np.where(
            lacking, unknowns.natural(np.where(unknowns.by_log, large, small)), natural
        )
        for a, h in halved:
            values[a] *= values[h] if lacking[h] else 1
        trials.append(unknowns.pure(values))
    return trials


def _by_role(model: Model, values: Point, taker: Model) -> dict[tuple[str, int], float]:
    """Return the values keyed by meaning and species, by which two variants' parameters match.

    A predator–prey model in another notation is first converted to the classic one, as the other
    predator models name their rates as that does.
    """
    classic = CATALOGUE["predator-prey"]
    if model.family is Family.PREDATION and model.notation and model != taker:
        system = system_of(model, values)
        if isinstance(system, LotkaVolterra):
            (b1, b2), ((_, a12), (a21, _)) = system.intrinsic, system.interaction
            model, values = classic, tuple(map(float, (b1, -a12, a21, -b2)))
    return {(p.meaning, p.species): n for p, n in zip(model.parameters, values, strict=True)}
