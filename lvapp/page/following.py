"""Adapts the axes and the duration after a value is typed, unless the user has set them."""

from dataclasses import replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.figures.series_axes import with_suitable_ranges
from lvapp.models.system import Array
from lvapp.scenario import DURATION_LIMITS, MAX_STEPS, Scenario
from lvapp.scenario.activities import Lab, Quiz
from lvapp.view import framing
from lvapp.view.first_values import first_duration

TIGHT, ROOMY = 0.7, 2.2
"""An axis is kept while it covers TIGHT of the fitted one, and is under ROOMY times as long."""
SHORT, FEW_TURNS, LONG = 0.75, 0.4, 8
"""A duration is kept between SHORT (FEW_TURNS for cycles) and LONG times the suitable one."""
LONGER, MOST_TRIALS = 6, 4
"""A run that has not settled is retried this many times longer, in at most so many trials."""


def following(before: Scenario, after: Scenario) -> Scenario:
    """Return `after` with a new duration and new axes, where the old no longer suit its values."""
    if "duration" not in after.user_set and not isinstance(after.activity, Lab | Quiz):
        after = replace(after, duration=_duration(before, after))
    return after if "axes" in after.user_set else _reframed(with_suitable_ranges(after))


def suitable_duration(scenario: Scenario) -> float:
    """Return a round duration in which each start settles, or makes a few cycles."""
    longest = MAX_STEPS if scenario.model.discrete else DURATION_LIMITS.largest
    for _ in range(MOST_TRIALS):
        found = Analysis(scenario)
        duration = first_duration(found.equilibria, found.swinging, found.courses)
        duration = min(max(duration, DURATION_LIMITS.smallest), longest)
        # An orbit whose end is known from theory is not followed beyond the run, so try longer.
        if duration <= scenario.duration or all(c.onward for c in found.courses):
            break
        scenario = replace(scenario, duration=min(LONGER * duration, longest))
    return duration


def _duration(before: Scenario, after: Scenario) -> float:
    """Return a suitable duration if the edit has left the current one far off, or else keep it."""
    now, fitting = after.duration, suitable_duration(after)
    swings = any(trajectory.period for trajectory in Analysis(after).trajectories)
    if now < (FEW_TURNS if swings else SHORT) * fitting:
        return fitting if fitting > suitable_duration(before) else now
    if now > LONG * fitting and not (after.events or after.observed):
        return fitting if fitting < suitable_duration(before) else now
    return now


def _reframed(scenario: Scenario) -> Scenario:
    """Return the scenario with refitted axes, unless the current ones still suit it.

    A preset's starts were placed for the preset's values, so distant ones are ignored.
    """
    unframed, found = replace(scenario.unframed(), view=scenario.view), Analysis(scenario)
    reach = 2 * abs(np.reshape(Analysis(replace(unframed, starts=())).window, (-1, 2))).max(axis=1)
    given = {start for preset in scenario.model.presets for start in preset.starts}
    starts = tuple(
        start
        for i, start in enumerate(scenario.starts)
        if start not in given or i == scenario.featured or (start <= reach[: len(start)]).all()
    )
    selected = (
        None if scenario.selected is None else starts.index(scenario.starts[scenario.selected])
    )
    fitted = Analysis(replace(unframed, starts=starts, selected=selected)).pinned()
    hidden = framing.hides(found.frame, found.equilibria, found.landmarks, ())
    if not hidden and _suits(_ends(found), _ends(Analysis(fitted))):
        return scenario
    return replace(fitted, starts=scenario.starts, selected=scenario.selected)


def _ends(analysis: Analysis) -> Array:
    """Return the low ends and the high ends of all the axes in use. A log axis's are exponents."""
    frame, phase = analysis.frame, analysis.phase_view
    own = [
        np.log10(ends) if log else ends
        for ends, log in zip(phase.ends, phase.axes.logs, strict=True)
    ]
    return np.vstack([np.reshape([*frame.window, frame.floor, frame.ceiling], (-1, 2)), *own]).T


def _suits(ends: Array, fitted: Array) -> bool:
    """Return whether each axis covers most of the fitted one, and not far more."""
    (low, high), (least, most) = ends, fitted
    shared, wanted = np.minimum(high, most) - np.maximum(low, least), most - least
    return bool(((shared > TIGHT * wanted) & (high - low < ROOMY * wanted)).all())
