"""Puts labels where they cover no other label, and as little else as possible."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any
from unicodedata import east_asian_width

import numpy as np

from lvapp.figures import style, traces
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array

Spot = tuple[float, float, float, float]
"""A pixel, and the direction from it in which the label lies, with each part −1, 0 or 1."""

GAP = 7
HALF_HEIGHT = 0.55 * style.TEXT_SIZE
CELL = 2
"""The plot is mapped in squares of this many pixels."""
MOST_MARKS = 8000
_NARROW = frozenset("₀₁₂₃₄₅₆₇₈₉ ./iltr")


class Labels:
    """The labels of one plot, placed in order of importance."""

    def __init__(self, view: Viewport) -> None:
        self.view = view
        shape = int(view.x.pixels / CELL) + 1, int(view.y.pixels / CELL) + 1
        self._crossed, self._taken = np.zeros(shape, bool), np.zeros(shape, bool)
        self._placed: list[tuple[float, float, str, str]] = []

    def avoid_line(self, pixels: Array) -> None:
        """Prefer places that this line, which may be broken by NaN, does not cross."""
        x, y = _cells(marks_along(self.view, pixels, 5))
        self._crossed[x, y] = True

    def reserve(self, points: Array, radius: float) -> None:
        """Never cover these places."""
        for x, y in self.view.to_pixels(points).T.tolist():
            if 0 <= x <= self.view.x.pixels and 0 <= y <= self.view.y.pixels:
                self._taken[_area(max(x, radius), max(y, radius), radius, radius)] = True

    def place(self, text: str, colour: str, spots: Iterable[Spot], strict: bool = False) -> bool:
        """Put the text at the first of the clearest spots. Leave it out if none is free.

        If `strict`, a spot that a line crosses is not free.
        """
        half_width, best = _half_width(text), None
        right, top = self.view.x.pixels - half_width, self.view.y.pixels - HALF_HEIGHT
        for anchor_x, anchor_y, dx, dy in spots:
            x, y = anchor_x + dx * (half_width + GAP), anchor_y + dy * (HALF_HEIGHT + GAP)
            if not (half_width <= x <= right and HALF_HEIGHT <= y <= top):
                continue
            area = _area(x, y, half_width, HALF_HEIGHT)
            if np.count_nonzero(self._taken[area]):
                continue
            crossings = np.count_nonzero(self._crossed[area])
            if best is None or crossings < best[0]:
                best = crossings, x, y, area
            if not crossings:
                break
        if best is None or (strict and best[0]):
            return False
        self._taken[best[3]] = True
        self._placed.append((best[1], best[2], text, colour))
        return True

    def covers(self, pixels: Array) -> Any:
        """Which of these pixels of the plot lie on or just beside a label or a reserved place."""
        x, y = _cells(pixels)
        width = self._taken.shape[1]
        offsets = np.array([0, 2, -2, 2 * width, -2 * width])[:, None]
        return self._taken.take(x * width + y + offsets, mode="clip").any(axis=0)

    def trace(self, name: str = "labels") -> Json:
        """Of those that were placed since the last trace."""
        placed, self._placed = self._placed, []
        x, y, words, colours = zip(*placed, strict=True) if placed else ((),) * 4
        return traces.texts(name, self.view, self.view.to_values(np.array([x, y])), words, colours)


def around(x: float, y: float) -> list[Spot]:
    """The four corners about a pixel, upper right first."""
    return [(x, y, dx, dy) for dx, dy in ((1, 1), (-1, 1), (1, -1), (-1, -1))]


def lengths_along(pixels: Array) -> Array:
    """How far along a line each of its points is. A gap has no length."""
    x, y = pixels
    along = np.zeros(len(x))
    np.fmax(np.hypot(x[1:] - x[:-1], y[1:] - y[:-1]), 0).cumsum(out=along[1:])
    return along


def marks_along(view: Viewport, pixels: Array, spacing: float) -> Array:
    """Pixels at even distances along a line, where it is in view."""
    if pixels.shape[1] < 2:
        return pixels[:, :0]
    along = lengths_along(pixels)
    marks = np.arange(0, along[-1], max(spacing, along[-1] / MOST_MARKS))
    x, y = np.interp(marks, along, pixels[0]), np.interp(marks, along, pixels[1])
    shown = (x >= 0) & (x <= view.x.pixels) & (y >= 0) & (y <= view.y.pixels)
    return np.array([x[shown], y[shown]])


@lru_cache(512)
def _half_width(text: str) -> float:
    return style.TEXT_SIZE * sum(map(_half_breadth, text)) + 1


def _half_breadth(letter: str) -> float:
    return 0.2 if letter in _NARROW else 0.55 if east_asian_width(letter) == "W" else 0.31


def _cells(pixels: Array) -> Any:
    return (pixels / CELL).astype(np.intp)


def _area(x: float, y: float, half_width: float, half_height: float) -> tuple[slice, slice]:
    """Of a box that does not begin before the plot."""
    across = slice(int((x - half_width) / CELL), int((x + half_width) / CELL) + 1)
    return across, slice(int((y - half_height) / CELL), int((y + half_height) / CELL) + 1)
