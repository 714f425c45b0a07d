"""A program that reads a workbook on stdin, and prints a line of JSON for each sheet and row.

A few bytes of a workbook can claim any amount of memory, and calamine allocates what is claimed. So
this runs as a separate process, with resource limits. It imports little, to start quickly.
"""

import io
import json
import math
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, time, timedelta

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from lvapp.data import limits
from lvapp.data.vocabulary import some_of
from lvapp.errors import InputError, quote

MOST_MEMORY = 110 * 2**20
MOST_SECONDS = 10
LONGEST_CELL = 300
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)
"""Matches an xlsx formula with no stored value, as programs other than spreadsheets write it."""

Cell = str | float


def _lines(content: bytes) -> Iterator[str | dict[str, str] | tuple[int, list[Cell]]]:
    """Yield any notes, and then each sheet's name followed by its numbered rows."""
    if content.startswith(b"PK") and (formulas := _uncomputed(content)):
        yield {
            "note": f"Formulas have no stored value in {some_of(formulas, 3)}, so those cells are "
            "empty. Open the workbook in a spreadsheet program, and save it again."
        }
    book, rows, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), 0, 0
    sheets = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    shown = [about.name for about in sheets if about.visible == SheetVisibleEnum.Visible]
    if len(sheets) > limits.MAX_FITS:
        raise InputError(limits.TOO_MANY_TABLES)
    if hidden := [quote(about.name) for about in sheets if about.name not in shown]:
        yield {"note": f"Hidden sheets were not read: {some_of(hidden)}."}
    for name in shown:
        yield name
        sheet = book.get_sheet_by_name(name)
        if not sheet.start:
            continue
        for number, values in enumerate(sheet.iter_rows(), 1):
            row = [""] * sheet.start[1] + list(map(_cell, values))
            while row and row[-1] == "":
                row.pop()
            rows, cells = rows + bool(row), cells + len(row)
            limits.check_extent(rows, len(row) - row.count(""), cells)
            if row:
                yield number, row


def _uncomputed(content: bytes) -> list[str]:
    """Return the addresses of the formulas that have no value. calamine shows them as empty."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.MAX_UNPACKED:
            raise InputError(limits.TOO_LARGE_UNPACKED)
        sheets = (archive.read(n) for n in archive.namelist() if n.startswith("xl/worksheets/"))
        return [
            cell.decode() for xml in sheets if b"<f" in xml for cell in _UNCOMPUTED.findall(xml)
        ]


def _cell(value: object) -> Cell:
    """Return a cell as a number or text: dates in ISO format, and durations as h:mm:ss."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return "" if not math.isfinite(value) else int(value) if abs(value) % 1 == 0 else value
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return value.isoformat() if isinstance(value, date | time) else str(value)[:LONGEST_CELL]


def _limit() -> None:
    """Limit this process's CPU time and memory. Windows can limit neither, and macOS only time."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))


def _main() -> None:
    _limit()
    size = 0
    try:
        for line in _lines(sys.stdin.buffer.read()):
            size += len(text := json.dumps(line))
            if size > 3 * limits.MAX_BYTES:
                raise InputError(limits.TOO_LARGE_UNPACKED)
            print(text)
    except InputError as error:
        print(json.dumps({"error": str(error)}))
    except PasswordError:
        print(json.dumps({"error": "This workbook is locked. Save a copy without the password."}))


if __name__ == "__main__":
    _main()
