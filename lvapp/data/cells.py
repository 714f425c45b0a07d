"""What one cell holds: nothing, a number, a date, or text."""

import math
import re
from datetime import datetime, timedelta
from functools import lru_cache

from dateutil import parser


class Exact(str):
    """The text of a number from a workbook. Its point is known to be a decimal point."""

    __slots__ = ()


_NO_COUNT = (
    r"#?n\.?[/ ]?[ad]\.?|<na>|nan|nat|null|none|nil|\\n|missing|unknown|no data"
    r"|not (counted|measured|recorded|available)|lost|k\.? ?a\.?|#(n/?v|div/0!|value!|ref!|num!)"
)
_MISSING = re.compile(
    rf"|[-–—−_.?*/x ]+|-9{{3,5}}([.,]0+)?|({_NO_COUNT})(\*+|[\s(\[,:;–—-]+[^\W\d].*)?"
    r"|[-–—?] *[(\[][^\W\d].*",
    re.IGNORECASE,
)
"""Matches an empty cell, or a mark or a word for a missing count, perhaps with a remark."""
_TIDY = str.maketrans(
    {"−": "-", "–": "-", "．": ".", "，": ",", "’": "'", "٫": ","}
    | dict.fromkeys("\xa0\u202f\u2009", " ")
)
_POWER = re.compile(r" ?[x×*·] ?10(?:\^|\*\*|(?=[⁻⁰¹²³⁴-⁹]))\(?([-+⁻]?[0-9⁰¹²³⁴-⁹]+)\)?$")
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[ '{group}]\d{{3}})+"
        rf"|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}})"
        rf"(?:{mark}\d*)?|{mark}\d+)(?:[eEdD][+-]?\d{{1,3}})?"
    )
    for mark, group in ((r"\.", ","), (",", r"\."))
}
"""The patterns of a number with a decimal point, and of one with a decimal comma."""
_LONGEST = 60

_MONTHS = {
    "jan": "jan|ene|gen",
    "feb": "feb|fév|fev",
    "mar": "mar|mär|mrz",
    "apr": "apr|avr|abr",
    "may": "may|mai|mag|mei",
    "jun": "jun|juin|giu",
    "jul": "jul|juil|lug",
    "aug": "aug|aoû|aou|ago",
    "sep": "sep|set",
    "oct": "oct|okt|ott|out",
    "nov": "nov",
    "dec": "dec|déc|dez|dic",
}
"""How each month's name begins in some European languages."""
_MONTH = re.compile(
    rf"(?<![^\W\d])(?:{'|'.join(f'(?P<{key}>{stems})' for key, stems in _MONTHS.items())})"
    r"[^\W\d]{0,7}\.?"
)
_ELAPSED = re.compile(r"(\d{1,4}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?")
_DAY_AND_CLOCK = re.compile(r"(?!.*9999)([-/.\d]{6,10})[ T](\d\d?:\d\d(?::\d\d)?)")
_DATED = re.compile(
    r"(?:[a-z]{3,9}\.?,? )?(?:(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark)\d\d"
    r"|\d{4}[-/.]\d\d?[-/.]\d|\d{4}[-/]\d\d$|\d\d?:\d\d)"
)
"""Matches the start of a date or a time with no month's name. dateutil alone accepts too much."""
NO_DAY = datetime(4, 1, 1)
"""The date given to a time that has none. A date with no year gets its year, a leap year."""

Readings = tuple[float | None, float | None]
Moments = tuple[datetime | None, datetime | None]


class _Calendar(parser.parserinfo):  # type: ignore[misc]
    def convertyear(self, year: int, century_specified: bool = False) -> int:
        """Read a two-digit year as POSIX does. dateutil's own rule depends on today's date."""
        return year if century_specified or year > 99 else year + (1900 if year >= 69 else 2000)


_PARSER = parser.parser(_Calendar())


def tidy(cell: str) -> str:
    """Return a cell without padding, invisible characters, quotes or a spreadsheet's ="…" guard."""
    if isinstance(cell, Exact):
        return cell
    cell = cell.strip().strip("\ufeff\u200b\u200e\u200f\x1a").strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell.strip("'\"“”").strip()


def is_missing(cell: str) -> bool:
    """Return whether a cell is empty, or marks a count that was not made, as NA does."""
    return len(cell) < 3 * _LONGEST and _is_mark(cell)


@lru_cache(1024)
def _is_mark(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.replace("−", "-")))


