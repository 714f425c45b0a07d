"""Guesses whether typed equations describe populations, whose axes can then begin at 0."""

import numpy as np

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.regions import grid
from lvapp.core.equilibria.stability import Kind
from lvapp.core.stage_matrix import stage_matrix_of
from lvapp.models.maps import Map
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, System


@np.errstate(all="ignore")
def about_populations(equilibria: Equilibria) -> bool:
    """Return whether the system is plainly about populations, so that views can begin at 0."""
    system = equilibria.system
    if system.floored:
        return True
    declared = not equilibria.model.typed  # an entry says that it is signed, so there is no guess
    if declared or any(min(start) < 0 for start in equilibria.starts):
        return False
    if equilibria.frozen:
        return bool(system.cannot_empty.all()) and about_populations(equilibria.frozen)
    if equilibria.regime or stage_matrix_of(system):
        return True
    size, typical = system.dimension, equilibria.sizes.typical[:, None]
    inside = typical * 10 ** grid((-1.9, 2.1) * size, size, 7)
    mirrored = [inside * (1 - 2 * row[:, None]) for row in np.eye(size)]
    if all(np.isnan(system.rates(points)).any(axis=0).all() for points in mirrored):
        return True  # the rates mean nothing below 0
    if isinstance(system, Map) and _passes_zero(system, inside):
        return False
    slopes = system.jacobians(inside)
    if (slopes == slopes[0]).all():
        return False  # it is linear
    for axis in range(size):
        inflow = system.rates(inside * (1 - np.eye(size)[axis, :, None]))[axis]
        harvest = (inflow == inflow[0]).all()  # a constant harvest also crosses 0
        if (inflow < 0).any() and not harvest:
            return False
    interact = system.discrete or bool((slopes * (1 - np.eye(size))).any())
    negative = [e for e in equilibria.known if min(e.point) < 0]
    points = np.array([e.point for e in equilibria.known])
    if not all(interact and _is_stray(system, e, points) for e in negative):
        return False
    others = [e for e in equilibria.known if e not in negative and any(e.point)]
    origin = [e for e in equilibria.known if not any(e.point)]
    if size == 1 and any(e.kind is Kind.NON_HYPERBOLIC for e in origin):
        return False  # what happens on both sides of 0 is what matters
    return bool(others or equilibria.continua)


def _passes_zero(system: Map, inside: Array) -> bool:
    """Return whether a step takes a variable below 0, other than by crowding or a harvest."""
    harvested = system.ahead.rates(np.zeros(system.dimension)) < 0
    lowered = (system.ahead.rates(inside) < 0).any(axis=1)
    return bool((lowered & ~system.ahead.factored & ~harvested).any())


def _is_stray(system: System, negative: Equilibrium, known: Array) -> bool:
    """Return whether a negative equilibrium is a mere by-product of a population model.

    It is if it lies beyond an axis that no orbit crosses, or if the rates have a pole. But the
    mirror image of a positive equilibrium is part of the picture. `known` has a row for each.
    """
    mirror = np.abs(negative.point)
    twin = (abs(known - mirror) <= 1e-6 * mirror).all(axis=1).any()
    walls = system.factored | system.cannot_empty.all()  # axes that no orbit crosses from above
    beyond_an_axis = (walls & (np.array(negative.point) < 0)).any()
    saturating = isinstance(system, Nonlinear) and system.divisors(mirror[:, None]).size
    return bool(beyond_an_axis or saturating) and not twin
