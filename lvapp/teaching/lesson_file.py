"""Reads and writes a lesson's file, which docs/lessons.md describes.

Links hold the same text, so whatever format 1 allows must be read for ever. The steps' links are
only text here: `lvapp.link.lessons` checks them.
"""

import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import asdict
from difflib import get_close_matches
from typing import Any

import charset_normalizer
import tomli_w

from lvapp.data.files import ENCODINGS
from lvapp.errors import InputError, quote
from lvapp.scenario.lesson import Lesson, Step

FORMAT = 1
MAX_STEPS = 30
LONGEST = {
    "title": 80,
    "author": 80,
    "link": 10_000,
    "text": 1000,
    "task": 300,
    "question": 300,
    "answer": 1000,
}
"""The most characters in each text. A step's link leaves room for the starts that students add."""
MAX_BYTES = 250_000
"""The size of the largest file, and of the text that a link may unpack to."""
TOO_LARGE = f"It is too large for a lesson: the limit is {MAX_BYTES // 1000} kB."

_STEP_TEXTS = ("link", "title", "text", "task", "question", "answer")
_ONE_LINE = ("title", "author")
_CONTROL = re.compile(r"[\0-\x08\x0c\x0e-\x1f\x7f-\x9f]")
_DEEP_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){40}""")
"""A key such as a.b.c with very many parts, for which tomllib would take quadratic time."""
_BACKSLASH = "In double quotation marks, write a backslash twice, as in \\\\beta."


def decoded(content: bytes) -> tuple[str, str]:
    """Return a file's text, and a note if its encoding was guessed to be a code page."""
    if len(content) > MAX_BYTES:
        raise InputError(TOO_LARGE)
    matches = charset_normalizer.from_bytes(content, cp_isolation=ENCODINGS, threshold=math.inf)
    match = min(matches, key=_unlikeliness, default=None)
    if match is None or "\0" in str(match):
        raise InputError("It is not a text file. Save the lesson as plain text, in UTF-8.")
    note = f"The file was read as {match.encoding}. If its letters look wrong, save it as UTF-8."
    return str(match), note * (not match.encoding.startswith(("ascii", "utf")))


def _unlikeliness(match: charset_normalizer.CharsetMatch) -> tuple[float, ...]:
    """Rank UTF-8 first, as TOML asks, and settle a tie for the commoner code page.

    The library would go by the language, which the links and the English keys hide.
    """
    commonness = min(map(ENCODINGS.index, match.could_be_from_charset))
    return "\0" in str(match), match.encoding != "utf_8", match.chaos, commonness


def read_lesson(text: str) -> Lesson:
    """Return the lesson in a file's text. Raise InputError with the line, or the step and key."""
    text = re.sub(r"\r\n?", "\n", text).lstrip("\ufeff")
    if deep := _DEEP_KEY.search(text):
        line = text.count("\n", 0, deep.start()) + 1
        raise InputError(f"Line {line} has too many words that are joined by full stops.")
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_message(text, error)) from None
    return lesson_of(table)


def write_lesson(lesson: Lesson) -> str:
    """Return the text of a lesson's file."""
    head = table_of(lesson)
    steps = [tomli_w.dumps(step, multiline_strings=True) for step in head.pop("step")]
    return "\n[[step]]\n".join([tomli_w.dumps(head), *steps])


def table_of(lesson: Lesson) -> dict[str, Any]:
    """Return a lesson as the keys and values of its file, without those that are empty."""
    steps = [
        {name.replace("_", "-"): value for name, value in asdict(step).items() if value}
        for step in lesson.steps
    ]
    author = {"author": lesson.author} if lesson.author else {}
    return {"format": FORMAT, "title": lesson.title, **author, "step": steps}


