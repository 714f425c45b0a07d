"""Puts labels where they cover no other label, and as little else as possible."""

from collections.abc import Callable, Iterable, Sequence
from unicodedata import east_asian_width

import numpy as np

from lvapp.figures import style, traces
from lvapp.figures.ruler import Ruler
from lvapp.figures.viewport import Json, Pixel, Viewport
from lvapp.models.system import Array, Mask

Spot = tuple[float, float, float, float]
"""A label's candidate position (x, y, dx, dy): an anchor pixel, and the label's side of it.

Each of dx and dy is −1, 0 or 1. With both 0, the label is centred on the anchor.
"""

GAP = 7
"""Pixels between a label and its anchor."""
HALF_HEIGHT = 0.55 * style.TEXT_SIZE
CELL = 2
"""The side, in pixels, of a cell in the grid that records where lines run."""
APART, BESIDE = 1, 3
"""Pixels kept clear around a label or a reserved point.

Other labels stay `APART` away, and the arrows of the field a further `BESIDE`.
"""
LINE, PATH = 1, 2
"""What may cross a cell: a line such as a nullcline, or a trajectory.

A label would sooner cover a trajectory than a line.
"""
_NARROW = frozenset("₀₁₂₃₄₅₆₇₈₉ ./iltr")


class Labels:
    """Places the labels of one plot. Earlier labels get first choice, so add key ones first."""

    def __init__(self, view: Viewport) -> None:
        self.view = view
        shape = int(view.x.pixels / CELL) + 1, int(view.y.pixels / CELL) + 1
        self._crossed = np.zeros(shape, np.uint8)
        self._taken: list[tuple[float, float, float, float]] = []
        """The boxes that labels may not overlap, in pixels: left, right, bottom, top."""
        self._placed: list[tuple[float, float, str, str]] = []

    def avoid(self, *lines: Array, kind: int = LINE) -> Ruler:
        """Make later labels prefer positions off these lines, and return a `Ruler` for the lines.

        Add those of kind `PATH` first, as each call overwrites the cells that it crosses.
        """
        ruler = Ruler(self.view, lines)
        x, y = (ruler.marks(5) / CELL).astype(np.intp)
        self._crossed[x, y] = kind
        return ruler

    def avoid_dots(self, points: Array) -> None:
        """Make later labels prefer positions off these points, as they do off a trajectory."""
        x, y = (self.view.to_pixels(points[:, self.view.shows(points)]) / CELL).astype(np.intp)
        self._crossed[x, y] = PATH

    def avoid_axes(self) -> None:
        """Make later labels prefer positions off the lines x = 0 and y = 0."""
        x, y = (pixel / CELL for pixel in self.view.pixel((0, 0)))
        for at, cells in ((x, self._crossed), (y, self._crossed.T)):
            if 0 <= at < len(cells):
                cells[int(at)] = LINE

    def reserve(self, points: Iterable[Sequence[float]], radius: float) -> None:
        """Keep later labels `radius` pixels clear of these points, given in data coordinates."""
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
        """Place the text at the first of the least crossed spots, and return whether it was placed.

        A spot is ruled out if the label would leave the plot, or cover another label or a reserved
        point. With `strict`, it is also ruled out if a `LINE` crosses it. If `suits` is given, it
        must return True for the pixel at the label's centre.
        """
        half_width, best = width_of(text) / 2, None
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
        """Return a mask of the grid points that are clear of all labels and reserved points.

        The grid has the pixel columns `across` and rows `up`, and the mask runs column by column.
        `reach` is the half-width and half-height of what will be drawn at each point.
        """
        wide, tall = reach[0] + BESIDE, reach[1] + BESIDE
        boxes = np.add(np.array(self._taken).reshape(-1, 4), (-wide, wide, -tall, tall))
        left, right, bottom, top = boxes.T[:, :, None]
        columns, rows = (left < across) & (across < right), (bottom < up) & (up < top)
        return columns.T.astype(float).dot(rows.astype(float)).ravel() == 0  # quickest in floats

    def trace(self, name: str = "labels") -> Json:
        """Return a text trace of the labels placed since the last call."""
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
        """Return the number of cells in a box that a line crosses, plus ½ if any trajectory does.

        Trajectories are not counted by cell, so that a rough picture during a drag and the final
        one choose the same spot.
        """
        columns = self._crossed[int(left / CELL) : int(right / CELL) + 1]
        cells = columns[:, int(bottom / CELL) : int(top / CELL) + 1].tobytes()
        return cells.count(LINE) + (PATH in cells) / 2


def around(x: float, y: float) -> list[Spot]:
    """Return the four spots diagonally beside a pixel, upper right first."""
    return [(x, y, dx, dy) for dx, dy in ((1, 1), (-1, 1), (1, -1), (-1, -1))]


def width_of(text: str) -> float:
    """Estimate the width of a text, in pixels."""
    return 2 * (style.TEXT_SIZE * sum(map(_half_breadth, text)) + 1)


def _half_breadth(letter: str) -> float:
    """Estimate half the width of a character, as a fraction of the font size."""
    return 0.2 if letter in _NARROW else 0.55 if east_asian_width(letter) == "W" else 0.31
