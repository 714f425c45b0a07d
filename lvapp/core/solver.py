"""SciPy's LSODA under a work budget, keeping every step that it takes."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from lvapp.models.system import Array

FINEST = 2.3e-14
"""About the least relative tolerance that LSODA takes."""
JACOBIAN_WORK = 8

warnings.filterwarnings("ignore", category=ODEintWarning)  # a failure is reported as a result


@dataclass(frozen=True)
class Steps:
    times: Array
    states: Array
    """One row per time."""
    complete: bool
    """False if the budget ran out or the solver gave up."""
    failed: bool
    """True if it gave up."""
    work: int
    """In evaluations of the rates."""


class Budget:
    """Work that may still be done, in seconds of a typical core.

    It is estimated from counts and not timed, so the same link always has the same answer.
    """

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds

    def steps(self, cost: int, orbits: int) -> int:
        return int(self.seconds / (2.5 * self._evaluation(cost, orbits)))

    def spend(self, evaluations: int, cost: int, orbits: int) -> None:
        self.seconds -= (evaluations + 40) * self._evaluation(cost, orbits)

    @staticmethod
    def _evaluation(cost: int, orbits: int) -> float:
        each = min(0.04 * orbits, 0.8 + 0.004 * orbits)  # in plain floats, or in arrays
        return 1e-6 * (6 + 0.25 * orbits + cost * each)


class _Arrived(Exception):
    """Ends a solve from within."""


def march(
    rates: Callable[[float, Array], Array],
    start: Array,
    duration: float,
    *,
    tolerance: float | Array,
    relative: float | Array = FINEST,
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
    trial_time, trial, work = 0.0, start, 0

    def watched(time: float, state: Array) -> Array:
        nonlocal trial_time, trial, work
        work += 1
        if time > trial_time > times[-1]:
            times.append(trial_time)
            states.append(trial)
            if until and until(trial_time, trial):
                raise _Arrived
        trial_time, trial = time, state.copy()
        return rates(time, state)

    def counted(time: float, state: Array) -> Array | None:
        nonlocal work
        work += JACOBIAN_WORK
        return jacobian(time, state) if jacobian else None

    try:
        solved, report = odeint(
            watched,
            start,
            [0.0, duration],
            Dfun=jacobian and counted,
            ml=band,
            mu=band,
            rtol=relative,
            atol=tolerance,
            tcrit=[duration],
            mxstep=max(budget, 1),
            tfirst=True,
            full_output=True,
        )
    except _Arrived:
        return Steps(np.array(times), np.array(states), True, False, work)
    complete = report["message"] == "Integration successful." and np.isfinite(solved[1]).all()
    if complete:
        kept = max(int(np.searchsorted(times, duration * (1 - 1e-12))), 1)
        times[kept:], states[kept:] = [duration], [solved[1]]
    failed = not complete and not report["message"].startswith("Excess work")
    return Steps(np.array(times), np.array(states), bool(complete), failed, work)
