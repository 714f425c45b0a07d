"""Shades the basins of a map that has several attractors. What was not decided stays blank."""

from functools import lru_cache

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.attractors.basins import UNDECIDED, Attractor, Basins, states_of
from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.integrate.interpolation import Indices
from lvapp.core.tolerances import Accuracy
from lvapp.explain.notation import number, point
from lvapp.explain.typeset import called, stated, wins
from lvapp.figures import style
from lvapp.figures.labels import Labels, Spot, width_of
from lvapp.figures.projection import Plane
from lvapp.figures.traces import line, shape
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.model import Model
from lvapp.models.system import Array, Mask
from lvapp.view.axes import Plot

BAND = 16
"""The height in pixels of the band along a cobweb's axis."""
MOST_RUNS = 12_000
"""A picture with more strips than this is drawn with coarser cells."""
_TINTS = (*style.TINTS, *style.MAP_TINTS)
_BANDS = (*style.STRONG_TINTS[:2], *style.MAP_TINTS)
_SHARES = (0.8, 0.3, 0.5, 0.15, 0.65, 0.9, 0.1)
"""Where a basin's label may go, as fractions of the plot's width and height."""


def on_plane(analysis: Analysis, plane: Plane, labels: Labels) -> list[Json]:
    """Return the shaded basins in a plane that has all the variables, and label them."""
    view, axes = plane.view, plane.axes
    if axes.kind is not Plot.PLANE or axes.model.states[2:] or not (basins := analysis.basins):
        return []
    cells, side = _grid(basins, view, axes.chosen, analysis.accuracy is Accuracy.DRAFT)
    data = []
    for i, tint in _tints(basins, axes.model):
        data.append(shape(f"basin {i + 1}", view, _strips(view, cells == i, side), _TINTS[tint]))
        text, spots = _name(axes.model, basins.attractors[i]), list[Spot]()
        for x, y in ((x * view.x.pixels, y * view.y.pixels) for y in _SHARES for x in _SHARES):
            left, right = (max(int((x + way * width_of(text) / 2) / side), 0) for way in (-1, 1))
            if (cells[left : right + 1, int(y / side)] == i).all():
                spots.append((x, y, 0, 0))
        won = _winner(axes.model, basins.attractors[i]) is not None
        labels.place(text, style.SPECIES[tint] if won else style.QUIET, spots, strict=True)
    return data + _border(view, cells, side)


def along_axis(analysis: Analysis, plane: Plane, labels: Labels) -> list[Json]:
    """Return the basins of a cobweb as a band along its axis, and label them."""
    if not (basins := analysis.basins):
        return []
    view, model, data = plane.view, plane.axes.model, []
    cells = _row(basins, view, analysis.accuracy is Accuracy.DRAFT)
    foot = min(float(view.y.to_pixels(plane.ground)), view.y.pixels - BAND)
    for i, tint in _tints(basins, model):
        lefts, rights = np.flatnonzero(np.diff(cells == i, prepend=0, append=0)).reshape(-1, 2).T
        boxes = _boxes(view, lefts, rights, foot, BAND)
        data.append(shape(f"basin {i + 1}", view, boxes, _BANDS[tint]))
        text = _name(model, basins.attractors[i])
        spots: list[Spot] = [
            (left + share * (right - left), foot + BAND / 2, 0, 0)
            for left, right in zip(lefts.tolist(), rights.tolist(), strict=True)
            for share in (0.5, 0.3, 0.7)
            if min(share, 1 - share) * (right - left) > width_of(text) / 2
        ]
        labels.place(text, style.INK, spots)
    return data


@lru_cache(8)
def _grid(
    basins: Basins, view: Viewport, variables: tuple[int, ...], draft: bool
) -> tuple[Indices, int]:
    def states_at(pixels: Array) -> Array:
        return _possible(basins, view.to_values(pixels)[list(variables)])

    cells, side = basins.grid(states_at, (view.x.pixels, view.y.pixels), draft)
    while np.count_nonzero(np.diff(cells, axis=0)) > MOST_RUNS:
        cells, side = cells[::2, ::2], 2 * side
    return cells.astype(np.int8), side


@lru_cache(8)
def _row(basins: Basins, view: Viewport, draft: bool) -> Indices:
    values = view.x.to_values(np.arange(view.x.pixels)[None] + 0.5)
    return basins.ends_of(_possible(basins, values), 0.06 if draft else 1)


def _possible(basins: Basins, states: Array) -> Array:
    """Return the states, with NaN for any that has a negative population."""
    return np.where(states < 0, np.nan, states) if basins.equilibria.system.floored else states


def _winner(model: Model, attractor: Attractor) -> int | None:
    """Return which of two species is left alone on an attractor, if just one is."""
    sizes = abs(states_of(attractor)).max(axis=1)
    present = np.flatnonzero(sizes > 1e-9 * sizes.max())
    paired = len(stated(model)) == 2 and not model.signed
    return int(present[0]) if paired and len(present) == 1 else None


def _tints(basins: Basins, model: Model) -> list[tuple[int, int]]:
    """Return the index of each attractor that is shaded, and of its tint. A winner has its own."""
    winners = [_winner(model, one) for one in basins.attractors]
    own = {winners.index(species): species for species in (0, 1) if species in winners}
    spare = [tint for tint in range(len(_TINTS)) if not own or tint > 1]
    others = zip((i for i in range(len(winners)) if i not in own), spare, strict=False)
    return [*own.items(), *others]


def _name(model: Model, attractor: Attractor) -> str:
    """Return what becomes of the starts in an attractor's basin."""
    if (winner := _winner(model, attractor)) is not None:
        return f"{called(model.states[winner])} {wins(model.states[winner])}"
    if isinstance(attractor, LimitCycle):
        return f"to period {attractor.period:.0f}"
    if not isinstance(attractor, Equilibrium):
        return "to chaos" if attractor.exponent else "to the circle"
    if not any(attractor.point) and not model.signed:
        return "dies out"
    return f"to {point(attractor.point) if attractor.point[1:] else number(attractor.point[0])}"


def _strips(view: Viewport, inside: Mask, side: int) -> Array:
    """Return the outlines of the runs of cells in each row of a mask."""
    rows, ends = np.nonzero(np.diff(inside.T, prepend=False, append=False))
    return _boxes(view, side * ends[::2], side * ends[1::2], side * rows[::2], side)


def _boxes(
    view: Viewport, left: Indices, right: Indices, bottom: Indices | float, height: float
) -> Array:
    """Return the outlines of some rectangles, given in pixels."""
    gap, low = np.nan * left, bottom + 0 * left
    top = low + height
    corners = np.array([[left, right, right, left, gap], [low, low, top, top, gap]])
    return view.to_values(corners.transpose(0, 2, 1).reshape(2, -1))


def _border(view: Viewport, cells: Indices, side: int) -> list[Json]:
    """Return a dotted line between basins, if they meet along one that no row cuts twice."""
    decided = cells != UNDECIDED
    rows, columns = np.nonzero(((cells[1:] != cells[:-1]) & decided[1:] & decided[:-1]).T)
    if len(rows) < 8 or (np.diff(rows) < 1).any() or np.diff(rows).max() * side > 12:
        return []
    if abs(np.diff(columns)).max() * side > 40:
        return []
    pixels = side * np.array([columns + 1, rows + 0.5])
    stretches = np.array_split(pixels, max(len(rows) * side // 16, 2), axis=1)
    smooth = np.array([pixels[:, 0], *(one.mean(axis=1) for one in stretches), pixels[:, -1]]).T
    return [line("basin border", view, view.to_values(smooth), style.INK, 1.8, "2px,4px")]
