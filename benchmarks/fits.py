"""Fits with no starting guess, beside curve_fit over odeint from ones."""

import base64
import io
import time
import warnings
from statistics import median

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import curve_fit

from benchmarks.report import report
from lvapp.web.server import create_app
from tests.harness.calls import Visitor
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


def plate():
    """From the file to the table, through the page's callbacks."""
    random, hours = np.random.default_rng(0), np.arange(49) / 2
    rates, sizes = random.uniform(0.3, 1, (2, 96, 1))
    wells = sizes / (1 + (sizes / 0.02 - 1) * np.exp(-rates * hours))
    wells *= np.exp(random.normal(0, 0.06, wells.shape))
    header = ",".join(["hour", *(f"{row}{n + 1}" for row in "ABCDEFGH" for n in range(12))])
    np.savetxt(file := io.BytesIO(), np.c_[hours, wells.T], "%.4f", ",", header=header, comments="")
    visitor, began = (
        Visitor(create_app().server.test_client(), "model=logistic"),
        time.perf_counter(),
    )
    content = base64.b64encode(file.getvalue()).decode()
    visitor.held["fit-source"] = {"name": "", "file": content, "choices": {"each": "run"}}
    assert "96 fits" in [*visitor.fit()][-1].text("each-table")
    return time.perf_counter() - began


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
    seconds = plate()
    yield report(
        "A plate of 96 logistic curves, 49 rows", f"{seconds:.1f} s", "10 s", seconds <= 10
    )
