"""The state of each activity. A scenario has one at a time.

`carried_over` gives what is left of an activity when the model changes.
"""

from dataclasses import dataclass

from lvapp.models.model import Point
from lvapp.numbers import two_digits

HIDDEN, SHOWN = "hidden", "shown"
MAX_SEED = 999_999
SERIES = "A"
"""The letter of new problems."""


@dataclass(frozen=True)
class Build:
    """The picture, drawn up to a step."""

    step: int = 1

    def carried_over(self) -> "Build":
        return Build()


@dataclass(frozen=True)
class ProblemNumber:
    """Such as A7, or a plain 7. The two have the same values, and differ in their start."""

    seed: int
    series: str = SERIES
    """The letter, or nothing."""

    def __str__(self) -> str:
        return f"{self.series}{self.seed}"


@dataclass(frozen=True)
class Quiz:
    answer: str | Point = HIDDEN
    """HIDDEN, SHOWN, the outcome that was chosen, or the place that was clicked."""
    number: ProblemNumber | None = None

    def carried_over(self) -> "Quiz":
        return Quiz()


@dataclass(frozen=True)
class Reading:
    """A place in a lesson."""

    lesson: str
    step: int = 1
    asks: bool = False
    unlabelled: tuple[str, ...] = ()
    """Parameters whose meaning is the answer to the step's question."""

    def carried_over(self) -> None:
        return None


@dataclass(frozen=True)
class Lab:
    """A method of fixed steps, laid over the accurate curve."""

    method: str = "euler"
    size: float | None = None

    def step(self, duration: float) -> float:
        return self.size or two_digits(duration / 60)

    def carried_over(self) -> "Lab":
        return Lab(self.method)


Activity = Build | Quiz | Reading | Lab
