"""One answer that holds everything the page shows of a scenario."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.framing import hides
from lvapp.explain.attractors import continuum_name, cycle_range
from lvapp.explain.fates import fates_of
from lvapp.explain.verdict import verdict_of
from lvapp.figures.phase_line import phase_line_figure
from lvapp.figures.plane import plane_figure
from lvapp.figures.projection import plane_of
from lvapp.figures.sampling import sample
from lvapp.figures.series import series_figure, series_viewport
from lvapp.figures.space import space_figure
from lvapp.figures.traces import typed
from lvapp.figures.viewport import Json, Size
from lvapp.scenario import Scenario
from lvapp.web.fragments import render

_FIGURES = {1: phase_line_figure, 2: plane_figure, 3: space_figure}


@np.errstate(all="ignore")  # what is undefined or far out of view becomes a gap
def picture(scenario: Scenario, plane_size: Size, series_size: Size) -> Json:
    analysis = Analysis(scenario)
    dimension = analysis.system.dimension
    plane = plane_of(analysis.frame.window, dimension, scenario.view, plane_size)
    series = series_viewport(analysis, series_size)
    samples = sample([t.curve for t in analysis.trajectories], plane, series.y)
    precision = max(plane.view.x.dtype, plane.view.y.dtype, series.y.dtype)
    places = () if dimension == 2 else plane.project(samples.points)
    return {
        "plane": _FIGURES[dimension](analysis, plane, samples),
        "series": series_figure(analysis, series, samples),
        "tracks": {
            "times": typed(samples.times, precision),
            "rows": [typed(row, precision) for row in samples.points],
            "places": [typed(row, precision) for row in places],
            "periods": [t.orbit.period for t in analysis.trajectories],
        },
        "verdict": render("verdict.html", verdict=verdict_of(analysis)),
        "equilibria": render(
            "equilibria.html", analysis=analysis, shape=continuum_name, cycle_range=cycle_range
        ),
        "fates": fates_of(analysis),
        "hides": hides(analysis.frame, analysis.portrait, scenario.starts),
    }
