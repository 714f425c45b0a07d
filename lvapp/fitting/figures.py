"""The figure of a fit: each species' counts, curve and 95% band, with the residuals below.

A map has no one curve through its counts, so each count is shown beside its own prediction.
"""

import numpy as np

from lvapp.core.fit.one_step import OneStep
from lvapp.explain.notation import number
from lvapp.explain.typeset import axis_title
from lvapp.exports.images import equation_lines, standing_alone
from lvapp.figures import style
from lvapp.figures.observed import SYMBOLS
from lvapp.figures.panels import GAP, MARGIN, Panel, figure_of, stacked
from lvapp.figures.traces import line, markers, shape
from lvapp.figures.viewport import Axis, Json, Margin, Size, Viewport
from lvapp.fitting.results import Results
from lvapp.models.system import Array

MOST_DRAWN = 800
"""The most counts that one trace draws. More are thinned."""
CROWD = 120
"""A trace with this many counts or more gets small markers."""
EXPORT_SIZE = (760, 620)
WIDE = 480
"""A plot of more pixels than this has room for a long title."""
MOST_STACKED = 4
"""More variables than this are drawn in two columns."""


def fit_image(results: Results, simulated: bool) -> Json:
    """Return the figure of a fit for export, with its equations and values as a caption."""
    values = ",  ".join(
        f"{q.label}\xa0" + ("undetermined" if q.arbitrary else f"=\xa0{number(q.value)}")
        for q in results.parameters
    )
    caption = equation_lines(results.model)
    source = "simulated data" if simulated else "the data"
    how = f"Fitted to {source} with {results.task.errors} errors"
    banded = not results.model.discrete or len(results.model.states) == 1
    how += " one step ahead" * results.model.discrete + "." + " The band is 95%." * banded
    caption += [values, how]
    return standing_alone(fit_figure(results, EXPORT_SIZE), EXPORT_SIZE, caption)


def fit_figure(results: Results, size: Size) -> Json:
    """Return the plotly figure of a fit, with a panel for each species and one for the residuals.

    A variable that was not counted has a panel only if the data determine its curve.

    Its extra key `points` lists the counts, each with its position as fractions of the figure's
    size, and the address of its cell.
    """
    cultures, states, left_out = results.data.cultures, results.model.states, results.data.left_out
    times = np.concatenate([*(c.times for c in cultures), [time for _, time, _, _ in left_out]])
    first, last, places = times.min(), times.max(), list[Json]()
    shown = sorted({*(i for _, i in results.data.series), *results.estimate.inferred})
    steps = problem if isinstance(problem := results.estimate.problem, OneStep) else None
    *margins, lowest = _margins(size, len(shown))
    panels = []
    if steps and len(states) == 1:
        top, *margins, lowest = stacked(size, [1.25, 0.8, 0.36])
        top = Margin(top.left, top.right, top.top, top.bottom + GAP)
        panel, places = _map_panel(results, steps, top, size)
        panels.append(panel)
    room = 0.02 * (last - first)
    time = Axis(float(first - room), float(last + room), lowest.inside(size)[0])
    # Years are not written as powers of ten, nor with a comma.
    ticks = {"exponentformat": "none", "separatethousands": False} if 1e3 < last < 1e4 else {}
    curves = []
    for c, culture in enumerate(() if steps else cultures):
        elapsed = np.linspace(0, np.ptp(culture.times), int(min(time.pixels, 1200)))
        curves.append((culture.times[0] + elapsed, *results.estimate.band(c, elapsed)))
    for i, margin in zip(shown, margins, strict=True):
        own = [c for c, culture in enumerate(cultures) if culture.present[i] or not c]
        seen = np.concatenate([cultures[c].counts[i] for c in own])
        modelled = [curves[c][1][i] for c in own if not steps]
        modelled = modelled or [results.estimate.predicted[problem.species == i]]
        heights = np.concatenate([[0], seen, *modelled])
        width, height = margin.inside(size)
        view = Viewport(
            Axis(time.low, time.high, width),
            _height(heights, heights if np.isnan(seen).all() else seen, height),
        )
        data = _predictions(view, steps, results.estimate.predicted, i) if steps else []
        for c in () if steps else own:
            data += _culture(view, curves[c], i, alone=c > 0)
        for c in own:
            points = np.array([cultures[c].times, cultures[c].counts[i]])
            data.append(_dots(f"counts {c}", view, points, i, alone=c > 0))
            places += _places(view, margin, size, points, cultures[c].cells[i].tolist())
        if gone := [one for one in left_out if one[0] == i]:
            points = np.array([one[1:3] for one in gone]).T
            points[1] = points[1].clip(view.y.low, view.y.high)  # an outlier is drawn at the edge
            data.append(markers("left out", view, points, "circle", 5.5, style.PAPER, style.FADED))
            places += _places(view, margin, size, points, [one[3] for one in gone])
        title = axis_title(states[i]) + " (not counted)" * (i in results.data.uncounted)
        dashes = "dashes: predicted" + " one step ahead" * (width > WIDE)
        keys = [dashes] if steps and i == shown[0] else []
        keys += ["open: alone" if steps else "dashed: alone"] * (len(own) > 1)
        title += f" ({'; '.join(keys)})" * bool(keys)
        few = {"nticks": 4} if len(shown) > 2 else {}
        # Half-width plots do not line up with the residuals, so the lowest need their own times.
        numbered = ("", style.INK) if width < time.pixels and i in shown[-2:] else None
        panels.append(Panel(view, margin, data, (title, style.SPECIES[i]), numbered, ticks, few))

    reach = 1.25 * float(abs(results.estimate.residuals).max()) or 1.0
    view = Viewport(time, Axis(-reach, reach, lowest.inside(size)[1]))
    title = (
        "residuals: ln(count/model)" if results.task.errors == "log" else "residuals: count − model"
    )
    zero = {"zeroline": True, "nticks": 3}
    below = (results.data.time_name[:60], style.INK)
    panels.append(
        Panel(view, lowest, _residuals(results, view), (title, style.QUIET), below, ticks, zero)
    )
    return figure_of(panels, size) | {"points": places}


