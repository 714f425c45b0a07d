"""SciPy's LSODA under a work budget, keeping every step that it takes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import LSODA

from lvapp.models.system import Array

# The states are logarithms, so the absolute tolerance is the one that matters. This is about the
# least relative tolerance that LSODA takes.
RELATIVE_TOLERANCE = 2.3e-14


@dataclass(frozen=True)
class Steps:
    times: Array
    states: Array
    """One row per time."""
    complete: bool
    """False if the budget ran out or the solver gave up."""


def march(
    rates: Callable[[float, Array], Array],
    start: Array,
    duration: float,
    *,
    tolerance: float,
    budget: int,
    band: int,
    jacobian: Callable[[float, Array], Array] | None = None,
    until: Callable[[float, Array], bool] | None = None,
) -> Steps:
    """Integrate from time 0 to `duration`, or `until` a state, in at most `budget` steps.

    `band` is the half-width of the Jacobian's band, and `jacobian` is in banded form.
    """
    solver = LSODA(
        rates,
        0.0,
        start,
        duration,
        rtol=RELATIVE_TOLERANCE,
        atol=tolerance,
        jac=jacobian,
        lband=band,
        uband=band,
    )
    times, states, complete = [0.0], [start], False
    for _ in range(budget):
        solver.step()
        if solver.status == "failed":
            break
        if solver.t > times[-1]:
            times.append(solver.t)
            states.append(solver.y)
        if solver.status == "finished" or (until and until(solver.t, solver.y)):
            complete = True
            break
    return Steps(np.array(times), np.array(states), complete)
