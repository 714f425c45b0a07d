"""Draws trajectories and their starts on the phase plot, whatever its axes."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.attractors.forced import Response
from lvapp.core.further_runs import repeated
from lvapp.core.integrate.interpolation import Indices
from lvapp.figures import style
from lvapp.figures.labels import PATH, Labels, Spot, around
from lvapp.figures.orbits import orbits
from lvapp.figures.projection import Plane
from lvapp.figures.sampling import Samples, in_view, sample, sample_segments
from lvapp.figures.traces import HEAD, line, markers, rows_of, shape, stamp
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.model import Point
from lvapp.models.starts import time_of
from lvapp.models.system import Array
from lvapp.scenario.reveal import Part, shown, shows_results, shows_starts
from lvapp.view.axes import Plot

MOST_NUMBERED = 12
"""With more starts than this, only the selected one is numbered, and curves are thinner."""
MOST_AVOIDED = 5
"""Labels avoid trajectories only if there are at most this many.

With more, few positions are clear, and labels would jump about during a drag.
"""
MOST_BOLD_DOTS = 40
"""A section with more dots than this has fine ones."""
SHORT, LONG = 24, 220
"""A curve longer than `SHORT` pixels gets one arrowhead, and one longer than `LONG` gets two."""


def trajectories(analysis: Analysis, plane: Plane, samples: Samples) -> list[Json]:
    """Return the traces of the trajectories, their starts, and their jumps at events.

    If one is selected, it is drawn boldly and the others are faded.
    """
    if not shows_starts(analysis.scenario):
        return []
    starts, chosen = analysis.scenario.starts, analysis.scenario.selected
    colour = style.TRAJECTORY if chosen is None else style.FADED
    width = 1.8 if len(starts) <= MOST_NUMBERED else 1.0
    if "section" in analysis.scenario.layers and analysis.system.period:
        colour, width = style.FADED, 1.0  # so that the dots stand out
    data = _pasts(analysis, plane, colour, width)
    if analysis.scenario.events:
        data, samples = data + _jumps(plane, samples), samples.parted()
    # Two whole staircases would be one tangle, so a cobweb has the twin's only while it is stepped.
    if (twin := analysis.twin) and (plane.moment or plane.axes.kind is not Plot.COBWEB):
        steps = sample_segments(analysis.system, [twin.segments], plane)
        data += orbits("twin", plane, steps, style.METHOD, 1.4)
    draw = orbits if analysis.system.discrete else curves
    data += draw("trajectories", plane, samples, colour, width)
    data.append(_squares("starts", plane, starts, colour))
    if chosen is not None:
        data += draw("selected", plane, samples.of(chosen), style.INK, 2.8)
        data.append(_squares("selected start", plane, starts[chosen : chosen + 1], style.INK))
    return data


def _pasts(analysis: Analysis, plane: Plane, colour: str, width: float) -> list[Json]:
    """Return the curves that lead to the starts. They are dashed, except in a slope field."""
    if Part.TRAJECTORIES not in shown(analysis.scenario) or not analysis.pasts:
        return []
    dash = "solid" if plane.axes.kind is Plot.SLOPES else "5px,4px"
    samples = sample_segments(analysis.system, analysis.pasts, plane)
    return curves("pasts", plane, samples, colour, width, dash)


def sampled_cycles(analysis: Analysis, plane: Plane) -> list[tuple[LimitCycle, Samples]]:
    """Return each cycle of a flow that has a place on the axes, with its samples.

    If the axes depend on the time, only a response has one, as the forcing fixes its phase.
    """
    found = []
    for cycle in () if analysis.system.discrete else analysis.cycles:
        curve, axes = cycle.curve, plane.axes
        if axes.timed and not isinstance(cycle, Response):
            continue
        if axes.timed:
            spans = [
                ends for ends, q in zip(plane.phase.ends, axes.quantities, strict=True) if q.is_time
            ]
            curve = repeated(curve, cycle.period, *(spans or [(0, analysis.scenario.duration)])[0])
        found.append((cycle, sample(analysis.system, [curve], plane)))
    return found


def section(analysis: Analysis, plane: Plane) -> list[Json]:
    """Return a dot for each state at whole periods from the plot's moment, if that layer is on."""
    if not shows_results(analysis.scenario) or not (found := analysis.section(plane.moment)):
        return []
    places = plane.project(found[1], found[0])
    places = places[:, plane.view.shows(places)]
    distinct = np.unique(plane.view.to_pixels(places).round(), axis=1, return_index=True)[1]
    size = 6 if len(distinct) < MOST_BOLD_DOTS else 1
    return [
        markers(
            "section", plane.view, places[:, distinct], "circle", size, style.METHOD, style.METHOD
        )
    ]


