"""Verdicts based on the stable equilibria, for catalogue models that have no named regimes.

Also has the phrases for cycles, equilibria and lists that the other verdicts share.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import Chaos, LimitCycle
from lvapp.core.attractors.forced import Response
from lvapp.core.attractors.iterated import Dots, PeriodicOrbit
from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium
from lvapp.core.equilibria.stability import Kind
from lvapp.explain import notation
from lvapp.explain.findings import Fact, Verdict
from lvapp.explain.notation import number
from lvapp.explain.pairs import invasion_tests
from lvapp.explain.typeset import called, sentence, stated
from lvapp.models.model import Model
from lvapp.models.system import LotkaVolterra

BORDER = Verdict("On a border", "An eigenvalue is zero, so a nudge changes the outcome.")
"""The verdict when there is a non-hyperbolic equilibrium or a continuum of equilibria."""
MOST_RANGES = 3
_COUNTS = ("No", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight")


def cycle_range(model: Model, cycle: LimitCycle) -> str:
    """Return each variable's range on a limit cycle, such as "N 2.1 to 48, P 5 to 19"."""
    ranges = zip(model.states, *cycle.extremes, strict=True)
    return ", ".join(f"{s.label} {number(low, 3)} to {number(high, 3)}" for s, low, high in ranges)


def ranges(model: Model, found: LimitCycle | Chaos) -> str:
    """Return the range of each variable that swings, such as "N from 2.1 to 48", up to three."""
    digits = 2 if isinstance(found, Chaos) else 3
    ends = np.array(found.extremes)
    if isinstance(found, Dots):  # how near 0 its dots come is a matter of chance
        ends[abs(ends) < 1e-3 * np.ptp(ends, axis=0)] = 0
    spans = [
        f"{state.label} from {number(low, digits)} to {number(high, digits)}"
        for state, low, high, scale in zip(model.states, *ends, found.scale, strict=True)
        if high - low > 1e-7 * scale and state in stated(model)
    ]
    if len(spans) > MOST_RANGES:
        return f"{', '.join(spans[: MOST_RANGES - 1])} and so on"
    return listed(spans)


def cycle_noun(cycle: LimitCycle) -> str:
    """Return "limit cycle", "periodic response" if the rates drive it, or for a map "cycle"."""
    if isinstance(cycle, PeriodicOrbit):
        return "cycle"
    return "periodic response" if isinstance(cycle, Response) else "limit cycle"


def cycle_name(cycle: LimitCycle) -> str:
    """Return a phrase such as "a stable limit cycle, of period 12.3"."""
    article = "an" if cycle.stability == "unstable" else "a"
    return f"{article} {cycle.stability} {cycle_noun(cycle)}, of period {number(cycle.period)}"


def kind_name(equilibrium: Equilibrium) -> str:
    """Return the name of an equilibrium's kind, such as "stable node".

    If the eigenvalues cannot decide it but the nearby flow did, return that result instead,
    followed by ", by test" in two or more dimensions.
    """
    if not equilibrium.decided:
        return equilibrium.kind
    return equilibrium.decided + ", by test" * (
        len(equilibrium.point) > 1 and not equilibrium.discrete
    )


def cycle_facts(model: Model, cycle: LimitCycle) -> tuple[Fact, ...]:
    """Return a limit cycle's period and range as facts for a verdict."""
    return Fact("Period", "", number(cycle.period)), Fact("Range", "", cycle_range(model, cycle))


def line_verdict(analysis: Analysis) -> Verdict:
    """Return the verdict for one population: its stable states and the tipping points between.

    There must be at least one stable equilibrium, and no non-hyperbolic one.
    """
    equilibria, (state,) = analysis.equilibria, analysis.scenario.model.states
    stable = [e for e in equilibria.known if e.stable]
    facts = tuple(
        Fact(
            f"Stable at {state.label} = {number(e.point[0])}",
            "recovery time",
            number(-1 / e.eigenvalues[0].real, 3),
        )
        for e in stable[:2]
    )
    headline = counted(len(stable), "stable state")
    between = [
        e for e in equilibria.known if stable[0].point < e.point < stable[-1].point and not e.stable
    ]
    if between:
        tips = listed([number(e.point[0]) for e in between[:3]])
        return Verdict(headline, f"The start decides: it tips at {state.label} = {tips}.", facts)
    others = any(e.point[0] for e in equilibria.known if not e.stable)
    who = "Nearby starts approach" if others else "Every start above 0 approaches"
    return Verdict(headline, f"{who} {state.label} = {number(stable[0].point[0])}.", facts)


