"""Turns a file's bytes, whether text or a workbook, into sheets of rows of cells."""

import csv
import io
import json
import os
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice, pairwise
from pathlib import Path

import charset_normalizer

from lvapp.core.pauses import pause
from lvapp.data.cells import Exact, is_value, readings, tidy
from lvapp.data.limits import (
    MAX_BYTES,
    MAX_ROWS,
    SPARE_ROWS,
    TOO_LARGE,
    TOO_LARGE_UNPACKED,
    TOO_LONG,
    check_extent,
)
from lvapp.errors import InputError

SIGNATURES = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
"""The first bytes of a workbook: ZIP for xlsx and ods, and OLE for xls."""
DAMAGED = "This is no xlsx, xls or ods workbook, or a damaged one. Save the table again, or as CSV."
PATIENCE = 30
"""Seconds that unpacking a workbook may take."""

SEPARATORS = ("\t", ";", ",", "|", " ")
"""Cell separators, the most trusted first: a tab is never part of a number, and a space often is.
"""
SAMPLE = 400
"""How many lines are examined to guess the separator or the positions of columns."""

ENCODINGS = [
    *("ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"),
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949"),
]
"""Unicode, and the code pages in which spreadsheets save CSV."""
_COMMENT = re.compile(r"\s*(#(?!n/?[av]|div/0)|//|%|!)+", re.IGNORECASE)
_TOKEN = re.compile(
    r'"[^"]*"|[^\s(]+\([^()\d][^()]{0,30}\)\S*|\S+(?: [(\[][^)\]]{0,200}[)\]]| \d\d?:\d\d\S*)?'
)
"""One cell of a space-separated line, with any unit in brackets or time of day after it."""
_LINE = re.compile(r"^[ \t,;\x1a]*+.+", re.MULTILINE)
WIDEST = 20_000
"""The most cells in a line, counting the empty ones that a spreadsheet pads it with."""

Line = tuple[int, str]
"""A line's number and its text."""


@dataclass(frozen=True, slots=True)
class Row:
    """One row of a file, as cells of text. `comment` is true if it began with a mark such as #."""

    number: int
    """Its number in the file, from 1, as an editor or a spreadsheet shows it."""
    cells: list[str]
    comment: bool = False

    def cell(self, column: int) -> str:
        """Return the cell in a column, or empty text if the row ends before it."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """A sheet of a workbook, or a stretch of a text file, with its rows that are not empty."""

    name: str
    rows: list[Row]
    separator: str = ""
    """The character between the cells of a text file. It is empty for a workbook."""


def sheets_of(content: bytes) -> tuple[list[Sheet], list[str]]:
    """Return a file's sheets, and notes on anything that was guessed or could not be read."""
    if len(content) > MAX_BYTES:
        raise InputError(TOO_LARGE)
    return (_of_workbook if content.startswith(SIGNATURES) else _of_text)(content)


def _of_workbook(content: bytes) -> tuple[list[Sheet], list[str]]:
    sheets, notes = list[Sheet](), list[str]()
    for line in io.BytesIO(_unpacked(content)):
        pause()
        match json.loads(line):
            case str(name):
                sheets.append(Sheet(name, []))
            case {"error": reason}:
                raise InputError(reason)
            case {"note": note}:
                notes.append(note)
            case number, values:
                cells = [tidy(v) if isinstance(v, str) else Exact(repr(v)) for v in values]
                sheets[-1].rows.extend([Row(number, cells, cells[0].startswith("# "))] * any(cells))
    return sheets, notes


def _unpacked(content: bytes) -> bytes:
    """Run `lvapp.data.unpack` on a workbook in a subprocess, and return its lines of JSON."""
    paths = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", "lvapp.data.unpack"],
            input=content,
            capture_output=True,
            timeout=PATIENCE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(TOO_LARGE_UNPACKED) from None
    if done.returncode:
        over_a_limit = done.returncode < 0 or re.search(rb"MemoryError|limit exceeded", done.stderr)
        raise InputError(TOO_LARGE_UNPACKED if over_a_limit else DAMAGED)
    return done.stdout


