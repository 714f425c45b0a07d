"""The time series."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.explain.typeset import plain
from lvapp.figures import style
from lvapp.figures.captions import MOST_NUMBERED
from lvapp.figures.labels import Labels
from lvapp.figures.sampling import Samples
from lvapp.figures.traces import line
from lvapp.figures.viewport import Axis, Json, Margin, Size, Viewport, base_layout
from lvapp.models.structure import structure_of

MARGIN = Margin(left=46, right=14, top=8, bottom=38)
GUTTER = 4
LEAST = 1e-305
"""Stands in for populations too small for a float, which are far below any axis."""


def series_viewport(analysis: Analysis, size: Size) -> Viewport:
    """Axes that depend on no parameter, so that they hold still while a slider moves."""
    scenario, frame = analysis.scenario, analysis.frame
    width, height = MARGIN.inside(size)
    time = Axis(0, scenario.duration, width)
    if not scenario.log_scale:
        return Viewport(time, Axis.with_gutter(0, frame.ceiling, height, GUTTER))
    rarest = min((n for start in scenario.starts for n in start if n), default=np.inf)
    floor = min(rarest / 3, 1e-3 * min(frame.ceiling, *frame.window[1::2]))
    return Viewport(time, Axis(floor, 3 * frame.ceiling, height, log=True))


def series_figure(analysis: Analysis, view: Viewport, samples: Samples) -> Json:
    chosen = analysis.scenario.selected
    colours = style.SPECIES if chosen is None else style.FADED_SPECIES
    width = 1.8 if len(analysis.scenario.starts) <= MOST_NUMBERED else 1.0
    labels = Labels(view)
    data = _capacities(analysis, view, labels)
    data += _curves("species", analysis, view, samples, colours, width)
    if chosen is not None:
        picked = samples.where(samples.owners == chosen)
        data += _curves("selected", analysis, view, picked, style.SPECIES, 2.6)
    title = {"text": "time", "font": {"size": 13, "color": style.QUIET}, "standoff": 4}
    layout = base_layout(MARGIN) | {
        "xaxis": view.x.layout(fixedrange=True, title=title),
        "yaxis": view.y.layout(
            fixedrange=True, showgrid=True, gridcolor=style.GRID, **_decades(view.y)
        ),
        "dragmode": False,
    }
    return {"data": [*data, labels.trace()], "layout": layout}


def _decades(axis: Axis) -> Json:
    """On a log scale, ticks at whole powers of ten only."""
    low, high = axis.range
    return {"dtick": int(np.ceil((high - low) * 30 / axis.pixels))} if axis.log else {}


def _curves(
    name: str,
    analysis: Analysis,
    view: Viewport,
    samples: Samples,
    colours: tuple[str, ...],
    width: float,
) -> list[Json]:
    heights = np.minimum(samples.points, 1e3 * view.y.high)
    if view.y.log:
        absent = np.array(analysis.scenario.starts).reshape(-1, len(heights)).T == 0
        heights = np.where(absent[:, samples.owners], np.nan, np.maximum(heights, LEAST))
    return [
        line(
            f"{name} {i + 1}",
            view,
            np.array([samples.times, row]),
            colours[i],
            width,
            style.DASHES[i],
        )
        for i, row in enumerate(heights)
    ]


def _capacities(analysis: Analysis, view: Viewport, labels: Labels) -> list[Json]:
    model, capacities = analysis.scenario.model, analysis.system.capacities.tolist()
    names, data = structure_of(model).intercepts, []
    for i, capacity in enumerate(capacities):
        if view.y.low <= capacity <= view.y.high:
            points = np.array([[0, view.x.high], [capacity, capacity]])
            data.append(line(f"capacity {i + 1}", view, points, style.SPECIES[i], 1, "3px,4px"))
            y = float(view.y.to_pixels(capacity))
            spots = [(view.x.pixels - dx, y - 5 * dy, -1, dy) for dy in (1, -1) for dx in (-4, 20)]
            labels.place(plain(model, names[i, i]), style.SPECIES[i], spots)
    return data
