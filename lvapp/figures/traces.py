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

_ENTITIES = {ord(sign): f"&#{ord(sign)};" for sign in "&<>$"}
_LITTLE_ENDIAN = {name: np.dtype(f"<{name}") for name in ("f4", "f8")}


def typed(values: Array, dtype: str) -> Json:
    """An array in plotly's binary form."""
    packed = values.astype(_LITTLE_ENDIAN[dtype]).tobytes()
    return {"dtype": dtype, "bdata": b2a_base64(packed, newline=False).decode()}


def untyped(packed: Json) -> Array:
    return np.frombuffer(a2b_base64(packed["bdata"]), _LITTLE_ENDIAN[packed["dtype"]])


def line(
    name: str, view: Viewport, points: Array, colour: str, width: float, dash: str = "solid"
) -> Json:
    """Lines through (x row, y row), broken at each NaN."""
    stroke = {"color": colour, "width": width, "dash": dash, "simplify": False}
    return _trace(name, view, points, mode="lines", line=stroke)


def shape(name: str, view: Viewport, points: Array, colour: str) -> Json:
    """Filled outlines, parted by NaN."""
    return line(name, view, points, colour, 0) | {"fill": "toself", "fillcolor": colour}


def markers(
    name: str, view: Viewport, points: Array, symbol: str, size: float, fill: str, edge: str
) -> Json:
    marker = {"symbol": symbol, "size": size, "color": fill, "line": {"color": edge, "width": 1.8}}
    return _trace(name, view, points, mode="markers", marker=marker, cliponaxis=False)


def texts(
    name: str, view: Viewport, points: Array, words: Sequence[str], colours: Sequence[str]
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
    gap = np.full((2, 1), np.nan)
    return np.hstack([part for piece in pieces for part in (piece, gap)] or [gap[:, :0]])


def stamp(view: Viewport, glyph: Sequence[tuple[float, float]], at: Array, along: Array) -> Array:
    """Copies of a glyph that points right, moved to pixels `at` and turned `along`."""
    outline = np.array([complex(*corner) for corner in glyph] + [np.nan])
    copies = (at[0] + 1j * at[1])[:, None] + (along[0] + 1j * along[1])[:, None] * outline
    return view.to_values([copies.real.ravel(), copies.imag.ravel()])


def _trace(name: str, view: Viewport, points: Array, **attributes: Any) -> Json:
    return {
        "type": "scatter",
        "name": name,
        "uid": name.replace(" ", "-"),
        "x": typed(points[0], view.x.dtype),
        "y": typed(points[1], view.y.dtype),
        "hoverinfo": "skip",
        **attributes,
    }
