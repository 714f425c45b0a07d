"""The bifurcation diagram: a plot for each variable that is shown, against one parameter."""

import numpy as np

from lvapp.core.bifurcation.bands import Band
from lvapp.core.bifurcation.continuation import End
from lvapp.core.bifurcation.diagram import Diagram
from lvapp.core.bifurcation.events import Event
from lvapp.core.bifurcation.hysteresis import Loop
from lvapp.core.bifurcation.section import Section
from lvapp.explain.typeset import axis_title
from lvapp.figures import style
from lvapp.figures.labels import Labels, around
from lvapp.figures.panels import Panel, figure_of, stacked
from lvapp.figures.projection import GUTTER
from lvapp.figures.sampling import in_view
from lvapp.figures.traces import HEAD, join, line, markers, shape, stamp
from lvapp.figures.viewport import Axis, Json, Size, Viewport
from lvapp.models.system import Array
from lvapp.sweeping.figures.section import dots_of, section_traces
from lvapp.sweeping.results import Sweep
from lvapp.sweeping.words import event_name

_STROKES = {"unstable": (1.8, "6px,5px"), "neutral": (2.2, "2px,3px"), "stable": (3.0, "solid")}
"""The line width and dash pattern for each stability, in drawing order."""
_TRACK_EDGES = np.array([[[-3], [3]], [[3], [-3]]])
"""Offsets in pixels, across and up, from the middle of the loop's broad line to its edges."""
MOST_NAMED = 8
"""The most bifurcations that get a label."""


def bifurcation_figure(sweep: Sweep, size: Size, cycles: bool, cursor: bool = False) -> Json:
    """Return the bifurcation diagram as a plotly figure, with a panel for each variable shown.

    `cycles` adds the limit cycles and any hysteresis loop. `cursor` marks the parameter's current
    value. The page draws its own cursor instead, so that a drag needs no new figure.
    """
    states, span, below = sweep.scenario.model.states, sweep.span, parameter_title(sweep)
    section, panels = sweep.section, []
    bands = sweep.bands.bands if cycles and not section else ()
    for i, margin in zip(sweep.shown, stacked(size, [1] * len(sweep.shown)), strict=True):
        wanted = _dots(section, i) if section else _heights(sweep.diagram, bands, i)
        ending = np.zeros((2, 0)) if sweep.endings is None else sweep.endings[[0, i + 1]]
        wanted += ending[1, ~np.isnan(ending[1])].tolist()
        view = axes_of(sweep, i, margin.inside(size), [0, *wanted], 0.1)
        labels = Labels(view)
        data = [
            trace
            for n, band in enumerate(sorted(bands, key=lambda b: not b.stable))
            for trace in _band(view, band, i, n, labels)
        ]
        data += (
            section_traces(view, section, i)
            if section
            else branch_traces(view, sweep.diagram, i, labels, _STROKES)
        )
        if ending.size:
            data.append(line("endings", view, in_view(view, ending), style.SPECIES[i], 3))
        data += _loop(view, sweep.loop, i, labels) if sweep.kind == "loop" and cycles else []
        data += [cursor_trace(sweep, view)] * cursor
        data += [] if section else [event_trace(view, sweep.events, i, labels, 9), labels.trace()]
        title, last = (axis_title(states[i]), style.SPECIES[i]), i == sweep.shown[-1]
        ticks = {"dtick": 1} if span.logarithmic else {}
        panels.append(Panel(view, margin, data, title, below if last else None, x=ticks))
    return figure_of(panels, size)


def axes_of(sweep: Sweep, variable: int, size: Size, wanted: list[float], spare: float) -> Viewport:
    """Return a variable's axes: the user's, or else some that cover the `wanted` heights.

    `spare` is the share of their range that is added at each end.
    """
    span, window, (width, height) = sweep.span, sweep.scenario.sweep.window, size
    low, high = float(min(wanted)), float(max(wanted))
    low = 0.0 if 0 < low < high / 4 else low
    room = spare * (high - low) if high - low > 1e-9 * abs(high) + 1e-30 else abs(high) or 1.0
    low, high = max(low - room, 0 if sweep.positive and low >= 0 else -np.inf), high + room
    if window and window[0] == sweep.scenario.model.states[variable].name:
        _, low, high = window
    across = Axis(span.low, span.high, width, log=span.logarithmic)
    return Viewport(across, Axis.with_gutter(low, high, height, min(GUTTER, height / 4)))


def parameter_title(sweep: Sweep) -> tuple[str, str]:
    """Return the text and the colour of the title of the parameter's axis."""
    return f"{sweep.parameter.label}, {sweep.parameter.meaning}".rstrip(", "), style.INK


def cursor_trace(sweep: Sweep, view: Viewport) -> Json:
    """Return an upright line at the parameter's current value."""
    now = np.array([[sweep.scenario.values[sweep.index]] * 2, [view.y.low, view.y.high]])
    return line("cursor", view, now, style.QUIET, 1)


def _dots(section: Section, species: int) -> list[float]:
    """Return the heights that an axis must cover: those of every dot."""
    return [n for kind in (True, False) for n in dots_of(section, species, kind)[1].tolist()]


