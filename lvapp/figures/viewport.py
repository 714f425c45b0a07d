"""Converts between data values and pixels, for things that have a fixed size on screen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lvapp.figures import style
from lvapp.lazy import lazy
from lvapp.models.system import Array

Json = dict[str, Any]
Size = tuple[int, int]
Pixel = tuple[float, float]
_BITS = np.array([1, 2, 4, 8], np.uint8)


@dataclass(frozen=True)
class Axis:
    """One axis of a plot: the values at its ends, its length in pixels, and whether it is log."""

    low: float
    high: float
    pixels: float
    log: bool = False

    @classmethod
    def with_gutter(cls, low: float, high: float, pixels: float, gutter: float) -> "Axis":
        """Return a linear axis. If `low` is 0, it starts `gutter` pixels before 0 instead.

        Markers and lines that lie on 0 are then drawn whole.
        """
        return cls(low or -high * gutter / (pixels - gutter), high, pixels)

    @lazy
    def range(self) -> tuple[float, float]:
        """The ends as plotly takes them, which on a log axis is as base-10 logarithms."""
        return (math.log10(self.low), math.log10(self.high)) if self.log else (self.low, self.high)

    @lazy
    def scale(self) -> float:
        """Pixels per unit, or per decade on a log axis."""
        low, high = self.range
        return self.pixels / (high - low)

    @lazy
    def dtype(self) -> str:
        """The precision to send values in: "f4", or "f8" if single precision would visibly err."""
        span = self.high - self.low
        return "f8" if self.log or span < 1e-3 * abs(self.high) or span < 1e-20 else "f4"

    def to_pixels(self, values: Any) -> Any:
        """Convert values to pixels from the low end."""
        return ((np.log10(values) if self.log else values) - self.range[0]) * self.scale

    def to_values(self, pixels: Any) -> Any:
        """Convert pixels from the low end to values."""
        linear = pixels / self.scale + self.range[0]
        return 10.0**linear if self.log else linear

    def log_ticks(self, spacing: float) -> Json:
        """Return plotly settings for round ticks about `spacing` pixels apart, or {} if linear."""
        if not self.log:
            return {}
        if self.range[1] - self.range[0] > (3 if self.scale > 4 * spacing else 2):
            return {"dtick": math.ceil(spacing / self.scale)}
        if self.high > 8 * self.low:
            decades = range(math.floor(self.range[0]), math.ceil(self.range[1]) + 1)
            values = [float(f"{lead}e{power}") for power in decades for lead in (1, 2, 5)]
        else:
            step = 10.0 ** math.floor(math.log10((self.high - self.low) / 2))
            step *= next(n for n in (1, 2, 5, 10) if (self.high - self.low) / (n * step) < 7)
            values = (step * np.arange(self.low // step, self.high // step + 1)).tolist()
        shown = [n for n in values if self.low <= n <= self.high]
        return {"tickvals": shown, "ticktext": [f"{n:.10g}".replace("-", "−") for n in shown]}

    def whole_ticks(self) -> Json:
        """Return plotly settings that keep the ticks to whole numbers."""
        return {"dtick": 1} if self.high - self.low <= self.layout()["nticks"] else {}

    def layout(self, **more: Any) -> Json:
        """Return plotly's settings for this axis, with `more` added or overriding them."""
        return {
            "type": "log" if self.log else "linear",
            "range": self.range,
            "exponentformat": "power",
            "minexponent": 4,
            "nticks": max(5, int(self.pixels / 55)),  # with fewer, 0 could be the only tick
            "tickfont": {"size": 12, "color": style.QUIET},
            "ticklabelstandoff": 3,
            "showgrid": False,
            "zerolinecolor": style.FADED,
            "automargin": False,
            **more,
        }


@dataclass(frozen=True)
class Margin:
    """The pixels between a plotting area and each edge of its figure."""

    left: int
    right: int
    top: int
    bottom: int

    def inside(self, size: Size) -> Size:
        """Return the size of the plotting area in a figure of this size."""
        return size[0] - self.left - self.right, size[1] - self.top - self.bottom

    def layout(self) -> Json:
        """Return the margin as plotly's `layout.margin`."""
        return {"l": self.left, "r": self.right, "t": self.top, "b": self.bottom}


