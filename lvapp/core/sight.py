"""The equilibria that one window shows."""

from dataclasses import dataclass

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.continua import by_its_edge, joined
from lvapp.core.equilibria import Continuum, Equilibrium, exact_equilibria
from lvapp.core.neighbourhood import decided
from lvapp.core.portrait import Portrait
from lvapp.core.regions import Box
from lvapp.core.search import SAME_IF_DEGENERATE, search
from lvapp.core.stability import Kind
from lvapp.models.model import Point
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, LotkaVolterra, System

SECONDS = 0.25
MOST_SHOWN = 200


@dataclass(frozen=True)
class Sight:
    equilibria: tuple[Equilibrium, ...]
    continua: tuple[Continuum, ...]
    """Cut off at the window."""
    crowded: bool = False
    """True if it holds more equilibria than these."""


def within(window: Point, point: Point) -> bool:
    return all(window[2 * i] <= n <= window[2 * i + 1] for i, n in enumerate(point))


def sight_of(portrait: Portrait, window: Point, closely: bool) -> Sight:
    """For the catalogue, whose equilibria are few, it has them all.

    Typed equations get a look of their own where equilibria are countless, and `closely` in any
    case, for any that lie too near each other to have been told apart.
    """
    system, budget = portrait.system, Budget(SECONDS)
    if not system.uncharted:
        lines = isinstance(system, LotkaVolterra) and portrait.continua
        return Sight(portrait.known, look(system, window, budget).continua if lines else ())
    known = [e for e in portrait.known if within(window, e.point)]
    if not (closely or portrait.crowded or portrait.continua):
        return Sight(tuple(known), ())
    seen = look(system, window, budget)
    sides = np.ptp(np.reshape(window, (-1, 2))[: system.dimension], axis=1)
    new = [e for e in seen.equilibria if not _is_known(e, portrait, sides)]
    new = [e for e in new if min(e.point) >= 0 or not system.floored]
    new = [decided(system, e, seen.equilibria, sides, budget) for e in new]
    shown = sorted(known + new, key=lambda e: e.point) if new else known
    return Sight(tuple(shown[:MOST_SHOWN]), seen.continua, seen.crowded)


def look(system: System, window: Point, budget: Budget) -> Sight:
    """From the window alone."""
    if isinstance(system, LotkaVolterra):
        equilibria, continua = exact_equilibria(system, window)
        return Sight(tuple(e for e in equilibria if within(window, e.point)), continua)
    assert isinstance(system, Nonlinear)
    box = Box.of(window, system.dimension)
    found = search(system, box, MOST_SHOWN, budget)
    crowded = len(found.isolated) >= MOST_SHOWN
    continua = joined(system, box, found.spread, budget)
    return Sight(found.isolated, tuple(by_its_edge(system, one) for one in continua), crowded)


def _is_known(one: Equilibrium, portrait: Portrait, sides: Array) -> bool:
    known = portrait.known
    points = np.array([e.point for e in known]).reshape(-1, len(sides))
    blurred = np.array([Kind.NON_HYPERBOLIC in (e.kind, one.kind) for e in known], bool)[:, None]
    blur = SAME_IF_DEGENERATE * (abs(points) + np.maximum(portrait.sizes.typical, 0.1 * sides))
    slack = np.where(blurred, blur, 1e-8 * abs(points) + 1e-10 * sides)
    return bool((abs(points - one.point) <= slack).all(axis=1).any())
