"""Loads the built-in lessons, and lists the parts of the 50-minute class."""

from importlib.resources import files

from lvapp.teaching.lesson_file import read_lesson

_NAMES = (
    *("four-regimes", "alpha", "founder-control", "niches", "mutualism", "enrichment"),
    *("tipping-points", "volterra", "yield", "cull", "chaos", "parasitoid"),
)
LESSONS = {
    name: read_lesson((files(__package__) / "built_in" / f"{name}.toml").read_text("utf-8"))
    for name in _NAMES
}
"""The built-in lessons by name, in the order of the menu.

Stored links give a name and the number of a step, so neither may be removed.
"""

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
