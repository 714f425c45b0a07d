"""Scenario → results. The page and the command line both show this one analysis."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lvapp.core import framing
from lvapp.core.curve import Curve
from lvapp.core.portrait import Portrait
from lvapp.core.separatrix import separatrix
from lvapp.core.trajectories import Trajectory, follow
from lvapp.models.structure import system_of
from lvapp.models.system import System
from lvapp.scenario import Scenario


@dataclass(frozen=True)
class Analysis:
    """Each result is computed when it is first asked for."""

    scenario: Scenario

    @cached_property
    def system(self) -> System:
        return system_of(self.scenario.model, self.scenario.values)

    @cached_property
    def portrait(self) -> Portrait:
        return Portrait.of(self.system)

    @cached_property
    def trajectories(self) -> tuple[Trajectory, ...]:
        return follow(self.portrait, self.scenario.starts, self.scenario.duration)

    @cached_property
    def fitted(self) -> framing.Frame:
        """The axes that "Fit view" gives."""
        return framing.fit(self.system, self.scenario.starts)

    @cached_property
    def frame(self) -> framing.Frame:
        """The axes in use."""
        return framing.Frame(
            self.scenario.window or self.fitted.window, self.scenario.ceiling or self.fitted.ceiling
        )

    def pinned(self) -> Scenario:
        """The scenario with its axes stated, so that they hold still when it is edited."""
        return replace(self.scenario, window=self.frame.window, ceiling=self.frame.ceiling)

    def separatrices(self, reach: float = 1.1) -> tuple[Curve, ...]:
        """From next to an axis out to `reach` times the window."""
        if not self.portrait.saddle:
            return ()
        tops = np.array(self.frame.window[1::2])
        low = 1e-4 * np.minimum(tops, self.portrait.saddle.point)
        return (separatrix(self.system, self.portrait.saddle, low, reach * tops),)
