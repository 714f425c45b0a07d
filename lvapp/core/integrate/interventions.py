"""A change that is made to one species at a chosen time."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from lvapp.models.system import Array

OPERATIONS = "*+-="


@dataclass(frozen=True)
class Intervention:
    time: float
    species: int
    operation: str
    """One of OPERATIONS."""
    amount: float


def after(events: Iterable[Intervention], time: float, states: Array, floored: bool) -> Array:
    """Return the states, one row per species, after each intervention at this time in turn."""
    states = states.copy()
    for event in (event for event in events if event.time == time):
        size, amount = states[event.species], event.amount
        new = size * amount, size + amount, size - amount, np.full_like(size, amount)
        states[event.species] = np.maximum(
            new[OPERATIONS.index(event.operation)], 0 if floored else -np.inf
        )
    return states


def counted_from(time: float, events: Iterable[Intervention]) -> list[Intervention]:
    """Return the interventions from a time on, with their times counted from it."""
    return [replace(event, time=event.time - time) for event in events if event.time >= time]


def stops_of(events: Iterable[Intervention], duration: float) -> list[float]:
    """Return the times of the interventions that fall within a run, and then its end."""
    return [*sorted({event.time for event in events if event.time < duration}), duration]
