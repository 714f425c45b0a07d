"""Scenario → results. The page and the command line both show this one analysis."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from lvapp.core.attractors.cycles import LimitCycle, LongRun
from lvapp.core.attractors.find import long_run_of, may_swing
from lvapp.core.attractors.separatrices import dividing, separatrix, stable_manifolds
from lvapp.core.budget import overdue
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.in_box import InBox
from lvapp.core.integrate.fixed_step import Trial, try_steps
from lvapp.core.integrate.noise import Ensemble, ensemble_of
from lvapp.core.integrate.solution import Curve
from lvapp.core.measures import Measures, measures_of
from lvapp.core.segments import Journeys
from lvapp.core.tolerances import Accuracy
from lvapp.core.trajectories import Segments, Trajectory
from lvapp.lazy import lazy
from lvapp.models.model import Point
from lvapp.models.naming import renamed
from lvapp.models.system import System
from lvapp.scenario import MAX_KEPT, Scenario
from lvapp.scenario.activities import Lab
from lvapp.view import framing
from lvapp.view.courses import Course, courses_of, drawn
from lvapp.view.quadrants import about_populations
from lvapp.view.visible_equilibria import visible_equilibria

T = TypeVar("T")


class _Recent(Generic[T]):
    """The last few results, so that turning or zooming a picture need not repeat the work."""

    def __init__(self, most: int) -> None:
        self.most, self.known = most, dict[Hashable, T]()

    def get(self, key: Hashable, compute: Callable[[], T], keep: bool = True) -> T:
        if (found := self.known.get(key)) is None:
            found = compute()
            if keep and not overdue():
                self.known[key] = found
                for old in list(self.known)[: -self.most]:
                    self.known.pop(old, None)
        return found


_EQUILIBRIA: _Recent[Equilibria] = _Recent(8)
_SEARCHES: _Recent[LongRun] = _Recent(8)
_BORDERS: _Recent[Curve] = _Recent(8)
_KEPT: _Recent["Analysis"] = _Recent(3 * MAX_KEPT)


@dataclass(frozen=True)
class Analysis:
    """Each result is computed when it is first asked for: find, then frame, then look."""

    scenario: Scenario
    accuracy: Accuracy = Accuracy.PICTURE
    """A picture and a record differ only in their trajectories."""
    share: float = 1
    """Of the usual budget for solving."""

    @lazy
    def equilibria(self) -> Equilibria:
        key = self.scenario.model, self.scenario.values, self.scenario.starts
        return _EQUILIBRIA.get(key, lambda: Equilibria.of(*key))

    @lazy
    def system(self) -> System:
        return self.equilibria.system

    @lazy
    def long_run(self) -> LongRun:
        scenario = self.scenario
        if not may_swing(self.system) or scenario.model.clock is not None:
            return LongRun()
        key = scenario.model.unnamed, scenario.values, scenario.starts, scenario.duration
        draft = self.accuracy is Accuracy.DRAFT
        return _SEARCHES.get(
            (*key, scenario.events),
            lambda: long_run_of(self.equilibria, self._run.orbits, draft),
            not draft,
        )

    @property
    def cycles(self) -> tuple[LimitCycle, ...]:
        return self.long_run.cycles

    @lazy
    def trajectories(self) -> tuple[Trajectory, ...]:
        if self.accuracy is not Accuracy.RECORD or self._run.fine:
            return self._plotted
        cycles = self.cycles  # first, so that a deadline cuts short nothing but the trajectories
        return self._solved(self.accuracy).trajectories(cycles)

    @property
    def segments(self) -> list[Segments]:
        """Of each start, as they are drawn. Unlike its fate, they take no search for cycles."""
        return self._run.segments

    @lazy
    def measures(self) -> list[Measures]:
        return measures_of(self.equilibria, self.trajectories)

    @lazy
    def strongest(self) -> Trajectory | None:
        """The trajectory that the time series is about."""
        return self.trajectories[self.scenario.strongest] if self.scenario.starts else None

    @lazy
    def measured(self) -> Measures | None:
        """That one's measures."""
        return measures_of(self.equilibria, [self.strongest])[0] if self.strongest else None

    @lazy
    def ensemble(self) -> Ensemble | None:
        """The random runs round that one. They are the same at any care."""
        scenario = self.scenario
        if not scenario.noise.size or not scenario.starts:
            return None
        alone = replace(self.equilibria, starts=(scenario.starts[scenario.strongest],))
        (guide,) = Journeys(
            alone, scenario.duration, scenario.events, Accuracy.DRAFT, 0.1
        ).trajectories(())
        return ensemble_of(
            self.equilibria, guide, scenario.duration, scenario.events, scenario.noise
        )

    @lazy
    def kept(self) -> list["Analysis"]:
        """Those of the runs that are kept for comparison, over the current duration."""
        accuracy, names = (
            Accuracy.RECORD if self.accuracy is Accuracy.RECORD else Accuracy.PICTURE,
            self.scenario.model.given_names,
        )

        def solved(run: Scenario) -> "Analysis":
            run = replace(run, model=renamed(run.model, names), duration=self.scenario.duration)
            found = Analysis(run, accuracy, share=1 / MAX_KEPT)
            return _KEPT.get(found, found._with_trajectories)

        return list(map(solved, self.scenario.kept))

    @lazy
    def courses(self) -> list[Course]:
        return courses_of(self.equilibria, self._plotted)

    @lazy
    def positive(self) -> bool:
        """Whether it is plainly about populations, so that nothing below 0 is of interest."""
        return about_populations(self.equilibria)

    @lazy
    def landmarks(self) -> framing.Landmarks:
        return framing.Landmarks.of(self.equilibria, self.long_run, self.positive)

    @lazy
    def fitted(self) -> framing.Frame:
        """The axes that "Fit view" gives."""
        scenario = self.scenario
        marks = [*scenario.starts, *(tuple(n or 0.0 for n in row[1:]) for row in scenario.observed)]
        kept = [drawn(trajectory) for run in self.kept for trajectory in run.trajectories]
        return framing.fit(self.equilibria, self.landmarks, marks, self.courses + kept)

    @lazy
    def window(self) -> Point:
        """That of the plane in use."""
        window = self.scenario.window or self.fitted.window
        if len(window) == 2:
            window += framing.rate_range(self.equilibria, window[0], window[1])
        return window

    @lazy
    def frame(self) -> framing.Frame:
        """The axes in use."""
        scenario, signed = self.scenario, self.scenario.model.signed
        if signed and scenario.window:
            axes = [i for i in range(self.system.dimension) if i != scenario.model.clock]
            ends = tuple(end for i in axes for end in self.window[2 * i : 2 * i + 2])
            floor, ceiling = framing.heights_of(ends)
        else:
            floor = self.fitted.floor if signed else 0.0
            ceiling = scenario.ceiling or self.fitted.ceiling
        floor = floor if scenario.floor is None else scenario.floor
        stated = scenario.ceiling or (signed and scenario.window)
        tops = scenario.tops if stated else self.fitted.tops
        ceiling = scenario.ceiling or ceiling
        # The larger scale is the ceiling, which a link may have been edited to change.
        tops = tuple(top if top < max(tops) else ceiling for top in tops) if not floor else ()
        return framing.Frame(self.window, floor, ceiling, tops)

    @lazy
    def visible(self) -> InBox:
        """The equilibria to draw and to list."""
        return visible_equilibria(
            self.equilibria, self.window, closely=self.accuracy is not Accuracy.DRAFT
        )

    @lazy
    def all_equilibria(self) -> tuple[Equilibrium, ...]:
        """All that were found, in or out of view."""
        known = self.equilibria.known
        return (*known, *(e for e in self.visible.equilibria if e not in known))

    @lazy
    def trial(self) -> Trial | None:
        """In the step-size lab: the fixed steps from the start in focus."""
        scenario, lab = self.scenario, self.scenario.activity
        if not isinstance(lab, Lab) or not scenario.starts:
            return None
        (truth,) = Analysis(scenario.focused(), Accuracy.RECORD).trajectories
        step = lab.step(scenario.duration)
        return try_steps(self.system, truth, lab.method, step, self.long_run.chaos)

    def hides(self) -> bool:
        """Whether "Fit view" would show something that is out of sight."""
        return framing.hides(self.frame, self.equilibria, self.landmarks, self.scenario.starts)

    def pinned(self) -> Scenario:
        """The scenario with its axes stated, so that they hold still when it is edited."""
        frame = self.frame
        floor = frame.floor if frame.floor or self.scenario.model.signed else None
        return replace(
            self.scenario, window=frame.window, floor=floor, ceiling=frame.ceiling, tops=frame.tops
        )

    @property
    def divided(self) -> bool:
        """Whether the window shows the two basins of founder control."""
        return bool(self.equilibria.saddle) and min(self.window[1::2]) > 0

    def separatrices(self, reach: float = 1.1) -> tuple[Curve, ...]:
        """Out to `reach` times the window. In founder control, the first is the one border."""
        equilibria = self.equilibria
        if self.system.dimension != 2:
            return ()
        if not self.divided and not dividing(self.system, self.visible.equilibria):
            return ()
        window = np.array(self.window).reshape(2, 2)
        if self.divided:
            assert equilibria.saddle
            low = 1e-4 * np.minimum(window[:, 1], equilibria.saddle.point)
            solve = partial(separatrix, self.system, equilibria.saddle, low, reach * window[:, 1])
            return (_BORDERS.get((self.system, self.window, reach), solve),)
        scale = abs(window).max(axis=1) if self.system.uncharted else equilibria.scale
        if not self.system.uncharted:
            window = np.array([[0, 0], np.maximum(window[:, 1], scale)]).T
        margins = (min(reach, 3) - 1) * np.ptp(window, axis=1, keepdims=True) * [-1, 1]
        box = (window + margins).ravel()
        return tuple(stable_manifolds(self.system, self.visible.equilibria, scale, box))

    @lazy
    def _run(self) -> Journeys:
        return self._solved(Accuracy.DRAFT if self.accuracy is Accuracy.DRAFT else Accuracy.PICTURE)

    def _solved(self, accuracy: Accuracy) -> Journeys:
        scenario = self.scenario
        duration, events = scenario.duration, scenario.events
        return Journeys(self.equilibria, duration, events, accuracy, self.share, scenario.window)

    def _with_trajectories(self) -> "Analysis":
        _ = self.trajectories
        return self

    @lazy
    def _plotted(self) -> tuple[Trajectory, ...]:
        return self._run.trajectories(self.cycles)
