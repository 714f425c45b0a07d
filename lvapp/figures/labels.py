"""Puts labels where they cover no other label, and as little else as possible."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lvapp.figures import style, traces
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array

Pixel = tuple[float, float]
Spot = tuple[float, float, float, float]
"""A pixel, and the direction from it in which the label lies, with each part −1, 0 or 1."""

GAP = 6
HALF_HEIGHT = 0.62 * style.TEXT_SIZE
_NARROW = frozenset("₀₁₂₃₄₅₆₇₈₉ ./iltr")


class Labels:
    """The labels of one plot, placed in order of importance."""

    def __init__(self, view: Viewport) -> None:
        self.view = view
        self._marks: list[Array] = []
        self._solids: list[tuple[float, float, float, float]] = []
        self._placed: list[tuple[float, float, str, str]] = []

    def avoid_line(self, pixels: Array) -> None:
        """Prefer places that this line does not cross."""
        if pixels.size:
            along = np.append(0, np.hypot(*np.diff(pixels)).cumsum())
            steps = np.linspace(0, along[-1], int(min(along[-1] / 5, 400)) + 2)
            self._marks.append(np.array([np.interp(steps, along, row) for row in pixels]))

    def reserve(self, pixels: Array, radius: float) -> None:
        """Never cover these places."""
        self._solids += [(x, y, radius, radius) for x, y in pixels.T.tolist()]

    def place(self, text: str, colour: str, spots: Sequence[Spot], strict: bool = False) -> bool:
        """Put the text at the first of the clearest spots. Leave it out if none is free.

        If `strict`, a spot that a line crosses is not free.
        """
        half_width = style.TEXT_SIZE * sum(0.2 if c in _NARROW else 0.31 for c in text) + 1
        if len(self._marks) != 1:
            self._marks = [np.hstack([np.empty((2, 0)), *self._marks])]
        marks_x, marks_y = self._marks[0]
        best: tuple[int, float, float] | None = None
        for anchor_x, anchor_y, dx, dy in spots:
            x, y = anchor_x + dx * (half_width + GAP), anchor_y + dy * (HALF_HEIGHT + GAP)
            if not self._free(x, y, half_width):
                continue
            near = (abs(marks_x - x) < half_width + 1) & (abs(marks_y - y) < HALF_HEIGHT + 1)
            crossings = int(np.count_nonzero(near))
            if best is None or crossings < best[0]:
                best = crossings, x, y
            if not crossings:
                break
        if best is None or (strict and best[0]):
            return False
        self._solids.append((best[1], best[2], half_width, HALF_HEIGHT))
        self._placed.append((best[1], best[2], text, colour))
        return True

    def covers(self, pixels: Array, radius: float) -> Any:
        """Which of these pixels lie within `radius` of a label or a reserved place."""
        x, y, half_width, half_height = np.array(self._solids).reshape(-1, 4).T[:, :, None]
        across = abs(pixels[0] - x) < half_width + radius
        return (across & (abs(pixels[1] - y) < half_height + radius)).any(axis=0)

    def trace(self) -> Json:
        x, y, words, colours = zip(*self._placed, strict=True) if self._placed else ((),) * 4
        points = self.view.to_values(np.array([x, y]))
        return traces.texts("labels", self.view, points, words, colours)

    def _free(self, x: float, y: float, half_width: float) -> bool:
        return (
            half_width <= x <= self.view.x.pixels - half_width
            and HALF_HEIGHT <= y <= self.view.y.pixels - HALF_HEIGHT
            and not any(
                abs(x - other_x) < half_width + width and abs(y - other_y) < HALF_HEIGHT + height
                for other_x, other_y, width, height in self._solids
            )
        )


def around(x: float, y: float) -> list[Spot]:
    """The four corners about a pixel, upper right first."""
    return [(x, y, dx, dy) for dx, dy in ((1, 1), (-1, 1), (1, -1), (-1, -1))]
