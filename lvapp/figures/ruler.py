"""Finds points by their distance in pixels along lines on screen."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from lvapp.figures.traces import join
from lvapp.figures.viewport import Pixel, Viewport
from lvapp.models.system import Array

MOST_MARKS = 8000
"""The most points that `Ruler.marks` returns. On longer lines they are spaced more widely."""


class Ruler:
    """Measures arc length on screen along several lines. A NaN is a gap, which has no length."""

    def __init__(self, view: Viewport, lines: Sequence[Array]) -> None:
        x, y = view.to_pixels(join(lines))
        self._view, self._pixels = view, x + 1j * y
        self._along = np.zeros(len(x))
        np.fmax(abs(self._pixels[1:] - self._pixels[:-1]), 0).cumsum(out=self._along[1:])
        gaps = accumulate(line.shape[1] + 1 for line in lines)
        self._ends = [0.0, *(self._along.item(gap - 1) for gap in gaps)]

    def at(self, line: int, shares: Sequence[float]) -> list[Pixel]:
        """Return the pixels at fractions `shares` of one line's length, or [] if that is 0."""
        start, end = self._ends[line : line + 2]
        wanted = [start + share * (end - start) for share in shares]
        return [(z.real, z.imag) for z in self._find(wanted).tolist()] if end > start else []

    def marks(self, spacing: float) -> Array:
        """Return pixels (x row, y row) every `spacing` along the lines, where they are in view."""
        if not (length := self._ends[-1]):
            return np.empty((2, 0))
        marks = self._find(np.arange(0, length, max(spacing, length / MOST_MARKS)))
        pixels = marks.view(float).reshape(-1, 2)
        shown = (pixels >= 0) & (pixels <= (self._view.x.pixels, self._view.y.pixels))
        return pixels.compress(shown[:, 0] & shown[:, 1], axis=0).T

    def _find(self, distances: Array | list[float]) -> Array:
        return np.interp(distances, self._along, self._pixels)
