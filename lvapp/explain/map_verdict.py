"""The verdict for a map: a model in discrete generations."""

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import Chaos, LimitCycle
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.stage_matrix import StageMatrix
from lvapp.explain.attractors import counted, listed, ranges, survivors
from lvapp.explain.findings import Verdict
from lvapp.explain.general_verdict import (
    CUT_SHORT,
    IRREGULAR,
    RESTLESS,
    UNSOUGHT,
    at_these_totals,
    total_words,
)
from lvapp.explain.notation import number, point
from lvapp.models.model import Model

MOST_NAMED, MOST_STATES = 4, 4
"""The most attractors that are named, and the most states of a cycle."""


def map_verdict(analysis: Analysis) -> Verdict:
    """Return what was found to attract: fixed points, cycles, invariant circles and chaos."""
    model, run, equilibria = analysis.scenario.model, analysis.long_run, analysis.equilibria
    if analysis.stage_matrix:
        return _linear(model, analysis.stage_matrix)
    if not run.sought:
        return UNSOUGHT
    known = (analysis.at_totals or equilibria).central
    points = [e for e in known if min(e.point) >= 0 or not analysis.positive]
    sinks = [*(e for e in points if e.attracts), *equilibria.remnants]
    cycles = sorted(run.cycles, key=lambda cycle: cycle.period)
    chaos = [one for one in run.chaos if not one.may_settle]
    goals = [
        *(_place(model, e) for e in sinks),
        *(f"a cycle of period {number(cycle.period)}" for cycle in cycles),
        *["an invariant circle"] * len(run.circles),
        *["a chaotic attractor"] * bool(chaos),
    ]
    nearby = f"{at_these_totals(analysis)}, nearby" if analysis.at_totals else "Nearby"
    if len(goals) > 1:
        others = [f"{len(goals) - MOST_NAMED} others"] * (len(goals) > MOST_NAMED)
        main = f"{nearby} starts approach {listed(goals[:MOST_NAMED] + others, 'or')}."
        main += f" {_parting(chaos[0])}" if chaos else ""
    elif sinks:
        main = f"{nearby} starts approach {goals[0]}{_approach(sinks[0])}"
    elif cycles:
        main = f"{nearby} starts end up {_turns(model, cycles[0])}."
    elif run.circles:
        main = (
            f"{nearby} starts approach a closed curve, with {ranges(model, run.circles[0])}. They "
            "go round it without being seen to repeat, and close starts do not part."
        )
    elif chaos:
        main = f"{_parting(chaos[0])} Orbits range over about {ranges(model, chaos[0])}."
    else:
        main = "" if equilibria.continua else _without_attractor(model, points)
    sentences = [
        total_words(analysis),
        main,
        "There is a whole line or surface of fixed points."
        * bool(equilibria.continua and not goals),
        "Some orbits repeat, and so do their neighbours." * run.closed,
        IRREGULAR * (len(chaos) < len(run.chaos)),
        RESTLESS * run.restless,
        CUT_SHORT * (not (run.complete and equilibria.complete)),
    ]
    spirals = [e for e in points if all(e.present) and e.kind.value == "unstable spiral"]
    options = [
        (chaos, "Probably chaotic"),
        (len(sinks) == len(goals) > 1, counted(len(sinks), "stable state")),
        (goals[1:], "The start decides"),
        (sinks, sinks and _settled(model, sinks[0])),
        (cycles, cycles and f"Cycle of period {number(cycles[0].period)}"),
        (run.circles, "Invariant circle"),
        (run.closed, "Lasting cycles"),
        (equilibria.continua, "Many fixed points"),
        (run.restless, "Bounded, but restless"),
        (spirals, "Growing swings"),
        (True, "No stable state found"),
    ]
    headline = next(str(words) for holds, words in options if holds)
    return Verdict(headline, " ".join(filter(None, sentences)))


def _settled(model: Model, rest: Equilibrium) -> str:
    """Return the headline for a single stable fixed point."""
    if not model.signed and not all(rest.present):
        return survivors(model, rest)
    return "Damped oscillations" if overshoots(rest) else "Stable fixed point"


def overshoots(rest: Equilibrium) -> bool:
    """Return whether the approach to a fixed point swings, by its leading eigenvalue."""
    return bool(rest.eigenvalues) and (
        rest.eigenvalues[0].real < 0 or bool(rest.eigenvalues[0].imag)
    )


def _approach(rest: Equilibrium) -> str:
    """Return the end of a sentence on how a stable fixed point is approached, and why."""
    if not rest.stable:
        return ", though only slowly, as the slope's size is 1." if rest.eigenvalues else "."
    leading, single = rest.eigenvalues[0], len(rest.point) == 1
    if leading.imag:
        return f" in a spiral. The eigenvalues have modulus {number(abs(leading), 3)}, below 1."
    how = ", overshooting it at each step" if overshoots(rest) else " without overshooting" * single
    name = "slope there" if single else "largest eigenvalue"
    return f"{how}. The {name} is {number(leading.real, 3)}, between −1 and 1."


def _turns(model: Model, cycle: LimitCycle) -> str:
    """Describe a cycle by its states if they are few, and otherwise by its range."""
    states = cycle.curve.points[:, :-1].T.tolist()
    if len(states) * len(states[0]) > MOST_STATES:
        return f"repeating every {number(cycle.period)} steps, with {ranges(model, cycle)}"
    first = states.index(min(states))
    return f"at {listed([point(state) for state in states[first:] + states[:first]])} in turn"


def _parting(chaos: Chaos) -> str:
    return f"Close starts part: the Lyapunov exponent is about {number(chaos.exponent, 2)} a step."


def _without_attractor(model: Model, points: list[Equilibrium]) -> str:
    """Say what the fixed points are like, where nothing was found to attract."""
    if not points:
        return "No fixed point was found."
    chosen = max(points, key=lambda e: sum(e.present))
    if chosen.stability == "half-stable":
        side = "below" if chosen.from_below else "above"
        return f"{_place(model, chosen)} attracts from {side} only."
    if chosen.stability == "non-hyperbolic" or not chosen.eigenvalues:
        return f"The eigenvalues do not decide whether {_place(model, chosen)} is stable."
    size = number(abs(chosen.eigenvalues[0]), 4)
    return f"{_place(model, chosen)} is unstable: an eigenvalue has modulus {size}."


def _linear(model: Model, found: StageMatrix) -> Verdict:
    """Return the verdict for geometric growth, or for a stage matrix."""
    rate = found.growth_rate
    same = abs(rate - 1) < 1e-12
    headline = "Steady numbers" if same else f"Geometric {'growth' if rate > 1 else 'decline'}"
    if not model.states[1:]:
        return Verdict(headline, f"Each step multiplies {model.states[0].label} by {number(rate)}.")
    words = f"The growth rate is λ = {number(rate)} a step."
    if found.structure is None or not rate:
        return Verdict(headline, f"{words} There is no single stable structure.")
    shares = listed([f"{number(100 * share, 3)}%" for share in found.structure.tolist()])
    if found.settles:
        return Verdict(headline, f"{words} The shares approach the stable structure: {shares}.")
    return Verdict(
        f"{headline}, in waves",
        f"{words} Shares of {shares} would last, but others never settle to them, as another "
        "eigenvalue is as large as λ.",
    )


def _place(model: Model, rest: Equilibrium) -> str:
    where = point(rest.point)
    return where if model.states[1:] else f"{model.states[0].label} = {where}"
