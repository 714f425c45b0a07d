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
FURTHEST = 0.75
"""The most cells by which that moves it."""
OUTSIDE = -1


def traced(labels: Labels) -> tuple[list[Array], dict[int, Array]]:
    """Return the borders, and each label's outline, in the unit square. Rows run across.

    An outline takes in each part and hole of its region, by a bridge that it crosses both ways.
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
    return borders, {label: _outline(own) for label, own in pieces.items() if label != OUTSIDE}


def _smoothed(line: Array, closed: bool) -> Array:
    """Return a line without its steps. Its ends stay, unless it is `closed`."""
    count = line.shape[1]
    if not np.ptp(line, axis=1).all():
        return line[:, [0, -1]]
    # A border that runs almost along the grid has long steps.
    turns = np.count_nonzero(np.diff(line, 2).any(axis=0))
    blur = min(float(np.clip(count / (turns + 1), BLUR, 4 * BLUR)), count / 12)
    if closed:
        even = gaussian_filter1d(line[:, :-1], blur, mode="wrap")[:, [*range(count - 1), 0]]
    else:
        mirrored = np.pad(line, ((0, 0), (count - 1,) * 2), "reflect", reflect_type="odd")
        even = gaussian_filter1d(mirrored, blur)[:, count - 1 : 2 * count - 1]
    moves = even - line  # no further than a step can be off, so that a true corner stays one
    even = line + moves * FURTHEST / np.maximum(np.hypot(*moves), FURTHEST)
    return even[:, [*range(0, count - 1, 2), -1]]


def _outline(pieces: dict[Corner, list[tuple[Corner, Array]]]) -> Array:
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
    return np.hstack([loops[0], *(np.hstack([loop, loops[0][:, :1]]) for loop in loops[1:])])