def _of_text(content: bytes) -> tuple[list[Sheet], list[str]]:
    """Return a text file's sheets, one for each stretch of tables of one width, and any notes."""
    text, notes = _decoded(content)
    lines = list(islice(_lines(text), MAX_ROWS + SPARE_ROWS + 1))
    del text
    if len(lines) > MAX_ROWS + SPARE_ROWS:
        raise InputError(TOO_LONG)
    stated = re.fullmatch(r'"?sep=(.)"?\s*', lines[0][1]) if lines else None
    lines = [line for line in lines[bool(stated) :] if not _is_rule(line[1])]
    separator = stated[1] if stated and stated[1] in SEPARATORS else _separator(lines)
    rows, cells = list[Row](), 0
    for row in _rows(lines, separator):
        cells += len(row.cells)
        check_extent(len(rows), sum(map(bool, row.cells)) * (not row.comment), cells)
        rows.append(row)
    typed = dict(lines)
    parts = (_aligned(part, typed) if separator == " " else part for part in _sections(rows))
    return [Sheet("", part, separator) for part in parts], notes


def _lines(text: str) -> Iterator[Line]:
    """Yield the lines that are not blank, one at a time, as there may be millions."""
    for end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028"):
        text = text.replace(end, "\n")
    number, done = 1, 0
    for line in _LINE.finditer(text):
        number, done = number + text.count("\n", done, line.start()), line.start()
        yield number, line[0]


def _sections(rows: list[Row]) -> list[list[Row]]:
    """Split the rows at any text above data of another width whose times start again."""

    def is_data(i: int) -> bool:
        cells = rows[i].cells
        return not rows[i].comment and sum(map(is_value, cells[:4])) > min(len(cells), 4) / 2

    if len({len(row.cells) for row in rows}) < 2:
        return [rows]
    runs = [
        run for data, group in groupby(range(len(rows)), is_data) if data and (run := [*group])[2:]
    ]
    cuts = [0]
    for before, after in pairwise(runs):
        widths = {max(len(rows[i].cells) for i in run) for run in (before, after)}
        last, first = (readings(rows[i].cells[0])[0] for i in (before[-1], after[0]))
        headed = after[0] - before[-1] > 2 or not any(map(is_value, rows[after[0] - 1].cells))
        if len(widths) > 1 and headed and (last is None or first is None or first <= last):
            cuts.append(before[-1] + 1)
    return [rows[a:b] for a, b in pairwise([*cuts, len(rows)])]


def _is_rule(line: str) -> bool:
    """Return whether a line is a horizontal rule, such as ---+---."""
    return ("---" in line or "===" in line) and not line.strip("-=+|:_ \t")


def _decoded(content: bytes) -> tuple[str, list[str]]:
    """Return a file's text, and a note if its encoding was guessed to be a code page."""
    match = charset_normalizer.from_bytes(content, cp_isolation=ENCODINGS).best()
    text = str(match).rstrip("\0")
    if match is None or re.search(r"[\0-\x08]", text) or text.startswith("%PDF"):
        raise InputError("This is not a table of text. Save the table as CSV in UTF-8, or as xlsx.")
    note = f"The file does not say its encoding. Its letters were read as {match.encoding}."
    return text, [note] * (not match.encoding.startswith(("ascii", "utf")))


