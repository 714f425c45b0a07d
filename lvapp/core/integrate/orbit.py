"""One solved start, and how the solving ended."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from lvapp.core.integrate.solution import Curve, populations
from lvapp.models.system import Array


class Ending(Enum):
    FINISHED = auto()
    CLOSED = auto()
    BLOW_UP = auto()
    OVERFLOW = auto()
    UNDEFINED = auto()
    BUDGET = auto()
    HELD = auto()
    """At a jump in the rates, to which the flow leads from both sides."""
    EXTINCT = auto()
    """A population has reached 0."""


@dataclass(frozen=True)
class Orbit:
    curve: Curve
    """A closed orbit is solved only until it repeats."""
    ending: Ending
    end_time: float
    period: float | None = None
    straight: bool = False
    """True if the ratio of the species provably never changes, with all of them present."""
    lost: int | None = None
    """The species that has reached 0."""
    beyond: Curve | None = None
    """If the run is shorter than the period: a curve that goes on for a whole turn."""
    lateness: float = 0.0
    """How long after `end_time` the last of the `lost` species go, which are too few to follow."""

    @property
    def turn(self) -> Curve:
        """Of a closed orbit."""
        curve = self.beyond or self.curve
        return curve.between(
            max(curve.times[-1] - (self.period or 0), curve.times[0]), curve.times[-1]
        )

    def until(self, time: float) -> "Orbit":
        if time >= self.end_time:
            return self
        if self.period and time >= self.curve.times[-1]:
            return replace(self, end_time=time)
        ending, curve = Ending.CLOSED if self.period else Ending.FINISHED, self.curve
        cut = curve.between(0, min(time, curve.times[-1]))
        return Orbit(cut, ending, time, self.period, self.straight, beyond=self.beyond or curve)

    def delayed(self, time: float) -> "Orbit":
        """As if it had begun at this time."""
        times = self.curve.times + time
        kept = np.append(True, times[1:] > times[:-1])  # a first step may be too short to count
        curve = replace(self.curve, times=times[kept], changes=self.curve.changes[:, kept])
        return replace(self, curve=curve, end_time=self.end_time + time)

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
