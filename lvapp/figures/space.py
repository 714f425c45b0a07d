"""Draws a phase plot with three axes: orbits in a box that the user can turn."""

import math
from itertools import product

import numpy as np

from lvapp.analysis import Analysis
from lvapp.explain.axes import axis_titles
from lvapp.explain.notation import number
from lvapp.figures import activity, experiments, layers, observed, orbits, paths, style
from lvapp.figures.captions import write_caption
from lvapp.figures.labels import Labels, Spot, around
from lvapp.figures.projection import Plane, axis_colours
from lvapp.figures.sampling import Samples, in_view
from lvapp.figures.traces import dots, join, line, shape
from lvapp.figures.viewport import Json, base_layout
from lvapp.models.system import Array
from lvapp.scenario.plane import Ends
from lvapp.scenario.reveal import Part, shown

TICK_LENGTH, TICK_SPACING = 5, 48
"""In pixels: the length of a tick, and the least distance between two."""


def space_figure(analysis: Analysis, plane: Plane, samples: Samples) -> Json:
    """Return the figure of a box, projected to flat traces.

    The floor, the orbits' shadows on it and the stems under the equilibria give a sense of depth.
    """
    visible, view, parts = analysis.marked, plane.view, shown(analysis.scenario)

    def place(*corners: tuple[float, ...]) -> Array:
        """Return the plot coordinates of points given as fractions of the box's sides."""
        return plane.in_box(np.array(corners, dtype=float).T)

    def floored(states: Array, times: Array | float = np.nan) -> Array:
        """Return the plot coordinates of the states' shadows on the floor."""
        shares = plane.phase.shares(plane.axes.at(plane.values, states, times))
        return plane.in_box(shares * [[1], [1], [0]])

    box = [place((x, y, 0), (x, y, 1)) for x, y in product((0, 1), repeat=2)]
    box += [place((0, 0, z), (1, 0, z), (1, 1, z), (0, 1, z), (0, 0, z)) for z in (0, 1)]
    points = [np.array(e.point)[:, None] for e in visible.equilibria if Part.EQUILIBRIA in parts]
    stems = [np.hstack([plane.project(point), floored(point)]) for point in points]

    labels, edges = Labels(view), _outer_edges(plane)
    labels.avoid(*edges)
    paths.reserve_starts(labels, analysis, plane)
    labels.reserve(layers.resting_places(visible, plane), 6)
    write_caption(labels, analysis, plane)
    rulers = [_ruled(plane, axis, edge, labels) for axis, edge in enumerate(edges)]
    grid = [place((s, 0, 0), (s, 1, 0)) for s in rulers[0][0]]
    grid += [place((0, s, 0), (1, s, 0)) for s in rulers[1][0]]
    paths.number_starts(labels, analysis, plane)

    under, over = (
        orbits.attractors(analysis, plane, labels) if Part.STABILITY in parts else ([], [])
    )

    shadows = floored(samples.points, samples.times)
    data = [
        shape("floor", view, place((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)), style.FLOOR),
        line("box", view, join(grid + box), style.RULE, 1),
        dots("shadows", view, shadows, style.SHADOW, 2)
        if analysis.system.discrete
        else line("shadows", view, in_view(view, shadows), style.SHADOW, 1.4),
        *layers.continua(visible, plane, parts),
        *(
            line(f"axis {i + 1}", view, join([edges[i], *rulers[i][1]]), colour, 1.8)
            for i, colour in enumerate(axis_colours(plane.axes))
        ),
        line("stems", view, in_view(view, join(stems)), style.QUIET, 1, "2px,3px"),
        *experiments.on_plane(analysis, plane, labels),
        *layers.remnants(analysis.equilibria, plane, parts),
        *under,
        *paths.trajectories(analysis, plane, samples),
        *over,
        *paths.section(analysis, plane),
        *observed.on_plane(analysis.scenario, plane),
        *activity.on_plane(analysis, plane, labels),
        *layers.equilibria(visible, plane, parts),
        labels.trace(),
    ]
    layout = base_layout(plane.margin) | {
        "xaxis": view.x.layout(visible=False, fixedrange=True),
        "yaxis": view.y.layout(visible=False, fixedrange=True),
        "dragmode": False,
    }
    return {"data": data, "layout": layout}


def _outer_edges(plane: Plane) -> list[Array]:
    """Return the edge to rule for each axis: the floor's two lowest, and the leftmost upright."""
    edges = []
    for axis in range(3):
        others = product((0, 1), (0, 1) if axis == 2 else (0,))
        ends = [[np.insert(corner, axis, end) for end in (0, 1)] for corner in others]
        options = [plane.in_box(np.array(two, dtype=float).T) for two in ends]
        edges.append(min(options, key=lambda edge: edge[int(axis < 2)].sum()))
    return edges


def _ruled(plane: Plane, axis: int, edge: Array, labels: Labels) -> tuple[list[float], list[Array]]:
    """Write an edge's numbers and title. Return its ticks, as fractions of it and as strokes."""
    view, colour = plane.view, axis_colours(plane.axes)[axis]
    first, last = view.to_pixels(edge).T
    length, middle = math.dist(first, last), (first + last) / 2
    out = (
        np.array([first[1] - last[1], last[0] - first[0]]) / length if length > 1 else -np.eye(2)[0]
    )
    out = out * math.copysign(1, out.dot(middle - view.pixel((0, 0))))
    dx, dy = (out / abs(out).max()).tolist()
    values = _ticks(plane.phase.ends[axis], plane.axes.logs[axis], length / TICK_SPACING)
    shares = plane.phase.shares(np.tile(values, (3, 1)))[axis].tolist()
    strokes = []
    for value, share in zip(values, shares, strict=True):
        root = first + share * (last - first)
        strokes.append(view.to_values(np.array([root, root + TICK_LENGTH * out]).T))
        labels.place(number(value), style.QUIET, [(root[0], root[1], dx, dy)])
    spots: list[Spot] = [
        (*(first + share * (last - first) + gap * out), dx, dy)
        for gap in (24, 36, 12, 0)
        for share in (0.5, 0.35, 0.65)
    ]
    spots = [(last[0], last[1] + 8, 0, 1)] * (axis == 2) + spots + around(*middle) + around(*last)
    labels.place(axis_titles(plane.axes)[axis], colour, spots)
    return shares, strokes


def _ticks(ends: Ends, log: bool, most: float) -> list[float]:
    """Return about `most` round values between two ends: powers of ten on a long log axis."""
    decades = log and ends[1] > 30 * ends[0]
    low, high = map(math.log10, ends) if decades else ends
    rough = max((high - low) / max(most, 2), decades)
    unit = 10.0 ** math.floor(math.log10(rough))
    steps = [unit * lead for lead in (1, 2, 5, 10)]
    steps = [step for step in steps if high // step + -low // step >= 1] or steps[:1]  # two ticks
    step = next((step for step in steps if step >= 0.999 * rough), steps[-1])
    places = step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [float(n) for n in (10.0**places if decades else places)]
