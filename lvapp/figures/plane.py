"""Draws the phase plane of two species."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.nullclines import nullcline
from lvapp.core.tolerances import Accuracy
from lvapp.explain.typeset import axis_title, rate_name
from lvapp.figures import activity, captions, experiments, layers, observed, paths, style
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
    """Return the phase-plane figure, with only the layers that the current activity reveals."""
    system, visible, scenario, view = (
        analysis.system,
        analysis.visible,
        analysis.scenario,
        plane.view,
    )
    parts, added = shown(scenario), newest(scenario)
    decided = Part.STABILITY in parts
    lines = [nullcline(system, i, view.box) for i, part in enumerate(_LINES) if part in parts]
    border = sample(system, analysis.separatrices() if decided else (), plane).points
    divided = analysis.divided and border.size > 0
    if divided:
        border = np.concatenate([((0,), (0,)), border[:, :-1]], axis=1)
    cycles = [(c.stability, sample(system, [c.curve], plane)) for c in analysis.cycles if decided]
    solid = [turn.points for kind, turn in cycles if kind == "stable"]
    if solid and not scenario.events:
        samples = until_covered(samples, view, solid)

    labels, optional = Labels(view), []
    paths.avoid_curves(labels, analysis, plane, samples)
    if Part.REGIONS in parts and ("signs" in scenario.layers or added):
        optional += layers.signs(system, view, labels)
    if decided and "eigenvectors" in scenario.layers:
        optional += layers.eigendirections(visible, view, labels)
    seen = in_view(view, border)
    _write_labels(
        labels, analysis, plane, lines, seen, [(k, in_view(view, c.points)) for k, c in cycles]
    )
    optional += activity.on_plane(analysis, plane, labels)
    if divided:
        captions.name_basins(labels, analysis, border)
    paths.number_starts(labels, analysis, plane)
    tried = experiments.on_plane(analysis, plane, labels)

    data = layers.basins(view, border) if divided else []
    if decided:
        by_speed, draft = "speed" in scenario.layers, analysis.accuracy is Accuracy.DRAFT
        data.append(layers.field(system, view, labels, by_speed, draft))
    if added in _LINES:
        data += layers.growth_arrows(system, view, labels, _LINES.index(added))
    data += tried + layers.continua(visible, plane, parts)
    data += layers.nullclines(system, view, lines)
    data += layers.separatrix(view, seen) if border.size else []
    data += paths.trajectories(analysis, plane, samples)
    for i, (kind, turn) in enumerate(cycles):
        dash = "solid" if kind == "stable" else "6px,4px"
        data += paths.curves(f"cycle {i + 1}", plane, turn, style.CYCLE, 3.4, dash)
    data += observed.on_plane(scenario, view) + layers.remnants(analysis.equilibria, plane, parts)
    data += [*optional, *layers.equilibria(visible, plane, parts), labels.trace()]
    titles = tuple(zip(map(axis_title, scenario.model.states), style.SPECIES, strict=False))
    # Plotly draws its zero lines unless nullclines already lie along both axes.
    bare = not (system.floored and system.all_factored) or len(lines) < 2
    return {"data": data, "layout": titled_layout(plane, titles, zero_lines=bare)}


def _write_labels(
    labels: Labels,
    analysis: Analysis,
    plane: Plane,
    lines: list[Array],
    separatrix: Array,
    cycles: list[tuple[str, Array]],
) -> None:
    """Label the intercepts, lines of equilibria, nullclines, separatrix and cycles, in turn."""
    visible, model = analysis.visible, analysis.scenario.model
    ruler = labels.avoid(*lines, separatrix, *(points for _, points in cycles))
    labels.avoid_axes()
    paths.reserve_starts(labels, analysis, plane)
    labels.reserve(layers.resting_places(visible, plane), 6)

    captions.name_intercepts(labels, analysis, lines)
    continua = visible.continua if Part.EQUILIBRIA in shown(analysis.scenario) else ()
    for continuum in [c for c in continua if c.dimension == 1][:2]:
        captions.name_line(
            labels, "line of equilibria", style.INK, continuum.outline, (0.5, 0.4, 0.6)
        )
    for i, state in enumerate(model.states[: len(lines)]):
        name = f"{rate_name(model, state)} = 0"
        captions.name_beside(labels, name, style.SPECIES[i], ruler.at(i, _ALONG[i]))
    captions.name_beside(labels, "separatrix", style.INK, ruler.at(len(lines), _ALONG[2]))
    captions.name_cycles(labels, cycles)
