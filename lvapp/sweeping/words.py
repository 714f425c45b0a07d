"""What a sweep has found, in sentences."""

import math

import numpy as np

from lvapp.core.bifurcation.bands import CycleEnd
from lvapp.core.bifurcation.continuation import End, Span
from lvapp.core.bifurcation.events import Event, EventKind
from lvapp.core.bifurcation.hysteresis import Jump
from lvapp.core.bifurcation.levels import Level
from lvapp.core.bifurcation.robustness import Limit, Sensitivity
from lvapp.explain.notation import number, point
from lvapp.explain.typeset import called
from lvapp.models.model import Point
from lvapp.sweeping.outcomes import listed
from lvapp.sweeping.results import Sweep

DIGITS = 5
"""Significant digits for the parameter's value at a bifurcation."""
MOST_NOTES = 8
"""The most notes on cycles, besides the one that says the work budget ran out."""

_NAMES = {EventKind.HOPF: "Hopf", EventKind.NEIMARK_SACKER: "Neimark–Sacker"}
_CYCLE_ENDS = {
    CycleEnd.AXIS: "touches an axis, where a population dies out",
    CycleEnd.FOLD: "meets an unstable one, and both vanish: a fold of cycles",
    CycleEnd.HOMOCLINIC: "runs into a saddle, slows without limit and breaks: a homoclinic orbit",
    CycleEnd.HETEROCLINIC: "runs into saddles, slows without limit and breaks: a heteroclinic loop",
    CycleEnd.SADDLE_NODE: "slows to a stop, as two equilibria appear on it: a saddle-node",
    CycleEnd.NEUTRAL: "is one of many closed orbits, and changes its stability",
    CycleEnd.LOST: "can be followed no further",
}
_SHARED_ENDS = (CycleEnd.FOLD, CycleEnd.NEUTRAL)
"""Ends that a stable and an unstable cycle share. They are reported for the stable one only."""
_HOPFS: dict[str | None, str] = {
    "supercritical": " It is supercritical: they level off at a small stable cycle.",
    "subcritical": " It is subcritical: no small cycle holds them, as an unstable one has shrunk "
    "to this point.",
    "degenerate": " It is degenerate: the cubic terms, which usually set their size, cancel.",
}
_PITCHFORKS: dict[str | None, str] = {
    "supercritical": " It is supercritical: they are stable.",
    "subcritical": " It is subcritical: they are unstable.",
}


def event_name(event: Event) -> str:
    """Return a bifurcation's short name, such as "fold" or "Hopf"."""
    return _NAMES.get(event.kind, event.kind.value)


def event_title(event: Event) -> str:
    """Return a bifurcation's name with the period of its orbit, such as "flip of period 2"."""
    return event_name(event) + f" of period {event.steps}" * (event.steps > 1)


def digits_of(span: Span, least: int = DIGITS) -> int:
    """Return the significant digits for a value of the parameter. A narrow range needs more."""
    narrowness = max(abs(span.low), abs(span.high)) / (span.high - span.low)
    return least + max(round(math.log10(narrowness)), 0)


