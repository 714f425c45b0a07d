"""Chooses how finely an exported solver must follow each variable when it is small.

A population can fall to 10⁻⁵⁰ and come back. The time of its return is right only if the solver has
kept its relative error small all the way down.
"""

import math
from dataclasses import dataclass

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.trajectories import Trajectory
from lvapp.equations.expression import TIME, evaluate
from lvapp.equations.functions import numeric
from lvapp.models.model import Point
from lvapp.models.system import Array, Mask, System

SHARE = 1e-12
"""The usual absolute tolerance, as a share of a variable's size."""
FINEST = 1e-100
"""The absolute tolerance that leaves the relative one in control."""
DEEPEST = 1e-80
"""A variable that comes back from below this is solved as its logarithm."""
RECOVERY = 1e4
"""A low point is a trough if the variable later grows by this factor."""
RAMP = 1000
"""The width of a smoothed jump, in absolute tolerances."""
NEAR_ZERO = 1e-8
"""The share of its greatest size below which a solver might try a variable at 0."""


@dataclass(frozen=True)
class Tolerances:
    """What a solver must do about small values."""

    absolute: list[float]
    """Each variable's absolute tolerance."""
    logged: list[int]
    """The indices of the variables to solve as logarithms."""
    has_limits: bool
    """Whether a run comes near a 0 at which a rate, such as N ln N, has only a limit."""
    ramp: float
    """The width of a ramp to put in place of each jump, or 0 if no run comes to rest on one."""


def tolerances_of(analysis: Analysis, starts: tuple[Point, ...]) -> Tolerances:
    """Return the tolerances for these starts, from the troughs of the page's own trajectories."""
    system, runs = analysis.system, analysis.trajectories
    has_limits = system.indeterminate and any(_nears_a_limit(analysis, run) for run in runs)
    # Where the rates have ratios of small variables, every low point counts.
    found = [_depths(run, 0 if has_limits else RECOVERY) for run in runs]
    depths = np.min([np.full(system.dimension, np.inf), *found], axis=0)
    rare = system.factored | _self_renewing(analysis, np.isfinite(depths))
    sizes = [min((abs(n) for n in row if n), default=1e-2) for row in zip(*starts, strict=True)]
    usual = [max(float(f"1e{round(math.log10(SHARE * size))}"), FINEST) for size in sizes]
    absolute = np.where(rare, FINEST, usual).tolist()
    logged = np.flatnonzero(rare & (depths < DEEPEST)).tolist()
    ramp = RAMP * min(usual) if any(_rests_on_a_jump(system, run) for run in runs) else 0
    return Tolerances(absolute, logged, has_limits, ramp)


def _rests_on_a_jump(system: System, run: Trajectory) -> bool:
    """Return whether a run stays where a rate jumps, as one that dry friction has stopped does."""
    jumps = [one.kind == "jump" for one in system.discontinuities]
    if not any(jumps):
        return False
    on = system.sides(run.points)[jumps] == 0
    return bool((on[:, 1:] & on[:, :-1]).any())


@np.errstate(all="ignore")
def _nears_a_limit(analysis: Analysis, run: Trajectory) -> bool:
    """Return whether a rate is undefined somewhere on a run, if its small values are taken as 0."""
    model, points = analysis.scenario.model, run.points
    points = np.where(abs(points) > NEAR_ZERO * abs(points).max(axis=1, keepdims=True), points, 0)
    values = dict(zip(model.symbols, (*points, *np.array(analysis.scenario.values)), strict=True))
    values = {TIME: np.hstack([segment.times for segment in run.segments])} | values
    rates = (evaluate(state.rate, values, np.float64, numeric) for state in model.states)
    return any(np.isnan(rate).any() for rate in rates)


@np.errstate(over="ignore")
def _depths(run: Trajectory, recovery: float) -> Array:
    """Return each variable's lowest point from which it grows `recovery` times, or infinity."""
    # A 0 is too small for a float if its segment began above 0. Otherwise it is an absence.
    parts = [s.points for s in run.segments]
    sizes = np.hstack([np.where((p == 0) & (p[:, :1] == 0), np.nan, p) for p in parts])
    later = np.fmax.accumulate(sizes[:, ::-1], axis=1)[:, ::-1]
    troughs = (later > recovery * sizes) & ~(sizes < 0).any(axis=1, keepdims=True)
    return np.where(troughs, sizes, np.inf).min(axis=1)


@np.errstate(all="ignore")
def _self_renewing(analysis: Analysis, chosen: Mask) -> Mask:
    """Return those of the chosen variables that would stay at 0 if they were all there together.

    The exposed and the infectious of an epidemic are such. A stock that a pulse refills is not.
    """
    system = analysis.system
    visited = [np.vstack([s.points, s.times]) for t in analysis.trajectories for s in t.segments]
    while chosen.any():
        points = np.hstack(visited)[: system.clocked.dimension]
        points[np.flatnonzero(chosen)] = 0
        renewed = (abs(system.clocked.rates(points)[: system.dimension]) > 0).any(axis=1)
        if not (chosen & renewed).any():
            break
        chosen = chosen & ~renewed
    return chosen
