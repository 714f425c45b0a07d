"""Turns a fine grid of labels into smooth borders, and into the outline of each region."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from lvapp.models.system import Array

Labels = NDArray[np.intp]
Corner = tuple[int, int]

BLUR = 3.0
"""A border is averaged over about this many cells, which irons out the grid's steps."""
OUTSIDE = -1


def traced(labels: Labels) -> tuple[list[Array], dict[int, list[Array]]]:
    """Return the borders, and each label's outlines, in the unit square. Rows run across.

    A region is on the left of its outlines, so those of its holes run clockwise.
    """
    padded, size = np.pad(labels, 1, constant_values=OUTSIDE), len(labels)
    sides: dict[Corner, dict[Corner, tuple[int, int]]] = defaultdict(dict)
    for i, j in np.argwhere(padded[:-1, 1:-1] != padded[1:, 1:-1]).tolist():
        pair = int(padded[i, j + 1]), int(padded[i + 1, j + 1])
        sides[i, j][i, j + 1], sides[i, j + 1][i, j] = pair, (pair[1], pair[0])
    for i, j in np.argwhere(padded[1:-1, :-1] != padded[1:-1, 1:]).tolist():
        pair = int(padded[i + 1, j + 1]), int(padded[i + 1, j])
        sides[i, j][i + 1, j], sides[i + 1, j][i, j] = pair, (pair[1], pair[0])
    joints = {at for at, ways in sides.items() if len(ways) > 2 or {*at} <= {0, size}}

    borders: list[Array] = []
    pieces: dict[int, dict[Corner, list[tuple[Corner, Array]]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for first in [*sorted(joints), *sides]:
        while sides[first]:
            chain, (left, right) = [first], next(iter(sides[first].values()))
            while len(chain) == 1 or (chain[-1] not in joints and chain[-1] != first):
                onward = next(iter(sides[chain[-1]]))
                del sides[chain[-1]][onward], sides[onward][chain[-1]]
                chain.append(onward)
            line = _smoothed(np.array(chain, float).T, first not in joints) / size
            borders += [line] * (OUTSIDE not in (left, right))
            pieces[left][first].append((chain[-1], line))
            pieces[right][chain[-1]].append((first, line[:, ::-1]))
    return borders, {label: _loops(own) for label, own in pieces.items() if label != OUTSIDE}


def area_of(outline: Array) -> float:
    """Return the area within an outline, which is negative if that runs clockwise."""
    x, y = outline - outline[:, :1]
    return float(x.dot(np.roll(y, -1)) - y.dot(np.roll(x, -1))) / 2


def _smoothed(line: Array, closed: bool) -> Array:
    """Return a line without its steps. Its ends stay, unless it is `closed`."""
    count = line.shape[1]
    if not np.ptp(line, axis=1).all():
        return line[:, [0, -1]]
    # A border that runs almost along the grid has long steps.
    turns = np.count_nonzero(np.diff(line, 2).any(axis=0))
    blur = min(float(np.clip(count / (turns + 1), BLUR, 4 * BLUR)), count / 12)
    if closed:
        even = gaussian_filter1d(line[:, :-1], blur, mode="wrap")[:, :: 1 + (count > 40)]
        return np.hstack([even, even[:, :1]])
    mirrored = np.pad(line, ((0, 0), (count - 1,) * 2), "reflect", reflect_type="odd")
    even = gaussian_filter1d(mirrored, blur)[:, count - 1 : 2 * count - 1]
    return np.hstack([line[:, :1], even[:, 2:-2:3], line[:, -1:]])


def _loops(pieces: dict[Corner, list[tuple[Corner, Array]]]) -> list[Array]:
    """Join the pieces round one region end to end. Each is listed at the corner where it begins."""
    loops = []
    for first in list(pieces):
        while pieces[first]:
            at, line = pieces[first].pop()
            parts = [line]
            while at != first:
                at, line = pieces[at].pop()
                parts.append(line[:, 1:])
            loops.append(np.hstack(parts))
    return loops
