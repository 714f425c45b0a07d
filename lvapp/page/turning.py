"""What Next and Back do, so that a clicker is enough for a class."""

from dataclasses import replace

from lvapp.link import read_link
from lvapp.scenario import PAGES, Scenario
from lvapp.scenario.activities import HIDDEN, MAX_SEED, SHOWN, Build, ProblemNumber, Quiz, Reading
from lvapp.scenario.reveal import STAGES
from lvapp.teaching.lessons import CLASS, LESSONS
from lvapp.teaching.problems import problem

FORWARD, BACK = 1, -1


def turned(scenario: Scenario, way: int) -> Scenario:
    """The scenario after a press of Next or Back.

    That is the next step of the activity. Past its end, it is the next part of the class, or
    outside a class the next problem. A build is entered from the plain picture, and left for it.
    """
    if after := _within_activity(scenario, way):
        return after
    if scenario.class_part:
        return _at_part(scenario, scenario.class_part + way, way)
    match scenario.activity:
        case None if way == FORWARD and scenario.page == PAGES[0]:
            return replace(scenario, activity=Build())
        case Build() if way == BACK:
            return replace(scenario, activity=None)
        case Quiz(number=ProblemNumber(seed, series)) if 0 <= seed + way <= MAX_SEED:
            number = ProblemNumber(seed + way, series)
            return posed(scenario, number, HIDDEN if way == FORWARD else SHOWN)
    return scenario


def step_count(scenario: Scenario, activity: Build | Reading) -> int:
    if isinstance(activity, Build):
        return len(STAGES[len(scenario.model.states)])
    return len(LESSONS[activity.lesson].steps)


def posed(scenario: Scenario, number: ProblemNumber, answer: str = HIDDEN) -> Scenario:
    """The problem of this number, for the scenario's model."""
    return replace(problem(scenario, number), activity=Quiz(answer, number))


def visited(scenario: Scenario, link: str) -> Scenario:
    """The link's scenario, with the projector mode, the words and the place of the class."""
    opened = read_link(link)
    return replace(
        opened,
        projector=scenario.projector,
        isoclines=scenario.isoclines,
        class_part=opened.class_part or scenario.class_part,
    )


def _within_activity(scenario: Scenario, way: int) -> Scenario | None:
    """None if the activity has no further step that way. A problem's two are hidden and shown."""
    match activity := scenario.activity:
        case Build(step) if 1 <= step + way <= step_count(scenario, activity):
            return replace(scenario, activity=Build(step + way))
        case Reading(lesson, step) if 1 <= step + way <= step_count(scenario, activity):
            return visited(scenario, f"lesson-step={lesson},{step + way}")
        case Quiz(answer, number) if (answer == HIDDEN) == (way == FORWARD):
            return replace(scenario, activity=Quiz(SHOWN if way == FORWARD else HIDDEN, number))
    return None


def _at_part(scenario: Scenario, part: int, way: int) -> Scenario:
    """At the first step of a part of the class, or at its last when coming back to it."""
    if not 1 <= part <= len(CLASS):
        return scenario
    scenario = visited(scenario, f"class-part={part}")
    while way == BACK and (later := _within_activity(scenario, FORWARD)):
        scenario = later
    return scenario
