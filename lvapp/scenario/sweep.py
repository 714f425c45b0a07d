"""What a user has set in the Sweep view."""

from dataclasses import dataclass

KINDS = ("map", "branches", "loop", "robustness")


@dataclass(frozen=True)
class SweepSettings:
    """None leaves the choice to the app."""

    kind: str | None = None
    parameter: str | None = None
    ends: tuple[float, float] | None = None
