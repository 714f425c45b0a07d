"""The plane of two parameters as a fine grid, and the stable equilibria at its points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from lvapp.core.bifurcation.continuation import Span
from lvapp.core.bifurcation.many.family import Family
from lvapp.core.bifurcation.many.sightings import absent_of
from lvapp.core.bifurcation.many.steady_states import States, fingerprints, steady_states
from lvapp.core.bifurcation.outcomes.borders import Labels
from lvapp.core.budget import overdue
from lvapp.core.integrate.interpolation import Indices
from lvapp.lazy import lazy
from lvapp.models.model import Point
from lvapp.models.system import Array

SIDE = 513
"""The grid's points along each side. The point in column i and row j has the number i·SIDE + j."""
COARSEST = 32
"""The stride between the points at which all equilibria are kept."""
PASSES = 8
"""How often a border is followed on at one stride, as it may lead into a thin wedge."""
_OFF_CENTRE = np.array([[0.47], [0.56]])
"""Points are off the middles of their cells, as equal or round values tend to be on borders."""

Sinks = tuple[tuple[int, ...], ...]
"""For each stable equilibrium at one point, the populations that are absent from it."""


@dataclass(frozen=True)
class Plane:
    """The ranges of two parameters."""

    spans: tuple[Span, Span]

    def values(self, shares: Array) -> Array:
        """Return the parameters' values for rows of shares of the way along each axis."""
        return np.array([span.at_share(row) for span, row in zip(self.spans, shares, strict=True)])

    def settings(self, numbers: Indices) -> Array:
        """Return the parameters' values at points of the grid."""
        return self.values((places_of(numbers).T + _OFF_CENTRE) / SIDE)


def places_of(numbers: Indices) -> Indices:
    """Return the column and the row of each point."""
    return np.column_stack(np.divmod(numbers, SIDE))


def lattice(stride: int) -> Indices:
    """Return the points whose column and row are multiples of a stride."""
    steps = np.arange(0, SIDE, stride)
    return (steps[:, None] * SIDE + steps).ravel()


@dataclass(frozen=True, eq=False)
class Atlas:
    """The equilibria over a plane, followed from some `seeds`: points of it with an equilibrium."""

    family: Family
    plane: Plane
    seeds: Sequence[tuple[int, Point]]

    @lazy
    def coarse(self) -> States:
        """The equilibria on the coarsest lattice, and at the seeds."""
        owners = np.array([number for number, _ in self.seeds], int)
        guesses = np.array([point for _, point in self.seeds]).reshape(-1, self.family.size).T
        return steady_states(self.family, self.plane.settings, owners, guesses, _neighbours)

    def at(self, numbers: Indices) -> States:
        """Return the equilibria at any points."""
        return self._from_nearest(numbers, self._surveyed, self.coarse)

    def sinks(self, finest: int) -> tuple[Labels, list[Sinks]]:
        """Return a label for each point, and what the labels stand for.

        The stride is halved down to `finest`, and only points beside a border are solved.
        """
        legend: dict[Sinks, int] = {}
        solved, states, stride = self._surveyed, self.coarse, COARSEST
        labels = self._labels(lattice(stride), states, legend).reshape(SIDE // stride + 1, -1)
        known = np.ones(labels.shape, bool)
        while stride > 1:
            stride //= 2
            labels = labels.repeat(2, 0).repeat(2, 1)[:-1, :-1]
            known, old = np.zeros(labels.shape, bool), known
            known[::2, ::2] = old
            # Early on, a state that is unstable at every corner may be stable between them.
            states = states[states.repelling <= (2 if stride >= 8 else 0)]
            for _ in range(PASSES * (stride >= finest)):
                i, j = np.nonzero(_beside_a_border(labels) & ~known)
                if not len(i) or overdue():
                    break
                numbers = stride * (i * SIDE + j)
                found = self._from_nearest(numbers, solved, states)
                labels[i, j], known[i, j] = self._labels(numbers, found, legend), True
                solved = np.append(solved, numbers)
                states += found[found.repelling <= (2 if stride >= 8 else 0)]
        return labels, list(legend)

    @lazy
    def _surveyed(self) -> Indices:
        return np.union1d(lattice(COARSEST), self.coarse.owners)

    def _from_nearest(self, numbers: Indices, solved: Indices, states: States) -> States:
        nearest = KDTree(places_of(solved), balanced_tree=False).query(places_of(numbers), 6)[1]
        asked, which = states.of(solved[nearest].ravel())
        owners, guesses = numbers[asked // 6], states.points[:, which]
        # Guesses that are alike lead to the same root, and the first is from the nearest point.
        kinds = np.round(3 * fingerprints(self.family, guesses)) * 16 + states.repelling[which]
        first = np.unique(owners + 1j * kinds, return_index=True)[1]
        return steady_states(self.family, self.plane.settings, owners[first], guesses[:, first])

    def _labels(self, numbers: Indices, states: States, legend: dict[Sinks, int]) -> Labels:
        sinks = states[states.stable]
        patterns, kinds = np.unique(sinks.points == 0, axis=1, return_inverse=True)
        names = [absent_of(self.family, pattern) for pattern in patterns.T]
        found: dict[int, list[tuple[int, ...]]] = {number: [] for number in numbers.tolist()}
        for owner, kind in zip(sinks.owners.tolist(), kinds.ravel().tolist(), strict=True):
            found.get(owner, []).append(names[kind])
        return np.array([legend.setdefault(tuple(sorted(f)), len(legend)) for f in found.values()])


def _neighbours(numbers: Indices) -> list[Indices]:
    """Return the four points of the coarsest lattice round the one nearest to each point."""
    places = np.round(places_of(numbers) / COARSEST).astype(int)
    steps = ((1, 0), (-1, 0), (0, 1), (0, -1))
    return [((places + step) * COARSEST).clip(0, SIDE - 1) @ [SIDE, 1] for step in steps]


def _beside_a_border(labels: Labels) -> np.ndarray:
    """Return which points are corners of a cell whose corners differ."""
    own = labels[:-1, :-1]
    mixed = np.pad((own != labels[1:, :-1]) | (own != labels[:-1, 1:]) | (own != labels[1:, 1:]), 1)
    return mixed[:-1, :-1] | mixed[1:, :-1] | mixed[:-1, 1:] | mixed[1:, 1:]
