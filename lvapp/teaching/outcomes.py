"""Lists the outcomes that a student chooses between, and works out which of them is true."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium
from lvapp.core.equilibria.regimes import Regime
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.trajectories import Trajectory
from lvapp.explain.attractors import all_of
from lvapp.explain.epidemics import Infection
from lvapp.explain.linear import linear_rates
from lvapp.explain.typeset import called, sentence, stated, wins
from lvapp.models.model import Family, Point
from lvapp.models.system import LotkaVolterra
from lvapp.scenario import DURATION_LIMITS

LONGER = (1, 30)
"""The multiples of the duration to solve for, in turn, until a start's fate is clear."""
LONGER_STEPS = 5000.0
"""The steps for which a map is followed instead, as they cost little."""


class Guess(StrEnum):
    """An outcome that a student can predict. Its value is the text of `quiz-answer` in a link."""

    COEXISTENCE = "coexistence"
    SPECIES_1_WINS = "species-1-wins"
    SPECIES_2_WINS = "species-2-wins"
    FOUNDER_CONTROL = "founder-control"
    NEUTRAL_LINE = "neutral-line"
    RUNAWAY = "runaway"
    EXCLUSION = "exclusion"
    EXTINCTION = "extinction"
    CYCLES = "cycles"
    SETTLES = "settles"
    RISES = "rises"
    FALLS = "falls"
    IRREGULAR = "irregular"


@dataclass(frozen=True)
class LongRun:
    """What becomes of one start in the long run."""

    trajectory: Trajectory
    end: Point | None
    """The point where it comes to rest, or None if it is not known to."""
    guess: Guess | None
    """The correct prediction, or None if the calculation cannot tell."""


def choices(analysis: Analysis) -> dict[Guess, str]:
    """Return the predictions to offer, each with its wording.

    They depend on the kind of system and not on its outcome, so they give nothing away.
    """
    system, states = analysis.system, stated(analysis.scenario.model)
    endless = {
        Guess.CYCLES: "It keeps oscillating, within bounds",
        Guess.RUNAWAY: "It grows, or oscillates ever wider",
    }
    if analysis.equilibria.regime:
        assert isinstance(system, LotkaVolterra)
        last = (
            {Guess.RUNAWAY: "Both grow without limit"}
            if (system.a > 0).any()
            else {Guess.NEUTRAL_LINE: "They coexist neutrally, on a line"}
        )
        return {
            Guess.COEXISTENCE: "They coexist",
            Guess.SPECIES_1_WINS: f"{sentence(states[0])} {wins(states[0])}",
            Guess.SPECIES_2_WINS: f"{sentence(states[1])} {wins(states[1])}",
            Guess.FOUNDER_CONTROL: "The start decides",
        } | last
    if system.discrete and len(states) == 1:
        dying = {Guess.EXTINCTION: "It dies out"} if system.floored else {}
        return {
            Guess.SETTLES: "It settles at one size",
            Guess.CYCLES: "It repeats in a cycle",
            Guess.IRREGULAR: "It is irregular, within bounds",
            Guess.RUNAWAY: "It grows without limit",
        } | dying
    if _infection(analysis):
        return {
            Guess.COEXISTENCE: "The infection settles at an endemic level",
            Guess.EXCLUSION: "The infection dies out",
            Guess.CYCLES: "Epidemics keep recurring",
        }
    if len(states) == 1 and not system.timed:
        return {
            Guess.RISES: "It rises and levels off",
            Guess.FALLS: "It falls and levels off",
            Guess.SETTLES: "It stays as it is",
            Guess.RUNAWAY: "It never levels off",
        }
    if not system.floored or len(states) == 1:
        return {Guess.SETTLES: "It comes to rest"} | endless
    if len(states) >= 3:
        everyone = all_of(len(states)).capitalize()
        return {Guess.COEXISTENCE: f"{everyone} settle", Guess.EXCLUSION: "Some die out"} | endless
    return {
        Guess.COEXISTENCE: "Both settle",
        Guess.SPECIES_1_WINS: f"Only {called(states[0])} left",
        Guess.SPECIES_2_WINS: f"Only {called(states[1])} left",
        Guess.EXTINCTION: "Both die out",
    } | endless


def _infection(analysis: Analysis) -> Infection | None:
    """Return the compartments if the variables are populations with an infection among them."""
    system = analysis.system
    return Infection.of(analysis) if system.floored and not system.discrete else None


def of_regime(regime: Regime) -> Guess:
    """Return the correct prediction for a pair of species in this regime."""
    return Guess[regime.name]


