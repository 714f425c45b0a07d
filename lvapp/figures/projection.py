"""Projects the states of one, two or three species onto a flat plot."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lvapp.figures.traces import literal
from lvapp.figures.viewport import Axis, Json, Margin, Size, Viewport, base_layout
from lvapp.models.model import Point
from lvapp.models.system import Array

MARGIN = Margin(left=52, right=10, top=24, bottom=42)
SPACE_MARGIN = Margin(left=10, right=10, top=24, bottom=6)
GUTTER = 10
"""Pixels added before an axis that starts at 0, so that markers on 0 are drawn whole."""
ROOM = 0.82
"""Half the shorter side of the three-species plot, in units of the side of its cube."""


@dataclass(frozen=True, eq=False)
class Plane:
    """A phase plot's viewport and margin, and the affine map from states to plot coordinates."""

    view: Viewport
    margin: Margin
    matrix: Array | None = None
    """The linear part of the map, or None if the two axes are simply the two species."""
    offset: Array | float = 0.0

    def project(self, states: Any) -> Array:
        """Return the plot coordinates (x row, y row) of states that have one row per species."""
        return states if self.matrix is None else self.matrix.dot(states) + self.offset

    def places(self, states: Sequence[Point]) -> Sequence[Sequence[float]]:
        """Return the plot coordinates of a few states, as one (x, y) pair for each."""
        if self.matrix is None or not states:
            return states
        return self.project(np.array(states, dtype=float).T).T.tolist()


def plane_of(window: Point, dimension: int, angles: Point, size: Size) -> Plane:
    """Return the phase plot that shows `window` in a figure of `size` pixels.

    `window` has the low and high end of each axis in turn. One species lies along y = 0. Three are
    seen from `angles`, the turn and the tilt in degrees.
    """
    if dimension >= 3:
        return _space(window, angles, size)
    width, height = MARGIN.inside(size)
    view = Viewport(
        Axis.with_gutter(window[0], window[1], width, GUTTER),
        Axis.with_gutter(window[2], window[3], height, GUTTER),
    )
    return Plane(view, MARGIN, np.array([[1.0], [0.0]]) if dimension == 1 else None)


def titled_layout(plane: Plane, titles: tuple[tuple[str, str], ...], zero_lines: bool) -> Json:
    """Return a plotly layout with axes that can be panned, given each one's (title, colour)."""
    # The vertical axis's title goes at its top, where even long tick labels cannot overlap it.
    places = (
        {"x": 1, "y": 0, "xanchor": "right", "yanchor": "top", "yshift": -20},
        {"x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom", "xshift": 2},
    )
    paper = {"xref": "paper", "yref": "paper", "showarrow": False}
    return base_layout(plane.margin) | {
        "xaxis": plane.view.x.layout(zeroline=zero_lines),
        "yaxis": plane.view.y.layout(zeroline=zero_lines),
        "annotations": [
            {"text": literal(text), "font": {"size": 14, "color": colour}, **paper, **place}
            for (text, colour), place in zip(titles, places, strict=True)
        ],
        "dragmode": "pan",
    }


def _space(window: Point, angles: Point, size: Size) -> Plane:
    """Return a parallel projection that shows the window as a cube in the middle of the plot."""
    width, height = SPACE_MARGIN.inside(size)
    across, up = ROOM * np.array([width, height]) / min(width, height)
    turn, tilt = np.radians(angles)
    right = [-np.sin(turn), np.cos(turn), 0]
    above = [-np.cos(turn) * np.sin(tilt), -np.sin(turn) * np.sin(tilt), np.cos(tilt)]
    ends = np.array(window, dtype=float).reshape(-1, 2)
    matrix = np.pad([right, above], ((0, 0), (0, len(ends) - 3))) / np.ptp(ends, axis=1)
    view = Viewport(Axis(-across, across, width), Axis(-up, up, height))
    return Plane(view, SPACE_MARGIN, matrix, -matrix.dot(ends.mean(axis=1))[:, None])
