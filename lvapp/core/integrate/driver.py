"""SciPy's LSODA under a work budget, keeping every step that it takes."""

import warnings
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from lvapp.core.budget import overdue
from lvapp.core.integrate.solution import SLIVER
from lvapp.models.system import Array

FINEST = 2.3e-14
"""About the least relative tolerance that LSODA takes."""
FEWEST_STEPS = 12
"""Left alone, the last steps grow tenfold each, and the curve between them is poorly known."""
JACOBIAN_WORK = 8
STALLED = 400
"""The work in which the solver must take a step."""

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


class _Arrived(Exception):
    """Ends a solve from within."""


class _Spent(Exception):
    """Likewise, at the deadline or when the steps are too short to move the clock."""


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
    backwards: bool = False,
    every: int = 1,
    longest: float = np.inf,
) -> Steps:
    """Integrate from time 0 to `duration`, or `until` a state, in at most `budget` steps.

    `band` is the half-width of the Jacobian's band, and `jacobian` is in banded form. Times
    count up from 0 even when going `backwards`. `until` is asked after `every` so many steps.
    No step is longer than `longest`.

    Stepping the solver from Python would double the cost, and odeint does not return its steps.
    They are read off its calls to `rates`: it moves on to a later time only once it has accepted a
    step, and its last trial of that step is within a few tolerances of the result.
    """
    # Bytes are the quickest copy, of which there is one for each evaluation.
    trial = start.astype(float).tobytes()
    times, states = [0.0], [trial]
    trial_time, work, moved, way = 0.0, 0, 0, -1.0 if backwards else 1.0

    def watched(time: float, state: Array) -> Array:
        nonlocal trial_time, trial, work, moved
        work, time = work + 1, way * time
        if time > trial_time > times[-1]:
            times.append(trial_time)
            states.append(trial)
            moved = work
            if not len(times) % 512 and overdue():
                raise _Spent
            if until and not len(times) % every and until(trial_time, np.frombuffer(trial)):
                raise _Arrived
        elif work > moved + STALLED:
            raise _Spent
        trial_time, trial = time, state.tobytes()
        return rates(time, state)

    def counted(time: float, state: Array) -> Array | None:
        nonlocal work
        work += JACOBIAN_WORK
        return jacobian(time, state) if jacobian else None

    def taken(complete: bool, failed: bool = False) -> Steps:
        rows = np.frombuffer(bytearray().join(states)).reshape(len(times), -1)
        knots = np.array(times)
        spans = knots[1:] - knots[:-1]
        # Over a sliver, those few tolerances would pass for a steep slope. Its end stands for both.
        if (slivers := (spans[1:] < SLIVER * spans[:-1]).nonzero()[0]).size:
            knots, rows = (np.delete(each, slivers + 1, axis=0) for each in (knots, rows))
        return Steps(knots, rows, complete, failed, work)

    try:
        solved, report = odeint(
            watched,
            start,
            [0.0, way * duration],
            Dfun=jacobian and counted,
            ml=band,
            mu=band,
            rtol=relative,
            atol=tolerance,
            tcrit=[way * duration],
            hmax=min(duration / FEWEST_STEPS, longest),
            mxstep=max(budget, 1),
            tfirst=True,
            full_output=True,
        )
    except _Arrived:
        return taken(complete=True)
    except _Spent:
        return taken(complete=False)
    complete = report["message"] == "Integration successful." and np.isfinite(solved[1]).all()
    if complete:
        kept = max(bisect_left(times, duration * (1 - 1e-12)), 1)
        times[kept:], states[kept:] = [duration], [solved[1].tobytes()]
    failed = not complete and not report["message"].startswith("Excess work")
    return taken(bool(complete), failed)
