"""Fits of cycles that drift in phase, beside the best of many random starts."""

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import least_squares

from benchmarks.report import report
from tests.harness.counts import dataset, drifting, fitted

SETS, STARTS = 100, 200


def rates(logs, _, alpha, gamma):
    """In logarithms about the equilibrium."""
    return np.array([-alpha * np.expm1(logs[1]), gamma * np.expm1(logs[0])])


def misfit(paths, observed):
    """The equilibrium that fits best is the one that leaves each species a mean of 0."""
    errors = paths - observed
    return (errors - errors.mean(axis=-1, keepdims=True)).reshape(*errors.shape[:-2], -1)


def rough(unknowns, observed):
    """RK4 for all starts at once. Each has ln α, ln γ and its first state, in steps of a count."""
    state, pace, path = unknowns[2:], (0, *np.exp(unknowns[:2])), []
    for _ in observed.T:
        path.append(state)
        for h in (0.25,) * 4:
            a = rates(state, *pace)
            b = rates(state + h / 2 * a, *pace)
            c = rates(state + h / 2 * b, *pace)
            state = state + h / 6 * (a + 2 * b + 2 * c + rates(state + h * c, *pace))
    return np.nan_to_num(misfit(np.moveaxis(path, (1, 0), (-2, -1)), observed), nan=9).clip(-9, 9)


def exact(unknowns, observed):
    times, pace = np.arange(observed.shape[1]), tuple(np.exp(unknowns[:2]))
    return misfit(odeint(rates, unknowns[2:], times, pace, rtol=1e-9, atol=1e-9).T, observed)


@np.errstate(all="ignore")
def best_of_random_starts(counts, seed):
    """They descend side by side, as SciPy would take an hour. SciPy then finishes the best five."""
    random, observed = np.random.default_rng(seed), np.log(counts)
    pace = np.log(2 * np.pi / np.exp(random.uniform(np.log(3), np.log(len(counts.T)), STARTS)))
    skew = random.normal(0, 0.5, STARTS)
    points = np.array([pace + skew, pace - skew, *random.normal(0, 0.7, (2, STARTS))])
    damping, nudges = np.ones(STARTS), 1e-5 * np.eye(4, 5, 1)[:, :, None]
    for _ in range(40):
        here, *beside = rough(points[:, None] + nudges, observed)
        slopes = np.moveaxis((np.array(beside) - here) / 1e-5, 0, 1)
        normal = slopes @ slopes.swapaxes(1, 2) + damping[:, None, None] * np.eye(4)
        trial = points - np.linalg.solve(normal, slopes @ here[:, :, None])[:, :, 0].T
        costs = [(errors**2).sum(axis=1) for errors in (here, rough(trial, observed))]
        better = (costs[1] < costs[0]) & (trial[:2].mean(axis=0) < np.log(np.pi))
        points, damping = np.where(better, trial, points), damping * np.where(better, 0.3, 5)
    leaders = points.T[np.argsort(costs[0])[:5]]
    return min(2 * least_squares(exact, x, args=(observed,), max_nfev=30).cost for x in leaders)


def measure():
    reached = 0
    for seed in range(SETS):
        times, counts = drifting(seed)
        sse = fitted("predator-prey", dataset((times, counts)), until="checks").estimate.sse
        reached += sse <= 1.01 * best_of_random_starts(counts, seed)
    title = f"Drifting cycles within 1% of the best of {STARTS} starts"
    yield report(title, f"{reached} of {SETS}", "95", reached >= 95)
