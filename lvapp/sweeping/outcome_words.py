"""What an outcome map, or a sweep of rates that repeat, has found, in sentences."""

from itertools import groupby

from lvapp.core.bifurcation.many.sightings import Behaviour
from lvapp.core.bifurcation.section import Section
from lvapp.core.equilibria.regimes import Regime
from lvapp.explain.notation import number
from lvapp.sweeping.outcomes import outcome_name
from lvapp.sweeping.results import Sweep
from lvapp.sweeping.words import level_notes

SHORTEST_STRETCH, MOST_STRETCHES = 3, 10
"""The fewest values in a row that are worth a sentence, and the most such sentences."""


def outcome_notes(sweep: Sweep) -> list[str]:
    """Return what a reader needs to know of a map's names, and of how sure they are."""
    found, model = sweep.outcomes, sweep.scenario.model
    if found.exact:
        return [
            "Beyond a straight border, one species can no longer invade. Below 0 an effect is "
            "help, and beyond the curved border mutualism outweighs crowding."
        ]
    outcomes = [outcome for outcome in found.regions if not isinstance(outcome, Regime)]
    seen = {attractor.behaviour for outcome in outcomes for attractor in outcome}
    notes = {
        "Where there are several outcomes, the start decides.": any(o[1:] for o in outcomes),
        "Oscillating includes cycles and chaos.": Behaviour.OSCILLATION in seen
        and model.states[2:],
        "Narrow windows of periodic orbits do not show.": seen
        & {Behaviour.CHAOS, Behaviour.CIRCLE},
        "A period is that of the forcing.": model.timed,
        "Irregular motion did not repeat in the run: it may be chaos.": Behaviour.IRREGULAR in seen,
        "Where it comes to rest, the place may depend on the start.": Behaviour.REST in seen,
        "An attractor that few starts reach may be missed.": True,
    }
    return level_notes(sweep, sweep.plane_level) + [
        note for note, applies in notes.items() if applies
    ]


def stretches(sweep: Sweep, section: Section) -> list[tuple[str, float, float]]:
    """Return each outcome along a sweep of rates that repeat, with its first and last value."""
    outcomes = (tuple(sorted(one.attractor for one in found)) for found in section.sightings)
    runs = groupby(zip(outcomes, section.values, strict=True), lambda pair: pair[0])
    return [
        (outcome_name(sweep.scenario.model, outcome), values[0], values[-1])
        for outcome, run in runs
        for values in [[value for _, value in run]]
    ]


def section_sentences(sweep: Sweep, section: Section) -> list[str]:
    """Say what the response is like over each of the longer stretches of the range."""
    label, place = sweep.parameter.label, section.values.index
    longer = [
        f"{label} from {number(low, 3)} to {number(high, 3)}: {name}."
        for name, low, high in stretches(sweep, section)
        if place(high) - place(low) >= SHORTEST_STRETCH - 1
    ]
    short = ["The work budget ran out, so this is only a part."] * (not section.complete)
    return longer[:MOST_STRETCHES] + short
