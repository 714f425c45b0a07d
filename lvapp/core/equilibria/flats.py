"""Flat sets of equilibria: the solutions of some linear equations, cut off at a box."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, product

import numpy as np

from lvapp.core.equilibria.integer_algebra import independent, solve
from lvapp.models.system import Vector, Whole, over_one_denominator


def corners(equations: Whole, bounds: Sequence[Sequence[Fraction | float]]) -> list[Vector]:
    """Return where the solutions meet enough sides of a box to be pinned down.

    Each equation is its coefficients and then its right side. `bounds` has two ends for each axis.
    """
    rows, axes, found = independent(equations), range(len(bounds)), set[Vector]()
    sides, over = over_one_denominator(bounds)
    for solved in combinations([i for i in axes if any(row[i] for row in rows)], len(rows)):
        matrix, pinned = (
            [[r[i] for i in solved] for r in rows],
            [i for i in axes if i not in solved],
        )
        for ends in product(*(sides[i] for i in pinned)):
            sizes = dict(zip(pinned, ends, strict=True))
            right = [over * row[-1] - sum(row[i] * n for i, n in sizes.items()) for row in rows]
            if (solution := solve(matrix, right)) is None:
                break
            tops, bottom = dict(zip(solved, solution[0], strict=True)), solution[1]
            if all(bottom * sides[i][0] <= n <= bottom * sides[i][1] for i, n in tops.items()):
                tops |= {i: bottom * n for i, n in sizes.items()}
                found.add(tuple(Fraction(tops[i], bottom * over) for i in axes))
    return sorted(found, reverse=True)


def outline_of(ends: Sequence[Vector]) -> tuple[np.ndarray, int]:
    """Return a line through the corners of a flat set, as columns, and the set's dimension."""
    points = np.array(ends, dtype=float)
    offsets = (points - points.mean(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-300)
    dimension = int(np.linalg.matrix_rank(offsets, tol=1e-9))
    order = np.arange(len(ends))
    if dimension > 1:  # round the polygon, and back to the first corner
        across, up = np.linalg.svd(offsets, full_matrices=False)[2][:2].dot(offsets.T)
        order = np.arctan2(up, across).argsort()[[*order, 0]]
    return points[order].T, dimension
