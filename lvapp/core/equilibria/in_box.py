"""The equilibria within one box."""

from dataclasses import dataclass

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.equilibria.continua import by_its_edge, joined
from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium, exact_equilibria
from lvapp.core.equilibria.regions import MOST_GRIDDED, Box
from lvapp.core.equilibria.search import search
from lvapp.core.equilibria.sheets import sheets, where_absent
from lvapp.models.model import Point
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import LotkaVolterra, System

MOST_SHOWN = 200


@dataclass(frozen=True)
class InBox:
    """The equilibria and the continua within a box."""

    equilibria: tuple[Equilibrium, ...]
    continua: tuple[Continuum, ...]
    """Cut off at the window."""
    crowded: bool = False
    """True if it holds more equilibria than these."""


def within(window: Point, point: Point) -> bool:
    """Return whether a point is in a window, which has the two ends of each axis in turn."""
    return all(window[2 * i] <= n <= window[2 * i + 1] for i, n in enumerate(point))


def equilibria_in(system: System, window: Point, budget: Budget) -> InBox:
    """Return the equilibria in a box, by a search of that box alone."""
    if isinstance(system, LotkaVolterra):
        equilibria, continua = exact_equilibria(system, window)
        return InBox(tuple(e for e in equilibria if within(window, e.point)), continua)
    assert isinstance(system, Nonlinear)
    box = Box.of(window, system.dimension)
    if system.floored and (box.high <= 0).any():
        return InBox((), ())
    box = Box(np.maximum(box.low, 0), box.high) if system.floored else box
    if system.absent_at_rest:
        return InBox((), where_absent(system.absent_at_rest, box))
    found = search(system, box, MOST_SHOWN, budget)
    crowded = len(found.isolated) >= MOST_SHOWN
    if system.dimension > MOST_GRIDDED:
        return InBox(found.isolated, sheets(system, box, found.spread, budget), crowded)
    continua = joined(system, box, found.spread, budget)
    return InBox(found.isolated, tuple(by_its_edge(system, one) for one in continua), crowded)
