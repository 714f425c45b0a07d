"""Lets the axes and the duration follow a typed value, unless the user has set them."""

from dataclasses import replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.scenario import DURATION_LIMITS, Scenario
from lvapp.scenario.activities import Lab, Quiz
from lvapp.view import framing
from lvapp.view.first_values import first_duration

TIGHT, ROOMY = 0.7, 2.2
"""An axis stays while it shows this share of the fitted one, and is at most this much longer."""
SHORT, FEW_TURNS, LONG = 0.75, 0.4, 8
"""A duration stays between these multiples of a fitting one. Cycles may be cut shorter."""
LONGER, MOST_TRIALS = 6, 4
"""While a run is still on its way at its end, one so many times longer is tried."""


def following(before: Scenario, after: Scenario) -> Scenario:
    """Return `after` with a new duration and new axes, where its values have outgrown the old."""
    if "duration" not in after.user_set and not isinstance(after.activity, Lab | Quiz):
        after = replace(after, duration=_duration(before, after))
    return after if "axes" in after.user_set else _reframed(after)


def fitting_duration(scenario: Scenario) -> float:
    """Return a round duration in which each start arrives, or makes a few turns."""
    for _ in range(MOST_TRIALS):
        found = Analysis(scenario)
        duration = first_duration(found.equilibria, found.swinging, found.courses)
        duration = min(max(duration, DURATION_LIMITS.smallest), DURATION_LIMITS.largest)
        # A course whose end is known from theory is not followed beyond the run.
        if duration <= scenario.duration or all(c.onward for c in found.courses):
            break
        scenario = replace(scenario, duration=min(LONGER * duration, DURATION_LIMITS.largest))
    return duration


def _duration(before: Scenario, after: Scenario) -> float:
    now, fitting = after.duration, fitting_duration(after)
    swings = any(trajectory.period for trajectory in Analysis(after).trajectories)
    if now < (FEW_TURNS if swings else SHORT) * fitting:
        return fitting if fitting > fitting_duration(before) else now
    if now > LONG * fitting and not (after.events or after.observed):
        return fitting if fitting < fitting_duration(before) else now
    return now


def _reframed(scenario: Scenario) -> Scenario:
    """A preset's starts were placed for the preset's values, so far ones do not hold the axes."""
    unframed, found = replace(scenario, window=None, floor=None, ceiling=None), Analysis(scenario)
    reach = 2 * abs(np.reshape(Analysis(replace(unframed, starts=())).window, (-1, 2))).max(axis=1)
    given = {start for preset in scenario.model.presets for start in preset.starts}
    starts = tuple(
        start
        for i, start in enumerate(scenario.starts)
        if start not in given or i == scenario.strongest or (start <= reach[: len(start)]).all()
    )
    selected = (
        None if scenario.selected is None else starts.index(scenario.starts[scenario.selected])
    )
    fitted = Analysis(replace(unframed, starts=starts, selected=selected)).pinned()
    hidden = framing.hides(found.frame, found.equilibria, found.landmarks, ())
    if not hidden and _suits(found.frame, Analysis(fitted).frame):
        return scenario
    return replace(fitted, starts=scenario.starts, selected=scenario.selected)


def _suits(frame: framing.Frame, fitted: framing.Frame) -> bool:
    """Whether each axis shows most of a fitted one, and not far more."""
    (low, high), (least, most) = (
        np.reshape([*one.window, one.floor, one.ceiling], (-1, 2)).T for one in (frame, fitted)
    )
    shared, wanted = np.minimum(high, most) - np.maximum(low, least), most - least
    return bool(((shared > TIGHT * wanted) & (high - low < ROOMY * wanted)).all())
