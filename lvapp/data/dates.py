"""Dates and times of day, as people write them."""

import re
from datetime import datetime, timedelta

_MONTHS = (
    "jan|ene|gen",
    "feb|fév|fev",
    "mar|mär|mrz",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|aou|ago",
    "sep|set",
    "oct|okt|ott|out",
    "nov",
    "dec|déc|dez|dic",
)
_CLOCK = r"(\d{1,4}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap])?\.?m?\.? ?(z|utc|[+-]\d\d:?\d\d)?"
_WITH_CLOCK = re.compile(rf"(.*?)[ ,t]*(?<![\d:]){_CLOCK}")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[日.]?|[-/](\d\d))")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_WORD = r"([^\W\d]{3,10})\.?"
_DAY = r"(\d\d?)(?:st|nd|rd|th|\.)?"
_DAY_MONTH = re.compile(rf"(?:{_DAY}[-/ ]?)?{_WORD}(?:[-/, ]{{0,2}}(\d{{4}}|\d\d))?")
_MONTH_DAY = re.compile(rf"{_WORD} {_DAY},? (\d{{4}})")
_NO_YEAR = re.compile(rf"\d\d?[-. ]{{1,2}}{_WORD}|{_WORD}[- ]\d\d?|\d\d?/\d\d?|\d\d?\.\d\d?\.")
NO_DAY = datetime(1, 1, 1)
"""The day of a time that has no date."""

Readings = tuple[datetime | None, datetime | None]
"""The moment if the day comes first, and if the month does."""


def is_date(cell: str) -> bool:
    """Also one that is incomplete, so that it can be refused by name."""
    if len(cell) > 40 or not any(c.isdigit() for c in cell):
        return False
    return moments(cell) != (None, None) or lacks_year(cell) or bool(first_year(cell))


def lacks_year(cell: str) -> bool:
    found = _NO_YEAR.fullmatch(cell.lower())
    word = found and (found[1] or found[2])
    return bool(found and (not word or _month(word)))


def first_year(cell: str) -> int | None:
    """Of a season such as 2000/01."""
    found = re.fullmatch(r"(\d{4})[-/–](\d\d|\d{4})", cell)
    return int(found[1]) if found and str(int(found[1]) + 1).endswith(found[2]) else None


def moments(cell: str) -> Readings:
    text, clock = _WEEKDAY.sub("", cell.lower().replace("\u202f", " ")), timedelta()
    if len(text) > 40:
        return None, None
    if timed := _WITH_CLOCK.fullmatch(text):
        text, clock = timed[1], _clock(*timed.groups("")[1:])
    try:
        first, second = _days(text) if text or not timed else (NO_DAY, NO_DAY)
        return first and first + clock, second and second + clock
    except OverflowError:
        return None, None


def _clock(hour: str, minute: str, second: str, half: str, zone: str) -> timedelta:
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    seconds = float(second.replace(",", ".") or 0)
    ahead = int(zone[:3]) + int(zone[0] + zone[-2:]) / 60 if zone[:1] in ("+", "-") else 0
    return timedelta(hours=hours - ahead, minutes=int(minute), seconds=seconds)


def _days(text: str) -> Readings:
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), _year(found[4])
        # With dots, the month never comes first.
        return _day(year, second, first), None if found[2] == "." else _day(year, first, second)
    if found := _YEAR_FIRST.fullmatch(text):
        day = _day(int(found[1]), int(found[2] or found[4]), int(found[3] or 1))
    elif found := _MONTH_DAY.fullmatch(text):
        day = _day(int(found[3]), _month(found[1]), int(found[2]))
    elif (found := _DAY_MONTH.fullmatch(text)) and len(found[3] or "") >= (2 if found[1] else 4):
        day = _day(_year(found[3]), _month(found[2]), int(found[1] or 1))
    else:
        day = None
    return day, day


def _month(word: str) -> int:
    return next((i for i, names in enumerate(_MONTHS, 1) if re.match(names, word)), 0)


def _year(digits: str) -> int:
    """Two digits are read as POSIX does."""
    return int(digits) + (0 if len(digits) == 4 else 1900 if int(digits) >= 69 else 2000)


def _day(year: int, month: int, day: int) -> datetime | None:
    try:
        return datetime(year, month, day)
    except ValueError:
        return None
