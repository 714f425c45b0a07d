"""Tables in which each species has a time column of its own."""

import re
from collections.abc import Iterable
from itertools import pairwise

from lvapp.data import vocabulary as words
from lvapp.data.cells import readings
from lvapp.data.columns import SAMPLE, Column, Table, simple
from lvapp.data.times import is_dated


def twins_in(table: Table) -> list[Column]:
    """The columns that are times of one kind, if there are several."""
    called: dict[str, list[Column]] = {}
    for column in (column for column in table.columns if column.numeric):
        # N(t) and eggs per day are no times.
        for word in sorted(_words(re.split(r"[(\[/]|\bper\b", h)[0] for h in column.headings)):
            if word in words.TIME and _runs_on(column):
                called.setdefault(word, []).append(column)
    # The first decides, as wells from H1 to H12 are not hours.
    word, clocks = next(iter(called.items()), ("", []))
    clocks = max((group for group in called.values() if group[0] is clocks[0]), key=len, default=[])
    clocks = [clock for clock in clocks if _overlap(clock, clocks[0])]
    treatments = len(word) == 1 and len({len(_tokens(clock)) for clock in clocks}) > 1  # t, T1, T2
    return clocks if clocks[1:] and not treatments else []


def clocks_of(table: Table, clocks: list[Column]) -> dict[Column, Column]:
    """Which of these is the time of each other column, or nothing if one time serves all."""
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
    pairs = map(readings, column.filled[:: len(column.filled) // SAMPLE + 1])
    return [value for a, b in pairs if (value := b if a is None else a) is not None]


def _runs_on(column: Column) -> bool:
    """It goes back only where another run begins."""
    values = _values(column)
    back = sum(after < before for before, after in pairwise(values))
    return is_dated(column) or (len(set(values)) > 1 and back <= len(values) / 5)


def _overlap(one: Column, other: Column) -> bool:
    """Whether they can be in one unit, as days and degree-days are not."""
    if is_dated(one) or is_dated(other):
        return is_dated(one) and is_dated(other)
    first, second = _values(one), _values(other)
    shared = min(max(first), max(second)) - max(min(first), min(second))
    return shared >= 0.3 * (max(first + second) - min(first + second))


def _clock_of(column: Column, marks: dict[Column, set[str]]) -> Column:
    """The one that is named after it, or else the nearest before it."""
    own = _tokens(column)
    named = [
        clock
        for clock, tokens in marks.items()
        if any(a == b or (len(a) > 2 and b.startswith(a)) for a in tokens for b in own)
    ]
    before = [clock for clock in marks if clock.index < column.index]
    return named[0] if len(named) == 1 else (before or [next(iter(marks))])[-1]
