"""What becomes of each trajectory, in words."""

from lvapp.analysis import Analysis
from lvapp.core.equilibria import Continuum, Equilibrium
from lvapp.core.stability import Kind
from lvapp.core.trajectories import Outcome, Trajectory
from lvapp.explain import notation
from lvapp.models.model import Model

STOPPED_REASON = "the work budget ran out; use fewer starts or a shorter duration"


def fates_of(analysis: Analysis) -> list[tuple[str, str]]:
    """For each trajectory, its fate in ecological terms and how far it has come."""
    model = analysis.scenario.model
    places = {e: notation.point(e.point) for e in analysis.portrait.equilibria}
    return [(_fate(model, t), _progress(t, places)) for t in analysis.trajectories]


def _fate(model: Model, trajectory: Trajectory) -> str:
    destination = trajectory.destination
    started = [s for s, n in zip(model.states, trajectory.curve.origin, strict=True) if n]
    if len(started) < 2:
        return f"{started[0].meaning.capitalize()} alone" if started else "Nothing to grow"
    if destination is None:
        return "Too close to call"
    if isinstance(destination, Continuum):
        return "Both persist"
    if all(destination.present):
        return "On the separatrix" if destination.kind is Kind.SADDLE else "Both persist"
    return f"{model.states[destination.present.index(True)].meaning.capitalize()} wins"


def _progress(trajectory: Trajectory, places: dict[Equilibrium, str]) -> str:
    settled, destination = trajectory.outcome is Outcome.SETTLED, trajectory.destination
    if trajectory.outcome is Outcome.STOPPED:
        return f"stopped at t = {notation.number(trajectory.curve.times[-1])}: {STOPPED_REASON}"
    if isinstance(destination, Equilibrium):
        return f"{'settled at' if settled else 'heading for'} {places[destination]}"
    if destination and not settled:
        return "heading for the neutral line"
    return f"{'settled at' if settled else 'now at'} {notation.point(trajectory.curve.end)}"
