"""What a linear map with no negative entry, such as a Leslie matrix, does in the long run.

Stages that all lead to each other form a *class*. Each class has a simple dominant eigenvalue, so
working class by class stays accurate where the whole matrix has a repeated one.
"""

from dataclasses import dataclass

import numpy as np

from lvapp.models.maps import Map
from lvapp.models.system import Array, Mask, System

ALIKE = 1e-10
"""Eigenvalues whose moduli differ by less than this share are equally large."""


@dataclass(frozen=True)
class StageMatrix:
    """The matrix A of a map n → An, with its dominant eigenvalue and eigenvectors."""

    matrix: Array
    eigenvalues: tuple[complex, ...]
    """The largest modulus comes first."""
    growth_rate: float
    """λ, the dominant eigenvalue."""
    structure: Array | None = None
    """Its eigenvector, which sums to 1, or None if it has several or λ is 0."""
    values: Array | None = None
    """The reproductive values: its left eigenvector, with 1 as the first entry that is not 0.

    None if λ is 0 or repeated."""
    waves: bool = False
    """Whether a negative or complex eigenvalue is as large as λ, so that shares never settle."""
    chained: bool = False
    """Whether a class that grows by λ feeds another that does. Numbers then outgrow λ's powers."""
    founders: tuple[int, ...] = ()
    """The stages that lead to growth by λ. A start with none of them does less well."""

    @property
    def elasticities(self) -> Array | None:
        """For each entry, the share by which λ changes with a share of it. They sum to 1."""
        if self.values is None or self.structure is None:
            return None
        terms = self.matrix * self.values[:, None] * self.structure
        return terms / terms.sum()


@np.errstate(all="ignore")
def stage_matrix_of(system: System) -> StageMatrix | None:
    """Return the matrix of a map, or None unless it is linear and has no negative entry."""
    if not isinstance(system, Map) or system.discontinuities:
        return None
    size = system.dimension
    points = 10.0 ** (np.linspace(-40, 40, 9) + np.cos(np.arange(9 * size)).reshape(size, 9))
    slopes = system.ahead.jacobians(np.hstack([np.ones((size, 1)), points]))
    matrix = slopes[0]
    if not (abs(slopes - matrix) <= 1e-13 * matrix).all() or system.rates(np.zeros(size)).any():
        return None
    return _analysed(matrix)


def _analysed(matrix: Array) -> StageMatrix:
    size = len(matrix)
    leads = np.linalg.matrix_power((matrix > 0) + np.eye(size), size) > 0  # from column to row
    classes = np.unique(leads & leads.T, axis=0)
    spectra = [np.linalg.eigvals(matrix[np.ix_(own, own)]) for own in classes]
    rate = float(max(values.real.max() for values in spectra))
    every = np.concatenate(spectra).astype(complex)
    every.real[abs(every.real) < 1e-13 * rate] = 0
    roots = tuple(sorted(every.tolist(), key=lambda z: (-float(f"{abs(z):.10g}"), -z.real)))
    if not rate:
        return StageMatrix(matrix, roots, 0.0)
    largest = [values[abs(values) > (1 - ALIKE) * rate] for values in spectra]
    # One stage stands for each class that grows by λ.
    leaders = [_pivot(matrix, own) for own, top in zip(classes, largest, strict=True) if top.size]
    # A class that hangs together by a negligible entry may have λ twice, as far as floats can tell.
    ones = [np.isclose(top, rate) for top in largest]
    simple = all(found.sum() <= 1 for found in ones)
    last = [stage for stage in leaders if leads[leaders, stage].sum() == 1]
    structure = values = None
    if simple and len(last) == 1:
        structure = _eigenvector(matrix, rate, last[0], leads[:, last[0]])
        structure /= structure.sum()
    if simple and len(leaders) == 1:
        values = _eigenvector(matrix.T, rate, last[0], leads[last[0]])
        values /= values[values > 0][0]
    founders = tuple(np.flatnonzero(leads[leaders].any(axis=0)).tolist())
    waves, chained = not np.concatenate(ones).all(), last != leaders
    return StageMatrix(matrix, roots, rate, structure, values, waves, chained, founders)


def _pivot(matrix: Array, own: Mask) -> int:
    """Return the stage without which its class grows least, so that `_eigenvector` is accurate."""

    def growth_without(stage: int) -> float:
        rest = own & (np.arange(len(own)) != stage)
        return abs(np.linalg.eigvals(matrix[np.ix_(rest, rest)])).max(initial=0)

    return min(np.flatnonzero(own).tolist(), key=growth_without)


def _eigenvector(matrix: Array, rate: float, stage: int, reached: Mask) -> Array:
    """Return the eigenvector that is 1 at a stage, and 0 at all that it does not reach."""
    vector = np.eye(len(matrix))[stage]
    rest = reached & (vector == 0)
    gap = rate * np.eye(rest.sum()) - matrix[np.ix_(rest, rest)]
    vector[rest] = abs(np.linalg.solve(gap, matrix[rest, stage]))
    return vector
