"""The lessons in the folder that LVAPP_LESSONS names. They are read once, as the server starts.

One that is opened travels whole in its link, which therefore outlasts the file and the server.
"""

import logging
import os
from functools import cache
from pathlib import Path

from dash import html
from dash.development.base_component import Component

from lvapp.errors import InputError, quote
from lvapp.link.lessons import lesson_link, open_file
from lvapp.page.actions import Entry, action, does
from lvapp.page.turning import visited
from lvapp.page.widgets import button
from lvapp.scenario import Scenario
from lvapp.scenario.lesson import Lesson
from lvapp.teaching.lesson_file import MAX_BYTES

_log = logging.getLogger(__name__)


def menu_items() -> list[Component]:
    """Return the folder's part of the Teach menu. A broken file's item says why when it is used."""
    items = [
        button(found.title, title=found.title, **does(open_offered, name))
        if isinstance(found, Lesson)
        else button(f"{name} cannot be opened", className="quiet", **does(open_offered, name))
        for name, found in _offered().items()
    ]
    return [html.H2("Your department’s lessons"), *items] if items else []


@action
def open_offered(scenario: Scenario, entry: Entry) -> Scenario:
    """Open the department's lesson whose file's name is given."""
    found = _offered().get(entry.given, "That lesson is no longer offered. Reload the page.")
    if isinstance(found, str):
        raise InputError(found)
    return visited(scenario, lesson_link(found))


def _offered() -> dict[str, Lesson | str]:
    folder = os.environ.get("LVAPP_LESSONS")
    return _read_folder(Path(folder)) if folder else {}


@cache
def _read_folder(folder: Path) -> dict[str, Lesson | str]:
    """Return each file's lesson, or else the reason why it has none, in order of their names."""
    try:
        paths = sorted(
            path
            for path in folder.iterdir()
            if path.suffix.lower() in (".toml", ".txt") and not path.name.startswith((".", "~"))
        )
    except OSError as error:
        _log.warning("LVAPP_LESSONS: %s cannot be read: %s.", folder, error.strerror)
        return {}
    found: dict[str, Lesson | str] = {}
    for path in paths:
        name = path.name.encode(errors="replace").decode()
        try:
            found[name], note = open_file(name, _content(path))
            if note:
                _log.warning("LVAPP_LESSONS: %s: %s", name, note)
        except InputError as error:
            found[name] = str(error)
            _log.warning("LVAPP_LESSONS: %s", error)
    return found


def _content(path: Path) -> bytes:
    """Return a file's bytes, but no more than it takes to tell that there are too many."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{quote(path.name)} cannot be opened. {error.strerror}.") from None
