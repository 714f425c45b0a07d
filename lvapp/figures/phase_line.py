"""Draws the phase plot of one species: its growth rate against its size, over a phase line."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.explain.axes import axis_titles
from lvapp.explain.notation import number
from lvapp.figures import activity, experiments, layers, paths, style
from lvapp.figures.captions import name_line, write_caption
from lvapp.figures.labels import Labels, around
from lvapp.figures.projection import Plane, titled_layout
from lvapp.figures.sampling import Samples, in_view
from lvapp.figures.traces import HEAD, line, shape, stamp
from lvapp.figures.viewport import Json
from lvapp.models.system import Array, Function
from lvapp.scenario.reveal import Part, shown


def phase_line_figure(analysis: Analysis, plane: Plane, samples: Samples) -> Json:
    """Return the figure of dN/dt against N, with equilibria and trajectories on the phase line."""
    system, visible, view = analysis.system.at(plane.moment), analysis.visible, plane.view
    left = max(view.x.low, 0) if system.floored else view.x.low
    graph = graph_of(system.rates, left, view.x.high, int(min(view.x.pixels, 1500)))

    labels, parts = Labels(view), shown(analysis.scenario)
    labels.avoid(in_view(view, graph))
    paths.reserve_starts(labels, analysis, plane)
    places = layers.resting_places(visible, plane)[: None if Part.EQUILIBRIA in parts else 0]
    labels.reserve(places, 6)
    write_caption(labels, analysis, plane)
    for place in places:
        x, y = view.pixel(place)
        spots = [(x, y - 2, 0, -1), (x, y + 2, 0, 1), *around(x, y)]
        labels.place(number(place[0]), style.INK, spots)
    extras = activity.on_plane(analysis, plane, labels)
    paths.number_starts(labels, analysis, plane)
    for letter, run in experiments.kept_runs(analysis):
        kept = in_view(
            view, graph_of(run.system.at(plane.moment).rates, left, view.x.high, graph.shape[1])
        )
        extras.append(line(f"kept {letter}", view, kept, style.KEPT[0], 1.5))
        name_line(labels, letter, style.SPECIES[0], kept, (0.5, 0.35, 0.65))
    extras += layers.remnants(analysis.equilibria, plane, parts)

    # Arrows along the line, and the areas of growth and of decline.
    at = np.arange(view.x.to_pixels(left) + 22, view.x.pixels - 6, 34)
    at = np.array([at, np.full(at.shape, view.y.to_pixels(0.0))])
    along = np.sign(system.rates(view.x.to_values(at[:1]))) * [[1], [0]]
    heights = np.clip(np.nan_to_num(graph[1]), view.y.low, view.y.high)
    outline = np.array([[left, *graph[0], view.x.high], [0, *heights, 0]])
    axis = np.array([[left, view.x.high], [0, 0]])
    drawn = [
        (Part.REGIONS, shape("area", view, outline, style.TINTS[0])),
        (Part.AXES, line("phase line", view, axis, style.ARROW, 2)),
        (Part.REGIONS, shape("field", view, stamp(view, HEAD, at, along), style.ARROW)),
        *((Part.AXES, band) for band in layers.continua(visible, plane, parts)),
        (Part.FIRST, line("rate", view, in_view(view, graph), style.SPECIES[0], 2.6)),
    ]
    data = [
        *(trace for part, trace in drawn if part in parts),
        *paths.trajectories(analysis, plane, samples),
        *extras,
        *layers.equilibria(visible, plane, parts),
        labels.trace(),
    ]
    return {"data": data, "layout": titled_layout(plane, axis_titles(plane.axes), zero_lines=True)}


def graph_of(function: Function, left: float, right: float, count: int) -> Array:
    """Return the rows x and f(x) at `count` even steps, with a NaN gap at each jump or pole."""
    halves = np.linspace(left, right, 2 * count - 1)
    values = function(halves[None])[0]
    sizes, rates, middles = halves[::2], values[::2], values[1::2]
    steps, graph = np.diff(rates), np.array([sizes, np.where(np.isfinite(rates), rates, np.nan)])
    # On a smooth curve, the rate at a step's midpoint is about halfway between those at its ends.
    uneven = abs(middles - rates[:-1] - steps / 2) > 0.45 * abs(steps)
    if not uneven.any():
        return graph
    gaps = np.flatnonzero(uneven & (abs(steps) > 20 * np.median(abs(np.nan_to_num(steps))))) + 1
    return np.insert(graph, gaps, [sizes[gaps], np.nan * gaps], axis=1)
