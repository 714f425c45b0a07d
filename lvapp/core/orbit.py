"""One solved start, and how the solving ended."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from lvapp.core.curve import Curve, populations
from lvapp.models.system import Array


class Ending(Enum):
    FINISHED = auto()
    CLOSED = auto()
    BLOW_UP = auto()
    OVERFLOW = auto()
    UNDEFINED = auto()
    BUDGET = auto()


@dataclass(frozen=True)
class Orbit:
    curve: Curve
    """A closed orbit is solved only until it repeats."""
    ending: Ending
    end_time: float
    period: float | None = None
    straight: bool = False
    """True if the ratio of the species provably never changes, with all of them present."""

    @property
    def end(self) -> Array:
        last = self.curve.times[-1]
        if self.period is None or self.end_time <= last:
            return self.curve.end
        return self.at(np.array([self.end_time]))[:, 0]

    def at(self, times: Array) -> Array:
        """The states at times up to `end_time`, one row per species."""
        last = self.curve.times[-1]
        if self.period:
            times = np.where(times > last, last - (last - times) % self.period, times)
        return self.curve.at(times)


def ends_of(orbits: Sequence[Orbit]) -> Array:
    """The last solved point of each of one or more orbits, as rows."""
    origins = np.array([orbit.curve.origin for orbit in orbits]).T
    changes = np.array([orbit.curve.changes[:, -1] for orbit in orbits]).T
    return populations(origins, changes, orbits[0].curve.logged).T
