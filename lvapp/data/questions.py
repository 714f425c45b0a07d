"""What the reader cannot decide alone, and what a user has decided."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from lvapp.errors import InputError

EACH = ("treatment", "run")
"""With its replicates pooled, or with each apart."""


@dataclass(frozen=True)
class Choices:
    """Empty text leaves a choice to the reader. The names are those of the command's flags."""

    table: str = ""
    time: str = ""
    columns: tuple[str, ...] = ()
    alone: tuple[str, ...] = ()
    """For each species, its monoculture."""
    group: str = ""
    decimal: str = ""
    dates: str = ""
    omit: str = ""
    """Cells and rows, as in B6, 9, 12-14."""
    since: str = ""
    until: str = ""
    each: str = ""
    only: str = ""
    """The name of one of those that `each` gives."""
    anyway: str = ""
    """A family that is to be fitted although the data suggest another."""

    def answered(self, key: str, value: str) -> "Choices":
        given = tuple(value.split(",")) * bool(value) if key == "columns" else value
        return replace(self, **dict[str, Any]({key: given}))


class Question(InputError):
    """`options` has the words for each answer, by the value that it gives to the choice `key`.

    So has `each`, for the answers that could all be fitted in turn. `more` answers are not listed.
    """

    def __init__(
        self,
        text: str,
        key: str,
        options: Mapping[str, str],
        each: Mapping[str, str] | None = None,
        more: int = 0,
    ) -> None:
        listed = "; ".join(
            value if value == words else f"{value} ({words})" for value, words in options.items()
        )
        rest = f" There are {more} more." * bool(more) + " To fit them all, give --each." * bool(
            each
        )
        super().__init__(f"{text} Give --{key} as one of: {listed}.{rest}")
        self.text, self.key, self.options, self.each, self.more = text, key, options, each, more
