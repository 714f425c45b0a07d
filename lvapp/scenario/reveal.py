"""Which parts of the answer are on show. What is not is never sent to the page."""

from enum import IntEnum, auto

from lvapp.scenario import Scenario
from lvapp.scenario.activities import HIDDEN, Build, Quiz, Reading


class Part(IntEnum):
    AXES = auto()
    FIRST = auto()
    """The nullcline of species 1, or the growth curve of a single species."""
    SECOND = auto()
    REGIONS = auto()
    EQUILIBRIA = auto()
    STABILITY = auto()
    """With all that follows from it: the field, the basins and the verdict."""
    TRAJECTORIES = auto()


_LAST = (Part.EQUILIBRIA, Part.STABILITY, Part.TRAJECTORIES)
STAGES = {
    1: (Part.AXES, Part.FIRST, Part.REGIONS, *_LAST),
    2: (Part.AXES, Part.FIRST, Part.SECOND, Part.REGIONS, *_LAST),
    3: (Part.AXES, *_LAST),
}
"""The order on a blackboard, by the number of species."""

_EVERYTHING = frozenset(Part)
_QUESTION = frozenset((Part.AXES, Part.FIRST, Part.SECOND))


def shown(scenario: Scenario) -> frozenset[Part]:
    if isinstance(build := scenario.activity, Build):
        return frozenset(STAGES[len(scenario.model.states)][: build.step])
    if isinstance(scenario.activity, Reading) and scenario.activity.asks:
        return _QUESTION | {Part.TRAJECTORIES}
    return _QUESTION if asking(scenario) else _EVERYTHING


def newest(scenario: Scenario) -> Part | None:
    """The part that the current step of a build adds."""
    build = scenario.activity
    return STAGES[len(scenario.model.states)][build.step - 1] if isinstance(build, Build) else None


def asking(scenario: Scenario) -> bool:
    return isinstance(scenario.activity, Quiz) and scenario.activity.answer == HIDDEN


def unlabelled(scenario: Scenario) -> tuple[str, ...]:
    """The parameters whose meanings are kept back."""
    return scenario.activity.unlabelled if isinstance(scenario.activity, Reading) else ()


def shows_results(scenario: Scenario) -> bool:
    """Such as measures, which would give away the answer to any question."""
    return shown(scenario) >= {Part.STABILITY, Part.TRAJECTORIES}


def shows_starts(scenario: Scenario) -> bool:
    return newest(scenario) in (None, Part.TRAJECTORIES)
