"""What a verdict is made of."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fact:
    """One piece of evidence, such as: Species 1 can invade; K₁ > α₁₂K₂; 100 > 40."""

    title: str
    symbols: str
    numbers: str
    species: int | None = None
    joint: str = ":"
    """What follows the symbols, if there are numbers too."""

    @property
    def lead(self) -> str:
        return self.symbols + self.joint if self.symbols and self.numbers else self.symbols


@dataclass(frozen=True)
class Verdict:
    headline: str
    reason: str
    facts: tuple[Fact, ...] = ()
    winner: int | None = None
    interaction: str = ""
    """Such as competition or mutualism."""