def _map_panel(
    results: Results, steps: OneStep, margin: Margin, size: Size
) -> tuple[Panel, list[Json]]:
    """Return the plot of each count against the one before, and the places of those counts.

    It has the fitted curve with its band, and the diagonal. A count that an event changed is left
    out, as it is not meant to lie on the curve.
    """
    estimate, model = results.estimate, results.model
    plain = np.ones(len(steps.rows), bool)
    for event in results.data.events:
        plain &= ~steps.changed_by(event)
    points = np.array([steps.origins[0], steps.counts])
    width, height = margin.inside(size)
    low, high = min(points[0].min(), 0), max(points[0].max(), 0)
    across = Axis(low - 0.02 * (high - low), high + 0.05 * (high - low or 1), width)
    grid = np.linspace(low, across.high, int(min(width, 600)))
    band = estimate.with_limits(*steps.curve(estimate.pure, grid))
    view = Viewport(across, _height(np.r_[0, points[1], band[0]], points[1], height))
    data = [
        line("diagonal", view, np.array([[low, across.high]] * 2), style.FADED, 1, "4px,4px"),
        *_culture(view, (grid, *(rows[None] for rows in band)), 0, alone=False),
        _dots("steps", view, points[:, plain], 0, alone=False),
    ]
    cells = results.data.cultures[0].cells[0, steps.rows[plain]].tolist()
    now, later = (f"{model.states[0].label}[{model.time}{shift}]" for shift in ("", "+1"))
    colour = style.SPECIES[0]
    panel = Panel(view, margin, data, (later, colour), (now, colour), y={"nticks": 5})
    return panel, _places(view, margin, size, points[:, plain], cells)


