"""Random runs round a deterministic one, with noise in each species' rate of growth.

The model is dNᵢ = fᵢ(N) dt + σNᵢ dWᵢ in Itô's sense, with independent Wᵢ. Steps use Strang
splitting: the noise is solved exactly, as a positive factor, and f by a step of RK4.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lvapp.core.budget import overdue
from lvapp.core.integrate.fixed_step import METHODS
from lvapp.core.integrate.interventions import Intervention, after, stops_of
from lvapp.models.maps import Map
from lvapp.models.system import Array, Mask, System

RUNS, KEPT_STEPS = 100, 256
LARGEST = 1e100


@dataclass(frozen=True)
class Noise:
    size: float = 0.0
    """σ, the strength of the noise."""
    seed: int = 1


@dataclass(frozen=True)
class Ensemble:
    """The random runs from one start."""

    times: Array
    """They end early if the steps that the whole run needs are too many."""
    points: Array
    """Indexed by species, run and time. NaN once a run has overflowed or is undefined."""

    @property
    def ends(self) -> Array:
        return self.points[:, :, -1]


@np.errstate(all="ignore")
def with_noise(
    system: System,
    start: Array,
    count: int,
    step: float,
    noise: Noise,
    events: Sequence[Intervention],
    extra: Sequence[float],
    exact: int | None,
) -> Ensemble:
    """Return `RUNS` random runs of `count` steps, which is a multiple of `KEPT_STEPS`.

    The steps of f also stop at the events and the `extra` times. Variable `exact` gets no noise.
    """
    shocks = _increments(noise.seed, system.dimension, 2 * count) * np.sqrt(count * step)
    factors = np.exp(noise.size * shocks - noise.size**2 * step / 4)
    if exact is not None:
        factors[:, exact] = 1
    stops = sorted({*stops_of(events, count * step)[:-1], *extra}, reverse=True)
    state = start[:, None].repeat(RUNS, axis=1)
    kept, dead = [state], np.zeros(state.shape, bool)
    for i in range(count):
        state, time = state * factors[2 * i], i * step
        while stops and stops[-1] < (i + 1) * step:
            state, time = _advanced(system, state, dead, stops[-1] - time), stops.pop()
            state = after(events, time, state, system.floored)
            dead &= state == 0
        state = _advanced(system, state, dead, (i + 1) * step - time) * factors[2 * i + 1]
        if not (i + 1) % (count // KEPT_STEPS):
            kept.append(state := np.where((abs(state) < LARGEST).all(axis=0), state, np.nan))
            if overdue():
                break
    times = np.arange(len(kept), dtype=np.float64) * (count * step / KEPT_STEPS)
    return Ensemble(times, np.stack(kept, axis=2))


@np.errstate(all="ignore")
def generations_with_noise(
    system: Map, start: Array, count: int, noise: Noise, events: Sequence[Intervention]
) -> Ensemble:
    """Return `RUNS` random runs of a map. Each step is multiplied by a factor whose mean is 1."""
    random, state = np.random.RandomState(noise.seed), start[:, None].repeat(RUNS, axis=1)
    kept, drawn = [state], ~np.array(system.lagged)[:, None]
    for step in range(count):
        shocks = noise.size * random.standard_normal(state.shape) - noise.size**2 / 2
        state = system.step(after(events, step, state, system.floored)) * np.exp(shocks * drawn)
        kept.append(state := np.where((abs(state) < LARGEST).all(axis=0), state, np.nan))
    return Ensemble(np.arange(count + 1.0), np.stack(kept, axis=2))


def _increments(seed: int, species: int, count: int) -> Array:
    """Return steps of Brownian motions over a unit of time. More of them refine the same paths."""
    random = np.random.RandomState(seed)  # the one generator whose numbers NumPy keeps for good
    found = random.standard_normal((1, species, RUNS))
    while len(found) < count:
        bridge = random.standard_normal(found.shape) / np.sqrt(len(found))
        found = np.stack([found + bridge, found - bridge], axis=1).reshape(-1, species, RUNS) / 2
    return found


def _advanced(system: System, state: Array, dead: Mask, step: float) -> Array:
    """Take one step without noise, in log N where it can be. `dead` gains any that reach 0."""
    logged, lowest = system.factored[:, None], 0 if system.floored else -np.inf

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
