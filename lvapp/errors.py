"""The exception for bad input, and helpers for its messages."""

from collections.abc import Collection


class InputError(ValueError):
    """Something that a user gave cannot be used. The message names the field and the remedy."""

    def __init__(self, message: str, place: tuple[int, int] | None = None) -> None:
        super().__init__(message)
        self.place = place
        """The span of the mistake within a longer text, if it is known."""


def quote(text: str) -> str:
    """Return a user's text in quotation marks for a message, made printable and cut short."""
    shown = "".join(c if c.isprintable() else "�" for c in text.strip()[:41])
    return f"“{shown[:40]}…”" if len(shown) > 40 else f"“{shown}”"


def choice(field: str, text: str, choices: Collection[str]) -> str:
    """Return `text` if it is one of `choices`. Otherwise raise an InputError that names `field`."""
    if text not in choices:
        raise InputError(f"{field} must be {' or '.join(choices)}, not {quote(text)}.")
    return text
