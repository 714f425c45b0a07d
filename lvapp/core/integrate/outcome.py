"""How a run ended."""

from enum import Enum, auto


class Outcome(Enum):
    """How a run ended. The integrator sets what it can see, and `core.fate` adds the rest."""

    RUNNING = auto()
    """The time is up, or the caller stopped it, and it may still be on its way."""
    SETTLED = auto()
    CYCLE = auto()
    """It has come round to where it was."""
    SADDLE_LOOP = auto()
    """It closes in on a loop through saddles, ever more slowly."""
    EXTINCT = auto()
    """A population has reached 0. The others go on in a new segment."""
    BLOW_UP = auto()
    """It reaches infinity in a finite time."""
    ESCAPED = auto()
    """It has grown too large to follow."""
    UNDEFINED = auto()
    """The solver cannot get past a place where the rates are undefined or infinite."""
    UNDERFLOW = auto()
    """A population of a map has become too small for the numbers, and would have recovered."""
    HELD = auto()
    """It is at a jump in the rates, to which the flow leads from both sides."""
    BUDGET = auto()

    @property
    def word(self) -> str:
        """The name in a record: running, settled, cycle, unbounded or stopped."""
        if self in (Outcome.BLOW_UP, Outcome.ESCAPED):
            return "unbounded"
        return "stopped" if self.cut_short else self.name.lower()

    @property
    def cut_short(self) -> bool:
        """Whether the run could not be followed for the whole duration."""
        return self in _CUT_SHORT


_CUT_SHORT = {
    Outcome.BLOW_UP,
    Outcome.ESCAPED,
    Outcome.UNDEFINED,
    Outcome.UNDERFLOW,
    Outcome.HELD,
    Outcome.BUDGET,
}
