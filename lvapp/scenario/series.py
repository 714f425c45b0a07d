"""Holds the user's choice of what the time series shows."""

from dataclasses import dataclass

MAX_CURVES = 12
"""The most variables and expressions together. Each needs a colour and a dash of its own."""

Range = tuple[float, float]
"""The bottom and the top of a vertical scale."""


@dataclass(frozen=True)
class SeriesSettings:
    """The curves of the time series, and their scales."""

    shown: tuple[str, ...] = ()
    """The text of each quantity that is drawn. If there are none, every variable is."""
    ranges: tuple[Range, ...] = ()
    """Each curve's scale, if the curves are chosen or the scale is logarithmic.

    Like `Scenario.tops`, it goes with a set `ceiling`, and is fitted anew without one.
    """