@dataclass(frozen=True)
class Viewport:
    """A plotting area. Pixels count from its lower left corner; arrays are (x row, y row)."""

    x: Axis
    y: Axis

    @lazy
    def box(self) -> tuple[float, float, float, float]:
        """The values at the edges: left, right, bottom, top."""
        return self.x.low, self.x.high, self.y.low, self.y.high

    @lazy
    def scales(self) -> Array:
        """The pixels per unit (or decade) of x and of y, as a column."""
        return np.array([[self.x.scale], [self.y.scale]])

    @lazy
    def _corner(self) -> Array | None:
        """The values at the lower left corner, as a column, or None if an axis is logarithmic."""
        return None if self.x.log or self.y.log else np.array([[self.x.low], [self.y.low]])

    def pixel(self, point: Sequence[float]) -> Pixel:
        """Convert one point to pixels. For a few points, this is much quicker than using arrays."""
        return self.x.to_pixels(point[0]), self.y.to_pixels(point[1])

    def to_pixels(self, points: Any) -> Array:
        """Convert points from data values to pixels."""
        if self._corner is None:
            return np.array(self.pixel(points))
        return (points - self._corner) * self.scales

    def to_values(self, pixels: Array) -> Array:
        """Convert points from pixels to data values."""
        if self._corner is None:
            return np.array([self.x.to_values(pixels[0]), self.y.to_values(pixels[1])])
        return pixels / self.scales + self._corner

    @np.errstate(all="ignore")
    def directions(self, vectors: Array, at: Array | None = None) -> Array:
        """Convert vectors in data units to unit vectors on screen. A zero vector gives NaN.

        Arrows drawn along them follow the curves, whatever the scales of the two axes. On a log
        axis that depends on the points that they are `at`.
        """
        moves = self.moves(vectors, at)
        return moves / np.hypot(moves[0], moves[1])

    def moves(self, vectors: Array, at: Array | None = None) -> Array:
        """Convert vectors in data units, each at a point if an axis is logarithmic, to pixels."""
        moves = vectors * self.scales
        if self._corner is None and at is not None:
            return moves / np.where([[self.x.log], [self.y.log]], at * math.log(10), 1)
        return moves

    def holds(self, points: Array) -> bool:
        """Return whether a whole line is in view, ignoring NaN. Most are, and need no clipping."""
        if not points.size:
            return True
        least, most = np.fmin.reduce(points, 1).tolist(), np.fmax.reduce(points, 1).tolist()
        return self.shows(least) and self.shows(most)

    def shows(self, points: Any) -> Any:
        """Return whether a point is in view, or a mask for an array of points."""
        x, y = points
        return (self.x.low <= x) & (x <= self.x.high) & (self.y.low <= y) & (y <= self.y.high)

    def crossed_by(self, points: Array) -> Any:
        """Return, for each segment of a line, whether it may pass through the view.

        It is False only if both ends lie beyond the same edge.
        """
        sides = self.sides_of(points)
        return sides[:-1] & sides[1:] == 0

    def sides_of(self, points: Array) -> Any:
        """Return each point's outcode: a bit for each edge of the view that it lies beyond."""
        x, y = points
        beyond = x < self.x.low, x > self.x.high, y < self.y.low, y > self.y.high
        return _BITS.dot(np.array(beyond).view(np.uint8))


def base_layout(margin: Margin) -> Json:
    """Return the plotly layout that all figures share: font, background, no legend and no hover."""
    return {
        "margin": {**margin.layout(), "autoexpand": False},
        "font": {"family": style.FONT, "size": style.TEXT_SIZE, "color": style.INK},
        "paper_bgcolor": style.PAPER,
        "plot_bgcolor": style.PAPER,
        "showlegend": False,
        "hovermode": False,
    }
