"""Chooses the range over which a parameter is swept, if the user has given none."""

from lvapp.core.bifurcation.continuation import Span
from lvapp.numbers import two_digits
from lvapp.scenario import Scenario
from lvapp.view.harvest_sliders import ranged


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
