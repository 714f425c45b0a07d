"""Cuts an XPPAUT file into its statements: comments go, and arrays are written out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NoReturn

from lvapp.equations.source import Doubt, Span
from lvapp.errors import InputError, quote

MAX_FILE_LENGTH = 100_000
"""The most characters in a file. Comments count only towards this."""
MAX_CODE_LENGTH, MAX_LINE_LENGTH = 10_000, 2000
"""The most characters in all the statements and in one, with arrays written out."""
MAX_ARRAY = 40

_RANGE = re.compile(r"\[ *(\d{1,6}) *\.\. *(\d{1,6}) *\]")
_INDEX = re.compile(r"\[ *(?:(\d{1,6})|j *(?:([-+*]) *(\d{1,6}))?) *\]", re.IGNORECASE)


@dataclass(frozen=True)
class Line:
    """One statement, and where the file has it."""

    text: str
    number: int
    """The number of its first line, counted as an editor does."""
    place: Span

    def refuse(self, trouble: str, found: str = "") -> NoReturn:
        """Raise a Doubt that marks the line, and quotes it or what was `found` in it."""
        where = f"line {self.number}, at {quote(found or self.text)}"
        raise Doubt(where, trouble, self.place, (), None)


def lines_of_file(text: str) -> list[Line]:
    """Return the statements that come before `done`."""
    if len(text) > MAX_FILE_LENGTH:
        raise InputError(f"The file is too long: the limit is {MAX_FILE_LENGTH} characters.")
    found, length = list[Line](), 0
    for line in _with_arrays(_statements(text)):
        found.append(line)
        if (length := length + len(line.text)) > MAX_CODE_LENGTH:
            line.refuse(f"the file is too long. The limit is {MAX_CODE_LENGTH} characters of code")
    return found


def _statements(text: str) -> Iterator[Line]:
    """Yield each statement with its continuations joined. A link may have ; between them."""
    text = re.sub("[\t\xa0\ufeff\x1a]", " ", text)
    one_line = not re.search(r"[\r\n]", text.strip())
    rows = re.finditer(r"([^;]*);?" if one_line else r"([^\r\n]*)(?:\r\n?|\n|$)", text)
    begun = None
    for number, row in enumerate(rows, 1):
        line = Line(row[1].strip(), number, row.span(1))
        if re.match(r"#include +\S+$", line.text):
            line.refuse("#include is not supported. Paste the other file in its place")
        code = "" if line.text.startswith('"') else line.text.partition("#")[0].strip()
        line = replace(line, text=code)
        if begun:
            line = Line(begun.text[:-1] + code, begun.number, (begun.place[0], line.place[1]))
        if len(line.text) > MAX_LINE_LENGTH:
            line.refuse(f"this line is too long. The limit is {MAX_LINE_LENGTH} characters")
        if begun := line if line.text.endswith("\\") else None:
            continue
        for part in [line.text] if "{" in line.text else line.text.split(";"):
            if part.strip().lower() in ("done", "d"):
                return
            if part.strip():
                yield replace(line, text=part.strip())
    if begun:
        begun.refuse("the file ends in the middle of this line")


def _with_arrays(lines: Iterator[Line]) -> Iterator[Line]:
    """Yield the lines, with a copy for each index of x[1..4] or of a block from %[1..4] to %."""
    for line in lines:
        if not (ends := _RANGE.search(line.text)):
            yield line
            continue
        indices = range(int(ends[1]), int(ends[2]) + 1)
        if not 0 < len(indices) <= MAX_ARRAY:
            line.refuse(f"an array must have 1 to {MAX_ARRAY} entries, and at most eight variables")
        block = [replace(line, text=line.text.replace(ends[0], "[j]", 1))]
        if line.text.startswith("%"):
            block.clear()
            while (inner := next(lines, None)) and inner.text != "%":
                block.append(inner)
        for j in indices:
            yield from (replace(one, text=_at_index(one.text, j)) for one in block)


def _at_index(text: str, j: int) -> str:
    def written(index: re.Match[str]) -> str:
        n = int(index[3] or 0)
        value = int(index[1]) if index[1] else {"-": j - n, "*": j * n}.get(index[2], j + n)
        return str(value) if value >= 0 else f"({value})"

    return _INDEX.sub(written, text)
