"""What one cell holds: nothing, a number, a date, or text."""

import math
import re
from functools import lru_cache

from lvapp.data.dates import is_date


class Exact(str):
    """A number from a workbook, which has no doubtful separators."""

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
"""A mark or a word, perhaps with a remark after it."""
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
_LONGEST = 60

Readings = tuple[float | None, float | None]
"""A cell's value if the decimal mark is a point, and if it is a comma."""


def tidy(cell: str) -> str:
    """Without padding, invisible marks, or the guards that keep a spreadsheet's text as text."""
    if isinstance(cell, Exact):
        return cell
    cell = cell.strip().strip("\ufeff\u200b\u200e\u200f\x1a").strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell.strip("'\"“”").strip()


def is_missing(cell: str) -> bool:
    return len(cell) < 3 * _LONGEST and _is_mark(cell)


@lru_cache(1024)
def _is_mark(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.replace("−", "-")))


def readings(cell: str) -> Readings:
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
    """Whether it is a number or a date, and no mark for a missing one."""
    return not is_missing(cell) and (readings(cell) != (None, None) or is_date(cell))


def _value(cell: str, mark: str, group: str) -> float | None:
    plain = cell.replace(group, "").replace(" ", "").replace("'", "").replace(mark, ".")
    value = float(plain.lower().replace("d", "e"))
    return value if math.isfinite(value) else None
