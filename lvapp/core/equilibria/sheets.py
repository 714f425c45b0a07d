"""Continua beyond three variables, where roots lie too far apart to be joined to neighbours.

A root and the directions in which its Jacobian vanishes span a flat. Most continua of a course are
such flats, as E = I = 0 is in an epidemic without births, and a few points show whether one is.
"""

import numpy as np
from scipy.linalg import qr

from lvapp.core.budget import Budget, weight
from lvapp.core.equilibria.continua import joined, normalised
from lvapp.core.equilibria.equilibrium import Continuum
from lvapp.core.equilibria.flats import corners
from lvapp.core.equilibria.regions import Box, scattered
from lvapp.core.equilibria.roots import polish
from lvapp.equations.expression import exact
from lvapp.models.symbolic import Nonlinear
from lvapp.models.system import Array, Mask, Vector, over_one_denominator

SINGULAR = 1e-9
"""A direction is one of a flat if the Jacobian's slope along it is below this, as normalised."""
MOST_TRIED, ALONG_A_CURVE = 24, 300
"""The most roots whose flats are tested, and the points with which a curve is traced."""


@np.errstate(all="ignore")
def sheets(system: Nonlinear, box: Box, roots: Array, budget: Budget) -> tuple[Continuum, ...]:
    """Return the flats of equilibria through some roots, and the curved set through the others."""
    _, strengths, ways = np.linalg.svd(normalised(system, box, roots))
    ranks = np.minimum((strengths > SINGULAR).sum(axis=1), system.dimension - 1)
    left, untried, found = np.ones(len(ranks), bool), np.ones(len(ranks), bool), []
    for _ in range(MOST_TRIED):
        if not (waiting := np.flatnonzero(left & untried)).size:
            break
        i = waiting[ranks[waiting].argmin()]  # the widest first, as it may hold the narrower
        budget.spend(weight(4 * system.cost + 200, 1))
        flat = _Flat(box, roots[:, i], ways[i, : ranks[i]])
        if not system.balanced(flat.sample()).all():  # nor then are those of roots like it
            untried &= ((roots == 0) != (roots[:, [i]] == 0)).any(axis=0) | (ranks != ranks[i])
            continue
        left &= ~flat.holds(roots)
        if len(ends := flat.corners()) > 1:
            found.append(Continuum.flat(ends))
    if left.sum() > 1:
        found += _curved(system, box, roots[:, left], system.dimension - ranks[left].max(), budget)
    return tuple(found)


def where_absent(absent: tuple[int, ...], box: Box) -> tuple[Continuum, ...]:
    """Return the part of a box in which some variables are 0, unless it misses the box."""
    equations = [[*(int(i == j) for j in range(len(box.low))), 0] for i in absent]
    ends = corners(equations, np.hstack([box.low, box.high]).tolist())
    return (Continuum.flat(ends),) if len(ends) > 1 else ()


class _Flat:
    """The points x with rows · x = sides. Each row is solved for a variable, its pivot."""

    def __init__(self, box: Box, root: Array, across: Array) -> None:
        """`across` has a row for each direction that leaves it, in units of the box."""
        self.box, self.widths = box, (box.high - box.low)[:, 0]
        self.pivots = qr(across, mode="r", pivoting=True)[1][: len(across)] if across.size else []
        rows = np.linalg.solve(across[:, self.pivots], across)
        self.rows = np.where(abs(rows) < SINGULAR, 0, rows) / self.widths
        self.rows *= self.widths[self.pivots, None]
        self.rows[range(len(rows)), self.pivots] = 1
        sides = self.rows @ root
        self.sides = np.where(abs(sides) < SINGULAR * (abs(self.rows) @ abs(root)), 0, sides)

    def sample(self) -> Array:
        """Return a few of its points, as columns."""
        points = self.box.high * scattered(len(self.widths), 4)
        points[self.pivots] = 0
        points[self.pivots] = self.sides[:, None] - self.rows @ points
        return points

    def holds(self, points: Array) -> Mask:
        misses = abs(self.rows @ points - self.sides[:, None])
        return (misses <= 1e-7 * (abs(self.rows) @ (abs(points) + self.widths[:, None]))).all(0)

    def corners(self) -> list[Vector]:
        table = np.column_stack([self.rows, self.sides]).tolist()
        equations, _ = over_one_denominator([[exact(float(f"{n:.12g}")) for n in r] for r in table])
        return corners(equations, np.hstack([self.box.low, self.box.high]).tolist())


def _curved(
    system: Nonlinear, box: Box, roots: Array, dimension: int, budget: Budget
) -> list[Continuum]:
    """Return the curves through some roots, or else one wider set that is known by those alone."""
    offsets = box.place(roots - roots.mean(axis=1, keepdims=True))
    if (dimension := min(dimension, int(np.linalg.matrix_rank(offsets, 1e-7)))) > 1:
        outline = np.stack([roots, roots, np.nan * roots], axis=2).reshape(len(roots), -1)
        return [Continuum((), outline, dimension)]
    present = (roots != 0).any(axis=1, keepdims=True)
    guesses = box.likely(scattered(len(roots), ALONG_A_CURVE)) * present
    more, _, rest = polish(system, box, guesses, guesses != 0, budget)
    rest &= system.balanced(more) & ((more != 0) == present).all(axis=0)
    curves = joined(system, box, np.hstack([roots[:, box.holds(roots)], more[:, rest]]), budget)
    # Gaps between the points may have cut one curve into pieces.
    outlines = [curve.outline for curve in curves]
    return [Continuum((), np.hstack(outlines))] if curves[1:] else list(curves)
