"""Words for the totals that a system conserves, such as S + I + R."""

from collections.abc import Sequence

import numpy as np

from lvapp.analysis import Analysis
from lvapp.explain.attractors import counted, listed
from lvapp.explain.notation import number
from lvapp.models.model import State
from lvapp.models.system import Array

MOST_TOTALS = 3


def total_words(analysis: Analysis) -> str:
    """Return a sentence that names each conserved total, or "" if there is none."""
    sums = [name for name, _ in named_totals(analysis)]
    if len(sums) > MOST_TOTALS:
        return f"{counted(len(sums), 'total')} are conserved, such as {sums[0]}."
    return f"{listed(sums)} {'are' if sums[1:] else 'is'} conserved." if sums else ""


def at_these_totals(analysis: Analysis) -> str:
    """Return the opening of a sentence about the totals of the main start: "Where it is 100"."""
    amounts, scenario = [amount for _, amount in named_totals(analysis)], analysis.scenario
    whose = f", as for start {scenario.featured + 1}" * bool(scenario.starts)
    if len(amounts) > MOST_TOTALS and scenario.starts:
        return f"At the totals of start {scenario.featured + 1}"
    return f"Where {'they are' if amounts[1:] else 'it is'} {listed(amounts)}{whose}"


def named_totals(analysis: Analysis) -> list[tuple[str, str]]:
    """Return each conserved total as a sum and as its value at the main start."""
    level, states = analysis.at_totals, analysis.scenario.model.states
    totals = analysis.equilibria.totals
    return [_total_words(states, t.weights, np.array(level.starts[0])) for t in totals if level]


def _total_words(states: Sequence[State], weights: Array, start: Array) -> tuple[str, str]:
    """Return a weighted sum, such as S + 0.5X, and its value at a start."""
    weights = weights / weights[weights != 0][0]
    terms = [
        f"{'−' if weight < 0 else '+'} {number(abs(weight)) * (abs(weight) != 1)}{state.label}"
        for weight, state in zip(weights.tolist(), states, strict=True)
        if weight
    ]
    return " ".join(terms).removeprefix("+ "), number(weights.dot(start))
