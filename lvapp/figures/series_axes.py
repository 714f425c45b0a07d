"""Lays out the time series' axes. They depend on no parameter, so they hold still in a drag."""

import math
from dataclasses import dataclass, replace

from lvapp.analysis import Analysis
from lvapp.figures import style
from lvapp.figures.viewport import Axis, Json, Margin, Size, Viewport, base_layout
from lvapp.models.model import Point

MARGIN = Margin(left=46, right=14, top=8, bottom=38)
GUTTER = 4
"""Pixels added below an axis that starts at 0, so that a curve on 0 is drawn whole."""


@dataclass(frozen=True)
class SeriesAxes:
    """The viewports of the time series, and its plotly layout."""

    view: Viewport
    """The viewport of the left-hand scale."""
    views: tuple[Viewport, ...]
    """Each species' viewport. Species far smaller than the rest share the right-hand scale."""
    layout: Json


def series_axes(analysis: Analysis, size: Size) -> SeriesAxes:
    """Return the axes of the time series for a figure of `size` pixels."""
    scenario, frame = analysis.scenario, analysis.frame
    ends = frame.floor, frame.ceiling
    if scenario.log_scale:
        tops = frame.window[1 : 2 * analysis.system.dimension : 2]
        rarest = min((n for start in scenario.starts for n in start if n > 0), default=math.inf)
        floor = min(rarest / 3, 1e-3 * min([frame.ceiling, *(top for top in tops if top > 0)]))
        ends = floor, 3 * frame.ceiling
    time = scenario.model.time, scenario.duration
    return _axes(size, *time, ends, scenario.log_scale, _second_tops(analysis))


def on_second_scale(analysis: Analysis) -> list[bool]:
    """Return, for each species, whether the time series draws it on the right-hand scale."""
    return list(map(bool, _second_tops(analysis)))


def _second_tops(analysis: Analysis) -> Point:
    """Return, for each species, the top of the right-hand scale, or 0 if it uses the left one."""
    frame = analysis.frame
    if len(set(frame.tops)) < 2 or analysis.scenario.log_scale:
        return (0.0,) * analysis.system.dimension
    return tuple(top * (top != frame.ceiling) for top in frame.tops)


def _axes(
    size: Size, time: str, duration: float, ends: tuple[float, float], log: bool, tops: Point
) -> SeriesAxes:
    """Build the axes, given the time variable's name and the `ends` of the left-hand scale.

    `tops` is the result of `_second_tops`.
    """
    margin = replace(MARGIN, right=MARGIN.left - 6) if any(tops) else MARGIN
    width, height = margin.inside(size)
    up = Axis(*ends, height, log=True) if log else Axis.with_gutter(*ends, height, GUTTER)
    view = second = Viewport(Axis(0, duration, width), up)
    name = "time" if time == "t" else f"scaled time {time}"
    title = {"text": name, "font": {"size": 13, "color": style.QUIET}, "standoff": 4}
    layout: Json = base_layout(margin) | {
        "xaxis": view.x.layout(fixedrange=True, title=title),
        "yaxis": up.layout(fixedrange=True, showgrid=True, gridcolor=style.GRID, **_decades(up)),
        "dragmode": False,
    }
    if any(tops):
        second = replace(view, y=Axis.with_gutter(0, max(tops), height, GUTTER))
        beside = {"overlaying": "y", "side": "right", "zeroline": False, "tickmode": "auto"}
        layout["yaxis2"] = second.y.layout(fixedrange=True, **beside)
        for axis, small in (("yaxis", False), ("yaxis2", True)):
            species = [i for i, top in enumerate(tops) if bool(top) == small]
            if len(species) == 1:
                layout[axis]["tickfont"]["color"] = style.SPECIES[species[0]]
    return SeriesAxes(view, tuple(second if top else view for top in tops), layout)


def _decades(axis: Axis) -> Json:
    """Return plotly settings that keep a log axis's ticks to powers of ten, or {} if linear."""
    low, high = axis.range
    return {"dtick": math.ceil((high - low) * 30 / axis.pixels)} if axis.log else {}
