"""What Next and Back do, so that a clicker is enough for a class."""

from dataclasses import replace

from lvapp.link import read_link
from lvapp.link.lesson_keys import link_to
from lvapp.scenario import PAGES, Scenario
from lvapp.scenario.activities import HIDDEN, MAX_SEED, SHOWN, Build, ProblemNumber, Quiz, Reading
from lvapp.scenario.reveal import STAGES
from lvapp.teaching.lessons import CLASS
from lvapp.teaching.problems import problem

FORWARD, BACK = 1, -1


def turned(scenario: Scenario, way: int) -> Scenario:
    """Return the scenario after a press of Next or Back. `way` is FORWARD or BACK.

    Usually that is the activity's next step. Past its end comes the next part of the teaching
    guide's class, or outside a class the next problem. With no activity, Next begins to build the
    picture step by step, and Back from the first step ends that.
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


def stage_count(scenario: Scenario) -> int:
    """Return the number of steps in building the picture step by step."""
    return len(STAGES[len(scenario.model.states)])


def posed(scenario: Scenario, number: ProblemNumber, answer: str = HIDDEN) -> Scenario:
    """Return the quiz problem with this number, for the scenario's model."""
    return replace(problem(scenario, number), activity=Quiz(answer, number))


def visited(scenario: Scenario, link: str) -> Scenario:
    """Return a link's scenario, keeping the projector mode and the word for nullclines.

    The place in the class is kept too, unless the link gives one.
    """
    opened = read_link(link)
    return replace(
        opened,
        projector=scenario.projector,
        isoclines=scenario.isoclines or opened.isoclines,
        class_part=opened.class_part or scenario.class_part,
    )


def _within_activity(scenario: Scenario, way: int) -> Scenario | None:
    """Return the activity's next step that way, or None. A quiz has two: hidden and shown."""
    match activity := scenario.activity:
        case Build(step) if 1 <= step + way <= stage_count(scenario):
            return replace(scenario, activity=Build(step + way))
        case Reading(lesson, step) if 1 <= step + way <= lesson.stops:
            if len(lesson.steps) < max(step, step + way):  # a reveal keeps what has been tried
                return replace(scenario, activity=replace(activity, number=step + way))
            return visited(scenario, link_to(replace(activity, number=step + way)))
        case Quiz(answer, number) if (answer == HIDDEN) == (way == FORWARD):
            return replace(scenario, activity=Quiz(SHOWN if way == FORWARD else HIDDEN, number))
    return None


def _at_part(scenario: Scenario, part: int, way: int) -> Scenario:
    """Return a part of the class at its first step, or at its last when going back to it."""
    if not 1 <= part <= len(CLASS):
        return scenario
    scenario = visited(scenario, f"class-part={part}")
    while way == BACK and (later := _within_activity(scenario, FORWARD)):
        scenario = later
    return scenario
