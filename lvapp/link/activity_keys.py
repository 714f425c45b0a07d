"""Reads and writes the link keys of an activity: a build, a quiz, a lesson or the step lab."""

from collections.abc import Mapping
from dataclasses import replace

from lvapp.core.integrate.fixed_step import METHODS
from lvapp.errors import InputError, choice
from lvapp.link import lesson_keys
from lvapp.numbers import read_number, read_whole, write_number, write_point
from lvapp.scenario import DURATION_LIMITS, WINDOW_LIMITS, Scenario
from lvapp.scenario.activities import HIDDEN, SHOWN, Activity, Build, Lab, Quiz, Reading
from lvapp.scenario.reveal import STAGES
from lvapp.teaching.lessons import CLASS
from lvapp.teaching.outcomes import Guess
from lvapp.teaching.problems import read_problem_number

_OWNERS: dict[str, type[Activity]] = {
    "build-step": Build,
    "quiz-seed": Quiz,
    "quiz-answer": Quiz,
    **dict.fromkeys(lesson_keys.KEYS, Reading),
    "step-method": Lab,
    "step-size": Lab,
}
"""The activity that each link key belongs to."""
KEYS = tuple(_OWNERS)


def pairs_of(activity: Activity | None) -> dict[str, str]:
    """Return the link text of every activity key. The keys of other activities get empty text."""
    pairs = dict.fromkeys(KEYS, "")
    match activity:
        case Build(step):
            pairs["build-step"] = str(step)
        case Quiz(answer, number):
            pairs["quiz-seed"] = str(number or "")
            pairs["quiz-answer"] = answer if isinstance(answer, str) else write_point(answer)
        case Reading():
            pairs |= lesson_keys.pairs_of(activity)
        case Lab(method, size):
            pairs |= {"step-method": method, "step-size": write_number(size) if size else ""}
    return pairs


def read(scenario: Scenario, key: str, text: str) -> Activity | None:
    """Return the scenario's activity with one more key applied, or a new activity if it has none.

    Raise InputError if the text is invalid, or if the key belongs to a different activity.
    """
    activity, dimension = scenario.activity, len(scenario.model.states)
    if activity and not isinstance(activity, _OWNERS[key]):
        other = next(name for name, value in pairs_of(activity).items() if value)
        raise InputError(f"{key} cannot go with {other}: a link holds one activity.")
    quiz = activity if isinstance(activity, Quiz) else Quiz()
    lab = activity if isinstance(activity, Lab) else Lab()
    match key:
        case "build-step":
            return Build(read_whole(text, key, 1, len(STAGES[dimension])))
        case "quiz-seed":
            return replace(quiz, number=read_problem_number(text, key))
        case "quiz-answer" if not text[:1].isalpha() and text.count(",") == dimension - 1:
            place = tuple(read_number(part, key, WINDOW_LIMITS) for part in text.split(","))
            return replace(quiz, answer=place)
        case "quiz-answer":
            return replace(quiz, answer=choice(key, text, (HIDDEN, SHOWN, *Guess)))
        case "step-method":
            return replace(lab, method=choice(key, text, METHODS))
        case "step-size":
            return replace(lab, size=read_number(text, key, DURATION_LIMITS))
    return lesson_keys.reading_of({key: text})


def read_class_part(text: str) -> int:
    """Parse the value of `class-part`, which counts from 1, or raise InputError."""
    return read_whole(text, "class-part", 1, len(CLASS))


def class_link(pairs: Mapping[str, str]) -> str:
    """Return the link of the class part that the pairs name, or empty text if they name none."""
    try:
        return CLASS[read_class_part(pairs.get("class-part", "")) - 1]
    except InputError:  # reported when the key itself is read
        return ""
