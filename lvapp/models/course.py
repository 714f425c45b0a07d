"""Declares what a course asks of a model: its quantities, and the names of its outcomes."""

import ast
import operator
from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum

COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}


class Measure(StrEnum):
    """What may be measured from the main start, for all time and not just over the run."""

    PEAK = "peak"
    PEAK_TIME = "peak time"
    LIMIT = "limit"
    FALL = "fall"
    """The value at the start, less the limit."""
    PERIOD = "period"
    GROWTH_FACTOR = "growth factor"
    """The dominant eigenvalue of a stage matrix. It needs no start."""


@dataclass(frozen=True)
class Exemption:
    """A comparison under which a quantity does not exist, with the words to show in its place."""

    left: ast.expr
    sign: str
    """One of `COMPARISONS`."""
    right: ast.expr
    words: str


@dataclass(frozen=True)
class CourseQuantity:
    """A number that courses ask for, such as R₀. It is a formula, or a measure of a trajectory."""

    key: str
    """Its name in records, and in the formulas of later quantities."""
    name: str
    meaning: str
    written: ast.expr | None
    """The formula, in which a variable stands for its start, or else what is measured.

    It may name parameters, named parts and earlier formulas. A period or a growth factor has none.
    """
    measure: Measure | None = None
    unless: tuple[Exemption, ...] = ()
    despite_harvest: bool = False
    """Whether the formula is still true of a harvested model, as a sustainable yield is."""


@dataclass(frozen=True)
class NamedOutcome:
    """The textbook's name for the long-run outcomes in which some variables persist or vanish."""

    name: str
    meaning: str
    """A sentence that says what happens."""
    persist: frozenset[int]
    vanish: frozenset[int]
    """The indices of the variables that must end at 0. One in neither set may do either."""

    def describes(self, present: Collection[int]) -> bool:
        """Return whether it is the outcome in which just the variables at these indices persist."""
        return self.persist <= {*present} and self.vanish.isdisjoint(present)
