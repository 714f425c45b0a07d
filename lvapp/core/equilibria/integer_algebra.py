"""Linear algebra in whole numbers, which is exact."""

import math
from collections.abc import Sequence
from operator import mul

from lvapp.models.system import Whole


def determinant(matrix: Whole) -> int:
    rows, sign = _triangular(matrix)
    return sign * rows[-1][-1] if rows else 1


def solve(matrix: Whole, right: Sequence[int]) -> tuple[list[int], int] | None:
    """Return the x with matrix · x = right, or None if the matrix is singular.

    It is given as its numerators and their positive denominator.
    """
    rows, sign = _triangular([[*row, n] for row, n in zip(matrix, right, strict=True)])
    if not sign:
        return None
    whole, found = abs(rows[-1][-2]) if rows else 1, list[int]()
    for pivot, *others, side in reversed(rows):
        found.insert(0, (whole * side - sum(map(mul, others, found))) // pivot)
    return found, whole


def independent(matrix: Whole) -> list[Sequence[int]]:
    """Return rows that span the same space as a matrix's rows, and as few as can."""
    left, found = list(matrix), []
    while left := [row for row in left if any(row)]:
        found.append(top := left.pop())
        place = next(j for j, n in enumerate(top) if n)
        left = [[top[place] * n - r[place] * m for n, m in zip(r, top, strict=True)] for r in left]
        left = [[n // common for n in row] for row in left if (common := math.gcd(*row))]
    return found


def has_opposite_eigenvalues(matrix: Whole) -> bool:
    """Return whether two eigenvalues add up to 0, as an imaginary pair does (Orlando's formula)."""
    a, places = dict(enumerate(_characteristic(matrix))), range(len(matrix) - 1)
    return not determinant([[a.get(2 * j - i + 1, 0) for j in places] for i in places])


def _characteristic(matrix: Whole) -> list[int]:
    """Return the coefficients of det(λI − matrix) by falling power (Faddeev–LeVerrier)."""
    found, power = [1], [list(row) for row in matrix]
    for k in range(1, len(matrix) + 1):
        found.append(-sum(row[i] for i, row in enumerate(power)) // k)
        for i, row in enumerate(power):
            row[i] += found[-1]
        power = [[sum(map(mul, row, way)) for way in zip(*power, strict=True)] for row in matrix]
    return found


def _triangular(matrix: Whole) -> tuple[list[Sequence[int]], int]:
    """Return the rows from their pivots on, by Bareiss's elimination, and the sign of its swaps.

    The last pivot is the determinant, but for that sign. The sign is 0 for a singular matrix.
    """
    left, done, sign, last = list(matrix), list[Sequence[int]](), 1, 1
    while left:
        place = 0 if left[0][0] else next((i for i, row in enumerate(left) if row[0]), None)
        if place is None:
            return left, 0
        done.append(top := left.pop(place))
        pivot, sign = top[0], -sign if place % 2 else sign
        left = [[(pivot * r[j] - r[0] * top[j]) // last for j in range(1, len(r))] for r in left]
        last = pivot
    return done, sign
