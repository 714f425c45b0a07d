"""The words of a lesson's step in the activity's panel."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from lvapp.explain.wording import in_words_of
from lvapp.link import read_link
from lvapp.link.lesson_keys import link_to
from lvapp.page.actions import Entry, action, does
from lvapp.page.picture import Picture
from lvapp.page.regions import digest, drafted
from lvapp.page.turning import visited
from lvapp.page.widgets import button, data, group, quiet
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Reading
from lvapp.scenario.lesson import Lesson


def worded(scenario: Scenario, reading: Reading, text: str) -> str:
    """Return a built-in lesson's text in the scenario's terms, and anyone else's as it is."""
    return in_words_of(scenario, text) if reading.name else text


def byline(lesson: Lesson) -> list[Any]:
    """Return the words that say whose a lesson is. Nothing in its file can take them away."""
    author = html.Bdi(lesson.author) if lesson.author else "an unnamed author"
    return ["Written by ", author, ", not by this app"]


def step_words(picture: Picture, reading: Reading) -> list[Component]:
    """Return a step's author, text, task and question, and any offer to restore its values."""
    step, lesson = reading.step, reading.lesson
    texts = {"told": step.text, "task": step.task, "told task question": step.question}
    paragraphs = [
        html.P(worded(picture.scenario, reading, text), className=look, dir="auto")
        for look, text in texts.items()
        if text
    ]
    # A long text scrolls. With a key, it keeps its place in a step, and starts afresh in the next.
    key = digest(step)
    parts = [
        group("The step", paragraphs, className="lesson-words", tabIndex=0, key=key),
        _changed(picture),
    ]
    if reading.name:
        return parts
    whole: list[Any] = [" · ", html.Cite(html.Bdi(lesson.title))] if step.title else []
    return [html.P([*byline(lesson), *whole], className="told author"), *parts]


def tools() -> Component:
    """Return what can be done with the open lesson. See assets/page/lessons.js."""
    offers = {
        "print": "Worksheet and key",
        "copy": "Copy and edit",
        "save": "Save",
        "return": "Back to writing",
    }
    buttons = [
        button(text, className="inline", **data(lesson=task)) for task, text in offers.items()
    ]
    return html.Div(buttons, className="lesson-tools")


@drafted("lesson-changed")
def _changed(picture: Picture) -> Component | None:
    scenario = picture.scenario
    if not isinstance(scenario.activity, Reading):
        return None
    now, written = (
        (one.model.unnamed, one.values, one.events)
        for one in (scenario, read_link(scenario.activity.step.link))
    )
    restore = button("Restore them", className="inline", **does(restore_step))
    return None if now == written else quiet(["You have changed this step’s values. ", restore])


@action
def restore_step(scenario: Scenario, _: Entry) -> Scenario:
    """Show the lesson's step as it was written."""
    reading = scenario.activity
    return visited(scenario, link_to(reading)) if isinstance(reading, Reading) else scenario
