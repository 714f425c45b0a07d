"""Finds a table's time columns, and reads them: numbers, dates, or parts such as day and hour."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from lvapp.core.integrate.interpolation import Indices
from lvapp.data import vocabulary as words
from lvapp.data.cells import NO_DAY, first_year, is_date, is_missing, lacks_year, moments
from lvapp.data.choices import Choices, Question
from lvapp.data.columns import SAMPLE, Column, Table, bad_cells, named, numbers_of
from lvapp.data.vocabulary import simple
from lvapp.errors import InputError, choice, quote
from lvapp.models.system import Array

ORDERS = ("day-first", "month-first")
_PARTS = (
    (words.Words("year yr"), words.Words("month"), 12, 1),
    (words.Words("week"), words.Words("day"), 7, 0),
    (words.Words("day"), words.Words("hour hr h"), 24, 0),
    (words.Words("hour hr h"), words.Words("minute min"), 60, 0),
)
"""For each unit of time: its words, its subunit's, the subunits in one, and the first's number."""


@dataclass(frozen=True)
class Times:
    """A column's times as numbers, the title of their axis, and a note on any conversion."""

    values: Array
    """One for each row, with NaN where the cell is empty."""
    name: str
    note: str = ""


def unmerged(table: Table, choices: Choices) -> dict[Column, Column]:
    """Map each time column that has merged cells to a copy in which every row has its time."""
    numeric = [column for column in table.columns if column.numeric]
    timing = [column for column in numeric if is_dated(column) or names_time(column, table)]
    if choices.time:
        timing.append(table.columns[named(choices.time, table.columns, "time")])
    return {column: column.filled_down() for column in timing or numeric[:1] if column.merged}


def names_time(column: Column, table: Table) -> bool:
    """Return whether a column's heading is a word for time. “min” is not, if there is a “max”."""
    unit = _unit(column)
    if "min" in simple(unit).split() and any(c.name in words.EXTREME for c in table.columns):
        unit = " ".join(word for word in simple(unit).split() if word != "min")
    return unit in words.TIME


def time_column(table: Table, choices: Choices) -> Column:
    """Return the time column: the user's choice, or else one of dates or with a name for time.

    Failing those, it is the first plausible column of numbers. An ambiguity raises a Question.
    """
    if choices.time:
        return table.columns[named(choices.time, table.columns, "time")]
    columns = [c for c in table.columns if c.numeric and len(set(c.filled)) > 1]
    if not columns:
        raise InputError("No column of times was found. Time must run down the rows.")
    dated = [column for column in columns if is_dated(column)]
    called = [c for c in columns if c in dated or names_time(c, table)]
    if not called:
        plain = [c for c in columns if c.name not in words.SPARE and c.name not in words.GROUP]
        index = len(plain) > 2 and not plain[0].headings and plain[0].counts_rows
        return plain[1] if index and plain[1].headings else (plain or columns)[0]
    finest = max(called, key=lambda column: len(set(column.filled)))
    if dated and _clock_beside(dated[0], table):
        return dated[0]
    told_apart = _distinct(*called)
    for column in called:
        if any(_distinct(column, part) == told_apart for part, _, _ in _part_of(column, table)):
            return column
    if told_apart > len(set(finest.cells)) and not dated:
        names = " and ".join(quote(column.name) for column in called)
        text = f"The time seems to be spread over {names}. Make one column of it, or choose one."
        raise Question(text, "time", {column.name: column.name for column in called})
    if not _runs_on(finest) and _rises_evenly(first := columns[0]):  # T may be a temperature
        text = f"Is the time {quote(first.name)} or {quote(finest.name)}?"
        raise Question(text, "time", {column.name: column.name for column in (first, finest)})
    return dated[0] if dated and len(set(dated[0].filled)) == len(set(finest.filled)) else finest


def _rises_evenly(column: Column) -> bool:
    """Return whether a column rises in equal steps, as times do, and is not a mere index."""
    steps = np.diff(column.rough)
    headed = column.headings and column.name not in words.SPARE and column.name not in words.VESSEL
    even = len(steps) > 3 and bool((steps == steps[0]).all() and steps[0] > 0)
    return even and (column.name in words.SEASON or (bool(headed) and not column.counts_rows))


