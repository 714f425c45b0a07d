"""Lays out the trace–determinant chart and the unit circle of Steps, in SVG coordinates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.stability import invariants
from lvapp.explain.notation import number
from lvapp.explain.steps.places import LETTERS

HALF_WIDTH, ABOVE, BELOW = 190, 150, 80
"""How far the chart extends sideways, up and down from its origin, in SVG units."""
FILLED = 0.72
"""The fraction of each axis that the points may use. The regions' names lie beyond it."""
RADIUS, ACROSS, UP = 72, 2.6, 1.5
"""The unit circle's radius in SVG units, and how many radii its picture extends from the centre."""


@dataclass(frozen=True)
class Dot:
    """An equilibrium's position on the chart."""

    letters: str
    """Its own letter and those of dots close by, or empty if a neighbour shows its letter."""
    x: float
    y: float
    """Increases downwards, as in SVG."""
    far: str = ""
    """Its true distance, as text, if it is beyond the picture."""


@dataclass(frozen=True)
class Chart:
    """The parts of the chart that depend on the equilibria."""

    dots: list[Dot]
    parabola: str
    """The SVG path of the curve trace² = 4·determinant, where the discriminant is 0."""
    trace_end: str
    """The value at the positive end of the trace axis, as text."""
    determinant_end: str
    """The value at the top of the determinant axis, as text."""


def chart_of(equilibria: Sequence[Equilibrium]) -> Chart:
    """Return a chart scaled to fit the first eight equilibria, less any without eigenvalues."""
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
        _add(dots, Dot(letter, x, y))
    parabola = f"M{-HALF_WIDTH} {-ABOVE}Q0 {ABOVE} {HALF_WIDTH} {-ABOVE}"
    return Chart(dots, parabola, number(reach, 2), number(top, 2))


def in_circle(sets: Sequence[tuple[str, Sequence[complex]]]) -> list[Dot]:
    """Return a dot for each eigenvalue of some lettered sets, about the unit circle.

    One that is beyond the picture is put at its edge, in its own direction.
    """
    dots: list[Dot] = []
    for letter, values in sets:
        for value in values:
            excess = max(abs(value.real) / ACROSS, abs(value.imag) / UP, 1)
            place = RADIUS * value / excess
            far = f"|λ| = {number(abs(value), 3)}" * (excess > 1)
            _add(dots, Dot(letter, round(place.real, 1), round(-place.imag, 1), far))
    return dots


def _add(dots: list[Dot], new: Dot) -> None:
    """Add a dot. If it is too close to another for two labels, that one takes its letter."""
    for i, dot in enumerate(dots):
        if dot.letters and abs(dot.x - new.x) < 24 and abs(dot.y - new.y) < 14:
            letters = " ".join(dict.fromkeys([*dot.letters.split(), new.letters]))
            dots[i], new = replace(dot, letters=letters), replace(new, letters="", far="")
            break
    dots.append(new)
