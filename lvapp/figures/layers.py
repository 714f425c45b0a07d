"""Draws the layers of the phase plane, such as the field and the nullclines, one per function."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.in_box import InBox
from lvapp.core.equilibria.nullclines import regions
from lvapp.core.equilibria.slices import Slice
from lvapp.core.equilibria.stability import eigenvectors
from lvapp.figures import style
from lvapp.figures.labels import Labels
from lvapp.figures.projection import Plane
from lvapp.figures.sampling import in_view
from lvapp.figures.traces import HEAD, for_stamping, join, line, markers, rows_of, shape, stamp
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array
from lvapp.scenario.reveal import Part
from lvapp.view.axes import Axes

FIELD_SPACING = 31
"""The approximate distance between the arrows of the direction field, in pixels."""
LONGEST_ARROW = 1.9
"""When arrows show speed, the length of the longest as a multiple of the usual length."""
DOT_SIZE, SMALL_DOT_SIZE = 13, 7
SIGN_LENGTH = 22
"""The length, in pixels, of an arrow that shows whether one species rises or falls."""

_ARROW = ((-7.5, 0), (7.5, 0), (3.5, 2.6), (7.5, 0), (3.5, -2.6))
_SIGN = ((0, 0), (SIGN_LENGTH, 0), (16, 4), (SIGN_LENGTH, 0), (16, -4))
_SYMBOLS = {
    "stable": ("circle", style.INK),
    "unstable": ("circle", style.PAPER),
    "saddle": ("circle", style.PAPER),
    "half-stable from below": ("circle", style.PAPER),
    "half-stable from above": ("circle", style.PAPER),
    "centre": ("circle", style.FADED),
    "non-hyperbolic": ("diamond", style.FADED),
    "equilibria": ("circle", style.UNDECIDED),
}
"""The marker and fill of each kind of equilibrium. "equilibria" is for hidden stability."""
_FILLED_SIDES = {"saddle": 1.0, "half-stable from below": 1.0, "half-stable from above": -1.0}
"""Which half of a half-filled dot is filled: 1 for the left, and −1 for the right."""
_HALF_DISC = tuple(
    (-6.5 * math.sin(step * math.pi / 12), 6.5 * math.cos(step * math.pi / 12))
    for step in range(13)
)


def field(cut: Slice, view: Viewport, labels: Labels, by_speed: bool, draft: bool) -> Json:
    """Return the direction field as one trace, without the arrows that would lie under labels.

    With `by_speed`, an arrow's length shows the speed. With `draft`, the trace has only positions
    and directions, from which assets/painter.js draws the arrows.
    """
    across, up, _ = _even_pixels(view, cut.floored, FIELD_SPACING)
    arrows = _arrows(cut, view, by_speed).compress(labels.spares(across, up), axis=1)
    if draft:
        return line("field", view, arrows[2:4], style.ARROW, 1) | for_stamping(_ARROW, arrows[4:])
    return line("field", view, stamp(view, _ARROW, arrows[:2], arrows[4:]), style.ARROW, 1)


def _arrows(cut: Slice, view: Viewport, by_speed: bool) -> Array:
    """Return six rows: the x and y of each arrow's pixel, data position and screen direction.

    With `by_speed`, lengths are in proportion to speed, and the fastest tenth are capped.
    """
    both = _even_pixels(view, cut.floored, FIELD_SPACING)[2]
    rates = cut.rates(both[2:])
    along = view.directions(rates, both[2:])
    if by_speed:
        speeds = np.hypot(*view.moves(rates, both[2:]))
        if (moving := speeds[np.isfinite(speeds) & (speeds > 0)]).size:
            along *= LONGEST_ARROW * np.minimum(speeds / np.percentile(moving, 90), 1)
    return np.concatenate([both, along])


def growth_arrows(cut: Slice, view: Viewport, labels: Labels, species: int) -> list[Json]:
    """Return a grid of arrows along one species' axis, which show where it rises and falls."""
    axis = cut.variables.index(species)
    reach = (0, SIGN_LENGTH / 2) if axis else (SIGN_LENGTH / 2, 0)
    across, up, both = _even_pixels(view, cut.floored, 2 * FIELD_SPACING)
    at, points = np.split(both.compress(labels.spares(across, up, reach), axis=1), 2)
    along = view.directions(cut.rates(points) * np.eye(2)[:, [axis]])
    arrows = stamp(view, _SIGN, at - along * SIGN_LENGTH / 2, along)
    return [line(f"growth {species + 1}", view, arrows, style.SPECIES[species], 1.4)]


