"""SciPy's LSODA under a work budget, keeping every step that it takes."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from lvapp.models.system import Array

# The states are logarithms, so the absolute tolerance is the one that matters. This is about the
# least relative tolerance that LSODA takes.
RELATIVE_TOLERANCE = 2.3e-14

warnings.filterwarnings("ignore", category=ODEintWarning)  # a failure is reported as a result


@dataclass(frozen=True)
class Steps:
    times: Array
    states: Array
    """One row per time."""
    complete: bool
    """False if the budget ran out or the solver gave up."""


class _Arrived(Exception):
    """Ends a solve from within."""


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

    Stepping the solver from Python would double the cost, and odeint does not return its steps.
    They are read off its calls to `rates`: it moves on to a later time only once it has accepted a
    step, and its last trial of that step is within a few tolerances of the result.
    """
    times, states = [0.0], [start]
    trial_time, trial = 0.0, start

    def watched(time: float, state: Array) -> Array:
        nonlocal trial_time, trial
        if time > trial_time > times[-1]:
            times.append(trial_time)
            states.append(trial)
            if until and until(trial_time, trial):
                raise _Arrived
        trial_time, trial = time, state.copy()
        return rates(time, state)

    try:
        solved, report = odeint(
            watched,
            start,
            [0.0, duration],
            Dfun=jacobian,
            ml=band,
            mu=band,
            rtol=RELATIVE_TOLERANCE,
            atol=tolerance,
            tcrit=[duration],
            mxstep=max(budget, 1),
            tfirst=True,
            full_output=True,
        )
    except _Arrived:
        return Steps(np.array(times), np.array(states), True)
    complete = report["message"] == "Integration successful." and np.isfinite(solved[1]).all()
    if complete:
        kept = np.searchsorted(times, duration * (1 - 1e-12))
        times[kept:], states[kept:] = [duration], [solved[1]]
    return Steps(np.array(times), np.array(states), bool(complete))
