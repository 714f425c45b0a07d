"""Makes a scenario's phase plot and time series, both from the same sampled trajectories."""

from dataclasses import dataclass, replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.integrate.solution import Segments
from lvapp.core.tolerances import Accuracy
from lvapp.figures.cobweb import cobweb_figure
from lvapp.figures.examples import shows_examples, with_examples
from lvapp.figures.paths import trajectories
from lvapp.figures.phase_line import phase_line_figure
from lvapp.figures.plane import plane_figure
from lvapp.figures.projection import Plane, plane_of
from lvapp.figures.sampling import Samples, sample_segments
from lvapp.figures.series import series_figure, species_curves
from lvapp.figures.series_axes import SeriesAxes, series_axes
from lvapp.figures.series_samples import curve_tracks
from lvapp.figures.space import space_figure
from lvapp.figures.traces import typed
from lvapp.figures.viewport import Json, Size
from lvapp.scenario.reveal import Part, shown
from lvapp.view.axes import Plot

_FIGURES = {Plot.LINE: phase_line_figure, Plot.COBWEB: cobweb_figure, Plot.BOX: space_figure}


@dataclass(frozen=True)
class Plots:
    """The phase plot and the time series, as plotly figures."""

    plane: Json
    series: Json
    tracks: Json | None = None
    """The sampled trajectories, for the page to find the point under the pointer or at a time."""


@np.errstate(all="ignore")  # what is undefined or far out of view becomes a gap
def plots_of(analysis: Analysis, plane_size: Size, series_size: Size, whole: bool = True) -> Plots:
    """Return the phase plot and the time series, laid out for these sizes in pixels.

    If `whole` is false, leave out `tracks` and the "start 2" labels in the time series.
    """
    if shows_examples(analysis.scenario):  # the pointer must not take them for the user's own
        tracks = _tracks(analysis, *_sampled(analysis, plane_size, series_size)) if whole else None
        return replace(
            plots_of(with_examples(analysis), plane_size, series_size, False), tracks=tracks
        )
    plane, series, samples = _sampled(analysis, plane_size, series_size)
    figure = _FIGURES.get(plane.axes.kind, plane_figure)(analysis, plane, samples)
    tracks = _tracks(analysis, plane, series, samples) if whole else None
    return Plots(figure, series_figure(analysis, plane, series, samples, numbered=whole), tracks)


@np.errstate(all="ignore")
def curves_of(analysis: Analysis, plane_size: Size, series_size: Size) -> Plots:
    """Return only the trajectories' traces, to lay over plots that the page already shows."""
    plane, series, samples = _sampled(analysis, plane_size, series_size)
    return Plots(
        {"data": trajectories(analysis, plane, samples)},
        {"data": species_curves(analysis, series, samples)},
    )


@np.errstate(all="ignore")
def plane_at(analysis: Analysis, size: Size, moment: float) -> Json:
    """Return the phase plot alone, with the field of another moment."""
    plane = plane_of(analysis, size, moment)
    samples = sample_segments(analysis.system, _drawn(analysis), plane)
    return _FIGURES.get(plane.axes.kind, plane_figure)(analysis, plane, samples)


def _sampled(
    analysis: Analysis, plane_size: Size, series_size: Size
) -> tuple[Plane, SeriesAxes, Samples]:
    """Return the axes of both plots, and the trajectories sampled finely enough for both."""
    plane = plane_of(analysis, plane_size)
    series = series_axes(analysis, series_size)
    rough = analysis.accuracy is Accuracy.DRAFT
    return (
        plane,
        series,
        sample_segments(analysis.system, _drawn(analysis), plane, series.view.y, rough),
    )


def _drawn(analysis: Analysis) -> list[Segments]:
    """Return each start's solution segments, or [] while an activity hides the trajectories."""
    return analysis.segments if Part.TRAJECTORIES in shown(analysis.scenario) else []


def _tracks(analysis: Analysis, plane: Plane, series: SeriesAxes, samples: Samples) -> Json:
    """Return the samples in plotly's binary form, for the page's scripts.

    "rows" has the states, and "places" their plot coordinates, unless there are two species and
    those are the same. "series" describes the curves of the time series.
    "periods" has the period of each trajectory that repeats. "form" says how they are drawn.
    """
    precision = max(plane.view.x.dtype, plane.view.y.dtype, series.view.y.dtype)
    steps = "stairs" if plane.axes.kind is Plot.COBWEB else "dots"
    form = steps if analysis.system.discrete else "curve"
    places = () if plane.axes.whole else plane.project(samples.points, samples.times)
    return {
        "times": typed(samples.times, precision),
        "rows": [typed(row, precision) for row in samples.points],
        "places": [typed(row, precision) for row in places],
        "series": curve_tracks(analysis.scenario, _drawn(analysis), series, samples),
        "form": form,
        "periods": [segments[-1].period for segments in _drawn(analysis)],
    }
