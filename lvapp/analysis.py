"""Scenario → results. The page and the command line both show this one analysis."""

from dataclasses import dataclass, replace

import numpy as np

from lvapp.core import framing
from lvapp.core.curve import Curve
from lvapp.core.cycles import LimitCycle
from lvapp.core.fixed_step import Trial, try_steps
from lvapp.core.flow import TOLERANCE
from lvapp.core.portrait import Portrait
from lvapp.core.separatrix import separatrix, stable_manifolds
from lvapp.core.trajectories import Outcome, Trajectory, follow
from lvapp.lazy import lazy
from lvapp.models.structure import system_of
from lvapp.models.system import System
from lvapp.scenario import Scenario
from lvapp.teaching.activities import Lab

FINE_TOLERANCE = 1e-12
"""Finer than a picture needs, for results of which every digit may be used."""

_Followed = tuple[tuple[Trajectory, ...], tuple[LimitCycle, ...]]


@dataclass(frozen=True)
class Analysis:
    """Each result is computed when it is first asked for."""

    scenario: Scenario
    tolerance: float = TOLERANCE

    @lazy
    def system(self) -> System:
        return system_of(self.scenario.model, self.scenario.values)

    @lazy
    def portrait(self) -> Portrait:
        window = self.scenario.window or (self.fitted.window if self.system.signed else None)
        return Portrait.of(self.system, self.scenario.values, window)

    @property
    def trajectories(self) -> tuple[Trajectory, ...]:
        return self._followed[0]

    @property
    def cycles(self) -> tuple[LimitCycle, ...]:
        return self._followed[1]

    @lazy
    def fitted(self) -> framing.Frame:
        """The axes that "Fit view" gives."""
        scenario = self.scenario
        if self.system.signed:  # what is found depends on the window, so look more widely first
            portrait = framing.survey(self.system, scenario.values, scenario.starts)
            trajectories, cycles = self._follow(portrait, TOLERANCE, effort=0.3)
        else:
            portrait, (trajectories, cycles) = self.portrait, self._followed
        orbits = [(t.curve, t.outcome in (Outcome.SETTLED, Outcome.CYCLE)) for t in trajectories]
        marks = [*scenario.starts, *(tuple(n or 0.0 for n in row[1:]) for row in scenario.observed)]
        return framing.fit(portrait, marks, orbits + [(c.curve, True) for c in cycles])

    @lazy
    def frame(self) -> framing.Frame:
        """The axes in use."""
        scenario = self.scenario
        window = scenario.window or self.fitted.window
        if len(window) == 2:
            window += framing.rate_range(self.portrait, window[0], window[1])
        if self.system.signed and scenario.window:
            floor, ceiling = framing.heights_of(window[: 2 * self.system.dimension])
        else:
            floor = self.fitted.floor if self.system.signed else 0.0
            ceiling = scenario.ceiling or self.fitted.ceiling
        floor = floor if scenario.floor is None else scenario.floor
        return framing.Frame(window, floor, scenario.ceiling or ceiling)

    @lazy
    def trial(self) -> Trial | None:
        """In the step-size lab: the fixed steps from the start in focus."""
        scenario, lab = self.scenario, self.scenario.activity
        if not isinstance(lab, Lab) or not scenario.starts:
            return None
        (truth,) = Analysis(scenario.focused(), FINE_TOLERANCE).trajectories
        return try_steps(self.system, truth, lab.method, lab.step(scenario.duration))

    def pinned(self) -> Scenario:
        """The scenario with its axes stated, so that they hold still when it is edited."""
        frame = self.frame
        floor = frame.floor if frame.floor or self.system.signed else None
        return replace(self.scenario, window=frame.window, floor=floor, ceiling=frame.ceiling)

    @property
    def divided(self) -> bool:
        """Whether the window shows the two basins of founder control."""
        return bool(self.portrait.saddle) and min(self.frame.window[1::2]) > 0

    def separatrices(self, reach: float = 1.1) -> tuple[Curve, ...]:
        """Out to `reach` times the window. In founder control, the first is the one border."""
        portrait = self.portrait
        if self.system.dimension != 2:
            return ()
        window = np.array(self.frame.window).reshape(2, 2)
        if self.divided:
            assert portrait.saddle
            low = 1e-4 * np.minimum(window[:, 1], portrait.saddle.point)
            return (separatrix(self.system, portrait.saddle, low, reach * window[:, 1]),)
        if not self.system.signed:
            window = np.array([[0, 0], np.maximum(window[:, 1], portrait.scale)]).T
        margins = (min(reach, 3) - 1) * np.ptp(window, axis=1, keepdims=True) * [-1, 1]
        return tuple(stable_manifolds(portrait, (window + margins).ravel()))

    @lazy
    def _followed(self) -> _Followed:
        return self._follow(self.portrait, self.tolerance, effort=1)

    def _follow(self, portrait: Portrait, tolerance: float, effort: float) -> _Followed:
        # Finer work has a budget to match, so that it gets as far.
        effort *= (TOLERANCE / tolerance) ** (1 / 3)
        return follow(portrait, self.scenario.starts, self.scenario.duration, tolerance, effort)
