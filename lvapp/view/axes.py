"""Which quantities are on the axes of the phase plot, and where a state lies on them."""

from dataclasses import dataclass
from enum import StrEnum
from functools import lru_cache
from itertools import combinations

import numpy as np

from lvapp.equations.algebra import per_capita
from lvapp.equations.expression import TIME, names_in
from lvapp.lazy import lazy
from lvapp.models.dependence import consumers_of, others_in_rates
from lvapp.models.model import Model, Point
from lvapp.models.quantities import Quantity, quantity_of
from lvapp.models.system import Array
from lvapp.scenario import Scenario

LEAST, FURTHEST = 1e-305, 1e30
"""What stands for 0 on a log axis, and the size to which an expression is clipped."""


class Plot(StrEnum):
    """The kind of picture that some axes make."""

    LINE = "line"
    """The only variable and its rate. States lie on the phase line, where the rate is 0."""
    COBWEB = "cobweb"
    """The only variable of a map, and its next value. States lie on the diagonal."""
    SLOPES = "slopes"
    """The time and the only variable."""
    PLANE = "plane"
    """Two of the variables."""
    CURVES = "curves"
    """Any other two quantities. A place does not define a state, so there is no field."""
    BOX = "box"
    """Three quantities."""


@dataclass(frozen=True, eq=False)
class Axes:
    """The two or three quantities that a model's phase plot shows."""

    model: Model
    quantities: tuple[Quantity, ...]
    asked_logs: tuple[int, ...] = ()

    @lazy
    def variables(self) -> tuple[int | None, ...]:
        """For each axis, the index of the variable that it simply is, or None."""
        return tuple(quantity.variable for quantity in self.quantities)

    @lazy
    def chosen(self) -> tuple[int, ...]:
        """The variables that have an axis."""
        return tuple(i for i in self.variables if i is not None)

    @lazy
    def kind(self) -> Plot:
        """The kind of picture."""
        states, (first, second, *third) = self.model.states, self.quantities
        if third:
            return Plot.BOX
        if len(self.chosen) == 2:
            return Plot.PLANE
        if self.model.discrete:
            alone = not states[1:] and first.variable == 0
            return Plot.COBWEB if alone and second.tree is states[0].next_value else Plot.CURVES
        if not states[1:] and first.is_time and self.chosen:
            return Plot.SLOPES
        lined = not states[1:] and first.variable == 0 and second.tree is states[0].rate
        return Plot.LINE if lined else Plot.CURVES

    @property
    def graphed(self) -> bool:
        """Whether the plot is the graph of the only equation: a phase line or a cobweb."""
        return self.kind in (Plot.LINE, Plot.COBWEB)

    @lazy
    def may_be_log(self) -> tuple[bool, ...]:
        """For each axis, whether it can have a log scale. The time and a graph cannot."""
        return tuple(not (one.is_time or self.graphed) for one in self.quantities)

    @lazy
    def logs(self) -> tuple[bool, ...]:
        """For each axis, whether it has a log scale."""
        return tuple(able and i in self.asked_logs for i, able in enumerate(self.may_be_log))

    @lazy
    def in_window(self) -> tuple[int | None, ...]:
        """For each axis, which pair of `Scenario.window` has its ends, or None if none does."""
        if self.graphed:
            return 0, 1
        return tuple(None if log else i for i, log in zip(self.variables, self.logs, strict=True))

    @lazy
    def whole(self) -> bool:
        """Whether they are the two variables of a model that has just two, in order and linear."""
        return self.kind is Plot.PLANE and self.in_window == (0, 1) and not self.model.states[2:]

    @lazy
    def timed(self) -> bool:
        """Whether a state's place depends on the time."""
        used = any(TIME in names_in(one.tree) for one in self.quantities)
        return used and TIME not in self.model.symbols and self.kind is not Plot.LINE

    @lazy
    def consumers(self) -> tuple[int, ...]:
        """The variables off a plane whose zero-growth lines lie in it, whatever the others are."""
        return consumers_of(self.model, self.chosen) if self.kind is Plot.PLANE else ()

    @lazy
    def held(self) -> tuple[int, ...]:
        """The variables off the axes that a field of the chosen ones would have to hold fixed."""
        return others_in_rates(self.model, self.chosen)

    def of_model(self, model: Model) -> "Axes":
        """Return the same axes for the model with other harvests, as a kept run may have."""
        return _axes(model, tuple(one.text for one in self.quantities), self.asked_logs)

    def at(self, values: Point, states: Array, times: Array | float = np.nan) -> Array:
        """Return a row for each axis, with NaN in the columns of states that have no place.

        Without `times`, no state has a place on axes that depend on the time.
        """
        if self.whole:
            return states
        if self.graphed:
            return np.array([states[0], states[0] * (self.kind is Plot.COBWEB)])
        known = np.where(np.isnan(states), 1.0, states)  # for what an axis does not depend on
        rows = np.empty((len(self.quantities), *states.shape[1:]))
        for row, one, i, log in zip(rows, self.quantities, self.variables, self.logs, strict=True):
            if i is None:
                used = [state.name in names_in(one.tree) for state in self.model.states]
                row[:] = one.at(values, known, times).clip(-FURTHEST, FURTHEST)
                row[np.isnan(states[used]).any(axis=0)] = np.nan
            else:
                row[:] = states[i]
            if log:
                row[:] = np.where(row >= 0, np.maximum(row, LEAST), np.nan)
        rows[:, np.isnan(rows).any(axis=0)] = np.nan
        return rows


def axes_of(scenario: Scenario) -> Axes:
    """Return the axes that a scenario chooses, or else those that suit its model."""
    plane = scenario.plane.suited_to(scenario.model)
    return _axes(scenario.model, plane.axes, plane.logs)


@lru_cache(256)
def _axes(model: Model, texts: tuple[str, ...], logs: tuple[int, ...]) -> Axes:
    return Axes(model, tuple(quantity_of(model, text) for text in texts or usual_axes(model)), logs)


def usual_axes(model: Model) -> tuple[str, ...]:
    """Return the texts of the axes on which a model opens."""
    names = [state.name for state in model.states]
    if len(names) == 1 and model.discrete:
        return names[0], f"{names[0]}''"
    if len(names) == 1:
        slopes = model.timed or (model.reading.time != TIME and TIME not in model.symbols)
        return (TIME, names[0]) if slopes else (names[0], f"{names[0]}'")
    return tuple(names) if len(names) <= 3 else tuple(names[i] for i in _best_pair(model))


def _best_pair(model: Model) -> tuple[int, ...]:
    """Return two resources that all the others consume, or else S and I, or else the first two."""
    states, names = model.states, [state.name for state in model.states]
    pairs = combinations(range(len(states)), 2)
    if resources := [pair for pair in pairs if len(consumers_of(model, pair)) == len(states) - 2]:
        # Where either pair would do, what is supplied from outside is the resource.
        return min(
            resources, key=lambda p: sum(bool(per_capita(states[i].rate, names[i])) for i in p)
        )
    return (names.index("S"), names.index("I")) if {"S", "I"} <= {*names} else (0, 1)
