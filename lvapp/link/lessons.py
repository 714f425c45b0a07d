"""Checks the links of a lesson's steps, and turns a lesson's file into a link."""

from dataclasses import replace

from lvapp.errors import InputError, quote
from lvapp.link import activity_keys, read_link, read_pairs, write_link
from lvapp.link.lesson_keys import TEXT, packed
from lvapp.scenario import Scenario
from lvapp.scenario.lesson import Lesson, Step
from lvapp.teaching.lesson_file import LONGEST, decoded, read_lesson


def open_file(name: str, content: bytes) -> tuple[Lesson, str]:
    """Return the lesson in a file, and any note on its encoding. A refusal names the file."""
    try:
        text, note = decoded(content)
        packed(lesson := checked(read_lesson(text)))  # it must fit into a link
        return lesson, note
    except InputError as error:
        raise InputError(f"{quote(name)} cannot be opened. {error}") from None


def lesson_link(lesson: Lesson) -> str:
    """Return the link that holds a whole lesson, and opens it at its first step."""
    return f"{TEXT}={packed(lesson)}"


def checked(lesson: Lesson) -> Lesson:
    """Return the lesson with each step's link written out in full, or raise InputError."""
    steps = []
    for number, step in enumerate(lesson.steps, 1):
        try:
            steps.append(_checked_step(step))
        except InputError as error:
            raise InputError(f"Step {number}, {error}") from None
    return replace(lesson, steps=tuple(steps))


def picture_link(scenario: Scenario) -> str:
    """Return the link of a step that shows this scenario, without what belongs to one sitting."""
    link = write_link(scenario.but(projector=False, earlier_values=(), earlier_starts=()))
    if len(link) > LONGEST["link"]:
        raise InputError(
            f"The picture takes {len(link):,} characters of a link, and the limit for a step is "
            f"{LONGEST['link']:,}. Remove some trajectories."
        )
    return link


def _checked_step(step: Step) -> Step:
    try:
        pairs = read_pairs(step.link)
        if not pairs:
            raise InputError("It has no picture. Copy the whole address, with the part after #.")
        if key := next((key for key in (*activity_keys.KEYS, "class-part") if key in pairs), None):
            raise InputError(f"A step cannot hold a lesson or another activity. Take out {key}.")
        link = picture_link(scenario := read_link(step.link))
    except InputError as error:
        raise InputError(f"link: {error}") from None
    for name in step.unlabelled:
        if name not in (parameter.name for parameter in scenario.model.parameters):
            raise InputError(f"unlabelled: {quote(name)} is not a parameter of its picture.")
    return replace(step, link=link)
