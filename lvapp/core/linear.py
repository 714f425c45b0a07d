"""Exact linear algebra for matrices of up to three rows."""

from fractions import Fraction

from lvapp.models.system import Matrix, Vector


def determinant(matrix: Matrix) -> Fraction:
    if len(matrix) < 2:
        return matrix[0][0] if matrix else Fraction(1)
    if len(matrix) == 2:
        (a, b), (c, d) = matrix
        return a * d - b * c if b and c else a * d
    total = Fraction(0)
    for j, entry in enumerate(matrix[0]):
        term = entry * determinant(tuple(row[:j] + row[j + 1 :] for row in matrix[1:]))
        total = total - term if j % 2 else total + term
    return total


def solve(matrix: Matrix, right: Vector) -> Vector | None:
    """The x with matrix · x = right, by Cramer's rule, or None if the matrix is singular."""
    whole = determinant(matrix)
    if not whole:
        return None
    return tuple(
        determinant(tuple((*row[:j], right[i], *row[j + 1 :]) for i, row in enumerate(matrix)))
        / whole
        for j in range(len(matrix))
    )
