"""Where each of two species neither grows nor declines, and the regions in between."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from lvapp.models.system import Array, System

Corner = tuple[float, float]
Box = tuple[float, float, float, float]
"""xmin, xmax, ymin, ymax."""


@dataclass(frozen=True)
class Region:
    signs: tuple[int, ...]
    """The sign of each species' growth."""
    outline: Array


def intercepts(system: System) -> dict[tuple[int, int], float]:
    """For (i, j), where the nullcline of species i meets the positive part of axis j."""
    return {
        (i, j): -b / a
        for i, (b, row) in enumerate(zip(system.b.tolist(), system.a.tolist(), strict=True))
        for j, a in enumerate(row)
        if a * b < 0
    }


def nullcline(system: System, species: int, box: Box) -> Array:
    """The two ends of the line of zero per-capita growth within the box, or none."""
    _, crossings = _cut(_corners(box), system, species, 1)
    return np.array(sorted(crossings) if len(crossings) == 2 else []).reshape(-1, 2)


def regions(system: System, box: Box) -> list[Region]:
    found = []
    for signs in product((1, -1), repeat=2):
        outline = _corners(box)
        for species, sign in enumerate(signs):
            outline, _ = _cut(outline, system, species, sign)
        if len(outline) > 2:
            found.append(Region(signs, np.array(outline)))
    return found


def _corners(box: Box) -> list[Corner]:
    """The part of the box where no population is negative."""
    left, right, bottom, top = max(box[0], 0.0), box[1], max(box[2], 0.0), box[3]
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def _cut(
    outline: list[Corner], system: System, species: int, sign: int
) -> tuple[list[Corner], list[Corner]]:
    """The part of a convex outline where growth has this sign, and the ends of the cut."""
    (ax, ay), b = system.a[species].tolist(), float(system.b[species])
    kept, crossings = [], []
    for here, there in zip(outline, outline[1:] + outline[:1], strict=True):
        now, then = (sign * (b + ax * x + ay * y) for x, y in (here, there))
        if now > 0:
            kept.append(here)
        if (now > 0) != (then > 0):
            (x0, y0), (x1, y1) = here, there
            crossing = (
                (x1 * now - x0 * then) / (now - then),
                (y1 * now - y0 * then) / (now - then),
            )
            kept.append(crossing)
            crossings.append(crossing)
    return kept, crossings
