"""Defines a lesson: a title, an author, and steps that are each a picture with some words."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Step:
    """One step of a lesson. The fields are the keys of a step in a lesson's file."""

    link: str
    """The link of the picture."""
    title: str = ""
    text: str = ""
    task: str = ""
    """Something to try, which hides nothing."""
    question: str = ""
    """A question, which hides the verdict and the trajectories until the next step."""
    answer: str = ""
    """The author's answer, which only the printed key shows."""
    show_trajectories: bool = False
    """Whether the trajectories stay in sight during the question."""
    unlabelled: tuple[str, ...] = ()
    """The parameters whose sliders hide their meaning, as it would answer the question."""


@dataclass(frozen=True)
class Lesson:
    """A guided lesson."""

    title: str
    steps: tuple[Step, ...]
    author: str = ""

    @property
    def stops(self) -> int:
        """The number of steps, and one more if the last is a question, which that one reveals."""
        return len(self.steps) + bool(self.steps[-1].question)

    def without_answers(self) -> "Lesson":
        """Return the lesson as it is given to students."""
        return replace(self, steps=tuple(replace(step, answer="") for step in self.steps))
