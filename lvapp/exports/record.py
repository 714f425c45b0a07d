"""Builds the JSON record that `lvapp analyse` prints."""

from typing import Any

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.regimes import regime_of_attractors
from lvapp.core.integrate.noise import Ensemble
from lvapp.core.integrate.solution import Solution
from lvapp.core.measures import Measures
from lvapp.core.tolerances import Accuracy
from lvapp.core.trajectories import Trajectory
from lvapp.explain.comparison import LETTERS
from lvapp.explain.course import Answer, quantities_of
from lvapp.explain.fates import REASONS
from lvapp.explain.tally import tally_of
from lvapp.explain.values import MOST_ROWS, steps_in, times_by
from lvapp.explain.verdict import verdict_of
from lvapp.explain.wording import in_words_of
from lvapp.link import write_link
from lvapp.models.model import Family
from lvapp.scenario import Scenario

SEPARATRIX_REACH = 100
"""How far separatrices are asked to extend, as a multiple of the window."""


def analysis_record(scenario: Scenario) -> dict[str, Any]:
    """Analyse a scenario at the accuracy for records, and return the results as a dict for JSON."""
    analysis = Analysis(scenario, Accuracy.RECORD)
    equilibria, verdict = analysis.equilibria, verdict_of(analysis)
    regime = (equilibria.as_flow or equilibria).regime
    if not regime and scenario.model.family is Family.MUTUALISM:
        regime = regime_of_attractors(equilibria.known)
    framed = (scenario.window and not scenario.model.family) or equilibria.crowded
    listed = analysis.visible.equilibria if framed else analysis.all_equilibria
    record: dict[str, Any] = {
        "link": write_link(scenario),
        "time": "discrete" if scenario.model.discrete else "continuous",
        "regime": regime,
        "interaction": verdict.interaction or None,
        "verdict": _verdict(analysis),
        "method": in_words_of(scenario, verdict.method),
        "window": analysis.window[: 2 * len(scenario.model.states)],
        "equilibria": [_equilibrium(equilibrium) for equilibrium in listed],
        "continua": [{"ends": continuum.ends} for continuum in analysis.visible.continua],
        "separatrices": [_polyline(curve) for curve in analysis.separatrices(SEPARATRIX_REACH)],
        "cycles": [_cycle(cycle) for cycle in analysis.cycles],
        "trajectories": _trajectories(analysis),
        "quantities": {answer.key: _quantity(answer) for answer in quantities_of(analysis)},
    }
    if notes := scenario.model.declared.notes:
        record["notes"] = list(notes)
    if stages := analysis.stage_matrix:
        record["growth_rate"] = stages.growth_rate
        for key, found in (
            ("stable_structure", stages.structure),
            ("reproductive_values", stages.values),
            ("elasticities", stages.elasticities),
        ):
            record[key] = None if found is None else found.tolist()
    if equilibria.remnants:
        record["remnants"] = [e.point for e in equilibria.remnants]
    if ensemble := analysis.ensemble:
        record["noise"] = _noise(analysis, ensemble)
    if scenario.kept:
        record["kept"] = [
            {
                "name": name,
                "link": write_link(run.scenario),
                "verdict": _verdict(run),
                "trajectories": _trajectories(run),
            }
            for name, run in zip(LETTERS, analysis.kept, strict=False)
        ]
    return record


def _verdict(analysis: Analysis) -> str:
    verdict = verdict_of(analysis)
    return in_words_of(analysis.scenario, f"{verdict.headline}. {verdict.reason}")


def _quantity(answer: Answer) -> dict[str, Any]:
    return {
        "name": answer.name,
        "meaning": answer.meaning,
        "formula": answer.formula or None,
        "value": answer.value,
        "reason": answer.text if answer.value is None else None,
    }


def _noise(analysis: Analysis, ensemble: Ensemble) -> dict[str, Any]:
    ends = ensemble.ends.T
    return {
        "start": analysis.scenario.featured + 1,
        "end_time": float(ensemble.times[-1]),
        "tally": dict(tally_of(analysis, ensemble)),
        "ends": [end.tolist() if np.isfinite(end).all() else None for end in ends],
    }


def _equilibrium(equilibrium: Equilibrium) -> dict[str, Any]:
    return {
        "point": equilibrium.point,
        "kind": equilibrium.kind,
        "eigenvalues": [[z.real, z.imag] for z in equilibrium.eigenvalues],
    }


def _polyline(curve: Solution) -> list[list[float]]:
    """Return points along a separatrix: the solver's steps, with three more within each step.

    A curve that was solved in log N starts at the origin, and also gets a point every 0.03 of its
    parameter, log N₁ + log N₂.
    """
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


def _trajectories(analysis: Analysis) -> list[dict[str, Any]]:
    lowest = 0 if analysis.system.floored else -np.inf
    records = [
        _trajectory(trajectory, measures, lowest)
        for trajectory, measures in zip(analysis.trajectories, analysis.measures, strict=True)
    ]
    duration, most = analysis.scenario.duration, MOST_ROWS // max(len(records), 1)
    if step := analysis.scenario.table_step:
        for record, trajectory in zip(records, analysis.trajectories, strict=True):
            record["table"] = trajectory.table(times_by(step, duration, most)).tolist()
            record["table_complete"] = steps_in(record["end_time"], step) <= most
    return records


def _trajectory(trajectory: Trajectory, measures: Measures, lowest: float) -> dict[str, Any]:
    """Return one trajectory's record. Its end point is clipped from below at `lowest`."""
    orbit, destination = trajectory.solution, trajectory.destination
    return {
        "start": trajectory.start.tolist(),
        **({"start_time": trajectory.start_time} if trajectory.start_time else {}),
        "end": np.nan_to_num(orbit.end).clip(min=lowest).tolist(),
        "end_time": orbit.end_time,
        "outcome": trajectory.outcome.word,
        "period": trajectory.period,
        "min": measures.least.tolist(),
        "max": measures.greatest.tolist(),
        "min_time": measures.least_time.tolist(),
        "max_time": measures.greatest_time.tolist(),
        "mean": measures.mean.tolist(),
        "settling_time": measures.settling_time,
        "extinct_at": measures.extinct_at,
        "destination": destination.point if isinstance(destination, Equilibrium) else None,
        "reason": REASONS.get(orbit.outcome),
    }
