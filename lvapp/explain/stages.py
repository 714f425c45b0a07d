"""The verdict for a linear map with no negative entry: geometric growth, or a stage matrix."""

import numpy as np

from lvapp.core.stage_matrix import StageMatrix
from lvapp.explain.attractors import listed
from lvapp.explain.findings import Fact, Verdict
from lvapp.explain.notation import beside_one, number
from lvapp.explain.typeset import stated
from lvapp.models.model import Model


def stage_verdict(model: Model, found: StageMatrix) -> Verdict:
    """Return the growth rate, what becomes of the shares, and the entry that matters most."""
    rate, states = found.growth_rate, model.states
    if not rate:
        steps = f"{len(states)} steps" if states[1:] else "one step"
        return Verdict("Nothing lasts", f"λ = 0: nothing is left after {steps}.")
    headline = f"Geometric {'growth' if rate > 1 else 'decline'}"
    if abs(rate - 1) < 1e-12:
        headline = "Slow, endless growth" if found.chained else "Steady numbers"
    if not states[1:]:
        return Verdict(headline, f"Each step multiplies {states[0].label} by {beside_one(rate)}.")
    words = f"λ = {beside_one(rate)} a step."
    if len(found.founders) < len(states):
        needed = listed([states[i].label for i in found.founders], "or")
        words = f"From a start with some {needed}, {words}"
    headline += ", in waves" * found.waves
    if len(stated(model)) == 1:  # its stages are only the earlier values of one variable
        return Verdict(headline, words)
    if found.structure is None:
        return Verdict(headline, f"{words} There is no single stable structure.")
    if found.waves:
        words += " The shares never settle."
    else:
        words += f" The shares settle{' slowly' * found.chained}."
    facts = [Fact("Stable structure", "", ", ".join(map(percent, found.structure.tolist())))]
    if (shares := found.elasticities) is not None:
        tops = np.argwhere(shares > (1 - 1e-9) * shares.max()).tolist()
        entry = f"{states[tops[0][1]].label} → {states[tops[0][0]].label}"
        entry = f"{len(tops)} entries" if tops[1:] else entry
        facts.append(Fact("Largest elasticity", entry, number(float(shares.max()), 3)))
    return Verdict(headline, words, tuple(facts))


def percent(share: float) -> str:
    """Write a share as a percentage, to three digits."""
    return f"{number(100 * share, 3)}%"
