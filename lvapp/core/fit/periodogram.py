"""Initial guesses for a fit, from the periods in the data's periodogram.

Real cycles drift in phase, so the best orbit may follow no part of them closely, and a regression
on the counts leads to a flat line. A sinusoid fitted to the whole series is a better start.
"""

from dataclasses import dataclass

import numpy as np

from lvapp.core.fit.curves import Curves
from lvapp.core.fit.dataset import Culture, Dataset
from lvapp.core.fit.problem import ROUGH, Problem
from lvapp.core.fit.regression import Regression
from lvapp.models.model import Domain, Family
from lvapp.models.system import Array

MOST_WAVES = 4
"""The most peaks of the periodogram that are tried."""
FINENESS = 8
"""The periodogram's resolution: frequencies tried per step of one cycle over the data's span."""
MOST_TURNS = 60
"""The highest frequency tried, in cycles over the data's span."""
MOST_COUNTS = 500
"""The most counts of a series that are used. A longer series is sampled at random."""


@dataclass(frozen=True)
class Wave:
    """A sinusoid for each of two species, a quarter of a cycle apart, like predator and prey."""

    turns: float
    """The number of cycles in the time that the counts span."""
    share: float
    """The fraction of the data's variance that the wave explains."""
    middles: Array
    """Each species' mean level."""
    swings: Array
    """Each species' complex amplitude."""
    leader: int
    """The index of the species that peaks first."""
    logged: bool
    """Whether `middles` and `swings` describe the logarithms of the counts."""

    def at(self, turned: Array) -> Array:
        """Return the counts, one row per species, after each number of cycles in `turned`."""
        wave = self.middles[:, None] + (self.swings[:, None] * np.exp(2j * np.pi * turned)).real
        return np.exp(wave) if self.logged else wave


def waves_of(problem: Problem) -> list[Wave]:
    """Return the waves at the periodogram's highest peaks, or [] if the model is not one to cycle.

    Where the model fixes which species is the prey, only waves that the prey lead are kept.
    """
    unknowns, family = problem.unknowns, problem.model.family
    either_way = not family or any(
        p.domain is Domain.ANY and p.slider[0] * p.slider[1] for p in problem.model.parameters
    )
    pair = len(unknowns.sizes) == 2 and not (problem.data.uncounted or problem.model.timed)
    if not pair or problem.model.discrete or not (either_way or family is Family.PREDATION):
        return []
    found = waves_in(problem.data.cultures[0], all(unknowns.logged) and min(unknowns.signs) > 0)
    return [wave for wave in found if either_way or not wave.leader][:MOST_WAVES]


def waves_in(culture: Culture, logged: bool) -> list[Wave]:
    """Return a wave for each peak of the periodogram, with either species leading, best first."""
    series, spans = [], (culture.times - culture.times[0]) / np.ptp(culture.times)
    for row in culture.counts:
        seen = np.flatnonzero(~np.isnan(row))
        seen = np.random.default_rng(0).permutation(seen)[:MOST_COUNTS]
        least = row[row > 0].min(initial=np.inf) / 2
        values = np.log(np.maximum(row[seen], min(least, 1e15))) if logged else row[seen]
        series.append((spans[seen], values - values.mean(), values.mean()))
    quickest = min(MOST_TURNS, *((len(np.unique(times)) - 1) / 2 for times, _, _ in series))
    turns = np.arange(0.75, quickest, 1 / FINENESS)
    first, second = (
        np.exp(-2j * np.pi * np.outer(turns, times)).dot(values) * np.sqrt(2 / len(times))
        for times, values, _ in series
    )
    spread, waves = sum(values.dot(values) for _, values, _ in series) or 1.0, []
    for leader, lag in enumerate((-1j, 1j)):
        phases = np.exp(0.5j * np.angle(first**2 - second**2))  # the best fit to both series
        phases[((first + second / lag) / phases).real < 0] *= -1
        sizes = np.array([first / phases, second / lag / phases]).real.clip(min=0)
        shares = (sizes**2).sum(axis=0) / spread
        rises = np.diff(shares, prepend=0, append=0)
        for i in np.flatnonzero((rises[:-1] > 0) & (rises[1:] <= 0)):
            heights = np.maximum(sizes[:, i], 0.2 * sizes[:, i].max())
            heights *= [np.sqrt(2 / len(times)) for times, _, _ in series]
            middles = np.array([middle for _, _, middle in series])
            swings = heights * phases[i] * np.array([1, lag])
            waves.append(Wave(turns[i], shares[i], middles, swings, leader, logged))
    return sorted(waves, key=lambda wave: -wave.share)


@np.errstate(all="ignore")
def in_step(problem: Problem, wave: Wave) -> Array:
    """Return dimensionless unknowns whose orbit resembles the wave, by fitting 1.5 cycles of it."""
    unknowns, culture = problem.unknowns, problem.data.cultures[0]
    period = float(np.ptp(culture.times)) / wave.turns
    turned = np.linspace(0, 1.5, 25)
    ideal = Dataset((Culture.of(turned * period, wave.at(turned)),), problem.data.names, "", 0)
    short = Curves(problem.model, ideal, wave.logged, unknowns.held)
    first = np.where(unknowns.by_log, 0, 0.5)[: len(unknowns.free)]
    pure = Regression(short).guess(first, 1)
    pure = short.descend(pure, 30 * ROUGH, 1e-2, pull=0.03).pure
    others = Regression(problem).with_starts(first)
    natural = short.unknowns.natural(pure)
    return unknowns.pure(np.append(natural, unknowns.natural(others)[len(natural) :]))
