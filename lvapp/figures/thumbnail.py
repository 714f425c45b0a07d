"""Draws a preset's thumbnail: its nullclines, rate graph or orbit, and its stable equilibria."""

from dataclasses import dataclass

import numpy as np

from lvapp.analysis import Analysis
from lvapp.figures.cobweb import map_graph
from lvapp.figures.orbits import staircase
from lvapp.figures.phase_line import graph_of
from lvapp.figures.projection import plane_of
from lvapp.figures.sampling import sample, sample_segments
from lvapp.figures.viewport import Axis, Viewport
from lvapp.models.system import Array
from lvapp.view.axes import Plot

WIDTH, HEIGHT = 52, 34
MOST_STEPS = 14
"""The steps of a staircase that are drawn. An orbit of dots gets four times as many."""


@dataclass(frozen=True)
class Thumbnail:
    """The shapes of a thumbnail, in pixels from its lower left corner."""

    paths: list[tuple[str, str]]
    """The CSS class and the SVG path of each line."""
    dots: list[list[float]]
    """The position of each stable equilibrium."""


def thumbnail(analysis: Analysis) -> Thumbnail:
    """Return a sketch of the phase plot, `WIDTH` by `HEIGHT` pixels."""
    system, plane = analysis.system, plane_of(analysis, (400, 300))
    kind, ends = plane.axes.kind, plane.phase.ends
    box = (-0.7, 0.7, -0.45, 0.5) if kind is Plot.BOX else (*ends[0], *ends[1])
    view = Viewport(Axis(box[0], box[1], WIDTH), Axis(box[2], box[3], HEIGHT))
    lines: dict[str, Array] = {}
    if kind is Plot.LINE:
        lines = {
            "axes": np.array([box[:2], [0, 0]]),
            "line-1": graph_of(system.rates, box[0], box[1], 60),
        }
    elif kind is Plot.COBWEB:
        steps = sample_segments(system, analysis.segments[:1], plane)
        lines = {
            "axes": np.array([box[:2], box[:2]]),
            "orbit": staircase(plane, steps, steps.times <= MOST_STEPS),
            "line-1": map_graph(system, plane),
        }
    elif cut := plane.phase.slice_at(0):
        lined = plane.axes.chosen if plane.phase.has_field else plane.axes.consumers[:2]
        lines = {f"line-{n}": cut.nullcline(i, view.box) for n, i in enumerate(lined, 1)}
    specks = []
    if system.discrete and kind is not Plot.COBWEB and len(analysis.segments) == 1:
        steps = sample_segments(system, analysis.segments, plane)
        places = plane.project(steps.points, steps.times)[:, : 4 * MOST_STEPS]
        x, y = view.to_pixels(places[:, view.shows(places)]).tolist()
        specks = [("orbit", "".join(map("M{:.1f} {:.1f}h1.2".format, x, y)))]
    elif not system.discrete and (
        not lines or system.timed or analysis.cycles or system.conservative
    ):
        curves = [c.curve for c in analysis.cycles] or [analysis.trajectories[0].solution]
        samples = sample(system, curves, plane)
        lines["orbit"] = plane.project(samples.points, samples.times)
    stable = [np.array(e.point)[:, None] for e in analysis.visible.equilibria if e.stable]
    stable *= not plane.axes.timed
    return Thumbnail(
        paths=[(name, _path(view, points)) for name, points in lines.items()] + specks,
        dots=[view.to_pixels(plane.project(point)).ravel().round(1).tolist() for point in stable],
    )


def _path(view: Viewport, points: Array) -> str:
    """Return an SVG path through the points in view, skipping any within a pixel of the last."""
    steps, last = [], None
    for x, y in view.to_pixels(points).T.tolist():
        if not (-1 <= x <= WIDTH + 1 and -1 <= y <= HEIGHT + 1):
            last = None
        elif last is None or abs(complex(x, y) - last) > 1:
            steps.append(f"{'M' if last is None else 'L'}{x:.1f} {y:.1f}")
            last = complex(x, y)
    return "".join(steps)
