"""How well the data determine a fit: intervals, a band, and checks on the residuals."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from lvapp.core.fit.problem import FINE, ROUGH, Problem
from lvapp.core.fit.shooting import Unsolved
from lvapp.lazy import lazy
from lvapp.models.system import Array, Mask

LEVEL = 0.95
VAGUE = 10
"""An unknown is undetermined if its interval reaches this factor each way."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """A problem at its best fit. Uncertainty is from the curvature of the sum of squares there."""

    problem: Problem
    pure: Array

    @lazy
    def _linear(self) -> tuple[Array, Array]:
        try:
            return self.problem.residuals(self.pure, FINE)
        except Unsolved:  # too much work at that tolerance
            return self.problem.residuals(self.pure, ROUGH)

    @property
    def residuals(self) -> Array:
        """Data less model, as logarithms or in the data's units."""
        return -self._linear[0] * self.problem.scale

    @property
    def sse(self) -> float:
        return float(self.residuals.dot(self.residuals))

    @property
    def freedom(self) -> int:
        return len(self.residuals) - len(self.pure)

    @lazy
    def _root(self) -> Array:
        """R, with R·Rᵀ the covariance times the square of Student's t."""
        _, sizes, directions = np.linalg.svd(self._linear[1], full_matrices=False)
        # Even counts without any noise say nothing of a direction that does not move the curve.
        noise = max(np.sqrt(self.sse / self.freedom) / self.problem.scale, 1e-7)
        reach = stdtrit(self.freedom, (1 + LEVEL) / 2) * noise
        return reach * directions.T / np.maximum(sizes, 1e-12 * sizes[0] + 1e-30)

    @lazy
    def margins(self) -> Array:
        return np.sqrt((self._root**2).sum(axis=1))

    @property
    def intervals(self) -> Array:
        """The two ends for each unknown, in the data's units and within its valid values."""
        unknowns = self.problem.unknowns
        ends = [
            unknowns.natural(unknowns.within(self.pure + side * self.margins)) for side in (-1, 1)
        ]
        return np.sort(ends, axis=0).T

    @property
    def undetermined(self) -> Mask:
        """Of a signed unknown, an interval around 0 is a finding if it is narrow in its unit."""
        widest = np.where(
            self.problem.unknowns.by_log, np.log(VAGUE), 2 * np.maximum(abs(self.pure), 1)
        )
        return self.margins > widest

    @property
    def at_zero(self) -> Mask:
        """Where the fit would go on to the sign that is not allowed."""
        unknowns = self.problem.unknowns
        return (unknowns.lower * unknowns.upper == 0) & (
            abs(self.pure) < 1e-3 * self.margins.clip(max=1)
        )

    @property
    def explained(self) -> float:
        """The share of the variation about each series' mean."""
        spread = self.problem.spread
        return 1 - self.sse / self.problem.scale**2 / spread if spread > 0 else 1.0

    @property
    def persistence(self) -> float:
        """The correlation of each residual with the next of its series."""
        problem, residuals = self.problem, self.residuals
        neighbours = (np.diff(problem.cultures) == 0) & (np.diff(problem.species) == 0)
        return float((residuals[1:] * residuals[:-1])[neighbours].sum() / (self.sse or 1))

    @property
    def aicc(self) -> float | None:
        """The variance of the errors counts as one more parameter."""
        count, size = len(self.residuals), len(self.pure) + 1
        if count - size < 2:
            return None
        floor = 1e-12 * self.problem.spread * self.problem.scale**2 + 1e-300
        fit = count * np.log(max(self.sse, floor) / count)
        return float(fit + 2 * size + 2 * size * (size + 1) / (count - size - 1))

    def band(self, culture: int, times: Array) -> tuple[Array, Array, Array]:
        """The curve, and below and above it the interval for the true curve at each time."""
        problem = self.problem
        curve, slopes = problem.curve(self.pure, culture, times, ROUGH)
        margin = np.sqrt((slopes.dot(self._root) ** 2).sum(axis=2))
        lines = np.array([curve, curve - margin, curve + margin])
        lines = np.exp(lines.clip(max=200)) if problem.log else lines * problem.scale
        middle, low, high = lines if problem.model.signed else lines.clip(min=0)
        return middle, low, high

    def resampled(self, seed: int) -> Array:
        """The fit to the same curve with its residuals drawn again, each series from its own."""
        problem, random = self.problem, np.random.default_rng(seed)
        errors = -self._linear[0] * np.sqrt(len(self.residuals) / self.freedom)
        drawn, groups = errors.copy(), problem.series
        for group in np.unique(groups):
            own = errors[groups == group]
            drawn[groups == group] = random.choice(own - own.mean(), len(own))
        again = problem.observing(problem.observed + self._linear[0] + drawn)
        return again.descend(self.pure, 10 * ROUGH, 3e-3).pure
