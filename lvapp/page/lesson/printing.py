"""A lesson on paper: the worksheet and its key.

Each step is a request of its own, so that each has the time that a picture has.
"""

from dataclasses import replace

from markupsafe import Markup

from lvapp.errors import InputError
from lvapp.explain.comparison import experiment_lines
from lvapp.explain.course import quantities_of
from lvapp.exports.images import images_of
from lvapp.exports.sharing import qr_code
from lvapp.figures.viewport import Json
from lvapp.link import read_link
from lvapp.page.documents import render
from lvapp.page.lesson.reading import byline, worded
from lvapp.page.markup import markup_of
from lvapp.page.picture import Picture
from lvapp.page.share.handouts import MOST_STARTS
from lvapp.page.share.links import is_local, lesson_address
from lvapp.page.widgets import equations
from lvapp.scenario import Scenario
from lvapp.scenario.activities import Reading
from lvapp.sweeping.figures import sweep_image
from lvapp.sweeping.results import Sweep, Work

SIZES = {"plane": (390, 300), "series": (320, 240)}
SWAPPED = {"plane": (310, 300), "series": (440, 240)}
"""The sizes for a step in which the time series is the large plot."""


def frame(reading: Reading, home: str) -> Markup:
    """Return the headings of the worksheet and the key, each with an empty list for the steps."""
    lesson, address = reading.lesson, lesson_address(replace(reading, number=1), home)
    return render(
        "lesson_sheet.html",
        # As on the page, a built-in lesson's title must not answer its first question.
        title=(reading.name and lesson.steps[0].title) or lesson.title,
        key_title=lesson.title,
        byline=None if reading.name else Markup(markup_of(byline(lesson))),
        unanswered=not any(step.answer for step in lesson.steps),
        code=None if is_local(home) else qr_code(address),
    )


def step_pages(reading: Reading, work: Work | None) -> Json:
    """Return a step's HTML for the worksheet and the key, and the figures that go in them.

    While its sweep is unfinished, return only the `work` so far, for the next call.
    """
    step, scenario = reading.step, read_link(reading.step.link)
    shown, sizes = Picture(scenario), SWAPPED if scenario.large_series else SIZES
    figures = _sweep(scenario, work) or images_of(shown.analysis, sizes, caption=False)
    if "work" in figures:
        return figures
    hidden = {}
    if step.question:
        asking = Picture(replace(scenario, activity=reading))
        plots = images_of(asking.analysis, sizes, caption=False)
        hidden = {f"hidden-{name}": figure for name, figure in plots.items()}
    steps, number = reading.lesson.steps, reading.number
    new_model = number == 1 or read_link(steps[number - 2].link).model != scenario.model
    texts = {key: getattr(step, key) for key in ("title", "text", "task", "question", "answer")}
    values = {key: worded(scenario, reading, text) for key, text in texts.items()} | {
        "number": number,
        "last": number == len(steps),
        "equations": Markup(markup_of(equations(scenario.model)) if new_model else ""),
        "states": [state for state in scenario.model.states if state.meaning and new_model],
        "parameters": list(zip(scenario.model.parameters, scenario.values, strict=True)),
        "experiment": experiment_lines(scenario),
        "verdict": shown.verdict,
        "quantities": quantities_of(shown.analysis),
        "runs": list(zip(scenario.starts, shown.fates, strict=True))[:MOST_STARTS],
    }
    return {
        "worksheet": render("lesson_step.html", figures=hidden or figures, **values),
        "key": render("lesson_key.html", figures=figures if hidden else {}, **values),
        "figures": figures | hidden,
    }


def _sweep(scenario: Scenario, work: Work | None) -> Json | None:
    """Return the figure of a step in the Sweep view, or its unfinished work, or else None."""
    if scenario.page != "sweep":
        return None
    try:
        sweep = Sweep(scenario, work)
        if sweep.kind == "map" and sweep.advance():
            return {"work": sweep.work}
        if sweep.kind == "robustness" and len(sweep.sensitivities) < len(scenario.values):
            return {"work": sweep.work}
        return {"sweep": sweep_image(sweep)}
    except InputError:  # the system has no such sweep, as the page says too
        return None
