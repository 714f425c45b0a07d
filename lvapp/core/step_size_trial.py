"""Compares a fixed-step method, Euler or RK4, with the true trajectory, for the step-size lab."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.attractors.cycles import Chaos
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.integrate.fixed_step import METHODS, Method, fixed_steps
from lvapp.core.integrate.interventions import Intervention, stops_of
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.trajectories import Trajectory
from lvapp.models.system import Array, System

MOST_STEPS = 5000
"""The most steps of the chosen size that a trial takes."""
FAILURE = 0.25
"""An error above this fraction of a species' largest true size makes the picture misleading."""


@dataclass(frozen=True)
class Trial:
    """A run with fixed steps, and how it compares with the true trajectory."""

    method: Method
    step: float
    times: Array
    truth: Array
    """The true states at `times`."""
    points: Array
    """The method's states, one row per species. They stop short if the method overflows."""
    error: float
    """The largest error at any step, in the species' units. It is infinite after an overflow."""
    halved_error: float
    """The largest error over the same time, with steps half as long."""
    relative_error: float
    """The largest error as a fraction of that species' largest true size."""
    crosses_zero: bool
    """Whether the method changed the sign of a variable whose true solution cannot cross 0."""
    amplification: float | None
    """The largest factor by which a step multiplies a small deviation from the final equilibrium.

    It is None unless the true curve tends to a stable equilibrium.
    """
    smooth: bool
    """Whether the true curve meets no corner, jump or singularity, which would lower the order."""
    interrupted: bool
    """Whether an event or an extinction ends the comparison before the true run ends."""
    blows_up: bool
    """Whether the true curve blows up, in which case no step is short enough to follow it."""
    chaotic: bool
    """Whether the true curve is chaotic, in which case no step is short enough to follow it."""

    @property
    def unstable(self) -> bool:
        """Whether the steps fail to damp a deviation from the stable equilibrium."""
        return (self.amplification or 0) >= 1

    @property
    def strays(self) -> bool:
        """Whether the error exceeds `FAILURE` of some species' largest true size."""
        return self.relative_error > FAILURE

    @property
    def failed(self) -> bool:
        """Whether it crosses 0, is unstable, overflows, or strays without chaos or a blow-up."""
        broken = self.crosses_zero or self.unstable or not math.isfinite(self.error)
        return broken or (self.strays and not (self.chaotic or self.blows_up))


@np.errstate(all="ignore")
def try_steps(
    system: System,
    truth: Trajectory,
    name: str,
    step: float,
    events: Sequence[Intervention],
    chaos: Sequence[Chaos],
) -> Trial | None:
    """Run the fixed-step method `name` from the start of `truth`, and return how the two compare.

    It takes whole steps, up to `MOST_STEPS`, as far as the trajectory's first event, extinction or
    end. `chaos` lists the system's chaotic attractors. A map has no step size, and gives None.
    """
    if system.discrete:
        return None
    begin, system = truth.start_time, system.at(truth.start_time)
    first_event = stops_of([event for event in events if event.time >= begin], np.inf)[0]
    ends = [one.outcome is Outcome.EXTINCT or one.end_time >= first_event for one in truth.segments]
    whole = Trajectory(truth.segments[: [*ends[:-1], True].index(True) + 1], truth.outcome, None)
    method, orbit, start = METHODS[name], whole.solution, truth.start
    interrupted = orbit is not truth.solution
    # A curve that blows up is known only to a little before it does.
    known = orbit.end_time if orbit.period else orbit.times[-1]
    span = min(known - begin, MOST_STEPS * step)

    def run(h: float) -> tuple[Array, Array, Array, Array]:
        """Return the steps' times, the true states, the method's states and their errors."""
        count = int(span / h * (1 + 1e-9))
        times = begin + h * np.arange(count + 1, dtype=np.float64)
        exact = whole.at(times) if count else start[:, None]
        points = fixed_steps(system, method, start, h, count)
        return times, exact, points, np.nan_to_num(abs(points - exact), nan=np.inf, posinf=np.inf)

    times, exact, points, errors = run(step)
    *_, halved_errors = run(step / 2)
    sizes = abs(exact).max(axis=1, keepdims=True)
    goal = None if interrupted or system.timed else truth.destination
    settles = isinstance(goal, Equilibrium) and goal.stable and goal.point != tuple(start)
    values = goal.eigenvalues if isinstance(goal, Equilibrium) and settles else ()
    factors = [method.amplification(step * z) for z in values if abs(step * z) > 1e-9]
    finite = np.isfinite(points).all(axis=0)
    passed = [system.with_clock(one.points, one.times - begin) for one in whole.segments]
    reached = np.concatenate([one.times for one in whole.segments]) <= times[-1]
    sides = np.sign(system.clocked.sides(np.hstack(passed)[:, reached]))
    singular = orbit.outcome is Outcome.UNDEFINED or any(
        time != orbit.end_time for _, time in orbit.extinctions
    )
    return Trial(
        method,
        step,
        times[finite],
        exact[:, finite],
        points[:, finite],
        float(errors.max()),
        float(halved_errors.max()),
        float((errors / np.where(sizes, sizes, 1)).max()),
        bool((points * start[:, None] < 0)[system.factored].any()),
        max(factors, default=None) if start[system.factored].all() else None,
        smooth=not singular and bool((sides == sides[:, -1:]).all()),
        blows_up=orbit.outcome is Outcome.BLOW_UP,
        interrupted=interrupted,
        chaotic=not truth.destination and any(one.holds(orbit.end) for one in chaos),
    )
