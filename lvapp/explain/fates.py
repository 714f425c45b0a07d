"""What becomes of each trajectory, in words."""

from lvapp.analysis import Analysis
from lvapp.core.attractors.cycles import LimitCycle
from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium
from lvapp.core.equilibria.regimes import Regime
from lvapp.core.equilibria.stability import Kind
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.tolerances import Accuracy
from lvapp.core.trajectories import Trajectory
from lvapp.explain.attractors import cycle_noun, survivors
from lvapp.explain.epidemics import Infection, infection_fate
from lvapp.explain.notation import number, point
from lvapp.explain.typeset import sentence, stated, wins
from lvapp.explain.wording import in_words_of
from lvapp.scenario.reveal import Part, shown

REASONS = {
    Outcome.BLOW_UP: "its growth speeds up with its size, so it reaches infinity",
    Outcome.ESCAPED: "it grows without limit, beyond the range of the numbers",
    Outcome.UNDEFINED: "the rates are undefined there",
    Outcome.UNDERFLOW: "a population has crashed below the range of the numbers",
    Outcome.HELD: "a rate jumps there, and the flow leads to the jump from both sides",
    Outcome.BUDGET: "the work budget ran out; use fewer starts or a shorter duration",
}
"""Why a run was cut short, for each such outcome, as a clause."""
_ENDED = {
    Outcome.BLOW_UP: ("Blows up", "reaches infinity at {time} = {}"),
    Outcome.ESCAPED: ("Grows without limit", "too large to follow after {time} = {}"),
    Outcome.UNDEFINED: ("Rates undefined", "stopped at {time} = {}"),
    Outcome.UNDERFLOW: ("Crashes", "too small to follow after {time} = {}"),
    Outcome.HELD: ("Held at a jump", "not followed after {time} = {}"),
    Outcome.BUDGET: (
        "Stopped early",
        "stopped at {time} = {}: use fewer starts or a shorter duration",
    ),
}
"""The fate, and a template for the progress, of a run that was cut short."""
_UNDECIDED: dict[Regime | None, str] = {
    Regime.RUNAWAY: "Grows without limit",
    Regime.FOUNDER_CONTROL: "Too close to call",
}
"""The fate, by regime, of a trajectory whose destination is not known."""


def fates_of(analysis: Analysis, most: int | None = None) -> list[tuple[str, str]]:
    """Return each trajectory's fate and progress, as ("Both persist", "settled at (3, 4)").

    If `most` is given, only that many trajectories are described.
    """
    infection = None if analysis.system.discrete else Infection.of(analysis)
    found = (_words(analysis, trajectory, infection) for trajectory in analysis.trajectories[:most])
    return [(in_words_of(analysis.scenario, fate), progress) for fate, progress in found]


def _words(
    analysis: Analysis, trajectory: Trajectory, infection: Infection | None
) -> tuple[str, str]:
    """Return a trajectory's fate and progress. The last lasting extinction, if any, is its fate."""
    fate, progress = _last_segment(analysis, trajectory, infection)
    model, curve = analysis.scenario.model, trajectory.solution
    count = len(stated(model))
    if lost := [(i, time) for i, time in trajectory.extinctions if i < count and not curve.last[i]]:
        species, time = lost[-1]
        who = sentence(model.states[species]) if stated(model)[1:] else "It"
        ended = f"the rest: {progress}" if trajectory.solution.outcome in _ENDED else progress
        return f"{who} died out at {model.elapsed} = {number(time)}", ended
    return fate, progress


def _last_segment(
    analysis: Analysis, trajectory: Trajectory, infection: Infection | None
) -> tuple[str, str]:
    """Return the fate and the progress, judged by the trajectory's last segment alone."""
    orbit, destination = trajectory.solution, trajectory.destination
    if orbit.outcome in _ENDED:
        fate, progress = _ENDED[orbit.outcome]
        return fate, progress.format(number(orbit.end_time), time=analysis.scenario.model.elapsed)
    # At draft accuracy, a slow spiral may be mistaken for a closed orbit.
    proven = analysis.accuracy is not Accuracy.DRAFT or destination or analysis.system.conservative
    if trajectory.period and proven:
        period = f"period {number(trajectory.period)}"
        if isinstance(destination, LimitCycle):
            return f"On the {cycle_noun(destination)}", period
        return "Periodic orbit", period
    settled = trajectory.outcome is Outcome.SETTLED
    if isinstance(destination, Equilibrium):
        progress = f"{'settled at' if settled else 'heading for'} {point(destination.point)}"
    elif destination and not settled:
        progress = "heading for the line of equilibria"
    else:
        progress = f"{'settled at' if settled else 'now at'} {point(orbit.end.tolist())}"
    return _fate(analysis, trajectory, infection), progress


def _fate(analysis: Analysis, trajectory: Trajectory, infection: Infection | None) -> str:
    """Name the fate of a trajectory that was not cut short and is not known to be periodic."""
    model, regime = analysis.scenario.model, analysis.equilibria.regime
    destination, origin = trajectory.destination, trajectory.solution.origin.tolist()
    unknown = "Still changing"
    if trajectory.outcome is Outcome.SETTLED:
        unknown = "Settled" if model.timed or model.discrete else "At equilibrium"
    elif isinstance(destination, Equilibrium):
        unknown = "Converging"
    circles = analysis.swinging.circles if trajectory.outcome is Outcome.RUNNING else ()
    if any(circle.holds(trajectory.solution.last) for circle in circles):
        return "On the invariant circle"
    told = trajectory.outcome is Outcome.RUNNING and Part.STABILITY in shown(analysis.scenario)
    for chaos in analysis.swinging.chaos if told else ():
        if chaos.holds(trajectory.solution.last):
            return "Irregular, and may yet settle" if chaos.may_settle else "Probably chaotic"
    if infection:
        return (min(origin) >= 0 and infection_fate(infection, trajectory)) or unknown
    species = not model.signed or (analysis.positive and analysis.system.factored.any())
    if len(stated(model)) == 1 or not species or min(origin) < 0:
        return unknown
    started = [state for state, n in zip(model.states, origin, strict=True) if n]
    others_arise = (trajectory.solution.last[trajectory.solution.origin == 0] != 0).any()
    if len(started) < 2 and not model.timed and not others_arise:
        return f"{sentence(started[0])} alone" if started else "Stays at 0"
    if isinstance(destination, Continuum) and regime:
        return "Both persist"
    if not isinstance(destination, Equilibrium):
        return _UNDECIDED.get(regime, unknown)
    if regime and all(destination.present) and destination.kind is Kind.SADDLE:
        return "On the separatrix"
    if regime and not all(destination.present):
        winner = model.states[destination.present.index(True)]
        return f"{sentence(winner)} {wins(winner)}"
    named = model.outcome_named([i for i, here in enumerate(destination.present) if here])
    return named.name if named else survivors(model, destination)
