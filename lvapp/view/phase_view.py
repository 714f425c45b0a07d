"""The phase plot before any pixels: the ends of its axes, its angles, and the field it shows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.slices import Slice
from lvapp.core.integrate.solution import Segments, states_at
from lvapp.lazy import lazy
from lvapp.models.model import Point
from lvapp.models.starts import time_of
from lvapp.models.system import Array
from lvapp.scenario import Scenario
from lvapp.scenario.plane import Ends, PlaneSettings
from lvapp.view import axis_ends
from lvapp.view.axes import LEAST, Axes, Plot


@dataclass(frozen=True, eq=False)
class PhaseView:
    """A scenario's axes, with the ends that it states or that suit its runs."""

    scenario: Scenario
    axes: Axes
    equilibria: Equilibria
    window: Point
    """The ends of each variable."""
    paths: Callable[[], Sequence[Segments]]
    """Gives the runs, which are solved only if they are needed."""

    @lazy
    def settings(self) -> PlaneSettings:
        """The user's choices, as far as they hold for the model."""
        return self.scenario.plane.suited_to(self.scenario.model)

    @lazy
    def ends(self) -> tuple[Ends, ...]:
        """The low and the high end of each axis."""
        stated = (*self.settings.ends, None, None, None)
        return tuple(stated[i] or self._usual_ends(i) for i in range(len(self.axes.quantities)))

    @lazy
    def angles(self) -> Point:
        """The turn and the tilt from which a box is seen."""
        scenario = self.scenario
        if scenario.view:
            return scenario.view
        if self.axes.kind is not Plot.BOX or (scenario.window and not self.settings.axes):
            return axis_ends.USUAL_ANGLES
        return axis_ends.best_angles(self.shares(self._along_runs))

    def shares(self, rows: Array) -> Array:
        """Return how far along each axis some values lie, from 0 at its low end to 1."""
        both = np.hstack([self.ends, rows])
        if any(logs := list(self.axes.logs)):
            both[logs] = np.log10(both[logs])
        return (both[:, 2:] - both[:, :1]) / (both[:, 1:2] - both[:, :1])

    @lazy
    def reach(self) -> Point:
        """The window, widened to the equilibria and any log axis where it bounds no axis itself."""
        window, known = list(self.window), self.equilibria.central
        for i in range(self.equilibria.system.dimension):
            if i not in self.axes.in_window:
                values = [1.3 * e.point[i] for e in known if e.point[i] >= 0 or window[2 * i] < 0]
                logged = self.ends[self.axes.variables.index(i)] if i in self.axes.chosen else ()
                wanted = [*window[2 * i : 2 * i + 2], *values, *logged]
                window[2 * i : 2 * i + 2] = min(wanted), max(wanted)
        return tuple(window)

    def hides(self, points: Sequence[Point]) -> bool:
        """Return whether any of these states lies beyond an axis that the window does not bound."""
        if None not in self.axes.in_window or self.axes.timed or not points:
            return False
        rows = self.axes.at(self.scenario.values, np.array(points, dtype=float).T)
        shares = self.shares(rows[:, (rows != LEAST).all(axis=0)])
        return bool(
            ((shares < -1e-9) | (shares > 1))[[i is None for i in self.axes.in_window]].any()
        )

    def pinned(self) -> Scenario:
        """Return the scenario with the angles stated, and the ends that no window has.

        An axis of time that spans the run is left open, so that it follows the duration.
        """
        axes, run = self.axes, (0, self.scenario.duration)
        ends = [
            None if (own == run if one.is_time else i is not None and own == self._pair(i)) else own
            for own, one, i in zip(self.ends, axes.quantities, axes.in_window, strict=True)
        ]
        while ends and not ends[-1]:
            ends.pop()
        view = self.angles if axes.kind is Plot.BOX else None
        return replace(self.scenario, view=view, plane=replace(self.settings, ends=tuple(ends)))

    @lazy
    def has_field(self) -> bool:
        """Whether a field and nullclines are drawn.

        One that holds other variables fixed is not the flow of the orbits. So it is drawn only on
        axes that the user chose, and not where several zero-growth lines say more.
        """
        axes, sliced = self.axes, self.settings.sliced
        if axes.kind is not Plot.PLANE or not axes.held:
            return axes.kind in (Plot.PLANE, Plot.SLOPES)
        return bool(self.settings.axes and len(axes.consumers) < 2) if sliced is None else sliced

    @lazy
    def moves(self) -> bool:
        """Whether the picture depends on the moment that is shown."""
        axes, system = self.axes, self.equilibria.system
        if axes.kind is Plot.COBWEB:
            return bool(self.scenario.starts)
        if system.timed and axes.kind is not Plot.SLOPES:
            dotted = system.period and "section" in self.scenario.layers
            return bool(self.has_field or axes.consumers or axes.kind is Plot.LINE or dotted)
        return bool(self.has_field and axes.held and self.scenario.starts)

    @lazy
    def base(self) -> Point:
        """The start in focus, or a typical state. It gives a click the variables off the axes."""
        if starts := self.scenario.starts:
            return tuple(starts[self.scenario.featured])
        return tuple(float(f"{size:.1g}") for size in self.equilibria.scale)

    def slice_at(self, moment: float) -> Slice | None:
        """Return the system in the plot's plane at a moment, or None if the axes make no plane.

        Variables that must be held fixed have the values that the run in focus has then.
        """
        axes, system, through = self.axes, self.equilibria.system, self.base
        if axes.kind not in (Plot.PLANE, Plot.SLOPES):
            return None
        if moment and axes.held and self.has_field and self.scenario.starts:
            path = self.paths()[self.scenario.featured]
            end = path[-1].end_time if path[-1].period else path[-1].times[-1]
            through = tuple(
                states_at(path, np.clip([moment], path[0].times[0], end))[:, 0].tolist()
            )
        now = system if axes.kind is Plot.SLOPES else system.at(moment)
        return Slice(now, axes.variables, through, axes.logs)

    def _pair(self, index: int) -> Ends:
        return self.window[2 * index], self.window[2 * index + 1]

    def _usual_ends(self, axis: int) -> Ends:
        axes, scenario = self.axes, self.scenario
        if (index := axes.in_window[axis]) is not None:
            return self._pair(index)
        if axes.quantities[axis].is_time:
            times = [1.1 * time for time in map(time_of, scenario.starts) if time < 0]
            return float(f"{min(times, default=0):.3g}"), scenario.duration
        marks = [
            e.point for e in self.equilibria.central if scenario.model.signed or min(e.point) >= 0
        ]
        states = np.array(marks, dtype=float).reshape(-1, len(self.base)).T
        values = np.append(self._along_runs[axis], axes.at(scenario.values, states)[axis])
        if (index := axes.variables[axis]) is not None and not scenario.starts:
            values = np.append(values, self._pair(index)[1] * np.array([1e-3, 1]))
        return (axis_ends.log_ends if axes.logs[axis] else axis_ends.linear_ends)(values)

    @lazy
    def _along_runs(self) -> Array:
        """The value on each axis at many points of the runs."""
        runs, size = axis_ends.spread(self.paths()), len(self.axes.quantities)
        rows = [self.axes.at(self.scenario.values, states, times) for times, states in runs]
        return np.hstack([np.empty((size, 0)), *rows])
