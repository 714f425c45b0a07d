"""Finds which attractor of a map each of many states ends on, by iterating them all at once."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from lvapp.core.attractors.cycles import Chaos, LimitCycle, LongRun
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.interpolation import Indices
from lvapp.lazy import lazy
from lvapp.models.maps import LARGEST, Map
from lvapp.models.system import Array, Mask

Attractor = Equilibrium | LimitCycle | Chaos

UNDECIDED = -1
NEAR, SHARE_OF_GAP = 0.02, 0.2
"""A state is near an attractor within `NEAR` of the scale, and this share of the way to another."""
FIRST_LOOK, MOST_STEPS = 12, 3000
"""The steps before the first look at the states, and in all. Each stretch is longer by half."""
WORK = 1e8
"""The most arithmetic for one set of states, in operations of the map on one state."""
COARSEST, MOST_REFINED = 8, 15_000
"""The side of a grid's first cells in pixels, and the most new cells for halving that side."""


@dataclass(frozen=True)
class Basins:
    """The attractors of a map. Two of these are equal if they have the same ones."""

    key: Hashable
    equilibria: Equilibria = field(compare=False)
    attractors: tuple[Attractor, ...] = field(compare=False)

    @classmethod
    def of(cls, equilibria: Equilibria, points: Sequence[Equilibrium], run: LongRun) -> "Basins":
        """Collect what attracts, from some fixed points and the results of a search."""
        floored = equilibria.system.floored
        resting = {e.point: e for e in points if e.stable and not (floored and min(e.point) < 0)}
        moving = [one for one in run.swings if one.stable and not getattr(one, "may_settle", False)]
        found = [*resting.values(), *moving]
        places = [_rough_place(one, equilibria.scale) for one in found]
        order = sorted(range(len(found)), key=places.__getitem__, reverse=True)
        key = equilibria.model.unnamed, equilibria.values, *(places[i] for i in order)
        return cls(key, equilibria, tuple(found[i] for i in order))

    @np.errstate(all="ignore")
    def ends_of(self, states: Array, effort: float = 1) -> Indices:
        """Return the index of the attractor that each column ends on, or `UNDECIDED`.

        An orbit must be near it at two looks in a row, and closing in if it is a point or a cycle.
        """
        system, scale = self.equilibria.system, self.equilibria.scale
        assert isinstance(system, Map)
        tree, owners, reaches, exact = self._targets
        found, open_ = np.full(states.shape[1], UNDECIDED), np.arange(states.shape[1])
        last, last_gaps = found.copy(), np.zeros(len(found))
        count, steps, work = FIRST_LOOK, 0, effort * WORK
        while open_.size and steps < effort * MOST_STEPS:
            if (work := work - count * (len(open_) + 500) * (system.cost + 10)) < 0:
                break
            for _ in range(count):
                before, states = states, system.step(states)
            bounded = abs(states).sum(axis=0) < LARGEST
            scaled = np.where(bounded, states, LARGEST).T / scale
            gaps, at = tree.query(scaled, distance_upper_bound=NEAR)
            near = np.where(gaps < reaches[at], owners[at], UNDECIDED)
            sure = (near != UNDECIDED) & (near == last) & ((gaps <= last_gaps + 1e-12) | ~exact[at])
            found[open_[sure]] = near[sure]
            stuck = (near == UNDECIDED) & (states == before).all(axis=0)
            on = bounded & ~sure & ~stuck
            open_, states, last, last_gaps = open_[on], states[:, on], near[on], gaps[on]
            steps += count
            count = max(steps // 2, FIRST_LOOK)
        return found

    def grid(
        self, states_at: Callable[[Array], Array], size: tuple[float, float], draft: bool
    ) -> tuple[Indices, int]:
        """Return `ends_of` for the cells of a picture, by column and row, and their side in pixels.

        `states_at` gives the states at some pixels. Cells are halved only along the borders.
        """
        side, finest, effort = (10, 5, 0.06) if draft else (COARSEST, 1, 1)
        cells = np.full([int(-(-length // side)) for length in size], UNDECIDED)
        doubtful = np.ones(cells.shape, bool)
        while True:
            pixels = side * (np.array(np.nonzero(doubtful)) + 0.5)
            cells[doubtful] = self.ends_of(states_at(pixels), effort)
            if side == finest or 4 * (doubtful := _borders(cells)).sum() > MOST_REFINED:
                return cells, side
            cells, doubtful = (one.repeat(2, 0).repeat(2, 1) for one in (cells, doubtful))
            side //= 2

    @lazy
    def _targets(self) -> tuple[KDTree, Indices, Array, Array]:
        """A tree of the attractors' states, with each one's owner, reach and exactness.

        The arrays have one more entry, for a query that finds nothing.
        """
        scale = self.equilibria.scale
        sets = [states_of(one)[:, -2000:].T / scale for one in self.attractors]
        others = [e.point / scale for e in self.equilibria.central if not e.stable]
        reaches = []
        for i, own in enumerate(sets):
            # A point that repels may lie within chaos, but never within another attractor.
            exact = not isinstance(self.attractors[i], Chaos)
            rest = np.vstack([*sets[:i], *sets[i + 1 :], *others * exact, np.full(len(scale), 1e9)])
            reaches.append(SHARE_OF_GAP * KDTree(rest).query(own)[0])
        owners = np.append(np.arange(len(sets)).repeat([*map(len, sets)]), UNDECIDED)
        exacts = np.array([not isinstance(one, Chaos) for one in self.attractors])[owners]
        return KDTree(np.vstack(sets)), owners, np.concatenate([*reaches, [0]]), exacts


def states_of(attractor: Attractor) -> Array:
    """Return the known states of an attractor, as columns."""
    if isinstance(attractor, Equilibrium):
        return np.array(attractor.point)[:, None]
    return attractor.points if isinstance(attractor, Chaos) else attractor.curve.points


def _rough_place(attractor: Attractor, scale: Array) -> tuple[float, ...]:
    digits = 1 if isinstance(attractor, Chaos) else 6
    return tuple((states_of(attractor).max(axis=1) / scale).round(digits).tolist())


def _borders(cells: Indices) -> Mask:
    """Return a mask of the cells that differ from one of their eight neighbours."""
    padded, (width, height) = np.pad(cells, 1, "edge"), cells.shape
    shifted = (padded[i : i + width, j : j + height] for i in range(3) for j in range(3))
    return np.logical_or.reduce([one != cells for one in shifted])
