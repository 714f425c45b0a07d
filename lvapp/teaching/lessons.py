"""The guided lessons, which are written in lessons.toml."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import Any


@dataclass(frozen=True)
class Step:
    link: str
    text: str
    claims: Mapping[str, Any]
    """What the text says of the link, in a form that a test checks against the analysis."""
    task: str = ""
    asks: bool = False
    """Whether the task is a question, whose answer is hidden until the next step."""


@dataclass(frozen=True)
class Lesson:
    id: str
    title: str
    steps: tuple[Step, ...]


_WRITTEN = tomllib.loads((files(__package__) / "lessons.toml").read_text("utf-8"))
LESSONS = {
    name: Lesson(name, lesson["title"], tuple(Step(**step) for step in lesson["steps"]))
    for name, lesson in _WRITTEN.items()
}
