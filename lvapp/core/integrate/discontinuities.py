"""What corners and jumps in the rates do: they leave no Jacobian, and a jump can hold an orbit."""

import numpy as np

from lvapp.models.system import Array, Mask, System

NEAR = 1e-6
"""A point this near a discontinuity lies on it, as a share of the scale."""
HOPS = (NEAR, 1e-8, 1e-10)
"""How far an orbit is carried across a jump, as a share of the scale: the least that will do."""
FURTHER = 100
NO_BEND = 1e-6
"""As a share of the slopes: a departure from the tangent that rounding could give."""


@np.errstate(all="ignore")
def has_no_derivative(system: System, point: Array, scale: Array) -> bool:
    """Return whether the rates have a corner or a jump at a point.

    They do if they depart from their tangent about as steeply near the point as further off.
    So x|x| has a derivative at 0, and |x| has none.
    """
    if not system.discontinuities:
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
    """Return whether each point is about to cross a jump beyond which the flow leads back."""
    moment, move = _stride(system, points, NEAR * scale)
    beyond = points + move
    if not (crossing := _crosses(system, points, beyond)).any():
        return crossing.any(axis=0)
    here, there = system.sides(points), system.sides(beyond)
    later = system.sides(beyond + moment * system.rates(beyond))
    return (crossing & ((later - there) * (there - here) < 0)).any(axis=0)


@np.errstate(all="ignore")
def hopped(system: System, points: Array, scale: Array) -> Array:
    """Return the points, with any that is at a jump put just beyond it, as the solver may stall."""
    moves = np.zeros_like(points)
    for hop in HOPS:
        move = _stride(system, points, hop * scale)[1]
        moves = np.where(_crosses(system, points - move, points + move).any(axis=0), move, moves)
    return points + moves


def _stride(system: System, points: Array, reach: Array) -> tuple[Array, Array]:
    """The time in which each point goes so far, and its move."""
    rates = system.rates(points)
    moment = 1 / abs(rates.T / reach).max(axis=1)
    return moment, moment * rates


def _crosses(system: System, starts: Array, ends: Array) -> Mask:
    jumps = np.array([[discontinuity.kind == "jump"] for discontinuity in system.discontinuities])
    crossing: Mask = (system.sides(starts) * system.sides(ends) <= 0) & jumps
    return crossing
