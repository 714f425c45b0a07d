"""Turns the sampled states of trajectories into the points of the time series' curves."""

from collections.abc import Sequence

import numpy as np

from lvapp.core.integrate.solution import Segments, states_at
from lvapp.explain.curves import curve_label
from lvapp.figures.sampling import FURTHEST, TOLERANCE, Samples
from lvapp.figures.series_axes import SeriesAxes
from lvapp.figures.traces import typed
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array
from lvapp.scenario import Scenario
from lvapp.view.curves import rows_at

MOST_REPEATED = 24_000
"""The points allowed for repeating all closed orbits to the end of the run.

An orbit that would need more than its share is drawn through each turn's extremes only.
"""
MOST_ADDED = 12_000
"""The points that may be added to all the trajectories together, to make their curves smooth."""
MOST_SMOOTHED = 12
"""With more starts than this, only the bold one gets any."""
LONGEST_GAP = 4
"""An expression is evaluated at least this often, in pixels, as it may bend where no state does."""
HALVINGS = 6
"""How often a chord that strays from its curve may be halved."""


def curve_samples(
    run: Scenario, starts: Sequence[Segments], axes: SeriesAxes, samples: Samples
) -> Samples:
    """Return the values of the curves, with a row for each, given `samples` of the states."""
    if not samples.owners.size:
        return Samples(samples.times, np.empty((len(axes.curves), 0)), samples.owners)
    samples = _repeated(starts, axes.view, samples)
    # The states were sampled for the left-hand scale and the phase plot, which may show them all.
    size = len(samples.points)
    if not _has_expressions(axes) and (len(set(axes.views)) == 1 or size == len(axes.curves) == 2):
        rows = [curve.style for curve in axes.curves]
        return Samples(samples.times, samples.points[rows], samples.owners)
    values = np.vstack([samples.times, rows_at(axes.curves, run, samples.points, samples.times)])
    parts = np.split(values, samples.owners.searchsorted(range(1, len(starts))), axis=1)
    smoothed = range(len(starts)) if len(starts) <= MOST_SMOOTHED else [run.featured]
    for i in () if axes.discrete else smoothed:
        parts[i] = _smooth(run, starts[i], axes, parts[i], MOST_ADDED // len(smoothed))
    owners = np.repeat(np.arange(len(parts)), [part.shape[1] for part in parts])
    joined = np.hstack(parts)
    return _broken(axes, Samples(joined[0], joined[1:].clip(-FURTHEST, FURTHEST), owners))


def curve_tracks(
    run: Scenario, starts: Sequence[Segments], axes: SeriesAxes, samples: Samples
) -> Json:
    """Return what the page's scripts need to mark the curves at a time, and to read them off.

    Each of "curves" has its label, its style, and the factor and the offset that take its values to
    the left-hand scale. "times" and "rows" are sent only if the states alone will not do.
    """
    left, curves = axes.view.y, []
    for curve, own in zip(axes.curves, axes.views, strict=True):
        factor = (left.high - left.low) / (own.y.high - own.y.low)
        scale = {
            "factor": factor,
            "offset": 0 if own is axes.view else left.low - factor * own.y.low,
        }
        curves.append({"label": curve_label(run.model, curve), "style": curve.style, **scale})
    if not _has_expressions(axes):
        return {"curves": curves}
    values = curve_samples(run, starts, axes, samples)
    rows = [typed(row, own.y.dtype) for row, own in zip(values.points, axes.views, strict=True)]
    return {"curves": curves, "times": typed(values.times, axes.view.x.dtype), "rows": rows}


def _has_expressions(axes: SeriesAxes) -> bool:
    return any(curve.expression for curve in axes.curves)


def _smooth(run: Scenario, segments: Segments, axes: SeriesAxes, own: Array, most: int) -> Array:
    """Return one start's row of times and row for each curve, with up to `most` more columns."""

    def at(times: Array) -> Array:
        return np.vstack([times, rows_at(axes.curves, run, states_at(segments, times), times)])

    def heights(columns: Array) -> Array:
        rows = zip(axes.views, columns[1:], strict=True)
        return np.array([view.y.to_pixels(row) for view, row in rows])

    def merged(old: Array, new: Array) -> Array:
        both = np.hstack([old, new])
        return both[:, both[0].argsort(kind="stable")]  # the closing NaN stays last

    found, x, top = own, axes.view.x, axes.view.y.pixels
    if _has_expressions(axes):
        count = np.arange(min(x.pixels / LONGEST_GAP, most / 2))
        # Uneven gaps cannot keep in step with a season.
        shares = (count + 0.5 + 0.4 * np.sin(count**2)) / len(count)
        found = merged(found, at(own[0, 0] + shares * (own[0, -2] - own[0, 0])))
    doubtful = np.diff(found[0]) > 0
    for _ in range(HALVINGS):
        room, chords = most + own.shape[1] - found.shape[1], np.flatnonzero(doubtful)
        if room <= 0 or not chords.size:
            break
        before, after = found[:, chords], found[:, chords + 1]
        middle = at((before[0] + after[0]) / 2)
        first, mid, last = (heights(one).clip(-top, 2 * top) for one in (before, middle, after))
        strays = np.nan_to_num(abs(mid - (first + last) / 2))
        strays += np.isnan(first) != np.isnan(last)  # it ends somewhere along this chord
        worst = (strays := strays.max(axis=0)).argsort()[-room:]
        added = middle[:, worst[strays[worst] > TOLERANCE]]
        found = merged(found, added)
        new = np.isin(found[0], added[0])
        doubtful = new[1:] | new[:-1]
    return found


def _broken(axes: SeriesAxes, values: Samples) -> Samples:
    """Return the values with a gap at each pole, where an expression flips from top to bottom."""
    low, high = np.array([(own.y.low, own.y.high) for own in axes.views]).T[:, :, None]
    sides = (values.points > high).astype(int) - (values.points < low)
    poles = (sides[:, 1:] * sides[:, :-1] < 0) & (np.diff(values.times) > 0)
    poles &= np.array([[bool(curve.expression)] for curve in axes.curves])
    at = np.flatnonzero(poles.any(axis=0))
    gaps = np.where(poles[:, at], np.nan, values.points[:, at])
    twice = values.where(np.insert(np.arange(len(values.times)), at + 1, at))
    return Samples(twice.times, np.insert(values.points, at + 1, gaps, axis=1), twice.owners)


def _repeated(starts: Sequence[Segments], view: Viewport, samples: Samples) -> Samples:
    """Return the samples with the last turn of each closed orbit repeated to the end of the run."""
    periods = [segments[-1].period for segments in starts]
    if not any(periods) or not samples.owners.size:
        return samples
    bounds = np.searchsorted(samples.owners, np.arange(len(periods) + 1)).tolist()
    times, columns = [], []
    for period, first, after in zip(periods, bounds, bounds[1:], strict=False):
        own, gap = np.arange(first, after - 1), after - 1
        last = samples.times[gap - 1]
        times.append(samples.times[own])
        columns.append(own)
        if period and last < view.x.high:
            turn = own[samples.times[own] > last - period * (1 - 1e-9)]
            turns = np.ceil((view.x.high - last) / period)
            if turns * len(turn) > MOST_REPEATED / len(periods):
                rows = samples.points[:, turn]
                turn = turn[np.unique([rows.argmin(axis=1), rows.argmax(axis=1)])]
            most = min(view.x.pixels, 4 * MOST_REPEATED / len(periods) / len(turn))
            shifts = period * np.unique(np.linspace(1, turns, int(min(turns, most))).round())
            times.append((shifts[:, None] + samples.times[turn]).ravel())
            columns.append(np.tile(turn, len(shifts)))
        times.append(samples.times[[gap]])
        columns.append(np.array([gap]))
    chosen = np.concatenate(columns)
    return Samples(np.concatenate(times), samples.points[:, chosen], samples.owners[chosen])
