"""How well the data determine a fit: confidence intervals, a band, and residual diagnostics."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.special import stdtrit

from lvapp.core.fit.curves import Curves
from lvapp.core.fit.problem import FINE, ROUGH, Problem
from lvapp.core.fit.variational import Unsolved
from lvapp.lazy import lazy
from lvapp.models.system import Array, Mask

LEVEL = 0.95
"""The confidence level of the intervals and the band."""
VAGUE = 10
"""A positive unknown is undetermined if its interval extends beyond this factor each way."""
FLAT = 1e-7
"""A change of the unknowns leaves the curves as they are if its effects cancel to this share."""
UNEQUAL = 1.28
"""The z-score of a rank correlation that chance exceeds one time in ten."""
IDLE = 1e-12
"""An unknown has no effect if it has less than this share of the greatest."""


@dataclass(frozen=True, eq=False)
class Estimate:
    """A problem at its best fit, with uncertainties from linearising the residuals there."""

    problem: Problem
    pure: Array
    """The best unknowns, in dimensionless form."""
    ends: tuple[tuple[float, ...], ...] = ()
    """Other minima that the search found: the cost of each, followed by its unknowns."""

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
    def predicted(self) -> Array:
        """The model's value for each count, in the data's units."""
        return self.problem.unscaled(self.problem.observed + self._linear[0])

    @property
    def sse(self) -> float:
        """The sum of the squared residuals."""
        return float(self.residuals.dot(self.residuals))

    @lazy
    def _directions(self) -> tuple[Array, Array, Array]:
        """The size of each unknown's effect, and the SVD of the Jacobian once those are all 1.

        The last two are the singular values, and the right singular vectors as columns.
        """
        effects = np.linalg.norm(self._linear[1], axis=0)
        # The logarithm of a tiny value has a tiny effect, even if a larger value would matter.
        shares = np.exp(self.pure.clip(max=0) * self.problem.unknowns.by_log)
        effects = np.maximum(effects, least := IDLE * shares * effects.max() + 1e-60)
        scaled = self._linear[1] * (effects > least) / effects
        _, sizes, directions = np.linalg.svd(scaled, full_matrices=False)
        return effects, sizes, directions.T

    @lazy
    def _flat(self) -> Mask:
        """Which of the `_directions` leave the curves as they are."""
        return self._directions[1] < FLAT

    @property
    def freedom(self) -> int:
        """The degrees of freedom: the counts, less the independent unknowns that they fix."""
        return len(self.residuals) - int((~self._flat).sum())

    @lazy
    def _reach(self) -> float:
        """The standard deviation of the scaled residuals, times Student's t quantile."""
        # The noise has a floor, as even exact counts cannot fix what does not affect the curve.
        noise = max(np.sqrt(self.sse / self.freedom) / self.problem.scale, 1e-7)
        return float(stdtrit(self.freedom, (1 + LEVEL) / 2) * noise)

    @lazy
    def _root(self) -> Array:
        """A matrix R such that R·Rᵀ is the covariance times the square of Student's t quantile.

        A flat direction counts as just flat. Its error then cannot spoil the other unknowns.
        """
        effects, sizes, directions = self._directions
        root = self._reach * directions / np.maximum(sizes, FLAT) / effects[:, None]
        if self.unequal:  # the sandwich estimate, HC3, in which each count has its own variance
            errors, slopes = self._linear
            basis = slopes.dot(root[:, ~self._flat]) / self._reach
            errors = errors / (1 - (basis**2).sum(axis=1)).clip(min=0.1)
            weights = errors / np.sqrt(self.sse / self.freedom) * self.problem.scale
            _, spreads, axes = np.linalg.svd(basis * weights[:, None], full_matrices=False)
            root[:, ~self._flat] = root[:, ~self._flat].dot(axes.T * spreads)
        return root

    @lazy
    def unequal(self) -> bool:
        """Whether a map's absolute errors grow with the counts, as chance in growth makes them."""
        if self.problem.log or not self.problem.model.discrete or self.explained > 1 - 1e-9:
            return False
        middle = (len(self.residuals) - 1) / 2
        x, y = (abs(row).argsort().argsort() - middle for row in (self.residuals, self.predicted))
        return bool(x.dot(y) / x.dot(x) * np.sqrt(2 * middle) > UNEQUAL)

    def unidentifiable(self, gradients: Array) -> Mask:
        """Return whether each of some quantities can change with no change in the counted curves.

        A row of `gradients` has a quantity's derivatives by the dimensionless unknowns.
        """
        squares = gradients.dot(self._root) ** 2
        return squares[..., self._flat].sum(axis=-1) > 9 * squares[..., ~self._flat].sum(axis=-1)

    @lazy
    def _loose(self) -> Mask:
        """Whether each unknown takes part in a change that leaves the curves as they are."""
        shares = np.linalg.norm(self._directions[2][:, self._flat], axis=1)
        return self.unidentifiable(np.eye(len(shares))) | (shares > 0.05)

    @lazy
    def confounded(self) -> list[list[int]]:
        """The groups of unknowns that matter only in combination. One alone has no effect."""
        own = self._directions[2][loose := np.flatnonzero(self._loose)][:, self._flat]
        if not loose.size:
            return []
        own /= np.linalg.norm(own, axis=1, keepdims=True)
        count, groups = connected_components(abs(own.dot(own.T)) > 1e-3, directed=False)
        return [loose[groups == group].tolist() for group in range(count)]

    def product(self, first: int, second: int, power: int) -> tuple[float, float, float] | None:
        """Return the value and the interval of first × second^power, if the data determine it."""
        unknowns, pair = self.problem.unknowns, [first, second]
        values, gradient = unknowns.natural(self.pure)[pair], np.zeros(len(self.pure))
        if not values.all():
            return None
        gradient[pair] = unknowns.slopes(self.pure)[pair] / values * [1, power]
        margin = np.linalg.norm(gradient.dot(self._root))
        if self.unidentifiable(gradient) or margin > np.log(VAGUE):
            return None
        if any(abs(gradient.dot(shift)) > 2 * margin + 1e-3 for shift in self._shifts):
            return None
        value = float(values[0] * values[1] ** power)
        low, high = sorted(value * np.exp([-margin, margin]))
        return value, float(low), float(high)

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

    @lazy
    def _shifts(self) -> Array:
        """The way to each other minimum that the data cannot rule out, as a row."""
        ends = np.array(self.ends).reshape(-1, 1 + len(self.pure))
        limit = self.sse / self.problem.scale**2 + self._reach**2
        return ends[ends[:, 0] <= max(limit, 1e-9 * self.problem.spread), 1:] - self.pure

    @lazy
    def ambiguous(self) -> Mask:
        """Whether each unknown lies outside its interval in a distant fit that is as good."""
        distances = abs(self._shifts) * ~self._loose / (self.margins + 5e-3)
        return (distances[distances.max(axis=1) > 2] > 1).any(axis=0)

    @lazy
    def undetermined(self) -> Mask:
        """Whether each unknown is confounded or ambiguous, or its interval is too wide to inform.

        For an unknown that is not fitted as a logarithm, an interval around 0 still informs if it
        is narrow compared with the unknown's unit.
        """
        widest = np.where(
            self.problem.unknowns.by_log, np.log(VAGUE), 2 * np.maximum(abs(self.pure), 1)
        )
        return (self.margins > widest) | self.ambiguous | self._loose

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
        problem, cultures = self.problem, self.problem.data.cultures
        runs = [c.runs[problem.rows[problem.cultures == i]] for i, c in enumerate(cultures)]
        return self.correlation_along(problem.elapsed, np.concatenate(runs))

    def correlation_along(self, values: Array, groups: Array) -> float:
        """Return how alike the residuals of a series are at neighbouring `values` in a group."""
        order = np.lexsort((values, groups, series := self.problem.series))
        neighbours = (np.diff(series[order]) == 0) & (np.diff(groups[order]) == 0)
        residuals = self.residuals[order]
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
        assert isinstance(self.problem, Curves)
        return self.with_limits(*self.problem.curve(self.pure, culture, times, ROUGH))

    def with_limits(self, curve: Array, slopes: Array) -> tuple[Array, Array, Array]:
        """Return a scaled curve in the data's units, and the limits that its `slopes` give it."""
        problem, margin = self.problem, np.sqrt((slopes.dot(self._root) ** 2).sum(axis=-1))
        lines = problem.unscaled(np.array([curve, curve - margin, curve + margin]))
        middle, low, high = lines if problem.model.signed else lines.clip(min=0)
        return middle, low, high

    @lazy
    def inferred(self) -> list[int]:
        """The uncounted variables whose curves the data determine."""
        problem, times = self.problem, np.linspace(0, self.problem.elapsed.max(), 20)
        if not isinstance(problem, Curves) or not problem.data.uncounted or self.ambiguous.any():
            return []
        loose = self.unidentifiable(problem.curve(self.pure, 0, times, ROUGH)[1]).any(axis=1)
        middle, low, high = self.band(0, times)
        narrow = np.median(high - low, axis=1) < abs(middle).max(axis=1)
        return [i for i in problem.data.uncounted if narrow[i] and not loose[i]]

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