def readings(cell: str) -> Readings:
    """Return a cell's number read with a decimal point, and read with a decimal comma.

    Either is None if the cell is not a number when read that way.
    """
    if isinstance(cell, Exact) or (cell.isascii() and cell.isdigit() and len(cell) < _LONGEST):
        return float(cell), float(cell)
    if len(cell) > _LONGEST:
        return None, None
    if not cell.isascii() or "10" in cell:
        cell = _POWER.sub(lambda power: f"e{power[1].translate(_RAISED)}", cell.translate(_TIDY))
    point, comma = (
        _value(cell, mark, group) if form.fullmatch(cell) else None
        for form, mark, group in zip(_FORMS.values(), ".,", ",.", strict=True)
    )
    return point, comma


def is_value(cell: str) -> bool:
    """Return whether a cell is a number or a date, and not a mark for missing data such as -999."""
    return not is_missing(cell) and (readings(cell) != (None, None) or is_date(cell))


def _value(cell: str, mark: str, group: str) -> float | None:
    plain = cell.replace(group, "").replace(" ", "").replace("'", "").replace(mark, ".")
    value = float(plain.lower().replace("d", "e"))
    return value if math.isfinite(value) else None


def is_date(cell: str) -> bool:
    """Return whether a cell is a date or a time of day, even one that lacks its year."""
    if len(cell) > 40 or cell.replace(".", "", 1).isdigit() or not any(map(str.isdigit, cell)):
        return False
    return moments(cell) != (None, None) or lacks_year(cell) or bool(first_year(cell))


def lacks_year(cell: str) -> bool:
    """Return whether a cell is a day and a month alone, as 3 Jan, 3/1 and 3.1. are."""
    if re.fullmatch(r"\d\d?/\d\d?|\d\d?\.\d\d?\.", cell):
        return True
    text, named = _in_english(cell)
    found = _parsed(text, day_first=False) if named else None
    return found is not None and found.year == NO_DAY.year


def first_year(cell: str) -> int | None:
    """Return the year in which a season such as 2000/01 begins."""
    found = re.fullmatch(r"(\d{4})[-/–](\d\d|\d{4})", cell)
    return int(found[1]) if found and str(int(found[1]) + 1).endswith(found[2]) else None


@lru_cache(256)
def moments(cell: str) -> Moments:
    """Return a cell's date and time read day first, and read month first.

    Either is None if the cell cannot be read that way. A time with no date counts from NO_DAY.
    """
    if elapsed := _ELAPSED.fullmatch(cell):  # it may pass 24 hours
        hours, minutes, seconds = (float(part.replace(",", ".")) for part in elapsed.groups("0"))
        return (NO_DAY + timedelta(hours=hours, minutes=minutes, seconds=seconds),) * 2
    if timed := _DAY_AND_CLOCK.fullmatch(cell):  # many rows share a day, which is then cached
        since = (moments(timed[2])[0] or NO_DAY) - NO_DAY
        first_day, second_day = moments(timed[1])
        return first_day and first_day + since, second_day and second_day + since
    text, named = _in_english(cell[:41])
    if len(cell) > 40 or not ((shape := _DATED.match(text)) or named):
        return None, None
    if not shape or not shape["mark"]:
        found = _parsed(text, day_first=False)
        return (None if named and found and found.year == NO_DAY.year else found,) * 2
    first, second = int(shape["first"]), int(shape["second"])
    # dateutil takes the other order where the one asked for is impossible, so that is not asked.
    return (
        _parsed(text, day_first=True) if first <= 31 and second <= 12 else None,
        _parsed(text, day_first=False) if first <= 12 and shape["mark"] != "." else None,
    )


def _in_english(cell: str) -> tuple[str, bool]:
    """Return a date rewritten for dateutil, and whether it names its month."""
    text = re.sub(r"(?<=\d)([./-]) (?=\d+(?![\d:]))", r"\1", cell.lower().replace("\u202f", " "))
    text = re.sub(r"(\d+)[年月] ?", r"\1-", text).replace("日", "")
    text, count = _MONTH.subn(lambda month: month.lastgroup or "", text)
    return re.sub(r"(?<=\d)\.(?= ?[a-z]|$)", " ", text), bool(count)


def _parsed(text: str, day_first: bool) -> datetime | None:
    """Return dateutil's reading of a date, or None. One with a time zone is converted to UTC."""
    try:
        found = _PARSER.parse(
            text.upper(), NO_DAY, dayfirst=day_first, tzinfos=lambda _, offset: offset or 0
        )
        return found.replace(tzinfo=None) - (found.utcoffset() or timedelta())
    except (ValueError, ArithmeticError):
        return None
