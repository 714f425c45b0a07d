"""What the scripts in assets/lesson/ ask of the server: to check, read, pack and print a lesson.

A draft is kept by the browser alone. It comes here as the keys and values of its file.
"""

import re
from base64 import b64decode
from dataclasses import dataclass, replace
from typing import Any

from dash import Input, Output, State, dcc
from dash.development.base_component import Component
from pydantic import TypeAdapter

from lvapp.errors import InputError
from lvapp.figures.viewport import Json
from lvapp.link import read_link
from lvapp.link.lesson_keys import for_students, link_to, packed
from lvapp.link.lessons import checked, lesson_link, open_file, picture_link
from lvapp.page.actions import with_axes_stated
from lvapp.page.callbacks import MALFORMED, callback, download, tell_scripts
from lvapp.page.documents import render
from lvapp.page.lesson import printing
from lvapp.page.scheduling import aside
from lvapp.page.share.links import offer_lesson
from lvapp.scenario import PAGES
from lvapp.scenario.activities import Reading
from lvapp.sweeping.results import Work
from lvapp.teaching.lesson_file import (
    LONGEST,
    MAX_STEPS,
    lesson_of,
    table_of,
    write_lesson,
)

_JSON = TypeAdapter(dict[str, Any])


@dataclass(frozen=True)
class Asked:
    """A task, and what it needs. The lesson is `draft`, or else the one that is open in `link`."""

    task: str
    link: str = ""
    draft: dict[str, Any] | None = None
    name: str = ""
    file: str = ""
    """The name of a file, and its bytes in base 64."""
    step: int = 1
    work: Work | None = None
    serial: int = 0


def stores() -> list[Component]:
    """Return the stores for the latest task and for its result."""
    return [dcc.Store(id="lesson-asked"), dcc.Store(id="lesson-told")]


tell_scripts("lesson-told")


@callback(Output("lesson-told", "data"), Input("lesson-asked", "data"), State("home", "data"))
def serve_lesson(asked: Asked, home: str) -> Json:
    """Return the result of a task, with its serial number."""
    return _result(asked, home) | {"serial": asked.serial}


def _result(asked: Asked, home: str) -> Json:
    match asked.task:
        case "form":
            return {"markup": render("writer.html", longest=LONGEST, most=MAX_STEPS)}
        case "picture":
            return {"link": _picture(asked.link)}
        case "open":
            lesson, note = open_file(asked.name, _bytes(asked.file))
            return {"table": table_of(lesson), "link": lesson_link(lesson), "note": note}
    reading = _reading(asked)
    match asked.task:
        case "check":
            return {"link": link_to(for_students(reading))}
        case "copy":
            return {"table": table_of(replace(reading.lesson, author=""))}
        case "save":
            name = "-".join(re.findall(r"[^\W_]+", reading.lesson.title.lower()))[:60] or "lesson"
            download(f"{name}.toml", write_lesson(reading.lesson))
            return {"name": f"{name}.toml"}
        case "share":
            offer_lesson(reading, home)
            return {}
        case "frame":
            return {"markup": printing.frame(reading, home), "steps": len(reading.lesson.steps)}
        case "page" if 1 <= asked.step <= len(reading.lesson.steps):
            with aside():
                pages = printing.step_pages(replace(reading, number=asked.step), asked.work)
            return _JSON.dump_python(pages, mode="json") if "work" in pages else pages
    raise InputError(MALFORMED)


def _reading(asked: Asked) -> Reading:
    if asked.draft is not None:
        lesson = checked(lesson_of(asked.draft))
        return Reading(lesson, packed=packed(lesson))
    if not isinstance(reading := read_link(asked.link).activity, Reading):
        raise InputError("No lesson is open.")
    return reading


def _picture(link: str) -> str:
    """Return the link for a step that shows this picture. A link holds no fit, only its result."""
    scenario = replace(read_link(link), activity=None, class_part=None)
    if scenario.page == "fit":
        scenario = replace(scenario, page=PAGES[0])
    return picture_link(with_axes_stated(scenario))


def _bytes(text: str) -> bytes:
    try:
        return b64decode(text)
    except ValueError:
        raise InputError(MALFORMED) from None
