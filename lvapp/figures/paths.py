"""The layers that every plane has: trajectories and their starts."""

import numpy as np

from lvapp.analysis import Analysis
from lvapp.figures import style
from lvapp.figures.labels import Labels
from lvapp.figures.projection import Plane
from lvapp.figures.sampling import Samples, in_view
from lvapp.figures.traces import line, markers, shape, stamp
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array
from lvapp.scenario.reveal import shows_starts

HEAD = ((6, 0), (-5, 4.2), (-2.5, 0), (-5, -4.2))
MOST_NUMBERED = 12
"""Beyond this many, starts go unnumbered and curves are thinner."""
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1))


def start_states(analysis: Analysis) -> Array:
    return np.array(analysis.scenario.starts, dtype=float).reshape(-1, analysis.system.dimension).T


def trajectories(analysis: Analysis, plane: Plane, samples: Samples) -> list[Json]:
    if not shows_starts(analysis.scenario):
        return []
    view, chosen = plane.view, analysis.scenario.selected
    starts = plane.project(start_states(analysis))
    colour = style.TRAJECTORY if chosen is None else style.FADED
    width = 1.8 if starts.shape[1] <= MOST_NUMBERED else 1.0
    data = []
    if analysis.scenario.events:
        data, samples = _jumps(plane, samples), samples.parted()
    data += curves("trajectories", plane, samples, colour, width)
    data.append(_squares("starts", view, starts, colour))
    if chosen is not None:
        data += curves("selected", plane, samples.where(samples.owners == chosen), style.INK, 2.8)
        data.append(_squares("selected start", view, starts[:, [chosen]], style.INK))
    return data


def curves(
    name: str, plane: Plane, samples: Samples, colour: str, width: float, dash: str = "solid"
) -> list[Json]:
    view, places = plane.view, plane.project(samples.points)
    return [
        line(name, view, in_view(view, places), colour, width, dash),
        shape(f"{name} heads", view, _heads(places, samples, view), colour),
    ]


def _jumps(plane: Plane, samples: Samples) -> list[Json]:
    """An arrow for each event, from the state before it to the state after."""
    view, at = plane.view, samples.jumps
    before, after = (plane.project(samples.points[:, columns]) for columns in (at - 1, at))
    strokes = np.stack([before, after, np.nan * after], axis=2).reshape(2, -1)
    along = view.directions(after - before)[:, view.shows(after)]
    heads = stamp(view, HEAD, view.to_pixels(after[:, view.shows(after)]) - 6 * along, along)
    return [
        line("jumps", view, in_view(view, strokes), style.METHOD, 1.8, "5px,3px"),
        shape("jump heads", view, heads, style.METHOD),
    ]


def reserve_starts(labels: Labels, analysis: Analysis, plane: Plane) -> None:
    if len(analysis.scenario.starts) <= MOST_NUMBERED and shows_starts(analysis.scenario):
        labels.reserve(plane.project(start_states(analysis)), 4)


def number_starts(labels: Labels, analysis: Analysis, plane: Plane) -> None:
    """Each number goes behind its start, out of the trajectory's way."""
    if not shows_starts(analysis.scenario):
        return
    view, chosen, starts = plane.view, analysis.scenario.selected, start_states(analysis)
    headings = view.directions(plane.project(analysis.system.rates(starts)) - plane.offset)
    pixels = view.to_pixels(plane.project(starts))
    sides = _SIDES[2:] if len(starts) == 1 else _SIDES  # off the phase line
    for i, (x, y, u, v) in enumerate(np.vstack([pixels, headings]).T.tolist()):
        if starts.shape[1] <= MOST_NUMBERED or i == chosen:
            best = sorted(sides, key=lambda side: side[0] * u + side[1] * v)
            labels.place(str(i + 1), style.TRAJECTORY, [(x, y, *side) for side in best])


def _squares(name: str, view: Viewport, points: Array, colour: str) -> Json:
    """Squares, since a dot would mean an equilibrium."""
    return markers(name, view, points[:, view.shows(points)], "square", 7, style.PAPER, colour)


def _heads(places: Array, samples: Samples, view: Viewport) -> Array:
    """One arrowhead on the visible part of a short curve, and two on a long one."""
    if not samples.owners.size:
        return np.empty((2, 0))
    pixels, shown = view.to_pixels(places), view.shows(places)
    moves = pixels[:, 1:] - pixels[:, :-1]
    lengths = np.where(shown[1:] & shown[:-1], np.hypot(*moves), 0)
    totals = np.bincount(samples.owners[1:], lengths)
    before = totals.cumsum() - totals
    short, long = (totals > 24) & (totals <= 220), totals > 220
    shares = ((0.5, short), (0.3, long), (0.7, long))
    wanted = np.concatenate([(before + share * totals)[which] for share, which in shares])
    travelled = lengths.cumsum()
    steps = np.searchsorted(travelled, wanted)
    along = moves[:, steps] / lengths[steps]
    return stamp(view, HEAD, pixels[:, steps + 1] - along * (travelled[steps] - wanted), along)
