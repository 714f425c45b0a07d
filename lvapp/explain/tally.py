"""Counts the outcomes of the runs with noise, and puts the counts into words."""

from collections import Counter

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.integrate.noise import RUNS, Ensemble
from lvapp.core.measures import lasting_lows
from lvapp.explain.attractors import all_of, listed
from lvapp.explain.notation import number, point
from lvapp.explain.typeset import called, stated

LOST = 0.01
"""A species counts as lost below this fraction of its lowest lasting level without noise.

A threshold is needed because noise alone never takes a population to exactly 0.
"""
LOSS = (
    "A species is lost below 1% of the lowest level that it keeps without noise, "
    "or if it dies out anyway, of its peak."
)
METHOD = "Each rate gains σN times white noise, in Itô’s sense."
STEP_METHOD = "Each step is multiplied by a random factor of mean 1. Its logarithm varies by σ."


@np.errstate(all="ignore")
def tally_of(analysis: Analysis, ensemble: Ensemble) -> list[tuple[str, int]]:
    """Return each outcome of the noisy runs as a phrase with its count, the commonest first."""
    lows = lasting_lows(analysis.equilibria, analysis.guide)[:, None]
    usual = np.where(lows > 0, lows, np.fmax.reduce(ensemble.points, axis=2))
    left = (ensemble.ends > LOST * usual) | (not analysis.system.floored)
    outcomes = (
        _outcome(analysis, end, alive)
        for end, alive in zip(ensemble.ends.T.tolist(), left.T.tolist(), strict=True)
    )
    return Counter(outcomes).most_common()


def tally_sentences(analysis: Analysis, ensemble: Ensemble) -> tuple[str, str]:
    """Return a sentence on the five commonest outcomes, and a note on how they were obtained."""
    scenario, end = analysis.scenario, float(ensemble.times[-1])
    (first, most), *others = tally_of(analysis, ensemble)
    parts = [f"{first} {most} of {RUNS}", *(f"{words} {count}" for words, count in others[:4])]
    time = f"{scenario.model.elapsed} = {number(end)}"
    tally = f"From start {scenario.featured + 1}, by {time}: {listed(parts)}."
    short = end < scenario.duration * (1 - 1e-9)
    notes = ["A longer run would take too many steps."] * short
    notes += [LOSS] * analysis.system.floored
    return tally, " ".join([*notes, STEP_METHOD if scenario.model.discrete else METHOD])


def _outcome(analysis: Analysis, end: list[float], alive: list[bool]) -> str:
    """Return one run's outcome as a phrase that a count can follow, such as "both were left in"."""
    states, equilibria = stated(analysis.scenario.model), analysis.equilibria
    alive = alive[: len(states)]
    everyone = f"{all_of(len(states))} {'were' if states[1:] else 'was'}"
    if np.isnan(end).any():
        return "the run could not be followed in"
    if not any(alive):
        return f"{everyone} lost in"
    if equilibria.regime and not all(alive):
        return f"{called(states[alive.index(True)])} won"
    if not all(alive):
        gone = [state for state, here in zip(states, alive, strict=True) if not here]
        lost = [called(state) for state in gone]
        if any(state.named for state in gone):  # a user's name may be singular or plural
            return f"{listed(lost)} died out in"
        return f"{listed(lost)} {'were' if lost[1:] or lost[0].endswith('s') else 'was'} lost in"
    stable = [
        e.point
        for e in equilibria.central
        if e.attracts and (all(e.present) or not equilibria.system.floored)
    ]
    if len(stable) > 1:
        nearest = min(
            stable,
            key=lambda place: np.hypot.reduce(abs(np.subtract(end, place)) / equilibria.scale),
        )
        return f"the nearest stable equilibrium was {point(nearest)} in"
    if not equilibria.system.floored:
        return "the run stayed finite in"
    return f"{everyone} left in"
