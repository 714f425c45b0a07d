"""The verdict for two competitors or mutualists: their regime, and the invasion tests behind it."""

from dataclasses import replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.integer_algebra import determinant
from lvapp.core.equilibria.regimes import Regime
from lvapp.equations import parse
from lvapp.equations.expression import evaluate
from lvapp.explain import notation
from lvapp.explain.findings import Fact, Verdict
from lvapp.explain.method import EXACT
from lvapp.explain.typeset import agreeing, called, plain, sentence, wins
from lvapp.models.model import Family, Model, Point
from lvapp.models.structure import exact_values
from lvapp.models.system import LotkaVolterra

INVASION = (
    "A species can invade if it grows when it is rare and the other is at its carrying capacity. "
    "These two conditions and the slopes of the nullclines decide the outcome for every start "
    "with both species, and there is no cycle."
)
_INVASIONS = {">": "can invade", "<": "cannot invade", "=": "on the border"}
_INTERACTIONS = {
    (-1, -1): "competition",
    (-1, 0): "amensalism",
    (-1, 1): "exploitation",
    (0, 0): "no interaction",
    (0, 1): "commensalism",
    (1, 1): "mutualism",
}


def interaction(analysis: Analysis) -> str:
    """Name two species' interaction from the signs of their effects, such as "mutualism".

    Returns "" unless the signs are the same everywhere: in a pair of Lotka–Volterra form, or in
    the catalogue's mutualists.
    """
    system, family = analysis.system, analysis.scenario.model.family
    constant = isinstance(system, LotkaVolterra) or family in (Family.COMPETITION, Family.MUTUALISM)
    if system.dimension != 2 or not constant:
        return ""
    (_, (first,)), ((second,), _) = np.sign(system.slopes(np.ones((2, 1)))).tolist()
    return _INTERACTIONS[min(first, second), max(first, second)]


def regime_verdict(analysis: Analysis) -> Verdict:
    """Return the verdict for a pair that has a regime, such as coexistence or founder control."""
    return replace(_regime(analysis), method=f"{INVASION} {EXACT}")


def _regime(analysis: Analysis) -> Verdict:
    equilibria, tests = analysis.equilibria.as_flow or analysis.equilibria, invasion_tests(analysis)
    match equilibria.regime:
        case Regime.COEXISTENCE:
            place = notation.point(equilibria.known[-1].point)
            return Verdict("Stable coexistence", f"Every mixture settles at {place}.", tests)
        case Regime.FOUNDER_CONTROL:
            reason = "The start’s side of the separatrix decides the winner."
            if analysis.system.discrete:
                reason = "Neither can invade the other, so the start decides the winner."
            return Verdict("Founder control", reason, tests)
        case Regime.NEUTRAL_LINE:
            reason = "The nullclines coincide in a line of equilibria."
            return Verdict("Neutral coexistence", reason, tests)
        case Regime.RUNAWAY:
            assert isinstance(analysis.system, LotkaVolterra)
            if not determinant(analysis.system.whole_a):
                return Verdict(
                    "Runaway growth", "Mutualism just cancels crowding: no limit.", tests
                )
            return Verdict(
                "Runaway growth", "Mutualism outweighs crowding: a finite-time blow-up.", tests
            )
    winner, states = int(equilibria.regime is Regime.SPECIES_2_WINS), analysis.scenario.model.states
    victory = next(e for e in equilibria.known if e.present == (winner == 0, winner == 1))
    slowly = "" if victory.stable else ", slowly"  # on a border, an eigenvalue there is zero
    loser = f"{called(states[1 - winner])} {agreeing(states[1 - winner], 'die')} out{slowly}"
    assert isinstance(equilibria.system, LotkaVolterra)
    competing = equilibria.system.a.max() <= 0
    reason = f"Competitive exclusion: {loser}." if competing else f"In every mixture, {loser}."
    return Verdict(f"{sentence(states[winner])} {wins(states[winner])}", reason, tests, winner)


def _compared(model: Model, values: Point) -> list[tuple[str, str, str]]:
    """Return (left, sign, right) as text for each of the model's invasion inequalities."""
    names = exact_values(model, values)
    sides = ([evaluate(parse(side), names) for side in test] for test in model.invasion)
    return [notation.comparison(*both) for both in sides]


def invasion_tests(analysis: Analysis) -> tuple[Fact, ...]:
    """Return a fact for each of two species that says whether it can invade the other.

    The test is the model's own inequality if it declares one and has a regime, and otherwise the
    growth rate when rare. A species with no resident to invade is left out.
    """
    model, equilibria = analysis.scenario.model, analysis.equilibria.as_flow or analysis.equilibria
    facts = []
    for species, state in enumerate(model.states):
        resident = [e for e in equilibria.known if e.point[species] == 0 < e.point[1 - species]]
        if model.invasion and equilibria.regime:
            first, second = map(parse, model.invasion[species])
            left, sign, right = _compared(model, analysis.scenario.values)[species]
            symbols = f"{plain(model, first)} {sign} {plain(model, second)}"
        elif resident or equilibria.regime is Regime.NEUTRAL_LINE:
            growth = resident[0].jacobian[species, species] if resident else 0.0
            left, right, symbols = notation.number(growth), "0", "growth when rare"
            sign = "<=>"[int(np.sign(growth)) + 1]
            if analysis.equilibria.as_flow:  # that flow's growth is 1 − 1/factor
                left, right = notation.beside_one(1 / (1 - growth)), "1"
                symbols = "factor when rare"
        else:
            continue
        title = f"{sentence(state)} {_INVASIONS[sign]}"
        fact = Fact(title, symbols, f"{left} {sign} {right}", species)
        if model.invasion and equilibria.regime and model.invasion[species][0] == "1":
            side = {">": "below", "<": "above", "=": "exactly"}[sign]
            fact = Fact(title, plain(model, second), f"{right}, {side} 1", species, joint=" =")
        facts.append(fact)
    return tuple(facts)
