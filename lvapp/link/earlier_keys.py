"""The keys of links that remember what an edit of the equations has taken out."""

import re
from dataclasses import replace

from lvapp import scenario as limits
from lvapp.errors import InputError, quote
from lvapp.link.points import parts_of, write_starts
from lvapp.models.model import Domain, Point
from lvapp.models.starts import start_at
from lvapp.numbers import Limits, read_number, write_number
from lvapp.scenario import Scenario

KEYS = ("earlier-values", "earlier-starts")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_'`]{0,60}")
_VALUES, _STARTS = Limits(Domain.ANY, 1e-30, 1e15), Limits(Domain.ANY, 1e-300, 1e15)


def pairs_of(scenario: Scenario) -> dict[str, str]:
    """Return the text of each key, as in K1:120/b:2 and x,y:10,20;30,40."""
    values = (f"{name}:{write_number(value)}" for name, value in scenario.earlier_values)
    starts = (
        f"{','.join(names)}:{write_starts(points)}" for names, points in scenario.earlier_starts
    )
    return dict(zip(KEYS, ("/".join(values), "/".join(starts)), strict=True))


def read(scenario: Scenario, key: str, text: str) -> Scenario:
    """Return the scenario with what one of the keys says."""
    parts = [part.partition(":")[::2] for part in parts_of(text, "/")]
    if len(parts) > limits.MAX_EARLIER:
        raise InputError(f"{key} has {len(parts)} parts: the limit is {limits.MAX_EARLIER}.")
    if key == KEYS[0]:
        values = [(_checked(key, name), read_number(n, key, _VALUES)) for name, n in parts]
        return replace(scenario, earlier_values=tuple(values))
    remembered = []
    for names, points in parts:
        variables = tuple(_checked(key, name) for name in names.split(","))
        rows = [point.split(",") for point in parts_of(points, ";")]
        if len(rows) > limits.MAX_KEPT_STARTS or any(len(row) != len(variables) for row in rows):
            raise InputError(f"{key} must have up to {limits.MAX_KEPT_STARTS} points, as x,y:1,2.")
        starts = tuple(_start(key, row) for row in rows)
        remembered.append((variables, starts))
    return replace(scenario, earlier_starts=tuple(remembered))


def _start(key: str, texts: list[str]) -> Point:
    last, late, time = texts[-1].partition("@")
    point = tuple(read_number(n, key, _STARTS) for n in (*texts[:-1], last))
    return start_at(point, read_number(time, key, limits.MOMENT_LIMITS) if late else 0)


def _checked(key: str, name: str) -> str:
    if not _NAME.fullmatch(name):
        raise InputError(f"{key}: {quote(name)} is not a name.")
    return name
