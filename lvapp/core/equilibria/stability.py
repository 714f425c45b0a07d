"""The kind of an equilibrium, from its exact Jacobian."""

import math
from enum import StrEnum
from itertools import compress, count

import numpy as np
from scipy.linalg import eig, matrix_balance

from lvapp.core.equilibria.integer_algebra import determinant, has_opposite_eigenvalues
from lvapp.models.system import Array, Mask, Whole

ROUNDING = 1e-14
"""The error of a computed eigenvalue, over its condition number and the largest entry."""
RING = 0.1
"""Eigenvalues that differ by more than this share of their size are never one repeated."""


class Kind(StrEnum):
    STABLE_NODE = "stable node"
    UNSTABLE_NODE = "unstable node"
    STABLE_SPIRAL = "stable spiral"
    UNSTABLE_SPIRAL = "unstable spiral"
    SADDLE = "saddle"
    CENTRE = "centre"
    NON_HYPERBOLIC = "non-hyperbolic"
    STABLE = "stable"
    UNSTABLE = "unstable"

    @property
    def stability(self) -> str:
        """One of stable, unstable, saddle, centre and non-hyperbolic."""
        return self.split()[0]


def classify(
    jacobian: Whole, over: int = 1, conservative: bool = False, noise: float = 0
) -> tuple[Kind, tuple[complex, ...]]:
    """Return the kind, and the eigenvalues by falling real part, of the matrix `jacobian` / `over`.

    Imaginary eigenvalues make a centre only if they would make the system `conservative`. `noise`
    is the relative error of a Jacobian that is not exact.
    """
    planar = len(jacobian) == 2
    kind, eigenvalues = (_planar if planar else _by_signs)(jacobian, over, noise)
    if planar and conservative and kind is Kind.NON_HYPERBOLIC and complex(eigenvalues[0]).imag:
        kind = Kind.CENTRE
    return kind, tuple(sorted(map(complex, eigenvalues), key=lambda z: (-z.real, -z.imag)))


def eigenvectors(jacobian: Array, eigenvalues: tuple[complex, ...]) -> list[tuple[float, Array]]:
    """Return each real eigenvalue of a 2×2 matrix with its eigenvector, once for each direction."""
    if not eigenvalues or eigenvalues[0].imag:
        return []
    (a, b), (c, d) = jacobian
    if b == c == 0:
        return [(a, np.array([1.0, 0.0])), (d, np.array([0.0, 1.0]))]
    found = []
    for value in dict.fromkeys(z.real for z in eigenvalues):
        # Either row of J − λI gives the direction. One of them may be mostly rounding error.
        first = abs(value - a) > abs(value - d) or (a == d and b != 0)
        found.append((value, np.array([b, value - a] if first else [value - d, c])))
    return found


def _planar(jacobian: Whole, over: int, noise: float) -> tuple[Kind, list[complex]]:
    (a, b), (c, d) = jacobian
    trace, product, square = a + d, a * d - b * c, over * over
    discriminant = trace * trace - 4 * product if b and c else 0  # a triangular matrix is real
    if noise and abs(discriminant) / square <= noise * (trace * trace / square):
        discriminant = 0
    if noise and trace * trace / square <= noise * noise * (product / square):
        trace = 0
    middle, root = trace / over / 2, math.sqrt(abs(discriminant) / square) / 2
    eigenvalues: list[complex]
    if not b or not c:
        eigenvalues = [a / over, d / over]
    elif discriminant < 0:
        eigenvalues = [complex(middle, root), complex(middle, -root)]
    else:
        # The smaller root comes from the product, so it keeps its digits in a stiff system.
        larger = middle + math.copysign(root, middle)
        eigenvalues = [larger, product / square / larger if product else 0.0]

    if product < 0:
        return Kind.SADDLE, eigenvalues
    if not product or not trace:
        return Kind.NON_HYPERBOLIC, eigenvalues
    if discriminant < 0:
        return Kind.STABLE_SPIRAL if trace < 0 else Kind.UNSTABLE_SPIRAL, eigenvalues
    return Kind.STABLE_NODE if trace < 0 else Kind.UNSTABLE_NODE, eigenvalues


def _by_signs(jacobian: Whole, over: int, noise: float) -> tuple[Kind, list[complex]]:
    """Classify block by block, so that a chain or an absent species gives exact eigenvalues."""
    eigenvalues, border = list[complex](), False
    for members in blocks_of(np.array(jacobian, bool)):
        block = [[jacobian[i][j] for j in members] for i in members]
        values = _eigenvalues(np.array([[n / over for n in row] for row in block]))
        slant = min((abs(z.real / z.imag) for z in values if z.imag), default=1)
        border |= slant < noise or (slant < 1e-6 and has_opposite_eigenvalues(block))
        if not determinant(block):
            border, values[values.index(min(values, key=abs))] = True, 0j
        eigenvalues += values
    if border:
        return Kind.NON_HYPERBOLIC, [_on_the_axis(z) for z in eigenvalues]
    growing = sum(z.real > 0 for z in eigenvalues)
    return {0: Kind.STABLE, len(jacobian): Kind.UNSTABLE}.get(growing, Kind.SADDLE), eigenvalues


def blocks_of(links: Mask) -> list[tuple[int, ...]]:
    """Return the groups of variables that feed back on each other, given which affects which."""
    reach = links | np.eye(len(links), dtype=bool)
    for _ in range((len(links) - 1).bit_length()):
        reach = reach @ reach
    return list({tuple(compress(count(), row)): None for row in (reach & reach.T).tolist()})


def _eigenvalues(matrix: Array) -> list[complex]:
    """Return a matrix's eigenvalues. Those that rounding has split apart are made equal again.

    One that repeats n times with a single eigenvector is split by the nth root of the rounding
    error, into a ring whose mean is exact.
    """
    if len(matrix) == 1:
        return [complex(matrix[0, 0])]
    values = np.linalg.eigvals(matrix).astype(complex)
    near = abs(values - values[:, None]) <= RING * abs(values)
    if near.sum() == len(values) and abs(values).min() > 1e-4 * abs(values).max():
        return values.tolist()
    matrix = matrix_balance(matrix, permute=False)[0]
    values, left, right = eig(matrix, left=True)
    errors = ROUNDING * abs(matrix).max() / (abs((left.conj() * right).sum(axis=0)) + 1e-300)
    # An eigenvalue that came out exactly repeated has no finite estimate, and needs none.
    errors = np.minimum(errors, RING * abs(values) + math.sqrt(ROUNDING) * abs(matrix).max())
    for ring in blocks_of(abs(values - values[:, None]) <= np.minimum.outer(errors, errors)):
        mean = values[list(ring)].mean()
        values[list(ring)] = mean if abs(mean.imag) > errors[ring[0]] or not ring[1:] else mean.real
    return values.tolist()


def _on_the_axis(z: complex) -> complex:
    return complex(0, z.imag) if abs(z.real) < 1e-11 * abs(z.imag) else z


def invariants(eigenvalues: tuple[complex, ...]) -> tuple[float, float, float]:
    """Return the trace, determinant and discriminant, from the eigenvalues to keep exact zeros."""
    first, second = eigenvalues
    return (first + second).real, (first * second).real, ((first - second) ** 2).real
