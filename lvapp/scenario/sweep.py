"""Holds the user's settings for the Sweep view."""

from dataclasses import dataclass
from typing import NamedTuple

KINDS = ("map", "branches", "loop", "robustness")
"""The kinds of sweep: map of outcomes, bifurcation diagram, hysteresis loop, and robustness."""
MOST_SHOWN = 3
"""The most variables that are plotted at once."""


class ParameterAxis(NamedTuple):
    """A parameter on an axis of the outcome map, and its range unless that is left to the app."""

    parameter: str
    ends: tuple[float, float] | None = None


@dataclass(frozen=True)
class SweepSettings:
    """The kind of sweep, the parameters to vary and their ranges. None leaves it to the app."""

    kind: str | None = None
    parameter: str | None = None
    ends: tuple[float, float] | None = None
    across: ParameterAxis | None = None
    up: ParameterAxis | None = None
    shown: tuple[str, ...] = ()
    """The names of the variables to plot."""
    window: tuple[str, float, float] | None = None
    """A variable that is plotted, and the ends of its axis."""

    @property
    def names(self) -> set[str]:
        """The parameters and the variables that these settings refer to."""
        axes = [axis.parameter for axis in (self.across, self.up) if axis]
        zoomed = self.window and self.window[0]
        return {name for name in (self.parameter, *axes, *self.shown, zoomed) if name}
