"""The verdict for a predator and its prey: cycles, damped oscillations, or extinction."""

import math

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.stability import Kind
from lvapp.equations import parse
from lvapp.explain import notation
from lvapp.explain.attractors import cycle_facts
from lvapp.explain.findings import Fact, Verdict
from lvapp.explain.notation import number
from lvapp.explain.typeset import plain
from lvapp.models.system import LotkaVolterra


def is_classic(analysis: Analysis) -> bool:
    """Return whether the system is the classic predator–prey model, whatever its symbols."""
    system = analysis.system
    centres = [e for e in analysis.equilibria.known if e.kind is Kind.CENTRE and min(e.point) > 0]
    return isinstance(system, LotkaVolterra) and system.conservative and bool(centres)


def predation_verdict(analysis: Analysis) -> Verdict:
    """Return the verdict for a predator–prey model, from its interior equilibrium and cycles."""
    equilibria = analysis.equilibria
    interior = next((e for e in equilibria.known if all(e.present)), None)
    if interior is None and 0 in equilibria.capacities:
        reason = f"Even {number(equilibria.capacities[0])} prey are too few to feed them."
        return Verdict("The predators die out", reason, _when_rare(analysis), winner=0)
    if interior is None:
        reason = "Even when sated, predators gain no more than they lose."
        return Verdict("The prey escape", reason, winner=0)

    place = notation.point(interior.point)
    if interior.kind is Kind.CENTRE:
        return Verdict(
            "Endless cycles",
            f"From any start above 0, they circle {place}.",
            _orbit(analysis, interior),
        )
    if analysis.cycles:
        reason = f"Swings around {place} settle at one size."
        return Verdict(
            "Limit cycle", reason, cycle_facts(analysis.scenario.model, analysis.cycles[0])
        )
    facts = _swings(interior) + _when_rare(analysis)
    if interior.kind is Kind.STABLE_SPIRAL:
        return Verdict("Damped cycles", f"The swings die down to {place}.", facts)
    if interior.stable:
        return Verdict("Steady coexistence", f"Both settle at {place} without cycling.", facts)
    if interior.kind is Kind.NON_HYPERBOLIC:
        return Verdict("On the border", f"{place} is between stable and unstable.", facts)
    return Verdict("Growing swings", f"Numbers move away from {place}.", facts)


def _when_rare(analysis: Analysis) -> tuple[Fact, ...]:
    """Return the predators' invasion test, or () if the prey have no carrying capacity."""
    if 0 not in analysis.equilibria.capacities:
        return ()
    growth = float(analysis.system.growth(np.array([analysis.equilibria.capacities[0], 0.0]))[1])
    title = f"Predators {'can' if len(analysis.equilibria.known) > 2 else 'cannot'} invade"
    return (Fact(title, "growth when rare", number(round(growth, 14)), 1),)


def _swings(interior: Equilibrium) -> tuple[Fact, ...]:
    """Return the period of small oscillations about a spiral, and their change in size per turn.

    Returns () for real eigenvalues, or if one turn changes the size by a factor above e³⁰.
    """
    value = interior.eigenvalues[0]
    if not value.imag or abs(turn := 2 * math.pi / abs(value.imag)) * abs(value.real) > 30:
        return ()
    factor = math.exp(value.real * turn)
    change = f"{number(100 * abs(factor - 1), 3)}% {'larger' if factor > 1 else 'smaller'}"
    if factor > 2:
        change = f"{number(factor, 3)} times as large"
    return (Fact(f"A small swing takes {number(turn)}", "the next is", change, joint=""),)


def _orbit(analysis: Analysis, centre: Equilibrium) -> tuple[Fact, ...]:
    """Return the classic model's conserved quantity and period as facts.

    They are for the selected trajectory if it is closed, or else the first that is. With none, they
    give the formula and the period of small oscillations.
    """
    model, system, chosen = analysis.scenario.model, analysis.system, analysis.scenario.selected
    assert isinstance(system, LotkaVolterra)
    (b1, b2), ((_, a12), (a21, _)) = system.b.tolist(), system.a.tolist()
    weights = [math.copysign(1, a21) * w for w in (a21, b2, -a12, -b1)]
    if model.conserved:
        quantity, small = (plain(model, parse(text)) for text in model.conserved)
    else:
        first, second = (state.label for state in model.states)
        terms = zip(weights, (first, f" ln {first}", second, f" ln {second}"), strict=True)
        quantity = " ".join(f"{'−+'[w > 0]} {_coefficient(abs(w), name)}" for w, name in terms)[2:]
        small = ""
    limit = f"{small} = " * bool(small) + number(2 * math.pi / abs(centre.eigenvalues[0]))
    closed = [
        i for i, t in enumerate(analysis.trajectories) if t.period and min(t.solution.origin) > 0
    ]
    if not closed:
        return Fact("The same all round each loop", quantity, ""), Fact(
            "Time for a small loop", limit, ""
        )
    i = chosen if chosen is not None and chosen in closed else closed[0]
    (x, y), period = (
        analysis.trajectories[i].solution.origin.tolist(),
        analysis.trajectories[i].period,
    )
    value = np.dot(weights, (x, math.log(x), y, math.log(y)))
    return (
        Fact(f"Loop {i + 1} takes {number(period or 0)}", f"small ones: {limit}", ""),
        Fact("The same all round that loop", quantity, number(value), joint=" ="),
    )


def _coefficient(weight: float, name: str) -> str:
    """Write a term with its coefficient, which is left out if it rounds to 1."""
    return name.strip() if number(weight, 3) == "1" else number(weight, 3) + name
