"""The least-squares problem for one model and one dataset: residuals and local minimisation.

Throughout, `pure` is the vector of unknowns in dimensionless form (see `Unknowns`).
"""

import copy
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from lvapp.core.fit.dataset import Dataset
from lvapp.core.fit.unknowns import Unknowns
from lvapp.core.fit.variational import MOST_EVALUATIONS, Effort, Unsolved
from lvapp.core.pauses import pause
from lvapp.models.model import Model
from lvapp.models.system import Array

ROUGH, FINE = 1e-6, 1e-9
"""The ODE solver's tolerances, for the search and for its last descent.

Results use the same two, as a fit at the edge of a blow-up may be solvable at no other.
"""
EFFORT = 45_000
"""The budget for one descent, in evaluations of the rates: about half a second."""


@dataclass(frozen=True)
class Descent:
    """The result of one local minimisation: the best unknowns that it found, and their cost."""

    pure: Array
    cost: float
    """The sum of squares of the scaled residuals. Infinite if nothing could be solved."""
    converged: bool


class _Spent(Exception):
    """Stops `least_squares` when the budget is spent or the first guess cannot be solved."""


class Problem(ABC):
    """A model and a dataset to fit it to. `Curves` and `OneStep` differ in how they predict.

    If `log` is true, residuals are differences of logarithms. `held` gives the values of the
    parameters and the starts that are not fitted, by name.
    """

    effort: Effort

    def __init__(self, model: Model, data: Dataset, log: bool, held: Mapping[str, float]) -> None:
        pause()
        self.model, self.data, self.log = model, data, log
        self.unknowns = Unknowns(model, data, held)
        self.hard = bool(data.uncounted) or len(model.states) > 2
        """Whether the search needs more care than for counts of all of one or two species."""
        sizes = self.unknowns.sizes
        self.scale = 1.0 if log else float(max(sizes[i] for _, i in data.series))
        """Residuals are divided by this, so that tolerances have no units."""
        places = [np.nonzero(~np.isnan(culture.counts)) for culture in data.cultures]
        self.cultures = np.concatenate(
            [np.full(len(rows), c) for c, (_, rows) in enumerate(places)]
        )
        self.species, self.rows = map(np.concatenate, zip(*places, strict=True))
        """With `cultures`, the indices in the dataset of each count in `observed`."""
        self.series = self.cultures * len(sizes) + self.species
        """For each count, a number that identifies its culture and species."""
        counts = np.concatenate([c.counts[at] for c, at in zip(data.cultures, places, strict=True)])
        self.observed: Array = np.log(counts) if log else counts / self.scale
        """All the counts in one vector, as logarithms or divided by `scale`."""
        self.elapsed: Array = np.concatenate(
            [c.times[rows] - c.times[0] for c, (_, rows) in zip(data.cultures, places, strict=True)]
        )
        """The time of each count since the first of its culture."""

    def observing(self, observed: Array) -> "Problem":
        """Return a copy of the problem with other observed values at the same times."""
        other = copy.copy(self)
        other.observed = observed
        return other

    def unscaled(self, values: Array) -> Array:
        """Convert values on the scale of `observed` to the data's units."""
        return np.exp(values.clip(max=200)) if self.log else values * self.scale

    @abstractmethod
    def residuals(
        self, pure: Array, tolerance: float, horizon: float = np.inf
    ) -> tuple[Array, Array]:
        """Return model minus data, and its Jacobian. May raise Unsolved."""

    def admits(self, pure: Array) -> bool:
        """Return whether a minimum of the cost is a true fit, and not one of a penalty."""
        return True

    @np.errstate(all="ignore")
    def descend(
        self,
        pure: Array,
        tolerance: float,
        precision: float,
        horizon: float = np.inf,
        pull: float = 0,
    ) -> Descent:
        """Minimise the sum of squares from the guess `pure`, and return the best point reached.

        `tolerance` is the ODE solver's and `precision` the optimiser's. Only counts up to `horizon`
        after the start are fitted. `pull` weights a penalty on the distance from the guess, so that
        unknowns which a few counts cannot determine do not drift off.
        """
        effort, guess = self.effort, self.unknowns.within(pure)
        began, best = effort.evaluations, Descent(guess, np.inf, False)
        tether, slopes, solves = pull * np.eye(len(guess)), np.empty(0), 0
        effort.allowed = MOST_EVALUATIONS
        algebra = len(self.observed) * max(len(guess) // 8, 1) ** 2 // 15  # as evaluations

        def misfit(trial: Array) -> Array:
            nonlocal best, slopes, solves
            before, solves = effort.evaluations, solves + 1
            if (before - began > EFFORT and solves > 3) or (solves > 1 and best.cost == np.inf):
                raise _Spent
            effort.evaluations += algebra
            try:
                values, changes = self.residuals(trial, tolerance, horizon)
            except Unsolved:
                if best.cost == np.inf:
                    raise _Spent from None
                return np.full(len(slopes), 1e3 + 10 * np.sqrt(best.cost))  # forces a step back
            values, slopes = (
                np.append(values, tether.dot(trial - guess)),
                np.vstack([changes, tether]),
            )
            if (cost := float(values.dot(values))) < best.cost:
                best = Descent(trial.copy(), cost, False)
                # A trial that is far more work than the best so far is not worth finishing.
                effort.allowed = min(2000 + 5 * (effort.evaluations - before), MOST_EVALUATIONS)
            return values

        try:
            result = least_squares(
                misfit,
                guess,
                lambda _: slopes,
                (self.unknowns.lower, self.unknowns.upper),
                ftol=precision,
                xtol=precision / 10,
                gtol=1e-14,
                max_nfev=80,
            )
        except (_Spent, np.linalg.LinAlgError, ValueError):  # the last two: Jacobian overflow
            return best
        finally:
            effort.allowed = MOST_EVALUATIONS
        return Descent(best.pure, best.cost, result.status > 0)

    @property
    def spread(self) -> float:
        """The total sum of squares: the cost of fitting each series by its own mean."""
        groups = self.series
        return sum(
            float(self.observed[groups == g].var() * (groups == g).sum())
            for g in set(groups.tolist())
        )
