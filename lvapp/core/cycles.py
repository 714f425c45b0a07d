"""A limit cycle, and what else orbits were seen to do in the long run."""

import math
from dataclasses import dataclass

import numpy as np

from lvapp.core.curve import Curve
from lvapp.lazy import lazy
from lvapp.models.system import Array

ON_CYCLE = 2e-3
"""How near a cycle an orbit is on it, as a share of the cycle's size."""


@dataclass(frozen=True, eq=False)
class LimitCycle:
    curve: Curve
    """One turn."""
    stability: str
    """Stable, unstable, half-stable if it attracts from one side only, or else neutral."""
    scale: Array

    @property
    def stable(self) -> bool:
        return self.stability == "stable"

    @property
    def period(self) -> float:
        return float(self.curve.times[-1] - self.curve.times[0])

    @lazy
    def extremes(self) -> tuple[Array, Array]:
        return self.curve.extremes()

    @lazy
    def outline(self) -> Array:
        """With points between the solver's steps, so that its chords lie close to it."""
        times = self.curve.times
        return self.curve.at(np.interp(np.arange(3 * len(times) - 2) / 3, range(len(times)), times))

    def distance(self, point: Array) -> float:
        """From a point to the cycle, as a share of the cycle's size."""
        return distance_to(self.outline, point, self.scale)

    def is_same(self, other: "LimitCycle") -> bool:
        alike = self.stability == other.stability and math.isclose(
            self.period, other.period, rel_tol=1e-3
        )
        return alike and self.distance(other.curve.end) < ON_CYCLE


@dataclass(frozen=True, eq=False)
class Chaos:
    """A bounded orbit from which its neighbours part."""

    points: Array
    exponent: float
    """Its largest Lyapunov exponent: the rate at which they do."""
    scale: Array

    stable = True

    @property
    def extremes(self) -> tuple[Array, Array]:
        return self.points.min(axis=1), self.points.max(axis=1)

    def holds(self, point: Array) -> bool:
        return distance_to(self.points, point, self.scale) < 0.03


@dataclass(frozen=True)
class LongRun:
    """What following orbits has found, apart from equilibria."""

    cycles: tuple[LimitCycle, ...] = ()
    chaos: tuple[Chaos, ...] = ()
    loop: bool = False
    """Whether some close in on a loop through saddles."""
    closed: bool = False
    """Whether some are closed, with closed neighbours."""
    restless: bool = False
    """Whether some stay bounded, with no sign of settling, of repeating or of chaos."""
    reach: Array | None = None
    """From how far away they were followed. None if theory left nothing to find."""
    sought: bool = True
    """False if there has been no search, so that nothing can be said."""
    complete: bool = True
    """False if the budget ran out."""

    @property
    def swings(self) -> list[LimitCycle | Chaos]:
        return [*self.cycles, *self.chaos]


@np.errstate(all="ignore")
def distance_to(line: Array, point: Array, scale: Array) -> float:
    """As a share of the line's size along each axis. Where it is flat, `scale` serves."""
    sizes = np.ptp(line, axis=1)
    sizes = np.maximum(sizes, 1e-3 * scale * (sizes / scale).max())
    corners = (line - point[:, None]) / sizes[:, None]
    sides = np.diff(corners)
    along = -(corners[:, :-1] * sides).sum(axis=0) / ((sides * sides).sum(axis=0) + 1e-300)
    return math.sqrt(
        ((corners[:, :-1] + along.clip(0, 1) * sides) ** 2).sum(axis=0).min(initial=np.inf)
    )
