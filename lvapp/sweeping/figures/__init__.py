"""The plots of the Sweep view."""

import numpy as np

from lvapp.explain.notation import number
from lvapp.exports.images import key_of, standing_alone, system_lines
from lvapp.figures.look import PLAIN, Look
from lvapp.figures.viewport import Json, Size
from lvapp.sweeping.figures.bifurcation import bifurcation_figure
from lvapp.sweeping.figures.orbit_diagram import orbit_figure
from lvapp.sweeping.figures.outcome_map import outcome_figure
from lvapp.sweeping.figures.robustness import robustness_figure
from lvapp.sweeping.results import Sweep
from lvapp.sweeping.words import digits_of, event_title, level_notes

EXPORT_SIZE = (760, 560)
MOST_TOLD = 12
"""The most bifurcations that a caption lists."""


@np.errstate(all="ignore")
def sweep_figure(sweep: Sweep, size: Size, cycles: bool, cursor: bool, look: Look = PLAIN) -> Json:
    """Return the plotly figure that `sweep.kind` selects.

    `cycles` adds the limit cycles and any hysteresis loop to a bifurcation diagram. `cursor` marks
    the current parameter values on a diagram or an outcome map. Only images take the `look`.
    """
    if sweep.kind == "robustness":
        return robustness_figure(sweep, size)
    if sweep.kind == "branches" and sweep.scenario.model.discrete:
        return orbit_figure(sweep, size, look, cursor)
    if sweep.kind != "map":
        return bifurcation_figure(sweep, size, cycles, cursor)
    return outcome_figure(sweep, size, cursor)


def sweep_image(sweep: Sweep) -> Json:
    """Return the current plot with a caption, for the page to save as an image."""
    figure = sweep_figure(sweep, EXPORT_SIZE, cycles=True, cursor=True)
    caption = system_lines(sweep.scenario)  # events, noise and kept runs have no part in a sweep
    if sweep.kind != "robustness":
        caption += level_notes(sweep, sweep.plane_level if sweep.kind == "map" else sweep.level)
    if sweep.kind == "map":
        caption += figure["key"] + ["This map is not yet sharp."] * (not sweep.outcomes.finished)
    elif sweep.kind == "branches" and sweep.section:
        caption.append("The long-run state once a period. Pale dots did not repeat.")
    elif sweep.kind in ("branches", "loop"):
        events = sweep.marked_events[:MOST_TOLD]
        found = [f"{event_title(e)} at {number(e.value, digits_of(sweep.span, 7))}" for e in events]
        caption.append("; ".join(["Solid: stable. Dashed: unstable", *found]))
        if not (sweep.diagram.complete and sweep.bands.complete):
            caption.append("The work budget ran out, so this is only a part.")
    key = [key_of(sweep.scenario)[i] for i in sweep.shown if sweep.kind == "robustness"]
    return standing_alone(figure, EXPORT_SIZE, caption, key)
