"""Fits with no starting guess, beside curve_fit over odeint from ones."""

import warnings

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
    return fitted(case.model, case.data).estimate.sse


def measure():
    models = list(GROWTH)
    cases = [experiment(models[seed % 2], seed) for seed in range(SETS)]
    usual, reached = (
        sum(method(case) <= case.true_sse * (1 + 1e-9) for case in cases)
        for method in (textbook, own)
    )
    yield report("curve_fit from ones: as good as the truth", f"{usual} of {SETS}")
    yield report("Fits as good as the truth", f"{reached} of {SETS}", "95", reached >= 95)
