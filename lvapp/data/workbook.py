"""An xlsx workbook as rows."""

import io
import math
import warnings
import zipfile
from datetime import date, time, timedelta
from itertools import islice
from typing import Any

from lvapp.core.pauses import pause
from lvapp.data.cells import Exact, tidy
from lvapp.data.limits import MAX_COLUMNS, MAX_UNPACKED, check_extent
from lvapp.data.rows import Row, Sheet
from lvapp.errors import InputError

MOST_SHEETS = 20
MOST_LINES = 100_000
"""Empty ones too, of which a formatted sheet can have a million."""

warnings.filterwarnings("ignore", module="openpyxl")  # of styles and extensions, which are not read


def sheets_of(content: bytes) -> list[Sheet]:
    import openpyxl  # here, as it is slow to load and most files are text

    try:
        # zipfile never unpacks more than an entry's stated size.
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(entry.file_size for entry in archive.infolist())
        if unpacked > MAX_UNPACKED:
            raise InputError(
                f"The workbook is too large unpacked: the limit is {MAX_UNPACKED // 10**6} MB. "
                "Save the table alone, as CSV."
            )
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return _read(visible[:MOST_SHEETS])
    except InputError:
        raise
    except Exception as error:  # a broken archive can fail anywhere within the libraries
        raise InputError(
            "This is no xlsx workbook, or a damaged one. Save the table as xlsx or CSV."
        ) from error


def _read(worksheets: list[Any]) -> list[Sheet]:
    sheets, row_count, cell_count = [], 0, 0
    for worksheet in worksheets:
        worksheet.reset_dimensions()  # the stated ones are often wrong
        rows = []
        lines = islice(worksheet.iter_rows(values_only=True), MOST_LINES)
        for number, values in enumerate(lines, 1):
            pause()
            cells = [_text(value) for value in values[: MAX_COLUMNS + 1]]
            while cells and not cells[-1]:
                cells.pop()
            row_count, cell_count = (
                row_count + bool(cells),
                cell_count + len(values) // 50 + len(cells),
            )
            check_extent(row_count, len(cells), cell_count)
            if cells:
                rows.append(Row(number, cells, comment=cells[0].startswith("# ")))
        sheets.append(Sheet(str(worksheet.title), rows))
    return sheets


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Exact(repr(value)) if math.isfinite(value) else ""
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return value.isoformat() if isinstance(value, date | time) else tidy(str(value))