def community_verdict(analysis: Analysis) -> Verdict:
    """Return the verdict for two or three populations: which survive at the stable equilibria."""
    model, equilibria = analysis.scenario.model, analysis.equilibria
    stable = [e for e in equilibria.known if e.stable]
    tests = invasion_tests(analysis) if len(model.states) == 2 else ()
    if any(e.kind is Kind.CENTRE for e in equilibria.known):
        return Verdict("Closed orbits", "Near the centre, numbers cycle for ever.", tests)
    if _take_turns(equilibria.known) and not stable:
        if equilibria.known[-1].kind is Kind.NON_HYPERBOLIC:
            return Verdict("Endless turns", "Each species ousts another, in cycles that persist.")
        return Verdict("They take turns", "Each ousts another, and holds on for ever longer.")
    if equilibria.continua or any(e.kind is Kind.NON_HYPERBOLIC for e in equilibria.known):
        return replace(BORDER, facts=tests)
    if not stable:
        return Verdict("No stable state", "No equilibrium holds on to nearby populations.", tests)
    facts = tuple(
        Fact(survivors(model, e), "at", notation.point(e.point), joint="") for e in stable
    )
    if len(stable) > 1:
        reason = f"There are {counted(len(stable), 'stable state').lower()}."
        return Verdict("The start decides", reason, facts if len(stable) == 2 else ())
    if _may_escape(analysis):
        reason = f"{survivors(model, stable[0])} from nearby starts. Others may run away."
        return Verdict("One stable state", reason, facts)
    both = len(model.states) == 2 and all(stable[0].present)
    headline = "Stable coexistence" if both else survivors(model, stable[0])
    return Verdict(headline, f"Mixtures settle at {notation.point(stable[0].point)}.", tests)


def _may_escape(analysis: Analysis) -> bool:
    """Return whether a Lotka–Volterra pair can grow without limit despite its self-limitation."""
    system = analysis.system
    if not isinstance(system, LotkaVolterra) or system.dimension != 2:
        return False
    (a, b), (c, d) = system.interaction
    unchecked = any(
        own > 0 or (own == 0 and rate > 0)
        for own, rate in zip((a, d), system.intrinsic, strict=True)
    )
    return unchecked or (b > 0 and c > 0 and b * c >= a * d)


def through(continuum: Continuum) -> str:
    """Return " through A and B" for a line of equilibria, or "" unless it has just two ends.

    A and B need not be its true ends, as the window may have cut the line off.
    """
    points = list(map(notation.point, continuum.ends))
    return f" through {listed(points)}" if len(points) == 2 else ""


def all_of(count: int) -> str:
    """Return the words for every one of some things: "it", "both", "all three" and so on."""
    return ("it", "both")[count - 1] if count < 3 else f"all {_COUNTS[count].lower()}"


def continuum_name(dimension: int) -> str:
    """Return "line", "surface" or "volume" for a continuum of equilibria of this dimension."""
    return ("line", "line", "surface", "volume")[min(dimension, 3)]


def resting_states(model: Model, continuum: Continuum) -> str:
    """Return "E = I = 0" if a continuum is just where some variables are 0, and otherwise ""."""
    absent = [model.states[i].label for i in continuum.absent]
    whole = absent and len(absent) + continuum.dimension == len(model.states)
    return " = ".join([*absent, "0"]) if whole else ""


def survivors(model: Model, equilibrium: Equilibrium) -> str:
    """Return a headline on which species are left at an equilibrium, such as "Both persist"."""
    states = stated(model)
    left = [state for state, here in zip(states, equilibrium.present, strict=False) if here]
    gone = [state for state in states if state not in left]
    if not gone:
        return f"{all_of(len(left)).capitalize()} persist{'s' * (len(left) == 1)}"
    if not left:
        return f"{all_of(len(gone)).capitalize()} die{'s' * (len(gone) == 1)} out"
    plural = model.unnamed.states[0].meaning != "species 1"
    if model.given_names or model.typed:
        if len(gone) == 1:
            return f"{sentence(gone[0])} will die out"
        if len(left) > 2:
            return f"{_COUNTS[len(left)]} of {_COUNTS[len(states)].lower()} persist"
        return f"Only {listed([called(state) for state in left])} left"
    if len(gone) == 1 and (plural or len(left) > 1):
        return f"{sentence(gone[0])} {'die' if plural else 'dies'} out"
    return f"Only {called(left[0])} persist" if plural else f"{sentence(left[0])} wins"


def _take_turns(equilibria: Sequence[Equilibrium]) -> bool:
    """Return whether the equilibria have the pattern of rock–paper–scissors competition.

    Each of three species alone is a saddle, no pair can coexist, and there is one interior point.
    """
    sizes = [sum(e.present) for e in equilibria]
    return sizes == [0, 1, 1, 1, 3] and all(e.kind is Kind.SADDLE for e in equilibria[1:4])


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "Two stable states". Counts above 3 are in digits."""
    return f"{_COUNTS[count] if count <= 3 else count} {noun}{'s' * (count != 1)}"


def listed(parts: Sequence[str], word: str = "and") -> str:
    """Join one or more phrases as "a, b and c", with `word` before the last."""
    return f"{', '.join(parts[:-1])} {word} {parts[-1]}" if len(parts) > 1 else parts[0]
