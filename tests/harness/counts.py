"""Simulated counts, made with SciPy alone, and shorthand for fitting them."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp

from lvapp.core.fit.dataset import Culture, Dataset
from lvapp.fitting.progress import Fitting
from lvapp.fitting.results import Results
from lvapp.fitting.task import Task
from lvapp.models.catalogue import CATALOGUE


def competition(x, y, r1, r2, k1, k2, a12, a21):
    return r1 * (1 - (x + a12 * y) / k1), r2 * (1 - (y + a21 * x) / k2)


def predation(x, y, alpha, beta, delta, gamma):
    return alpha - beta * y, delta * x - gamma


GROWTH = {"competition": competition, "predator-prey": predation}


def solved(model, values, start, times):
    def rates(_, logs):
        return GROWTH[model](*np.exp(logs), *values)

    logs = np.log(np.maximum(start, 1e-200))
    return np.exp(solve_ivp(rates, (0, times[-1]), logs, "DOP853", times, rtol=1e-10).y)


@dataclass
class Experiment:
    model: str
    values: np.ndarray
    times: np.ndarray
    truth: np.ndarray
    counts: np.ndarray

    @property
    def true_sse(self):
        return (np.log(self.counts / self.truth) ** 2).sum()

    @property
    def data(self):
        return dataset((self.times, self.counts))


def experiment(model, seed, rows=21, noise=0.1, turns=(1.2, 3)):
    """At a random scale of time and of each species."""
    random = np.random.default_rng(seed)
    pace, sizes = 10 ** random.uniform(-1.5, 0.5), 10 ** random.uniform(0, 4, 2)
    rates = pace * random.uniform(0.5, 1.5, 2)
    if model == "competition":
        effects = random.uniform(0.2, 1.6, 2) * sizes / sizes[::-1]
        values, start = np.r_[rates, sizes, effects], sizes * random.uniform(0.01, 0.15, 2)
        length = random.uniform(10, 25) / pace
    else:
        values = np.array([rates[0], rates[0] / sizes[1], rates[1] / sizes[0], rates[1]])
        start = sizes * np.exp(random.choice([-1, 1], 2) * random.uniform(0.3, 1.1, 2))
        length = random.uniform(*turns) * 2 * np.pi / np.sqrt(rates.prod())
    times = np.linspace(0, length, rows)
    truth = solved(model, values, start, times)
    counts = truth * np.exp(random.normal(0, noise, truth.shape))
    return Experiment(model, values, times, truth, counts)


def dataset(*cultures, either_order=False):
    built = tuple(Culture.of(np.array(t, float), np.array(n, float)) for t, n in cultures)
    names = tuple("abcdefgh")[: len(built[0].counts)]
    return Dataset(built, names, "time", len(built[0].times), either_order)


def fitted(model, data, errors="", held=None, until="search"):
    model = CATALOGUE[model] if isinstance(model, str) else model
    fitting = Fitting(Task.of(model, data, errors, held or {}))
    fitting.run(through=until)
    return Results(fitting)


def drifting(seed):
    """Four to nine noisy cycles whose pace wanders, so that no one orbit keeps in step."""
    random = np.random.default_rng(seed)
    ratio, sizes = np.exp(random.uniform(-0.5, 0.5)), 10 ** random.uniform(1, 3, 2)
    values = np.array([ratio, ratio / sizes[1], 1 / ratio / sizes[0], 1 / ratio])
    rows, each = int(random.integers(30, 70)), random.uniform(6, 12)
    wander = random.uniform(0.2, 0.5) * np.convolve(
        random.normal(size=rows + 3), [0.5] * 4, "valid"
    )
    own = np.append(0, np.cumsum(np.exp(wander[1:]))) * 2 * np.pi / each
    truth = solved("predator-prey", values, sizes * np.exp(random.uniform(0.4, 1.1, 2)), own)
    swell = np.exp(np.cumsum(random.normal(0, 0.06, rows)))
    counts = sizes[:, None] * (truth / sizes[:, None]) ** swell
    counts *= np.exp(random.normal(0, random.uniform(0.1, 0.35), counts.shape))
    return np.arange(rows) * 10 ** random.uniform(-1, 1), counts
