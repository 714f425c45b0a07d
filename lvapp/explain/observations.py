"""The sentences of a verdict that lists what was found. Each is empty if it does not apply."""

from collections import Counter
from collections.abc import Sequence

from lvapp.core.attractors.cycles import Chaos
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.stability import Kind
from lvapp.explain.attractors import counted, listed, ranges
from lvapp.explain.discontinuities import discontinuity_words
from lvapp.explain.notation import number
from lvapp.explain.survey import Finding, Survey
from lvapp.explain.totals import at_these_totals, total_words

RESTLESS = "Some orbits stay bounded, but were not seen to settle, to repeat or to be chaotic."
IRREGULAR = "Some orbits were irregular for as long as they were followed, but may yet settle."
LOOP = "Some orbits seem to approach a loop through saddles, and linger ever longer at them."
CUT_SHORT = "The search was cut short, so there may be more."


def conserved(survey: Survey) -> str:
    """Name each conserved total, and the attractors at the start's values of those totals."""
    words, found = total_words(survey.analysis), [*survey.attractors, *survey.at_totals]
    if not (words and found):
        return words
    names = survey.names(found, "or")
    return f"{words} {at_these_totals(survey.analysis)}, nearby starts approach {names}."


def attraction(survey: Survey) -> str:
    """Say what nearby starts approach, with a range or a return time for a sole attractor."""
    found, equilibria = survey.attractors, survey.analysis.equilibria
    if equilibria.many and len(found) == len(survey.chaos):
        found = found[:1]  # a finite run cannot tell whether two such attractors are one
    if len(found) != 1:
        return _alternatives(survey) if found else ""
    (one,) = found
    if isinstance(one, Equilibrium):
        time = number(-1 / one.eigenvalues[0].real, 3) if one.stable else ""
        pace = f"with a return time of {time}" if time else "more slowly than exponentially"
        return f"Nearby starts {approach(survey, one)}{f', {pace}' * bool(one.eigenvalues)}."
    spans = ranges(survey.analysis.scenario.model, one)
    if isinstance(one, Chaos):
        return (
            "Orbits stay bounded, yet nearby starts diverge: the Lyapunov exponent is about "
            f"{number(one.exponent, 1)}. They range over about {spans}."
        )
    return f"Nearby starts approach {survey.name(one)}, with {spans}."


def approach(survey: Survey, goal: Equilibrium) -> str:
    """Return "approach (1, 2)", or "spiral in to (1, 2)" if the slowest approach oscillates."""
    spiral = goal.stable and goal.eigenvalues[0].imag
    return f"{'spiral in to' if spiral else 'approach'} {survey.name(goal)}"


def _alternatives(survey: Survey) -> str:
    """Name several attractors and, on a line, the tipping points between them."""
    words = f"Nearby starts approach {survey.names(survey.attractors, 'or')}."
    if survey.analysis.system.dimension > 1 or survey.analysis.equilibria.crowded:
        return words
    low, *_, high = sorted(e.point for e in survey.points_that_are("stable"))
    tips = [e for e in survey.points_that_are("unstable") if low < e.point < high]
    subject = "The tipping points are" if tips[1:] else "The tipping point is"
    return f"{words} {subject} {survey.names(tips)}." if tips else words


def half_stable(survey: Survey) -> list[str]:
    """Return sentences on the equilibria and cycles that attract from one side only."""
    points, cycles = survey.points_that_are("half-stable"), survey.cycles_that_are("half-stable")
    if survey.analysis.system.dimension == 1 and len(points) < 3:
        sides = [(survey.name(e), "below" if e.from_below else "above") for e in points]
        return [f"{name} is half-stable: it attracts from {side} only." for name, side in sides]
    found: list[Finding] = [*points, *cycles]
    verb = "are half-stable: each" if found[1:] else "is half-stable: it"
    return [f"{_opening(survey, found)} {verb} attracts from one side only."] if found else []


