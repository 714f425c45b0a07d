"""One answer that holds everything the page shows of a scenario."""

from lvapp.analysis import Analysis
from lvapp.core.framing import hides
from lvapp.explain.fates import fates_of
from lvapp.explain.verdict import verdict_of
from lvapp.figures.plane import plane_figure, plane_viewport
from lvapp.figures.sampling import sample
from lvapp.figures.series import series_figure, series_viewport
from lvapp.figures.traces import typed
from lvapp.figures.viewport import Json, Size
from lvapp.link import write_point
from lvapp.numbers import write_number
from lvapp.scenario import Scenario
from lvapp.web.fragments import render


def picture(scenario: Scenario, plane_size: Size, series_size: Size) -> Json:
    analysis = Analysis(scenario)
    plane = plane_viewport(analysis.frame.window, plane_size)
    series = series_viewport(analysis, series_size)
    samples = sample([t.curve for t in analysis.trajectories], plane, series.y)
    precision = max(plane.x.dtype, plane.y.dtype, series.y.dtype)
    return {
        "plane": plane_figure(analysis, plane, samples),
        "series": series_figure(analysis, series, samples),
        "tracks": [typed(row, precision) for row in (samples.times, *samples.points)],
        "verdict": render("verdict.html", verdict=verdict_of(analysis)),
        "equilibria": render("equilibria.html", portrait=analysis.portrait),
        "fates": fates_of(analysis),
        "fit": fitted_axes(analysis),
        "hides": hides(analysis.frame, analysis.system, scenario.starts),
    }


def fitted_axes(analysis: Analysis) -> dict[str, str]:
    """The keys of a link that "Fit view" sets."""
    frame = analysis.fitted
    return {"window": write_point(frame.window), "ceiling": write_number(frame.ceiling)}
