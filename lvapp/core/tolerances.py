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
"""As a share of the value that is drawn, unless a window magnifies it."""
ERRORS_A_TURN = 20
FEW_TURNS, MANY_TURNS = 5, 25
"""A draft's tolerance is a pixel over the errors of its turns. After many, orbits have closed."""
PULSES, DRAFT_PULSES = 2000, 400
"""A pulse that lasts the duration over this is not stepped over. In a draft it is a pixel long."""


class Accuracy(Enum):
    DRAFT = auto()
    """To a pixel, while something is dragged."""
    PICTURE = auto()
    """To a millionth."""
    RECORD = auto()
    """For files and the command line, where every digit may be used and time matters less."""


def draft_tolerance(equilibria: Equilibria, duration: float, pixel: float) -> float:
    """It goes by how often an orbit may go round, by the eigenvalues of what it could go round."""
    turns = 0.0
    if not equilibria.regime and equilibria.system.dimension > 1:
        paces = [abs(z * w) ** 0.5 for e in equilibria.central for z, w in pairwise(e.eigenvalues)]
        turns = duration * max(paces, default=math.inf) / math.tau
    return pixel / ERRORS_A_TURN / min(max(turns, FEW_TURNS), MANY_TURNS)


def draft_least(equilibria: Equilibria) -> Array:
    """For each variable, the share of its scale below which a draft's errors count as absolute.

    It is large for one that is 0 at something that orbits could go round.
    """
    system = equilibria.system
    middles = [] if system.floored else [e for e in equilibria.known if e.kind is not Kind.SADDLE]
    axes = range(system.dimension)
    return np.array([LEAST if all(e.point[i] for e in middles) else SWINGING for i in axes])


def pixel_of(equilibria: Equilibria, window: Point) -> float:
    """A window magnifies an error that is relative to its values, or to the least that count."""
    system, sizes = equilibria.system, [0.0] * equilibria.system.dimension
    if not system.all_logged:
        sizes = (draft_least(equilibria) * equilibria.scale * ~system.logged).tolist()
    axes = zip(window[::2], window[1::2], sizes, strict=False)
    return PIXEL / max([1.0, *(max(high, -low, size) / (high - low) for low, high, size in axes)])
