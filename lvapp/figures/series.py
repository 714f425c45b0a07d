"""Draws the time series: each variable or expression that is shown, against time."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.integrate.interpolation import Indices
from lvapp.explain.comparison import compared_start
from lvapp.figures import experiments, series_marks, style
from lvapp.figures.labels import Labels
from lvapp.figures.parting import distance_traces
from lvapp.figures.paths import MOST_NUMBERED
from lvapp.figures.projection import Plane
from lvapp.figures.sampling import Samples, sample_segments
from lvapp.figures.series_axes import SeriesAxes
from lvapp.figures.series_samples import curve_samples
from lvapp.figures.traces import dots, line
from lvapp.figures.viewport import Json
from lvapp.models.system import Array

HAIRLINE = 1
"""The faint curves' width. Without a GPU, any wider line takes eight times as long to draw."""
DOT_SPACING, MOST_DOTS = 2.9, 400
"""Generations get dots if they are at least so many pixels apart, and fewer than so many."""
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
    view, labels = axes.view, Labels(axes.view)
    values = curve_samples(analysis.scenario, analysis.segments, axes, samples)
    under = experiments.event_lines(analysis, view, labels) + _second_zero(axes)
    over: list[Json] = []
    for curve, own in zip(axes.curves, axes.views, strict=True):
        under += _on_axis(series_marks.under(analysis, curve, own, labels), own is not view)
        over += _on_axis(series_marks.over(analysis, curve, own, labels), own is not view)
    under += _kept_curves(analysis, plane, axes, labels)
    if analysis.twin and axes.lower:
        path = [analysis.twin.segments]
        steps = sample_segments(analysis.system, path, plane)
        beside = _in_reach(axes, curve_samples(analysis.scenario, path, axes, steps))
        under += _curves("twin", axes, beside, (style.METHOD,) * len(style.SPECIES), 1.8)
        over += distance_traces(analysis, axes.lower)
    over.append(labels.trace())
    if numbered:
        _number_curves(analysis, axes, values, labels)
        over.append(labels.trace("numbers"))
    return {"data": [*under, *_all_starts(analysis, axes, values), *over], "layout": axes.layout}


def species_curves(analysis: Analysis, axes: SeriesAxes, samples: Samples) -> list[Json]:
    """Return the traces of every curve against time, for all the starts, and nothing else."""
    values = curve_samples(analysis.scenario, analysis.segments, axes, samples)
    return _all_starts(analysis, axes, values)


def _all_starts(analysis: Analysis, axes: SeriesAxes, values: Samples) -> list[Json]:
    """Return the curves' traces, given their `values`.

    Only one start is drawn boldly, or the ends of two could be read as a single outcome.
    """
    scenario, values = analysis.scenario, _in_reach(axes, values)
    if len(scenario.starts) < 2:
        return _curves("species", axes, values, style.SPECIES, 2.4)
    return [
        *_curves("species", axes, values, style.FADED_SPECIES, HAIRLINE),
        *_curves("selected", axes, values.of(scenario.featured), style.SPECIES, 2.4),
    ]


def _kept_curves(analysis: Analysis, plane: Plane, axes: SeriesAxes, labels: Labels) -> list[Json]:
    """Return the traces of one start of each kept run, and put the run's letter near their ends."""
    view, data = axes.view, []
    for letter, run in [
        (name, run) for name, run in experiments.kept_runs(analysis) if run.featured
    ]:
        one = [run.segments[compared_start(run.scenario, analysis.scenario)]]
        samples = sample_segments(run.system, one, plane, view.y, rough=True)
        values = curve_samples(run.scenario, one, axes, samples)
        data += _curves(f"kept {letter}", axes, _in_reach(axes, values), style.KEPT, 1.5)
        times = view.x.high * np.array([0.97, 0.85, 0.7, 0.55, 0.4])
        for curve, own, row in zip(axes.curves, axes.views, values.points, strict=True):
            heights = np.interp(times, values.times[:-1], row[:-1], np.nan, np.nan)
            places = own.to_pixels([times, heights])
            spots = [(x, y - 5 * side, 0, side) for x, y in places.T.tolist() for side in (1, -1)]
            labels.place(letter, style.SPECIES[curve.style], spots)
    return data


