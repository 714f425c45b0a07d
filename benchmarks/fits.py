"""Fits with no starting guess, beside curve_fit over odeint from ones."""

import time
import warnings
from statistics import median

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import curve_fit

from benchmarks.report import report
from tests.harness.counts import GROWTH, experiment, fitted

SETS = 100


def textbook(case):
    """The sum of squares that it reaches, with the same errors and the start fitted too."""

    def logs(_, *unknowns):
        def rates(state, _):
            return state * GROWTH[case.model](*state, *unknowns[2:])

        return np.log(odeint(rates, unknowns[:2], case.times).T.clip(1e-300)).ravel()

    observed, guess = np.log(case.counts).ravel(), np.ones(2 + len(case.values))
    with warnings.catch_warnings(action="ignore"):
        try:
            found = curve_fit(logs, case.times, observed, guess)[0]
        except (RuntimeError, ValueError):
            return np.inf
        return ((logs(None, *found) - observed) ** 2).sum()


def own(case):
    results = fitted(case.model, case.data)
    assert results.parameters  # the intervals are part of the work
    return results.estimate.sse


def timed(method, case):
    began = time.perf_counter()
    return method(case) <= case.true_sse * (1 + 1e-9), time.perf_counter() - began


def measure():
    models = list(GROWTH)
    cases = [experiment(models[seed % 2], seed) for seed in range(SETS)]
    own(cases[0]), own(cases[1])  # SymPy derives each model once
    reached, seconds = zip(*(timed(textbook, case) for case in cases), strict=True)
    yield report("curve_fit from ones: as good as the truth", f"{sum(reached)} of {SETS}")
    yield report("  its median time", f"{median(seconds):.2f} s")
    reached, seconds = zip(*(timed(own, case) for case in cases), strict=True)
    yield report("Fits as good as the truth", f"{sum(reached)} of {SETS}", "95", sum(reached) >= 95)
    usual, longest = median(seconds), max(seconds)
    yield report("  21 rows: median, slowest", f"{usual:.2f}, {longest:.2f} s", "1 s", usual <= 1)
    longer = [timed(own, experiment(models[seed % 2], seed, rows=210))[1] for seed in range(SETS)]
    ratio = median(longer) / usual
    yield report("  210 rows: median", f"{median(longer):.2f} s, ×{ratio:.1f}", "×3", ratio <= 3)
