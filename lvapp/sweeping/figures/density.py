"""Draws how often each cell of a plot is visited, as one image in place of a million dots."""

import struct
import zlib
from base64 import b64encode

import numpy as np

from lvapp.figures.viewport import Json
from lvapp.models.system import Array

SHADES = 16
"""The degrees of opacity. Two cells fit in a byte, and the eye sees no steps."""
USUAL_INK, STRONG_INK = 0.62, 0.95
"""How fast opacity rises with the visits: on a screen, and on a projector."""


def density_image(visits: Array, colour: str, panel: int, strong: bool) -> Json:
    """Return a plotly layout image that fills a panel. `visits` has its lowest row first."""
    ink = STRONG_INK if strong else USUAL_INK
    opacity = -np.expm1(-ink * visits[::-1].astype(np.float32))
    shades = np.ceil(opacity * (SHADES - 1) - 1e-4).astype(np.uint8)  # one visit still shows
    suffix = str(panel + 1) if panel else ""
    return {
        "source": f"data:image/png;base64,{b64encode(_png(shades, colour)).decode()}",
        **{"xref": f"x{suffix} domain", "yref": f"y{suffix} domain", "x": 0, "y": 1},
        **{"sizex": 1, "sizey": 1, "sizing": "stretch", "layer": "below"},
    }


def _png(shades: np.ndarray, colour: str) -> bytes:
    """Return a PNG file in one colour, whose palette has each opacity."""
    height, width = shades.shape
    even = np.pad(shades, ((0, 0), (2, width % 2)))  # each row begins with its filter, 0
    chunks = {
        b"IHDR": struct.pack(">2I5B", width, height, 4, 3, 0, 0, 0),
        b"PLTE": bytes.fromhex(colour[1:]) * SHADES,
        b"tRNS": bytes(range(0, 256, 255 // (SHADES - 1))),
        b"IDAT": zlib.compress((even[:, ::2] << 4 | even[:, 1::2]).tobytes(), 3),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
        for name, data in chunks.items()
    )
