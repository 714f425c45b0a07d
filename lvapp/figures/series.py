"""The time series."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.explain.typeset import plain
from lvapp.figures import activity, observed, style
from lvapp.figures.labels import Labels
from lvapp.figures.paths import MOST_NUMBERED, start_states
from lvapp.figures.sampling import Samples
from lvapp.figures.traces import line
from lvapp.figures.viewport import Axis, Json, Margin, Size, Viewport, base_layout
from lvapp.models.intercepts import intercept_name
from lvapp.scenario.reveal import Part, shown

MARGIN = Margin(left=46, right=14, top=8, bottom=38)
GUTTER = 4
MOST_REPEATED = 24_000
"""Points for the repeats of all closed orbits. With more, a turn is drawn by its extremes."""
LEAST = 1e-305
"""Stands in for populations too small for a float, which are far below any axis."""


def series_viewport(analysis: Analysis, size: Size) -> Viewport:
    """Axes that depend on no parameter, so that they hold still while a slider moves."""
    scenario, frame = analysis.scenario, analysis.frame
    width, height = MARGIN.inside(size)
    time = Axis(0, scenario.duration, width)
    if not scenario.log_scale:
        return Viewport(time, Axis.with_gutter(frame.floor, frame.ceiling, height, GUTTER))
    tops = frame.window[1 : 2 * analysis.system.dimension : 2]
    rarest = min((n for start in scenario.starts for n in start if n > 0), default=np.inf)
    floor = min(rarest / 3, 1e-3 * min([frame.ceiling, *(top for top in tops if top > 0)]))
    return Viewport(time, Axis(floor, 3 * frame.ceiling, height, log=True))


def series_figure(analysis: Analysis, view: Viewport, samples: Samples) -> Json:
    labels = Labels(view)
    data = _capacities(analysis, view, labels) if Part.STABILITY in shown(analysis.scenario) else []
    data += species_curves(analysis, view, samples)
    data += activity.on_series(analysis.trial, view) + observed.on_series(analysis.scenario, view)
    title = {"text": "time", "font": {"size": 13, "color": style.QUIET}, "standoff": 4}
    layout = base_layout(MARGIN) | {
        "xaxis": view.x.layout(fixedrange=True, title=title),
        "yaxis": view.y.layout(
            fixedrange=True, showgrid=True, gridcolor=style.GRID, **_decades(view.y)
        ),
        "dragmode": False,
    }
    return {"data": [*data, labels.trace()], "layout": layout}


def species_curves(analysis: Analysis, view: Viewport, samples: Samples) -> list[Json]:
    chosen, samples = analysis.scenario.selected, _repeated(analysis, view, samples)
    colours = style.SPECIES if chosen is None else style.FADED_SPECIES
    width = 1.8 if len(analysis.scenario.starts) <= MOST_NUMBERED else 1.0
    data = _curves("species", analysis, view, samples, colours, width)
    if chosen is not None:
        picked = samples.where(samples.owners == chosen)
        data += _curves("selected", analysis, view, picked, style.SPECIES, 2.6)
    return data


def _repeated(analysis: Analysis, view: Viewport, samples: Samples) -> Samples:
    """The samples, with the last turn of each closed orbit repeated to the end of the run."""
    periods = [trajectory.orbit.period for trajectory in analysis.trajectories]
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
    heights = samples.points.clip(
        -1e3 * (view.y.high - view.y.low), 1e3 * (view.y.high - view.y.low)
    )
    if view.y.log:
        absent = (start_states(analysis) == 0)[:, samples.owners] & (heights == 0)
        heights = np.where(absent | (heights < 0), np.nan, np.maximum(heights, LEAST))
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
    model, data = analysis.scenario.model, []
    for i, capacity in analysis.portrait.capacities.items():
        if view.y.low <= capacity <= view.y.high:
            points = np.array([[0, view.x.high], [capacity, capacity]])
            data.append(line(f"capacity {i + 1}", view, points, style.SPECIES[i], 1, "3px,4px"))
            y = float(view.y.to_pixels(capacity))
            spots = [(view.x.pixels - dx, y - 5 * dy, -1, dy) for dy in (1, -1) for dx in (-4, 20)]
            if name := intercept_name(model, i, i):
                labels.place(plain(model, name), style.SPECIES[i], spots)
    return data
