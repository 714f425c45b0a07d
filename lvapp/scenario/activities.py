"""Holds the state of each teaching activity. A scenario has at most one at a time.

Each has a method `carried_over`, which returns what is left of it when the model changes.
"""

from dataclasses import dataclass

from lvapp.models.model import Point
from lvapp.numbers import two_digits
from lvapp.scenario.lesson import Lesson, Step

HIDDEN, SHOWN = "hidden", "shown"
"""A quiz's `answer` before the reveal, and after a reveal with no guess."""
MAX_SEED = 999_999
SERIES = "A"
"""The letter before the number of a new problem, as in A7."""


@dataclass(frozen=True)
class Build:
    """The activity that builds the picture step by step, as on a blackboard. Steps count from 1."""

    step: int = 1

    def carried_over(self) -> "Build":
        """Return a build at its first step, for use with a new model."""
        return Build()


@dataclass(frozen=True)
class ProblemNumber:
    """A problem's number, such as A7 or a plain 7. Those two differ only in their start."""

    seed: int
    series: str = SERIES
    """The letter, or empty for a plain number."""

    def __str__(self) -> str:
        return f"{self.series}{self.seed}"


@dataclass(frozen=True)
class Quiz:
    """The activity in which a student predicts the outcome, and then reveals it."""

    answer: str | Point = HIDDEN
    """`HIDDEN`, `SHOWN`, the outcome that the student chose, or the point that they clicked."""
    number: ProblemNumber | None = None
    """The number of the generated problem, or None if the quiz is on the user's own scenario."""

    def carried_over(self) -> "Quiz":
        """Return an unanswered quiz with no problem number, for use with a new model."""
        return Quiz()


@dataclass(frozen=True)
class Reading:
    """The activity of following a lesson."""

    lesson: Lesson
    number: int = 1
    """The step, counted from 1. One past the last step reveals the answer to its question."""
    name: str = ""
    """The name of a built-in lesson, or empty for one that somebody else has written."""
    packed: str = ""
    """Such a lesson as its link holds it."""

    @property
    def step(self) -> Step:
        """The step whose picture and words are shown."""
        return self.lesson.steps[: self.number][-1]

    @property
    def revealed(self) -> bool:
        """Whether the last step is shown again, with all that its question hid."""
        return self.number > len(self.lesson.steps)

    @property
    def asks(self) -> bool:
        """Whether a question is open, and so hides the verdict."""
        return bool(self.step.question) and not self.revealed

    def carried_over(self) -> None:
        """Return None, as a change of model ends a lesson."""
        return None  # noqa: RET501 (callers use the value)


@dataclass(frozen=True)
class Lab:
    """The step-size lab, which draws a fixed-step method over the accurate solution."""

    method: str = "euler"
    size: float | None = None
    """The step size that the user chose, or None for the default."""

    def step(self, duration: float) -> float:
        """Return the chosen step size, or by default a sixtieth of the duration, to two digits."""
        return self.size or two_digits(duration / 60)

    def carried_over(self) -> "Lab":
        """Return a lab with the same method and the default step size, for use with a new model."""
        return Lab(self.method)


Activity = Build | Quiz | Reading | Lab
