"""The analysis as the JSON record of `lvapp analyse`."""

from typing import Any

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.curve import Curve
from lvapp.core.equilibria import Equilibrium
from lvapp.core.trajectories import Outcome, Trajectory
from lvapp.explain.fates import STOPPED_REASON
from lvapp.explain.verdict import verdict_of
from lvapp.link import write_link

SEPARATRIX_REACH = 100
SEPARATRIX_SPACING = 0.03
"""In log N, which keeps the chords within about 1e-4 of the curve."""


def analysis_record(analysis: Analysis) -> dict[str, Any]:
    portrait, verdict = analysis.portrait, verdict_of(analysis)
    return {
        "link": write_link(analysis.scenario),
        "regime": portrait.regime,
        "verdict": f"{verdict.headline}. {verdict.reason}",
        "equilibria": [_equilibrium(equilibrium) for equilibrium in portrait.equilibria],
        "continua": [{"ends": continuum.ends} for continuum in portrait.continua],
        "separatrices": [_polyline(curve) for curve in analysis.separatrices(SEPARATRIX_REACH)],
        "trajectories": [_trajectory(trajectory) for trajectory in analysis.trajectories],
    }


def _equilibrium(equilibrium: Equilibrium) -> dict[str, Any]:
    return {
        "point": equilibrium.point,
        "kind": equilibrium.kind,
        "eigenvalues": [[z.real, z.imag] for z in equilibrium.eigenvalues],
    }


def _polyline(curve: Curve) -> list[list[float]]:
    even = np.arange(curve.times[0], curve.times[-1], SEPARATRIX_SPACING)
    return [[0.0, 0.0], *curve.at(np.union1d(even, curve.times)).T.tolist()]


def _trajectory(trajectory: Trajectory) -> dict[str, Any]:
    curve, destination = trajectory.curve, trajectory.destination
    least, greatest = curve.extremes()
    return {
        "start": curve.origin.tolist(),
        "end": curve.end.tolist(),
        "end_time": float(curve.times[-1]),
        "outcome": trajectory.outcome,
        "period": None,
        "min": least.tolist(),
        "max": greatest.tolist(),
        "destination": destination.point if isinstance(destination, Equilibrium) else None,
        "reason": STOPPED_REASON if trajectory.outcome is Outcome.STOPPED else None,
    }
