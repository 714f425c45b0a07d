"""Names the long-run outcomes on an outcome map, or along a sweep of rates that repeat."""

from collections import Counter

from lvapp.core.bifurcation.many.sightings import LONGEST_NAMED, Attractor, Behaviour
from lvapp.core.bifurcation.outcomes.regions import Outcome
from lvapp.core.equilibria.regimes import Regime
from lvapp.explain.typeset import called, wins
from lvapp.models.model import Model
from lvapp.models.structure import system_of

UNKNOWN = "not determined"
_LASTING = (
    Behaviour.STEADY,
    Behaviour.OSCILLATION,
    Behaviour.RESPONSE,
    Behaviour.PERIODIC,
    Behaviour.CIRCLE,
    Behaviour.CHAOS,
)


def outcome_name(model: Model, outcome: Outcome) -> str:
    """Return the name of a region, such as "prey alone" or "bistable: steady or cycling"."""
    if isinstance(outcome, Regime):
        one, two = (f"{called(state)} {wins(state)}" for state in model.states)
        names = {Regime.SPECIES_1_WINS: one, Regime.SPECIES_2_WINS: two}
        return names.get(outcome, "coexistence" if outcome is Regime.COEXISTENCE else outcome.value)
    parts = [_name(model, attractor, count) for attractor, count in Counter(outcome).items()]
    lasting = sum(attractor.behaviour in _LASTING for attractor in outcome)
    several = "" if lasting < 2 else "bistable: " if lasting == 2 else f"{lasting} attractors: "
    return several + " or ".join(parts) or UNKNOWN


def listed(model: Model, indices: tuple[int, ...]) -> str:
    """Return some variables as prose, such as "E, I and R"."""
    *others, last = (called(model.states[i]) for i in indices)
    return f"{', '.join(others)} and {last}" if others else last


def _name(model: Model, attractor: Attractor, count: int) -> str:
    behaviour, absent, periods = attractor
    if behaviour is Behaviour.RUNAWAY:
        return "runaway"
    if behaviour is Behaviour.COLLAPSE:
        return f"collapse of {listed(model, absent)}" if model.states[1:] and absent else "collapse"
    left = tuple(i for i in range(len(model.states)) if i not in absent)
    who = f"without {listed(model, absent)}" if absent else ""
    if absent and len(left) < 2:
        who = f"{listed(model, left)} alone" if left else "extinction"
    if behaviour is Behaviour.STEADY and count == 1:
        if named := model.outcome_named(left):
            return named.name[0].lower() + named.name[1:]
        species = system_of(model, model.default.values).factored.sum()
        return who or ("steady coexistence" if species > 1 else "steady")
    what = {
        Behaviour.STEADY: "steady states",
        Behaviour.REST: "comes to rest",
        Behaviour.OSCILLATION: "cycles" if count > 1 else "oscillating" if left[2:] else "cycling",
        Behaviour.RESPONSE: "responses " * (count > 1) + _repeating(periods, count),
        Behaviour.IRREGULAR: "irregular",
        Behaviour.PERIODIC: "orbits of " * (count > 1)
        + f"period {periods or f'over {LONGEST_NAMED}'}",
        Behaviour.CIRCLE: "invariant circles" if count > 1 else "invariant circle",
        Behaviour.CHAOS: "chaos",
    }[behaviour]
    return (" " if who.startswith("without") else ", ").join(
        filter(None, [f"{count} {what}" if count > 1 else what, who])
    )


def _repeating(periods: int, count: int) -> str:
    every = "every period" if periods == 1 else f"every {periods} periods"
    return f"repeating {every}" if count > 1 else f"repeats {every}"
