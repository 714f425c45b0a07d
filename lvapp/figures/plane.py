"""The phase plane."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.nullclines import nullcline, regions
from lvapp.figures import captions, layers, style
from lvapp.figures.labels import Labels
from lvapp.figures.sampling import Samples, sample
from lvapp.figures.viewport import Axis, Json, Margin, Size, Viewport, base_layout
from lvapp.models.model import Point
from lvapp.models.system import Array

MARGIN = Margin(left=52, right=10, top=24, bottom=42)
GUTTER = 10


def plane_viewport(window: Point, size: Size) -> Viewport:
    width, height = MARGIN.inside(size)
    return Viewport(
        Axis.with_gutter(window[0], window[1], width, GUTTER),
        Axis.with_gutter(window[2], window[3], height, GUTTER),
    )


def plane_figure(analysis: Analysis, view: Viewport, samples: Samples) -> Json:
    system, portrait, scenario = analysis.system, analysis.portrait, analysis.scenario
    lines = [nullcline(system, i, view.box).T for i in range(2)]
    borders = [_from_origin(sample([curve], view).points) for curve in analysis.separatrices()]
    starts = np.array(scenario.starts, dtype=float).reshape(-1, 2).T

    labels = Labels(view)
    optional = []
    if "signs" in scenario.layers:
        optional += layers.signs(regions(system, view.box), view, labels)
    if "eigenvectors" in scenario.layers:
        optional += layers.eigendirections(portrait, view, labels)
    _write_labels(labels, analysis, lines, borders, starts)

    data = [trace for border in borders for trace in layers.basins(view, border)]
    data += layers.field(system, view, labels)
    data += layers.continuum(view, lines[0]) if portrait.continua else []
    data += layers.nullclines(view, lines)
    data += [trace for border in borders for trace in layers.separatrix(view, border)]
    data += _trajectories(view, samples, starts, scenario.selected)
    data += [*optional, *layers.equilibria(portrait, view), labels.trace()]
    return {"data": data, "layout": _layout(analysis, view)}


def _from_origin(points: Array) -> Array:
    return np.hstack([np.zeros((2, 1)), points[:, :-1]])


def _trajectories(
    view: Viewport, samples: Samples, starts: Array, chosen: int | None
) -> list[Json]:
    colour = style.TRAJECTORY if chosen is None else style.FADED
    width = 1.8 if starts.shape[1] <= captions.MOST_NUMBERED else 1.0
    data = layers.trajectories("trajectories", samples, view, colour, width)
    data += layers.starts("starts", starts, view, colour)
    if chosen is not None:
        data += layers.trajectories(
            "selected", samples.where(samples.owners == chosen), view, style.INK, 2.8
        )
        data += layers.starts("selected start", starts[:, [chosen]], view, style.INK)
    return data


def _write_labels(
    labels: Labels,
    analysis: Analysis,
    lines: list[Array],
    borders: list[Array],
    starts: Array,
) -> None:
    view, portrait = labels.view, analysis.portrait
    visible = [border[:, view.shows(border)] for border in borders]
    for points in (*lines, *visible):
        labels.avoid_line(view.to_pixels(points))
    if starts.shape[1] <= captions.MOST_NUMBERED:
        labels.reserve(view.to_pixels(starts), 4)
    labels.reserve(view.to_pixels(np.array([e.point for e in portrait.equilibria]).T), 6)

    captions.name_intercepts(labels, analysis, lines)
    if portrait.continua:
        captions.name_line(labels, "line of equilibria", style.INK, lines[0], (0.5, 0.4, 0.6))
    for i, state in enumerate(analysis.scenario.model.states):
        shares = (0.2, 0.3, 0.4, 0.75, 0.55) if i == 0 else (0.7, 0.6, 0.8, 0.25, 0.45)
        captions.name_line(labels, f"d{state.label}/dt = 0", style.SPECIES[i], lines[i], shares)
    for border, part in zip(borders, visible, strict=True):
        captions.name_line(labels, "separatrix", style.INK, part, (0.85, 0.75, 0.65))
        captions.name_basins(labels, analysis, border)
    captions.number_starts(labels, analysis, starts)


def _layout(analysis: Analysis, view: Viewport) -> Json:
    # The vertical axis is titled at its head, where no tick label can reach, however long.
    places = (
        {"x": 1, "y": 0, "xanchor": "right", "yanchor": "top", "yshift": -20},
        {"x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom", "xshift": -4},
    )
    titles = [
        {
            "text": f"{state.label}, {state.meaning}",
            "font": {"size": 14, "color": style.SPECIES[i]},
            "xref": "paper",
            "yref": "paper",
            "showarrow": False,
            **places[i],
        }
        for i, state in enumerate(analysis.scenario.model.states)
    ]
    return base_layout(MARGIN) | {
        "xaxis": view.x.layout(zeroline=False),
        "yaxis": view.y.layout(zeroline=False),
        "annotations": titles,
        "dragmode": "pan",
    }
