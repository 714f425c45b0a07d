"""Draws the distance between two close starts, on a log scale under the time series."""

import math

import numpy as np

from lvapp.analysis import Analysis
from lvapp.explain.notation import number
from lvapp.figures import style
from lvapp.figures.labels import Labels, around
from lvapp.figures.sampling import FURTHEST, in_view
from lvapp.figures.traces import line
from lvapp.figures.viewport import Json, Viewport


def distance_traces(analysis: Analysis, view: Viewport) -> list[Json]:
    """Return the distance at each step, and a line whose slope is the Lyapunov exponent."""
    if not (twin := analysis.twin):
        return []
    steps, labels = np.arange(len(twin.distances)), Labels(view)
    points = in_view(view, np.array([steps, twin.distances.clip(view.y.low / 1e3, FURTHEST)]))
    labels.avoid(points)
    corners = [(0, view.y.pixels + 7, 1, -1), (view.x.pixels, -5, -1, 1), (0, -5, 1, 1)]
    labels.place("distance between them", style.METHOD, corners)
    data = [line("distance", view, points, style.METHOD, 1.6)]
    if twin.exponent is not None and view.y.low < twin.distances[0] < view.y.high:
        first, rate = twin.distances[0], twin.exponent
        edge = view.y.high if rate > 0 else view.y.low
        end = min(math.log(edge / first) / rate, view.x.high) if rate else view.x.high
        slope = np.array([[0, end], [first, first * math.exp(rate * end)]])
        along = labels.avoid(slope).at(0, (0.6, 0.75, 0.45, 0.9, 0.3))
        spots = [spot for at in along for spot in around(*at)]
        spots += [(view.x.pixels, view.y.pixels * share, -1, 0) for share in (0.5, 0.3, 0.7)]
        words = f"Lyapunov exponent {number(rate, 2)}"
        labels.place(words, style.INK, spots)
        data.insert(0, line("exponent", view, slope, style.INK, 1.2, "5px,3px"))
    return [trace | {"yaxis": "y3"} for trace in (*data, labels.trace("distance labels"))]
