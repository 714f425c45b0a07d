"""The verdict for an arbitrary flow, which reports only what the searches have found.

It does not depend on the window or on the solver's tolerance.
"""

import numpy as np

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.explain import observations as say
from lvapp.explain.attractors import alternatives, counted, survivors
from lvapp.explain.continua import continuum_words, shapes
from lvapp.explain.findings import Verdict
from lvapp.explain.pairs import invasion_tests
from lvapp.explain.survey import Survey


def general_verdict(survey: Survey) -> Verdict:
    """Return a verdict that lists the equilibria, cycles and chaos found, for any model."""
    analysis, sole = survey.analysis, survey.sole
    if sole and _is_pair(survey) and not survey.beyond and (tests := invasion_tests(analysis)):
        return Verdict(_headline(survey), f"Nearby starts {say.approach(survey, sole)}.", tests)
    sentences = [
        say.conserved(survey) or say.attraction(survey),
        say.IRREGULAR * survey.irregular,
        *say.half_stable(survey),
        say.closed_orbits(survey),
        continuum_words(survey),
        say.LOOP * survey.run.loop,
        say.RESTLESS * survey.run.restless,
    ]
    if not any(sentences) and not analysis.equilibria.remnants:
        sentences = [say.instability(survey)]
    sentences += [
        say.repelling_cycles(survey),
        say.undecided(survey),
        say.extinction(survey),
        say.negative(survey),
        say.discontinuities(survey),
        say.CUT_SHORT * (not survey.complete),
    ]
    return Verdict(_headline(survey), " ".join(filter(None, sentences)))


def prevailing(survey: Survey) -> Equilibrium | None:
    """Return the sole attractor of some populations, if its survivors can be called the outcome.

    Where it lacks a species, one of its own must be able to invade every other equilibrium.
    Otherwise that equilibrium could be a threshold, beyond which something else happens.
    """
    if not (goal := survey.sole) or not survey.analysis.positive:
        return None
    members = [i for i, here in enumerate(goal.present) if here]

    def yields(other: Equilibrium) -> bool:
        return any(not other.present[i] and other.change_of(i) > 0 for i in members)

    rivals = [e for e in survey.level or survey.points if e is not goal]
    return goal if all(goal.present) or all(map(yields, rivals)) else None


def _is_pair(survey: Survey) -> bool:
    """Return whether these are two species, neither of which can arise from nothing."""
    system = survey.analysis.system
    return (
        system.dimension == 2
        and system.all_factored
        and not survey.level
        and survey.analysis.positive
    )


def _headline(survey: Survey) -> str:
    """Return the headline: who survives if that is clear, and otherwise the kind of behaviour."""
    analysis = survey.analysis
    model, system, remnants = analysis.scenario.model, analysis.system, analysis.equilibria.remnants
    if remnants:
        if survey.attractors or survey.points_that_are("half-stable"):
            return f"{_behaviour(survey)}, or extinction"
        if analysis.equilibria.many:  # not every set of survivors was tried
            return "Some can die out"
        if len(remnants) > 1:
            return "The start decides who dies out"
        # With three species, those that are left might cycle, which is not searched for.
        certain = not any(remnants[0].point) and len(model.states) < 3
        return "Only extinction is stable" if certain else survivors(model, remnants[0])
    if goal := prevailing(survey):
        if all(goal.present) and system.factored.sum() > 1:
            return "Stable coexistence"
        if not all(goal.present) and (
            system.floored or system.factored[~np.array(goal.present)].any()
        ):
            return survivors(model, goal)
    return _behaviour(survey)


def _behaviour(survey: Survey) -> str:
    """Name the most important kind of behaviour that was found."""
    equilibria, run = survey.analysis.equilibria, survey.run
    cycles = len(survey.cycles_that_are("stable"))
    points = len(survey.points_that_are("stable")) or len(survey.at_totals)
    loops = "Limit cycle" if cycles == 1 else counted(cycles, "limit cycle")
    halves = survey.points_that_are("half-stable")
    options = [
        (survey.chaos, "Probably chaotic"),
        (cycles and points, f"{loops} or {'equilibria' if points > 1 else 'equilibrium'}"),
        (cycles, loops),
        (points and equilibria.crowded, "Many stable equilibria"),
        (points, alternatives(points) if points > 1 else "Stable equilibrium"),
        (survey.cycles_that_are("half-stable"), "Half-stable cycle"),
        (survey.points_that_are("centre") or run.closed, "Closed orbits"),
        (halves, f"Half-stable {'equilibria' if halves[1:] else 'equilibrium'}"),
        (equilibria.continua, f"{shapes(survey.analysis).capitalize()} of equilibria"),
        (run.loop, "Probably a saddle loop"),
        (run.restless, "Outcome not determined"),
        (survey.cycles, "Unstable limit cycle"),
        (survey.points_that_are("non-hyperbolic"), "Stability not determined"),
        (equilibria.model.clock is not None, "No equilibrium"),
        (not survey.points, "No equilibrium found"),
        (survey.points[1:], "Unstable equilibria"),
        (survey.points_that_are("saddle"), "Saddle point"),
    ]
    if found := next((words for holds, words in options if holds), ""):
        return found
    kind = survey.points[0].decided or survey.points[0].kind.value
    return "Unstable equilibrium" if kind == "unstable" else kind.capitalize()
