"""The table of values of one trajectory, beside those of the step-size lab's method."""

import math

import numpy as np

from lvapp.analysis import Analysis
from lvapp.models.system import Array
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Lab

ROWS, MOST_ROWS = 30, 50_000
"""By default about so many, and never more than so many."""


def table_step(scenario: Scenario) -> float:
    """The chosen one, or a round one. In the lab it is a whole number of the method's steps."""
    lab, rough = scenario.activity, scenario.duration / ROWS
    unit = lab.step(scenario.duration) if isinstance(lab, Lab) else 1.0
    power = 10.0 ** math.floor(math.log10(rough / unit))
    step = scenario.table_step or unit * next(
        n * power for n in (1, 2, 5, 10) if n * power >= rough / unit
    )
    return float(f"{max(round(step / unit), 1) * unit if isinstance(lab, Lab) else step:.12g}")


@np.errstate(all="ignore")
def values_of(analysis: Analysis) -> tuple[list[str], Array]:
    """The headings and the rows, for the start that the time series is about."""
    scenario, step, trial = analysis.scenario, table_step(analysis.scenario), analysis.trial
    time, labels = scenario.model.elapsed, [state.label for state in scenario.model.states]
    if not (trajectory := analysis.strongest):
        return [time, *labels], np.empty((0, 1 + len(labels)))
    if not trial:
        return [time, *labels], trajectory.table(times_by(step, scenario.duration, MOST_ROWS))
    stride = round(step / trial.step)
    times, points = trial.times[::stride], trial.points[:, ::stride]
    names = [f"{kind} {label}" for kind in (trial.method.name, "true") for label in labels]
    return [time, *names], np.vstack([times, points, trial.truth[:, ::stride]]).T


def times_by(step: float, duration: float, most: int) -> Array:
    return step * np.arange(min(int(duration / step * (1 + 1e-12)), most) + 1.0)
