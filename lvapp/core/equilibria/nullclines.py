"""Where each of two species neither grows nor declines, and the regions in between."""

import numpy as np
from contourpy import FillType, LineType, SerialContourGenerator, ZInterp
from scipy import ndimage

from lvapp.core.equilibria.regions import grid
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, Function, LotkaVolterra, System

Box = tuple[float, float, float, float]
"""xmin, xmax, ymin, ymax."""

GRID = 141
BISECTIONS = 7
SMOOTH = 0.2
"""Between two nodes, a smooth function comes this much nearer 0 than at either. A pole does not."""
MOST_FACTORS = 12
_GAP_NODES = (1001, 61, 15, 7, 5, 4, 3, 3)
"""The nodes along each side of the grid that is searched for gaps, by the number of variables."""
_COLUMNS, _ROWS = np.meshgrid(*[np.arange(float(GRID))] * 2)


def _domain(system: System, box: Box) -> Box:
    """Return the part of a box that has a meaning: for populations, that at or above 0."""
    return (max(box[0], 0.0), box[1], max(box[2], 0.0), box[3]) if system.floored else box


def nullcline(system: System, species: int, box: Box) -> Array:
    """Return the lines within a box on which a species' growth is zero, broken by NaN.

    The growth is the rate per head if the species is a factor of its rate, and otherwise the rate.
    """
    box = _domain(system, box)
    if isinstance(system, LotkaVolterra):
        return _straight(float(system.b[species]), system.a[species], box)
    assert isinstance(system, Nonlinear)
    pieces = [contour(factor, box) for factor in system.factors(species)[:MOST_FACTORS]]
    points = np.hstack([np.empty((2, 0)), *pieces])
    return np.where(np.isfinite(system.growth(points)[species]), points, np.nan)


def has_gaps(system: System, window: tuple[float, ...]) -> bool:
    """Return whether the rates are undefined in some of a window: over an area, or along a pole."""
    if not isinstance(system, Nonlinear):
        return False
    points = grid(window, system.dimension, _GAP_NODES[system.dimension - 1])
    return not np.isfinite(system.growth(points)).all() or any(
        (values > 0).any() and (values < 0).any() for values in system.divisors(points)
    )


def regions(rates: Function, box: Box, room: float) -> tuple[Array, Array]:
    """Return the middle of each region in which both rates keep their signs, and those signs.

    Regions are left out where the middle is nearer their edge than `room` of the box's side.
    """
    size = 70
    shares = (np.arange(size) + 0.5) / size
    axes = [low + (high - low) * shares for low, high in (box[:2], box[2:])]
    points = np.array(np.meshgrid(*axes))
    signs = np.sign(rates(points))
    middles = []
    for wanted in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        inside = (signs[0] == wanted[0]) & (signs[1] == wanted[1])
        depth = ndimage.distance_transform_edt(np.pad(inside, 1))[1:-1, 1:-1]
        labels, count = ndimage.label(inside)
        deepest = (
            ndimage.maximum_position(depth, labels, range(1, min(count, 40) + 1)) if count else []
        )
        middles += [place for place in deepest if depth[place] >= room * size]
    rows, columns = np.array(middles, dtype=int).reshape(-1, 2).T
    return points[:, rows, columns], signs[:, rows, columns]


def _straight(b: float, a: Array, box: Box) -> Array:
    """The two ends of the line b + ax·x + ay·y = 0, or none."""
    (left, right, bottom, top), (ax, ay) = box, a.tolist()
    ends = {(x, -(b + ax * x) / ay) for x in (left, right) if ay}
    ends |= {(-(b + ay * y) / ax, y) for y in (bottom, top) if ax}
    inside = sorted((x, y) for x, y in ends if left <= x <= right and bottom <= y <= top)
    return np.array([inside[0], inside[-1]]).T if len(inside) > 1 else np.empty((2, 0))


def contour(function: Function, box: Box) -> Array:
    """Return the zeros of a function in a box. A change of sign at a pole or a jump is none."""
    # Slightly beyond the box, so that a line along its side is found.
    origin = np.array([[box[0]], [box[2]]])
    cell = np.array([[box[1] - box[0]], [box[3] - box[2]]]) / (GRID - 1 - 2e-3)
    origin = origin - 1e-3 * cell
    x, y = origin + cell * np.arange(GRID)
    values = function((x[None, :], y[:, None]))[0]
    lines = SerialContourGenerator(  # `contour_generator` would take longer over its checks
        _COLUMNS,
        _ROWS,
        values,
        ~np.isfinite(values),
        corner_mask=False,
        line_type=LineType.ChunkCombinedNan,
        fill_type=FillType.OuterOffset,
        quad_as_tri=False,
        z_interp=ZInterp.Linear,
    )
    (found,) = lines.lines(0.0)[0]
    if found is None:
        return np.empty((2, 0))

    # Each vertex lies on an edge of the grid, or so near a node that its edge is not known.
    places = np.vstack([found, [np.nan, np.nan]]).T
    first, last = np.floor(places + 1e-9), np.ceil(places - 1e-9)
    margin = (first == last).all(axis=0) * np.array([[0.31], [0.17]])
    near, far = origin + cell * (first - margin), origin + cell * (last + margin)
    points = origin + cell * places
    here, there, value = function(np.hstack([near, far, points]))[0].reshape(3, -1)
    smooth = abs(value) < SMOOTH * np.minimum(abs(here), abs(there))
    if (smooth | np.isnan(places[0])).all():
        return points - (far - near) * value / (there - here)  # one more step of the secant
    outer = np.maximum(abs(here), abs(there))
    # Bisection brings both ends towards 0 at a zero, and not at a pole.
    for _ in range(BISECTIONS):
        middle = (near + far) / 2
        value = function(middle)[0]
        same = (value > 0) == (here > 0)
        near, here = np.where(same, middle, near), np.where(same, value, here)
        far, there = np.where(same, far, middle), np.where(same, there, value)
    zero = np.maximum(abs(here), abs(there)) <= 0.3 * outer
    return np.where(zero, (near + far) / 2, np.nan)
