"""The few kinds of trace that figures are made of.

assets/painter.js draws these same traces during a drag. It knows exactly the attributes used here.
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

_GAP = np.full((2, 1), np.nan)
_ENTITIES = {ord(sign): f"&#{ord(sign)};" for sign in "&<>$"}
_LITTLE_ENDIAN = {name: np.dtype(f"<{name}") for name in ("f4", "f8")}


def typed(values: Array | Sequence[float], dtype: str) -> Json:
    """An array in plotly's binary form."""
    packed = np.ascontiguousarray(values, _LITTLE_ENDIAN[dtype])
    return {"dtype": dtype, "bdata": b2a_base64(packed.data, newline=False).decode()}


def rows_of(points: Sequence[Sequence[float]]) -> Rows:
    return tuple(zip(*points, strict=True)) or ((), ())


def untyped(packed: Json) -> Array:
    return np.frombuffer(a2b_base64(packed["bdata"]), _LITTLE_ENDIAN[packed["dtype"]])


def line(
    name: str, view: Viewport, points: Rows, colour: str, width: float, dash: str = "solid"
) -> Json:
    """Lines through (x row, y row), broken at each NaN."""
    stroke = {"color": colour, "width": width, "dash": dash, "simplify": False}
    return _trace(name, view, points, mode="lines", line=stroke)


def shape(name: str, view: Viewport, points: Rows, colour: str) -> Json:
    """Filled outlines, parted by NaN."""
    return line(name, view, points, colour, 0) | {"fill": "toself", "fillcolor": colour}


def markers(
    name: str, view: Viewport, points: Rows, symbol: str, size: float, fill: str, edge: str
) -> Json:
    marker = {"symbol": symbol, "size": size, "color": fill, "line": {"color": edge, "width": 1.8}}
    return _trace(name, view, points, mode="markers", marker=marker, cliponaxis=False)


def texts(
    name: str, view: Viewport, points: Rows, words: Sequence[str], colours: Sequence[str]
) -> Json:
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
    """Text that plotly shows as it is, and does not take for tags or for TeX."""
    return text.translate(_ENTITIES)


def join(pieces: Sequence[Array]) -> Array:
    """Several lines as one, with NaN between them."""
    return np.concatenate([part for piece in pieces for part in (piece, _GAP)] or [_GAP[:, :0]], 1)


def stamp(view: Viewport, glyph: Glyph, at: Rows, along: Rows) -> Array:
    """Copies of a glyph that points right, moved to pixels `at` and turned `along`."""
    return view.to_values((np.concatenate([at, along]).T @ _placing(glyph)).reshape(2, -1))


def for_stamping(glyph: Glyph, along: Rows) -> Json:
    """Has the painter stamp a glyph at each point of a line. Plotly cannot.

    The corners of the field's arrows would be more than half of a draft. `size` is a percentage,
    which a projector's look enlarges as it does every other size.
    """
    x, y = (typed(row, "f4") for row in along)
    return {"stamp": {"glyph": glyph, "size": 100, "x": x, "y": y}}


def _placing(glyph: Glyph) -> Array:
    """For x and for y, the matrix that takes a place and a direction to the corners and a gap."""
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
