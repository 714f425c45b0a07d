"""The mapping between values and pixels, for things that have a size on screen."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from lvapp.figures import style
from lvapp.lazy import lazy
from lvapp.models.system import Array

Json = dict[str, Any]
_BITS = np.array([1, 2, 4, 8], np.uint8)
Size = tuple[int, int]


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    pixels: float
    log: bool = False

    @classmethod
    def with_gutter(cls, low: float, high: float, pixels: float, gutter: float) -> "Axis":
        """An axis that starts `gutter` pixels before 0, so that what lies on 0 is drawn whole."""
        return cls(low or -high * gutter / (pixels - gutter), high, pixels)

    @lazy
    def range(self) -> tuple[float, float]:
        """The ends as plotly takes them."""
        return (math.log10(self.low), math.log10(self.high)) if self.log else (self.low, self.high)

    @lazy
    def scale(self) -> float:
        """Pixels per unit, or per decade."""
        low, high = self.range
        return self.pixels / (high - low)

    @lazy
    def dtype(self) -> str:
        """Single precision, unless it would show."""
        span = self.high - self.low
        return "f8" if self.log or span < 1e-3 * abs(self.high) or span < 1e-20 else "f4"

    def to_pixels(self, values: Any) -> Any:
        return ((np.log10(values) if self.log else values) - self.range[0]) * self.scale

    def to_values(self, pixels: Any) -> Any:
        linear = pixels / self.scale + self.range[0]
        return 10.0**linear if self.log else linear

    def layout(self, **more: Any) -> Json:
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
    left: int
    right: int
    top: int
    bottom: int

    def inside(self, size: Size) -> Size:
        return size[0] - self.left - self.right, size[1] - self.top - self.bottom

    def layout(self) -> Json:
        return {"l": self.left, "r": self.right, "t": self.top, "b": self.bottom}


@dataclass(frozen=True)
class Viewport:
    """A plotting area. Pixels count from its lower left corner; arrays are (x row, y row)."""

    x: Axis
    y: Axis

    @lazy
    def box(self) -> tuple[float, float, float, float]:
        return self.x.low, self.x.high, self.y.low, self.y.high

    def to_pixels(self, points: Any) -> Array:
        return np.array([self.x.to_pixels(points[0]), self.y.to_pixels(points[1])])

    def to_values(self, pixels: Any) -> Array:
        return np.array([self.x.to_values(pixels[0]), self.y.to_values(pixels[1])])

    def directions(self, vectors: Array) -> Array:
        """Unit vectors on screen, so arrows follow the curves at any scales. NaN for zero."""
        x, y = vectors[0] * self.x.scale, vectors[1] * self.y.scale
        length = np.hypot(x, y)
        return np.array([x, y]) / np.where(length > 0, length, np.nan)

    def shows(self, points: Any) -> Any:
        x, y = points
        return (self.x.low <= x) & (x <= self.x.high) & (self.y.low <= y) & (y <= self.y.high)

    def crossed_by(self, points: Array) -> Any:
        """For each segment of a line, whether it may pass through the view."""
        sides = self.sides_of(points)
        return sides[:-1] & sides[1:] == 0

    def sides_of(self, points: Array) -> Any:
        """For each point, one bit for each side of the view that it lies beyond."""
        x, y = points
        beyond = x < self.x.low, x > self.x.high, y < self.y.low, y > self.y.high
        return _BITS.dot(np.array(beyond).view(np.uint8))


def base_layout(margin: Margin) -> Json:
    return {
        "margin": {**margin.layout(), "autoexpand": False},
        "font": {"family": style.FONT, "size": style.TEXT_SIZE, "color": style.INK},
        "paper_bgcolor": style.PAPER,
        "plot_bgcolor": style.PAPER,
        "showlegend": False,
        "hovermode": False,
    }
