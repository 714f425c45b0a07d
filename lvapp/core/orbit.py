"""One solved start, and how the solving ended."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from lvapp.core.curve import Curve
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
        return self.curve.at(np.array([last - (last - self.end_time) % self.period]))[:, 0]
