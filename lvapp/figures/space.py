"""Draws the phase plot of three species: orbits in a box that the user can turn."""

from dataclasses import replace
from itertools import product

import numpy as np

from lvapp.analysis import Analysis
from lvapp.explain.notation import number
from lvapp.explain.typeset import axis_title
from lvapp.figures import activity, experiments, layers, paths, style
from lvapp.figures.labels import Labels, Spot, around
from lvapp.figures.projection import Plane
from lvapp.figures.sampling import Samples, in_view
from lvapp.figures.traces import join, line, shape
from lvapp.figures.viewport import Json, base_layout
from lvapp.models.system import Array
from lvapp.scenario.reveal import Part, shown

DIVISIONS = 4
"""The number of grid cells along each side of the box's floor."""
_FURTHER = ((-16, -1), (16, 1), (-32, -1), (32, 1))
"""Fallback positions for an axis title that its own axis would cross.

Each has the pixels up from the axis's end, and whether the title goes above (1) or below (−1).
"""


def space_figure(analysis: Analysis, plane: Plane, samples: Samples) -> Json:
    """Return the figure of three species, projected to flat traces.

    The floor, the orbits' shadows on it and the stems under the equilibria give a sense of depth.
    """
    visible, view, parts = analysis.visible, plane.view, shown(analysis.scenario)
    ends = np.array(analysis.window, dtype=float).reshape(-1, 2)[:3]
    flat = replace(plane, matrix=np.asarray(plane.matrix)[:, :3])

    def place(*corners: tuple[float, ...]) -> Array:
        """Return the plot coordinates of points given as fractions of the box's sides."""
        return flat.project(ends[:, :1] + np.array(corners).T * np.diff(ends))

    def floored(states: Array) -> Array:
        """Return the plot coordinates of the states' shadows on the floor."""
        return flat.project(np.array([states[0], states[1], 0 * states[2] + ends[2, 0]]))

    shares = np.linspace(0, 1, DIVISIONS + 1).tolist()
    grid = [place((s, 0, 0), (s, 1, 0)) for s in shares] + [
        place((0, s, 0), (1, s, 0)) for s in shares
    ]
    box = [place((x, y, 0), (x, y, 1)) for x, y in product((0, 1), repeat=2)]
    box.append(place((0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1), (0, 0, 1)))
    axes = [place((0, 0, 0), tuple(unit)) for unit in np.eye(3).tolist()]
    points = [np.array(e.point)[:, None] for e in visible.equilibria if Part.EQUILIBRIA in parts]
    stems = [np.hstack([plane.project(point), floored(point)]) for point in points]

    labels = Labels(view)
    labels.avoid(*axes)
    paths.reserve_starts(labels, analysis, plane)
    labels.reserve(layers.resting_places(visible, plane), 6)
    for i, (state, axis) in enumerate(zip(analysis.scenario.model.states, axes, strict=False)):
        (x0, x), (y0, y) = view.to_pixels(axis).tolist()
        outwards: Spot = (x, y, 0, 1 if y > y0 else -1)
        spots = [outwards, (x, y, 1 if x > x0 else -1, 0), *around(x, y)]
        spots += [(x, y + lift, -1 if x > x0 else 1, dy) for lift, dy in _FURTHER]
        labels.place(
            f"{axis_title(state)}: {number(ends[i, 0])} to {number(ends[i, 1])}",
            style.SPECIES[i],
            spots,
        )
    paths.number_starts(labels, analysis, plane)

    data = [
        shape("floor", view, place((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)), style.FLOOR),
        line("box", view, join(grid + box), style.RULE, 1),
        line("shadows", view, in_view(view, floored(samples.points)), style.SHADOW, 1.4),
        *layers.continua(visible, plane, parts),
        *(
            line(f"axis {i + 1}", view, axes[i], style.SPECIES[i], 2, style.DASHES[i])
            for i in range(3)
        ),
        line("stems", view, in_view(view, join(stems)), style.QUIET, 1, "2px,3px"),
        *experiments.on_plane(analysis, plane, labels),
        *layers.remnants(analysis.equilibria, plane, parts),
        *paths.trajectories(analysis, plane, samples),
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
