"""The exact outcome map: a pair's regimes in the plane of its two effects on each other.

With u and v as the crowding that each species feels from a full population of the other, as a
share of its own capacity, the borders are u = 1, v = 1 and the negative arm of uv = 1.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from lvapp.core.bifurcation.continuation import Span
from lvapp.core.bifurcation.outcomes.plane import Plane
from lvapp.core.bifurcation.outcomes.regions import OutcomeMap
from lvapp.core.equilibria.regimes import Regime, regime_of
from lvapp.models.model import Model, Point
from lvapp.models.structure import system_of
from lvapp.models.system import Array, LotkaVolterra

REACH, STRIP = 2.4, 0.12


@dataclass(frozen=True)
class Effect:
    """A parameter that is `none` + `full` × the crowding, and that changes nothing else."""

    index: int
    none: float
    full: float

    def value(self, crowding: Array | float) -> Array:
        """Return the value of the parameter that gives this crowding."""
        return np.asarray(self.none + self.full * crowding)


@dataclass(frozen=True)
class RegimeMap:
    """The plane of a pair's two effects on each other, divided into regimes."""

    effects: tuple[Effect, Effect]
    reach: tuple[float, float]
    """How far u and v go each way from 0."""
    helps: tuple[bool, bool]
    """Whether each effect is now a help."""

    @property
    def quadrant(self) -> Array:
        """The ends of u and of v for the current interaction, with a strip of its neighbours."""
        sides = zip(self.reach, self.helps, strict=True)
        return np.array(
            [(-far, STRIP * far) if helps else (-STRIP * far, far) for far, helps in sides]
        )

    def span_of(self, index: int) -> Span:
        """Return the range of the parameter at an index, in the `quadrant`, to three digits."""
        ends = self.values(self.quadrant)[[effect.index for effect in self.effects].index(index)]
        digits = 2 - math.floor(math.log10(np.ptp(ends)))
        return Span(*sorted(round(end, digits) for end in ends.tolist()))

    def over(self, pair: tuple[int, int], plane: Plane) -> OutcomeMap:
        """Return the map for a plane whose parameters, across and up, are at these indices."""
        order = 1 if pair[0] == self.effects[0].index else -1
        u, v = (
            max(far, *(abs((end - e.none) / e.full) for end in (span.low, span.high)))
            for far, e, span in zip(self.reach, self.effects, plane.spans[::order], strict=True)
        )
        wide = replace(self, reach=(u, v))
        straight = map(np.array, ([[1, 1], [-v, v]], [[-u, u], [1, 1]]))
        # A log axis has no place for 0 or less.
        least = np.array([[s.low / 2 if s.logarithmic else -np.inf] for s in plane.spans])
        borders = [*map(wide.values, straight), wide.hyperbola]
        return OutcomeMap(
            {regime: np.maximum(line[::order], least) for regime, line in wide.regions.items()},
            [np.maximum(line[::order], least) for line in borders],
            exact=True,
        )

    def values(self, crowdings: Array) -> Array:
        """Return the two parameters' values for rows of u and v."""
        return np.array([e.value(row) for e, row in zip(self.effects, crowdings, strict=True)])

    @property
    def hyperbola(self) -> Array:
        """The negative arm of uv = 1, in the values of the two parameters."""
        u = -np.geomspace(self.reach[0], 1 / self.reach[1], 80)
        return self.values(np.array([u, 1 / u]))

    @property
    def regions(self) -> dict[Regime, Array]:
        """The outline of each regime, in the values of the two parameters."""
        u, v = self.reach

        def corners(*places: tuple[float, float]) -> Array:
            return self.values(np.array(places).T)

        return {
            Regime.COEXISTENCE: np.hstack([self.hyperbola, corners((1, -v), (1, 1), (-u, 1))]),
            Regime.SPECIES_1_WINS: corners((-u, 1), (1, 1), (1, v), (-u, v)),
            Regime.SPECIES_2_WINS: corners((1, -v), (u, -v), (u, 1), (1, 1)),
            Regime.FOUNDER_CONTROL: corners((1, 1), (u, 1), (u, v), (1, v)),
            Regime.RUNAWAY: np.hstack([self.hyperbola, corners((-u, -v))]),
        }


@lru_cache(16)  # each call of a fit asks for the same one
def regime_map(model: Model, values: Point) -> RegimeMap | None:
    """Return the map, or None unless the pair has regimes and each effect has its own parameter."""
    if not regime_of(system_of(model, values)):
        return None
    first, second = (
        next(filter(None, (_effect(model, values, i, species) for i in range(len(values)))), None)
        for species in (0, 1)
    )
    if not first or not second:
        return None
    u, v = ((values[e.index] - e.none) / e.full for e in (first, second))
    # An effect of 0 takes the sign of the other one.
    helps = (u or v) < 0, (v or u) < 0
    return RegimeMap((first, second), (_reach(abs(u)), _reach(abs(v))), helps)


def _reach(crowding: float) -> float:
    return REACH if crowding <= REACH else 1.5 * crowding


def _effect(model: Model, values: Point, index: int, species: int) -> Effect | None:
    tried, tables = (1.0, 2.0, -5.0), []
    for value in tried:
        system = system_of(model, (*values[:index], value, *values[index + 1 :]))
        if not isinstance(system, LotkaVolterra) or not regime_of(system):
            return None
        b, a = system.intrinsic, system.interaction
        crowdings = [a[i][1 - i] * b[1 - i] / (a[1 - i][1 - i] * b[i]) for i in (0, 1)]
        tables.append((crowdings[species], (crowdings[1 - species], b, a[0][0], a[1][1])))
    (one, rest), (two, _), (third, _) = tables
    linear = one != two and third == one + (two - one) * Fraction(tried[2] - 1)
    if not linear or any(other != rest for _, other in tables):
        return None
    return Effect(index, float(1 - one / (two - one)), float(1 / (two - one)))
