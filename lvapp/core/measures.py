"""What a student reads off a trajectory: extremes, means, and the times of things."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.solution import Curve
from lvapp.core.tolerances import Accuracy
from lvapp.core.trajectories import SETTLED, Outcome, Run, Trajectory
from lvapp.models.system import Array

BAND = 0.01
"""A species has settled within this share of its destination or, if that is 0, of its own peak."""
ALIKE = 1e-6
"""Peaks that differ by less than this share are the same peak, come round again."""
CANCELLED = 1e-7
"""A mean below this share of the swings to either side of 0 is the solver's error."""
ONWARDS = 40
"""In the system's slowest times: how far an orbit is followed on, to see whether it stays."""


@dataclass(frozen=True)
class Measures:
    """Each array has an entry for each species."""

    least: Array
    least_time: Array
    greatest: Array
    greatest_time: Array
    mean: Array
    """Over one period if there is one, and otherwise over the run."""
    extinct_at: list[float | None]
    settling_time: float | None


@np.errstate(all="ignore")
def measures_of(equilibria: Equilibria, trajectories: Sequence[Trajectory]) -> list[Measures]:
    if equilibria.system.dimension == 1 and not equilibria.continua:
        trajectories, later = [_headed(equilibria, t) for t in trajectories], {}
    else:
        later = _followed_on(equilibria, trajectories)
    found = []
    for i, trajectory in enumerate(trajectories):
        curves = [segment.curve for segment in trajectory.segments]
        turns = [curve.turning_times() for curve in curves]
        values = np.nan_to_num(np.hstack(list(map(Curve.at, curves, turns))))
        values = values.clip(min=0 if equilibria.system.floored else -np.inf)
        times, extinctions = np.concatenate(turns), dict(trajectory.extinctions[::-1])
        last_segment = len(times) - len(turns[-1])
        least, greatest = values.min(axis=1), values.max(axis=1)
        mean = np.nan_to_num(_mean(trajectory))
        lowest, highest = (
            np.array([times[_first_peak(row, last_segment)] for row in sign * values])
            for sign in (-1, 1)
        )
        for species, time in extinctions.items():
            if lowest[species]:  # or it began at 0
                lowest[species] = time
        found.append(
            Measures(
                least,
                lowest,
                greatest,
                highest,
                np.where(abs(mean) < CANCELLED * np.minimum(-least, greatest), 0.0, mean),
                [extinctions.get(species) for species in range(len(values))],
                _settling_time(trajectory, later.get(i), np.maximum(-least, greatest)),
            )
        )
    return found


def _first_peak(values: Array, last_segment: int) -> int:
    """A level that is only approached, to within rounding, is reached at the end of the run."""
    top = values.max()
    near = values >= top - ALIKE * min(abs(top), np.ptp(values)) - 1e-9 * abs(top)
    first = int(near.argmax())
    if near.all():
        return 0
    if first > last_segment and near[first:].all():
        return len(values) - 1
    # The first that is near enough may still be on the way up.
    return first + int(np.append(np.diff(values[first:]) <= 0, True).argmax())


def _mean(trajectory: Trajectory) -> Array:
    if trajectory.period:
        cycle = trajectory.destination
        return (cycle.curve if isinstance(cycle, LimitCycle) else trajectory.orbit.turn).mean()
    curves = [segment.curve for segment in trajectory.segments]
    spans = np.array([np.ptp(curve.times) for curve in curves])
    return np.average([curve.mean() for curve in curves], 0, spans if spans.any() else None)


def _headed(equilibria: Equilibria, trajectory: Trajectory) -> Trajectory:
    """On a line it goes to the next equilibrium ahead, however slowly it may approach that."""
    if trajectory.outcome is not Outcome.RUNNING:
        return trajectory
    (end,), (rate,) = trajectory.curve.end, equilibria.system.rates(trajectory.curve.end)
    ahead = [e for e in equilibria.known if (e.point[0] - end) * rate > 0]
    nearest = min(ahead, key=lambda e: abs(e.point[0] - end), default=None)
    return replace(trajectory, destination=nearest)


def _followed_on(
    equilibria: Equilibria, trajectories: Sequence[Trajectory]
) -> dict[int, Trajectory]:
    """What becomes of those that may be near their rest, but are not known to stay there."""
    groups: dict[tuple[int, ...], list[int]] = {}
    for i, trajectory in enumerate(trajectories):
        if trajectory.outcome is Outcome.RUNNING:
            groups.setdefault(trajectory.gone, []).append(i)
    found: dict[int, Trajectory] = {}
    for gone, group in groups.items():
        rest = equilibria.without(gone)
        ends = np.array([trajectories[i].curve.end for i in group])
        run = Run.of(rest, ends, ONWARDS * rest.slowest, Accuracy.DRAFT, 0.1, pixel=5 * SETTLED)
        found |= dict(zip(group, run.trajectories(()), strict=True))
    return found


def _settling_time(trajectory: Trajectory, later: Trajectory | None, sizes: Array) -> float | None:
    goals = [goal for t in (trajectory, later) if t and (goal := _goal(t, sizes)) is not None]
    if not goals or trajectory.outcome not in (Outcome.SETTLED, Outcome.RUNNING):
        return None
    goal = goals[0][:, None]
    band = BAND * np.where(goal, abs(goal), sizes[:, None])

    def excess(points: Array) -> Array:
        return np.nan_to_num(abs(points - goal) / band).max(axis=0) - 1

    onwards = [later.curve.points] if later else []
    if (excess(np.hstack([trajectory.curve.end[:, None], *onwards])) > 0).any():
        return None
    for curve in [segment.curve for segment in trajectory.segments[::-1]]:
        count = len(curve.times)
        times = np.interp(np.arange(8 * count - 7) / 8, range(count), curve.times)
        if (outside := np.flatnonzero(excess(curve.at(times)) > 0)).size:
            if outside[-1] == len(times) - 1:  # an event took it there
                return float(times[-1])
            ends = times[outside[-1] :][:2]
            return float(brentq(lambda t, curve=curve: excess(curve.at(np.array([t])))[0], *ends))
    return 0.0


def _goal(trajectory: Trajectory, sizes: Array) -> Array | None:
    if isinstance(trajectory.destination, Equilibrium):
        return np.array(trajectory.destination.point)
    end = trajectory.curve.end  # on a line of equilibria, which may lie along an axis
    return (
        np.where(abs(end) > 1e-3 * sizes, end, 0) if trajectory.outcome is Outcome.SETTLED else None
    )
