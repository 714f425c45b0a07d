"""The layers of the phase plane, one function each."""

from collections.abc import Sequence

import numpy as np

from lvapp.core.nullclines import Region
from lvapp.core.portrait import Portrait
from lvapp.core.stability import eigenvectors
from lvapp.figures import style
from lvapp.figures.labels import Labels
from lvapp.figures.sampling import Samples, in_view
from lvapp.figures.traces import join, line, markers, shape, stamp
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array, System

FIELD_SPACING = 31
DOT_SIZE = 13
SIGN_LENGTH = 22

_ARROW = ((-7.5, 0), (7.5, 0), (3.5, 2.6), (7.5, 0), (3.5, -2.6))
_HEAD = ((6, 0), (-5, 4.2), (-2.5, 0), (-5, -4.2))
_SIGN = ((0, 0), (SIGN_LENGTH, 0), (16, 4), (SIGN_LENGTH, 0), (16, -4))
_HALF_DISC = [(6.5 * np.cos(a), 6.5 * np.sin(a)) for a in np.linspace(0.5, 1.5, 13) * np.pi]


def field(system: System, view: Viewport, labels: Labels) -> list[Json]:
    """Arrows of one length, except under labels."""
    rows = []
    for axis in (view.x, view.y):
        start = max(axis.to_pixels(0.0), 0.0)
        count = min(max(round((axis.pixels - start) / FIELD_SPACING), 1), 32)
        rows.append(start + (np.arange(count) + 0.5) * (axis.pixels - start) / count)
    at = np.array([rows[0].repeat(len(rows[1])), np.tile(rows[1], len(rows[0]))])
    at = at[:, ~labels.covers(at)]
    along = view.directions(system.rates(view.to_values(at).T).T)
    return [line("field", view, stamp(view, _ARROW, at, along), style.ARROW, 1)]


def basins(view: Viewport, separatrix: Array) -> list[Json]:
    """Species 1 takes everything below the rising separatrix, and species 2 the rest."""
    left, right, bottom, top = view.box
    low, high = np.array([[max(left, 0)], [max(bottom, 0)]]), np.array([[right], [top]])
    border = np.hstack([low, np.clip(separatrix, low, high), high])
    corners = (np.array([high[0], low[1]]), np.array([low[0], high[1]]))
    return [
        shape(f"basin {i + 1}", view, np.hstack([border, corner]), style.TINTS[i])
        for i, corner in enumerate(corners)
    ]


def separatrix(view: Viewport, points: Array) -> list[Json]:
    return [line("separatrix", view, in_view(view, points), style.INK, 1.8, "2px,4px")]


def nullclines(view: Viewport, lines: Sequence[Array]) -> list[Json]:
    """Each species is at rest on its line, and on the axis where it is absent."""
    left, right, bottom, top = view.box
    axes = (
        np.array([[0, 0], [max(bottom, 0), top]] if left <= 0 else [[], []]),
        np.array([[max(left, 0), right], [0, 0]] if bottom <= 0 else [[], []]),
    )
    return [
        line(f"{name} {i + 1}", view, points, style.SPECIES[i], width, style.DASHES[i])
        for name, group, width in (("axis nullcline", axes, 1.8), ("nullcline", lines, 2.6))
        for i, points in enumerate(group)
    ]


def continuum(view: Viewport, points: Array) -> list[Json]:
    """A line of equilibria, as a band under the two nullclines that make it."""
    return [line("line of equilibria", view, points, style.FADED, 10)]