def _even_pixels(
    view: Viewport, floored: Sequence[bool], spacing: float
) -> tuple[Array, Array, Array]:
    """Return an even grid over the plot: its pixel columns, its pixel rows and all its points.

    The points are four rows: x and y in pixels, and then in data coordinates. On an axis that is
    `floored`, the grid leaves out negative values.
    """
    rows = []
    for axis, stops in zip((view.x, view.y), floored, strict=True):
        start = max(axis.to_pixels(0.0), 0.0) if stops and not axis.log else 0.0
        count = min(max(round((axis.pixels - start) / spacing), 1), 32)
        rows.append(start + (np.arange(count) + 0.5) * (axis.pixels - start) / count)
    across, up = rows
    pixels = np.array([across.repeat(len(up)), np.tile(up, len(across))])
    return across, up, np.concatenate([pixels, view.to_values(pixels)])


def basins(view: Viewport, separatrix: Array) -> list[Json]:
    """Return the two shaded basins of founder control.

    The separatrix must rise from left to right. Species 1 wins below it, and species 2 above.
    """
    left, right, bottom, top = view.box
    left, bottom = max(left, 0), max(bottom, 0)
    low, high = np.array([[[left], [bottom]], [[right], [top]]])
    xs, ys = np.minimum(np.maximum(separatrix, low), high).tolist()
    return [
        shape(
            f"basin {i + 1}", view, ([left, *xs, right, x], [bottom, *ys, top, y]), style.TINTS[i]
        )
        for i, (x, y) in enumerate(((right, bottom), (left, top)))
    ]


def separatrix(view: Viewport, points: Array) -> list[Json]:
    """Return the boundary between basins as a dotted line."""
    return [line("separatrix", view, points, style.INK, 1.8, "2px,4px")]


def nullclines(cut: Slice, view: Viewport, lines: Mapping[int, Array]) -> list[Json]:
    """Return the traces of the nullclines, given each species' points in `lines`.

    A species that is a factor of its own rate also has a nullcline on the axis where it is 0.
    """
    return _along_axes(cut, view, lines) + [
        line(f"nullcline {i + 1}", view, points, style.SPECIES[i], 2.6, style.DASHES[i])
        for i, points in lines.items()
    ]


def _along_axes(cut: Slice, view: Viewport, species: Collection[int]) -> list[Json]:
    """Return the nullcline Nᵢ = 0 of each species. It is empty unless Nᵢ divides its rate."""
    left, right, bottom, top = cut.domain(view.box)
    ends = (
        [(0, bottom), (0, top)] * (left <= 0 <= right),
        [(left, 0), (right, 0)] * (bottom <= 0 <= top),
    )
    return [
        line(
            f"axis nullcline {i + 1}",
            view,
            rows_of(ends[cut.variables.index(i)] * bool(cut.system.factored[i])),
            style.SPECIES[i],
            1.8,
            style.DASHES[i],
        )
        for i in species
    ]


def continua(visible: InBox, plane: Plane, parts: Collection[Part]) -> list[Json]:
    """Return lines of equilibria as wide bands, to go under the nullclines that form them.

    If there is a surface of equilibria, thinner outlines are drawn instead.
    """
    if not visible.continua or Part.EQUILIBRIA not in parts:
        return []
    points = join([plane.project(continuum.outline) for continuum in visible.continua])
    width = 10 if max(c.dimension for c in visible.continua) == 1 else 3
    return [line("line of equilibria", plane.view, in_view(plane.view, points), style.FADED, width)]


def resting_places(visible: InBox, plane: Plane) -> Sequence[Sequence[float]]:
    """Return the plot coordinates of the equilibria in `visible`."""
    return plane.places([e.point for e in visible.equilibria])


def symbol_of(equilibrium: Equilibrium) -> str:
    """Return the name of an equilibrium's symbol, which is usually its stability.

    With two or more species a half-filled dot means a saddle, so a half-stable point gets the
    diamond of a non-hyperbolic one.
    """
    if equilibrium.stability != "half-stable":
        return equilibrium.stability
    if len(equilibrium.point) > 1:
        return "non-hyperbolic"
    return f"half-stable from {'below' if equilibrium.from_below else 'above'}"


def lies_off(cut: Slice, axes: Axes, equilibrium: Equilibrium) -> bool:
    """Return whether an equilibrium differs from a slice in a variable that is held fixed."""
    return not all(
        math.isclose(equilibrium.point[i], cut.through[i], rel_tol=1e-3) for i in axes.held
    )


