"""Projects states onto a flat plot, through the quantities on its two or three axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lvapp.analysis import Analysis
from lvapp.figures import style
from lvapp.figures.traces import literal
from lvapp.figures.viewport import Axis, Json, Margin, Size, Viewport, base_layout
from lvapp.models.model import Point
from lvapp.models.starts import time_of
from lvapp.models.system import Array
from lvapp.scenario import Scenario
from lvapp.view.axes import Axes, Plot
from lvapp.view.axis_ends import screen_directions
from lvapp.view.phase_view import PhaseView

MARGIN = Margin(left=52, right=10, top=24, bottom=42)
SPACE_MARGIN = Margin(left=10, right=10, top=24, bottom=6)
GUTTER = 10
"""Pixels added before an axis that starts at 0, so that markers on 0 are drawn whole."""
ROOM = 0.82
"""Half the shorter side of the plot of a box, in units of the box's side."""


@dataclass(frozen=True, eq=False)
class Plane:
    """A phase plot's viewport and margin, and the map from states to plot coordinates."""

    view: Viewport
    margin: Margin
    phase: PhaseView
    axes: Axes
    values: Point
    """The parameters' values, which an expression on an axis may use."""
    moment: float = 0.0
    """The time whose field is drawn."""

    def project(self, states: Array, times: Array | float = np.nan) -> Array:
        """Return the plot coordinates (x row, y row) of states that have one row per variable.

        On axes that depend on the time, states without `times` have no place, and give NaN.
        """
        rows = self.axes.at(self.values, states, times)
        return self.in_box(self.phase.shares(rows)) if self.axes.kind is Plot.BOX else rows

    def in_box(self, shares: Array) -> Array:
        """Return the plot coordinates of points given as fractions of a box's three sides."""
        return screen_directions(self.phase.angles).dot(shares - 0.5)

    def places(self, states: Sequence[Point], timed: bool = False) -> Sequence[Sequence[float]]:
        """Return an (x, y) pair for each of a few states. If `timed`, they are starts."""
        if self.axes.whole or not states:
            return states
        if timed and self.axes.kind is Plot.COBWEB:
            return [(start[0], self.ground) for start in states]
        times = np.array([*map(time_of, states)]) if timed else np.nan
        return self.project(np.array(states, dtype=float).T, times).T.tolist()

    @property
    def ground(self) -> float:
        """The height at which a cobweb's starts lie: 0, or else the edge that is nearest to it."""
        return min(max(0.0, self.view.y.low), self.view.y.high)

    def for_run(self, run: Scenario) -> "Plane":
        """Return the same plot for a kept run, whose expressions use that run's values."""
        return replace(self, axes=self.axes.of_model(run.model), values=run.values)


def plane_of(analysis: Analysis, size: Size, moment: float | None = None) -> Plane:
    """Return the phase plot in a figure of `size` pixels, by default at the scenario's moment."""
    phase, axes = analysis.phase_view, analysis.axes
    margin = SPACE_MARGIN if axes.kind is Plot.BOX else MARGIN
    pixels = margin.inside(size)
    if axes.kind is Plot.BOX:
        x, y = (Axis(-ROOM * n / min(pixels), ROOM * n / min(pixels), n) for n in pixels)
    else:
        x, y = (
            Axis(*ends, length, log=True) if log else Axis.with_gutter(*ends, length, GUTTER)
            for ends, length, log in zip(phase.ends, pixels, axes.logs, strict=True)
        )
    moment = phase.settings.moment if moment is None else moment
    if axes.model.discrete:
        moment = min(max(math.floor(moment), 0), analysis.scenario.duration)
    return Plane(Viewport(x, y), margin, phase, axes, analysis.scenario.values, moment)


def axis_colours(axes: Axes) -> list[str]:
    """Return the colour of each axis: its variable's, or else that of ink."""
    return [style.INK if i is None else style.SPECIES[i] for i in axes.variables]


def titled_layout(plane: Plane, titles: Sequence[str], zero_lines: bool) -> Json:
    """Return a plotly layout with two axes that can be panned, given their titles."""
    # The vertical axis's title goes at its top, where even long tick labels cannot overlap it.
    places = (
        {"x": 1, "y": 0, "xanchor": "right", "yanchor": "top", "yshift": -20},
        {"x": 0, "y": 1, "xanchor": "left", "yanchor": "bottom", "xshift": 2},
    )
    paper = {"xref": "paper", "yref": "paper", "showarrow": False}
    x, y = plane.view.x, plane.view.y
    across, up = (
        axis.whole_ticks() if one.is_time and plane.axes.model.discrete else axis.log_ticks(spacing)
        for axis, one, spacing in zip((x, y), plane.axes.quantities, (45, 30), strict=True)
    )
    return base_layout(plane.margin) | {
        "xaxis": x.layout(zeroline=zero_lines, **across),
        "yaxis": y.layout(zeroline=zero_lines, **up),
        "annotations": [
            {"text": literal(text), "font": {"size": 14, "color": colour}, **paper, **place}
            for text, colour, place in zip(titles, axis_colours(plane.axes), places, strict=True)
        ],
        "dragmode": "pan",
    }
