"""How exact trajectories must be, and the tolerances that make a draft right to a pixel."""

import math
from enum import Enum, auto
from itertools import pairwise

import numpy as np

from lvapp.core.equilibria.find import Equilibria
from lvapp.core.equilibria.stability import Kind
from lvapp.core.integrate.coordinates import LEAST, SWINGING
from lvapp.models.model import Point
from lvapp.models.system import Array

PIXEL = 1e-3
"""A pixel as a share of the value that is drawn, unless a window magnifies it."""
ERRORS_A_TURN = 20
"""The error that one turn of an orbit adds, in tolerances."""
FEW_TURNS, MANY_TURNS = 5, 25
"""Bounds on the turns that a draft allows for. After many, orbits have closed."""


class Accuracy(Enum):
    """How exactly trajectories are solved."""

    DRAFT = auto()
    """To a pixel, while something is dragged."""
    PICTURE = auto()
    """To a millionth."""
    RECORD = auto()
    """For files and the command line, where every digit may be used and time matters less."""


def draft_tolerance(equilibria: Equilibria, duration: float, window: Point | None) -> float:
    """Return the tolerance that makes a draft right to a pixel of a window.

    Error grows with each turn, so one pixel is divided by the expected number of turns.
    """
    pixel = _pixel_of(equilibria, window) if window else PIXEL
    turns = 0.0
    if period := equilibria.system.period:
        turns = duration / period
    elif not equilibria.regime and equilibria.system.dimension > 1:
        paces = [abs(z * w) ** 0.5 for e in equilibria.central for z, w in pairwise(e.eigenvalues)]
        turns = duration * max(paces, default=math.inf) / math.tau
    return pixel / ERRORS_A_TURN / min(max(turns, FEW_TURNS), MANY_TURNS)


def draft_least(equilibria: Equilibria) -> Array:
    """Return the share of each variable's scale below which a draft's errors count as absolute.

    It is large for a variable that is 0 at an equilibrium which orbits could go round.
    """
    system = equilibria.system
    middles = [] if system.floored else [e for e in equilibria.known if e.kind is not Kind.SADDLE]
    axes = range(system.dimension)
    return np.array([LEAST if all(e.point[i] for e in middles) else SWINGING for i in axes])


def _pixel_of(equilibria: Equilibria, window: Point) -> float:
    """Return a pixel as a share of the values drawn, which is less in a window that zooms in."""
    system, sizes = equilibria.system, [0.0] * equilibria.system.dimension
    if not system.all_factored:
        sizes = (draft_least(equilibria) * equilibria.scale * ~system.factored).tolist()
    axes = zip(window[::2], window[1::2], sizes, strict=False)
    return PIXEL / max([1.0, *(max(high, -low, size) / (high - low) for low, high, size in axes)])