def _heights(diagram: Diagram, bands: tuple[Band, ...], species: int) -> list[float]:
    """Return the heights that an axis must cover.

    They are those of every cycle, bifurcation and branch, except the last stretch of a branch that
    runs off to infinity.
    """
    wanted = [n for b in bands for n in (b.least[species].min(), b.greatest[species].max())]
    wanted += [event.point[species] for event in diagram.events]
    for branch in diagram.branches:
        even = branch.at(np.linspace(branch.values[0], branch.values[-1], 100))[species]
        share = 75 if End.INFINITY in branch.ends else 100
        wanted += [even.min(), np.percentile(even, share) * (1.5 if share < 100 else 1)]
    return wanted


def branch_traces(
    view: Viewport,
    diagram: Diagram,
    species: int,
    labels: Labels,
    strokes: dict[str, tuple[float, str]],
) -> list[Json]:
    """Return a line for the branches of each stability, with the width and dashes of `strokes`."""
    data, far = [], 1e3 * (view.y.high - view.y.low)
    for stability, (width, dash) in strokes.items():
        # Where branches coincide in this species, dashes upon dashes would look solid.
        pieces: list[Array] = []
        alike = [b for b in diagram.branches if b.stability == stability]
        for branch in sorted(alike, key=lambda b: b.values[0] - b.values[-1]):
            heights = branch.points[species].clip(view.y.low - far, view.y.high + far)
            points = np.array([branch.values, heights])
            pieces.append(_uncovered(view, points, pieces))
        points = in_view(view, join(pieces))
        labels.avoid(points)
        data.append(line(stability, view, points, style.SPECIES[species], width, dash))
    return data


def _uncovered(view: Viewport, points: Array, others: list[Array]) -> Array:
    """Return a curve with NaN where it lies on one of `others`, so that it is drawn only once."""
    covered = np.zeros(points.shape[1], bool)
    for other in others:
        there = np.interp(points[0], other[0], other[1], np.nan, np.nan)
        covered |= abs(there - points[1]) * view.y.scale < 0.01
    covered[1:-1] &= covered[2:] & covered[:-2]
    return np.array([points[0], np.where(covered & (covered.sum() > 2), np.nan, points[1])])


def event_trace(
    view: Viewport, events: list[Event], species: int, labels: Labels, size: int
) -> Json:
    """Return the bifurcations' markers, and add their names to `labels`."""
    marks = []
    for event in events:  # a periodic orbit is marked at the first of its states that is in view
        own = [(event.value, state[species]) for state in (event.point, *event.others)]
        marks.append(next(filter(view.shows, own), own[0]))
    points = np.array(marks).reshape(-1, 2).T
    labels.reserve(points.T.tolist(), 5)
    places = view.to_pixels(points).T.tolist()
    for event, (x, y) in zip(events[:MOST_NAMED], places, strict=False):
        if event.steps > 1:
            continue  # a cascade has no room for names
        spots = [*around(x, y), (x, y, 1, 0), (x, y, -1, 0)]
        spots += [(x, y + lift, dx, 1) for lift in (4, 14) for dx in (0, -1, 1)]
        labels.place(event_name(event), style.INK, spots)
    shown = points[:, view.shows(points)]
    return markers("events", view, shown, "diamond", size, style.UNDECIDED, style.INK)


def _band(view: Viewport, band: Band, species: int, number: int, labels: Labels) -> list[Json]:
    """Return the traces for a cycle's range: a shaded band if stable, or else dashed edges."""
    low, high = (np.array([band.values, row[species]]) for row in (band.least, band.greatest))
    labels.avoid(low, high)
    if not band.stable:
        return [line(f"band {number} edges", view, join([low, high]), style.CYCLE, 1.6, "6px,4px")]
    return [
        shape(f"band {number}", view, np.hstack([low, high[:, ::-1]]), style.CYCLE_TINT),
        line(f"band {number} edges", view, join([low, high]), style.CYCLE, 1.6),
    ]


def _loop(view: Viewport, loop: Loop, species: int, labels: Labels) -> list[Json]:
    """Return the hysteresis loop's traces: a broad line up and a thin one down, with arrowheads.

    The page animates these traces in this order.
    """
    points, half = np.array([loop.values, loop.points[species]]), len(loop.values) // 2
    pixels, data = view.to_pixels(points), []
    labels.avoid(*(view.to_values(pixels + shift) for shift in _TRACK_EDGES))
    for name, chosen, colour, width in (
        ("up", slice(half), style.RISING, 9),
        ("down", slice(half, None), style.METHOD, 2.2),
    ):
        own = pixels[:, chosen]
        jumps = [jump.index % half - 1 for jump in loop.jumps if jump.rising == (name == "up")]
        steps = np.array([*jumps, half // 8, 5 * half // 8])
        moves = own[:, steps + 1] - own[:, steps]
        heads = stamp(
            view,
            tuple((1.5 * x, 1.5 * y) for x, y in HEAD),
            own[:, steps] + moves / 2,
            moves / np.hypot(*moves),
        )
        data.append(line(f"loop {name}", view, points[:, chosen], colour, width))
        data.append(
            shape(f"loop {name} heads", view, heads, style.RISING_HEAD if name == "up" else colour)
        )
    return data
