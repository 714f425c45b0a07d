"""Limits on the size of a data file, and the messages that refuse a larger one."""

from lvapp.errors import InputError

MAX_BYTES = 4_000_000
MAX_UNPACKED = 30_000_000
"""The most bytes that a zipped workbook may expand to."""
MAX_ROWS = 20_000
MAX_COLUMNS = 100
MAX_CELLS = 300_000
MAX_FITS, MAX_COUNTS = 400, 60_000
"""The most fits, and counts in all, when each experiment of a file is fitted separately.

MAX_UNITS also limits the number of tables, sheets and groups.
"""
MAX_SERIES = 1600
LARGEST, SMALLEST = 1e15, 1e-30
"""The largest and smallest magnitudes of a count or a time that is not 0."""
SPARE_ROWS = 500
"""Rows allowed beyond MAX_ROWS, for titles and headers."""

TOO_LARGE = f"The file is too large: the limit is {MAX_BYTES // 10**6} MB."
TOO_LONG = f"The file has too many rows: the limit is {MAX_ROWS:,}. Keep every tenth, say."
TOO_LARGE_UNPACKED = (
    f"The workbook is too large unpacked: the limit is {MAX_UNPACKED // 10**6} MB, and no cell may "
    "lie far from the rest. Save the table alone, as CSV."
)
TOO_MANY = (
    f"That is too much to fit in one go: the limit is {MAX_FITS} fits and {MAX_COUNTS:,} counts. "
    "Split the file, or choose a range of time."
)
TOO_MANY_TABLES = f"The file has too many sheets or tables: the limit is {MAX_FITS}. Split it."
TOO_MANY_SERIES = f"The table has too many series: the limit is {MAX_SERIES:,}. Split it."


def check_extent(rows: int, columns: int, cells: int) -> None:
    """Refuse a file with more rows, filled cells in a row, or cells than the limits allow."""
    if rows > MAX_ROWS + SPARE_ROWS:
        raise InputError(TOO_LONG)
    if columns > MAX_COLUMNS:
        raise InputError(
            f"The file has too many columns: the limit is {MAX_COLUMNS}. Time must run down the "
            "rows, with a column for each species."
        )
    if cells > MAX_CELLS:
        raise InputError(
            f"The file has too many cells: the limit is {MAX_CELLS:,}. Remove the spare columns."
        )