def closed_orbits(survey: Survey) -> str:
    """Say that there is a family of closed orbits, and name any centres."""
    centres = survey.points_that_are("centre")
    proven = bool(centres) and all(e.kind is Kind.CENTRE for e in centres)
    measured = ", as nearly as can be measured" * (not proven)
    if centres:
        noun = "centres" if centres[1:] else "centre"
        return f"Nearby orbits close round the {noun} {survey.names(centres)}{measured}."
    return f"Some orbits close, and so do their neighbours{measured}." * survey.run.closed


def repelling_cycles(survey: Survey) -> str:
    """Name the unstable limit cycles."""
    cycles = survey.cycles_that_are("unstable")
    verb = "are" if cycles[1:] else "is"
    return f"{_opening(survey, cycles)} {verb} unstable." if cycles else ""


def undecided(survey: Survey) -> str:
    """Name the non-hyperbolic equilibria whose stability could not be decided."""
    points = survey.points_that_are("non-hyperbolic")
    return f"The stability of {survey.names(points)} is not decided." if points else ""


def instability(survey: Survey) -> str:
    """Say how starts leave the only unstable equilibrium, or count them if there are several."""
    equilibria = survey.analysis.equilibria
    if (clock := equilibria.model.clock) is not None:
        name = equilibria.model.states[clock].label
        return f"{name} never stops. See the time series for what settles or repeats."
    found = [e for e in survey.points if e.stability in ("unstable", "saddle")]
    nothing = "No stable equilibrium or cycle was found." * (equilibria.system.dimension > 1)
    if len(found) == 1:
        who = "Almost all nearby" if found[0].stability == "saddle" else "Nearby"
        verb = "spiral out from" if found[0].kind is Kind.UNSTABLE_SPIRAL else "move away from"
        return f"{who} starts {verb} {survey.name(found[0])}. {nothing}".strip()
    if not found:
        return "" if survey.points else "No state was found in which every rate is 0."
    kinds = Counter("saddle" if e.stability == "saddle" else "unstable point" for e in found)
    parts = [counted(count, kind).lower() for kind, count in kinds.items()]
    verb = "is" if next(iter(kinds.values())) == 1 else "are"
    least = "at least " * (equilibria.crowded or not equilibria.exhaustive)
    return f"There {verb} {least}{listed(parts)}. {nothing}".strip()


def extinction(survey: Survey) -> str:
    """Say which species can die out in a finite time, and where the rest can settle."""
    equilibria, states = survey.analysis.equilibria, survey.analysis.scenario.model.states
    if not equilibria.mortal:
        return ""
    if len(states) == 1 and survey.points:
        return f"Below {survey.name(survey.points[0])} it dies out in a finite time."
    who = listed([states[i].label for i in equilibria.mortal], "or")
    who = "a population" if equilibria.mortal[3:] else who
    words = f"Where {who} runs low it can die out in a finite time"
    rests = [e for e in equilibria.remnants if any(e.point) or not equilibria.many]
    return words + (f", and the rest can settle at {survey.names(rests, 'or')}." if rests else ".")


def discontinuities(survey: Survey) -> str:
    """Say where the rates jump or, if they do not, where they have a corner.

    A jump can hold orbits as an equilibrium does, so it is always mentioned. A corner matters
    only if the rates have no derivative at some equilibrium.
    """
    model, rough = survey.analysis.scenario.model, any(not e.eigenvalues for e in survey.points)
    if jumps := discontinuity_words(model, "jump"):
        return f"{jumps} Starts may be held there."
    return discontinuity_words(model, "corner") * rough


def negative(survey: Survey) -> str:
    """Name the attractors of a population model that have a negative coordinate."""
    # Among many variables there are often several, and they would crowd the page.
    if survey.analysis.equilibria.many or not survey.beyond:
        return ""
    verb = "attract" if survey.beyond[1:] else "attracts"
    return f"Beyond the axes, {survey.names(survey.beyond)} {verb}."


def _opening(survey: Survey, found: Sequence[Finding]) -> str:
    """Name some findings to begin a sentence. A variable's name must keep its case."""
    words = survey.names(found)
    return f"A{words[1:]}" if words.startswith("a cycle") else words
