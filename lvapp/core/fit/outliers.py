"""Finds gross outliers among the counts, such as those from a slipped decimal point.

Such a count drags the whole fit, so it is judged by its neighbours and not by its residual alone.
The counts of a map may leap about, so there it is judged by a fit to all the others.
"""

from dataclasses import dataclass

import numpy as np

from lvapp.core.fit.one_step import OneStep
from lvapp.core.fit.uncertainty import Estimate
from lvapp.core.fit.variational import Unsolved
from lvapp.models.system import Array

MOST_NAMED = 3
"""The most outliers that are reported."""
FACTOR = 4.0
"""An outlier differs by at least this factor from the value that its neighbours suggest."""
SPREADS = 6.0
"""It also differs by at least this many standard deviations of the other counts' differences."""
FOLLOWED = 0.3
"""A count is no outlier if the fit is within this fraction of it and of two counts each side."""
FEWEST = 7
"""The fewest counts in a series in which outliers are sought."""


@dataclass(frozen=True)
class Outlier:
    """An outlier: its indices in the dataset, and the count that its neighbours suggest."""

    culture: int
    species: int
    row: int
    expected: float


def outliers_of(estimate: Estimate) -> list[Outlier]:
    """Return up to `MOST_NAMED` outliers, skipping series with a negative count or only zeros."""
    problem, found = estimate.problem, list[Outlier]()
    if isinstance(problem, OneStep):
        return _slip(problem, estimate)
    for c, i in problem.data.series:
        own, culture = (problem.cultures == c) & (problem.species == i), problem.data.cultures[c]
        rows = problem.rows[own]
        times, counts = culture.times[rows], culture.counts[i, rows]
        if counts.min() < 0 or not counts.any():
            continue
        floor = counts[counts > 0].min() * (not counts.all())
        logs = np.log(counts + floor)
        # A fit on the log scale has its residuals searched too, which removes the swings that the
        # model explains. The first and last residuals are ignored: a poor model strays most there.
        views = [logs, estimate.residuals[own]][: 1 + problem.log]
        misses = abs(estimate.residuals[own]) / (1 if problem.log else counts + floor)
        kept = np.arange(len(rows))
        while len(kept) >= FEWEST and len(found) < MOST_NAMED:
            plain, *modelled = (_wildest(times[kept], values[kept]) for values in views)
            inner = [one for one in modelled if one and 0 < one[0] < len(kept) - 1]
            if not (wild := plain or next(iter(inner), None)):
                break
            at = kept[wild[0]]
            expected = float(np.exp(logs[at] - wild[1]) - floor)
            kept = np.delete(kept, wild[0])
            followed = misses[max(at - 2, 0) : at + 3].max() < FOLLOWED
            if not followed and not _is_chance(counts, counts[at], expected):
                found.append(Outlier(c, i, int(rows[at]), expected))
            elif len(rows) - len(kept) > 3 * MOST_NAMED:
                break
    return found


def _slip(problem: OneStep, estimate: Estimate) -> list[Outlier]:
    """Return the count of a map without which the others fit best, if they predict it far off.

    A slip spoils its own step and the next, and drags the fit most if it is the largest count.
    """
    if len(problem.observed) < FEWEST + len(estimate.pure) or estimate.explained > 0.9999:
        return []
    misses, counts, fits = abs(estimate.residuals), problem.counts, []
    worst = np.argsort(-misses)[:2].tolist()
    causes = [k for at in worst for k in np.flatnonzero(problem.origins_of(at)).tolist()]
    for at in {*worst, *causes[:6], int(counts.argmax())}:
        others = problem.among(~problem.resting_on(at))
        if len(others.observed) > len(estimate.pure) + 2:
            descent = others.descend(estimate.pure, 0, 1e-4)
            fits.append((descent.cost / (len(others.observed) - len(estimate.pure)), at, descent))
    if not fits:
        return []
    variance, at, descent = min(fits, key=lambda fit: fit[0])
    alone = Estimate(problem.among(np.arange(len(counts)) == at), descent.pure)
    try:
        expected, miss = float(alone.predicted[0]), abs(alone.residuals[0]) / problem.scale
    except Unsolved:
        return []
    far = expected > 0 < counts[at] and abs(np.log(counts[at] / expected)) > np.log(FACTOR)
    chance = miss**2 < SPREADS**2 * variance or _is_chance(counts, counts[at], expected)
    c, i, row = (int(index[at]) for index in (problem.cultures, problem.species, problem.rows))
    return [Outlier(c, i, row, expected)] if far and not chance else []


def _wildest(times: Array, values: Array) -> tuple[int, float] | None:
    """Find the value whose removal leaves the rest smoothest, and test whether it is an outlier.

    Returns its index and its distance from its neighbours' line, or None. The values are
    logarithms.
    """
    gaps = _surprises(times, values)
    rests = {
        at: abs(_surprises(np.delete(times, at), np.delete(values, at)))
        for at in np.argsort(-abs(gaps))[:4].tolist()
    }
    at = min(rests, key=lambda at: float(rests[at].sum()))
    spread = 1.25 * rests[at].mean() + 1e-3
    # A population that shoots up or crashes may bend sharply, but stays between its neighbours.
    near = np.delete(values, at)[max(at - 1, 0) : at + 1]
    beyond = max(values[at] - near.max(), near.min() - values[at])
    if abs(gaps[at]) < max(np.log(FACTOR), SPREADS * spread) or beyond < np.log(2):
        return None
    return at, float(gaps[at])


def _surprises(times: Array, values: Array) -> Array:
    """Return each value's signed distance from the line through its two nearest neighbours."""
    before, after = np.arange(len(times)) - 1, np.arange(len(times)) + 1
    before[0], after[-1] = 2, len(times) - 3
    spans = times[after] - times[before]
    shares = np.divide(times - times[before], spans, out=np.full(len(times), 0.5), where=spans != 0)
    return values - values[before] - shares.clip(-2, 3) * (values[after] - values[before])


def _is_chance(counts: Array, count: float, expected: float) -> bool:
    """Return whether Poisson noise could explain a count, in a series of whole numbers.

    The square root of a Poisson count has a standard deviation of ½, and five of those are allowed.
    """
    return not (counts % 1).any() and abs(np.sqrt(count) - np.sqrt(max(expected, 0))) < 2.5
