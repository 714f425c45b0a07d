"""Reads and writes the link keys of a lesson.

A built-in lesson is named, as in `lesson-step=alpha,2`. Any other travels whole, as in
`lesson-step=2&lesson-text=eNq…`: its file in UTF-8, compressed by zlib, in URL-safe base 64.
"""

import re
import zlib
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from lvapp.errors import InputError, choice
from lvapp.numbers import read_whole
from lvapp.scenario.activities import Reading
from lvapp.scenario.lesson import Lesson
from lvapp.teaching.lesson_file import MAX_BYTES, TOO_LARGE, read_lesson, write_lesson
from lvapp.teaching.lessons import LESSONS

KEYS = STEP, TEXT = "lesson-step", "lesson-text"
MAX_PACKED = 32_000
"""The most characters in `lesson-text`. They do not count towards the limit on a link."""
_CUT_SHORT = (
    "The lesson in this link is cut short or damaged, as can happen in an email. Copy the whole "
    "link, or ask for the lesson's file."
)


def pairs_of(reading: Reading) -> dict[str, str]:
    """Return the text of both keys."""
    step = f"{reading.name},{reading.number}" if reading.name else str(reading.number)
    return {STEP: step, TEXT: reading.packed}


def link_to(reading: Reading) -> str:
    """Return the shortest link that opens a lesson at this step."""
    return "&".join(f"{key}={text}" for key, text in pairs_of(reading).items() if text)


def reading_of(pairs: Mapping[str, str]) -> Reading | None:
    """Return the lesson and the step that a link's pairs give, if any. The step defaults to 1."""
    name, number = "", pairs.get(STEP, "")
    text = re.sub(r"[^A-Za-z0-9_-]", "", pairs.get(TEXT, ""))  # a line break, or a full stop
    if TEXT in pairs:
        lesson = _unpacked(text)
    elif STEP not in pairs:
        return None
    elif number.isdigit():
        raise InputError(_CUT_SHORT)
    else:
        name, _, number = (part.strip() for part in number.partition(","))
        lesson = LESSONS[choice(f"The lesson in {STEP}", name, LESSONS)]
    step = read_whole(number or "1", STEP, 1, lesson.stops)
    return Reading(lesson, step, name, text)


def for_students(reading: Reading) -> Reading:
    """Return the same step of the same lesson, without the author's answers."""
    lesson = reading.lesson.without_answers()
    if reading.name or lesson == reading.lesson:
        return reading
    return replace(reading, lesson=lesson, packed=packed(lesson))


@lru_cache(16)
def packed(lesson: Lesson) -> str:
    """Return the value of `lesson-text`. Raise InputError if the lesson is too large for it."""
    if len(content := write_lesson(lesson).encode()) > MAX_BYTES:
        raise InputError(TOO_LARGE)
    text = urlsafe_b64encode(zlib.compress(content, 9)).decode().rstrip("=")
    if text[-1] in "-_":  # mail programs would leave it out of the link, so add a zero byte
        text += "AA"
    if len(text) > MAX_PACKED:
        raise InputError(
            f"The lesson takes {len(text):,} characters of a link, and the limit is "
            f"{MAX_PACKED:,}. Split it in two, or use fewer trajectories."
        )
    return text


@lru_cache(16)
def _unpacked(text: str) -> Lesson:
    from lvapp.link.lessons import checked  # a link holds a lesson, whose steps are links

    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(urlsafe_b64decode(text + "=="), MAX_BYTES + 1)
    except (ValueError, zlib.error):
        raise InputError(_CUT_SHORT) from None
    if len(content) <= MAX_BYTES and not inflater.eof:
        raise InputError(_CUT_SHORT)
    try:
        if len(content) > MAX_BYTES:
            raise InputError(TOO_LARGE)
        return checked(read_lesson(content.decode(errors="replace")))
    except InputError as error:
        raise InputError(f"The lesson in this link cannot be opened. {error}") from None