def equilibria(portrait: Portrait, view: Viewport) -> list[Json]:
    """Filled if stable, open if unstable, half-filled for a saddle, and otherwise a diamond."""

    def points(stability: str) -> Array:
        chosen = [e.point for e in portrait.equilibria if e.kind.stability == stability]
        return np.array([point for point in chosen if view.shows(point)]).reshape(-1, 2).T

    saddles = view.to_pixels(points("saddle"))
    halves = stamp(view, _HALF_DISC, saddles, np.array([[1.0], [0.0]]))
    return [
        markers(name, view, points(name), symbol, DOT_SIZE, fill, style.INK)
        for name, symbol, fill in (
            ("stable", "circle", style.INK),
            ("unstable", "circle", style.PAPER),
            ("non-hyperbolic", "diamond", style.FADED),
            ("saddle", "circle", style.PAPER),
        )
    ] + [shape("saddle halves", view, halves, style.INK)]


def eigendirections(portrait: Portrait, view: Viewport, labels: Labels) -> list[Json]:
    """A stroke along each eigenvector, with heads that point in or out as its eigenvalue says."""
    strokes, heads = [], []
    for equilibrium in portrait.equilibria:
        if not view.shows(equilibrium.point):
            continue
        at = view.to_pixels(equilibrium.point)[:, None]
        for value, vector in eigenvectors(equilibrium.jacobian, equilibrium.eigenvalues):
            both = view.directions(vector[:, None]) * [1, -1]
            labels.avoid_line(at + 46 * both)
            strokes.append(view.to_values(at + 46 * both))
            if value:
                heads.append(stamp(view, _HEAD, at + 32 * both, np.sign(value) * both))
    return [
        line("eigenvectors", view, join(strokes), style.EIGENVECTOR, 2.4),
        shape("eigenvector heads", view, join(heads), style.EIGENVECTOR),
    ]


def signs(regions: Sequence[Region], view: Viewport, labels: Labels) -> list[Json]:
    """In each region with room, one arrow per species in the direction of its growth."""
    arrows: tuple[list[Array], list[Array]] = ([], [])
    for region in regions:
        outline = view.to_pixels(region.outline.T)
        x, y = outline
        area = abs(x.dot(np.roll(y, 1)) - y.dot(np.roll(x, 1))) / 2
        if area < 2 * SIGN_LENGTH**2:
            continue
        middle = outline.mean(axis=1, keepdims=True)
        labels.reserve(middle, SIGN_LENGTH / 2 + 3)
        steps = np.diag(region.signs).astype(float)
        corner = middle - steps.sum(axis=1, keepdims=True) * SIGN_LENGTH / 3
        for i in range(2):
            arrows[i].append(stamp(view, _SIGN, corner, steps[:, i : i + 1]))
    return [line(f"signs {i + 1}", view, join(arrows[i]), style.SPECIES[i], 2.4) for i in range(2)]


def trajectories(
    name: str, samples: Samples, view: Viewport, colour: str, width: float
) -> list[Json]:
    return [
        line(name, view, in_view(view, samples.points), colour, width),
        shape(f"{name} heads", view, _heads(samples, view), colour),
    ]


def starts(name: str, points: Array, view: Viewport, colour: str) -> list[Json]:
    """Squares, since a dot would mean an equilibrium."""
    return [markers(name, view, points[:, view.shows(points)], "square", 7, style.PAPER, colour)]


def _heads(samples: Samples, view: Viewport) -> Array:
    """One arrowhead on the visible part of a short curve, and two on a long one."""
    if not samples.owners.size:
        return np.empty((2, 0))
    pixels, shown = view.to_pixels(samples.points), view.shows(samples.points)
    moves = np.diff(pixels)
    lengths = np.where(shown[1:] & shown[:-1], np.hypot(*moves), 0)
    totals = np.bincount(samples.owners[1:], lengths)
    before = totals.cumsum() - totals
    short, long = (totals > 24) & (totals <= 220), totals > 220
    wanted = np.concatenate(
        [
            (before + share * totals)[which]
            for share, which in ((0.5, short), (0.3, long), (0.7, long))
        ]
    )
    travelled = lengths.cumsum()
    steps = np.searchsorted(travelled, wanted)
    along = moves[:, steps] / lengths[steps]
    return stamp(view, _HEAD, pixels[:, steps + 1] - along * (travelled[steps] - wanted), along)
