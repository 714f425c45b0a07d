"""What corners and jumps in the rates do: they leave no Jacobian, and a jump can hold an orbit."""

import numpy as np

from lvapp.models.system import Array, Mask, System

NEAR = 1e-6
"""How near a seam a point lies on it, as a share of the scale."""
FURTHER = 100
NO_BEND = 1e-6
"""As a share of the slopes: a departure from the tangent that rounding could give."""


@np.errstate(all="ignore")
def has_no_derivative(system: System, point: Array, scale: Array) -> bool:
    """Whether the rates depart from their tangent no less steeply near a point than further off.

    So x|x| has a derivative at 0, and |x| has none.
    """
    if not system.seams:
        return False
    ways = np.hstack([np.diag(scale), -np.diag(scale)])
    signs = np.sign(system.sides(point[:, None] + NEAR * ways))
    if (signs == signs[:, :1]).all():
        return False
    here, tangent = system.rates(point[:, None]), system.jacobians(point[:, None])[0] @ ways
    near, far = (
        abs((system.rates(point[:, None] + step * ways) - here) / step - tangent)
        for step in (NEAR, NEAR * FURTHER)
    )
    bent = near > NO_BEND * abs(tangent).max(axis=1, keepdims=True)
    return bool((bent & (near > far / 2)).any())


@np.errstate(all="ignore")
def held(system: System, points: Array, scale: Array) -> Mask:
    """Whether each point is about to cross a jump beyond which the flow leads back."""
    rates = system.rates(points)
    moment = NEAR / abs(rates.T / scale).max(axis=1)
    beyond = points + moment * rates
    here, there = system.sides(points), system.sides(beyond)
    crossing = (here * there <= 0) & np.array([[seam.kind == "jump"] for seam in system.seams])
    if not crossing.any():
        return crossing.any(axis=0)
    later = system.sides(beyond + moment * system.rates(beyond))
    return (crossing & ((later - there) * (there - here) < 0)).any(axis=0)
