"""What the reader cannot decide alone, and what a user has decided."""

from collections.abc import Mapping
from dataclasses import dataclass

from lvapp.errors import InputError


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


class Question(InputError):
    """`options` has the words for each answer, by the value that it gives to the choice `key`."""

    def __init__(self, text: str, key: str, options: Mapping[str, str]) -> None:
        listed = "; ".join(
            value if value == words else f"{value} ({words})" for value, words in options.items()
        )
        super().__init__(f"{text} Give --{key} as one of: {listed}.")
        self.text, self.key, self.options = text, key, options
