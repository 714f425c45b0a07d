"""The trace–determinant chart, as places in a small drawing."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.stability import invariants
from lvapp.explain.notation import number
from lvapp.explain.steps.places import LETTERS

HALF_WIDTH, ABOVE, BELOW = 190, 150, 80
"""In the drawing's units, from its origin."""
FILLED = 0.72
"""The share of each axis that the points may take. The names of the regions lie beyond."""


@dataclass(frozen=True)
class Dot:
    letters: str
    x: float
    y: float
    """Downwards, as in SVG."""


@dataclass(frozen=True)
class Chart:
    dots: list[Dot]
    parabola: str
    """An SVG path of D = 0."""
    trace_end: str
    determinant_end: str


def chart_of(equilibria: Sequence[Equilibrium]) -> Chart:
    named = zip(LETTERS, equilibria, strict=False)
    places = {letter: invariants(e.eigenvalues)[:2] for letter, e in named if e.eigenvalues}
    # The parabola always leaves by the upper corners, so one scale serves both axes.
    needs = [
        max(abs(trace), 2 * math.sqrt(max(product, -product * ABOVE / BELOW)))
        for trace, product in places.values()
    ]
    reach = max(max(needs, default=0) / FILLED, 1e-150) if any(needs) else 1.0
    top = reach * reach / 4
    dots: list[Dot] = []
    for letter, (trace, product) in places.items():
        x, y = round(HALF_WIDTH * trace / reach, 1), round(-ABOVE * product / top, 1)
        crowd = [i for i, dot in enumerate(dots) if abs(dot.x - x) < 24 and abs(dot.y - y) < 14]
        if crowd:  # its letter joins its neighbour's
            first = dots[crowd[0]]
            dots[crowd[0]], letter = Dot(f"{first.letters} {letter}", first.x, first.y), ""
        dots.append(Dot(letter, x, y))
    parabola = f"M{-HALF_WIDTH} {-ABOVE}Q0 {ABOVE} {HALF_WIDTH} {-ABOVE}"
    return Chart(dots, parabola, number(reach, 2), number(top, 2))
