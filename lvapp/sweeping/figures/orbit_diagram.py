"""A map's orbit diagram: a plot for each variable that is shown, over the Lyapunov exponent."""

import numpy as np

from lvapp.core.bifurcation.continuation import End
from lvapp.core.bifurcation.many.sightings import Behaviour
from lvapp.core.bifurcation.orbit_diagram import OrbitDiagram, Thread
from lvapp.explain.typeset import axis_title
from lvapp.figures import style
from lvapp.figures.labels import Labels
from lvapp.figures.look import Look
from lvapp.figures.panels import Panel, figure_of, stacked
from lvapp.figures.traces import join, line, shape
from lvapp.figures.viewport import Axis, Json, Margin, Size, Viewport
from lvapp.models.system import Array
from lvapp.sweeping.figures.bifurcation import (
    axes_of,
    branch_traces,
    cursor_trace,
    event_trace,
    parameter_title,
)
from lvapp.sweeping.figures.density import density_image
from lvapp.sweeping.results import Sweep

FINER, MOST_ROWS = 1.5, 900
"""The image's rows for each pixel, and the most for all the panels together."""
MOST_POINTS = 60_000
"""The most points of one plot's periodic orbits. Beyond that, the longest periods are thinned."""
ROOM_FOR_TICKS = 45
"""The height in pixels below which the exponent's plot marks only 0, as more labels would touch."""
_STROKES = {"unstable": (1.1, "4px,4px"), "neutral": (1.6, "2px,3px"), "stable": (2.2, "solid")}
_WIDTHS = ((2, 1.9), (8, 1.4), (32, 1.0), (np.inf, 0.8))
"""The width of the line of an orbit up to each period. Finer lines keep a cascade legible."""


def orbit_figure(sweep: Sweep, size: Size, look: Look, cursor: bool) -> Json:
    """Return the orbit diagram as a plotly figure. Its images already have the `look`."""
    found, states, shown = sweep.orbits, sweep.scenario.model.states, sweep.shown
    *margins, lowest = stacked(size, [3.4 / len(shown) ** 0.8] * len(shown) + [1])
    views = [
        axes_of(sweep, i, margin.inside(size), _heights(sweep, i), 0.04)
        for i, margin in zip(shown, margins, strict=True)
    ]
    panels = []
    for i, view, margin in zip(shown, views, margins, strict=True):
        labels = Labels(view)
        data = branch_traces(view, sweep.diagram, i, labels, _STROKES)
        data += _thread_traces(view, sweep.threads, i, labels)
        data += [cursor_trace(sweep, view)] * cursor
        data += [event_trace(view, sweep.marked_events, i, labels, 7), labels.trace()]
        panels.append(Panel(view, margin, data, (axis_title(states[i]), style.SPECIES[i])))
    panels.append(_exponent_panel(sweep, views[0].x, lowest, size, cursor))
    rows = int(min(FINER * views[0].y.pixels * (look.scale or 1), MOST_ROWS / len(shown)))
    windows = [(i, view.y.low, view.y.high) for i, view in zip(shown, views, strict=True)]
    colours = [style.DARK[style.SPECIES[i]] if look.dark else style.SPECIES[i] for i in shown]
    figure = figure_of(panels, size)
    figure["layout"]["images"] = [
        density_image(visits, colours[panel], panel, bool(look.scale))
        for panel, visits in enumerate(found.visits(windows, rows))
        if visits.any()
    ]
    return figure


def _heights(sweep: Sweep, variable: int) -> list[float]:
    """Return the least and the greatest of the attractors, less a last rise towards infinity."""
    fates = sweep.orbits.fates
    low, high = fates.box[:, variable, ~fates.are(Behaviour.RUNAWAY)]
    if not len(low):
        rest = [np.median(branch.points[variable]) for branch in sweep.diagram.branches]
        return [0.0, *(2 * float(n) for n in rest)]
    stable = [branch for branch in sweep.diagram.branches if branch.stability == "stable"]
    if not any(End.INFINITY in branch.ends for branch in stable):
        return [low.min(), high.max()]
    usual, most = np.percentile(low, 10), np.percentile(high, 90)
    reach = 3 * (most - usual) or np.inf
    return [max(low.min(), usual - reach), min(high.max(), most + reach)]


def _thread_traces(
    view: Viewport, threads: list[Thread], variable: int, labels: Labels
) -> list[Json]:
    """Return the periodic orbits as lines, with one for each of their states."""
    thin = 1 + sum(one.points[:, 0].size for one in threads) // MOST_POINTS
    pieces: dict[float, list[Array]] = {width: [] for _, width in _WIDTHS}
    for thread in threads:
        values, rows = thread.values, np.sort(thread.points[:, variable], axis=0)
        if len(values) == 1:  # a window one column wide is a row of dots
            values = view.x.to_values(view.x.to_pixels(values) + np.array([-0.4, 0.4]))
            rows = rows.repeat(2, axis=1)
        kept = np.union1d(
            np.arange(0, len(values), thin if thread.period > 8 else 1), len(values) - 1
        )
        room = view.y.high - view.y.low
        seen = (rows.max(axis=1) >= view.y.low) & (rows.min(axis=1) <= view.y.high)
        rows = rows[seen][:, kept].clip(view.y.low - 100 * room, view.y.high + 100 * room)
        width = next(width for longest, width in _WIDTHS if thread.period <= longest)
        pieces[width] += [np.array([values[kept], row]) for row in rows]
    labels.avoid(join(pieces[_WIDTHS[0][1]] + pieces[_WIDTHS[1][1]]))
    return [
        line(f"periodic {n}", view, join(own), style.SPECIES[variable], width)
        for n, (width, own) in enumerate(pieces.items())
    ]


def _exponent_panel(sweep: Sweep, across: Axis, margin: Margin, size: Size, cursor: bool) -> Panel:
    """Return the plot of the Lyapunov exponent. Where attractors coexist, it has the largest."""
    values, exponents = sweep.orbits.values, _largest_exponents(sweep.orbits)
    known = exponents[np.isfinite(exponents) & (exponents > -30)]
    top, bottom = (known.max(), np.percentile(known, 8)) if len(known) else (1.0, -1.0)
    bottom = min(max(1.3 * bottom, -2 * top if top > -0.2 * bottom else -np.inf), -0.4 * top)
    bottom = bottom or -1.0
    top = max(1.15 * top, -0.25 * bottom)
    view = Viewport(across, Axis(float(bottom), float(top), margin.inside(size)[1]))
    above = np.array([values, np.nan_to_num(exponents).clip(0, None)])
    ends = np.array([[values[-1], values[0]], [0, 0]])
    data = [
        shape("chaos", view, np.hstack([above, ends]), style.STRONG_TINTS[1]),
        line("zero", view, np.array([[across.low, across.high], [0, 0]]), style.FADED, 1),
        line("exponent", view, (values, exponents.clip(2 * bottom, None)), style.TRAJECTORY, 1.1),
        *[cursor_trace(sweep, view)] * cursor,
    ]
    title, ticks = ("Lyapunov exponent", style.INK), {"dtick": 1} if across.log else {}
    heights: Json = {"nticks": 4} if view.y.pixels >= ROOM_FOR_TICKS else {"tickvals": [0]}
    return Panel(view, margin, data, title, parameter_title(sweep), ticks, heights)


def _largest_exponents(found: OrbitDiagram) -> Array:
    """Return the largest exponent at each value, or NaN where all orbits escape or die out."""
    exponents, lasting = np.full(len(found.values), np.nan), found.fates.lasting
    np.fmax.at(exponents, found.columns[lasting], found.fates.exponents[lasting])
    return exponents
