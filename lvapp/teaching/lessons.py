"""Loads the guided lessons from lessons.toml, and lists the parts of the 50-minute class."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files
from typing import Any


@dataclass(frozen=True)
class Step:
    """One step of a lesson: the link of the scenario to show, its text, and any task to try."""

    link: str
    text: str
    claims: Mapping[str, Any]
    """What the text claims of the scenario, in a form that a test checks against the analysis."""
    task: str = ""
    asks: bool = False
    """Whether the task is a question, whose answer is hidden until the next step."""
    unlabelled: Sequence[str] = ()
    """The parameters whose sliders hide their meaning, as it would answer the question."""
    title: str = ""
    """A title to show instead of the lesson's, where that one would answer the question."""


@dataclass(frozen=True)
class Lesson:
    """A guided lesson. Links name it by its `id`."""

    id: str
    title: str
    steps: tuple[Step, ...]


_WRITTEN = tomllib.loads((files(__package__) / "lessons.toml").read_text("utf-8"))
LESSONS = {
    name: Lesson(name, lesson["title"], tuple(Step(**step) for step in lesson["steps"]))
    for name, lesson in _WRITTEN.items()
}

CLASS = (
    "model=logistic&start=1;80",
    "lesson-step=alpha",
    "start=10,10;20,60;80,5&build-step=1",
    "lesson-step=four-regimes",
    "quiz-seed=7",
    "quiz-seed=5",
    "lesson-step=founder-control",
    "page-view=steps",
)
"""The link of each part of the class in docs/teaching.md.

Stored links name a part by its number, so the order must not change.
"""
