"""Reads and writes the link keys that choose the curves of the time series and their scales."""

from dataclasses import replace
from urllib.parse import quote as encode

from lvapp.errors import InputError
from lvapp.link.points import parts_of
from lvapp.models.model import Domain
from lvapp.numbers import Limits, read_number, write_point
from lvapp.scenario import NARROWEST_WINDOW, Scenario
from lvapp.scenario.series import Range
from lvapp.view.curves import chosen_texts, with_curves

KEYS = ("series-show", "series-ranges")
END_LIMITS = Limits(Domain.ANY, 1e-60, 1e18)


def pairs_of(scenario: Scenario) -> dict[str, str]:
    """Return the text of each key. It is empty for those at their defaults."""
    ranges = scenario.series.ranges if scenario.ceiling else ()
    return {
        "series-show": encode(";".join(chosen_texts(scenario)), ";,()+*/'"),
        "series-ranges": ";".join(map(write_point, ranges)),
    }


def read(scenario: Scenario, key: str, text: str) -> Scenario:
    """Return the scenario with one of the keys set."""
    if key == "series-show":
        try:
            series = with_curves(scenario, parts_of(text, ";")).series
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
        return replace(scenario, series=replace(series, ranges=scenario.series.ranges))
    ranges = tuple(_read_range(part, key) for part in parts_of(text, ";"))
    if len(set(ranges)) > 2:
        raise InputError(f"{key} may have two different ranges at most, one for each side.")
    return replace(scenario, series=replace(scenario.series, ranges=ranges))


def _read_range(text: str, key: str) -> Range:
    ends = [read_number(end, key, END_LIMITS) for end in text.split(",")]
    if len(ends) != 2 or ends[1] - ends[0] <= NARROWEST_WINDOW * max(map(abs, ends)):
        raise InputError(f"{key} must have bottom,top for each curve, with the top well above.")
    return ends[0], ends[1]
