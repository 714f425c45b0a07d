"""Which way small orbits wind at a Hopf point, which says whether a stable cycle is born there."""

import math

import numpy as np

from lvapp.core.budget import Budget, weight
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.neighbourhood import Drift, drift
from lvapp.core.equilibria.stability import Kind
from lvapp.models.model import Point
from lvapp.models.system import Array, System

STEPS = (2e-4, 1e-3)
"""The derivatives are taken over both of these shares of the scale, and must agree."""
CANCELS = 1e-5
"""A coefficient this small beside its terms is 0."""


@np.errstate(all="ignore")
def drift_at(
    system: System, point: Point, jacobian: Array, pace: complex, scale: Array, budget: Budget
) -> Drift | None:
    """Return the drift round a Hopf point whose eigenvalue is `pace`, or None if it is unclear.

    In the plane the return map measures it, even if the cubic terms cancel. Beyond the plane it is
    the sign of the first Lyapunov coefficient.
    """
    if len(point) == 2:
        centre = Equilibrium(point, Kind.NON_HYPERBOLIC, (pace, pace.conjugate()), jacobian)
        return drift(system, centre, scale, 100 * math.tau / pace.imag, budget)
    budget.spend(weight(20 * (system.cost + system.slopes_cost), 5))
    try:
        fine, coarse = (_terms(system, np.array(point), pace, scale, step) for step in STEPS)
    except np.linalg.LinAlgError:  # another eigenvalue is 0, or in resonance
        return None
    coefficient = fine.sum().real
    if abs(coefficient) <= CANCELS * abs(fine).sum() + 1e-7 * pace.imag:
        return Drift(0, False)
    agree = abs(coarse.sum().real / coefficient - 1) < 0.2
    return Drift(1 if coefficient > 0 else -1, True) if agree else None


def _terms(system: System, point: Array, pace: complex, scale: Array, step: float) -> np.ndarray:
    """Return three terms whose sum's real part has the sign of the first Lyapunov coefficient.

    With eigenvectors q and p, and second and third derivatives B and C, they are p·C(q, q̄, q),
    −2p·B(q, A⁻¹B(q, q̄)) and p·B(q̄, (2iω − A)⁻¹B(q, q)).
    """

    def jacobians(*offsets: Array) -> Array:
        points = (point + step * scale * np.array(offsets)).T
        return system.jacobians(points) * scale / scale[:, None]

    (a,) = jacobians(0 * point)
    values, vectors = np.linalg.eig(a)
    q = vectors[:, abs(values - pace).argmin()]
    values, vectors = np.linalg.eig(a.T)
    p = vectors[:, abs(values - pace).argmin()]
    beside = jacobians(q.real, -q.real, q.imag, -q.imag)
    b = (beside[0] - beside[1] + 1j * (beside[2] - beside[3])) / (2 * step)  # B(q, ·)
    c = (beside.sum(axis=0) - 4 * a) / step**2  # C(q, q̄, ·)
    mean = np.linalg.solve(a, b @ q.conj())
    double = np.linalg.solve(2j * pace.imag * np.eye(len(a)) - a, b @ q)
    return np.array([c @ q, -2 * b @ mean, b.conj() @ double]) @ p / (p @ q)
