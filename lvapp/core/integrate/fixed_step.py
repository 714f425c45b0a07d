"""Euler's method and classical Runge–Kutta, as a student would do them, beside the truth."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.attractors.cycles import Chaos
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.integrate.orbit import Ending
from lvapp.core.trajectories import Trajectory
from lvapp.models.system import Array, System

MOST_STEPS = 5000
FAILURE = 0.25
"""An error of this share of a species' largest true size changes the story that is told."""
LARGEST = 1e30

Rates = Callable[[Array], Array]


def _euler(rates: Rates, state: Array, h: float) -> Array:
    return state + h * rates(state)


def _rk4(rates: Rates, state: Array, h: float) -> Array:
    k1 = rates(state)
    k2 = rates(state + h / 2 * k1)
    k3 = rates(state + h / 2 * k2)
    k4 = rates(state + h * k3)
    return state + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)


@dataclass(frozen=True)
class Method:
    name: str
    order: int
    advance: Callable[[Rates, Array, float], Array]

    def amplification(self, z: complex) -> float:
        """What one step does to a small deviation, where z is h times an eigenvalue."""
        return abs(sum(z**n / math.factorial(n) for n in range(self.order + 1)))


METHODS = {"euler": Method("Euler", 1, _euler), "rk4": Method("RK4", 4, _rk4)}


@dataclass(frozen=True)
class Trial:
    method: Method
    step: float
    times: Array
    points: Array
    """One row per species. They stop short if the method overflows."""
    error: float
    """The largest at any step, in the units of the species. Infinite after an overflow."""
    halved_error: float
    """The same at the same times, with steps half as long."""
    relative_error: float
    crosses_zero: bool
    """Whether a variable changed its sign, which the true one cannot."""
    amplification: float | None
    """Of a small deviation from the stable equilibrium that the true trajectory tends to."""
    smooth: bool
    """Whether the true curve meets no corner, jump or singularity, which would lower the order."""
    blows_up: bool
    chaotic: bool
    """Both are of the true curve, which no step is then short enough to follow to its end."""

    @property
    def unstable(self) -> bool:
        return (self.amplification or 0) >= 1

    @property
    def strays(self) -> bool:
        return self.relative_error > FAILURE

    @property
    def failed(self) -> bool:
        broken = self.crosses_zero or self.unstable or not math.isfinite(self.error)
        return broken or (self.strays and not (self.chaotic or self.blows_up))


@np.errstate(all="ignore")
def try_steps(
    system: System, truth: Trajectory, name: str, step: float, chaos: Sequence[Chaos]
) -> Trial:
    """Whole steps from the start of a trajectory, to its first event or extinction or its end."""
    method, orbit, start = METHODS[name], truth.segments[0], truth.start
    # A curve that blows up is known only to a little before it does.
    known = orbit.end_time if orbit.period else orbit.curve.times[-1]
    count = min(int(known / step * (1 + 1e-9)), MOST_STEPS)
    times = step * np.arange(count + 1, dtype=np.float64)
    exact = orbit.at(times) if count else start[:, None]
    points = march(system, method, start, step, count)
    halved = march(system, method, start, step / 2, 2 * count)[:, ::2]
    errors, halved_errors = (
        np.nan_to_num(abs(run - exact), nan=np.inf, posinf=np.inf) for run in (points, halved)
    )
    sizes = abs(exact).max(axis=1, keepdims=True)
    goal = None if truth.earlier else truth.destination
    settles = isinstance(goal, Equilibrium) and goal.stable and goal.point != tuple(start)
    values = goal.eigenvalues if isinstance(goal, Equilibrium) and settles else ()
    factors = [method.amplification(step * z) for z in values if abs(step * z) > 1e-9]
    finite = np.isfinite(points).all(axis=0)
    sides = np.sign(system.sides(orbit.curve.points[:, orbit.curve.times <= times[-1]]))
    singular = orbit.ending is Ending.UNDEFINED or orbit.lateness > 0
    return Trial(
        method,
        step,
        times[finite],
        points[:, finite],
        float(errors.max()),
        float(halved_errors.max()),
        float((errors / np.where(sizes, sizes, 1)).max()),
        bool((points * start[:, None] < 0)[system.logged].any()),
        max(factors, default=None) if start[system.logged].all() else None,
        smooth=not singular and bool((sides == sides[:, -1:]).all()),
        blows_up=orbit.ending is Ending.BLOW_UP,
        chaotic=not truth.destination and any(one.holds(orbit.end) for one in chaos),
    )


def march(system: System, method: Method, start: Array, step: float, count: int) -> Array:
    """The start and `count` states after it. They are NaN once the method has overflowed."""
    logged, growth = system.logged, system.scalar_growth

    def rates(state: Array) -> Array:
        return np.where(logged, state, 1.0) * np.array(growth(*state.tolist()), dtype=float)

    points = np.full((len(start), count + 1), np.nan)
    points[:, 0] = state = start
    for i in range(1, count + 1):
        try:
            state = method.advance(rates, state, step)
        except (ArithmeticError, ValueError, TypeError):  # such as the root of a negative number
            break
        if not abs(state).max() < LARGEST:
            break
        points[:, i] = state
    return points
