"""The table of one trajectory's values. In the step-size lab it has the method's values too."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.step_size_trial import MOST_STEPS
from lvapp.core.trajectories import Trajectory
from lvapp.explain.curves import curve_label
from lvapp.explain.fates import REASONS
from lvapp.explain.notation import number
from lvapp.explain.typeset import axis_title
from lvapp.models.model import Model, State
from lvapp.models.system import Array
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Lab
from lvapp.view.curves import curves_of, rows_at

ROWS, MOST_ROWS = 30, 50_000
"""The rough number of rows at the default step, and the most steps in any table."""


class Ending(NamedTuple):
    """When and why a run, or a table of it, stops short of the duration."""

    time: float
    reason: str


def _title(state: State) -> str:
    return axis_title(state) if state.named else state.label


def table_step(scenario: Scenario) -> float:
    """Return the time between rows: the user's choice, or else a round number.

    In the step-size lab, it is a whole number of the method's steps.
    """
    if scenario.model.discrete:  # every step, as a longer one could hide a cycle
        return float(max(round(scenario.table_step or 1), 1))
    lab, rough = scenario.activity, scenario.duration / ROWS
    unit = lab.step(scenario.duration) if isinstance(lab, Lab) else 1.0
    power = 10.0 ** math.floor(math.log10(rough / unit))
    step = scenario.table_step or unit * next(
        n * power for n in (1, 2, 5, 10) if n * power >= rough / unit
    )
    return float(f"{max(round(step / unit), 1) * unit if isinstance(lab, Lab) else step:.12g}")


@np.errstate(all="ignore")
def values_of(
    analysis: Analysis, title: Callable[[State], str] = _title
) -> tuple[list[str], Array]:
    """Return the headings and the rows of the table, for the start featured in the time series.

    The columns are the time and each curve that is shown. `title` heads those of variables. In the
    step-size lab, the method's values come first and then the true ones.
    """
    scenario, step, trial = analysis.scenario, table_step(analysis.scenario), analysis.trial
    model, curves = scenario.model, curves_of(scenario)
    labels = [
        curve_label(model, c) if c.expression else title(model.states[c.style]) for c in curves
    ]
    if not (trajectory := analysis.featured):
        return [model.elapsed, *labels], np.empty((0, 1 + len(labels)))
    if trial:
        stride = round(step / trial.step)
        times, runs = trial.times[::stride], [trial.points[:, ::stride], trial.truth[:, ::stride]]
        labels = [f"{kind} {label}" for kind in (trial.method.name, "true") for label in labels]
    else:
        times = from_start(trajectory, times_by(step, scenario.duration, MOST_ROWS), step)
        states = trajectory.table(times).T
        times, runs = states[0], [states[1:]]
    values = [rows_at(curves, scenario, points, times) for points in runs]
    return [model.elapsed, *labels], np.vstack([times, *values]).T


def from_start(trajectory: Trajectory, times: Array, step: float | None) -> Array:
    """Return even times from 0, moved so that they run from a trajectory's own start to its end.

    With a `step`, they stay that far apart. Without one, there are as many as before.
    """
    if not (begin := trajectory.start_time):
        return times
    length = trajectory.solution.end_time - begin
    if not step:
        return np.unique(begin + np.linspace(0, length, len(times)))
    times = begin + times_by(step, length, MOST_ROWS)
    return np.where(abs(times) < 1e-9 * step, 0, times)


def _length(analysis: Analysis) -> float:
    """Return the time from the featured start to the end of the run."""
    begin = analysis.featured.start_time if analysis.featured else 0
    return max(analysis.scenario.duration - begin, 0)


def ending_of(trajectory: Trajectory) -> Ending | None:
    """Return when and why a run was cut short, or None if it was followed to the end."""
    orbit = trajectory.solution
    return Ending(orbit.end_time, REASONS[orbit.outcome]) if orbit.outcome.cut_short else None


def values_ending(analysis: Analysis, rows: Array) -> Ending | None:
    """Return when and why the rows of `values_of` stop short of the duration, or else None."""
    trial, step = analysis.trial, table_step(analysis.scenario)
    if not analysis.featured or len(rows) > steps_in(_length(analysis), step):
        return None
    last = float(rows[-1, 0]) if len(rows) else 0.0
    if len(rows) > MOST_ROWS:
        return Ending(last, f"a table has at most {MOST_ROWS} steps")
    if trial and not math.isfinite(trial.error):
        return Ending(last, "the method's values overflow")
    if trial and len(trial.times) > MOST_STEPS:
        return Ending(last, f"the lab takes at most {MOST_STEPS} steps")
    if trial and trial.interrupted:
        return Ending(last, "the lab stops at the first event or extinction")
    return ending_of(analysis.featured)


def ending_words(model: Model, ending: Ending) -> str:
    """Return "cut short at t = …" with the reason, as words that can follow "it was"."""
    return f"cut short at {model.elapsed} = {number(ending.time)}: {ending.reason}"


def steps_in(duration: float, step: float) -> int:
    """Return how many whole steps fit into a duration."""
    return int(duration / step * (1 + 1e-12))


def times_by(step: float, duration: float, most: int) -> Array:
    """Return the times 0, step, 2·step, … up to `duration`, with at most `most` steps."""
    return step * np.arange(min(steps_in(duration, step), most) + 1.0)
