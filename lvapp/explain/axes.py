"""Names the axes of the phase plot, and says what its field holds fixed."""

import numpy as np

from lvapp.core.equilibria.slices import Slice
from lvapp.core.integrate.solution import states_at
from lvapp.explain.curves import quantity_label
from lvapp.explain.notation import number
from lvapp.explain.typeset import Plain, axis_title, rate_name
from lvapp.models.model import Model
from lvapp.models.quantities import Quantity
from lvapp.view.axes import Axes, Plot
from lvapp.view.phase_view import PhaseView


def quantity_name(quantity: Quantity) -> str:
    """Return a quantity as an axis shows it, such as "N₁", "S + I" or "dN/dt"."""
    rated = [state for state in quantity.model.states if quantity.tree is state.rate]
    return rate_name(quantity.model, rated[0]) if rated else quantity_label(quantity)


def axis_titles(axes: Axes) -> list[str]:
    """Return the title of each axis. A variable's has its meaning."""
    if axes.kind is Plot.COBWEB:
        (state,) = axes.model.states
        now, then = (Plain(axes.model).at_step(state.name, ahead) for ahead in (0, 1))
        return [f"{now}, {state.meaning}" if state.meaning else now, f"{then}, next"]
    return [
        quantity_name(quantity) if i is None else axis_title(axes.model.states[i])
        for quantity, i in zip(axes.quantities, axes.variables, strict=True)
    ]


def cobweb_names(model: Model, order: int) -> tuple[str, str, str]:
    """Return the labels of a cobweb's diagonal, its curve, and the curve's `order`-th iterate."""
    now, then, later = (Plain(model).at_step(model.states[0].name, n) for n in (0, 1, order))
    return f"{then} = {now}", then, later


def _step_shown(phase: PhaseView, step: int) -> list[str]:
    """Return the caption of a cobweb that stops at a step: where that takes the start in focus."""
    scenario = phase.scenario
    if not scenario.starts or step < 1:
        return []
    path, label = phase.paths()[scenario.featured], scenario.model.states[0].label
    if step > path[-1].times[-1]:
        return []
    before, after = states_at(path, np.array([step - 1, step]))[0].tolist()
    if any(event.time == step for event in scenario.events):
        return [f"Step {step}:", f"{label}[{step}] = {number(after)}", "after the event"]
    return [f"Step {step}:", f"{label} goes from {number(before)} to {number(after)}"]


def held_fixed(phase: PhaseView, plane: Slice | None, moment: float) -> list[str]:
    """Return the phrases of a caption on the moment and the values for which a field is drawn."""
    axes, scenario = phase.axes, phase.scenario
    model, when = axes.model, f"{axes.model.elapsed} = {number(moment, 3)}"
    if axes.kind is Plot.COBWEB:
        return _step_shown(phase, int(moment))
    if not (plane and phase.has_field and axes.held):
        drawn = "Field" if phase.has_field else "Lines" if axes.consumers else "Dots"
        return [f"{'Rate' if axes.kind is Plot.LINE else drawn} at {when}"] if phase.moves else []
    values = [f"{model.states[i].label} = {number(plane.through[i], 3)}" for i in axes.held]
    source = f"as for start {scenario.featured + 1} at {when}" if scenario.starts else f"at {when}"
    return [
        "Lines with" if model.discrete else "Field with",
        *(f"{value}," for value in values[:-1]),
        values[-1],
        "held fixed,",
        source,
    ]
