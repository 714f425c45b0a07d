"""How the states of one, two or three species are placed on a flat plot."""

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
ROOM = 0.82
"""Half the shorter side of the plot of three species, whose box has sides of 1."""


@dataclass(frozen=True, eq=False)
class Plane:
    view: Viewport
    margin: Margin
    matrix: Array | None = None
    """None where the two axes are the two species."""
    offset: Array | float = 0.0

    def project(self, states: Any) -> Array:
        return states if self.matrix is None else self.matrix.dot(states) + self.offset

    def places(self, states: Sequence[Point]) -> Sequence[Sequence[float]]:
        """The same for a few states, one by one."""
        if self.matrix is None or not states:
            return states
        return self.project(np.array(states, dtype=float).T).T.tolist()


def plane_of(window: Point, dimension: int, angles: Point, size: Size) -> Plane:
    if dimension == 3:
        return _space(window, angles, size)
    width, height = MARGIN.inside(size)
    view = Viewport(
        Axis.with_gutter(window[0], window[1], width, GUTTER),
        Axis.with_gutter(window[2], window[3], height, GUTTER),
    )
    return Plane(view, MARGIN, np.array([[1.0], [0.0]]) if dimension == 1 else None)


def titled_layout(plane: Plane, titles: tuple[tuple[str, str], ...], zero_lines: bool) -> Json:
    """Axes that can be panned, with a title and its colour for each."""
    # The vertical axis is titled at its head, where no tick label can reach, however long.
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
    """A parallel projection of the window, as a cube about the middle of the plot."""
    width, height = SPACE_MARGIN.inside(size)
    across, up = ROOM * np.array([width, height]) / min(width, height)
    turn, tilt = np.radians(angles)
    right = [-np.sin(turn), np.cos(turn), 0]
    above = [-np.cos(turn) * np.sin(tilt), -np.sin(turn) * np.sin(tilt), np.cos(tilt)]
    ends = np.array(window, dtype=float).reshape(3, 2)
    matrix = np.array([right, above]) / np.ptp(ends, axis=1)
    view = Viewport(Axis(-across, across, width), Axis(-up, up, height))
    return Plane(view, SPACE_MARGIN, matrix, -matrix.dot(ends.mean(axis=1))[:, None])
