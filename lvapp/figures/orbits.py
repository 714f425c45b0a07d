"""Draws the orbits of a map and what attracts them, as dots or as the staircase of a cobweb."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import LimitCycle
from lvapp.figures import style
from lvapp.figures.labels import Labels, around
from lvapp.figures.projection import Plane
from lvapp.figures.sampling import FURTHEST, Samples, in_view
from lvapp.figures.traces import HEAD, dots, line, markers, shape, stamp
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array, Mask
from lvapp.view.axes import Plot

FIRST_STEPS = 8
"""So many steps of an orbit stand out, with arrowheads, so that their order can be read."""
MOST_STAIRS, ALL_STAIRS = 200, 1600
"""The most steps in one staircase, and in all together. More would be a block of ink."""
MOST_ORDERED = 12
"""With more orbits than this, their first steps do not stand out."""
SHORTEST_HEADED = 26
"""A stroke gets an arrowhead if it is this many pixels long."""
LONGEST_RINGED = 32
"""The states of a cycle get bold dots up to this period."""


def orbits(name: str, plane: Plane, samples: Samples, colour: str, width: float) -> list[Json]:
    """Return the traces of some orbits. `width` is that which a flow's curves would have."""
    view, count = plane.view, int(np.isnan(samples.times).sum())
    early = samples.times <= (FIRST_STEPS if count <= MOST_ORDERED else -1)
    if plane.axes.kind is Plot.COBWEB:
        last = plane.moment or stairs_drawn(count)
        drawn = (samples.times <= last) & (samples.times >= last - stairs_drawn(count))
        first = staircase(plane, samples, drawn & early)
        rest = staircase(plane, samples, drawn & (~early | (samples.times == FIRST_STEPS)))
        return [
            line(f"{name} later", view, in_view(view, rest), colour, min(0.5 * width, 1)),
            line(name, view, in_view(view, first), colour, 0.8 * width),
            shape(f"{name} heads", view, _heads(view, first), colour),
        ]
    places = plane.project(samples.points, samples.times)
    steps = np.where(early, places, np.nan)[:, early | np.isnan(samples.times)]
    faint = style.QUIET if colour == style.INK else style.FADED
    return [
        line(f"{name} order", view, in_view(view, steps), faint, 1),
        shape(f"{name} heads", view, _heads(view, steps, 0.75), faint),
        dots(name, view, places, colour, 1.4 + width),
    ]


def stairs_drawn(count: int) -> int:
    """Return the most steps that each of `count` staircases shows."""
    return min(MOST_STAIRS, ALL_STAIRS // max(count, 1))


def staircase(plane: Plane, samples: Samples, drawn: Mask) -> Array:
    """Return the corners of the staircases through the `drawn` samples, broken by NaN.

    Each step goes up or down to the curve, and then across to the diagonal.
    """
    at = np.flatnonzero(drawn[:-1] & drawn[1:] & (np.diff(samples.times) == 1))
    before, after = samples.points[0, at], samples.points[0, at + 1]
    heights = np.where(samples.times[at] == 0, plane.ground, before)
    corners = np.array([[before, before, after, after], [heights, after, after, after]])
    corners[:, 3] = np.nan
    wanted = np.ones((len(at), 4), bool)
    wanted[:-1, 2:] = (np.diff(at) > 1)[:, None]  # otherwise the next step begins there
    far = 1e3 * (plane.view.x.high - plane.view.x.low)
    return corners.transpose(0, 2, 1)[:, wanted].clip(
        plane.view.x.low - far, plane.view.x.high + far
    )


def loop_of(cycle: LimitCycle) -> Array:
    """Return the corners of the closed staircase that a cycle makes on a cobweb."""
    twice = cycle.curve.points[0].repeat(2)
    return np.array([twice[:-1], twice[1:]])


def _heads(view: Viewport, corners: Array, size: float = 0.9) -> Array:
    """Return an arrowhead halfway along each long stroke of a line."""
    pixels = view.to_pixels(corners)
    moves, middles = np.diff(pixels), (pixels[:, 1:] + pixels[:, :-1]) / 2
    lengths = np.hypot(moves[0], moves[1])
    long = (lengths > SHORTEST_HEADED) & view.shows(view.to_values(middles))
    return stamp(view, HEAD, middles[:, long], size * moves[:, long] / lengths[long])


def attractors(analysis: Analysis, plane: Plane, labels: Labels) -> tuple[list[Json], list[Json]]:
    """Return the traces of a map's cycles, circles and chaos, and label them.

    The first list goes under the orbits, and the second over them.
    """
    if not analysis.system.discrete or plane.axes.timed:
        return [], []
    view, run, under, over = plane.view, analysis.long_run, list[Json](), list[Json]()
    webbed = plane.axes.kind is Plot.COBWEB
    for i, cycle in enumerate(run.cycles, 1):
        places = plane.project(cycle.curve.points[:, :-1])
        places = places[:, view.shows(places)]
        if webbed:
            turn = loop_of(cycle)
            wide = 2.6 if cycle.period <= LONGEST_RINGED else 1
            over.append(line(f"cycle {i} stairs", view, in_view(view, turn), style.CYCLE, wide))
        size = 8 if cycle.period <= LONGEST_RINGED else 2
        fill = style.CYCLE if cycle.stable else style.PAPER
        over.append(markers(f"cycle {i}", view, places, "circle", size, fill, style.CYCLE))
        labels.reserve(places.T[:LONGEST_RINGED].tolist(), size / 2)
        _name(labels, f"period {cycle.period:.0f}", places)
    named = [("invariant circle", one) for one in run.circles]
    named += [("chaos, perhaps passing" if one.may_settle else "chaos", one) for one in run.chaos]
    for i, (name, found) in enumerate(named, 1):
        places = plane.project(found.points.clip(-FURTHEST, FURTHEST))
        places = places[:, view.shows(places)]
        if webbed:  # only where it lies along the diagonal matters
            cells = np.unique((view.x.to_pixels(places[0]) / 2).round(), return_index=True)[1]
            under.append(dots(f"attractor {i}", view, places[:, cells], style.CYCLE, 3))
        else:
            under.append(dots(f"attractor {i}", view, places, style.CYCLE, 0))
        _name(labels, name, places)
    return under, over


def _name(labels: Labels, text: str, places: Array) -> None:
    """Label some dots beside one of the outermost."""
    if places.size:
        x, y = pixels = labels.view.to_pixels(places)
        outer = [(x + y).argmax(), y.argmax(), x.argmax(), x.argmin(), y.argmin()]
        spots = [spot for at in pixels[:, outer].T.tolist() for spot in around(*at)]
        labels.place(text, style.CYCLE, spots)
