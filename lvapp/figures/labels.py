"""Puts labels where they cover no other label, and as little else as possible."""

from collections.abc import Callable, Iterable, Sequence
from unicodedata import east_asian_width

import numpy as np

from lvapp.figures import style, traces
from lvapp.figures.ruler import Ruler
from lvapp.figures.viewport import Json, Pixel, Viewport
from lvapp.models.system import Array, Mask

Spot = tuple[float, float, float, float]
"""A pixel, and the direction from it in which the label lies, with each part −1, 0 or 1."""

GAP = 7
HALF_HEIGHT = 0.55 * style.TEXT_SIZE
CELL = 2
"""Lines are mapped in squares of this many pixels."""
APART, BESIDE = 1, 3
"""Pixels round what is placed that stay clear of other labels, and further, of arrows."""
LINE, PATH = 1, 2
"""What may run through a square. A label gives way to a line first, and then to a trajectory."""
_NARROW = frozenset("₀₁₂₃₄₅₆₇₈₉ ./iltr")


class Labels:
    """The labels of one plot, placed in order of importance."""

    def __init__(self, view: Viewport) -> None:
        self.view = view
        shape = int(view.x.pixels / CELL) + 1, int(view.y.pixels / CELL) + 1
        self._crossed = np.zeros(shape, np.uint8)
        self._taken: list[tuple[float, float, float, float]] = []
        """Boxes: left, right, bottom, top."""
        self._placed: list[tuple[float, float, str, str]] = []

    def avoid(self, *lines: Array, kind: int = LINE) -> Ruler:
        """Prefer places that these lines do not cross. Paths must come first."""
        ruler = Ruler(self.view, lines)
        x, y = (ruler.marks(5) / CELL).astype(np.intp)
        self._crossed[x, y] = kind
        return ruler

    def avoid_axes(self) -> None:
        """Likewise the lines on which a variable is 0."""
        x, y = (pixel / CELL for pixel in self.view.pixel((0, 0)))
        for at, cells in ((x, self._crossed), (y, self._crossed.T)):
            if 0 <= at < len(cells):
                cells[int(at)] = LINE

    def reserve(self, points: Iterable[Sequence[float]], radius: float) -> None:
        """Never cover these places."""
        right, top = self.view.x.pixels, self.view.y.pixels
        for x, y in map(self.view.pixel, points):
            if 0 <= x <= right and 0 <= y <= top:
                self._take(x, y, radius, radius)

    def place(
        self,
        text: str,
        colour: str,
        spots: Iterable[Spot],
        strict: bool = False,
        suits: Callable[[float, float], bool] | None = None,
    ) -> bool:
        """Put the text at the first of the clearest spots. Leave it out if none is free.

        If `strict`, a spot that a line crosses is not free. `suits` is asked about its middle.
        """
        half_width, best = _half_width(text), None
        width, height = self.view.x.pixels, self.view.y.pixels
        for anchor_x, anchor_y, dx, dy in spots:
            x, y = anchor_x + dx * (half_width + GAP), anchor_y + dy * (HALF_HEIGHT + GAP)
            box = x - half_width, x + half_width, y - HALF_HEIGHT, y + HALF_HEIGHT
            inside = box[0] >= 0 and box[1] <= width and box[2] >= 0 and box[3] <= height
            if inside and self._is_free(*box) and (not suits or suits(x, y)):
                crossings = self._crossings(*box)
                if best is None or crossings < best[0]:
                    best = crossings, x, y
                if not crossings:
                    break
        if best is None or (strict and best[0] >= 1):
            return False
        self._take(best[1], best[2], half_width, HALF_HEIGHT)
        self._placed.append((best[1], best[2], text, colour))
        return True

    def spares(self, across: Array, up: Array, reach: Pixel = (0, 0)) -> Mask:
        """Which marks of a lattice, column by column, keep clear of labels and reserved places."""
        wide, tall = reach[0] + BESIDE, reach[1] + BESIDE
        boxes = np.add(np.array(self._taken).reshape(-1, 4), (-wide, wide, -tall, tall))
        left, right, bottom, top = boxes.T[:, :, None]
        columns, rows = (left < across) & (across < right), (bottom < up) & (up < top)
        return columns.T.astype(float).dot(rows.astype(float)).ravel() == 0  # quickest in floats

    def trace(self, name: str = "labels") -> Json:
        """Of those that were placed since the last trace."""
        placed, self._placed = self._placed, []
        x, y, words, colours = zip(*placed, strict=True) if placed else ((),) * 4
        return traces.texts(name, self.view, self.view.to_values(np.array([x, y])), words, colours)

    def _take(self, x: float, y: float, half_width: float, half_height: float) -> None:
        wide, tall = half_width + APART, half_height + APART
        self._taken.append((x - wide, x + wide, y - tall, y + tall))

    def _is_free(self, left: float, right: float, bottom: float, top: float) -> bool:
        for its_left, its_right, its_bottom, its_top in self._taken:
            if its_left < right and left < its_right and its_bottom < top and bottom < its_top:
                return False
        return True

    def _crossings(self, left: float, right: float, bottom: float, top: float) -> float:
        """Any number of paths count a half, so that a draft and its picture choose alike."""
        columns = self._crossed[int(left / CELL) : int(right / CELL) + 1]
        cells = columns[:, int(bottom / CELL) : int(top / CELL) + 1].tobytes()
        return cells.count(LINE) + (PATH in cells) / 2


def around(x: float, y: float) -> list[Spot]:
    """The four corners about a pixel, upper right first."""
    return [(x, y, dx, dy) for dx, dy in ((1, 1), (-1, 1), (1, -1), (-1, -1))]


def _half_width(text: str) -> float:
    return style.TEXT_SIZE * sum(map(_half_breadth, text)) + 1


def _half_breadth(letter: str) -> float:
    return 0.2 if letter in _NARROW else 0.55 if east_asian_width(letter) == "W" else 0.31