def equilibria(
    visible: InBox, plane: Plane, parts: Collection[Part], cut: Slice | None = None
) -> list[Json]:
    """Return the markers of the equilibria in view.

    A dot is filled if stable, open if unstable, half-filled for a saddle and grey for a centre. On
    a phase line, a half-stable point is filled on the side from which it attracts. Any other
    equilibrium is a diamond. While stability is hidden, all are yellow dots. One that lies off
    the slice `cut` is small and grey, as it need not be on the nullclines of that slice.
    """
    view, groups = plane.view, dict[tuple[str, bool], list[Sequence[float]]]()
    for equilibrium, place in zip(visible.equilibria, resting_places(visible, plane), strict=True):
        if view.shows(place) and Part.EQUILIBRIA in parts:
            name = symbol_of(equilibrium) if Part.STABILITY in parts else "equilibria"
            off = cut is not None and lies_off(cut, plane.axes, equilibrium)
            groups.setdefault((name, off), []).append(place)
    data = []
    # Where several project to one place, a stable one is drawn on top.
    for (kind, off), places in sorted(groups.items(), key=lambda group: group[0][0] == "stable"):
        name, (symbol, fill) = f"{kind} off the slice" if off else kind, _SYMBOLS[kind]
        size, edge = (SMALL_DOT_SIZE, style.QUIET) if off else (DOT_SIZE, style.INK)
        fill = edge if fill == style.INK else fill
        data.append(markers(name, view, rows_of(places), symbol, size, fill, edge))
        if side := _FILLED_SIDES.get(kind, 0) * size / DOT_SIZE:
            middles, along = rows_of([*map(view.pixel, places)]), rows_of([(side, 0)] * len(places))
            halves = stamp(view, _HALF_DISC, middles, along)
            data.append(shape(f"{name} halves", view, halves, edge))
    return data


def remnants(equilibria: Equilibria, plane: Plane, parts: Collection[Part]) -> list[Json]:
    """Return filled dots at the stable states of the species that survive an extinction."""
    if not equilibria.remnants or Part.STABILITY not in parts:
        return []
    places = plane.places([e.point for e in equilibria.remnants])
    points = rows_of([*filter(plane.view.shows, places)])
    return [markers("remnants", plane.view, points, "circle", DOT_SIZE, style.INK, style.INK)]


def eigendirections(visible: InBox, view: Viewport, labels: Labels) -> list[Json]:
    """Return a stroke along each real eigenvector of each equilibrium in view.

    Arrowheads point inwards along a direction that attracts, and outwards along one that repels.
    """
    strokes, heads = [], []
    for equilibrium in visible.equilibria:
        if not view.shows(equilibrium.point):
            continue
        at = np.array(view.pixel(equilibrium.point))[:, None]
        for value, vector in eigenvectors(equilibrium.jacobian, equilibrium.eigenvalues):
            both = view.directions(vector[:, None]) * [1, -1]
            strokes.append(view.to_values(at + 46 * both))
            if growth := abs(value) - 1 if equilibrium.discrete else value:
                heads.append(stamp(view, HEAD, at + 32 * both, np.sign(growth) * both))
    labels.avoid(*strokes)
    return [
        line("eigenvectors", view, join(strokes), style.EIGENVECTOR, 2.4),
        shape("eigenvector heads", view, join(heads), style.EIGENVECTOR),
    ]


def signs(cut: Slice, view: Viewport, labels: Labels) -> list[Json]:
    """Return an arrow per species in each region between nullclines, to show if it rises or falls.

    Regions that are too small for the arrows get none.
    """
    left, right, bottom, top = cut.domain(view.box)
    (left, right), (bottom, top) = view.to_pixels(np.array([[left, right], [bottom, top]]))

    def rates(pixels: Array) -> Array:
        return cut.rates(view.to_values(pixels.reshape(2, -1))).reshape(pixels.shape)

    middles, ways = regions(rates, (left, right, bottom, top), 0.45 * SIGN_LENGTH / view.y.pixels)
    middles = view.to_values(middles)
    labels.reserve(middles.T.tolist(), SIGN_LENGTH / 2 + 3)
    corners = view.to_pixels(middles) - ways * SIGN_LENGTH / 3
    arrows = [stamp(view, _SIGN, corners, ways * np.eye(2)[:, [i]]) for i in range(2)]
    return [
        line(f"signs {i + 1}", view, own, style.SPECIES[i], 2.4)
        for i, own in zip(cut.variables, arrows, strict=True)
        if i is not None
    ]
