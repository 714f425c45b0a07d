"""Builds the few kinds of plotly trace that all the figures are made of.

assets/painter.js draws these same traces during a drag. It supports exactly the attributes used
here, so a new one must be added there too.
"""

from binascii import a2b_base64, b2a_base64
from collections.abc import Sequence
from typing import Any

import numpy as np

from lvapp.figures import style
from lvapp.figures.viewport import Json, Viewport
from lvapp.models.system import Array

Rows = Any
"""An x row and a y row: an array or, for a few points, lists."""
Glyph = tuple[tuple[float, float], ...]
"""The corners of a small shape that points right, in pixels from its anchor."""

HEAD = ((6, 0), (-5, 4.2), (-2.5, 0), (-5, -4.2))
"""The outline of an arrowhead that points right, in pixels."""
MOST_MARKERS = 500
"""More dots than this are drawn as specks of one line, as plotly is slow with many markers."""
_SPECK = ((-0.9, 0), (0.9, 0))
_GAP = np.full((2, 1), np.nan)
_ENTITIES = {ord(sign): f"&#{ord(sign)};" for sign in "&<>$"}
_LITTLE_ENDIAN = {name: np.dtype(f"<{name}") for name in ("f4", "f8")}


def typed(values: Array | Sequence[float], dtype: str) -> Json:
    """Encode an array in plotly's base64 form. `dtype` is "f4" or "f8"."""
    packed = np.ascontiguousarray(values, _LITTLE_ENDIAN[dtype])
    return {"dtype": dtype, "bdata": b2a_base64(packed.data, newline=False).decode()}


def rows_of(points: Sequence[Sequence[float]]) -> Rows:
    """Convert a sequence of (x, y) points, which may be empty, to an x row and a y row."""
    return tuple(zip(*points, strict=True)) or ((), ())


def untyped(packed: Json) -> Array:
    """Decode an array that `typed` encoded."""
    return np.frombuffer(a2b_base64(packed["bdata"]), _LITTLE_ENDIAN[packed["dtype"]])


def line(
    name: str, view: Viewport, points: Rows, colour: str, width: float, dash: str = "solid"
) -> Json:
    """Return a line trace through `points` (x row, y row), broken at each NaN."""
    stroke = {"color": colour, "width": width, "dash": dash, "simplify": False}
    return _trace(name, view, points, mode="lines", line=stroke)


def shape(name: str, view: Viewport, points: Rows, colour: str) -> Json:
    """Return a trace of filled polygons, whose outlines in `points` are separated by NaN."""
    return line(name, view, points, colour, 0) | {"fill": "toself", "fillcolor": colour}


def markers(
    name: str, view: Viewport, points: Rows, symbol: str, size: float, fill: str, edge: str
) -> Json:
    """Return a trace with a marker at each point. `fill` and `edge` are colours."""
    marker = {"symbol": symbol, "size": size, "color": fill, "line": {"color": edge, "width": 1.8}}
    return _trace(name, view, points, mode="markers", marker=marker, cliponaxis=False)


def dots(name: str, view: Viewport, points: Array, colour: str, size: float) -> Json:
    """Return a dot at each point in view, once for each pixel. A `size` of 0 asks for specks."""
    points = points[:, view.shows(points)]
    x, y = view.to_pixels(points).round()
    points = points[:, np.unique(x + y * (view.x.pixels + 2), return_index=True)[1]]
    if size and points.shape[1] <= MOST_MARKERS:
        return markers(name, view, points, "circle", size, colour, colour)
    specks = stamp(view, _SPECK, view.to_pixels(points), np.ones_like(points) * [[1], [0]])
    return line(name, view, specks, colour, 1.8)


def texts(
    name: str, view: Viewport, points: Rows, words: Sequence[str], colours: Sequence[str]
) -> Json:
    """Return a trace with a text centred on each point, each in its own colour."""
    font = {"size": style.TEXT_SIZE, "color": list(colours)}
    return _trace(
        name,
        view,
        points,
        mode="text",
        text=[*map(literal, words)],
        textfont=font,
        cliponaxis=False,
    )


def literal(text: str) -> str:
    """Escape text so that plotly shows it as it is, and does not read it as HTML tags or TeX."""
    return text.translate(_ENTITIES)


def join(pieces: Sequence[Array]) -> Array:
    """Concatenate several lines into one array, with a column of NaN after each."""
    return np.concatenate([part for piece in pieces for part in (piece, _GAP)] or [_GAP[:, :0]], 1)


def stamp(view: Viewport, glyph: Glyph, at: Rows, along: Rows) -> Array:
    """Return copies of a glyph in data coordinates, each followed by a column of NaN.

    Each copy is moved to a pixel in `at`, and turned and scaled by a screen vector in `along`.
    """
    return view.to_values((np.concatenate([at, along]).T @ _placing(glyph)).reshape(2, -1))


def for_stamping(glyph: Glyph, along: Rows) -> Json:
    """Return a trace attribute that has assets/painter.js draw a glyph at each point of a line.

    Plotly cannot draw it, so it is only for the pictures during a drag. The corners of the field's
    arrows would otherwise be more than half of such a picture's data. `size` is a percentage, which
    projector mode enlarges as it does every other size.
    """
    x, y = (typed(row, "f4") for row in along)
    return {"stamp": {"glyph": glyph, "size": 100, "x": x, "y": y}}


def _placing(glyph: Glyph) -> Array:
    """Return the x and y matrices that map (x, y, dx, dy) to a glyph's corners and a NaN."""
    x, y = np.array([*glyph, (np.nan, np.nan)]).T
    return np.array([[1 + 0 * x, 0 * x, x, -y], [0 * x, 1 + 0 * x, y, x]])


def _trace(name: str, view: Viewport, points: Rows, **attributes: Any) -> Json:
    return {
        "type": "scatter",
        "name": name,
        "uid": name.replace(" ", "-"),
        "x": typed(points[0], view.x.dtype),
        "y": typed(points[1], view.y.dtype),
        "hoverinfo": "skip",
        **attributes,
    }