def _predictions(view: Viewport, steps: OneStep, predicted: Array, species: int) -> list[Json]:
    """Return a dash at each prediction of a species' counts, with a stem to the count itself."""
    own = np.flatnonzero(steps.species == species)
    own, span = own[:: len(own) // MOST_DRAWN + 1], view.y.high - view.y.low
    times, heights = steps.times[own], predicted[own].clip(view.y.low - span, view.y.high + span)
    pixel, gap = (view.x.high - view.x.low) / view.x.pixels, np.full(len(own), np.nan)
    half = np.clip(0.45 * steps.step, 2 * pixel, 7 * pixel)
    stems = np.array([np.c_[times, times, gap], np.c_[heights, steps.counts[own], gap]])
    dashes = np.array([np.c_[times - half, times + half, gap], np.c_[heights, heights, gap]])
    return [
        line("misses", view, stems.reshape(2, -1), style.FADED, 1),
        line("predictions", view, dashes.reshape(2, -1), style.INK, 1.5),
    ]


def _margins(size: Size, count: int) -> list[Margin]:
    """Return the places of this many plots, and then that of the residuals below them."""
    columns = 1 if count <= MOST_STACKED else 2
    rows = -(-count // columns)
    *lines, lowest = stacked(size, [*[1.0] * rows, 0.22 * rows + 0.1])
    if columns == 1:
        return [*lines, lowest]
    half = (size[0] - MARGIN.right) // 2
    halves = [
        Margin(left, right, line.top, line.bottom)
        for line in lines
        for left, right in ((line.left, size[0] - half), (half + line.left, line.right))
    ]
    return [
        *halves[:count],
        Margin(lowest.left, lowest.right, lowest.top + GAP // 2, lowest.bottom),
    ]


def _places(
    view: Viewport, margin: Margin, size: Size, points: Array, cells: list[str]
) -> list[Json]:
    """Return the position and the cell address of each visible count, for the key `points`."""
    x, y = view.to_pixels(points)
    x, y = (margin.left + x) / size[0], 1 - (margin.bottom + y) / size[1]
    shown = np.flatnonzero(view.shows(points))
    return [
        {"x": round(x[i], 4), "y": round(y[i], 4), "cell": cells[i]}
        for i in shown[:: len(shown) // MOST_DRAWN + 1].tolist()
        if cells[i]
    ]


def _height(wanted: Array, seen: Array, pixels: float) -> Axis:
    """Return a vertical axis that shows all the counts, and the curve unless it is far beyond."""
    reach = 2 * float(np.nanmax(abs(seen))) or 1.0
    low, high = np.clip([np.nanmin(wanted), np.nanmax(wanted)], -reach, reach).tolist()
    span = high - low or 1.0
    return Axis(low - 0.06 * span, high + 0.14 * span, pixels)


def _culture(view: Viewport, curves: tuple[Array, ...], species: int, alone: bool) -> list[Json]:
    """Return the traces of one species' band and fitted curve in one culture."""
    times, span = curves[0], view.y.high - view.y.low
    middle, low, high = (
        np.array([times, np.nan_to_num(rows[species]).clip(view.y.low - span, view.y.high + span)])
        for rows in curves[1:]
    )
    name, colour = "alone" if alone else "together", style.SPECIES[species]
    return [
        shape(f"band {name}", view, np.hstack([low, high[:, ::-1]]), style.BANDS[species]),
        line(f"curve {name}", view, middle, colour, 2, "5px,4px" if alone else "solid"),
    ]


def _residuals(results: Results, view: Viewport) -> list[Json]:
    problem, data = results.estimate.problem, []
    for c, i in results.data.series:
        own = (problem.cultures == c) & (problem.species == i)
        points = np.array(
            [results.data.cultures[c].times[problem.rows[own]], results.estimate.residuals[own]]
        )
        data.append(_dots(f"residuals {c} {i}", view, points, i, alone=c > 0))
    return data


def _dots(name: str, view: Viewport, points: Array, species: int, alone: bool) -> Json:
    points = points[:, view.shows(points)]
    points, colour = points[:, :: points.shape[1] // MOST_DRAWN + 1], style.SPECIES[species]
    size = 5.5 if points.shape[1] < CROWD else 1.5
    return markers(
        name,
        view,
        points,
        SYMBOLS[species % len(SYMBOLS)],
        size,
        style.PAPER if alone else colour,
        colour,
    )
