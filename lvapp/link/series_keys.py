"""Reads and writes the link keys that choose the curves of the time series."""

from dataclasses import replace
from urllib.parse import quote as encode

from lvapp.link.points import parts_of
from lvapp.models.quantities import quantity_of
from lvapp.scenario import Scenario

KEYS = ("series-show",)


def pairs_of(scenario: Scenario) -> dict[str, str]:
    """Return the text of each key. It is empty for those at their defaults."""
    return {"series-show": encode(";".join(scenario.series.shown), ";,()+*/'")}


def read(scenario: Scenario, key: str, text: str) -> Scenario:
    """Return the scenario with one of the keys set."""
    shown = tuple(quantity_of(scenario.model, part).text for part in parts_of(text, ";"))
    return replace(scenario, series=replace(scenario.series, shown=shown))
