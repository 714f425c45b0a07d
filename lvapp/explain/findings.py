"""The data classes for a verdict and the facts that support it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fact:
    """One piece of evidence, such as: Species 1 can invade; K₁ > α₁₂K₂; 100 > 40."""

    title: str
    symbols: str
    numbers: str
    species: int | None = None
    """The index of the species that the fact is about, if any."""
    joint: str = ":"
    """The text between the symbols and the numbers, when there are both."""

    @property
    def lead(self) -> str:
        """The text before the numbers: the symbols, followed by `joint` if there are both."""
        return self.symbols + self.joint if self.symbols and self.numbers else self.symbols


@dataclass(frozen=True)
class Verdict:
    """A system's long-run outcome in words: a headline, the reason, and supporting facts."""

    headline: str
    reason: str
    facts: tuple[Fact, ...] = ()
    winner: int | None = None
    """The index of the species that wins, whose colour the headline takes."""
    interaction: str = ""
    """How two species affect each other, such as "competition" or "mutualism". May be empty."""
    method: str = ""
    """How the outcome was found, and what that may have missed."""


UNSOUGHT = Verdict(
    "Not yet known",
    "Cycles and chaos are sought when the drag pauses.",
    method="That search is too slow for a drag, so these pictures have only the trajectories and "
    "the equilibria.",
)
