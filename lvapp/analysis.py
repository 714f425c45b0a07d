"""Computes the results for a scenario. The page and the command line both show this analysis."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from lvapp.core.attractors.basins import Basins
from lvapp.core.attractors.cycles import LimitCycle, LongRun
from lvapp.core.attractors.find import long_run_of
from lvapp.core.attractors.separatrices import dividing, separatrix, stable_manifolds
from lvapp.core.budget import overdue
from lvapp.core.close_starts import Twin, twin_of
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.in_box import InBox
from lvapp.core.further_runs import long_run_from, once_a_period, pasts_of
from lvapp.core.integrate.noise import Ensemble
from lvapp.core.integrate.solution import Segments, Solution
from lvapp.core.measures import Measures, measures_of
from lvapp.core.random_runs import ensemble_of
from lvapp.core.stage_matrix import StageMatrix, stage_matrix_of
from lvapp.core.step_size_trial import Trial, try_steps
from lvapp.core.tolerances import Accuracy
from lvapp.core.trajectories import FINE, Run, Trajectory, run_starts
from lvapp.core.whole_future import Future, future_of
from lvapp.lazy import lazy
from lvapp.models.model import Point
from lvapp.models.naming import renamed
from lvapp.models.system import Array, System
from lvapp.scenario import MAX_KEPT, Scenario
from lvapp.scenario.activities import Lab
from lvapp.scenario.reveal import shows_results
from lvapp.view import axis_ends, framing
from lvapp.view.axes import Axes, Plot, axes_of
from lvapp.view.courses import Course, courses_of
from lvapp.view.phase_view import PhaseView
from lvapp.view.quadrants import about_populations
from lvapp.view.visible_equilibria import visible_equilibria

T = TypeVar("T")
MOST_PROJECTED = 16
"""With more equilibria than this, their dots would hide the orbits of four or more variables."""


class _Recent(Generic[T]):
    """A cache of the last few results, so that turning or zooming a picture repeats no work."""

    def __init__(self, most: int) -> None:
        self.most, self.known = most, dict[Hashable, T]()

    def get(self, key: Hashable, compute: Callable[[], T], keep: bool = True) -> T:
        """Return a cached result, or compute it and store it if `keep` and within the deadline."""
        if (found := self.known.get(key)) is None:
            found = compute()
            if keep and not overdue():
                self.known[key] = found
                for old in list(self.known)[: -self.most]:
                    self.known.pop(old, None)
        return found


_EQUILIBRIA: _Recent[Equilibria] = _Recent(8)
_SEARCHES: _Recent[LongRun] = _Recent(8)
_BORDERS: _Recent[Solution] = _Recent(8)
_LONG_RUNS: _Recent[Segments] = _Recent(2)
_FUTURES: _Recent[Future] = _Recent(4)
_PLAYED: _Recent["Analysis"] = _Recent(2)
_KEPT: _Recent["Analysis"] = _Recent(3 * MAX_KEPT)


@dataclass(frozen=True)
class Analysis:
    """All the results for a scenario. Each is computed when it is first asked for."""

    scenario: Scenario
    accuracy: Accuracy = Accuracy.PICTURE
    """How exactly to solve. A picture and a record differ only in their trajectories."""
    share: float = 1
    """The fraction of the usual integration budget that it may use."""

    @classmethod
    def remembered(cls, scenario: Scenario) -> "Analysis":
        """Return an analysis that is kept for a while, as for the frames of one run of Play."""
        return _PLAYED.get(scenario, lambda: cls(scenario)._with_trajectories())

    @lazy
    def equilibria(self) -> Equilibria:
        """The equilibria of the scenario's system, found without regard to the window."""
        key = self.scenario.model, self.scenario.values, self.scenario.starts
        return _EQUILIBRIA.get(key, lambda: Equilibria.of(*key))

    @lazy
    def system(self) -> System:
        """The model's equations at the scenario's parameter values."""
        return self.equilibria.system

    @lazy
    def at_totals(self) -> Equilibria | None:
        """The equilibria at the main start's conserved totals, or None if none are conserved."""
        if not self.equilibria.totals:
            return None
        paths = self.segments
        typical = np.array([float(f"{size:.1g}") for size in self.equilibria.scale])
        point = paths[self.scenario.featured][-1].origin if paths else typical
        key = self.scenario.model, self.scenario.values, "totals of", tuple(point.tolist())
        return _EQUILIBRIA.get(key, lambda: self.equilibria.at_totals_of(point))

    @lazy
    def long_run(self) -> LongRun:
        """What the search for cycles and chaos found, at the conserved totals if there are any."""
        size, totals = self.system.clocked.dimension, self.equilibria.totals
        draft = self.accuracy is Accuracy.DRAFT
        if size - len(totals) < 2 - self.system.discrete:
            return LongRun()
        if draft and totals and size > 2:  # a draft makes no such search
            return LongRun(sought=False)
        scenario, searched = self.scenario, self.at_totals or self.equilibria
        key = scenario.model.unnamed, scenario.values, scenario.starts, scenario.duration
        return _SEARCHES.get(
            (*key, scenario.events, searched.values),
            lambda: long_run_of(searched, [path[-1] for path in self.segments], draft),
            not draft,
        )

    @lazy
    def stage_matrix(self) -> StageMatrix | None:
        """The growth rate and stable structure, if this is a linear map with no negative entry."""
        return stage_matrix_of(self.system)

    @property
    def swinging(self) -> LongRun:
        """The cycles and the chaos, as `long_run`, but with no search if theory rules them out."""
        return LongRun() if self.system.acyclic else self.long_run

    @property
    def cycles(self) -> tuple[LimitCycle, ...]:
        """The limit cycles that were found."""
        return self.swinging.cycles

    @lazy
    def trajectories(self) -> tuple[Trajectory, ...]:
        """The trajectory of each start, with its fate, at this analysis's accuracy."""
        if self.accuracy is not Accuracy.RECORD or self._run.flow.tolerance == FINE:
            return self._plotted
        cycles = self.cycles  # first, so that a deadline cuts short nothing but the trajectories
        return self._solved(self.accuracy).trajectories(cycles)

    @property
    def segments(self) -> list[Segments]:
        """Each start's solution as drawn. Unlike its fate, this needs no search for cycles."""
        return self._run.paths

    @lazy
    def measures(self) -> list[Measures]:
        """The measurements of each trajectory, such as its extremes."""
        return measures_of(self.equilibria, self.trajectories)

    @lazy
    def featured(self) -> Trajectory | None:
        """The main trajectory, from the selected or else the latest start. None with no start."""
        return self.trajectories[self.scenario.featured] if self.scenario.starts else None

    @lazy
    def measured(self) -> Measures | None:
        """The measurements of the main trajectory, or None if there is no start."""
        return measures_of(self.equilibria, [self.featured])[0] if self.featured else None

    @lazy
    def future(self) -> Future | None:
        """The main start followed for all time, whatever the duration. None with no start."""
        scenario, draft = self.scenario, self.accuracy is Accuracy.DRAFT
        if not scenario.starts:
            return None
        start = scenario.starts[scenario.featured]
        key = scenario.model.unnamed, scenario.values, start, scenario.events
        follow = partial(future_of, self.equilibria, start, scenario.events, draft)
        return _FUTURES.get(key, follow, not draft)

    @lazy
    def basins(self) -> Basins | None:
        """The attractors of a map that has several, or else None."""
        if not self.system.discrete or self.equilibria.totals:
            return None
        points = *self.equilibria.central, *self.equilibria.remnants
        found = Basins.of(self.equilibria, points, self.long_run)
        return found if found.attractors[1:] else None

    @lazy
    def twin(self) -> Twin | None:
        """The orbit from beside a map's main start, or None unless that layer is on and shown."""
        scenario = self.scenario
        wanted = "twin" in scenario.layers and self.system.discrete and shows_results(scenario)
        if not wanted or not self.featured:
            return None
        return twin_of(
            self.equilibria, self.long_run, self.featured, scenario.duration, scenario.events
        )

    @lazy
    def guide(self) -> Trajectory:
        """A rough main trajectory, the same at any accuracy, to guide the random runs."""
        scenario = self.scenario
        alone = replace(self.equilibria, starts=(scenario.starts[scenario.featured],))
        run = run_starts(alone, scenario.duration, scenario.events, Accuracy.DRAFT, share=0.1)
        return run.trajectories()[0]

    @lazy
    def ensemble(self) -> Ensemble | None:
        """The random runs from the main start, or None without noise or a start."""
        scenario = self.scenario
        if not scenario.noise.size or not scenario.starts:
            return None
        return ensemble_of(
            self.equilibria, self.guide, scenario.duration, scenario.events, scenario.noise
        )

    @lazy
    def kept(self) -> list["Analysis"]:
        """The analyses of the runs that are kept for comparison, over the current duration."""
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
        """Each drawn trajectory, with what it goes on to do after the run."""
        return courses_of(self.equilibria, self._plotted)

    @lazy
    def positive(self) -> bool:
        """Whether the variables are clearly populations, so that nothing below 0 is of interest."""
        return about_populations(self.equilibria)

    @lazy
    def landmarks(self) -> framing.Landmarks:
        """The equilibria and the extremes of cycles that the axes should show."""
        return framing.Landmarks.of(self.equilibria, self.swinging, self.positive)

    @lazy
    def fitted(self) -> framing.Frame:
        """The axes that "Fit view" gives."""
        scenario = self.scenario
        marks = [*scenario.starts, *(tuple(n or 0.0 for n in row[1:]) for row in scenario.observed)]
        kept = [Course(trajectory) for run in self.kept for trajectory in run.trajectories]
        frame = framing.fit(self.equilibria, self.landmarks, marks, self.courses + kept)
        if self.axes.kind is Plot.SLOPES and scenario.starts:
            heights = [point[0] for point in (*marks, *self.landmarks.resting)]
            paths = [*self.segments, *(path for run in self.kept for path in run.segments)]
            ends = axis_ends.solution_ends(paths, heights, not self.positive)
            return replace(frame, window=(*ends, *frame.window[2:]))
        if len(scenario.starts) < 2 or not self.equilibria.regime:
            return frame
        # Scale the time series to the main start. The others soon fall to the capacities.
        marks = [scenario.starts[scenario.featured], *marks[len(scenario.starts) :]]
        strong = [self.courses[scenario.featured], *kept]
        series = framing.fit(self.equilibria, self.landmarks, marks, strong)
        return replace(series, window=frame.window)

    @lazy
    def window(self) -> Point:
        """The ends of each variable: the scenario's own, or else the fitted ones."""
        window = self.scenario.window or self.fitted.window
        if len(window) == 2:
            window += framing.graph_range(self.equilibria, window[0], window[1])
        return window

    @lazy
    def axes(self) -> Axes:
        """The quantities on the axes of the phase plot."""
        return axes_of(self.scenario)

    @lazy
    def phase_view(self) -> PhaseView:
        """The phase plot's ends and angles, and the field that it shows at any moment."""
        return PhaseView(
            self.scenario, self.axes, self.equilibria, self.window, lambda: self.segments
        )

    @lazy
    def pasts(self) -> list[Segments]:
        """The solutions that lead to the starts: in a slope field, or if that layer is on."""
        scenario = self.scenario
        if self.axes.kind is Plot.SLOPES:
            return pasts_of(self.equilibria, self.phase_view.ends[0][0], scenario.events)
        wanted = "backwards" in scenario.layers and not self.system.discrete
        return pasts_of(self.equilibria, -scenario.duration, scenario.events) if wanted else []

    def section(self, phase: float) -> tuple[Array, Array] | None:
        """Return the times and states once a period, or None unless that layer is on and applies.

        The start in focus is followed far beyond the run, so that an attractor shows.
        """
        scenario, period = self.scenario, self.system.period
        if not (period and scenario.starts and "section" in scenario.layers):
            return None
        start, draft = scenario.starts[scenario.featured], self.accuracy is Accuracy.DRAFT
        solve = partial(
            long_run_from, self.equilibria, start, scenario.events, 0.03 if draft else 1
        )
        paths = list(self.segments)
        if not self.axes.timed:
            key = scenario.model, scenario.values, start, scenario.events
            paths[scenario.featured] = _LONG_RUNS.get(key, solve, not draft)
        times, states = zip(*(once_a_period(path, period, phase) for path in paths), strict=True)
        return np.concatenate(times), np.hstack(states)

    @lazy
    def frame(self) -> framing.Frame:
        """The axes in use: the scenario's own where it sets them, and otherwise the fitted ones."""
        return framing.in_use(self.scenario, self.window, lambda: self.fitted)

    @lazy
    def visible(self) -> InBox:
        """The equilibria to draw and to list."""
        return visible_equilibria(
            self.equilibria, self._reach, closely=self.accuracy is not Accuracy.DRAFT
        )

    @lazy
    def marked(self) -> InBox:
        """The equilibria that get a dot. Of many in a projection, only those that attract do."""
        visible = self.visible
        if not self.equilibria.many or len(visible.equilibria) <= MOST_PROJECTED:
            return visible
        return replace(visible, equilibria=tuple(e for e in visible.equilibria if e.attracts))

    @lazy
    def all_equilibria(self) -> tuple[Equilibrium, ...]:
        """Every isolated equilibrium that was found, in or out of view."""
        known = self.equilibria.known
        found = [*known, *(e for e in self.visible.equilibria if e not in known)]
        if not self.equilibria.exhaustive:  # a start that settles may find what the search missed
            for end in (t.destination for t in self._plotted if not t.solution.held):
                if isinstance(end, Equilibrium) and all(e.point != end.point for e in found):
                    found.append(end)
        return tuple(found)

    @lazy
    def trial(self) -> Trial | None:
        """The step-size lab's fixed-step run from the start in focus, or None outside the lab."""
        scenario, lab = self.scenario, self.scenario.activity
        if not isinstance(lab, Lab) or not scenario.starts:
            return None
        (truth,) = Analysis(scenario.focused(), Accuracy.RECORD).trajectories
        step = lab.step(scenario.duration)
        return try_steps(self.system, truth, lab.method, step, scenario.events, self.swinging.chaos)

    def hides(self) -> bool:
        """Return whether "Fit view" would show something that is now out of view."""
        scenario = self.scenario
        height = 0 if scenario.selected is None else max(scenario.starts[scenario.selected])
        if self.frame.ceiling < height <= self.fitted.ceiling:
            return True
        landmarks = self.landmarks
        if not (scenario.model.family or scenario.model.typed):  # its presets may be close-ups
            landmarks = landmarks.without_repellers(self.equilibria)
        if self.phase_view.hides([*landmarks.resting, *scenario.starts]):
            return True
        return framing.hides(self.frame, self.equilibria, landmarks, scenario.starts)

    def pinned(self) -> Scenario:
        """Return the scenario with its axes stated, so that they hold still when it is edited."""
        frame = self.frame
        floor = frame.floor if frame.floor or self.scenario.model.signed else None
        return replace(
            self.phase_view.pinned(),
            window=frame.window,
            floor=floor,
            ceiling=frame.ceiling,
            tops=frame.tops,
        )

    @property
    def divided(self) -> bool:
        """Whether the window shows the two basins of founder control in a flow."""
        saddle = self.equilibria.saddle and not self.system.discrete
        return bool(saddle) and min(self.window[1::2]) > 0

    def separatrices(self, reach: float = 1.1) -> tuple[Solution, ...]:
        """Return the borders between basins in the plane, out to `reach` times the window.

        In founder control there is just one.
        """
        equilibria = self.equilibria
        if self.system.dimension != 2 or self.system.timed or self.system.discrete:
            return ()
        if not self.divided and not dividing(self.system, self.visible.equilibria):
            return ()
        window = np.array(self._reach).reshape(2, 2)
        if self.divided:
            assert equilibria.saddle
            low = 1e-4 * np.minimum(window[:, 1], equilibria.saddle.point)
            solve = partial(separatrix, self.system, equilibria.saddle, low, reach * window[:, 1])
            return (_BORDERS.get((self.system, self._reach, reach), solve),)
        scale = abs(window).max(axis=1)
        margins = (min(reach, 3) - 1) * np.ptp(window, axis=1, keepdims=True) * [-1, 1]
        box = (window + margins).ravel()
        return tuple(stable_manifolds(self.system, self.visible.equilibria, scale, box))

    @property
    def _reach(self) -> Point:
        """The ends within which to look: a record's window, or all that a plot shows."""
        return self.window if self.accuracy is Accuracy.RECORD else self.phase_view.reach

    @lazy
    def _run(self) -> Run:
        return self._solved(Accuracy.DRAFT if self.accuracy is Accuracy.DRAFT else Accuracy.PICTURE)

    def _solved(self, accuracy: Accuracy) -> Run:
        scenario = self.scenario
        duration, events = scenario.duration, scenario.events
        return run_starts(self.equilibria, duration, events, accuracy, self.share, scenario.window)

    def _with_trajectories(self) -> "Analysis":
        _ = self.trajectories
        return self

    @lazy
    def _plotted(self) -> tuple[Trajectory, ...]:
        return self._run.trajectories(self.cycles)
