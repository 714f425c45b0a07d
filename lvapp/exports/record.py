"""The analysis as the JSON record of `lvapp analyse`."""

from typing import Any

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.curve import Curve
from lvapp.core.cycles import LimitCycle
from lvapp.core.equilibria import Equilibrium
from lvapp.core.regimes import regime_of_attractors
from lvapp.core.trajectories import Care, Trajectory
from lvapp.explain.fates import REASONS
from lvapp.explain.verdict import verdict_of
from lvapp.link import write_link
from lvapp.models.model import Family
from lvapp.scenario import Scenario

SEPARATRIX_REACH = 100


def analysis_record(scenario: Scenario) -> dict[str, Any]:
    analysis = Analysis(scenario, Care.RECORD)
    portrait, verdict = analysis.portrait, verdict_of(analysis)
    regime, lowest = portrait.regime, -np.inf if scenario.model.signed else 0
    if not regime and scenario.model.family is Family.MUTUALISM:
        regime = regime_of_attractors(portrait.known)
    listed = (
        analysis.sight.equilibria if scenario.window or portrait.crowded else analysis.equilibria
    )
    return {
        "link": write_link(scenario),
        "regime": regime,
        "interaction": verdict.interaction or None,
        "verdict": f"{verdict.headline}. {verdict.reason}",
        "window": analysis.window[: 2 * len(scenario.model.states)],
        "equilibria": [_equilibrium(equilibrium) for equilibrium in listed],
        "continua": [{"ends": continuum.ends} for continuum in analysis.sight.continua],
        "separatrices": [_polyline(curve) for curve in analysis.separatrices(SEPARATRIX_REACH)],
        "cycles": [_cycle(cycle) for cycle in analysis.cycles],
        "trajectories": [_trajectory(trajectory, lowest) for trajectory in analysis.trajectories],
    }


def _equilibrium(equilibrium: Equilibrium) -> dict[str, Any]:
    return {
        "point": equilibrium.point,
        "kind": equilibrium.kind,
        "eigenvalues": [[z.real, z.imag] for z in equilibrium.eigenvalues],
    }


def _polyline(curve: Curve) -> list[list[float]]:
    """With the solver's steps, and points between them: 0.03 apart in log N, where that is used."""
    steps = np.interp(
        np.arange(0, len(curve.times) - 1, 0.25), range(len(curve.times)), curve.times
    )
    even = np.arange(curve.times[0], curve.times[-1], 0.03) if curve.logged.all() else curve.times
    points = curve.at(np.union1d(steps, even)).T
    return [[0.0, 0.0]] * bool(curve.logged.all()) + points[
        np.isfinite(points).all(axis=1)
    ].tolist()


def _cycle(cycle: LimitCycle) -> dict[str, Any]:
    least, greatest = cycle.extremes
    return {
        "period": cycle.period,
        "stable": cycle.stable,
        "min": least.tolist(),
        "max": greatest.tolist(),
    }


def _trajectory(trajectory: Trajectory, lowest: float) -> dict[str, Any]:
    orbit, destination = trajectory.orbit, trajectory.destination
    end, least, greatest = (
        np.nan_to_num([orbit.end, *orbit.curve.extremes()]).clip(min=lowest).tolist()
    )
    return {
        "start": orbit.curve.origin.tolist(),
        "end": end,
        "end_time": orbit.end_time,
        "outcome": trajectory.outcome,
        "period": trajectory.period,
        "min": least,
        "max": greatest,
        "destination": destination.point if isinstance(destination, Equilibrium) else None,
        "reason": REASONS.get(orbit.ending),
    }
