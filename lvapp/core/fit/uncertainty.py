"""How well the data determine a fit: confidence intervals, a band, and residual diagnostics."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from lvapp.core.fit.problem import FINE, ROUGH, Problem
from lvapp.core.fit.shooting import Unsolved
from lvapp.lazy import lazy
from lvapp.models.system import Array, Mask

LEVEL = 0.95
"""The confidence level of the intervals and the band."""
VAGUE = 10
"""A positive unknown is undetermined if its interval extends beyond this factor each way."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """A problem at its best fit, with uncertainties from linearising the residuals there."""

    problem: Problem
    pure: Array
    """The best unknowns, in dimensionless form."""

    @lazy
    def _linear(self) -> tuple[Array, Array]:
        """The scaled residuals, as model minus data, and their Jacobian."""
        try:
            return self.problem.residuals(self.pure, FINE)
        except Unsolved:  # too much work at that tolerance
            return self.problem.residuals(self.pure, ROUGH)

    @property
    def residuals(self) -> Array:
        """Data minus model, as logarithms or in the data's units."""
        return -self._linear[0] * self.problem.scale

    @property
    def sse(self) -> float:
        """The sum of the squared residuals."""
        return float(self.residuals.dot(self.residuals))

    @property
    def freedom(self) -> int:
        """The degrees of freedom: the number of counts minus the number of unknowns."""
        return len(self.residuals) - len(self.pure)

    @lazy
    def _root(self) -> Array:
        """A matrix R such that R·Rᵀ is the covariance times the square of Student's t quantile."""
        _, sizes, directions = np.linalg.svd(self._linear[1], full_matrices=False)
        # The noise has a floor, as even exact counts cannot fix what does not affect the curve.
        noise = max(np.sqrt(self.sse / self.freedom) / self.problem.scale, 1e-7)
        reach = stdtrit(self.freedom, (1 + LEVEL) / 2) * noise
        return reach * directions.T / np.maximum(sizes, 1e-12 * sizes[0] + 1e-30)

    @lazy
    def margins(self) -> Array:
        """The half-width of each unknown's confidence interval, in dimensionless form."""
        return np.sqrt((self._root**2).sum(axis=1))

    @property
    def intervals(self) -> Array:
        """Each unknown's confidence interval as a row, in the data's units, cut to its bounds."""
        unknowns = self.problem.unknowns
        ends = [
            unknowns.natural(unknowns.within(self.pure + side * self.margins)) for side in (-1, 1)
        ]
        return np.sort(ends, axis=0).T

    @property
    def undetermined(self) -> Mask:
        """Whether each unknown's interval is too wide to be informative.

        For an unknown that is not fitted as a logarithm, an interval around 0 still informs if it
        is narrow compared with the unknown's unit.
        """
        widest = np.where(
            self.problem.unknowns.by_log, np.log(VAGUE), 2 * np.maximum(abs(self.pure), 1)
        )
        return self.margins > widest

    @property
    def at_zero(self) -> Mask:
        """Whether each unknown has stopped at a bound of 0, as the other sign is not allowed."""
        unknowns = self.problem.unknowns
        return (unknowns.lower * unknowns.upper == 0) & (
            abs(self.pure) < 1e-3 * self.margins.clip(max=1)
        )

    @property
    def explained(self) -> float:
        """R²: the fraction of the variance about each series' mean that the fit explains."""
        spread = self.problem.spread
        return 1 - self.sse / self.problem.scale**2 / spread if spread > 0 else 1.0

    @property
    def autocorrelation(self) -> float:
        """The lag-1 autocorrelation of the residuals, pooled over the series."""
        problem, residuals = self.problem, self.residuals
        neighbours = (np.diff(problem.cultures) == 0) & (np.diff(problem.species) == 0)
        return float((residuals[1:] * residuals[:-1])[neighbours].sum() / (self.sse or 1))

    @property
    def aicc(self) -> float | None:
        """Akaike's criterion corrected for small samples, or None if there are too few counts.

        The variance of the errors counts as one more parameter.
        """
        count, size = len(self.residuals), len(self.pure) + 1
        if count - size < 2:
            return None
        floor = 1e-12 * self.problem.spread * self.problem.scale**2 + 1e-300
        fit = count * np.log(max(self.sse, floor) / count)
        return float(fit + 2 * size + 2 * size * (size + 1) / (count - size - 1))

    def band(self, culture: int, times: Array) -> tuple[Array, Array, Array]:
        """Return a culture's fitted curve, and its lower and upper pointwise confidence limits.

        The limits are for the true curve, not for new counts. Each array has one row per species,
        and `times` count from the culture's start.
        """
        problem = self.problem
        curve, slopes = problem.curve(self.pure, culture, times, ROUGH)
        margin = np.sqrt((slopes.dot(self._root) ** 2).sum(axis=2))
        lines = np.array([curve, curve - margin, curve + margin])
        lines = np.exp(lines.clip(max=200)) if problem.log else lines * problem.scale
        middle, low, high = lines if problem.model.signed else lines.clip(min=0)
        return middle, low, high

    def resampled(self, seed: int) -> Array:
        """Return the dimensionless unknowns of one residual-bootstrap refit.

        Each series' residuals are resampled within that series and added to the fitted curve.
        """
        problem, random = self.problem, np.random.default_rng(seed)
        errors = -self._linear[0] * np.sqrt(len(self.residuals) / self.freedom)
        drawn, groups = errors.copy(), problem.series
        for group in np.unique(groups):
            own = errors[groups == group]
            drawn[groups == group] = random.choice(own - own.mean(), len(own))
        again = problem.observing(problem.observed + self._linear[0] + drawn)
        return again.descend(self.pure, 10 * ROUGH, 3e-3).pure
