"""Simulates a data file: noisy counts from the current model."""

from dataclasses import replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.integrate.outcome import Outcome
from lvapp.errors import InputError
from lvapp.exports.table import as_csv
from lvapp.models.model import Family, Point
from lvapp.numbers import two_digits
from lvapp.scenario import Scenario

ROWS = 21
NOISE = 0.1
"""The noise's standard deviation, in the logarithm of a count.

If some values are negative, it is instead a share of half of each series' largest magnitude.
"""


def true_start(scenario: Scenario) -> Point:
    """Return the start that the time series shows, or the model's default if there is none."""
    return (
        scenario.starts[scenario.featured] if scenario.starts else scenario.model.default.starts[0]
    )


def simulated(scenario: Scenario, seed: int) -> str:
    """Return CSV of noisy counts from a scenario. Competitors are also grown alone, as by Gause."""
    model, start = scenario.model, true_start(scenario)
    if len(start) > 2:
        raise InputError("Fits are for one or two species, and this model has three.")
    designed = model.family is Family.COMPETITION and all(start)
    starts = (start, (start[0], 0.0), (0.0, start[-1])) if designed else (start,)
    trajectories = Analysis(replace(scenario, starts=starts, selected=None)).trajectories
    first, random = trajectories[0], np.random.default_rng(seed)
    ends = [0.8 * t.solution.end_time for t in trajectories if t.outcome.cut_short]
    if (
        first.outcome is Outcome.SETTLED and not scenario.events
    ):  # after it has settled, counts tell nothing new
        points = first.solution.points
        away = (abs(points - points[:, -1:]) > 0.02 * abs(points).max(axis=1, keepdims=True)).any(
            axis=0
        )
        ends += (1.5 * first.solution.times[away][-1:]).tolist()
    turns = np.inf if scenario.events else 2 * (first.period or np.inf)
    length = min(scenario.duration, turns, *ends)
    if not length > 0:
        raise InputError("This start cannot be followed, so there is nothing to count. Move it.")
    times = two_digits(0.95 * length / (ROWS - 1)) * np.arange(ROWS, dtype=np.float64)
    rows = np.vstack(
        [
            t.at(times)[np.array(s) != 0 if designed else slice(None)]
            for t, s in zip(trajectories, starts, strict=True)
        ]
    )
    noise = random.normal(0, NOISE, rows.shape)
    spread = abs(rows).max(axis=1, keepdims=True) / 2
    counts = rows * np.exp(noise) if (rows >= 0).all() else rows + spread * noise
    names = [state.name for state in model.states]
    names = [f"{n} {kind}" for kind in ("mixed", "alone") for n in names] if designed else names
    table = [
        [time, *(float(f"{n:.4g}") * (abs(n) > 1e-30) for n in row)]
        for time, row in zip(times.tolist(), counts.T.tolist(), strict=True)
    ]
    return as_csv(["time", *names], table)
