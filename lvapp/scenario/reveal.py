"""Decides which parts of the answer an activity shows. Hidden parts are never sent to the page."""

from enum import IntEnum, auto

from lvapp.equations.statements import MAX_VARIABLES
from lvapp.scenario import Scenario
from lvapp.scenario.activities import HIDDEN, Build, Quiz, Reading


class Part(IntEnum):
    """A part of the picture that an activity can show or hide."""

    AXES = auto()
    FIRST = auto()
    """The nullcline of species 1, or the growth curve of a single species."""
    SECOND = auto()
    """The nullcline of species 2."""
    REGIONS = auto()
    """The arrows that show where each species rises and falls."""
    EQUILIBRIA = auto()
    STABILITY = auto()
    """The equilibria's stability and all that follows from it: the field, basins and verdict."""
    TRAJECTORIES = auto()


_LAST = (Part.EQUILIBRIA, Part.STABILITY, Part.TRAJECTORIES)
STAGES = {
    1: (Part.AXES, Part.FIRST, Part.REGIONS, *_LAST),
    2: (Part.AXES, Part.FIRST, Part.SECOND, Part.REGIONS, *_LAST),
    **dict.fromkeys(range(3, MAX_VARIABLES + 1), (Part.AXES, *_LAST)),
}
"""The order in which a build adds the parts, for each number of species."""

_EVERYTHING = frozenset(Part)
_QUESTION = frozenset((Part.AXES, Part.FIRST, Part.SECOND))


def shown(scenario: Scenario) -> frozenset[Part]:
    """Return the parts that the scenario's activity shows now. With no activity, all are shown."""
    if isinstance(build := scenario.activity, Build):
        return frozenset(STAGES[len(scenario.model.states)][: build.step])
    if isinstance(reading := scenario.activity, Reading) and reading.asks:
        return _QUESTION | {Part.TRAJECTORIES} if reading.step.show_trajectories else _QUESTION
    return _QUESTION if asking(scenario) else _EVERYTHING


def newest(scenario: Scenario) -> Part | None:
    """Return the part that the current step of a build adds, or None outside a build."""
    build = scenario.activity
    return STAGES[len(scenario.model.states)][build.step - 1] if isinstance(build, Build) else None


def asking(scenario: Scenario) -> bool:
    """Return whether a quiz is open and its answer is still hidden."""
    return isinstance(scenario.activity, Quiz) and scenario.activity.answer == HIDDEN


def unlabelled(scenario: Scenario) -> tuple[str, ...]:
    """Return the parameters whose meanings the current lesson step hides."""
    reading = scenario.activity
    return reading.step.unlabelled if isinstance(reading, Reading) and not reading.revealed else ()


def shows_results(scenario: Scenario) -> bool:
    """Return whether to show results, such as measures, that would give an answer away."""
    return shown(scenario) >= {Part.STABILITY, Part.TRAJECTORIES}


def shows_starts(scenario: Scenario) -> bool:
    """Return whether to draw the starts, which only a build hides, until its last step."""
    return newest(scenario) in (None, Part.TRAJECTORIES)