def event_sentence(sweep: Sweep, event: Event) -> str:
    """Say where a bifurcation happens and what it does to the equilibria."""
    at, place = _setting(sweep, event.value), _place(sweep, event.point)
    beyond = f"{'Above' if event.upwards else 'Below'} {at}"
    orbit = f"the orbit of period {event.steps}" if event.steps > 1 else place
    match event.kind:
        case EventKind.FLIP if event.stable:
            what = f"period {event.steps}" if event.others else place
            return f"{beyond}, {what} is unstable: oscillations of period {2 * event.steps} grow."
        case EventKind.FLIP:
            return f"{beyond}, oscillations of period 2 grow around the unstable {place}."
        case EventKind.NEIMARK_SACKER if event.stable:
            period = number(event.period or 0, 3)
            return f"{beyond}, {orbit} is unstable: oscillations of period about {period} grow."
        case EventKind.FOLD if event.steps > 1:
            side = "below" if event.upwards else "above"
            return f"At {at}, an orbit of period {event.steps} is born. It is stable just {side}."
        case EventKind.TRANSCRITICAL if event.steps > 1:
            who = listed(sweep.scenario.model, event.invaders)
            return f"{beyond}, {who} can no longer invade {orbit}."
        case EventKind.FOLD if event.stable:
            return (
                f"{beyond}, the stable equilibrium at {place} is gone: it has met an unstable one."
            )
        case EventKind.FOLD:
            return f"{beyond}, two unstable equilibria are gone: they have met at {place}."
        case EventKind.HOPF | EventKind.NEIMARK_SACKER if not event.stable:
            period = number(event.period or 0, 3)
            return f"{beyond}, oscillations of period {period} grow around the unstable {place}."
        case EventKind.CORNER:
            return f"{beyond}, {place} is unstable: it has passed a corner of the rates."
        case EventKind.HOPF:
            period = number(event.period or 0, 3)
            words = (
                f"{beyond}, {place} is unstable: oscillations of period {period} grow around it."
            )
            return words + _HOPFS.get(event.criticality, "")
        case EventKind.PITCHFORK:
            words = f"At {at}, two more equilibria branch off at {place}, one to each side."
            return words + _PITCHFORKS.get(event.criticality, "")
        case EventKind.DEGENERATE:
            return f"At {at}, {place} lies on a line of equilibria, and its stability changes."
    model = sweep.scenario.model
    if not event.invaders or min(event.point) < 0 or (model.signed and not model.typed):
        return f"At {at}, two equilibria pass through each other at {place} and swap stability."
    # Outside the families the resident may have several states, and the others may stay open.
    alone = model.family and not model.harvests and not event.invaders[1:]
    invade = "invade" if alone else f"invade at {place}"
    what = invade if any(event.point) else "grow from near 0"
    if event.invaders[1:]:
        return f"{beyond}, {listed(model, event.invaders)} can no longer {what}."
    state = model.states[event.invaders[0]]
    who = called(state) if model.states[1:] or state.named else state.label
    return f"{beyond}, {who} can no longer {what}."


def level_notes(sweep: Sweep, level: Level) -> list[str]:
    """Return a note on each conserved total, which is held at that of the start."""
    notes = []
    for total in level.totals:
        terms = list(zip(total.weights.tolist(), sweep.scenario.model.states, strict=True))
        names = [state.label for weight, state in terms if weight]
        held = (
            f"A weighted sum of {listed(sweep.scenario.model, tuple(total.weights.nonzero()[0]))}"
        )
        if {weight for weight, _ in terms} <= {0, 1}:
            held = f"{' + '.join(names)} = {number(float(total.weights.dot(sweep.start)))}"
        notes.append(f"{held} is conserved, and is that of the start.")
    return notes


def diagram_notes(sweep: Sweep) -> list[str]:
    """Return notes on the diagram besides its bifurcations, such as where it is incomplete."""
    diagram, notes = sweep.diagram, level_notes(sweep, sweep.level)
    ends = {
        end: sweep.span.rounded(b.values[side])
        for b in diagram.branches
        for side, end in zip((0, -1), b.ends, strict=True)
    }
    if not diagram.complete:
        notes.append("The work budget ran out, so this is only a part. Try a narrower range.")
    elif sweep.endings is not None:
        notes.append("No equilibrium is isolated, so the curves show where the start ends up.")
    elif not diagram.branches:
        notes.append("No isolated equilibrium was found in this range.")
    elif not sweep.marked_events:
        whose = " of a fixed point" * sweep.scenario.model.discrete
        notes.append(f"There is no bifurcation{whose} in this range.")
    if End.INFINITY in ends and not sweep.scenario.model.discrete:
        notes.append(f"At {_setting(sweep, ends[End.INFINITY])}, a branch runs off to infinity.")
    if End.CROPPED in ends:
        notes.append("There are very many equilibria, and only those near the origin are drawn.")
    if End.UNDEFINED in ends:
        near = _setting(sweep, ends[End.UNDEFINED])
        notes.append(f"A branch stops near {near}, where the rates are undefined or not smooth.")
    if any(branch.stability == "neutral" for branch in diagram.branches):
        notes.append("A dotted branch is neutral: its eigenvalues neither attract nor repel.")
    if diagram.thinned:
        notes.append("Of the many equilibria, most that repel in several directions are left out.")
    if diagram.omits and sweep.endings is None:
        notes.append("Lines of equilibria and repeated roots are not drawn.")
    return notes


