"""Chooses the range over which a parameter is swept, if the user has given none."""

import math

import numpy as np

from lvapp.core.bifurcation.continuation import Span
from lvapp.core.bifurcation.many.family import Family
from lvapp.core.bifurcation.many.fates import LEGS, fates_of
from lvapp.core.bifurcation.many.sightings import Behaviour
from lvapp.core.bifurcation.many.stepper import Stepper
from lvapp.core.budget import Budget
from lvapp.numbers import two_digits
from lvapp.scenario import Scenario
from lvapp.view.harvest_sliders import ranged

TRIED, EVALUATIONS = 100, 10_000


def occupied(family: Family, span: Span, value: float) -> Span:
    """Return a map's range, less a long end in which the start escapes or overshoots.

    It still includes the current `value`.
    """
    values, each = span.at_share((np.arange(TRIED) + 0.5) / TRIED), np.arange(TRIED)
    seeds = np.tile(np.array(family.level.start)[:, None], TRIED)
    fates = fates_of(Stepper(family, values[None], Budget(EVALUATIONS)), each, seeds, LEGS[:1], 0)
    stays = values[~fates.are(Behaviour.RUNAWAY, Behaviour.COLLAPSE)]
    if not len(stays) or not span.low < (top := max(stays[-1], value)) < values[TRIED * 3 // 4]:
        return span
    step = 10.0 ** math.floor(math.log10((top - span.low) / 3))
    return Span(span.low, float(f"{step * math.ceil(top / step):.12g}"))


def usual_span(scenario: Scenario, index: int, crossing: bool) -> Span:
    """Return a range that includes a parameter's current value.

    If `crossing`, that of a small typed parameter takes in both signs, as for a normal form.
    """
    model, value = scenario.model, scenario.values[index]
    parameter = model.parameters[index]
    if model.typed and parameter.name not in model.harvests:
        small = 1 if value == 0 or (crossing and abs(value) > 0.05) else 0
        reach = two_digits(min(2 * max(abs(value), small), 1e15))
        if reach <= 2 and (crossing or not value):
            return Span(-reach, reach)
        return Span(0.0, reach) if value > 0 else Span(-reach, 0.0)
    low, high = ranged(parameter, model, scenario.values, scenario.starts).slider
    if value and abs(value) < (high - low) / 200:
        return Span(*sorted((two_digits(value / 10), two_digits(value * 3))))
    wider = two_digits(min(2 * abs(value), 1e15))
    below = two_digits(value / 2) if value > 0 else -wider
    return Span(low if value >= low else below, high if value <= high else wider)
