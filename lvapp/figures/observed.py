"""The data that a scenario carries, on the explorer's plots."""

import numpy as np

from lvapp.figures import style
from lvapp.figures.traces import markers
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array
from lvapp.scenario import Scenario
from lvapp.scenario.reveal import Part, shown

SYMBOLS = ("circle", "diamond", "square")


def on_plane(scenario: Scenario, view: Viewport) -> list[Json]:
    """Small, so that they are not taken for equilibria. A row needs both its counts."""
    if (rows := _rows(scenario)) is None:
        return []
    points = rows[1:, view.shows(rows[1:])]
    return [markers("data", view, points, "diamond", 3.5, style.METHOD, style.METHOD)]


def on_series(scenario: Scenario, i: int, view: Viewport) -> list[Json]:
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
    visible = scenario.observed and Part.TRAJECTORIES in shown(scenario)
    return np.array(scenario.observed, dtype=float).T if visible else None
