"""Says how the searches behind a verdict were made, and what they may have missed."""

from collections.abc import Iterable

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import LongRun
from lvapp.explain.notation import number
from lvapp.models.system import LotkaVolterra

EXACT = (
    "The equilibria were solved for exactly, in fractions, so none is missed and rounding decides "
    "no border case."
)
MISSED = "An attractor that few starts reach could be missed."


def search_method(analysis: Analysis, run: LongRun) -> str:
    """Say how the equilibria, their stability, and any cycles or chaos were found."""
    totals = "The search was repeated with each conserved total held at its value for the start."
    sentences = [
        _equilibria(analysis),
        totals * bool(analysis.equilibria.totals),
        _stability(analysis),
        _cycles(analysis, run),
        "Chaos is inferred from a positive Lyapunov exponent over a finite run, which is "
        "evidence and not proof." * bool(run.chaos),
    ]
    return " ".join(filter(None, sentences))


def _equilibria(analysis: Analysis) -> str:
    equilibria, system = analysis.equilibria, analysis.system
    if system.timed:
        return "A constant solution is a state in which every rate is 0 at all times."
    if isinstance(system, LotkaVolterra):
        return EXACT
    if equilibria.many:
        return "Equilibria were found numerically, by Newton’s method from scattered guesses" + (
            ". The rates are linear, so there is no other."
            if equilibria.exhaustive
            else ", so some may be missed."
        )
    reach = _bounds(analysis, equilibria.expanse.high[:, 0])
    kept = f" There are many, and only the {len(equilibria.known)} nearest the origin are kept."
    return (
        f"Equilibria were found by a numerical search, out to {reach}.{kept * equilibria.crowded}"
    )


def _stability(analysis: Analysis) -> str:
    system, known = analysis.system, analysis.equilibria.known
    if not known or system.timed:
        return ""
    source = "eigenvalues of the Jacobian" if system.dimension > 1 else "slope"
    words = f"Stability comes from the {source} at each, and describes nearby starts."
    tested = " Where that cannot tell, the motion close by was tested numerically."
    return words + tested * any(e.decided for e in known)


def _cycles(analysis: Analysis, run: LongRun) -> str:
    system, equilibria = analysis.system, analysis.equilibria
    if system.discrete:
        return f"Cycles and chaos were sought by iterating the map from many starts. {MISSED}"
    if system.timed and system.period:
        return (
            "Periodic solutions were sought by following many starts over whole periods of the "
            f"rates. Their stability comes from their Floquet multipliers. {MISSED}"
        )
    if system.timed or equilibria.model.clock is not None:
        return "No period was found in the rates, so only the trajectories were computed."
    if system.dimension - len(equilibria.totals) < 2:
        return "One free variable cannot oscillate: between equilibria it only rises or falls."
    if system.acyclic:
        return "The form of the equations rules out limit cycles and chaos."
    far = "" if run.reach is None else f", as far out as {_bounds(analysis, run.reach)}"
    if system.dimension == 2:
        return (
            f"Limit cycles were sought with a return map, along orbits around the equilibria{far}. "
            "Two variables cannot be chaotic."
        )
    return f"Cycles and chaos were sought by following orbits from several starts{far}. {MISSED}"


def _bounds(analysis: Analysis, sizes: Iterable[float]) -> str:
    """Write a search's limits to one digit, just once if all variables have the same."""
    sign = "" if analysis.system.floored else "±"
    texts = [sign + number(size, 1).removeprefix("1×") for size in sizes]
    if len(set(texts)) == 1:
        return texts[0]
    pairs = zip(analysis.scenario.model.states, texts, strict=True)
    return ", ".join(f"{state.label} = {text}" for state, text in pairs)
