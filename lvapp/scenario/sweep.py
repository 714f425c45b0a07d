"""Holds the user's settings for the Sweep view."""

from dataclasses import dataclass

KINDS = ("map", "branches", "loop", "robustness")
"""The kinds of sweep: map of regimes, bifurcation diagram, hysteresis loop, and robustness."""


@dataclass(frozen=True)
class SweepSettings:
    """The kind of sweep, the parameter to vary and its range. None leaves a choice to the app."""

    kind: str | None = None
    parameter: str | None = None
    ends: tuple[float, float] | None = None