def long_run(analysis: Analysis) -> LongRun | None:
    """Return the fate of the selected start, or else the first. Return None if there is no start.

    It may be solved for longer than the run that is drawn.
    """
    scenario = analysis.scenario
    if not scenario.starts:
        return None
    start = scenario.starts[scenario.focus]
    for factor in LONGER:
        duration = min(scenario.duration * factor, DURATION_LIMITS.largest)
        if scenario.model.discrete and factor > 1:
            duration = max(scenario.duration, LONGER_STEPS)
        alone = replace(scenario.focused(), duration=duration)
        (trajectory,) = Analysis(alone).trajectories
        if trajectory.outcome is not Outcome.RUNNING or trajectory.destination:
            break
    end: Point | None = None
    if isinstance(trajectory.destination, Equilibrium):
        end = trajectory.destination.point
    elif trajectory.outcome is Outcome.SETTLED or isinstance(trajectory.destination, Continuum):
        last = trajectory.solution.end
        # What has decayed to 10⁻²⁰⁰ is gone.
        last = np.where(abs(last) > 1e-9 * abs(trajectory.points).max(axis=1), last, 0)
        if (infection := _infection(analysis)) and infection.closed:
            last = infection.cured(last)
        end = tuple(last.tolist())
    guess = _resting(analysis, start, end) if end else _restless(analysis, trajectory)
    return LongRun(trajectory, end, guess)


def _resting(analysis: Analysis, start: Point, end: Point) -> Guess | None:
    """Return the correct prediction for a trajectory from `start` that comes to rest at `end`."""
    if infection := _infection(analysis):
        return Guess.COEXISTENCE if infection.is_in(end) else Guess.EXCLUSION
    end = end[: len(stated(analysis.scenario.model))]
    if len(end) == 1 and analysis.system.discrete:
        return Guess.EXTINCTION if analysis.system.floored and not end[0] else Guess.SETTLES
    if len(end) == 1 and not analysis.system.timed:
        return Guess.SETTLES if end == start else Guess.RISES if end > start else Guess.FALLS
    if not analysis.system.floored or len(end) == 1:
        return Guess.SETTLES
    if all(end):
        return Guess.COEXISTENCE
    if len(end) >= 3:
        return Guess.EXCLUSION
    return Guess.SPECIES_1_WINS if end[0] else Guess.SPECIES_2_WINS if end[1] else Guess.EXTINCTION


def _in_steps(analysis: Analysis, trajectory: Trajectory) -> Guess | None:
    """Return the correct prediction for an orbit of a map that neither rests nor cycles."""
    last, stages, run = trajectory.solution.last, analysis.stage_matrix, analysis.long_run
    if stages:
        growing = stages.growth_rate > 1 + 1e-12 and last[list(stages.founders)].any()
        return Guess.RUNAWAY if growing and last.min() >= 0 else None
    lasting = [one for one in (*run.chaos, *run.circles) if not one.may_settle]
    if trajectory.outcome is Outcome.RUNNING and any(one.holds(last) for one in lasting):
        return Guess.CYCLES if stated(analysis.scenario.model)[1:] else Guess.IRREGULAR
    return None


def _restless(analysis: Analysis, trajectory: Trajectory) -> Guess | None:
    """Return the correct prediction for a trajectory with no known end point, or None if unsure."""
    if trajectory.outcome.word == "unbounded":
        return Guess.RUNAWAY
    if trajectory.outcome is Outcome.CYCLE:
        return Guess.CYCLES
    equilibria, system = analysis.equilibria, analysis.system
    if system.discrete and (guess := _in_steps(analysis, trajectory)):
        return guess
    repelled = all(e.exponents and e.exponents[0].real > 0 for e in equilibria.known)
    if repelled and len(equilibria.known) == 1 and linear_rates(analysis):
        # A start that has moved far off is not on the line that leads to a saddle.
        gaps = abs(
            np.array([trajectory.start, trajectory.solution.last]) - equilibria.known[0].point
        )
        return Guess.RUNAWAY if gaps[1].max() > 10 * gaps[0].max() else None
    storied = analysis.scenario.model.has_its_story(analysis.scenario.values)
    if not storied or equilibria.continua or not repelled or not trajectory.solution.origin.all():
        return None
    if system.discrete:  # hosts that nothing crowds swing ever wider, until floats give out
        return Guess.RUNAWAY if analysis.scenario.model.id == "nicholson-bailey" else None
    # Every equilibrium is unstable. In the built-in models, only crowding keeps swings bounded.
    bounded = bool(equilibria.capacities) and analysis.scenario.model.family is Family.PREDATION
    return Guess.CYCLES if system.dimension == 3 or bounded else Guess.RUNAWAY
