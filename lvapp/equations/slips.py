"""Finds names that are probably slips for others, as k1 is for K1."""

import re
from collections.abc import Collection
from difflib import get_close_matches

from lvapp.equations.names import WORD, canonical, split


def meant_by(name: str, known: Collection[str]) -> str | None:
    """Return a known name that differs from this one only in case, or a long one by a letter."""
    folded = {other.lower(): other for other in known if other != name}
    close = get_close_matches(name.lower(), folded, 1, 0.8 if len(name) > 3 else 1)
    return folded[close[0]] if close else None


def respelt(text: str, old: str, new: str, names: Collection[str]) -> str:
    """Return equations with one of their `names` changed, even where it is run into others."""

    def word(match: re.Match[str]) -> str:
        parts = [old] if canonical(match[0]) == old else split(match[0], names)
        return (
            "*".join(new if part == old else part for part in parts) if old in parts else match[0]
        )

    return WORD.sub(word, text)
