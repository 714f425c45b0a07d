"""Lays out the time series' axes. A link holds their ends, so they stay still in a drag."""

import math
from dataclasses import dataclass, replace

from lvapp.analysis import Analysis
from lvapp.errors import InputError
from lvapp.explain.comparison import compared_start
from lvapp.figures import style
from lvapp.figures.viewport import Axis, Json, Margin, Size, Viewport, base_layout
from lvapp.models.starts import time_of
from lvapp.numbers import Limits
from lvapp.scenario import CEILING_LIMITS, FLOOR_LIMITS, NARROWEST_WINDOW, Scenario
from lvapp.scenario.series import Range
from lvapp.view import curve_ranges
from lvapp.view.curves import Curve, curves_of
from lvapp.view.framing import SMALLEST

MARGIN = Margin(left=46, right=14, top=8, bottom=38)
GUTTER = 4
"""Pixels added below an axis that starts at 0, so that a curve on 0 is drawn whole."""
UPPER, LOWER = (0.5, 1), (0, 0.42)
"""The shares of the height that the curves and the distance take, with two close starts."""


@dataclass(frozen=True)
class SeriesAxes:
    """The viewports of the time series, and its plotly layout."""

    view: Viewport
    """The viewport of the left-hand scale."""
    curves: tuple[Curve, ...]
    views: tuple[Viewport, ...]
    """Each curve's viewport. Curves far smaller than the rest share the right-hand scale."""
    layout: Json
    discrete: bool = False
    """Whether the curves have values only at whole steps."""
    lower: Viewport | None = None
    """The viewport under the curves, for the distance between two close starts."""


def series_axes(analysis: Analysis, size: Size) -> SeriesAxes:
    """Return the axes of the time series for a figure of `size` pixels."""
    scenario, ranges = analysis.scenario, ranges_of(analysis)
    curves, left = curves_of(scenario), curve_ranges.left_range(ranges)
    right = next((ends for ends in ranges if ends != left), None)
    margin = replace(MARGIN, right=MARGIN.left - 6) if right else MARGIN
    width, whole = margin.inside(size)
    log, twin = scenario.log_scale, analysis.twin
    height = whole * (1 - UPPER[0]) if twin else whole
    up = Axis(*left, height, log=True) if log else Axis.with_gutter(*left, height, GUTTER)
    begin = min([0.0, *map(time_of, scenario.starts)])
    view = second = Viewport(Axis(begin, scenario.duration, width), up)
    title = {"text": _time_name(scenario), "font": {"size": 13, "color": style.QUIET}}
    discrete = scenario.model.discrete
    ticks = view.x.whole_ticks() if discrete else {}
    layout: Json = base_layout(margin) | {
        "xaxis": view.x.layout(fixedrange=True, title=title | {"standoff": 4}, **ticks),
        "yaxis": up.layout(fixedrange=True, showgrid=True, gridcolor=style.GRID, **_decades(up)),
        "dragmode": False,
    }
    if right:
        second = replace(view, y=Axis.with_gutter(*right, height, GUTTER))
        beside = {"overlaying": "y", "side": "right", "zeroline": False, "tickmode": "auto"}
        layout["yaxis2"] = second.y.layout(fixedrange=True, **beside)
        for axis, ends in (("yaxis", left), ("yaxis2", right)):
            if ranges.count(ends) == 1:
                layout[axis]["tickfont"]["color"] = style.SPECIES[curves[ranges.index(ends)].style]
    lower = None
    if twin:  # whole powers of ten, so that it holds still in a drag
        first, top = twin.distances[0], max(abs(end) for ends in ranges for end in ends)
        least = math.floor(math.log10(max(first, SMALLEST))) - 2
        most = max(math.ceil(math.log10(top)), least + 5)
        lower = replace(view, y=Axis(10.0**least, 10.0**most, whole * LOWER[1], log=True))
        grid = {"showgrid": True, "gridcolor": style.GRID, "dtick": math.ceil(20 / lower.y.scale)}
        layout["yaxis3"] = lower.y.layout(fixedrange=True, domain=LOWER, **grid)
        layout["yaxis"]["domain"], layout["xaxis"]["anchor"] = UPPER, "y3"
    views = tuple(view if ends == left else second for ends in ranges)
    return SeriesAxes(view, curves, views, layout, discrete, lower)


