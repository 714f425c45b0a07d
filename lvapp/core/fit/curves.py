"""The least-squares problem for differential equations: counts against whole solutions."""

from collections.abc import Mapping

import numpy as np

from lvapp.core.fit.dataset import Dataset
from lvapp.core.fit.problem import Problem
from lvapp.core.fit.shooting import Shooter
from lvapp.models.model import Model
from lvapp.models.system import Array


class Curves(Problem):
    """Fits one solution to all the counts of each culture, from a start that is fitted too."""

    def __init__(self, model: Model, data: Dataset, log: bool, held: Mapping[str, float]) -> None:
        super().__init__(model, data, log, held)
        sizes, depths = self.unknowns.sizes, np.ones(len(model.states))
        if log and self.hard:  # the smallest count matters as much as the largest
            depths *= np.nanmin(data.cultures[0].counts / sizes[:, None], initial=1).clip(1e-9) / 2
        self.effort = self.shooter = Shooter(self.unknowns, data, depths)
        self._grids = [np.unique(c.times - c.times[0], return_inverse=True) for c in data.cultures]

    def curve(
        self, pure: Array, culture: int, times: Array, tolerance: float
    ) -> tuple[Array, Array]:
        """Return a culture's solution on the scale of `observed`, and its derivatives by `pure`.

        `times` count from the culture's start. Both arrays are indexed by species and time, and the
        derivatives then by unknown. May raise Unsolved.
        """
        solved, slopes = self.shooter.solve(pure, culture, times, tolerance)
        unknowns, counts = self.unknowns, self.shooter.counts(solved)
        logged, sizes = np.array(unknowns.logged)[:, None], unknowns.sizes[:, None]
        if not self.log:
            change = np.where(logged, counts, sizes) / self.scale
            return counts / self.scale, slopes * change[:, :, None]
        positive = np.maximum(solved, 1e-12)
        change = np.where(logged, 1.0, (solved > 1e-12) / positive)
        return np.log(sizes) + np.where(logged, solved, np.log(positive)), slopes * change[
            :, :, None
        ]

    def residuals(
        self, pure: Array, tolerance: float, horizon: float = np.inf
    ) -> tuple[Array, Array]:
        """Return model minus data, and its Jacobian, up to the time `horizon` after the start."""
        values, slopes = [], []
        for c, (grid, index) in enumerate(self._grids):
            own = (self.cultures == c) & (self.elapsed <= horizon)
            curve, changes = self.curve(pure, c, grid[grid <= horizon], tolerance)
            at = self.species[own], index[self.rows[own]]
            values.append(curve[at] - self.observed[own])
            slopes.append(changes[at])
        return np.concatenate(values), np.concatenate(slopes)
