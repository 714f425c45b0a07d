"""Which eigenvalues attract. Every judgement of stability in a sweep or a map is made here."""

import numpy as np
from numpy.typing import NDArray

from lvapp.models.system import Array

Complex = NDArray[np.complex128]

NOISE = 1e-11
"""A number that is this small beside its own terms counts as 0."""
ROUNDING = 1e-14
"""The error of any eigenvalue, as a share of the largest."""


def spectra(jacobians: Array) -> Complex:
    """Return the eigenvalues of each matrix, the least attracting first. Undefined ones give 0."""
    usable = np.isfinite(jacobians).all(axis=(-2, -1), keepdims=True)
    values = np.linalg.eigvals(np.where(usable, jacobians, 0)).astype(complex)
    return np.take_along_axis(values, np.argsort(-growth_of(values), kind="stable"), -1)


def growth_of(eigenvalues: Complex) -> Array:
    """Return the rate at which a disturbance grows along each eigenvector. Negative attracts."""
    return eigenvalues.real


def clear_growth_of(eigenvalues: Complex) -> Array:
    """Return `growth_of` for rows of eigenvalues, with 0 where it may be only rounding error."""
    sizes, growth = abs(eigenvalues), growth_of(eigenvalues)
    noise = NOISE * sizes + ROUNDING * sizes.max(axis=-1, keepdims=True, initial=0)
    return np.where(abs(growth) > noise + 1e-90, growth, 0.0)