def curves(
    name: str, plane: Plane, samples: Samples, colour: str, width: float, dash: str = "solid"
) -> list[Json]:
    """Return two traces for the sampled curves: their lines and their arrowheads."""
    view, places = plane.view, plane.project(samples.points, samples.times)
    seen = in_view(view, places)
    return [
        line(name, view, seen, colour, width, dash),
        shape(f"{name} heads", view, _heads(view, places, samples.owners, seen is places), colour),
    ]


def _jumps(plane: Plane, samples: Samples) -> list[Json]:
    """Return a dashed arrow for each event, from the state before it to the state after."""
    view, at = plane.view, samples.jumps
    before, after = (plane.project(samples.points[:, i], samples.times[i]) for i in (at - 1, at))
    strokes = np.stack([before, after, np.nan * after], axis=2).reshape(2, -1)
    along = view.directions(after - before, after)[:, view.shows(after)]
    heads = stamp(view, HEAD, view.to_pixels(after[:, view.shows(after)]) - 6 * along, along)
    return [
        line("jumps", view, in_view(view, strokes), style.METHOD, 1.8, "5px,3px"),
        shape("jump heads", view, heads, style.METHOD),
    ]


def avoid_curves(labels: Labels, analysis: Analysis, plane: Plane, samples: Samples) -> None:
    """Make later labels prefer positions off the trajectories, unless there are too many."""
    if len(analysis.scenario.starts) > MOST_AVOIDED:
        return
    if analysis.system.discrete:
        labels.avoid_dots(plane.project(samples.points, samples.times))
    else:
        labels.avoid(in_view(plane.view, plane.project(samples.points, samples.times)), kind=PATH)


def reserve_starts(labels: Labels, analysis: Analysis, plane: Plane) -> None:
    """Keep later labels off the starts' markers, unless there are too many."""
    if len(analysis.scenario.starts) <= MOST_NUMBERED and shows_starts(analysis.scenario):
        labels.reserve(plane.places(analysis.scenario.starts, timed=True), 4)


def number_starts(labels: Labels, analysis: Analysis, plane: Plane) -> None:
    """Label the starts with their numbers, if possible on the side away from the trajectory."""
    view, chosen, starts = plane.view, analysis.scenario.selected, analysis.scenario.starts
    if not starts or not shows_starts(analysis.scenario):
        return
    placed = zip(
        plane.places(starts, timed=True), *_headings(analysis, plane).tolist(), strict=True
    )
    for i, (place, u, v) in enumerate(placed):
        if len(starts) <= MOST_NUMBERED or i == chosen:
            (x, y), across, up = view.pixel(place), -1 if u > 0 else 1, -1 if v > 0 else 1
            ways = (across, 0), (0, up), (0, -up), (-across, 0)
            spots: list[Spot] = [(x, y, dx, dy) for dx, dy in ways]
            if plane.axes.kind is Plot.LINE:  # keep the number off the phase line
                spots = [*spots[1:3], *around(x, y)]
            elif plane.axes.kind is Plot.COBWEB:  # and off the first step
                spots = around(x, y)
            elif abs(v) > abs(u):
                spots = [spots[1], spots[0], spots[3], spots[2]]
            labels.place(str(i + 1), style.TRAJECTORY, spots)


def _headings(analysis: Analysis, plane: Plane) -> Array:
    """Return the direction on screen in which each start sets off."""
    starts, system, view = analysis.scenario.starts, analysis.system, plane.view
    states, times = np.array(starts, dtype=float).T, np.array([*map(time_of, starts)])
    rates = system.rates_after(states, times)
    step = 1 if system.discrete else 1e-6 * analysis.scenario.duration
    if plane.axes.whole:
        return rates * view.scales
    after = plane.project(states + step * rates, times + step)
    return view.to_pixels(after) - view.to_pixels(plane.project(states, times))


def _squares(name: str, plane: Plane, starts: tuple[Point, ...], colour: str) -> Json:
    """Return the starts' markers. They are squares, since a dot would mean an equilibrium."""
    points = rows_of([*filter(plane.view.shows, plane.places(starts, timed=True))])
    return markers(name, plane.view, points, "square", 7, style.PAPER, colour)


def _heads(view: Viewport, places: Array, owners: Indices, whole: bool) -> Array:
    """Return the outlines of the arrowheads, spaced along the visible part of each curve.

    `whole` says that every point is known to be in view.
    """
    pixels = view.to_pixels(places)
    if not whole:
        pixels[:, ~view.shows(places)] = np.nan
    moves = pixels[:, 1:] - pixels[:, :-1]
    lengths = np.fmax(np.hypot(moves[0], moves[1]), 0)
    wanted, before = [], 0.0
    for total in np.bincount(owners[1:], lengths).tolist():
        for share in (0.3, 0.7) if total > LONG else (0.5,) if total > SHORT else ():
            wanted.append(before + share * total)
        before += total
    travelled = lengths.cumsum()
    steps = travelled.searchsorted(wanted)
    along = moves.take(steps, 1) / lengths[steps]
    at = pixels[:, 1:].take(steps, 1) - along * (travelled[steps] - wanted)
    return stamp(view, HEAD, at, along)
