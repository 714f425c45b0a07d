"""The kind of a map's fixed point, by where its eigenvalues lie beside the unit circle."""

from dataclasses import replace

import numpy as np

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.stability import Kind
from lvapp.models.maps import Map
from lvapp.models.system import Array

ON_THE_CIRCLE = 1e-10
"""An eigenvalue whose modulus is this near 1 counts as on the unit circle."""
BESIDE = np.array([3e-3, 1e-2])
"""Where a fixed point on the circle is tested, as shares of the room beside it."""


def as_fixed_point(rest: Equilibrium) -> Equilibrium:
    """Return a zero of the changes F(x) − x with the Jacobian and the eigenvalues of F itself."""
    jacobian = rest.jacobian + np.eye(len(rest.point))
    jacobian[abs(jacobian) < 1e-13] = 0
    values = [0j if abs(z + 1) < 1e-12 else z + 1 for z in rest.eigenvalues]
    ordered = tuple(sorted(values, key=lambda z: (-round(abs(z), 12), -z.real, -z.imag)))
    return Equilibrium(rest.point, kind_of(ordered), ordered, jacobian, discrete=True)


def kind_of(eigenvalues: tuple[complex, ...]) -> Kind:
    """Return the kind of a fixed point. It is stable if every eigenvalue is inside the circle."""
    if not eigenvalues or any(abs(abs(z) - 1) <= ON_THE_CIRCLE for z in eigenvalues):
        return Kind.NON_HYPERBOLIC
    outside = sum(abs(z) > 1 for z in eigenvalues)
    if 0 < outside < len(eigenvalues):
        return Kind.SADDLE
    if len(eigenvalues) != 2:
        return Kind.UNSTABLE if outside else Kind.STABLE
    if eigenvalues[0].imag:
        return Kind.UNSTABLE_SPIRAL if outside else Kind.STABLE_SPIRAL
    return Kind.UNSTABLE_NODE if outside else Kind.STABLE_NODE


def decided_by_steps(system: Map, rest: Equilibrium, room: Array) -> Equilibrium:
    """Return a non-hyperbolic fixed point with its stability, if that can be told.

    For one variable, two steps from either side show whether the distance shrinks.
    """
    if any(abs(z) > 1 + ON_THE_CIRCLE for z in rest.eigenvalues):
        inside = any(abs(z) < 1 - ON_THE_CIRCLE for z in rest.eigenvalues)
        return replace(rest, decided="saddle" if inside else "unstable")
    if len(rest.point) > 1:
        return rest
    offsets = np.concatenate([-BESIDE, BESIDE]) * room
    points = rest.point + offsets[None]
    gains = abs(system.step(system.step(points))[0] - rest.point) / abs(offsets) - 1
    signs = np.where(abs(gains) > 1e-11, np.sign(gains), 0)
    signs = np.where(system.floored & (points[0] < 0), np.roll(signs, 2), signs)
    if (signs[::2] != signs[1::2]).any() or not signs.all():
        return rest
    below, above = signs[::2].tolist()
    decided = "half-stable" if below != above else "stable" if below < 0 else "unstable"
    return replace(rest, decided=decided, from_below=below < 0)
