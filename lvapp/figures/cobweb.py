"""Draws the cobweb of a map of one variable: its curve, the diagonal and the staircases."""

from functools import partial

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.iterates import iterated, points_of_period
from lvapp.explain.axes import axis_titles, cobweb_names
from lvapp.explain.notation import number
from lvapp.figures import activity, basins, experiments, layers, orbits, paths, style
from lvapp.figures.captions import name_line, write_caption
from lvapp.figures.labels import PATH, Labels
from lvapp.figures.phase_line import graph_of
from lvapp.figures.projection import Plane, titled_layout
from lvapp.figures.sampling import Samples, in_view
from lvapp.figures.traces import line, markers, rows_of
from lvapp.figures.viewport import Json
from lvapp.models.maps import Map
from lvapp.models.system import Array, System
from lvapp.scenario.reveal import Part, shown

MOST_NAMED = 8
MOST_CROSSINGS = 70
"""Beyond this many, the crossings of an iterate with the diagonal get no dots."""


def cobweb_figure(analysis: Analysis, plane: Plane, samples: Samples) -> Json:
    """Return the figure of the next value against the present one."""
    view, visible, parts = plane.view, analysis.visible, shown(analysis.scenario)
    order, decided = plane.phase.settings.iterate, Part.STABILITY in parts
    curve, ends = map_graph(analysis.system, plane), np.array([_span(analysis.system, plane)] * 2)
    repeated = map_graph(analysis.system, plane, order) if order > 1 else curve[:, :0]

    labels = Labels(view)
    loops = [orbits.loop_of(cycle) for cycle in analysis.cycles[:MOST_NAMED] if decided]
    if len(analysis.scenario.starts) <= paths.MOST_AVOIDED:
        first = orbits.staircase(plane, samples, samples.times <= orbits.FIRST_STEPS)
        labels.avoid(first, kind=PATH)
    labels.avoid(curve, repeated, ends, *loops)
    paths.reserve_starts(labels, analysis, plane)
    places = layers.resting_places(visible, plane)[: None if Part.EQUILIBRIA in parts else 0]
    labels.reserve(places, 6)
    write_caption(labels, analysis, plane)
    names = cobweb_names(plane.axes.model, order)
    name_line(labels, names[0], style.QUIET, ends, (0.93, 0.85, 0.7, 0.2))
    if Part.FIRST in parts:
        name_line(labels, names[1], style.SPECIES[0], curve, (0.9, 0.96, 0.8, 0.7, 0.3, 0.5))
        name_line(labels, names[2], style.SPECIES[1], repeated, (0.92, 0.85, 0.75, 0.2, 0.5))
    drops = _name_fixed_points(labels, plane, [place[0] for place in places])
    under, over = orbits.attractors(analysis, plane, labels) if decided else ([], [])
    over += activity.on_plane(analysis, plane, labels)
    paths.number_starts(labels, analysis, plane)
    for letter, run in experiments.kept_runs(analysis):
        kept = map_graph(run.system, plane)
        under.append(line(f"kept {letter}", view, kept, style.KEPT[0], 1.5))
        name_line(labels, letter, style.SPECIES[0], kept, (0.5, 0.35, 0.65))

    data = basins.along_axis(analysis, plane, labels) if decided else []
    data += [
        *layers.continua(visible, plane, parts),
        line("diagonal", view, ends, style.QUIET, 1.2),
    ]
    data += [drops, *under]
    if Part.FIRST in parts:
        data.append(line("iterate", view, repeated, style.SPECIES[1], 2 if order < 4 else 1))
        data.append(line("map", view, curve, style.SPECIES[0], 2.6))
    data += paths.trajectories(analysis, plane, samples) + _observed(analysis, plane)
    data += (_crossings(analysis, plane, order) if decided and order > 1 else []) + over
    data += [*layers.equilibria(visible, plane, parts), labels.trace()]
    return {"data": data, "layout": titled_layout(plane, axis_titles(plane.axes), zero_lines=True)}


def map_graph(system: System, plane: Plane, order: int = 1) -> Array:
    """Return the part in view of the graph of a map, or of its `order`-th iterate."""
    assert isinstance(system, Map)
    view = plane.view
    count = int(min(view.x.pixels, 1500) * min(order**2 / 2, 12))
    graph = graph_of(partial(iterated, system, order), *_span(system, plane), count)
    far = 1e3 * (view.y.high - view.y.low)
    graph[1] = graph[1].clip(view.y.low - far, view.y.high + far)
    return in_view(view, graph)


def _name_fixed_points(labels: Labels, plane: Plane, values: list[float]) -> Json:
    """Write the fixed points' values along the axis, clear of the staircases that wind round them.

    Return the dotted lines that lead down to them.
    """
    view, drops = plane.view, list[tuple[float, float]]()
    for value in filter(None, values[:MOST_NAMED]):
        x, y = view.pixel((value, plane.ground))
        spots = [(x - 3 * dx, y + lift, dx, 1) for lift in (-5, 13) for dx in (1, -1)]
        if labels.place(number(value), style.INK, spots):
            drops += [(value, plane.ground), (value, value), (np.nan, np.nan)]
    return line("drops", view, rows_of(drops), style.FADED, 1, "2px,3px")


def _span(system: System, plane: Plane) -> tuple[float, float]:
    """Return the ends of the values in view that the variable can have."""
    return max(plane.view.x.low, 0 if system.floored else -np.inf), plane.view.x.high


def _crossings(analysis: Analysis, plane: Plane, order: int) -> list[Json]:
    """Return a dot wherever an iterate meets the diagonal, open unless that point is stable."""
    system = analysis.system
    assert isinstance(system, Map)
    values, slopes = points_of_period(system, order, *_span(system, plane))
    few, colour, data = len(values) <= MOST_CROSSINGS, style.SPECIES[1], []
    for name, own, fill in (
        ("stable", abs(slopes) < 1 - 1e-6, colour),
        ("unstable", (abs(slopes) > 1 + 1e-6) & few, style.PAPER),
    ):
        at = np.array([values[own]] * 2)
        at = at[:, plane.view.shows(at)]
        data.append(markers(f"{name} crossings", plane.view, at, "circle", 7, fill, colour))
    return data


def _observed(analysis: Analysis, plane: Plane) -> list[Json]:
    """Return a marker for each count that has another one step later."""
    scenario = analysis.scenario
    if not scenario.observed or Part.TRAJECTORIES not in shown(scenario):
        return []
    times, counts = np.array(scenario.observed, dtype=float).T
    at = np.array([counts[:-1], counts[1:]])
    at = at[:, (np.diff(times) == 1) & plane.view.shows(at)]
    return [markers("data", plane.view, at, "diamond", 3.5, style.METHOD, style.METHOD)]
