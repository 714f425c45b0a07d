"""Restyles a finished figure for the dark theme, or enlarges it for a projector."""

import re
from dataclasses import dataclass
from typing import Any

from lvapp.errors import InputError
from lvapp.figures import style
from lvapp.figures.viewport import Json, Size

THICKER = 1.25
"""On a projector, line widths grow by this factor on top of the general enlargement."""
_LENGTHS = frozenset(("size", "l", "r", "t", "b", "xshift", "yshift", "standoff"))
"""The plotly attributes that are lengths in pixels, and so grow on a projector."""
_LEFT_ALONE = frozenset(("x", "y", "text", "range"))
"""The plotly attributes that hold data, which restyling skips."""


@dataclass(frozen=True)
class Look:
    """How figures are displayed: light, dark, or enlarged for a projector."""

    dark: bool = False
    scale: float | None = None
    """The factor of enlargement on a projector, or None on an ordinary screen."""

    @classmethod
    def read(cls, text: str) -> "Look":
        """Parse "light", "dark" or a projector's scale such as "1.5", or raise InputError."""
        if text in ("light", "dark"):
            return cls(dark=text == "dark")
        if not re.fullmatch(r"[1-9](\.[0-9]{1,3})?", text):
            raise InputError("A look is light, dark, or a projector’s scale from 1 to 9.")
        return cls(scale=float(text))

    def inner(self, size: Size) -> Size:
        """Return the size at which to lay out a figure so that, once enlarged, it has `size`.

        Neither side is less than 120 pixels.
        """
        width, height = (max(round(n / (self.scale or 1)), 120) for n in size)
        return width, height

    def apply(self, figure: Json) -> Json:
        """Return the figure in this look's colours and sizes. The original is not changed."""
        return self._restyled("", figure) if self.dark or self.scale else figure

    def _restyled(self, key: str, value: Any) -> Any:
        """Return the restyled value of the plotly attribute `key`, and of all nested in it."""
        scale, colours = self.scale or 1, style.DARK if self.dark else style.PROJECTED
        if key in _LEFT_ALONE:
            return value
        if isinstance(value, dict):
            return {name: self._restyled(name, part) for name, part in value.items()}
        if isinstance(value, list):
            return [self._restyled(key, part) for part in value]
        if key.endswith("color"):
            return colours.get(value, value)
        if key == "width" and self.scale:
            return round(value * scale * THICKER, 2)
        if key == "dash":
            return re.sub(r"[0-9]+", lambda length: f"{int(length[0]) * scale:.1f}", value)
        return round(value * scale) if key in _LENGTHS else value


PLAIN = Look()
