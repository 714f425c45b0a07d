"""The equilibria at many settings, by Newton's method from those at settings nearby."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lvapp.core.bifurcation.many.family import Family
from lvapp.core.bifurcation.spectrum import Complex, clear_growth_of, spectra
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.newton import newton, shortest_step
from lvapp.core.pauses import pause
from lvapp.models.system import Array, Mask

MOST = 10
"""The most equilibria kept at one setting, besides stable ones. The least unstable come first."""
ITERATIONS, LEAPS = 14, 6
SAME = 1e-6

Settings = Callable[[Indices], Array]
"""Gives the settings that have these numbers."""


@dataclass(frozen=True, eq=False)
class States:
    """Some equilibria. Each belongs to the setting whose number is its `owner`."""

    owners: Indices
    points: Array
    """One column for each."""
    jacobians: Array
    eigenvalues: Complex
    discrete: bool

    def __getitem__(self, which: Mask | Indices) -> "States":
        return States(
            self.owners[which],
            self.points[:, which],
            self.jacobians[which],
            self.eigenvalues[which],
            self.discrete,
        )

    def __add__(self, other: "States") -> "States":
        return States(
            np.append(self.owners, other.owners),
            np.hstack([self.points, other.points]),
            np.concatenate([self.jacobians, other.jacobians]),
            np.concatenate([self.eigenvalues, other.eigenvalues]),
            self.discrete,
        )

    @property
    def repelling(self) -> Indices:
        """How many eigenvalues of each do not attract."""
        return np.count_nonzero(clear_growth_of(self.eigenvalues, self.discrete) >= 0, axis=1)

    @property
    def stable(self) -> Mask:
        return self.repelling == 0

    def of(self, owners: Indices) -> tuple[Indices, Indices]:
        """Return each pair of a position in `owners` and of an equilibrium that belongs to it."""
        order = self.owners.argsort(kind="stable")
        first = np.searchsorted(self.owners[order], owners, "left")
        counts = np.searchsorted(self.owners[order], owners, "right") - first
        asked = np.repeat(np.arange(len(owners)), counts)
        return asked, order[
            np.arange(len(asked)) + np.repeat(first - counts.cumsum() + counts, counts)
        ]


@np.errstate(all="ignore")
def roots(family: Family, settings: Settings, owners: Indices, guesses: Array) -> States:
    """Return the equilibria to which some guesses lead. A population that is absent stays so."""
    size, scale, factored = family.size, family.scale[:, None], family.factored[:, None]
    discrete = family.model.discrete
    if not len(owners):
        none = np.zeros((0, size, size))
        return States(owners, guesses, none, spectra(none, discrete), discrete)
    pause()
    where, free = settings(owners), (guesses != 0) | ~factored
    periods = family.periods(where) if family.model.timed else np.zeros(len(owners))

    def correction(points: Array, which: Indices) -> tuple[Array, Array]:
        growth, slopes = family.linearised(where[:, which], points, periods[which])
        own, units = free[:, which], abs(points) + 0.1 * scale
        matrix = np.where(own[:, None] & own, slopes * units, np.eye(size)[:, :, None])
        return shortest_step(matrix, np.where(own, growth, 0)) * own, units

    points, moves = newton(correction, guesses, ITERATIONS, 1e-8, LEAPS)
    points[abs(points) < 1e-12 * scale] = 0
    growth, slopes = family.linearised(where, points, periods)
    units, absent = abs(points) + 0.1 * scale, factored & (points == 0)
    rests = absent | (abs(growth) <= 1e-8 * (abs(slopes) * units).sum(axis=1))
    found = (rests & (abs(moves) < 1e-6 * units)).all(axis=0)
    rows = np.where(factored, points, 1.0)[:, None] * slopes
    matrices = np.where(absent[:, None], np.eye(size)[:, :, None] * growth, rows)
    found &= np.isfinite(matrices).all(axis=(0, 1))
    jacobians = matrices.transpose(2, 0, 1)[found]
    return States(
        owners[found], points[:, found], jacobians, spectra(jacobians, discrete), discrete
    )


def steady_states(
    family: Family,
    settings: Settings,
    owners: Indices,
    guesses: Array,
    neighbours: Callable[[Indices], list[Indices]] | None = None,
) -> States:
    """Return the isolated equilibria that some guesses lead to, and those that they suggest.

    Each one suggests itself with an invader added or a negative population left out, and itself
    at the settings that are its `neighbours`.
    """
    known = roots(family, settings, owners[:0], guesses[:, :0])
    for _ in range(60 if neighbours else family.size + 1):
        found = roots(family, settings, owners, guesses)
        found = found[(abs(found.eigenvalues) > 1e-13 * abs(found.eigenvalues[:, :1])).all(axis=1)]
        valid = (found.points >= 0).all(axis=0) | (not family.positive)
        both = known + found[valid]
        kept = _best(family, both, len(known.owners))
        known, new = both[kept], both[kept[kept >= len(known.owners)]]
        suggested = [_invaded(family, new), _reduced(family, found[~valid])]
        suggested += [(near, new.points) for near in (neighbours(new.owners) if neighbours else [])]
        owners, guesses = (np.concatenate(parts, -1) for parts in zip(*suggested, strict=True))
        if not len(owners):
            break
    return known


def fingerprints(family: Family, points: Array) -> Array:
    """Return a number for each point, which differs between points that differ."""
    return np.sqrt(np.arange(2, 2 + family.size) + 0.3) @ np.arcsinh(
        1e3 * points / family.scale[:, None]
    )


def _best(family: Family, states: States, old: int) -> Indices:
    """Return which states to keep: each once, and at most `MOST` a setting. The `old` ones stay."""
    marks, owners = fingerprints(family, states.points), states.owners
    if not len(owners):
        return owners
    order = np.lexsort((marks, owners))
    begins = np.append(True, (np.diff(owners[order]) != 0) | (np.diff(marks[order]) > SAME))
    firsts = np.minimum.reduceat(order, np.flatnonzero(begins))
    repelling = states[firsts].repelling
    order = np.lexsort((firsts, repelling, owners[firsts]))
    firsts, repelling = firsts[order], repelling[order]
    ranks = np.arange(len(firsts)) - np.searchsorted(owners[firsts], owners[firsts])
    return firsts[(ranks < np.where(repelling, MOST, 3 * MOST)) | (firsts < old)]


def _invaded(family: Family, states: States) -> tuple[Indices, Array]:
    """Return owners and guesses with each absent population that can grow let in."""
    grows = states.jacobians.diagonal(axis1=1, axis2=2) > 0
    which, species = np.nonzero(grows & (states.points.T == 0) & family.factored)
    guesses = states.points[:, which]
    guesses[species, np.arange(len(which))] = 0.05 * family.scale[species]
    return states.owners[which], guesses


def _reduced(family: Family, states: States) -> tuple[Indices, Array]:
    """Return owners and guesses without the populations that have come out negative."""
    gone = (states.points < 0) & family.factored[:, None]
    some = gone.any(axis=0)
    return states.owners[some], np.where(gone, 0.0, states.points)[:, some]
