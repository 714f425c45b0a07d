"""Which eigenvalues attract. Every judgement of an equilibrium's stability in a sweep is made here.

They are those of the rates. In `discrete` time the rates are F(x) − x, so a multiplier is 1 + λ.
"""

import numpy as np
from numpy.typing import NDArray

from lvapp.models.system import Array

Complex = NDArray[np.complex128]

NOISE = 1e-11
"""A number that is this small beside its own terms counts as 0."""
ROUNDING = 1e-14
"""The error of any eigenvalue, as a share of the largest."""


def spectra(jacobians: Array, discrete: bool) -> Complex:
    """Return the eigenvalues of each matrix, the least attracting first. Undefined ones give 0."""
    usable = np.isfinite(jacobians).all(axis=(-2, -1), keepdims=True)
    values = np.linalg.eigvals(np.where(usable, jacobians, 0)).astype(complex)
    return np.take_along_axis(values, np.argsort(-growth_of(values, discrete), kind="stable"), -1)


def growth_of(eigenvalues: Complex, discrete: bool) -> Array:
    """Return the rate at which a disturbance grows along each eigenvector. Negative attracts."""
    if discrete:  # (|1 + λ|² − 1)/2, in a form that keeps the digits of a small λ
        return eigenvalues.real + abs(eigenvalues) ** 2 / 2
    return eigenvalues.real


def clear_growth_of(eigenvalues: Complex, discrete: bool) -> Array:
    """Return `growth_of` for rows of eigenvalues, with 0 where it may be only rounding error."""
    sizes, growth = abs(eigenvalues), growth_of(eigenvalues, discrete)
    noise = NOISE * sizes + ROUNDING * sizes.max(axis=-1, keepdims=True, initial=0)
    return np.where(abs(growth) > noise + 1e-90, growth, 0.0)
