"""Picks the points needed to draw curves smoothly: many on a bend, and few on a straight part."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from lvapp.core.further_runs import written_out
from lvapp.core.integrate.interpolation import Indices, interpolate
from lvapp.core.integrate.solution import Segments, Solution, populations
from lvapp.figures.projection import Plane
from lvapp.figures.ruler import Ruler
from lvapp.figures.viewport import Axis, Viewport
from lvapp.models.system import Array, System

TOLERANCE = 0.25
"""How far, in pixels, a chord (a straight piece of the drawn line) may stray from its curve."""
MANY, ROUGHEST = 1000, 0.6
"""A rough picture that needs over `MANY` chords keeps only the fraction `ROUGHEST` of them.

It then strays by up to 0.7 pixels.
"""
LONGEST_CHORD = 120
"""The length, in pixels, at which even a straight stretch gets another chord."""
CORNER = 2
"""Extra chords for a step across a jump in the rates, which is too short to get any by its bend."""
MOST_PER_STEP = 200
"""The most chords for one step of the solver."""
MOST_POINTS = 40_000
"""Roughly the most points for all the curves together."""
BATCH = 60_000
"""Curves are sampled in batches of up to this many solver steps, or singly if they are longer."""
FIRST_KEPT, STRETCH = 64, 16
"""A map's orbit that is thinned keeps so many first steps, and then stretches of this length."""
FURTHEST = 1e30
"""Values are clipped to this size, which is beyond any window but within single precision."""


@dataclass(frozen=True)
class Samples:
    """The points of several curves laid end to end, each curve followed by a column of NaN."""

    times: Array
    points: Array
    """The states, with one row per species."""
    owners: Indices
    """The index of the curve that each column belongs to."""

    def where(self, keep: Any) -> "Samples":
        """Return the columns that a mask, a slice or an array of indices selects."""
        return Samples(self.times[keep], self.points[:, keep], self.owners[keep])

    def of(self, owner: int) -> "Samples":
        """Return the samples of one curve."""
        return self.where(slice(*self.owners.searchsorted((owner, owner + 1)).tolist()))

    @property
    def jumps(self) -> Indices:
        """The columns just after an event, where the state has changed but the time has not."""
        moved = (abs(np.diff(self.points)) > 1e-9 * abs(self.points[:, 1:])).any(axis=0)
        return 1 + np.flatnonzero(moved & (np.diff(self.times) <= 1e-13 * abs(self.times[1:])))

    def parted(self) -> "Samples":
        """Return the samples with a column of NaN at each jump, which breaks the line there."""
        at = self.jumps
        times, points = (np.insert(rows, at, np.nan, -1) for rows in (self.times, self.points))
        return Samples(times, points, np.insert(self.owners, at, self.owners[at]))


