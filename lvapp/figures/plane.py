"""Draws a phase plot with two axes: its orbits, and whatever field and lines the axes allow."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.attractors.forced import Response
from lvapp.core.tolerances import Accuracy
from lvapp.explain.axes import axis_titles
from lvapp.explain.typeset import rate_name
from lvapp.figures import (
    activity,
    basins,
    captions,
    experiments,
    layers,
    observed,
    orbits,
    paths,
    resources,
    style,
)
from lvapp.figures.labels import Labels
from lvapp.figures.projection import Plane, titled_layout
from lvapp.figures.sampling import Samples, in_view, sample, until_covered
from lvapp.figures.viewport import Json
from lvapp.models.system import Array
from lvapp.scenario.reveal import Part, newest, shown

_LINES = (Part.FIRST, Part.SECOND)
_ALONG = (
    (0.2, 0.3, 0.4, 0.75, 0.55, 0.9, 0.1),
    (0.7, 0.6, 0.8, 0.25, 0.45, 0.9, 0.1),
    (0.8, 0.7, 0.6, 0.3, 0.45, 0.15),
)
"""Candidate label positions for each nullcline and the separatrix, as fractions of its length."""


def plane_figure(analysis: Analysis, plane: Plane, samples: Samples) -> Json:
    """Return the figure, with only the layers that the current activity reveals."""
    system, visible, scenario = analysis.system, analysis.marked, analysis.scenario
    view, axes, parts, added = plane.view, plane.axes, shown(scenario), newest(scenario)
    decided, cut = Part.STABILITY in parts, plane.phase.slice_at(plane.moment)
    field = cut if plane.phase.has_field else None
    lined = [i for i in axes.chosen if decided or _LINES[min(i, 1)] in parts]
    lines = {i: field.nullcline(i, view.box) for i in lined} if field else {}
    border = sample(system, analysis.separatrices() if decided and cut else (), plane).points
    divided = axes.whole and analysis.divided and border.size > 0
    if divided:
        border = np.concatenate([((0,), (0,)), border[:, :-1]], axis=1)
    cycles = paths.sampled_cycles(analysis, plane) if decided else []
    solid = [
        turn.points for cycle, turn in cycles if cycle.stable and not isinstance(cycle, Response)
    ]
    if solid and axes.whole and not scenario.events:
        samples = until_covered(samples, view, solid)

    labels, optional = Labels(view), []
    paths.avoid_curves(labels, analysis, plane, samples)
    sliced = field if axes.held else None
    if field and Part.REGIONS in parts and ("signs" in scenario.layers or added):
        optional += layers.signs(field, view, labels)
    if decided and axes.whole and not system.timed and "eigenvectors" in scenario.layers:
        optional += layers.eigendirections(visible, view, labels)
    seen = in_view(view, plane.project(border))
    turns = [(c, in_view(view, plane.project(turn.points, turn.times))) for c, turn in cycles]
    ruler = labels.avoid(*lines.values(), seen, *(points for _, points in turns))
    labels.avoid_axes()
    paths.reserve_starts(labels, analysis, plane)
    labels.reserve(layers.resting_places(visible, plane), 6)
    captions.write_caption(labels, analysis, plane, cut)

    growth = resources.on_plane(analysis, plane, cut, labels) if cut and decided else []
    _name_lines(labels, analysis, plane, lines)
    for order, i in enumerate(lines):
        name = f"{rate_name(scenario.model, scenario.model.states[i])} = 0"
        captions.name_beside(labels, name, style.SPECIES[i], ruler.at(order, _ALONG[order]))
    captions.name_beside(labels, "separatrix", style.INK, ruler.at(len(lines), _ALONG[2]))
    captions.name_cycles(labels, turns)
    under, over = orbits.attractors(analysis, plane, labels) if decided else ([], [])
    optional += activity.on_plane(analysis, plane, labels)
    if divided:
        captions.name_basins(labels, analysis, border)
    shaded = basins.on_plane(analysis, plane, labels) if decided else []
    paths.number_starts(labels, analysis, plane)
    tried = experiments.on_plane(analysis, plane, labels)

    data = layers.basins(view, border) if divided else shaded
    if field and decided and not system.discrete:
        by_speed, draft = "speed" in scenario.layers, analysis.accuracy is Accuracy.DRAFT
        data.append(layers.field(field, view, labels, by_speed, draft))
    if field and added in _LINES and _LINES.index(added) in axes.chosen:
        data += layers.growth_arrows(field, view, labels, _LINES.index(added))
    data += tried + layers.continua(visible, plane, parts) + growth
    data += layers.nullclines(field, view, lines) if field else []
    data += layers.separatrix(view, seen) if border.size else []
    data += under + paths.trajectories(analysis, plane, samples) + over
    for i, (cycle, turn) in enumerate(cycles):
        dash = "solid" if cycle.stable else "6px,4px"
        data += paths.curves(f"cycle {i + 1}", plane, turn, style.CYCLE, 3.4, dash)
    data += paths.section(analysis, plane)
    data += observed.on_plane(scenario, plane) + layers.remnants(analysis.equilibria, plane, parts)
    data += [*optional, *layers.equilibria(visible, plane, parts, sliced), labels.trace()]
    # Plotly draws its zero lines unless nullclines already lie along both axes.
    bare = not (system.floored and system.all_factored) or len(lines) < 2
    return {"data": data, "layout": titled_layout(plane, axis_titles(axes), zero_lines=bare)}


def _name_lines(labels: Labels, analysis: Analysis, plane: Plane, lines: dict[int, Array]) -> None:
    """Label the intercepts of the nullclines, and the lines of equilibria."""
    if plane.axes.whole:
        captions.name_intercepts(labels, analysis, list(lines.values()))
    continua = analysis.marked.continua if Part.EQUILIBRIA in shown(analysis.scenario) else ()
    for continuum in [c for c in continua if c.dimension == 1 or not plane.axes.whole][:2]:
        name = "line of equilibria" if continuum.dimension == 1 else "equilibria"
        outline = in_view(plane.view, plane.project(continuum.outline))
        captions.name_line(labels, name, style.INK, outline, (0.5, 0.4, 0.6))
