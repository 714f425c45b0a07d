"""Refusing input."""

from collections.abc import Collection


class InputError(ValueError):
    """Something that a user gave cannot be used. The message names the field and the remedy."""

    def __init__(self, message: str, place: tuple[int, int] | None = None) -> None:
        super().__init__(message)
        self.place = place
        """Where in a longer text the trouble is."""


def quote(text: str) -> str:
    """A user's text, cut short and made printable, for a message."""
    shown = "".join(c if c.isprintable() else "�" for c in text.strip()[:41])
    return f"“{shown[:40]}…”" if len(shown) > 40 else f"“{shown}”"


def choice(field: str, text: str, choices: Collection[str]) -> str:
    if text not in choices:
        raise InputError(f"{field} must be {' or '.join(choices)}, not {quote(text)}.")
    return text
