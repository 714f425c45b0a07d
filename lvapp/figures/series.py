"""Draws the time series: each species against time."""

from collections.abc import Sequence

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.integrate.solution import Segments
from lvapp.explain.comparison import compared_start
from lvapp.explain.typeset import plain
from lvapp.figures import activity, experiments, observed, style
from lvapp.figures.labels import Labels
from lvapp.figures.paths import MOST_NUMBERED
from lvapp.figures.projection import Plane
from lvapp.figures.sampling import Samples, sample_segments
from lvapp.figures.series_axes import SeriesAxes
from lvapp.figures.traces import line
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.intercepts import intercept_name
from lvapp.models.system import Array
from lvapp.scenario.reveal import Part, shown

HAIRLINE = 1
"""The faint curves' width. Without a GPU, any wider line takes eight times as long to draw."""
MOST_REPEATED = 24_000
"""The points allowed for repeating all closed orbits to the end of the run.

An orbit that would need more than its share is drawn through each turn's extremes only.
"""
_NAMED_AT = np.linspace(0.8, 0.4, 25)
"""The fractions of the duration at which a faint curve must be clear, and may be labelled."""
CLEAR = 16
"""A faint curve is labelled only if it stays this many pixels from every bold curve."""
LEAST = 1e-305
"""On a log scale, this replaces 0 and populations too small for a float. It is below any axis."""


def series_figure(
    analysis: Analysis, plane: Plane, axes: SeriesAxes, samples: Samples, numbered: bool = True
) -> Json:
    """Return the time-series figure. With `numbered`, faint curves get labels like "start 2"."""
    scenario, view, views, labels = analysis.scenario, axes.view, axes.views, Labels(axes.view)
    under = experiments.event_lines(analysis, view, labels)
    over: list[Json] = []
    for i, own in enumerate(views):
        if Part.STABILITY in shown(scenario):
            under += _on_axis(_capacity(analysis, i, own, labels), own is not view)
        marks = activity.on_series(analysis.trial, i, own) + observed.on_series(scenario, i, own)
        over += _on_axis(marks + experiments.extremes(analysis, i, own, labels), own is not view)
        under += _on_axis(experiments.random_curves(analysis, i, own), own is not view)
    under += _kept_curves(analysis, plane, axes, labels)
    over.append(labels.trace())
    if numbered:
        _number_curves(analysis, views, samples, labels)
        over.append(labels.trace("numbers"))
    return {
        "data": [*under, *species_curves(analysis, axes, samples), *over],
        "layout": axes.layout,
    }


def species_curves(analysis: Analysis, axes: SeriesAxes, samples: Samples) -> list[Json]:
    """Return the traces of every species against time, for all the starts.

    Only one start is drawn boldly, or the ends of two could be read as a single outcome.
    """
    scenario, samples = analysis.scenario, _repeated(analysis.segments, axes.view, samples)
    samples = _in_reach(axes, samples)
    if len(scenario.starts) < 2:
        return _curves("species", axes, samples, style.SPECIES, 2.4)
    return [
        *_curves("species", axes, samples, style.FADED_SPECIES, HAIRLINE),
        *_curves("selected", axes, samples.of(scenario.featured), style.SPECIES, 2.4),
    ]


def _kept_curves(analysis: Analysis, plane: Plane, axes: SeriesAxes, labels: Labels) -> list[Json]:
    """Return the traces of one start of each kept run, and put the run's letter near their ends."""
    view, data = axes.view, []
    for letter, run in [
        (name, run) for name, run in experiments.kept_runs(analysis) if run.featured
    ]:
        one = [run.segments[compared_start(run.scenario, analysis.scenario)]]
        samples = _repeated(one, view, sample_segments(run.system, one, plane, view.y, rough=True))
        data += _curves(f"kept {letter}", axes, _in_reach(axes, samples), style.KEPT, 1.5)
        times = view.x.high * np.array([0.97, 0.85, 0.7, 0.55, 0.4])
        for i, own in enumerate(axes.views):
            places = own.to_pixels(
                [times, np.interp(times, samples.times[:-1], samples.points[i, :-1])]
            )
            spots = [(x, y - 5 * side, 0, side) for x, y in places.T.tolist() for side in (1, -1)]
            labels.place(letter, style.SPECIES[i], spots)
    return data


