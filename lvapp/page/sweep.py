"""One answer that holds everything the Sweep view shows."""

import numpy as np

from lvapp.core.sweep.bands import may_have_cycles
from lvapp.errors import InputError
from lvapp.explain.notation import number
from lvapp.exports.images import caption_of, key_of, standing_alone
from lvapp.figures.look import Look
from lvapp.figures.viewport import Json, Size
from lvapp.link import sweep_keys
from lvapp.page.fragments import render
from lvapp.scenario import Scenario
from lvapp.scenario.reveal import Part, shown
from lvapp.sweeping import words
from lvapp.sweeping.figures.bifurcation import bifurcation_figure
from lvapp.sweeping.figures.regimes import regime_figure
from lvapp.sweeping.figures.robustness import robustness_figure
from lvapp.sweeping.files import NO_MAP
from lvapp.sweeping.results import Sweep

EXPORT_SIZE = (760, 560)
MOST_TOLD = 12


@np.errstate(all="ignore")
def sweep_view(scenario: Scenario, size: Size, look: Look, cycles: bool) -> Json:
    """Cycles are slow to find, so they come in a second answer, if `unfinished` says so.

    `free` gives the parameters that the figure has on its axes, and the ranges within which it
    does not depend on them. A system that has no sweep gets the reason in its place.
    """
    try:
        sweep = open_sweep(scenario)
    except InputError as error:
        return {"words": render("sweep/refusal.html", reason=str(error)), "free": {}}
    answer: Json = {"pairs": {"sweep-kind": sweep.kind}, "free": {}}
    if sweep.kind == "map" and not sweep.regime_map:
        return answer | {"words": render("sweep/refusal.html", reason=NO_MAP)}
    figure = _figure(sweep, look.inner(size), cycles, cursor=False)
    if sweep.kind == "robustness":
        markup = render("sweep/robustness.html", sweep=sweep, room=words.room_words)
    elif sweep.kind == "map" and sweep.regime_map:
        names = [scenario.model.parameters[e.index].name for e in sweep.regime_map.effects]
        ranges = [figure["layout"][axis]["range"] for axis in ("xaxis", "yaxis")]
        answer["free"] = dict(zip(names, ranges, strict=True))
        markup = render("sweep/map.html")
    else:
        answer |= {
            "pairs": sweep_keys.pairs_of(sweep.pinned()),
            "free": {sweep.parameter.name: None},
        }
        answer["unfinished"] = not cycles and may_have_cycles(sweep.diagram)
        markup = _told(sweep, cycles, answer["unfinished"])
    return answer | {"figure": look.apply(figure), "words": markup}


def open_sweep(scenario: Scenario) -> Sweep:
    if Part.STABILITY not in shown(scenario):
        raise InputError("Sweeps are hidden while the activity keeps the answer back.")
    return Sweep(scenario)


@np.errstate(all="ignore")
def sweep_image(sweep: Sweep) -> Json:
    figure = _figure(sweep, EXPORT_SIZE, cycles=True, cursor=True)
    caption = caption_of(sweep.scenario)
    if sweep.kind in ("branches", "loop"):
        events = sweep.diagram.events[:MOST_TOLD]
        found = [f"{words.event_name(e)} at {number(e.value, 7)}" for e in events]
        caption.append("; ".join(["Solid: stable. Dashed: unstable", *found]))
    key = key_of(sweep.scenario, strokes=False) if sweep.kind == "robustness" else ()
    return standing_alone(figure, EXPORT_SIZE, caption, key)


def _figure(sweep: Sweep, size: Size, cycles: bool, cursor: bool) -> Json:
    if sweep.kind == "robustness":
        return robustness_figure(sweep.sensitivities, size)
    if sweep.kind != "map":
        return bifurcation_figure(sweep, size, cycles, cursor)
    if not sweep.regime_map:
        raise InputError(NO_MAP)
    return regime_figure(sweep.scenario, sweep.regime_map, size, cursor)


def _told(sweep: Sweep, cycles: bool, unfinished: bool) -> str:
    events = sweep.diagram.events if sweep.kind == "branches" else ()
    notes = words.loop_sentences(sweep) if sweep.kind == "loop" else []
    notes += words.diagram_notes(sweep)
    notes += words.band_notes(sweep) if cycles else ["Looking for cycles…"] * unfinished
    notes += [f"And {n} more, which the export lists." for n in [len(events) - MOST_TOLD] if n > 0]
    told = [
        (words.event_name(e), e.value, words.event_sentence(sweep, e)) for e in events[:MOST_TOLD]
    ]
    return render("sweep/diagram.html", sweep=sweep, events=told, notes=notes)
