"""Scenario → results. The page and the command line both show this one analysis."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from lvapp.core import framing
from lvapp.core.budget import overdue
from lvapp.core.courses import Course, courses_of
from lvapp.core.curve import Curve
from lvapp.core.cycles import LimitCycle, LongRun
from lvapp.core.equilibria import Equilibrium
from lvapp.core.fixed_step import Trial, try_steps
from lvapp.core.long_run import long_run_of, may_swing
from lvapp.core.portrait import Portrait
from lvapp.core.quadrants import about_populations
from lvapp.core.separatrix import separatrix, stable_manifolds
from lvapp.core.sight import Sight, sight_of
from lvapp.core.trajectories import FINE, Care, Run, Trajectory
from lvapp.lazy import lazy
from lvapp.models.model import Point
from lvapp.models.system import System
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Lab

MOST_RECENT = 8
_RECENT: dict[Hashable, LongRun] = {}
"""The last few searches, so that turning, zooming or resizing a picture need not repeat one."""


@dataclass(frozen=True)
class Analysis:
    """Each result is computed when it is first asked for: find, then frame, then look."""

    scenario: Scenario
    care: Care = Care.PICTURE
    """A picture and a record differ only in their trajectories."""

    @lazy
    def portrait(self) -> Portrait:
        return Portrait.of(self.scenario.model, self.scenario.values, self.scenario.starts)

    @lazy
    def system(self) -> System:
        return self.portrait.system

    @lazy
    def long_run(self) -> LongRun:
        if not may_swing(self.system):
            return LongRun()
        scenario = self.scenario
        key = scenario.model.unnamed, scenario.values, scenario.starts, scenario.duration
        if not (found := _RECENT.get(key)):
            draft = self.care is Care.DRAFT
            found = long_run_of(self.portrait, self._run.orbits, draft)
            if not draft and not overdue():
                _RECENT[key] = found
                for old in list(_RECENT)[:-MOST_RECENT]:
                    _RECENT.pop(old, None)
        return found

    @property
    def cycles(self) -> tuple[LimitCycle, ...]:
        return self.long_run.cycles

    @lazy
    def trajectories(self) -> tuple[Trajectory, ...]:
        if self.care is not Care.RECORD or self._run.flow.tolerance == FINE:
            return self._plotted
        cycles = self.cycles  # first, so that a deadline cuts short nothing but the trajectories
        return Run.of(self.portrait, self.scenario.duration, self.care).trajectories(cycles)

    @lazy
    def courses(self) -> list[Course]:
        return courses_of(self.portrait, self._plotted)

    @lazy
    def landmarks(self) -> framing.Landmarks:
        return framing.Landmarks.of(self.portrait, self.long_run, about_populations(self.portrait))

    @lazy
    def fitted(self) -> framing.Frame:
        """The axes that "Fit view" gives."""
        scenario = self.scenario
        marks = [*scenario.starts, *(tuple(n or 0.0 for n in row[1:]) for row in scenario.observed)]
        return framing.fit(self.portrait, self.landmarks, marks, self.courses)

    @lazy
    def window(self) -> Point:
        """That of the plane in use."""
        window = self.scenario.window or self.fitted.window
        if len(window) == 2:
            window += framing.rate_range(self.portrait, window[0], window[1])
        return window

    @lazy
    def frame(self) -> framing.Frame:
        """The axes in use."""
        scenario = self.scenario
        if self.system.signed and scenario.window:
            floor, ceiling = framing.heights_of(self.window[: 2 * self.system.dimension])
        else:
            floor = self.fitted.floor if self.system.signed else 0.0
            ceiling = scenario.ceiling or self.fitted.ceiling
        floor = floor if scenario.floor is None else scenario.floor
        stated = scenario.ceiling or (self.system.signed and scenario.window)
        tops = scenario.tops if stated else self.fitted.tops
        ceiling = scenario.ceiling or ceiling
        # The larger scale is the ceiling, which a link may have been edited to change.
        tops = tuple(top if top < max(tops) else ceiling for top in tops) if not floor else ()
        return framing.Frame(self.window, floor, ceiling, tops)

    @lazy
    def sight(self) -> Sight:
        """The equilibria to draw and to list."""
        return sight_of(self.portrait, self.window, closely=self.care is not Care.DRAFT)

    @lazy
    def equilibria(self) -> tuple[Equilibrium, ...]:
        """All that were found, in or out of view."""
        known = self.portrait.known
        return (*known, *(e for e in self.sight.equilibria if e not in known))

    @lazy
    def trial(self) -> Trial | None:
        """In the step-size lab: the fixed steps from the start in focus."""
        scenario, lab = self.scenario, self.scenario.activity
        if not isinstance(lab, Lab) or not scenario.starts:
            return None
        (truth,) = Analysis(scenario.focused(), Care.RECORD).trajectories
        return try_steps(self.system, truth, lab.method, lab.step(scenario.duration))

    def hides(self) -> bool:
        """Whether "Fit view" would show something that is out of sight."""
        return framing.hides(self.frame, self.portrait, self.landmarks, self.scenario.starts)

    def pinned(self) -> Scenario:
        """The scenario with its axes stated, so that they hold still when it is edited."""
        frame = self.frame
        floor = frame.floor if frame.floor or self.system.signed else None
        return replace(
            self.scenario, window=frame.window, floor=floor, ceiling=frame.ceiling, tops=frame.tops
        )

    @property
    def divided(self) -> bool:
        """Whether the window shows the two basins of founder control."""
        return bool(self.portrait.saddle) and min(self.window[1::2]) > 0

    def separatrices(self, reach: float = 1.1) -> tuple[Curve, ...]:
        """Out to `reach` times the window. In founder control, the first is the one border."""
        portrait = self.portrait
        if self.system.dimension != 2:
            return ()
        window = np.array(self.window).reshape(2, 2)
        if self.divided:
            assert portrait.saddle
            low = 1e-4 * np.minimum(window[:, 1], portrait.saddle.point)
            return (separatrix(self.system, portrait.saddle, low, reach * window[:, 1]),)
        scale = abs(window).max(axis=1) if self.system.signed else portrait.scale
        if not self.system.signed:
            window = np.array([[0, 0], np.maximum(window[:, 1], scale)]).T
        margins = (min(reach, 3) - 1) * np.ptp(window, axis=1, keepdims=True) * [-1, 1]
        box = (window + margins).ravel()
        return tuple(stable_manifolds(self.system, self.sight.equilibria, scale, box))

    @lazy
    def _run(self) -> Run:
        care = Care.DRAFT if self.care is Care.DRAFT else Care.PICTURE
        return Run.of(self.portrait, self.scenario.duration, care)

    @lazy
    def _plotted(self) -> tuple[Trajectory, ...]:
        return self._run.trajectories(self.cycles)