def rough_times(column: Column, table: Table) -> Array:
    """Return numbers in the order of the times, enough to tell runs apart. No cell is refused."""
    if not is_dated(column):
        parts = _part_of(column, table)
        return column.rough + sum(part.rough / count for part, count, _ in parts)
    both = [moments(cell) for cell in _stamps(column, table)]
    order = min(zip(*both, strict=True), key=lambda found: found.count(None))
    seconds = [(moment - NO_DAY).total_seconds() if moment else None for moment in order]
    years = [first_year(cell) for cell in column.cells]
    return np.array(min(years, seconds, key=lambda found: found.count(None)), float)


def check_strays(column: Column, times: Array, kept: list[str]) -> None:
    """Raise a Question if a time looks mistyped, as 1093 for 1903, and its cell is not in `kept`.

    Such a time lies far from all the others, or is out of order just where a time is missing.
    """
    at = np.flatnonzero(~np.isnan(times))
    values, (distinct, counts) = times[at], np.unique(times[at], return_counts=True)
    if len(distinct) < 6:
        return
    steps = np.diff(values)
    rising = values if (steps < 0).sum() <= (steps > 0).sum() else -values
    ordered = (np.diff(rising) < 0).mean() <= 0.25
    strays = _misplaced(rising) if ordered else []
    for end, rest in ((0, distinct[1:]), (-1, distinct[:-1])):
        i = int(np.argmax(values == distinct[end]))
        gap = abs(distinct[end] - rest[end]) / np.ptp(rest)
        in_place = not ordered or i == (0 if rising[i] == rising.min() else len(values) - 1)
        # A last count may be made long after the others, and a first one at 0 long before.
        if counts[end] == 1 and gap > (20 if in_place else 1) and (distinct[end] or not in_place):
            strays.append(i)
    if doubted := [at[i] for i in sorted(set(strays)) if column.address(at[i]) not in kept]:
        trouble = "the time {} does not go with those around it."
        raise bad_cells(column, doubted, trouble, possible=True)


def _misplaced(times: Array) -> list[int]:
    """Return the positions of times that are several steps out of order, where one is missing."""
    steps, rising = np.diff(times), np.sort(times)
    usual, found = np.median(abs(steps[steps != 0])), []
    into, onward = steps[:-1], steps[1:]
    odd = (np.minimum(into, onward) < -1.5 * usual) & (into + onward > 1.5 * usual)
    for i in (np.flatnonzero(odd) + 1).tolist():
        before, after = times[i - 1], times[i + 1]
        around = np.r_[times[max(i - 2, 0) : i], times[i + 1 : i + 3]]
        first, beyond = rising.searchsorted(before), rising.searchsorted(before, "right")
        if (np.diff(around) >= 0).all() and rising.searchsorted(after) - beyond < beyond - first:
            found.append(i)
    return found


def companions(column: Column, table: Table) -> list[Column]:
    """Return any column that completes this time: a time of day, or a subunit such as hours."""
    parts = [part for part, _, _ in _part_of(column, table)]
    return [*filter(None, [_clock_beside(column, table)])] if is_dated(column) else parts


def _clock_beside(column: Column, table: Table) -> Column | None:
    """Return the column of times of day just to the right of a column of dates, if any."""
    beside = (c for c in table.columns if c.index == column.index + 1 and _is_clock(c))
    return None if _is_clock(column) else next(beside, None)


def _distinct(*columns: Column) -> int:
    """Return the number of distinct combinations of these columns' cells."""
    return len(set(zip(*(column.cells for column in columns), strict=True)))


def _unit(column: Column) -> str:
    """Return a column's headings, each cut off at a bracket or a slash."""
    return " ".join(heading.split("(")[0].split("/")[0] for heading in column.headings)


def _part_of(column: Column, table: Table) -> list[tuple[Column, int, int]]:
    """Return a list of at most one column that subdivides this one's unit, as hours do a day.

    It comes with the number of subunits in a unit, and the number of the first.
    """
    return [
        (other, count, first)
        for whole, part, count, first in _PARTS
        if _unit(column) in whole
        for other in table.columns
        if other is not column and len(simple(_unit(other)).split()) == 1 and _unit(other) in part
        if all(cell.isdecimal() and len(cell) < 3 and int(cell) <= count for cell in other.cells)
        if _distinct(column, other) > max(_distinct(column), _distinct(other))
    ][:1]


