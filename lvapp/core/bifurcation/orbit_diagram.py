"""The orbit diagram of a map: its attractors at many values of one parameter."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.bifurcation.continuation import Span
from lvapp.core.bifurcation.diagram import Branch
from lvapp.core.bifurcation.many.family import Family
from lvapp.core.bifurcation.many.fates import Fates, fates_of, twins, worth_telling
from lvapp.core.bifurcation.many.sightings import Behaviour
from lvapp.core.bifurcation.many.stepper import Stepper
from lvapp.core.budget import Budget
from lvapp.core.equilibria.regions import scattered
from lvapp.core.integrate.interpolation import Indices
from lvapp.models.system import Array, Mask

COLUMNS, FEWEST_COLUMNS = 1200, 300
"""The values of the parameter. A map that is costly to iterate gets fewer."""
CHEAP = 60
"""The most operations of a map that gets all the columns."""
SCATTERED, MOST_SOURCES = 3, 2
SPARSE = 4
"""Seeds beside unstable points are tried at one column in so many, and their finds spread."""
REACHES = (SPARSE, 12, 36, *[100] * 5)
"""How many columns away an attractor is tried, in each round of spreading it."""
SETTLING, FILLING = 160_000, 110_000
"""The evaluations that may be spent on finding the attractors, and on filling the picture."""
HITS, ROUND = 12, 1000
"""The visits that an average cell of the picture should get, and the steps between checks."""


@dataclass(frozen=True, eq=False)
class Thread:
    """One stable periodic orbit, over neighbouring columns."""

    values: Array
    points: Array
    """Indexed by step, variable and value."""
    halves: tuple[bool, bool]
    """Whether it ends, at each side, by merging into an orbit of half the period."""

    @property
    def period(self) -> int:
        return len(self.points)


@dataclass(frozen=True, eq=False)
class OrbitDiagram:
    """The attractors that were found at each of some evenly spaced values."""

    family: Family
    values: Array
    columns: Indices
    """For each of the `fates`, the place of its value. They rise, with the start's own first."""
    fates: Fates
    complete: bool

    @np.errstate(all="ignore")
    def states(self, which: Indices, count: int) -> Array:
        """Return `count` states of some attractors, indexed by step, variable and attractor."""
        return self._stepper(which, Budget(0)).orbits(self.fates.states[:, which], count - 1)

    def threads(self) -> list[Thread]:
        """Return the fixed points and periodic orbits, each joined up from column to column."""
        fates, runs = self.fates, list[list[int]]()
        marks = (fates.box / self.family.scale[:, None]).reshape(-1, len(self.columns) or 1).T
        at: dict[tuple[int, int], list[int]] = {}
        run_of: dict[int, list[int]] = {}
        keys = list(zip(self.columns.tolist(), fates.periods.tolist(), strict=True))

        def nearest(i: int, others: Sequence[int], reach: float = 0.06) -> int | None:
            gaps = [(abs(marks[i] - marks[j]) / (1 + abs(marks[i]))).max() for j in others]
            return others[int(np.argmin(gaps))] if gaps and min(gaps) < reach else None

        for i, (column, period) in enumerate(keys):
            if period:
                free = [j for j in at.get((column - 1, period), ()) if run_of[j][-1] == j]
                if (before := nearest(i, free)) is None:
                    runs.append([])
                run_of[i] = runs[-1] if before is None else run_of[before]
                run_of[i].append(i)
                at.setdefault((column, period), []).append(i)
        repeating = np.flatnonzero(fates.periods)
        cycles = self.states(repeating, int(fates.periods.max(initial=1)))
        found = []
        for run in runs:
            (first, period), last = keys[run[0]], keys[run[-1]][0]
            low, high = (
                [] if period % 2 or j is None else [j]
                for i, column in ((run[0], first - 1), (run[-1], last + 1))
                for j in [nearest(i, at.get((column, period // 2), []), 0.15)]
            )
            whole = [*low, *run, *high]
            points = cycles[:period, :, repeating.searchsorted(whole)]
            found.append(Thread(self.values[self.columns[whole]], points, (bool(low), bool(high))))
        return found

    @np.errstate(all="ignore")
    def visits(self, windows: Sequence[tuple[int, float, float]], rows: int) -> Array:
        """Return how often the orbits that do not repeat visit each cell of some pictures.

        Each window is a variable and its range. The result is indexed by window, row and column,
        and a column's mean over the cells that are visited is 1. Orbits are followed until their
        cells are filled, so a small window takes more steps.
        """
        budget, width = Budget(FILLING), len(self.values)
        counts = np.zeros((len(windows), width, rows), np.int32)
        box = self.fates.box
        seen = [(box[0, i] <= high) & (low <= box[1, i]) for i, low, high in windows]
        which = np.flatnonzero(self.fates.wandering & np.any(seen, axis=0))
        states, steps = self.fates.states[:, which], ROUND
        while len(which) and not (budget.spent and counts.any()):
            columns, stepper = self.columns[which], self._stepper(which, budget)
            states = count_visits(stepper, states, steps, columns, windows, counts)
            lost = ~np.isfinite(states).all(axis=0) | (stepper.dead & (box[1][:, which] > 0)).any(0)
            counts[:, columns[lost]] = 0  # it was only a long transient
            inside = counts[:, columns]
            sparse = inside.sum(axis=2) <= HITS * np.count_nonzero(inside, axis=2)
            going = sparse.any(axis=0) & ~lost
            which, states, steps = which[going], states[:, going], min(2 * steps, 4 * ROUND)
        inside = counts.transpose(0, 2, 1)
        means = inside.sum(axis=1, keepdims=True) / np.count_nonzero(inside, 1, keepdims=True)
        return np.nan_to_num(inside / means)

    def _stepper(self, which: Indices, budget: Budget) -> Stepper:
        return Stepper(self.family, self.values[None, self.columns[which]], budget)


def count_visits(
    stepper: Stepper,
    states: Array,
    steps: int,
    columns: Indices,
    windows: Sequence[tuple[int, float, float]],
    counts: np.ndarray,
) -> Array:
    """Follow some orbits, add their visits to the `counts`, and return their last states.

    The counts are indexed by window, column and row.
    """
    height = counts.shape[2]
    for block in stepper.blocks(states, steps):
        stepper.spend(2 * len(windows), len(block))
        for picture, (variable, low, high) in zip(counts, windows, strict=True):
            heights = block[:, variable].ravel()
            inside = np.flatnonzero((low <= heights) & (heights < high))
            stepper.spend(10, len(inside) // len(columns))
            rows = ((heights[inside] - low) * ((height - 1e-6) / (high - low))).astype(np.intp)
            cells = np.tile(columns * height, len(block))[inside] + rows
            np.add.at(picture.ravel(), cells, np.int32(1))
        states = block[-1]
    return states


@np.errstate(all="ignore")
def orbit_diagram_of(
    family: Family, span: Span, branches: Sequence[Branch], most: int = COLUMNS
) -> OrbitDiagram:
    """Return the attractors that the user's start, the fixed points and scattered seeds lead to."""
    width = min(max(COLUMNS * CHEAP // family.cost, FEWEST_COLUMNS), most)
    values, budget = span.at_share((np.arange(width) + 0.5) / width), Budget(SETTLING)
    scale = family.scale[:, None]

    def fates_at(columns: Indices, seeds: Array) -> Fates:
        return fates_of(Stepper(family, values[None, columns], budget), columns, seeds)

    def distinct(columns: Indices, fates: Fates, chosen: int) -> tuple[Indices, Fates]:
        kept = np.flatnonzero(worth_telling(columns, fates, np.arange(len(columns)) < chosen))
        kept = kept[~twins(columns[kept], fates[kept], scale)]
        # Motion that is not understood may be a slow approach to what another seed has reached.
        unclear = fates[kept].are(Behaviour.IRREGULAR)
        first = np.isin(np.arange(len(kept)), np.unique(columns[kept], return_index=True)[1])
        kept = kept[~unclear | first]
        return columns[kept], fates[kept]

    columns, seeds = _seeds(family, values, branches)
    columns, fates = distinct(columns, fates_at(columns, seeds), width)
    complete = not budget.spent
    for reach in REACHES:
        targets, sources = _lacking(columns, fates.lasting, width, reach)
        if not len(targets) or budget.spent:
            break
        found, before = fates_at(targets, fates.states[:, sources]), len(columns)
        both = np.append(columns, targets[found.lasting]), fates + found[found.lasting]
        columns, fates = distinct(*both, before)
        if len(columns) == before and reach > SPARSE:
            break
    order = columns.argsort(kind="stable")
    return OrbitDiagram(family, values, columns[order], fates[order], complete)


def _lacking(columns: Indices, lasting: Mask, width: int, reach: int) -> tuple[Indices, Indices]:
    """Return columns with fewer attractors than one within `reach`, each with one of that one's."""
    own = np.flatnonzero(lasting)
    had, wanted = np.bincount(columns[own], minlength=width), np.full(width, -1)
    for shift in (side * n for n in range(reach - 1, 0, -1) for side in (1, -1)):
        near = (np.arange(width) + shift).clip(0, width - 1)
        wanted = np.where(had[near] > had, near, wanted)  # the nearest comes last
    targets = np.flatnonzero(wanted >= 0)
    asked, source = np.nonzero(wanted[targets, None] == columns[own])
    return targets[asked], own[source]


def _seeds(family: Family, values: Array, branches: Sequence[Branch]) -> tuple[Indices, Array]:
    """Return columns and starts: first the user's at each, then the fixed points, then others."""
    every, size, scale = np.arange(len(values)), family.size, family.scale[:, None]
    parts = [(every, np.array(family.level.start)[:, None])]
    sources, nudge = np.zeros(len(values), int), 0.01 * scale * 0.83 ** np.arange(size)[:, None]
    for branch in sorted(branches, key=lambda b: -sum(b.present)):
        own = every[(branch.values[0] <= values) & (values <= branch.values[-1])]
        if branch.stability == "stable":
            parts.append((own, branch.at(values[own])))
            continue
        own = own[(sources[own] < MOST_SOURCES) & (own % SPARSE == 0)]
        sources[own] += 1
        parts += [(own, branch.at(values[own]) + side * nudge) for side in (1, -1)]
    if not family.level.totals:  # each column has seeds of its own, so that thin basins are met
        spread = scattered(size, SCATTERED * len(values))
        spread = 2 * spread if family.positive else 3 * spread - 1.5
        parts.append((np.tile(every, SCATTERED), spread * scale))
    columns = np.concatenate([own for own, _ in parts])
    seeds = np.hstack([np.broadcast_to(points, (size, len(own))) for own, points in parts])
    valid = (
        (seeds >= 0).all(axis=0) | (not family.positive) | (np.arange(len(columns)) < len(every))
    )
    return columns[valid], seeds[:, valid]
