"""The verdict for a predator and its prey: cycles, damped oscillations, or extinction."""

import math

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.regions import scattered
from lvapp.core.equilibria.stability import Kind
from lvapp.equations import parse
from lvapp.explain.attractors import cycle_range
from lvapp.explain.findings import Fact, Verdict
from lvapp.explain.notation import number
from lvapp.explain.survey import Survey
from lvapp.explain.typeset import plain
from lvapp.models.system import LotkaVolterra

_SIZES = 10 ** (6 * scattered(2, 24) - 4)
"""Where the signs of the effects are checked, as multiples of the system's scale."""
CONSERVED = "A quantity is conserved along every orbit, which is why the orbits close."


def predation_verdict(survey: Survey) -> Verdict | None:
    """Return the verdict for a predator and its prey, or None if the system is anything more."""
    analysis, equilibria = survey.analysis, survey.analysis.equilibria
    centres = [e for e in equilibria.known if e.kind is Kind.CENTRE and min(e.point) > 0]
    if centres and isinstance(analysis.system, LotkaVolterra):
        reason = f"From any start above 0, they circle {survey.name(centres[0])}."
        return Verdict("Neutral cycles", reason, _orbit(analysis, centres[0]), method=CONSERVED)
    if (prey := _prey(survey)) is None:
        return None
    interior = next((e for e in survey.points if all(e.present)), None)
    tests = _when_rare(survey, prey)
    if interior is None and tests:
        reason = f"Even {number(equilibria.capacities[prey])} prey are too few to feed them."
        return Verdict("The predators die out", reason, tests, winner=prey)
    if interior is None:
        reason = "Predators never gain more than they lose, so nothing checks the prey."
        return Verdict("The prey escape", reason, winner=prey)

    place = survey.name(interior)
    for cycle in survey.cycles:
        size = cycle_range(analysis.scenario.model, cycle)
        measures = Fact("Period", "", number(cycle.period)), Fact("Range", "", size)
        return Verdict("Limit cycle", f"Lasting oscillations around {place}.", measures)
    facts = _oscillation(interior) + tests
    if interior.kind is Kind.STABLE_SPIRAL:
        return Verdict("Damped oscillations", f"They spiral in to {place}.", facts)
    if interior.stable:
        return Verdict("Stable coexistence", f"Both settle at {place} without cycling.", facts)
    if interior.stability == "unstable":
        return Verdict("Growing oscillations", f"Numbers move away from {place}.", facts)
    return None


def _prey(survey: Survey) -> int | None:
    """Return the index of the prey if this is Gause's kind of model, with one simple outcome.

    The prey grow when rare, and lose to predators whose growth depends on the prey alone.
    """
    system, equilibria = survey.analysis.system, survey.analysis.equilibria
    if system.dimension != 2 or not system.all_factored or equilibria.continua or not survey.calm:
        return None
    points = equilibria.scale[:, None] * _SIZES
    slopes, rare = system.slopes(points), system.growth(1e-9 * equilibria.scale)
    prey, predator = int(rare.argmax()), int(rare.argmin())
    feeding = (slopes[prey, predator] < 0).all() and (slopes[predator, prey] > 0).all()
    if not (feeding and rare[prey] > 0 > rare[predator]) or slopes[predator, predator].any():
        return None
    alone = [e for e in survey.points if sum(e.present) == 1]
    interior = [e for e in survey.points if all(e.present)]
    simple = len(alone) == (prey in equilibria.capacities) and len(interior) < 2
    single = len(survey.attractors) < 2 and all(cycle.stable for cycle in survey.cycles)
    return prey if simple and single and survey.analysis.positive else None


def _when_rare(survey: Survey, prey: int) -> tuple[Fact, ...]:
    """Return the predators' invasion test, or () if the prey have no carrying capacity."""
    for alone in (e for e in survey.points if sum(e.present) == 1):
        growth = round(alone.change_of(1 - prey), 14)
        title = f"Predators {'can' if growth > 0 else 'cannot'} invade"
        return (Fact(title, "growth when rare", number(growth), 1 - prey),)
    return ()


def _oscillation(interior: Equilibrium) -> tuple[Fact, ...]:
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
    return (Fact(f"Period {number(turn)} when small", "each cycle is", change, joint=""),)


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
        return Fact("Period of small cycles", limit, ""), Fact("Conserved quantity", quantity, "")
    i = chosen if chosen is not None and chosen in closed else closed[0]
    (x, y), period = (
        analysis.trajectories[i].solution.origin.tolist(),
        analysis.trajectories[i].period,
    )
    value = np.dot(weights, (x, math.log(x), y, math.log(y)))
    return (
        Fact(f"Period {number(period or 0)} from start {i + 1}", f"small cycles: {limit}", ""),
        Fact("Conserved on that orbit", quantity, number(value), joint=" ="),
    )


def _coefficient(weight: float, name: str) -> str:
    """Write a term with its coefficient, which is left out if it rounds to 1."""
    return name.strip() if number(weight, 3) == "1" else number(weight, 3) + name
