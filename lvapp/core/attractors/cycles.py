"""A limit cycle, and what else orbits were seen to do in the long run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.equilibria.regions import MOST_GRIDDED
from lvapp.core.integrate.solution import Solution
from lvapp.lazy import lazy
from lvapp.models.model import Point
from lvapp.models.system import Array, System

ON_CYCLE = 2e-3
"""How near a cycle an orbit is on it, as a share of the cycle's size."""
DEEP = 1e-2
"""A trough is deep if it is below this share of the peak."""


def angles_turned(offsets: Array) -> Array:
    """Return the angle turned round a point, from the first offset to each later one."""
    ways = offsets[0] + 1j * offsets[1]
    return np.angle(ways[1:] * ways[:-1].conj()).cumsum()


def keeps_swinging(points: Array) -> bool:
    """Return whether the second half of an orbit keeps to about the bounds of the first.

    The points are divided by the scale. One that hardly moves is stuck, as at undefined rates.
    """
    early, late = np.array_split(points, 2, axis=1)
    room = 0.3 * np.ptp(early, axis=1) + 1e-9 * abs(early).max()
    return bool(
        (np.ptp(late, axis=1) > 1e-7).all()
        and (late.min(axis=1) >= early.min(axis=1) - room).all()
        and (late.max(axis=1) <= early.max(axis=1) + room).all()
    )


class Outline:
    """A polyline, scaled by its own extent along each axis, or by `scale` where it is flat."""

    @np.errstate(all="ignore")
    def __init__(self, points: Array, scale: Array) -> None:
        sizes = np.ptp(points, axis=1)
        self.sizes = np.maximum(sizes, 1e-3 * scale * (sizes / scale).max())[:, None]
        self.corners, self.sides = points[:, :-1], np.diff(points) / self.sizes
        self.inverses = self.sides / ((self.sides * self.sides).sum(axis=0) + 1e-300)

    @np.errstate(all="ignore")
    def distance(self, point: Array) -> float:
        """Return the distance from a point to the line, as a share of the line's size."""
        gaps = (point[:, None] - self.corners) / self.sizes
        gaps -= np.einsum("ij,ij->j", gaps, self.inverses).clip(0, 1) * self.sides
        return math.sqrt(np.einsum("ij,ij->j", gaps, gaps).min(initial=np.inf))


@dataclass(frozen=True, eq=False)
class LimitCycle:
    """A periodic orbit, with its stability."""

    curve: Solution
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

    def dies_out(self, system: System) -> bool:
        """Return whether it takes a population to 0, from which that does not come round again."""
        return system.mortal and bool((self.extremes[0] < 0).any())

    @lazy
    def extremes(self) -> tuple[Array, Array]:
        """The least and the greatest value of each variable."""
        return self.curve.extremes()

    @lazy
    def outline(self) -> Outline:
        """The cycle as a polyline, with points between the solver's steps to keep it close."""
        return Outline(self._points, self.scale)

    def distance(self, point: Array) -> float:
        """Return how far off a point is, as a share of the cycle's size."""
        return self.outline.distance(point)

    @np.errstate(all="ignore")
    def holds(self, point: Array, within: float = ON_CYCLE) -> bool:
        """Return whether a point is on the cycle.

        In a deep trough all orbits lie close to an axis, so the logarithms must agree too.
        """
        sizes = abs(self._points)
        deep = self.curve.logged & (sizes.min(axis=1) < DEEP * sizes.max(axis=1))
        if not (near := self.distance(point) < within) or not deep.any():
            return near
        logs, place = (np.log(abs(each[deep]) + 1e-300) for each in (self._points, point))
        both = Outline(np.vstack([self._points, logs]), np.append(self.scale, np.ptp(logs, axis=1)))
        return both.distance(np.append(point, place)) < within

    def is_reached_by(self, orbit: Solution) -> bool:
        """Return whether an orbit is on the cycle at its last step."""
        return self.holds(orbit.last)

    @lazy
    def _points(self) -> Array:
        times = self.curve.times
        return self.curve.at(np.interp(np.arange(3 * len(times) - 2) / 3, range(len(times)), times))

    def surrounds(self, point: Point) -> bool:
        """Return whether a cycle in the plane goes round a point."""
        offsets = (self.curve.points - np.array(point)[:, None]) / self.outline.sizes
        return bool(abs(angles_turned(offsets)[-1]) > math.pi)

    def is_same(self, other: "LimitCycle") -> bool:
        """Return whether another cycle has this stability and period, and ends on this one."""
        alike = self.stability == other.stability and math.isclose(
            self.period, other.period, rel_tol=1e-3
        )
        return alike and self.distance(other.curve.last) < ON_CYCLE


@dataclass(frozen=True, eq=False)
class Chaos:
    """A bounded orbit from which its neighbours part."""

    points: Array
    exponent: float
    """Its largest Lyapunov exponent: the rate at which they do."""
    scale: Array
    may_settle: bool = False
    """Whether it might be only a long transient, as something else attracts in its midst."""

    stable = True

    @property
    def extremes(self) -> tuple[Array, Array]:
        return self.points.min(axis=1), self.points.max(axis=1)

    @lazy
    def outline(self) -> Outline:
        return Outline(self.points, self.scale)

    def holds(self, point: Array) -> bool:
        """Return whether a point is within 3% of the attractor's size from its orbit.

        In more than three variables an orbit fills its attractor ever more thinly. There a point
        may be as far from it as the orbit's own later part is from its earlier part.
        """
        return self.outline.distance(point) < self._reach

    @lazy
    def _reach(self) -> float:
        if len(self.points) <= MOST_GRIDDED:
            return 0.03
        early, late = np.array_split(self.points, 2, axis=1)
        outline = Outline(early, self.scale)
        return max(0.03, *map(outline.distance, late.T[:: late.shape[1] // 12 + 1]))

    def surrounds_any(self, points: Sequence[Array]) -> bool:
        """Return whether any of some points lies among the orbit's wanderings.

        If it attracts, no finite run can tell chaos from a long transient that ends there.
        """
        low, high = self.extremes
        low, high = low - 0.1 * (high - low), high + 0.1 * (high - low)
        return any(((low <= point) & (point <= high)).all() for point in points)


@dataclass(frozen=True)
class LongRun:
    """What following orbits has found, apart from equilibria."""

    cycles: tuple[LimitCycle, ...] = ()
    chaos: tuple[Chaos, ...] = ()
    circles: tuple[Chaos, ...] = ()
    """A map's invariant circles. Their orbits never repeat either, but have an exponent of 0."""
    loop: bool = False
    """Whether some orbits close in on a loop through saddles."""
    closed: bool = False
    """Whether some orbits are closed, with closed neighbours."""
    restless: bool = False
    """Whether some orbits stay bounded, with no sign of settling, of repeating or of chaos."""
    escapes: bool = False
    """Whether some orbits of a map grow without limit, with no variable below 0."""
    crashes: bool = False
    """Whether some orbits of a map lose every population, by overshooting 0."""
    reach: Array | None = None
    """From how far away orbits were followed. None if theory left nothing to find."""
    sought: bool = True
    """False if there has been no search, so that nothing can be said."""
    complete: bool = True
    """False if the budget ran out."""

    @property
    def swings(self) -> list[LimitCycle | Chaos]:
        """The cycles, the chaotic attractors and the invariant circles together."""
        return [*self.cycles, *self.chaos, *self.circles]