def _second_zero(axes: SeriesAxes) -> list[Json]:
    """Return a line at 0 of the right-hand scale, unless that is at the same height as the left's.

    A rate's sign could otherwise be read from the wrong one.
    """
    view = axes.view
    for curve, own in zip(axes.curves, axes.views, strict=True):
        if own is not view and abs(own.y.to_pixels(0) - view.y.to_pixels(0)) > 1:
            points, colour = ((view.x.low, view.x.high), (0, 0)), style.FADED_SPECIES[curve.style]
            return _on_axis([line("second zero", own, points, colour, 1)], True)
    return []


def _on_axis(traces: list[Json], second: bool) -> list[Json]:
    """Return the traces, moved to the right-hand axis if `second` is true."""
    return [trace | {"yaxis": "y2"} for trace in traces] if second else traces


def _number_curves(analysis: Analysis, axes: SeriesAxes, samples: Samples, labels: Labels) -> None:
    """Label each faint curve that stays clear of the bold ones. Other labels would be misread."""
    count, featured = len(analysis.scenario.starts), analysis.scenario.featured
    if not 1 < count <= MOST_NUMBERED or not samples.owners.size:
        return
    views = axes.views
    # Shift each curve right of the last, NaN gap included, so that one np.interp serves them all.
    stride, places = 2 * views[0].x.pixels, views[0].x.pixels * _NAMED_AT
    across = np.fmin(views[0].x.to_pixels(samples.times), stride - 1) + stride * samples.owners
    wanted = stride * np.arange(count)[:, None] + places
    rows = zip(views, samples.points, strict=True)
    heights = np.array([np.interp(wanted, across, view.y.to_pixels(row)) for view, row in rows])
    begun = across[samples.owners.searchsorted(np.arange(count))][:, None] <= wanted
    heights = np.where(begun, heights, np.nan)
    gaps = heights[:, None] - heights[:, [featured]]
    clear = ((gaps > CLEAR).all(axis=3) | (gaps < -CLEAR).all(axis=3)).all(axis=1)
    for row, start in np.argwhere(clear).tolist():
        points = np.array([places, heights[row, start]])[:, ::8]
        spots = [(x, y - 5 * side, 0, side) for x, y in points.T.tolist() for side in (1, -1)]
        labels.place(f"start {start + 1}", style.SPECIES[axes.curves[row].style], spots)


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
    """Return the traces of each curve, on its own scale. A map's has a dot for each step."""
    data, spacing = [], axes.view.x.scale
    dotted = axes.discrete and spacing >= DOT_SPACING and len(samples.times) < MOST_DOTS
    size = min(spacing / 2 - 0.5, max(1.6 * width, 2))
    if axes.discrete:
        width = HAIRLINE if dotted or spacing < 1 else min(width, 1.5)
    for curve, own, row in zip(axes.curves, axes.views, samples.points, strict=True):
        rows, i = (samples.times, row), curve.style
        trace = line(f"{name} {i + 1}", own, rows, colours[i], width, style.DASHES[i])
        marks = (
            [dots(f"{name} dots {i + 1}", own, np.array(rows), colours[i], size)] if dotted else []
        )
        data += _on_axis([trace, *marks], own is not axes.view)
    return data


def _on_log_scale(row: Array, owners: Indices) -> Array:
    """Return one curve's values made fit for a log axis.

    A curve that falls to 0 leaves by the bottom of the plot. Negative values, and a curve that is
    never above 0, are not drawn.
    """
    present = np.bincount(owners, row > 0)[owners] > 0
    return np.where(present & (row >= 0), np.maximum(row, LEAST), np.nan)
