"""Holds the user's choice of what the time series shows."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SeriesSettings:
    """The curves of the time series."""

    shown: tuple[str, ...] = ()
    """The text of each quantity that is drawn. If there are none, every variable is."""
