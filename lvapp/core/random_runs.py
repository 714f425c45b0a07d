"""Random runs round one trajectory, with steps that suit it."""

from collections.abc import Sequence

import numpy as np

from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.interventions import Intervention, counted_from
from lvapp.core.integrate.noise import (
    KEPT_STEPS,
    LARGEST,
    Ensemble,
    Noise,
    generations_with_noise,
    with_noise,
)
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.trajectories import Trajectory
from lvapp.models.forcing import forcing_of
from lvapp.models.maps import Map
from lvapp.models.system import Array

PACE, ROUGHEST = 0.4, 0.1
"""A step is at most this share of the fastest time scale, and adds at most this variance."""
OPERATIONS = 42_000
"""The limit on the number of steps times the operations of each."""
MOST_GENERATIONS = 500
"""The random runs of a map end after this many steps."""


@np.errstate(all="ignore")
def ensemble_of(
    equilibria: Equilibria,
    guide: Trajectory,
    duration: float,
    events: Sequence[Intervention],
    noise: Noise,
) -> Ensemble:
    """Return random runs from the start of a deterministic `guide`.

    Where the rates may have a pulse in time, the guide's steps have found it, and so are taken too.
    """
    if isinstance(equilibria.system, Map):
        count = min(int(duration), MOST_GENERATIONS)
        return generations_with_noise(equilibria.system, guide.start, count, noise, events)
    begin, size, extra = guide.start_time, equilibria.system.dimension, list[float]()
    system = equilibria.system.at(begin)
    clock = size if system.timed else equilibria.model.clock
    pulsed = clock is not None and system.clocked.switches
    if pulsed and guide.outcome is Outcome.BUDGET:
        duration = guide.solution.end_time
    duration = duration - begin if duration > begin else 1e-9
    # A pulse gets short steps of its own, so it need not shorten all the others.
    visited = (
        guide.table(begin + np.linspace(0, duration, 300))[:, 1:].T if pulsed else guide.points
    )
    visited = guide.start[:, None] if guide.outcome.word == "unbounded" else visited
    count, step = _steps(equilibria, visited, duration, noise.size)
    for times in (segment.times - begin for segment in guide.segments if pulsed):
        short = np.diff(times) < step
        extra += [*times[:-1][short].tolist(), *times[1:][short].tolist()]
    start, events = system.with_clock(guide.start), counted_from(begin, events)
    runs = with_noise(system.clocked, start, count, step, noise, events, extra, exact=clock)
    return Ensemble(begin + runs.times, runs.points[:size])


def _steps(
    equilibria: Equilibria, visited: Array, duration: float, size: float
) -> tuple[int, float]:
    """Return the number of steps, which is a power of two, and their length."""
    system, some = (
        (equilibria.frozen or equilibria).system,
        visited[:, :: visited.shape[1] // 300 + 1],
    )
    # Noise takes runs beyond the true orbit, and to other states.
    points = np.column_stack([some, *(e.point for e in equilibria.central)])
    jacobians = system.jacobians(np.hstack([points, points * np.exp(min(size, 1))]))
    usable = jacobians[(abs(jacobians) < LARGEST).all(axis=(1, 2))]
    seasons = np.array(forcing_of(equilibria.model, equilibria.values).periods)
    fastest = np.append(abs(np.linalg.eigvals(usable)), 2 * np.pi / seasons).max(initial=0)
    longest = min(PACE / fastest, ROUGHEST / size**2, duration / KEPT_STEPS)
    affordable = OPERATIONS / (12 + system.cost)
    count = 2 ** int(min(np.ceil(np.log2(duration / longest)), np.log2(affordable)))
    count = max(count, KEPT_STEPS)
    return count, min(duration / count, 2 * longest)
