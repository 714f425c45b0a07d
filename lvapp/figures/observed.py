"""Draws a scenario's observed data on the phase plane and the time series."""

import numpy as np

from lvapp.figures import style
from lvapp.figures.traces import markers
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array
from lvapp.scenario import Scenario
from lvapp.scenario.reveal import Part, shown

SYMBOLS = ("circle", "diamond", "square")
"""The marker of each species in the time series."""


def on_plane(scenario: Scenario, view: Viewport) -> list[Json]:
    """Return markers for the observations that have counts of both species.

    They are small, so that they are not mistaken for equilibria.
    """
    if (rows := _rows(scenario)) is None:
        return []
    points = rows[1:, view.shows(rows[1:])]
    return [markers("data", view, points, "diamond", 3.5, style.METHOD, style.METHOD)]


def on_series(scenario: Scenario, i: int, view: Viewport) -> list[Json]:
    """Return markers for the observed counts of species `i` against time."""
    if (rows := _rows(scenario)) is None:
        return []
    at = rows[[0, i + 1]]
    return [
        markers(
            f"data {i + 1}",
            view,
            at[:, view.shows(at)],
            SYMBOLS[i],
            4,
            style.PAPER,
            style.SPECIES[i],
        )
    ]


def _rows(scenario: Scenario) -> Array | None:
    """Return a row of times and one per species, or None if there are no data or they are hidden.

    A missing count is NaN.
    """
    visible = scenario.observed and Part.TRAJECTORIES in shown(scenario)
    return np.array(scenario.observed, dtype=float).T if visible else None
