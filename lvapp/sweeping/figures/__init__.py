"""The plots of the Sweep view."""

import numpy as np

from lvapp.errors import InputError
from lvapp.explain.notation import number
from lvapp.exports.images import caption_of, key_of, standing_alone
from lvapp.figures.viewport import Json, Size
from lvapp.sweeping.figures.bifurcation import bifurcation_figure
from lvapp.sweeping.figures.regimes import regime_figure
from lvapp.sweeping.figures.robustness import robustness_figure
from lvapp.sweeping.files import NO_MAP
from lvapp.sweeping.results import Sweep
from lvapp.sweeping.words import event_name

EXPORT_SIZE = (760, 560)
MOST_TOLD = 12


@np.errstate(all="ignore")
def sweep_figure(sweep: Sweep, size: Size, cycles: bool, cursor: bool) -> Json:
    if sweep.kind == "robustness":
        return robustness_figure(sweep.sensitivities, size)
    if sweep.kind != "map":
        return bifurcation_figure(sweep, size, cycles, cursor)
    if not sweep.regime_map:
        raise InputError(NO_MAP)
    return regime_figure(sweep.scenario, sweep.regime_map, size, cursor)


def sweep_image(sweep: Sweep) -> Json:
    figure = sweep_figure(sweep, EXPORT_SIZE, cycles=True, cursor=True)
    caption = caption_of(sweep.scenario)
    if sweep.kind in ("branches", "loop"):
        events = sweep.diagram.events[:MOST_TOLD]
        found = [f"{event_name(e)} at {number(e.value, 7)}" for e in events]
        caption.append("; ".join(["Solid: stable. Dashed: unstable", *found]))
    key = key_of(sweep.scenario, strokes=False) if sweep.kind == "robustness" else ()
    return standing_alone(figure, EXPORT_SIZE, caption, key)
