"""A preset at a glance: its nullclines and its stable equilibria."""

from dataclasses import dataclass

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.nullclines import nullcline
from lvapp.figures.viewport import Axis, Viewport

WIDTH, HEIGHT = 52, 34


@dataclass(frozen=True)
class Thumbnail:
    """In pixels from the lower left corner."""

    lines: list[list[float]]
    """Per species: x, y, x, y."""
    dots: list[list[float]]


def thumbnail(analysis: Analysis) -> Thumbnail:
    _, right, _, top = analysis.fitted.window
    view = Viewport(Axis(0, right, WIDTH), Axis(0, top, HEIGHT))
    ends = [view.to_pixels(nullcline(analysis.system, i, view.box).T) for i in range(2)]
    stable = [e.point for e in analysis.portrait.equilibria if e.kind.stability == "stable"]
    return Thumbnail(
        lines=[line.T.ravel().round(1).tolist() for line in ends],
        dots=[np.round(view.to_pixels(point), 1).tolist() for point in stable],
    )
