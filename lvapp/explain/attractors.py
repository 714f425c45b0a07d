"""The phrases for cycles, equilibria, survivors and lists that the verdicts share."""

from collections.abc import Sequence

import numpy as np

from lvapp.core.attractors.cycles import Chaos, LimitCycle
from lvapp.core.attractors.forced import Response
from lvapp.core.attractors.iterated import Dots, PeriodicOrbit
from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium
from lvapp.explain import notation
from lvapp.explain.notation import number
from lvapp.explain.typeset import agreeing, called, sentence, stated
from lvapp.models.model import Model

MOST_RANGES = 3
_COUNTS = ("No", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight")


def cycle_range(model: Model, cycle: LimitCycle) -> str:
    """Return each variable's range on a limit cycle, such as "N from 2.1 to 48"."""
    ranges = zip(model.states, *cycle.extremes, strict=True)
    return ", ".join(
        f"{s.label} from {number(low, 3)} to {number(high, 3)}" for s, low, high in ranges
    )


def ranges(model: Model, found: LimitCycle | Chaos) -> str:
    """Return the range of each variable that swings, such as "N from 2.1 to 48", up to three."""
    digits = 2 if isinstance(found, Chaos) else 3
    ends = np.array(found.extremes)
    if isinstance(found, Dots):  # how near 0 its dots come is a matter of chance
        ends[abs(ends) < 1e-3 * np.ptp(ends, axis=0)] = 0
    spans = [
        f"{state.label} from {number(low, digits)} to {number(high, digits)}"
        for state, low, high, scale in zip(model.states, *ends, found.scale, strict=True)
        if high - low > 1e-7 * scale and state in stated(model)
    ]
    if len(spans) > MOST_RANGES:
        return f"{', '.join(spans[: MOST_RANGES - 1])} and so on"
    return listed(spans)


def cycle_noun(cycle: LimitCycle) -> str:
    """Return "limit cycle", "periodic response" if the rates drive it, or for a map "cycle"."""
    if isinstance(cycle, PeriodicOrbit):
        return "cycle"
    return "periodic response" if isinstance(cycle, Response) else "limit cycle"


def cycle_name(cycle: LimitCycle) -> str:
    """Return a phrase such as "a stable limit cycle, of period 12.3"."""
    article = "an" if cycle.stability == "unstable" else "a"
    return f"{article} {cycle.stability} {cycle_noun(cycle)}, of period {number(cycle.period)}"


def kind_name(equilibrium: Equilibrium) -> str:
    """Return the name of an equilibrium's kind, such as "stable node".

    If the eigenvalues cannot decide it but the nearby flow did, return that result instead,
    followed by "(nonlinear)" in two or more dimensions.
    """
    if not equilibrium.decided:
        return equilibrium.kind
    return equilibrium.decided + " (nonlinear)" * (
        len(equilibrium.point) > 1 and not equilibrium.discrete
    )


def through(continuum: Continuum) -> str:
    """Return " through A and B" for a line of equilibria, or "" unless it has just two ends.

    A and B need not be its true ends, as the window may have cut the line off.
    """
    points = list(map(notation.point, continuum.ends))
    return f" through {listed(points)}" if len(points) == 2 else ""


def all_of(count: int) -> str:
    """Return the words for every one of some things: "it", "both", "all three" and so on."""
    return ("it", "both")[count - 1] if count < 3 else f"all {_COUNTS[count].lower()}"


def continuum_name(dimension: int) -> str:
    """Return "line", "surface" or "volume" for a continuum of equilibria of this dimension."""
    return ("line", "line", "surface", "volume")[min(dimension, 3)]


def resting_states(model: Model, continuum: Continuum) -> str:
    """Return "E = I = 0" if a continuum is just where some variables are 0, and otherwise ""."""
    absent = [model.states[i].label for i in continuum.absent]
    whole = absent and len(absent) + continuum.dimension == len(model.states)
    return " = ".join([*absent, "0"]) if whole else ""


def survivors(model: Model, equilibrium: Equilibrium) -> str:
    """Return a headline on which species are left at an equilibrium, such as "Both persist"."""
    states = stated(model)
    left = [state for state, here in zip(states, equilibrium.present, strict=False) if here]
    gone = [state for state in states if state not in left]
    if not gone:
        return f"{all_of(len(left)).capitalize()} persist{'s' * (len(left) == 1)}"
    if not left:
        return f"{all_of(len(gone)).capitalize()} die out" if gone[1:] else "Extinction"
    if len(left) == 1 and left[0].meaning.startswith("species ") and not model.given_names:
        return f"{sentence(left[0])} wins"
    if len(gone) == 1:
        return f"{sentence(gone[0])} {agreeing(gone[0], 'die')} out"
    if len(left) > 2:
        return f"{_COUNTS[len(left)]} of {_COUNTS[len(states)].lower()} persist"
    return f"Only {listed([called(state) for state in left])} left"


def alternatives(count: int) -> str:
    """Return the term for two, or for more, attractors that the start decides between."""
    return "Bistability" if count == 2 else "Multistability"


def others(count: int) -> str:
    """Return the end of a list that leaves some out, such as "3 others"."""
    return f"{count} others" if count > 1 else "one other"


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "Two limit cycles". Counts above 3 are in digits."""
    return f"{_COUNTS[count] if count <= 3 else count} {noun}{'s' * (count != 1)}"


def listed(parts: Sequence[str], word: str = "and") -> str:
    """Join one or more phrases as "a, b and c", with `word` before the last."""
    return f"{', '.join(parts[:-1])} {word} {parts[-1]}" if len(parts) > 1 else parts[0]
