"""What a student reads off a trajectory: extremes, means, and the times of things."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.integrate.iteration import Iterates
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.trajectories import Trajectory, followed_on
from lvapp.models.system import Array

BAND = 0.01
"""A species has settled within this share of its destination or, if that is 0, of its own peak."""
ALIKE = 1e-6
"""Peaks that differ by less than this share are the same peak, come round again."""
CANCELLED = 1e-7
"""A mean below this share of the swings to either side of 0 is the solver's error."""
ROUNDING = 1e-12
"""A dip below 0 of less than this share of the peak is the solver's error."""


@dataclass(frozen=True)
class Measures:
    """The measures of one trajectory. Each array has an entry for each species."""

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
    """Return the measures of each trajectory."""
    later = followed_on(equilibria, trajectories, lambda one: _may_have_settled(equilibria, one))
    found = []
    for i, trajectory in enumerate(trajectories):
        curves = trajectory.segments
        turns = [curve.turning_times() for curve in curves]
        values = np.nan_to_num(np.hstack([c.at(t) for c, t in zip(curves, turns, strict=True)]))
        values = values.clip(min=0 if equilibria.system.floored else -np.inf)
        times, extinctions = np.concatenate(turns), dict(trajectory.extinctions[::-1])
        last_segment = len(times) - len(turns[-1])
        least, greatest = values.min(axis=1), values.max(axis=1)
        dips = (least < 0) & (trajectory.start >= 0)
        least[dips & (-least < ROUNDING * np.minimum(greatest, equilibria.scale))] = 0
        mean = np.nan_to_num(_mean(trajectory))
        lowest, highest = (
            np.array([times[_first_peak(row, last_segment)] for row in sign * values])
            for sign in (-1, 1)
        )
        for species, time in extinctions.items():
            if lowest[species]:  # otherwise it began at 0
                lowest[species] = time
        found.append(
            Measures(
                least,
                lowest,
                greatest,
                highest,
                np.where(abs(mean) < CANCELLED * np.minimum(-least, greatest), 0.0, mean),
                [extinctions.get(species) for species in range(len(values))],
                _settling_time(trajectory, later[i], np.maximum(-least, greatest)),
            )
        )
    return found


def _first_peak(values: Array, last_segment: int) -> int:
    """Return the index of the first highest peak, or the last if the top is only approached."""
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
        return (cycle.curve if isinstance(cycle, LimitCycle) else trajectory.solution.turn).mean()
    curves = trajectory.segments
    if isinstance(curves[0], Iterates):  # the step of an event counts once, as it is after it
        earlier = [curve.points[:, :-1] for curve in curves[:-1]]
        return np.hstack([*earlier, curves[-1].points]).mean(axis=1)
    spans = np.array([np.ptp(curve.times) for curve in curves])
    return np.average([curve.mean() for curve in curves], 0, spans if spans.any() else None)


def _may_have_settled(equilibria: Equilibria, trajectory: Trajectory) -> bool:
    """Return False if a trajectory plainly ends outside the band of every equilibrium."""
    if equilibria.continua or equilibria.crowded or trajectory.solution.held:
        return True
    end, peaks = trajectory.solution.last, abs(trajectory.points).max(axis=1)
    goals = np.reshape([e.point for e in equilibria.known], (-1, len(end)))
    return bool(
        (abs(end - goals) <= 2 * BAND * np.where(goals, abs(goals), peaks)).all(axis=1).any()
    )


def _settling_time(trajectory: Trajectory, later: Trajectory | None, sizes: Array) -> float | None:
    goals = [
        goal for t in (trajectory, later) if t and (goal := resting_place(t, sizes)) is not None
    ]
    if not goals or trajectory.outcome not in (Outcome.SETTLED, Outcome.RUNNING):
        return None
    goal = goals[0][:, None]
    band = BAND * np.where(goal, abs(goal), sizes[:, None])

    def excess(points: Array) -> Array:
        return np.nan_to_num(abs(points - goal) / band).max(axis=0) - 1

    onwards = [later.points] if later else []
    if (excess(np.hstack([trajectory.solution.last[:, None], *onwards])) > 0).any():
        return None
    for curve in trajectory.segments[::-1]:
        if isinstance(curve, Iterates):
            if (outside := np.flatnonzero(excess(curve.points) > 0)).size:
                return float(curve.times[min(outside[-1] + 1, len(curve.times) - 1)])
            continue
        count = len(curve.times)
        times = np.interp(np.arange(8 * count - 7) / 8, range(count), curve.times)
        if (outside := np.flatnonzero(excess(curve.at(times)) > 0)).size:
            if outside[-1] == len(times) - 1:  # an event took it there
                return float(times[-1])
            ends = times[outside[-1] :][:2]
            return float(brentq(lambda t, curve=curve: excess(curve.at(np.array([t])))[0], *ends))
    return 0.0


@np.errstate(all="ignore")
def lasting_lows(equilibria: Equilibria, trajectory: Trajectory) -> Array:
    """Return the lowest level of each species from the end of a run on, or 0 if it dies out."""
    (later,) = followed_on(equilibria, [trajectory])
    last = later or trajectory
    onward = last.points if later or not last.period else last.solution.turn.points
    lows = onward.min(axis=1) if later or last.period else last.solution.last
    sizes = np.maximum(abs(trajectory.points).max(axis=1), abs(onward).max(axis=1))
    rest = resting_place(last, sizes)
    return lows if rest is None else np.minimum(lows, rest)


def resting_place(trajectory: Trajectory, sizes: Array) -> Array | None:
    """Return where a trajectory comes to rest, if that is known. `sizes` are its largest."""
    if isinstance(trajectory.destination, Equilibrium):
        return np.array(trajectory.destination.point)
    end = trajectory.solution.last  # on a line of equilibria, which may lie along an axis
    return (
        np.where(abs(end) > 1e-3 * sizes, end, 0) if trajectory.outcome is Outcome.SETTLED else None
    )
