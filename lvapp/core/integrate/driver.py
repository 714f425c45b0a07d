"""The one loop that advances y′ = f(t, y): SciPy's LSODA, a step at a time, with events."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.integrate import LSODA
from scipy.optimize import brentq

from lvapp.core.budget import Budget
from lvapp.core.integrate.leak import lend_work_arrays
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.integrate.pulses import PulseWatch, Switches
from lvapp.core.integrate.solution import Solution
from lvapp.core.pauses import pause
from lvapp.models.system import Array, Rates

FINEST = 2.3e-14
"""The least relative tolerance that LSODA takes."""
FEWEST_STEPS = 12
"""Left alone, the last steps grow tenfold each, too fast to interpolate between them."""
WATCH = 8
"""Steps between checks that need not be made at every one."""
STALLED = 1e-12
"""The solver is stuck if `WATCH` steps advance the time by less than this share of itself."""
PER_JACOBIAN, PER_START = 14, 40
"""What a Jacobian and a new solver count as, in evaluations of the rates."""

warnings.filterwarnings("ignore", "lsoda: ", UserWarning)  # a failure is an outcome


@dataclass(frozen=True)
class Problem:
    """An equation y′ = rates(t, y), and how exactly to solve it."""

    rates: Rates
    """It may raise ArithmeticError or ValueError where it is undefined."""
    absolute: Array | float
    relative: Array | float = FINEST
    jacobian: Rates | None = None
    band: int | None = None
    """The half-width of the Jacobian's band. If it is given, `jacobian` is in banded form."""
    switches: Switches | None = None
    """Where the rates may have a pulse that a step could pass over."""
    weight: float = 1
    """How many evaluations one call of `rates` counts as."""


class Event:
    """Something that stops the driver. Subclasses say what."""

    outcome = Outcome.RUNNING
    every = 1
    """Steps between checks."""

    def happened(self, times: list[float], states: list[Array]) -> bool:
        """Return whether to stop, given every step so far."""
        raise NotImplementedError

    def level(self, state: Array) -> float:
        """Return a number whose zero within the last step is the exact time of the event.

        By default it has none, and the driver stops at the end of the step.
        """
        return np.nan


class When(Event):
    """Stops once `condition(time, state)` holds."""

    def __init__(
        self, condition: Callable[[float, Array], bool], outcome: Outcome = Outcome.RUNNING
    ) -> None:
        self.condition, self.outcome = condition, outcome

    def happened(self, times: list[float], states: list[Array]) -> bool:
        return self.condition(times[-1], states[-1])


def integrate(
    problem: Problem,
    start: Array,
    duration: float,
    budget: Budget,
    events: Sequence[Event] = (),
) -> tuple[Solution, Event | None]:
    """Solve from time 0 for a duration, and return the solution and the event that ended it.

    A negative duration goes back in time, and the solution's times then count the time gone back.
    """
    run = _Run(problem, start, duration, budget, events)
    try:
        outcome = run.to_the_end()
    except (ArithmeticError, ValueError):
        outcome = Outcome.UNDEFINED
    run.settle_up()
    return Solution.through(abs(np.array(run.times)), np.array(run.states).T, outcome), run.event


class _Run:
    def __init__(
        self,
        problem: Problem,
        start: Array,
        duration: float,
        budget: Budget,
        events: Sequence[Event],
    ) -> None:
        self.problem, self.duration, self.budget, self.events = problem, duration, budget, events
        self.times, self.states = [0.0], [start]
        self.event: Event | None = None
        self.solver: LSODA | None = None
        self.counted = 0.0

    def to_the_end(self) -> Outcome:
        """Where a step has passed over a pulse, go back, stop in the pulse, and go on from it."""
        bound = self.duration
        while self.times[-1] != self.duration:
            ended = self._step_to(bound)
            if isinstance(ended, Outcome):
                return ended
            bound = ended
        return Outcome.RUNNING

    def settle_up(self) -> None:
        """Charge the budget for what the solver has done since the last time."""
        if solver := self.solver:
            done = PER_START + solver.nfev + PER_JACOBIAN * int(solver.njev)
            self.budget.spend((done - self.counted) * self.problem.weight)
            self.counted = done

    def _step_to(self, bound: float) -> Outcome | float:
        """Return how the run ended, or else the time at which to stop next."""
        problem, times, states, events = self.problem, self.times, self.states, self.events
        if self.budget.spent:
            return Outcome.BUDGET
        solver, count = self._restart(bound), 0
        watched = problem.switches and bound == self.duration
        pulses = PulseWatch(problem, solver) if watched else None
        while solver.status == "running":
            solver.step()
            if solver.status == "failed":
                return Outcome.UNDEFINED
            if pulses and (pulse := pulses.passed_over(self.budget)) is not None:
                return pulse
            times.append(solver.t)
            states.append(solver.y)
            count += 1
            for event in events:
                if not count % event.every and event.happened(times, states):
                    self._stop_at(solver, event)
                    return event.outcome
            if not count % WATCH and solver.status == "running" and (stop := self._trouble(count)):
                return stop
        times[-1] = bound  # LSODA may end a rounding error beyond it
        return self.duration if np.isfinite(states[-1]).all() else Outcome.UNDEFINED

    def _restart(self, bound: float) -> LSODA:
        pause()
        self.settle_up()
        problem, self.counted = self.problem, 0
        self.solver = LSODA(
            problem.rates,
            self.times[-1],
            self.states[-1].copy(),
            bound,
            max_step=abs(self.duration) / FEWEST_STEPS,
            rtol=problem.relative,
            atol=problem.absolute,
            jac=problem.jacobian,
            lband=problem.band,
            uband=problem.band,
        )
        lend_work_arrays(self.solver)
        return self.solver

    def _trouble(self, count: int) -> Outcome | None:
        self.settle_up()
        if not count % (16 * WATCH):
            pause()
        if self.budget.spent:
            return Outcome.BUDGET
        now, before = self.times[-1], self.times[-1 - WATCH]
        stalled = count > 3 * WATCH and abs(now - before) <= STALLED * abs(now)
        return Outcome.UNDEFINED if stalled else None

    def _stop_at(self, solver: LSODA, event: Event) -> None:
        """End the last step where the event's level is zero, if it has a zero there."""
        self.event = event
        if not event.level(self.states[-2]) * event.level(self.states[-1]) < 0:
            return
        dense, (before, after) = solver.dense_output(), self.times[-2:]
        if event.level(dense(before)) * event.level(dense(after)) < 0:
            time = brentq(lambda t: event.level(dense(t)), before, after, xtol=1e-300, disp=False)
            self.times[-1], self.states[-1] = time, dense(time)