def _counted(column: Column, table: Table, choices: Choices) -> Times:
    """Read times that are plain numbers, adding any column of subunits."""
    values = numbers_of(column, table, choices)
    for part, count, first in _part_of(column, table):
        note = f"The time is {quote(column.name)} together with {quote(part.name)}."
        return Times(values + (numbers_of(part, table, choices) - first) / count, column.name, note)
    short = all(re.fullmatch(r"[0-3]?\d\.(0[1-9]|1[0-2])", cell) for cell in column.filled)
    if short and column.filled and ("dat" in simple(column.name) or (np.diff(values) < -10).any()):
        raise _no_year(column, column.cells.index(column.filled[0]))
    return Times(values, column.name)


def _no_year(column: Column, at: int) -> InputError:
    return InputError(
        f"{column.place(at)}: {quote(column.cells[at])} looks like a date without its year. Write "
        "dates as 2026-03-31, or give the days since the start."
    )


def is_dated(column: Column) -> bool:
    """Return whether a column holds dates or times of day."""
    sample = column.filled[:SAMPLE]
    compact = all(re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d", cell) for cell in sample)
    return bool(sample) and (compact or 2 * sum(map(is_date, sample)) > len(sample))


def times_of(column: Column, table: Table, choices: Choices, runs: Indices) -> Times:
    """Return a column's times as numbers. `runs` gives the run to which each row belongs.

    Dates and times of day become the hours, days or years since the earliest.
    """
    if not is_dated(column):
        return _counted(column, table, choices)
    if all(map(first_year, column.filled)):
        years = np.array([first_year(cell) for cell in column.cells], dtype=float)
        return Times(years, column.name, "Each season is counted by the year in which it begins.")
    cells = _stamps(column, table)
    filled = [i for i, cell in enumerate(column.cells) if not is_missing(cell)]
    stamps = _moments(column, filled, [cells[i] for i in filled], choices)
    stamps = _of_one_kind(column, filled, stamps)
    first, values = min(stamps), np.full(len(cells), np.nan)
    if first.year == NO_DAY.year:
        _check_midnight(column, filled, stamps, runs)
        unit, elapsed = "hours", [(stamp - first).total_seconds() / 3600 for stamp in stamps]
    elif len({(stamp.month, stamp.day, stamp.time()) for stamp in stamps}) == 1:
        unit, elapsed = "years", [float(stamp.year - first.year) for stamp in stamps]
    else:
        unit, elapsed = "days", [(stamp - first).total_seconds() / 86400 for stamp in stamps]
    values[filled] = elapsed
    origin = (
        cells[filled[stamps.index(first)]]
        if first.year == NO_DAY.year
        else f"{first.day} {first:%B} {first.year}"
    )
    return Times(values, unit, f"Time is counted in {unit} from {origin}.")


def _stamps(column: Column, table: Table) -> list[str]:
    """Return a column's dates, each with the time of day that stands beside it."""
    cells = [re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", cell) for cell in column.cells]
    if not (clock := _clock_beside(column, table)):
        return cells
    pairs = zip(cells, clock.cells, strict=True)
    return [f"{day} {'' if is_missing(hour) else hour}".strip() for day, hour in pairs]


def _of_one_kind(column: Column, filled: list[int], stamps: list[datetime]) -> list[datetime]:
    """Return the times all with dates or all without, or ask about a mixture.

    A spreadsheet stores a time past 24 hours as a date in the first year of its calendar. Such
    dates are converted back.
    """
    bare = [stamp.year == NO_DAY.year for stamp in stamps]
    if all(bare) or not any(bare):
        return stamps
    zeros = {NO_DAY.year: NO_DAY, 1900: datetime(1899, 12, 31), 1904: datetime(1904, 1, 1)}
    if any(stamp.year not in zeros for stamp in stamps):
        odd = [
            at for at, one in zip(filled, bare, strict=True) if one == (2 * sum(bare) <= len(bare))
        ]
        raise bad_cells(column, odd, "{} is not written like the other times. Give each its date.")
    return [NO_DAY + (stamp - zeros[stamp.year]) for stamp in stamps]


def _is_clock(column: Column) -> bool:
    """Return whether a column holds times of day with no date."""
    found = [moments(cell)[0] for cell in column.filled[:10]]
    return bool(found) and all(moment and moment.year == NO_DAY.year for moment in found)


def _check_midnight(
    column: Column, filled: list[int], stamps: list[datetime], runs: Indices
) -> None:
    """Refuse a clock that goes back within a run: past midnight, or past noon with no PM."""
    latest, last = max(stamps) - NO_DAY, dict[int, datetime]()
    allowed = timedelta(hours=0 if latest < timedelta(hours=13) else 12)
    for at, stamp in zip(filled, stamps, strict=True):
        if not latest.days and last.get(runs[at], stamp) - stamp > allowed:
            raise InputError(
                f"{column.place(at)}: the clock goes back, so the time is in doubt. Use 24 hours "
                "and add the date, or give the hours since the start. If another run begins "
                "there, number the runs in a column."
            )
        last[runs[at]] = stamp


def _moments(
    column: Column, filled: list[int], cells: list[str], choices: Choices
) -> list[datetime]:
    """Parse the dates in the one order of day and month that fits them all, or ask."""
    both = [moments(cell) for cell in cells]
    orders = [[pair[order] for pair in both] for order in (0, 1)]
    if choices.dates:
        orders = [orders[ORDERS.index(choice("dates", choices.dates, ORDERS))]]
    whole = [[moment for moment in order if moment] for order in orders if all(order)]
    if not whole:
        at = min(orders, key=lambda order: order.count(None)).index(None)
        if lacks_year(cells[at]):
            raise _no_year(column, filled[at])
        trouble = (
            "{} is not a date like the others. Dates such as 2026-03-31 are always understood."
        )
        raise bad_cells(column, [filled[at]], trouble)
    if whole[0] != whole[-1]:
        at = next(i for i, (a, b) in enumerate(both) if a != b)
        options = {
            name: f"{order[at].day} {order[at]:%B}"
            for name, order in zip(ORDERS, whole, strict=True)
        }
        text = f"{column.place(filled[at])}: is the day or the month first in {quote(cells[at])}?"
        raise Question(text, "dates", options)
    return whole[0]


def twins_in(table: Table) -> list[Column]:
    """Return the time columns of a table that has several of one kind, or else an empty list."""
    called: dict[str, list[Column]] = {}
    for column in (column for column in table.columns if column.numeric):
        # N(t) and eggs per day are no times.
        for word in sorted(_words(re.split(r"[(\[/]|\bper\b", h)[0] for h in column.headings)):
            if (
                word in words.TIME
                and (word != "min" or names_time(column, table))
                and _runs_on(column)
            ):
                called.setdefault(word, []).append(column)
    # The first decides, as wells from H1 to H12 are not hours.
    word, clocks = next(iter(called.items()), ("", []))
    clocks = max((group for group in called.values() if group[0] is clocks[0]), key=len, default=[])
    clocks = [clock for clock in clocks if _overlap(clock, clocks[0])]
    treatments = len(word) == 1 and len({len(_tokens(clock)) for clock in clocks}) > 1  # t, T1, T2
    return clocks if clocks[1:] and not treatments else []


def clocks_of(table: Table, clocks: list[Column]) -> dict[Column, Column]:
    """Map each other numeric column to its time column among `clocks`.

    The result is empty if some time column would go unused, as one time then serves all.
    """
    if not clocks:
        return {}
    shared = set.intersection(*map(_tokens, clocks))
    marks = {clock: _tokens(clock) - shared for clock in clocks}
    found = {c: _clock_of(c, marks) for c in table.columns if c.numeric and c not in clocks}
    return found if {*found.values()} == {*clocks} else {}


def _tokens(column: Column) -> set[str]:
    return _words(column.headings)


def _words(headings: Iterable[str]) -> set[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=\d)", " ", " ".join(headings))
    return set(simple(spaced).split())


def _values(column: Column) -> list[float]:
    return column.rough[~np.isnan(column.rough)].tolist()


def _runs_on(column: Column) -> bool:
    """Return whether a column holds dates, or numbers that fall only rarely, as between runs."""
    values = _values(column)
    back = sum(after < before for before, after in pairwise(values))
    return is_dated(column) or (len(set(values)) > 1 and back <= len(values) / 5)


def _overlap(one: Column, other: Column) -> bool:
    """Return whether two time columns can share a unit, as days and degree-days cannot."""
    if is_dated(one) or is_dated(other):
        return is_dated(one) and is_dated(other)
    first, second = _values(one), _values(other)
    shared = min(max(first), max(second)) - max(min(first), min(second))
    return shared >= 0.3 * (max(first + second) - min(first + second))


def _clock_of(column: Column, marks: dict[Column, set[str]]) -> Column:
    """Return the time column that is named after this column, or else the nearest to its left."""
    own = _tokens(column)
    named = [
        clock
        for clock, tokens in marks.items()
        if any(a == b or (len(a) > 2 and b.startswith(a)) for a in tokens for b in own)
    ]
    before = [clock for clock in marks if clock.index < column.index]
    return named[0] if len(named) == 1 else (before or [next(iter(marks))])[-1]
