"""Linear algebra in whole numbers, for matrices of up to three rows."""

from collections.abc import Sequence

from lvapp.models.system import Whole


def determinant(matrix: Whole) -> int:
    if len(matrix) < 2:
        return matrix[0][0] if matrix else 1
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        return a * d - b * c
    return sum(
        (-1) ** j * entry * determinant([[*row[:j], *row[j + 1 :]] for row in matrix[1:]])
        for j, entry in enumerate(matrix[0])
    )


def solve(matrix: Whole, right: Sequence[int]) -> tuple[list[int], int] | None:
    """Return the x with matrix · x = right, by Cramer's rule, or None if the matrix is singular.

    It is given as its numerators and their positive denominator.
    """
    if not (whole := determinant(matrix)):
        return None
    columns, sign = list(zip(*matrix, strict=True)), 1 if whole > 0 else -1
    minors = [determinant([*columns[:j], right, *columns[j + 1 :]]) for j in range(len(matrix))]
    return [sign * minor for minor in minors], abs(whole)
