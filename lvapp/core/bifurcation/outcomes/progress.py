"""All that is known of an outcome map. It is plain data, which the browser holds between calls."""

from dataclasses import dataclass, field

import numpy as np

from lvapp.core.bifurcation.many.sightings import Attractor, Behaviour, Extent
from lvapp.core.bifurcation.outcomes.borders import Labels
from lvapp.core.bifurcation.outcomes.plane import SIDE, Sinks
from lvapp.models.model import Point

MOST_SAMPLES, MOST_SEEDS, MOST_FINDS, MOST_LABELS = 1600, 400, 6, 250


@dataclass(frozen=True)
class Find:
    """An attractor that an orbit has reached."""

    attractor: Attractor
    state: Point
    """A point from which it is reached, and which is tried at the settings nearby."""
    extent: Extent


@dataclass
class Sample:
    """A point of the grid at which orbits have been followed."""

    number: int
    finds: list[Find] = field(default_factory=list)
    thorough: bool = False
    """Whether all the usual starts have been followed in full."""
    tried: list[Attractor] = field(default_factory=list)
    """The attractors of its neighbours from which orbits have been started here."""

    @property
    def attractors(self) -> tuple[Attractor, ...]:
        """What is established. Irregular motion beside anything else may be only a transient."""
        found = sorted(find.attractor for find in self.finds)
        regular = [one for one in found if one.behaviour is not Behaviour.IRREGULAR]
        return tuple(regular or found[:1])


@dataclass
class Progress:
    """The state of the search."""

    positive: bool
    scale: Point
    seeds: list[tuple[int, Point]]
    """Equilibria from which the others are followed, each with the number of its point."""
    legend: list[Sinks] = field(default_factory=list)
    runs: list[tuple[int, int]] = field(default_factory=list)
    """The place in the legend of each point's stable equilibria, as runs of a label and a count."""
    sharp: bool = False
    """Whether those labels are up to date, and known at every point."""
    samples: list[Sample] = field(default_factory=list)
    stride: int = 0
    """The spacing at which samples are being added. It is 0 when there are no more to add."""
    rounds: int = 0
    """The calls that have been spent at that spacing."""
    calls: int = 0

    @property
    def finished(self) -> bool:
        return self.sharp and not self.stride

    @property
    def labels(self) -> Labels:
        labels, counts = np.transpose(self.runs)
        return np.repeat(labels, counts).reshape(SIDE, SIDE)

    def label(self, labels: Labels, legend: list[Sinks]) -> None:
        """Store the stable equilibria of every point."""
        row = labels.ravel()
        firsts = np.flatnonzero(np.diff(row, prepend=-1))
        counts = np.diff(firsts, append=len(row))
        self.runs, self.legend = (
            list(zip(row[firsts].tolist(), counts.tolist(), strict=True)),
            legend,
        )

    def suits(self, size: int) -> bool:
        """Return whether this could have come from a model of so many variables."""
        finds = [find for sample in self.samples for find in sample.finds]
        points = [self.scale, *(point for _, point in self.seeds), *(f.state for f in finds)]
        numbers = [*(number for number, _ in self.seeds), *(s.number for s in self.samples)]
        absent = [*(f.attractor.absent for f in finds), *(a for s in self.legend for a in s)]
        return (
            len(self.samples) <= MOST_SAMPLES
            and len(self.seeds) <= MOST_SEEDS
            and len(self.runs) <= SIDE * SIDE // 8
            and len(self.legend) <= MOST_LABELS
            and len({sample.number for sample in self.samples}) == len(self.samples)
            and all(len(sample.finds) <= MOST_FINDS for sample in self.samples)
            and all(len(point) == size and np.isfinite(point).all() for point in points)
            and min(self.scale) > 0
            and all(0 <= number < SIDE * SIDE for number in numbers)
            and all(0 <= index < size for indices in absent for index in indices)
            and all(0 <= label < len(self.legend) and count > 0 for label, count in self.runs)
            and sum(count for _, count in self.runs) == SIDE * SIDE
            and self.stride in (0, 4, 8, 16, 32)
        )
