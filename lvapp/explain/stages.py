"""The verdict for a linear map with no negative entry: geometric growth, or a stage matrix."""

import math
from dataclasses import replace

import numpy as np

from lvapp.core.stage_matrix import StageMatrix
from lvapp.explain.attractors import listed
from lvapp.explain.findings import Fact, Verdict
from lvapp.explain.notation import beside_one, number
from lvapp.explain.typeset import stated
from lvapp.models.model import Model

METHOD = (
    "The map is linear, so nothing had to be searched for. λ is the dominant eigenvalue of its "
    "matrix, and its eigenvector gives the stable proportions of any stages."
)


def stage_verdict(model: Model, found: StageMatrix) -> Verdict:
    """Return the growth rate, what becomes of the proportions, and the entry that matters most."""
    return replace(_outcome(model, found), method=METHOD)


def _outcome(model: Model, found: StageMatrix) -> Verdict:
    rate, states = found.growth_rate, model.states
    if not rate:
        steps = f"{len(states)} steps" if states[1:] else "one step"
        return Verdict("Extinction", f"λ = 0: nothing is left after {steps}.")
    headline = f"Geometric {'growth' if rate > 1 else 'decline'}"
    if abs(rate - 1) < 1e-12:
        headline = "Polynomial growth" if found.chained else "Stationary population"
    if not states[1:]:
        words = f"Each step multiplies {states[0].label} by {beside_one(rate)}"
        if abs(rate - 1) >= 1e-12 and not model.quantities:
            steps = number(math.log(2) / abs(math.log(rate)), 3)
            words += f", so it {'doubles' if rate > 1 else 'halves'} in {steps} steps"
        return Verdict(headline, f"{words}.")
    words = f"λ = {beside_one(rate)} a step."
    if len(found.founders) < len(states):
        needed = listed([states[i].label for i in found.founders], "or")
        words = f"From a start with some {needed}, {words}"
    headline += ", in waves" * found.waves
    if len(stated(model)) == 1:  # its stages are only the earlier values of one variable
        return Verdict(headline, words)
    if found.structure is None:
        return Verdict(headline, f"{words} There is no single stable distribution.")
    if found.waves:
        words += " The proportions never settle."
    else:
        words += f" The proportions settle{' slowly' * found.chained}."
    facts = [
        Fact("Stable stage distribution", "", ", ".join(map(percent, found.structure.tolist())))
    ]
    if (shares := found.elasticities) is not None:
        tops = np.argwhere(shares > (1 - 1e-9) * shares.max()).tolist()
        entry = f"{states[tops[0][1]].label} → {states[tops[0][0]].label}"
        entry = f"{len(tops)} entries" if tops[1:] else entry
        facts.append(Fact("Largest elasticity", entry, number(float(shares.max()), 3)))
    return Verdict(headline, words, tuple(facts))


def percent(share: float) -> str:
    """Write a share as a percentage, to three digits."""
    return f"{number(100 * share, 3)}%"
