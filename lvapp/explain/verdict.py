"""The outcome of competition in words, with the invasion tests that decide it."""

from dataclasses import dataclass

from lvapp.analysis import Analysis
from lvapp.core.regimes import Regime
from lvapp.explain import notation
from lvapp.explain.typeset import plain
from lvapp.models.expression import evaluate, exact, parse

_INVASIONS = {">": "can invade", "<": "cannot invade", "=": "is on the border"}


@dataclass(frozen=True)
class InvasionTest:
    species: int
    finding: str
    """Such as "Species 1 can invade"."""
    symbols: str
    numbers: str
    sign: str


@dataclass(frozen=True)
class Verdict:
    headline: str
    reason: str
    tests: tuple[InvasionTest, ...]
    winner: int | None = None


def verdict_of(analysis: Analysis) -> Verdict:
    portrait, tests = analysis.portrait, _invasion_tests(analysis)
    match portrait.regime:
        case Regime.COEXISTENCE:
            place = notation.point(portrait.equilibria[-1].point)
            return Verdict("Stable coexistence", f"Every mixture settles at {place}.", tests)
        case Regime.FOUNDER_CONTROL:
            reason = "The winner depends on the start’s side of the separatrix."
            return Verdict("Founder control", reason, tests)
        case Regime.NEUTRAL_LINE:
            reason = "The nullclines coincide: every point of them is an equilibrium."
            return Verdict("Neutral line", reason, tests)
        case Regime.SPECIES_1_WINS | Regime.SPECIES_2_WINS:
            winner = int(portrait.regime is Regime.SPECIES_2_WINS)
            states = analysis.scenario.model.states
            slowly = ", though slowly on this border" if tests[1 - winner].sign == "=" else ""
            reason = f"It excludes {states[1 - winner].meaning} from every mixture{slowly}."
            return Verdict(f"{states[winner].meaning.capitalize()} wins", reason, tests, winner)
    return Verdict(analysis.scenario.model.title, "The equilibria tell the outcome.", tests)


def _invasion_tests(analysis: Analysis) -> tuple[InvasionTest, ...]:
    model, values = analysis.scenario.model, analysis.scenario.values
    names = {p.name: exact(value) for p, value in zip(model.parameters, values, strict=True)}
    tests = []
    for species, sides in enumerate(model.invasion):
        first, second = map(parse, sides)
        left, sign, right = notation.comparison(evaluate(first, names), evaluate(second, names))
        tests.append(
            InvasionTest(
                species,
                finding=f"{model.states[species].meaning.capitalize()} {_INVASIONS[sign]}",
                symbols=f"{plain(model, first)} {sign} {plain(model, second)}",
                numbers=f"{left} {sign} {right}",
                sign=sign,
            )
        )
    return tuple(tests)
