"""Simulates a data file: noisy counts from the current model."""

from dataclasses import replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.integrate.interventions import after
from lvapp.core.integrate.outcome import Outcome
from lvapp.equations.names import LAG
from lvapp.errors import InputError
from lvapp.exports.table import as_csv
from lvapp.models.maps import Map
from lvapp.models.model import Family, Point
from lvapp.models.starts import time_of
from lvapp.models.structure import system_of
from lvapp.models.system import Array
from lvapp.numbers import two_digits
from lvapp.scenario import Scenario

ROWS = 21
PER_SEASON, MOST_ROWS = 8, 101
"""Rates that repeat get this many rows in each period, for as many periods as the rows allow."""
NOISE = 0.1
"""The noise's standard deviation, in the logarithm of a count.

If some values are negative, it is instead a share of half of each series' largest magnitude.
"""
GENERATIONS = 20, 60
"""The fewest and the most steps of a map that are simulated, if the populations last so long."""


def true_start(scenario: Scenario) -> Point:
    """Return the start that the time series shows, or the model's default if there is none."""
    return (
        scenario.starts[scenario.featured] if scenario.starts else scenario.model.default.starts[0]
    )


def simulated(scenario: Scenario, seed: int) -> str:
    """Return CSV of noisy counts from a scenario. Competitors are also grown alone, as by Gause."""
    model, start = scenario.model, true_start(scenario)
    designed = model.family is Family.COMPETITION and all(start)
    starts = (start, (start[0], 0.0), (0.0, start[-1])) if designed else (start,)
    trajectories = Analysis(replace(scenario, starts=starts, selected=None)).trajectories
    first, random = trajectories[0], np.random.default_rng(seed)
    begin = time_of(start)
    ends = [0.8 * t.solution.end_time for t in trajectories if t.outcome.cut_short]
    if (
        first.outcome is Outcome.SETTLED and not scenario.events
    ):  # after it has settled, counts tell nothing new
        points = first.solution.points
        away = (abs(points - points[:, -1:]) > 0.02 * abs(points).max(axis=1, keepdims=True)).any(
            axis=0
        )
        ends += (1.5 * first.solution.times[away][-1:]).tolist()
    turns = np.inf if scenario.events or model.timed else 2 * (first.period or np.inf)
    length = min(scenario.duration, begin + turns, *ends) - begin
    seasons = length / (system_of(model, scenario.values).period or np.inf)
    count = min(max(ROWS, int(PER_SEASON * seasons)), MOST_ROWS)
    length *= min(MOST_ROWS / (PER_SEASON * seasons or 1), 1)
    if not length > 0:
        raise InputError("This start cannot be followed, so there is nothing to count. Move it.")
    times = begin + two_digits(0.95 * length / (count - 1)) * np.arange(count, dtype=np.float64)
    rows = np.vstack(
        [
            t.at(times)[np.array(s) != 0 if designed else slice(None)]
            for t, s in zip(trajectories, starts, strict=True)
        ]
    )
    noise = random.normal(0, NOISE, rows.shape)
    spread = abs(rows).max(axis=1, keepdims=True) / 2
    rows = np.where(abs(rows) < 1e-9 * spread, abs(rows), rows)  # the solver's error is no sign
    counts = rows * np.exp(noise) if (rows >= 0).all() else rows + spread * noise
    names = [state.name for state in model.states]
    names = [f"{n} {kind}" for kind in ("mixed", "alone") for n in names] if designed else names
    table = [
        [time, *(float(f"{n:.4g}") * (abs(n) > 1e-30) for n in row)]
        for time, row in zip(times.tolist(), counts.T.tolist(), strict=True)
    ]
    return as_csv(["time", *names], table)


def simulated_generations(scenario: Scenario, seed: int) -> tuple[str, float]:
    """Return CSV of a map's counts, with chance in each step's growth, and the size of that noise.

    It is less than `NOISE` if so much would end the run early, as it does a logistic map near 4.
    """
    model, count = scenario.model, int(np.clip(scenario.duration, *GENERATIONS))
    names = [state.name for state in model.states if not state.name.endswith(LAG)]
    shocks = np.random.default_rng(seed).normal(size=(count, len(model.states)))
    shocks[:, len(names) :] = 0
    plain = _generations(scenario, 0 * shocks, None)
    spread = abs(plain).max(axis=0) / 2 if (plain < 0).any() else None
    for noise in (NOISE, NOISE / 2, NOISE / 5, NOISE / 10, NOISE / 100, 0.0):
        if len(states := _generations(scenario, noise * shocks, spread)) >= 0.75 * len(plain):
            break
    if len(states) < 3:
        raise InputError("This run dies out or overflows at once, so there is nothing to count.")
    rows = dict[int, list[float | str]](enumerate(states[:, : len(names)].tolist()))
    for state, value in zip(model.states, states[0].tolist(), strict=True):
        row = rows.setdefault(-state.name.count(LAG), [""] * len(names))
        row[names.index(state.name.rstrip(LAG))] = value
    return as_csv(["generation", *names], [[t, *rows[t]] for t in sorted(rows)]), noise


@np.errstate(all="ignore")
def _generations(scenario: Scenario, shocks: Array, spread: Array | None) -> Array:
    """Return a map's states as rows, until one is beyond any count or a population is lost.

    Each step is multiplied by exp(shock), or if a `spread` is given, has that times it added.
    """
    system = system_of(scenario.model, scenario.values)
    assert isinstance(system, Map)
    states = [after(scenario.events, 0, np.array(true_start(scenario), float), system.floored)]
    for step, shock in enumerate(shocks, 1):
        state = system.step(states[-1])
        lost = spread is None and ((state <= 0) & (states[-1] > 0) & system.ahead.factored).any()
        state = state * np.exp(shock) if spread is None else state + spread * shock
        state = after(scenario.events, step, state, system.floored)
        sizes = abs(state[state != 0])
        if lost or not ((sizes > 1e-15) & (sizes < 1e15)).all():
            break
        states.append(np.array([float(f"{n:.5g}") for n in state]))
    return np.array(states)
