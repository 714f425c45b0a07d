"""Names the axes of the phase plot, and says what its field holds fixed."""

from lvapp.core.equilibria.slices import Slice
from lvapp.explain.curves import quantity_label
from lvapp.explain.notation import number
from lvapp.explain.typeset import axis_title, rate_name
from lvapp.models.quantities import Quantity
from lvapp.view.axes import Axes, Plot
from lvapp.view.phase_view import PhaseView


def quantity_name(quantity: Quantity) -> str:
    """Return a quantity as an axis shows it, such as "N₁", "S + I" or "dN/dt"."""
    rated = [state for state in quantity.model.states if quantity.tree is state.rate]
    return rate_name(quantity.model, rated[0]) if rated else quantity_label(quantity)


def axis_titles(axes: Axes) -> list[str]:
    """Return the title of each axis. A variable's has its meaning."""
    return [
        quantity_name(quantity) if i is None else axis_title(axes.model.states[i])
        for quantity, i in zip(axes.quantities, axes.variables, strict=True)
    ]


def held_fixed(phase: PhaseView, plane: Slice | None, moment: float) -> list[str]:
    """Return the phrases of a caption on the moment and the values for which a field is drawn."""
    axes, scenario = phase.axes, phase.scenario
    model, when = axes.model, f"{axes.model.elapsed} = {number(moment, 3)}"
    if not (plane and phase.has_field and axes.held):
        drawn = "Field" if phase.has_field else "Lines" if axes.consumers else "Dots"
        return [f"{'Rate' if axes.kind is Plot.LINE else drawn} at {when}"] if phase.moves else []
    values = [f"{model.states[i].label} = {number(plane.through[i], 3)}" for i in axes.held]
    source = f"as for start {scenario.featured + 1} at {when}" if scenario.starts else f"at {when}"
    return [
        "Field with",
        *(f"{value}," for value in values[:-1]),
        values[-1],
        "held fixed,",
        source,
    ]
