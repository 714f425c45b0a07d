"""`lvapp.analyse` and `lvapp.plot`, for notebooks and lecture notes."""

import json
from collections.abc import Iterable
from numbers import Real
from typing import Any, TypeAlias
from urllib.parse import quote

import numpy as np
from plotly.graph_objects import Figure

from lvapp.analysis import Analysis
from lvapp.errors import InputError
from lvapp.exports.images import side_by_side
from lvapp.exports.record import analysis_record
from lvapp.link import HYPHENATED, read_link, read_pairs
from lvapp.numbers import write_number
from lvapp.scenario import Scenario

Value: TypeAlias = str | float | Iterable["Value"] | None

_LINES = ("start", "equations", "run-events", "data-rows")
"""The keys whose parts have ; between them."""


def analyse(link: str = "", **keys: Value) -> dict[str, Any]:
    """Return the record that `lvapp analyse` prints, for a link, keywords, or both.

    Keywords are the keys of a link, with _ for -, and they replace the link's own. None removes
    one. Bad input raises ValueError, with the page's message.

    >>> analyse(a12=1.6, a21=1.2, start=[(60, 20)])["regime"]
    'founder control'
    """
    return json.loads(json.dumps(analysis_record(_scenario(link, keys))))


def plot(link: str = "", **keys: Value) -> Figure:
    """Return a figure of the phase plane beside the time series. It takes what `analyse` takes.

    >>> plot(model="predator-prey", start=[(10, 5)]).layout.width
    980
    """
    with np.errstate(all="ignore"):
        return Figure(side_by_side(Analysis(_scenario(link, keys))))


def _scenario(link: str, keys: dict[str, Value]) -> Scenario:
    """Return the scenario of a link, with its keys replaced by the keywords."""
    if not isinstance(link, str):
        raise InputError(f"A link is text, such as “a12=1.6”, not {type(link).__name__}.")
    pairs = read_pairs(link)
    for name, value in keys.items():
        key = hyphenated if (hyphenated := name.replace("_", "-")) in HYPHENATED else name
        if value is None:
            pairs.pop(key, None)
        else:
            pairs[key] = _written(key, value, ";," if key in _LINES else ",")
    numbers = pairs.get("start", "").split(";")
    if not isinstance(keys.get("start", ""), str) and numbers[1:] and "," not in pairs["start"]:
        model = {key: pairs[key] for key in pairs.keys() - {"start", "selected"}}
        # Plain numbers are one point, or else each is a start of one species.
        pairs["start"] = (";" if len(_read(model).model.states) == 1 else ",").join(numbers)
    return _read(pairs) if keys else read_link(link)


def _read(pairs: dict[str, str]) -> Scenario:
    return read_link("&".join(f"{quote(k)}={quote(text, ',;')}" for k, text in pairs.items()))


def _written(key: str, value: Value, separators: str) -> str:
    """Return a keyword's value as a link spells it, with one separator for each level of lists."""
    if isinstance(value, str):
        return value
    if isinstance(value, Real | np.bool_):
        return write_number(float(value)) if abs(value) < 1e300 else str(value)
    if not isinstance(value, Iterable) or not separators:
        raise InputError(
            f"{key} takes a number, a text or a list, not this {type(value).__name__}."
        )
    parts = list(value)
    if key == "run-events" and separators[1:] and parts and isinstance(parts[0], Real):
        separators = ","  # one event
    return separators[0].join(_written(key, part, separators[1:]) for part in parts)