def band_notes(sweep: Sweep) -> list[str]:
    """Return notes on how the limit cycles are drawn, and on where and how each one ends."""
    bands = sweep.bands.bands
    what = (
        "a stable cycle"
        if all(b.repeats for b in bands)
        else "lasting oscillations: a cycle or chaos"
    )
    notes = [f"The shaded band is the range of {what}."] * any(b.stable for b in bands)
    notes += ["Dashed green is the range of an unstable cycle."] * any(not b.stable for b in bands)
    for band in bands:
        for side, end in zip((0, -1), band.ends, strict=True):
            if end in _CYCLE_ENDS and (band.stable or end not in _SHARED_ENDS):
                which = "stable cycle" if band.stable else "unstable cycle"
                which = which if band.repeats else "oscillation"
                at = _roughly(sweep, float(band.values[side]))
                notes.append(f"Near {at}, the {which} {_CYCLE_ENDS[end]}.")
    notes[MOST_NOTES:] = []
    if sweep.start[2:] and (bands or any(e.kind is EventKind.HOPF for e in sweep.diagram.events)):
        notes.append("Unstable cycles are not drawn, nor oscillations that are slow to settle.")
    return notes + ["The work budget ran out before all cycles were found."] * (
        not sweep.bands.complete
    )


def loop_sentences(sweep: Sweep) -> list[str]:
    """Describe the sweep up and down: its first six jumps, and whether there is hysteresis."""
    loop, words = sweep.loop, []
    swings = "a cycle" if all(band.repeats for band in sweep.bands.bands) else "an oscillation"
    for jump in loop.jumps[:6]:
        before, after = (_place(sweep, p) if p else swings for p in (jump.before, jump.after))
        way = "up" if jump.rising else "down"
        words.append(f"On the way {way}, it jumps {_when(sweep, jump)}, from {before} to {after}.")
    peaks = [f"On {swings}, the track follows its peak."] * bool(loop.cycling.any())
    if loop.escape:
        away = "leaves the diagram" if sweep.diagram.crop else "runs away"
        away = "collapses: a population dies out" if loop.collapsed else away
        what = "stable equilibrium" if loop.escape.before else swings.split()[1]
        ends = f"Its {what} ends {_when(sweep, loop.escape)}"
        return [*words, f"{ends}, and it {away}. No way back is followed.", *peaks]
    if loop.remembers:
        back = "It never returns" if len(loop.jumps) == 1 else "The way down is not the way up"
        words.append(
            f"{back}, so the state depends on its history. No simulation stays on the dashed "
            "branch between the two."
        )
    elif loop.retraces and loop.rivalled:
        words.append(
            "The way down retraces the way up. Another attractor exists, but within this range "
            "nothing tips the system into it."
        )
    elif loop.retraces and sweep.diagram.complete and sweep.bands.complete:
        words.append("At each of these steps, the way down retraces the way up: no hysteresis.")
    if not loop.complete:
        words.append("The work budget ran out, so the track stops short.")
    elif np.isnan(loop.points).any():
        words.append("Where there is no track, no stable equilibrium or limit cycle was reached.")
    return words + peaks


def room_words(sensitivity: Sensitivity) -> str:
    """Say how far a parameter can move before the outcome changes, such as "from 0.2 to 1.5"."""
    low, high = sensitivity.limits
    if low.reached and high.reached:
        if number(low.value, 6) == number(high.value, 6):
            return "is at a bifurcation now"
        return f"from {_limit(low)} to {_limit(high)}"
    if low.reached and high.unseen:
        return f"from {_limit(low)} to {_limit(high)} or above"
    if high.reached and low.unseen:
        return f"from {_limit(low)} or below to {_limit(high)}"
    if low.reached or high.reached:
        return f"down to {_limit(low)}" if low.reached else f"up to {_limit(high)}"
    if low.value == high.value:
        return "not found within the work budget"
    return f"no change from {_limit(low)} to {_limit(high)}"


def _limit(limit: Limit) -> str:
    return number(limit.value, 4)


def _setting(sweep: Sweep, value: float) -> str:
    """Write the swept parameter at a value, such as "K = 12.5"."""
    return f"{sweep.parameter.label} = {number(float(value), digits_of(sweep.span))}"


def _when(sweep: Sweep, jump: Jump) -> str:
    """Say at what value a jump happens: "at" the end of a branch, or "near" the end of a cycle."""
    if not jump.before:
        return f"near {_roughly(sweep, jump.value)}"
    return f"at {_setting(sweep, sweep.span.rounded(jump.value))}"


def _roughly(sweep: Sweep, value: float) -> str:
    """Write the parameter's value at the end of a cycle, with no more digits than are known."""
    width = sweep.span.high - sweep.span.low
    digits = -math.floor(math.log10(5 * sweep.bands.precision * width))
    rounded = round(value, digits) or value * sweep.span.logarithmic
    return f"{sweep.parameter.label} = {number(rounded)}"


def _place(sweep: Sweep, coordinates: Point) -> str:
    states = sweep.scenario.model.states
    return point(coordinates) if states[1:] else f"{states[0].label} = {point(coordinates)}"
