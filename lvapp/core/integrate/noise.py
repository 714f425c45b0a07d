"""Random runs round a deterministic one, with noise in each species' rate of growth.

The model is dNᵢ = fᵢ(N) dt + σNᵢ dWᵢ in Itô's sense, with independent Wᵢ. Steps are split
as Strang's are: the noise is solved exactly, as a positive factor, and f by a step of RK4.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.budget import overdue
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.fixed_step import METHODS
from lvapp.core.integrate.interventions import Intervention, after, stops_of
from lvapp.core.trajectories import Outcome, Trajectory
from lvapp.models.forcing import forcing_of
from lvapp.models.system import Array, Mask, System

RUNS, KEPT_STEPS = 100, 256
PACE, ROUGHEST = 0.4, 0.1
"""A step is at most this share of the fastest time scale, and adds at most this variance."""
SECONDS = 0.25
LARGEST = 1e100


@dataclass(frozen=True)
class Noise:
    size: float = 0.0
    """σ."""
    seed: int = 1


@dataclass(frozen=True)
class Ensemble:
    times: Array
    """They end early if the steps that the whole run needs are too many."""
    points: Array
    """Indexed by species, run and time. NaN once a run has overflowed or is undefined."""

    @property
    def ends(self) -> Array:
        return self.points[:, :, -1]


@np.errstate(all="ignore")
def ensemble_of(
    equilibria: Equilibria,
    truth: Trajectory,
    duration: float,
    events: Sequence[Intervention],
    noise: Noise,
) -> Ensemble:
    system = equilibria.system
    count, step = _steps(equilibria, truth, duration, noise.size)
    shocks = _increments(noise.seed, system.dimension, 2 * count) * np.sqrt(count * step)
    factors = np.exp(noise.size * shocks - noise.size**2 * step / 4)
    if equilibria.model.clock is not None:
        factors[:, equilibria.model.clock] = 1
    stops = stops_of(events, count * step)[:-1]
    state = truth.start[:, None].repeat(RUNS, axis=1)
    kept, dead = [state], np.zeros(state.shape, bool)
    for i in range(count):
        state, time = state * factors[2 * i], i * step
        while stops and stops[0] < (i + 1) * step:
            state, time = _advanced(system, state, dead, stops[0] - time), stops.pop(0)
            state = after(events, time, state, system.floored)
            dead &= state == 0
        state = _advanced(system, state, dead, (i + 1) * step - time) * factors[2 * i + 1]
        if not (i + 1) % (count // KEPT_STEPS):
            kept.append(state := np.where((abs(state) < LARGEST).all(axis=0), state, np.nan))
            if overdue():
                break
    times = np.arange(len(kept), dtype=np.float64) * (count * step / KEPT_STEPS)
    return Ensemble(times, np.stack(kept, axis=2))


def _steps(
    equilibria: Equilibria, truth: Trajectory, duration: float, size: float
) -> tuple[int, float]:
    """Their number, which is a power of two, and their length."""
    system, points = (
        equilibria.system,
        np.hstack([segment.curve.points for segment in truth.segments]),
    )
    # Noise takes runs beyond the true orbit, and to other states.
    points = (
        points[:, :: points.shape[1] // 300 + 1]
        if truth.outcome is not Outcome.UNBOUNDED
        else points[:, :1]
    )
    points = np.column_stack([points, *(e.point for e in equilibria.central)])
    jacobians = system.jacobians(np.hstack([points, points * np.exp(min(size, 1))]))
    usable = jacobians[(abs(jacobians) < LARGEST).all(axis=(1, 2))]
    seasons = np.array(forcing_of(equilibria.model, equilibria.values).periods)
    fastest = np.append(abs(np.linalg.eigvals(usable)), 2 * np.pi / seasons).max(initial=0)
    longest = min(PACE / fastest, ROUGHEST / size**2, duration / KEPT_STEPS)
    affordable = SECONDS / (7e-5 + 6e-6 * system.cost)
    count = 2 ** int(min(np.ceil(np.log2(duration / longest)), np.log2(affordable)))
    count = max(count, KEPT_STEPS)
    return count, min(duration / count, 2 * longest)


def _increments(seed: int, species: int, count: int) -> Array:
    """Of Brownian motions over a unit of time. More of them refine the same paths."""
    random = np.random.RandomState(seed)  # the one generator whose numbers NumPy keeps for good
    found = random.standard_normal((1, species, RUNS))
    while len(found) < count:
        bridge = random.standard_normal(found.shape) / np.sqrt(len(found))
        found = np.stack([found + bridge, found - bridge], axis=1).reshape(-1, species, RUNS) / 2
    return found


def _advanced(system: System, state: Array, dead: Mask, step: float) -> Array:
    """One step without noise, in log N where it can be. `dead` gains any that reach 0."""
    logged, lowest = system.logged[:, None], 0 if system.floored else -np.inf

    def moved(change: Array) -> Array:
        if logged.all():
            return state * np.exp(change)
        return np.where(logged, state * np.exp(change), np.maximum(state + change * ~dead, lowest))

    state = moved(
        METHODS["rk4"].advance(lambda change: system.growth(moved(change)), 0 * state, step)
    )
    if system.mortal and not state.all():
        dead |= (state == 0) & (system.rates(state) < 0)
    return state