def on_second_scale(analysis: Analysis) -> list[bool]:
    """Return, for each curve, whether the time series draws it on the right-hand scale."""
    ranges = ranges_of(analysis)
    return [ends != curve_ranges.left_range(ranges) for ends in ranges]


def ranges_of(analysis: Analysis) -> tuple[Range, ...]:
    """Return the bottom and the top of each curve's scale."""
    scenario = analysis.scenario
    if not curve_ranges.has_own_ranges(scenario):
        ranges = curve_ranges.frame_ranges(analysis.frame, len(scenario.model.states))
        return ranges[: len(curves_of(scenario))]  # a map's earlier values come last
    return curve_ranges.stated_ranges(scenario) or _fitted(analysis)


def series_ends(analysis: Analysis) -> Range:
    """Return the bottom and the top of the left-hand scale."""
    return curve_ranges.left_range(ranges_of(analysis))


def series_limits(scenario: Scenario) -> tuple[Limits, Limits]:
    """Return the limits on a typed bottom and top of the left-hand scale."""
    return CEILING_LIMITS if scenario.log_scale else FLOOR_LIMITS, CEILING_LIMITS


def with_series_ends(scenario: Scenario, low: float, high: float) -> Scenario:
    """Return the scenario with these ends for the left-hand scale."""
    if not curve_ranges.has_own_ranges(scenario):
        return replace(scenario, floor=low, ceiling=high)
    if high - low <= NARROWEST_WINDOW * high:
        raise InputError("Time series: the two ends are too close together.")
    analysis = Analysis(scenario)
    return curve_ranges.with_left_range(analysis.pinned(), ranges_of(analysis), (low, high))


def pinned(analysis: Analysis) -> Scenario:
    """Return the scenario with all its axes stated, those of chosen curves among them."""
    series = curve_ranges.holding(analysis.scenario, ranges_of(analysis))
    return replace(analysis.pinned(), series=series)


def hides_curves(analysis: Analysis) -> bool:
    """Return whether stated ranges leave out much of a curve, which "Fit view" would show."""
    scenario = analysis.scenario
    stated = curve_ranges.has_own_ranges(scenario) and curve_ranges.stated_ranges(scenario)
    return bool(stated and curve_ranges.hides(stated, _fitted(analysis), scenario.log_scale))


def with_suitable_ranges(scenario: Scenario) -> Scenario:
    """Return the scenario without its stated ranges, unless they still suit its curves."""
    stated = curve_ranges.stated_ranges(scenario)
    if stated and curve_ranges.suits(stated, _fitted(Analysis(scenario)), scenario.log_scale):
        return scenario
    return replace(scenario, series=replace(scenario.series, ranges=()))


def _fitted(analysis: Analysis) -> tuple[Range, ...]:
    """Return ranges that fit the latest starts, the bold one, and one start of each kept run."""
    scenario, segments = analysis.scenario, analysis.segments
    drawn = segments[-curve_ranges.MOST_FITTED :]
    drawn += segments[scenario.featured :][:1] * (len(drawn) < len(segments))
    paths = [(scenario, path) for path in drawn] + [
        (run.scenario, run.segments[compared_start(run.scenario, scenario)])
        for run in analysis.kept
        if run.scenario.starts
    ]
    return curve_ranges.fitted_ranges(scenario, paths, analysis.frame)


def _time_name(scenario: Scenario) -> str:
    """Return the title of the time axis. For dy/dx it is x, which need not be a time at all."""
    model = scenario.model
    if model.discrete:
        return "generation"
    if model.time == "t":
        return "time"
    return f"scaled time {model.time}" if model.time == "τ" else model.time


def _decades(axis: Axis) -> Json:
    """Return plotly settings that keep a log axis's ticks to powers of ten, or {} if linear."""
    low, high = axis.range
    return {"dtick": math.ceil((high - low) * 30 / axis.pixels)} if axis.log else {}