def lesson_of(table: Mapping[str, Any]) -> Lesson:
    """Return the lesson with these keys and values. Raise InputError with the step and the key."""
    if type(version := table.get("format")) is not int:
        raise InputError(f"A lesson must begin with the line format = {FORMAT}, with no quotes.")
    if version != FORMAT:
        raise InputError(
            f"The lesson has another format than {FORMAT}, which is all that this release reads. "
            "Open it in a newer release of the app."
        )
    _check_keys(table, ("format", "title", "author", "step"), "Before the first step")
    title, author = (_text(table, key, "The lesson") for key in ("title", "author"))
    if not title:
        raise InputError('The lesson needs a title before its first step, as in title = "Cycles".')
    steps = table.get("step")
    if not (steps and isinstance(steps, list) and all(isinstance(one, dict) for one in steps)):
        raise InputError("The lesson has no steps. Each begins with the line [[step]].")
    if len(steps) > MAX_STEPS:
        raise InputError(f"The lesson has {len(steps)} steps: the limit is {MAX_STEPS}.")
    return Lesson(title, tuple(_step(one, f"Step {n}") for n, one in enumerate(steps, 1)), author)


def _step(table: Mapping[str, Any], place: str) -> Step:
    _check_keys(table, (*_STEP_TEXTS, "show-trajectories", "unlabelled"), place)
    texts = {key: _text(table, key, place) for key in _STEP_TEXTS}
    if not texts["link"]:
        raise InputError(f"{place} has no link. Copy the address of its picture into link.")
    shown, names = table.get("show-trajectories", False), table.get("unlabelled", [])
    if not isinstance(shown, bool):
        raise InputError(f"{place}: show-trajectories must be true or false, without quotes.")
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise InputError(f'{place}: unlabelled must be a list of parameters, as in ["a12", "a21"].')
    return Step(**texts, show_trajectories=shown, unlabelled=tuple(names))


def _check_keys(table: Mapping[str, Any], known: tuple[str, ...], place: str) -> None:
    """Refuse an unknown key: a mistyped question would otherwise show its answer."""
    for key in table:
        if key not in known:
            close = get_close_matches(key[:40].lower(), known, n=1)
            hint = f"Did you mean {close[0]}?" if close else f"The keys are {', '.join(known)}."
            raise InputError(f"{place}: {quote(key)} is not a key. {hint}")


def _text(table: Mapping[str, Any], key: str, place: str) -> str:
    """Return a key's text, trimmed and with plain line breaks, or "" if the key is left out."""
    if not isinstance(text := table.get(key, ""), str):
        raise InputError(f"{place}: {key} must be a text in quotation marks.")
    if control := _CONTROL.search(text):
        raise InputError(
            f"{place}: {key} has a character that cannot be shown, before "
            f"{quote(text[control.end() :])}. {_BACKSLASH}"
        )
    text = " ".join(text.split()) if key in _ONE_LINE else "\n".join(text.strip().splitlines())
    if len(text) > LONGEST[key]:
        raise InputError(
            f"{place}: {key} has {len(text):,} characters, and the limit is {LONGEST[key]:,}."
        )
    return text


def _syntax_message(text: str, error: Exception) -> str:
    """Return tomllib's complaint with the line first, and the likely remedy."""
    found = re.fullmatch(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", str(error))
    if not found:
        return "It cannot be read as TOML: a number is too long, or brackets are nested too deeply."
    lines = text.rstrip().split("\n")
    number = min(int(found[2] or len(lines)), len(lines))
    line = lines[number - 1]
    if not found[2]:
        hint = "The file ends too soon. Is a closing quotation mark missing?"
    elif re.search(r"=\s*[“”„‘’«]", line):
        hint = 'A text goes between straight quotation marks, "like this".'
    elif "\xa0" in line.partition('"')[0]:
        hint = "It has a no-break space, as from a web page. Type a plain space in its place."
    elif "\\" in line:
        hint = _BACKSLASH
    else:
        hint = 'A line is [[step]] or key = "text". A text of several lines goes between """.'
    return f"Line {number}, {quote(line)}, cannot be read: {found[1][:80]}. {hint}"