def sample(
    system: System,
    curves: Sequence[Solution],
    plane: Plane,
    height: Axis | None = None,
    rough: bool = False,
) -> Samples:
    """Return enough points of the curves for them to look smooth in the phase plot `plane`.

    If `height`, the vertical axis of the time series, is given, they look smooth there too. `rough`
    allows fewer points, for a picture during a drag.

    The density of points is in proportion to the square root of a chord's error. That thins the
    solver's steps where they are many, and interpolates between them where they are few.
    """
    if not curves:
        return Samples(np.empty(0), np.empty((system.dimension, 0)), np.empty(0, np.intp))
    if system.discrete:
        return _steps([(curve,) for curve in curves], 0)
    # In batches, which bounds the memory that long runs take.
    size = max(BATCH // max(len(curve.times) for curve in curves), 1)
    firsts = range(0, len(curves), size)
    parts = [
        _sample(system, curves[i : i + size], plane, height, MOST_POINTS / len(firsts), rough)
        for i in firsts
    ]
    if len(parts) == 1:
        return parts[0]
    return Samples(
        np.concatenate([part.times for part in parts]),
        np.hstack([part.points for part in parts]),
        np.concatenate([part.owners + i for part, i in zip(parts, firsts, strict=True)]),
    )


def sample_segments(
    system: System,
    starts: Sequence[Segments],
    plane: Plane,
    height: Axis | None = None,
    rough: bool = False,
) -> Samples:
    """Sample each start's segments as `sample` does, and join them into one curve per start.

    At an event, the curve has two points with the same time.
    """
    if system.discrete and starts:
        return _steps(starts, plane.phase.scenario.featured)
    if plane.axes.timed:  # each turn of a closed orbit has a place of its own
        starts = list(map(written_out, starts))
    curves = [segment for segments in starts for segment in segments]
    found = sample(system, curves, plane, height, rough)
    if len(curves) == len(starts):
        return found
    owners = np.repeat(range(len(starts)), list(map(len, starts)))[found.owners]
    inner_gaps = np.isnan(found.times) & (np.diff(owners, append=-1) == 0)
    return Samples(found.times, found.points, owners).where(~inner_gaps)


def _steps(starts: Sequence[Segments], whole: int) -> Samples:
    """Return the steps of a map's orbits: all of the one with the index `whole`.

    If there are too many, the others are thinned. Single steps at even gaps would hide a cycle.
    """
    most, parts = max(MOST_POINTS // len(starts), 2 * FIRST_KEPT), []
    for i, segments in enumerate(starts):
        rows = np.hstack([np.vstack([one.times, one.points]) for one in segments])
        if (count := rows.shape[1]) > most and i != whole:
            firsts = np.linspace(FIRST_KEPT, count - STRETCH, (most - FIRST_KEPT) // STRETCH)
            later = firsts.astype(np.intp)[:, None] + np.arange(STRETCH)
            rows = rows[:, np.append(np.arange(FIRST_KEPT), later)]
        parts += [rows, np.full((len(rows), 1), np.nan)]
    rows, counts = np.hstack(parts), [part.shape[1] + 1 for part in parts[::2]]
    owners = np.arange(len(starts)).repeat(counts)
    return Samples(rows[0], rows[1:].clip(-FURTHEST, FURTHEST), owners)


def _sample(
    system: System,
    curves: Sequence[Solution],
    plane: Plane,
    height: Axis | None,
    most: float,
    rough: bool,
) -> Samples:
    """Sample one batch of curves, with no more than about `most` points in all."""
    lengths = [len(curve.times) for curve in curves]
    bounds = np.array([0, *accumulate(lengths)])
    first, last = bounds[:-1], bounds[1:] - 1
    knots = np.concatenate([curve.times for curve in curves])
    changes = np.concatenate([curve.changes for curve in curves], axis=1)
    origins = np.array([curve.origin for curve in curves]).T
    logged = np.array([curve.logged for curve in curves]).T
    points = populations(origins.repeat(lengths, axis=1), changes, logged.repeat(lengths, axis=1))

    needs = _needs(knots, points, last[:-1], plane, height)
    if system.jumps:
        signs = np.sign(system.sides(points))
        needs[(signs[:, 1:] != signs[:, :-1]).any(axis=0)] += CORNER
    needs[last[:-1]] = 0
    total = float(needs.sum())
    kept = min(ROUGHEST if rough and total > MANY else 1.0, most / max(total, 1.0))
    progress = np.zeros(len(knots))
    (kept * needs + 1e-6).cumsum(out=progress[1:])

    # Each curve gets the ends of its chords, and then a gap.
    lows, highs = progress[first], progress[last]
    chords = np.maximum(np.ceil(highs - lows), 1)
    counts = chords.astype(np.intp) + 2
    gaps, owners = counts.cumsum() - 1, np.arange(len(curves)).repeat(counts)
    strides = (highs - lows) / chords * (1 + 1e-12)  # so that rounding cannot fall short of the end
    left = gaps[owners] - 1 - np.arange(len(owners))
    wanted = np.minimum(lows[owners] + (chords[owners] - left) * strides[owners], highs[owners])
    times, steps = np.interp(wanted, progress, knots), progress[1:].searchsorted(wanted, "right")
    found = interpolate(knots, changes, times, steps, first[owners], last[owners])
    found = populations(origins.repeat(counts, axis=1), found, logged.repeat(counts, axis=1))
    times[gaps] = found[:, gaps] = np.nan
    return Samples(times, np.minimum(np.maximum(found, -FURTHEST), FURTHEST), owners)


def until_covered(samples: Samples, view: Viewport, lines: Sequence[Array]) -> Samples:
    """Cut each curve short at the point from which it stays hidden under one of `lines`.

    The lines, such as limit cycles, must be drawn wider than the curves.
    """
    width, height = int(view.x.pixels) + 3, int(view.y.pixels) + 3
    covered = np.zeros((width, height), bool)
    for points in lines:
        x, y = (Ruler(view, [in_view(view, points)]).marks(0.7) + 0.5).astype(np.intp)
        covered[x, y] = covered[x + 1, y] = covered[x, y + 1] = covered[x + 1, y + 1] = True
    shown = np.flatnonzero(view.shows(samples.points))
    x, y = (view.to_pixels(samples.points[:, shown]) + 1).astype(np.intp)
    bare, columns = shown[~covered[x, y]], np.arange(len(samples.owners))
    last_bare = np.full(samples.owners.max(initial=0) + 1, -1)
    last_bare[samples.owners[bare]] = bare
    hidden = shown[shown > last_bare[samples.owners[shown]]]
    ends = np.full_like(last_bare, len(columns))
    np.minimum.at(ends, samples.owners[hidden], hidden)
    return samples.where((columns <= ends[samples.owners]) | np.isnan(samples.times))


def in_view(view: Viewport, points: Array) -> Array:
    """Return a line without its stretches out of view, which a browser would be slow to draw.

    A NaN marks each cut. If the whole line is in view, the same array is returned.
    """
    if view.holds(points):
        return points
    needed = view.crossed_by(points) & ~np.isnan(points[0, 1:] + points[0, :-1])
    keep = np.zeros(points.shape[1], bool)
    keep[1:] = needed
    keep[:-1] |= needed
    shown = np.where(keep, points, np.nan)
    keep[1:] |= keep[:-1]  # one NaN after each stretch
    return shown[:, keep]


def _needs(
    knots: Array,
    points: Array,
    joins: Indices,
    plane: Plane,
    height: Axis | None,
) -> Array:
    """Return how many chords each solver step needs, given the steps' times as `knots`.

    `joins` indexes the false steps from the end of one curve to the start of the next.
    """
    spans = knots[1:] - knots[:-1]
    spans[joins] = np.nan
    view, places = plane.view, plane.project(points, knots)
    scales, needs = view.scales, np.zeros(len(spans))
    # Out of view, keep a point on each side that a curve passes, or a chord could cross the view.
    if not view.holds(places):
        sides = view.sides_of(places)
        crossed, turns = sides[:-1] & sides[1:] == 0, sides[1:] != sides[:-1]
        turns[1:] |= turns[:-1].copy()
        scales, needs[turns & ~crossed] = scales * crossed, 1
    if view.x.log or view.y.log:
        places = view.to_pixels(places) / view.scales
    if height:
        seen = (points <= height.high) & (points >= height.low)
        heights = np.log10(np.maximum(points, 1e-305)) if height.log else points
        upright = height.scale * (seen[:, 1:] | seen[:, :-1])
        if heights is places:  # one pass serves both plots
            scales = np.maximum(scales, upright)
        else:
            needs = np.fmax(_chords(spans, heights, upright), needs)
    needs = np.fmax(_chords(spans, places, scales), needs)
    return np.minimum(needs, MOST_PER_STEP)


def _chords(spans: Array, values: Array, scales: Any) -> Array:
    """Return the chords that each step needs to keep within `TOLERANCE` and `LONGEST_CHORD`.

    `spans` has the steps' durations, and `scales` the pixels per unit of each row of `values`.
    """
    moves = values[:, 1:] - values[:, :-1]
    bends = np.zeros(values.shape)  # half the second derivative, at each knot
    slopes = moves / spans
    bends[:, 1:-1] = abs(slopes[:, 1:] - slopes[:, :-1]) / (spans[1:] + spans[:-1])
    strays = np.add.reduce(np.fmax(bends[:, 1:], bends[:, :-1]) * scales)
    lengths = np.add.reduce(abs(moves) * scales)
    return np.fmax(np.sqrt(strays / (4 * TOLERANCE)) * spans, lengths / LONGEST_CHORD)
