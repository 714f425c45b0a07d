"""Selects the equilibria to show in a window, and searches it for more where needed."""

import numpy as np

from lvapp.core.budget import Budget
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.in_box import MOST_SHOWN, InBox, equilibria_in, within
from lvapp.core.equilibria.neighbourhood import decided
from lvapp.core.equilibria.search import SAME_IF_DEGENERATE
from lvapp.core.equilibria.stability import Kind
from lvapp.models.model import Point
from lvapp.models.system import Array

EVALUATIONS = 40_000
"""The budget of rate evaluations for the search of one window."""


def visible_equilibria(equilibria: Equilibria, window: Point, closely: bool) -> InBox:
    """Return the equilibria to draw and to list.

    A family's model that is unchanged and has no rate at 0 lists all of its few, in view or not.
    Any other lists those in the window. The window is searched afresh if the equilibria are too
    many to list or form continua, or if `closely` is set. That finds any that lay too close
    together for the first search to tell apart.
    """
    system, budget = equilibria.system, Budget(EVALUATIONS)
    if equilibria.model.has_its_story(equilibria.values):
        lines = equilibria_in(system, window, budget).continua if equilibria.continua else ()
        return InBox(equilibria.known, lines)
    known = [e for e in equilibria.known if within(window, e.point)]
    if equilibria.many:  # no plot is a close look at all the variables
        return InBox(tuple(known), equilibria.continua, equilibria.crowded)
    if system.timed or not (closely or equilibria.crowded or equilibria.continua):
        return InBox(tuple(known), ())
    seen = equilibria_in(system, window, budget)
    sides = np.ptp(np.reshape(window, (-1, 2))[: system.dimension], axis=1)
    new = [e for e in seen.equilibria if not _is_known(e, equilibria, sides)]
    new = [decided(system, e, seen.equilibria, sides, budget) for e in new]
    shown = sorted(known + new, key=lambda e: e.point) if new else known
    return InBox(tuple(shown[:MOST_SHOWN]), seen.continua, seen.crowded)


def _is_known(one: Equilibrium, equilibria: Equilibria, sides: Array) -> bool:
    """Return whether an equilibrium was found before, with more tolerance if it is degenerate."""
    known = equilibria.known
    points = np.array([e.point for e in known]).reshape(-1, len(sides))
    blurred = np.array([Kind.NON_HYPERBOLIC in (e.kind, one.kind) for e in known], bool)[:, None]
    blur = SAME_IF_DEGENERATE * (abs(points) + np.maximum(equilibria.sizes.typical, 0.1 * sides))
    slack = np.where(blurred, blur, 1e-8 * abs(points) + 1e-10 * sides)
    return bool((abs(points - one.point) <= slack).all(axis=1).any())