def _on_axis(traces: list[Json], second: bool) -> list[Json]:
    """Return the traces, moved to the right-hand axis if `second` is true."""
    return [trace | {"yaxis": "y2"} for trace in traces] if second else traces


def _number_curves(
    analysis: Analysis, views: Sequence[Viewport], samples: Samples, labels: Labels
) -> None:
    """Label each faint curve that stays clear of the bold ones. Other labels would be misread."""
    count, featured = len(analysis.scenario.starts), analysis.scenario.featured
    if not 1 < count <= MOST_NUMBERED or not samples.owners.size:
        return
    # Shift each curve right of the last, NaN gap included, so that one np.interp serves them all.
    stride, places = 2 * views[0].x.pixels, views[0].x.pixels * _NAMED_AT
    across = np.fmin(views[0].x.to_pixels(samples.times), stride - 1) + stride * samples.owners
    wanted = stride * np.arange(count)[:, None] + places
    rows = zip(views, samples.points, strict=True)
    heights = np.array([np.interp(wanted, across, view.y.to_pixels(row)) for view, row in rows])
    gaps = heights[:, None] - heights[:, [featured]]
    clear = ((gaps > CLEAR).all(axis=3) | (gaps < -CLEAR).all(axis=3)).all(axis=1)
    for species, start in np.argwhere(clear).tolist():
        points = np.array([places, heights[species, start]])[:, ::8]
        spots = [(x, y - 5 * side, 0, side) for x, y in points.T.tolist() for side in (1, -1)]
        labels.place(f"start {start + 1}", style.SPECIES[species], spots)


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


def _in_reach(axes: SeriesAxes, samples: Samples) -> Samples:
    """Return the samples clipped to 1,000 times the axis's span, so a browser draws them quickly.

    On a log scale, values of 0 or less are replaced as well.
    """
    reach = np.array([[1e3 * (own.y.high - own.y.low)] for own in axes.views])
    rows = np.minimum(np.maximum(samples.points, -reach), reach)
    if axes.view.y.log:
        rows = np.array([_on_log_scale(row, samples.owners) for row in rows])
    return Samples(samples.times, rows, samples.owners)


def _curves(
    name: str, axes: SeriesAxes, samples: Samples, colours: tuple[str, ...], width: float
) -> list[Json]:
    """Return one line trace per species, each on that species' axis."""
    data = []
    for i, own in enumerate(axes.views):
        rows = samples.times, samples.points[i]
        trace = line(f"{name} {i + 1}", own, rows, colours[i], width, style.DASHES[i])
        data += _on_axis([trace], own is not axes.view)
    return data


def _on_log_scale(row: Array, owners: Indices) -> Array:
    """Return one species' values made fit for a log axis.

    A curve that falls to 0 leaves by the bottom of the plot. Negative values, and a curve that is
    never above 0, are not drawn.
    """
    present = np.bincount(owners, row > 0)[owners] > 0
    return np.where(present & (row >= 0), np.maximum(row, LEAST), np.nan)


def _capacity(analysis: Analysis, i: int, view: Viewport, labels: Labels) -> list[Json]:
    """Return a dashed line at species `i`'s carrying capacity if it is in view, and label it."""
    model, capacity = analysis.scenario.model, analysis.equilibria.capacities.get(i, np.nan)
    if not view.y.low <= capacity <= view.y.high:
        return []
    y = float(view.y.to_pixels(capacity))
    spots = [(view.x.pixels - dx, y - 5 * dy, -1, dy) for dy in (1, -1) for dx in (-4, 20)]
    if name := intercept_name(model, i, i):
        labels.place(plain(model, name), style.SPECIES[i], spots)
    points = (0, view.x.high), (capacity, capacity)
    return [line(f"capacity {i + 1}", view, points, style.SPECIES[i], 1, "3px,4px")]
