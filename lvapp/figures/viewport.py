"""The mapping between values and pixels, for things that have a size on screen."""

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

    @lazy
    def scales(self) -> Array:
        return np.array([[self.x.scale], [self.y.scale]])

    @lazy
    def _corner(self) -> Array | None:
        """Of linear axes."""
        return None if self.x.log or self.y.log else np.array([[self.x.low], [self.y.low]])

    def pixel(self, point: Sequence[float]) -> Pixel:
        """Of one point. For a few, plain floats are much quicker than arrays."""
        return self.x.to_pixels(point[0]), self.y.to_pixels(point[1])

    def to_pixels(self, points: Any) -> Array:
        if self._corner is None:
            return np.array(self.pixel(points))
        return (points - self._corner) * self.scales

    def to_values(self, pixels: Array) -> Array:
        if self._corner is None:
            return np.array([self.x.to_values(pixels[0]), self.y.to_values(pixels[1])])
        return pixels / self.scales + self._corner

    @np.errstate(all="ignore")
    def directions(self, vectors: Array) -> Array:
        """Unit vectors on screen, so arrows follow the curves at any scales. NaN for zero."""
        moves = vectors * self.scales
        return moves / np.hypot(moves[0], moves[1])

    def holds(self, points: Array) -> bool:
        """Whether all of a line is in view, as most are. Then nothing need be cut."""
        if not points.size:
            return True
        least, most = np.fmin.reduce(points, 1).tolist(), np.fmax.reduce(points, 1).tolist()
        return self.shows(least) and self.shows(most)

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