def _separator(lines: Sequence[Line]) -> str:
    """Return the most trusted separator among those that give many rows two or more values."""
    sample = [(n, line[:2000]) for n, line in (*lines[:SAMPLE:2], *lines[SAMPLE :: SAMPLE // 2])]
    scores = {
        separator: sum(
            sum(map(is_value, row.cells[:30])) > 1
            for row in _rows(sample, separator)
            if not row.comment
        )
        for separator in SEPARATORS
    }
    if best := max(scores.values()):
        return next(separator for separator, score in scores.items() if score >= 0.5 * best)
    return max(SEPARATORS[:-1], key=lambda mark: sum(mark in line for _, line in sample))


def _rows(lines: Sequence[Line], separator: str) -> Iterator[Row]:
    """Yield the lines as rows of cells, joining lines where a quoted cell spans them."""
    waiting: Line | None = None
    for index, (number, line) in enumerate(lines):
        if waiting:
            number, line, waiting = waiting[0], f"{waiting[1]} {line}", None
        comment = _COMMENT.match(line)
        if not comment and _goes_on(line, separator, lines[index + 1 : index + 6]):
            waiting = number, line
            continue
        text = line[comment.end() :] if comment else line.partition(" # ")[0]
        if cells := _cells(text, separator):
            yield Row(number, cells, bool(comment))


def _goes_on(line: str, separator: str, following: Sequence[Line]) -> bool:
    """Return whether a line ends inside a quoted cell that one of the following lines closes."""
    opened = line.count('"') % 2 and re.search(rf'(^|[{separator}] *)"[^"]*$', line[-500:])
    return bool(opened) and any(later.count('"') % 2 for _, later in following)


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [tidy(token) for token in _TOKEN.findall(line[:WIDEST])]
    if separator == "|":
        line = line.strip().strip("|")
    if line.count(separator) > WIDEST:
        check_extent(0, WIDEST, 0)
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # a cell of more than 128 KiB
        cells = line.split(separator)
    if len(cells) == 1 and separator in cells[0]:  # a spreadsheet has quoted the whole line
        cells = cells[0].split(separator)
    tidied = [tidy(cell) for cell in cells]
    return tidied if any(tidied) else []


def _aligned(rows: list[Row], lines: dict[int, str]) -> list[Row]:
    """Repair rows of a space-separated table that have too few or too many cells.

    The values of a short row go to the columns that they stand under.
    """
    data = [row for row in rows if not row.comment and row.cells and is_value(row.cells[0])]
    if not data:
        return rows
    width = max(
        Counter(len(row.cells) for row in data).most_common(2), key=lambda c: (c[1] > 1, c[0])
    )[0]
    full = [
        _spans(lines[row.number]) for row in [r for r in data if len(r.cells) == width][:SAMPLE]
    ]
    columns = [
        (min(s[0] for s in spans), max(s[1] for s in spans)) for spans in zip(*full, strict=False)
    ]
    numbers, placed = {row.number for row in data}, []
    for row in rows:
        if row.number in numbers and len(row.cells) < width and all(map(is_value, row.cells)):
            row = _placed(row, _spans(lines[row.number]), columns)
        elif row.number not in numbers and len(row.cells) > width:  # names with spaces in them
            wide = re.split(r"\s{2,}", _COMMENT.sub("", lines[row.number][:WIDEST], 1).strip())
            row = Row(row.number, [*map(tidy, wide)], row.comment) if len(wide) == width else row
        placed.append(row)
    return placed


def _spans(line: str) -> list[tuple[int, int]]:
    return [token.span() for token in _TOKEN.finditer(line[:WIDEST].expandtabs())]


def _placed(row: Row, spans: list[tuple[int, int]], columns: list[tuple[int, int]]) -> Row:
    """Return a short row with each value in the column that it overlaps. Refuse it if unclear."""
    homes = [
        [i for i, (a, b) in enumerate(columns) if a < end and start < b] for start, end in spans
    ]
    apart = all(a[1] < b[0] for a, b in pairwise(columns))
    if len(row.cells) > 1 and (not apart or any(len(home) != 1 for home in homes)):
        raise InputError(
            f"Row {row.number} has {len(row.cells)} values where others have {len(columns)}, and "
            "spaces do not show which is missing. Write NA in its place."
        )
    by_column = {(home or [0])[0]: cell for home, cell in zip(homes, row.cells, strict=False)}
    return Row(row.number, [by_column.get(i, "") for i in range(len(columns))])
