"""The conclusion of the worked steps: what the analysis means for the populations."""

import math
from dataclasses import replace

from lvapp.analysis import Analysis
from lvapp.core.attractors.forced import Response
from lvapp.core.equilibria.regimes import Regime
from lvapp.core.equilibria.stability import Kind
from lvapp.explain.map_verdict import Attractors
from lvapp.explain.notation import beside_one, number, point
from lvapp.explain.pairs import interaction
from lvapp.explain.typeset import called
from lvapp.explain.verdict import verdict_of

_NO_FORECAST = (
    "The smallest error in the start grows until it is as large as the oscillations, so no "
    "forecast holds for long."
)


def conclusion(analysis: Analysis) -> list[str]:
    """Return the verdict as a paragraph, then one on its ecological meaning if there is any."""
    verdict = verdict_of(analysis)
    meaning = _of_forcing if analysis.system.timed else _of_attractors
    if (analysis.equilibria.as_flow or analysis.equilibria).regime:
        meaning = _of_regime
    elif analysis.stage_matrix:
        meaning = _of_stages
    return [f"{verdict.headline}. {verdict.reason}", *filter(None, [meaning(analysis)])]


def _of_regime(analysis: Analysis) -> str:
    """Explain what the regime of two competitors or mutualists means for them."""
    equilibria, states = (
        analysis.equilibria.as_flow or analysis.equilibria,
        analysis.scenario.model.states,
    )
    match equilibria.regime:
        case Regime.COEXISTENCE:
            sizes = zip(
                states, equilibria.known[-1].point, equilibria.capacities.values(), strict=True
            )
            fares = " and ".join(
                f"{called(state)} at {number(100 * size / alone, 3)}%"
                for state, size, alone in sizes
            )
            why = {
                "competition": "Together, they limit themselves more than they limit each other.",
                "mutualism": "Their help to each other is weaker than their own crowding.",
            }.get(interaction(analysis), "")
            return (
                f"Each recovers when it is rare, so neither can be lost.{' ' * bool(why)}{why} "
                f"Compared with living alone, that leaves {fares}."
            )
        case Regime.FOUNDER_CONTROL:
            return (
                "Neither can invade the other, so whichever is established keeps its place. The "
                "nullclines cross, but at a saddle, where no real community would stay. The larger "
                "start need not win: the separatrix also depends on the growth rates."
            )
        case Regime.NEUTRAL_LINE:
            return (
                "Each feels a rival exactly as the rival feels itself, so nothing favours either "
                "and nothing restores a mix. The smallest change of a parameter ends this balance."
            )
        case Regime.RUNAWAY:
            return (
                "Each gain of one feeds a gain of the other, and crowding never catches up. No "
                "real population does this: the model lacks whatever makes help level off."
            )
    loser = int(equilibria.regime is Regime.SPECIES_1_WINS)
    victory = next(e for e in equilibria.known if e.present == (loser == 1, loser == 0))
    words = (
        f"The nullcline of {called(states[1 - loser])} lies outside the other, so it keeps growing "
        f"in a crowd that makes {called(states[loser])} decline. Every mixture ends at "
        f"{point(victory.point)}."
    )
    if any(e.kind is Kind.NON_HYPERBOLIC for e in equilibria.known):
        words += (
            f" The lines touch on an axis, so an eigenvalue is {int(analysis.system.discrete)} "
            "there, but the outer one wins."
        )
    return words


def _of_stages(analysis: Analysis) -> str:
    """Say how fast geometric growth is, and how soon a stage matrix forgets its start."""
    found = analysis.stage_matrix
    if not found or not (rate := found.growth_rate) or found.chained:
        return ""
    words = []
    if abs(rate - 1) >= 1e-12:
        steps = number(math.log(2) / abs(math.log(rate)), 3)
        way = "double" if rate > 1 else "halve"
        words.append(f"At that rate, numbers {way} in ln 2/|ln λ| = {steps} steps.")
    second = abs(found.eigenvalues[1]) if found.eigenvalues[1:] else 0
    if second and found.values is not None and not found.waves:
        words.append(
            "Departures from the stable proportions shrink in the end by a factor of "
            f"|λ₂|/λ = {beside_one(second / rate)} a step."
        )
    return " ".join(words)


def _of_forcing(analysis: Analysis) -> str:
    """Explain how a system whose rates repeat responds to a disturbance."""
    stable = [one for one in analysis.cycles if isinstance(one, Response) and one.stable]
    if analysis.long_run.chaos or not stable:
        return _NO_FORECAST * bool(analysis.long_run.chaos)
    words = (
        "The forcing sets the pace: after a small disturbance, the oscillations regain their "
        "amplitude and peak at the same season."
    )
    if any(one.periods > 1 for one in stable):
        words += " Which of the periods has the peak depends on the start."
    return words


def _of_attractors(analysis: Analysis) -> str:
    """Explain how a system with no named regime responds to a disturbance."""
    equilibria = analysis.equilibria
    points = [e for e in equilibria.known if min(e.point) >= 0 or not analysis.positive]
    stable, run = [e for e in points if e.attracts], analysis.long_run
    if analysis.system.discrete:  # as in its verdict, leave out what is negative or transient
        found = Attractors.of(analysis)
        run = replace(run, chaos=tuple(found.chaos[:1]), cycles=tuple(found.cycles))
    chaos = run.chaos[:1] if equilibria.many else run.chaos
    words = []
    if any(e.kind is Kind.CENTRE for e in points):
        words.append(
            "Nothing pulls an orbit back after a disturbance: it simply moves to another closed "
            "orbit, so the start sets the amplitude."
        )
    if any(cycle.stable for cycle in analysis.cycles):
        words.append(
            "The amplitude and the period belong to the system and not to the start: "
            "after a small disturbance they return."
        )
    if run.circles:
        words.append("The amplitude returns after a disturbance, but their timing shifts.")
    if run.chaos:
        words.append(_NO_FORECAST)
    if (
        len(stable)
        + len(equilibria.remnants)
        + len(chaos)
        + bool(run.circles)
        + sum(cycle.stable for cycle in run.cycles)
        > 1
    ):
        words.append(
            "History matters: a perturbation that is large enough moves the system to another "
            "attractor, and it stays there afterwards."
        )
    elif stable and stable[0].stable and stable[0].discrete:
        if modulus := abs(stable[0].eigenvalues[0]):
            words.append(
                f"After a small disturbance, the distance from {point(stable[0].point)} shrinks "
                f"in the end by a factor of {beside_one(modulus)} a step."
            )
    elif stable and stable[0].stable:
        time = number(-1 / stable[0].eigenvalues[0].real, 3)
        # Along a chain of equal rates, a disturbance is handed on for a while before it fades.
        lag = " in the end" * (
            equilibria.many and stable[0].eigenvalues.count(stable[0].eigenvalues[0]) > 1
        )
        words.append(
            f"After a small disturbance, the distance from {point(stable[0].point)}{lag} shrinks "
            f"by a factor of e, or about two thirds, in each return time of {time}."
        )
    elif (
        not words and not stable and not equilibria.remnants and not equilibria.continua and points
    ):
        undecided = any(e.stability == "non-hyperbolic" for e in points)
        words.append(
            "The eigenvalues leave this open, so the trajectories are the better guide."
            if undecided
            else f"No equilibrium {'is' if equilibria.exhaustive else 'that was found is'} stable, "
            "so a disturbed system does not come back to rest there."
        )
    return " ".join(words)
