"""Draws a scenario's observed data on the phase plane and the time series."""

import numpy as np

from lvapp.figures import style
from lvapp.figures.projection import Plane
from lvapp.figures.traces import markers
from lvapp.figures.viewport import Json
from lvapp.models.system import Array
from lvapp.scenario import Scenario
from lvapp.scenario.reveal import Part, shown

SYMBOLS = ("circle", "diamond", "square")
"""The marker of each species in the time series."""


def on_plane(scenario: Scenario, plane: Plane) -> list[Json]:
    """Return markers for the observations that have counts of all that the axes need.

    They are small, so that they are not mistaken for equilibria.
    """
    if (rows := _rows(scenario)) is None:
        return []
    view, points = plane.view, plane.project(rows[1:], rows[0])
    points = points[:, view.shows(points)]
    return [markers("data", view, points, "diamond", 3.5, style.METHOD, style.METHOD)]


def _rows(scenario: Scenario) -> Array | None:
    """Return a row of times and one per species, or None if there are no data or they are hidden.

    A missing count is NaN.
    """
    visible = scenario.observed and Part.TRAJECTORIES in shown(scenario)
    return np.array(scenario.observed, dtype=float).T if visible else None
