"""What an orbit was seen to do in the long run."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from lvapp.core.bifurcation.many.family import Family
from lvapp.models.system import Array, Mask

LONGEST_NAMED = 4
"""On an outcome map, longer periods share one region, as each has only a thin strip."""


class Behaviour(StrEnum):
    STEADY = "steady"
    REST = "rest"
    """It stops at an equilibrium that is not stable by its eigenvalues, such as one of a line."""
    OSCILLATION = "oscillation"
    """It keeps swinging, with rates that do not depend on time."""
    RESPONSE = "response"
    """It repeats after a whole number of the rates' periods."""
    IRREGULAR = "irregular"
    """It stays bounded and was not seen to repeat, in a map or although the rates do."""
    PERIODIC = "periodic"
    """It is a map's orbit of period 2 or more."""
    CIRCLE = "circle"
    """It goes round a map's invariant circle."""
    CHAOS = "chaos"
    """It is a map's, and has a positive Lyapunov exponent."""
    COLLAPSE = "collapse"
    RUNAWAY = "runaway"


class Attractor(NamedTuple):
    """A kind of long-run behaviour, by which the regions of an outcome map are told apart."""

    behaviour: Behaviour
    absent: tuple[int, ...] = ()
    """The populations that have died out."""
    periods: int = 0
    """After how many periods of the rates a response repeats, or after how many steps a map does.

    It is 0 for an orbit of a map whose period is above `LONGEST_NAMED`.
    """


@dataclass(frozen=True, eq=False)
class Sighting:
    """One orbit's long-run behaviour."""

    attractor: Attractor
    state: Array
    """A point from which it is reached."""
    points: Array | None = None
    """A stretch of the orbit, as columns. If the rates repeat, it has one for each period."""
    period: float | None = None
    """The time after which it was seen to repeat."""
    lasting: bool = True
    """False for swings whose size was still changing."""


Extent = tuple[float, float] | None
"""Two numbers that tell an attractor from others of its kind. Only one that repeats has them."""


def extent_of(family: Family, sighting: Sighting) -> Extent:
    """Return the least and the greatest of a sum of the variables along a sighting."""
    repeats = sighting.period or sighting.attractor.behaviour is Behaviour.STEADY
    if sighting.points is None or not repeats:
        return None
    marks = np.sqrt(np.arange(1, 1 + family.size)) @ family.encode(sighting.points)
    return round(float(marks.min()), 3), round(float(marks.max()), 3)


def differ(one: Extent, other: Extent) -> bool:
    """Return whether two attractors of one kind are surely not the same."""
    if not one or not other:
        return False
    return bool(abs(np.subtract(one, other)).max() > 0.05 + 0.1 * max(np.ptp(one), np.ptp(other)))


def distinct(family: Family, sightings: list[Sighting]) -> list[Sighting]:
    """Return one sighting of each attractor. Irregular motion beside another may be a transient."""
    kept: list[Sighting] = []
    regular = [one for one in sightings if one.attractor.behaviour is not Behaviour.IRREGULAR]
    for new in regular or sightings[:1]:
        alike = (extent_of(family, old) for old in kept if old.attractor == new.attractor)
        kept += [new] * all(differ(extent, extent_of(family, new)) for extent in alike)
    return kept


def absent_of(family: Family, absent: Mask) -> tuple[int, ...]:
    """Return the indices that a mask marks, or none unless the variables are populations."""
    return tuple(np.flatnonzero(absent).tolist()) if family.positive else ()


def departures(family: Family, seeds: Array, path: Array, furthest: float) -> dict[int, Sighting]:
    """Return the orbits that collapse or run away, by their columns.

    `path` is indexed by step, variable and orbit. `furthest` is the height that counts as away.
    """
    emptied = (path.min(axis=0) < -1e-4) & family.mortal[:, None]
    found = {}
    for i in np.flatnonzero(emptied.any(axis=0) | (family.height(path[-1]) > furthest)).tolist():
        if emptied[:, i].any():
            first = np.where(emptied[:, i], (path[:, :, i] < -1e-4).argmax(axis=0), len(path))
            attractor = Attractor(Behaviour.COLLAPSE, (int(first.argmin()),))
        else:
            attractor = Attractor(Behaviour.RUNAWAY)
        found[i] = Sighting(attractor, seeds[:, i])
    return found
