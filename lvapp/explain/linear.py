"""The verdict for linear equations, whose eigenvalues decide what every start does."""

import math
from fractions import Fraction

from lvapp.analysis import Analysis
from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.core.equilibria.stability import Kind
from lvapp.explain.findings import Verdict
from lvapp.explain.notation import eigenvalues, number, point
from lvapp.models.polynomial import Monomial, expand
from lvapp.models.structure import exact_values

METHOD = (
    "The equations are linear, so their solutions are known in closed form. The eigenvalues "
    "decide what every start does, near or far, and there is no limit cycle or chaos."
)
_PLANAR = {
    Kind.SADDLE: ("Saddle point", "Every start runs off, except on the one line that leads to {}."),
    Kind.STABLE_NODE: ("Stable node", "Every start approaches {} without oscillating."),
    Kind.UNSTABLE_NODE: ("Unstable node", "Every other start moves away from {}, ever faster."),
    Kind.STABLE_SPIRAL: ("Stable spiral", "Every start spirals in to {}, in damped oscillations"),
    Kind.UNSTABLE_SPIRAL: ("Unstable spiral", "Orbits spiral out from {}, in growing oscillations"),
    Kind.CENTRE: ("Centre", "Every orbit is an ellipse around {}, with oscillations"),
}
"""The headline and the reason for each kind. A reason with no full stop is given the period."""


def linear_verdict(analysis: Analysis) -> Verdict | None:
    """Return the verdict if the rates are linear and the eigenvalues settle it, or else None."""
    equilibria, model = analysis.equilibria, analysis.scenario.model
    if equilibria.known[1:] or equilibria.mortal:
        return None
    if not (rates := linear_rates(analysis)):
        return None
    if len(rates) == 1 and (0,) not in rates[0]:
        return _constant(model.states[0].label, float(rates[0].get((), 0)))
    if not equilibria.known or equilibria.continua:
        return None
    (rest,) = equilibria.known
    if len(rates) == 1:
        return _exponential(model.states[0].label, rest, timed=not model.quantities)
    if len(rates) == 2 and rest.kind in _PLANAR:
        headline, reason = _PLANAR[rest.kind]
        if turning := abs(rest.eigenvalues[0].imag):
            reason += f" of period {number(2 * math.pi / turning)}."
        why = f"The eigenvalues are {eigenvalues(rest.eigenvalues).replace(', ', ' and ')}."
        return Verdict(headline, f"{reason.format(point(rest.point))} {why}", method=METHOD)
    if rest.stable:
        time = number(-1 / rest.eigenvalues[0].real, 3)
        reason = f"Every start approaches {point(rest.point)}, with a return time of {time}."
        return Verdict("Stable equilibrium", reason, method=METHOD)
    return None


def linear_rates(analysis: Analysis) -> list[dict[Monomial, Fraction]] | None:
    """Return the exact coefficients of each rate, or None unless all are linear and timeless."""
    model = analysis.scenario.model
    if model.timed or model.discrete:
        return None
    names, values = [s.name for s in model.states], exact_values(model, analysis.scenario.values)
    rates = expand([state.rate for state in model.states], names, values)
    return rates if rates and all(len(term) < 2 for rate in rates for term in rate) else None


def _constant(name: str, rate: float) -> Verdict:
    """Return the verdict for one variable whose rate is a constant."""
    method = "The rate is a constant, so every solution is a straight line."
    if not rate:
        return Verdict("No change", f"Every value of {name} is an equilibrium.", method=method)
    headline, verb = ("Linear growth", "rises") if rate > 0 else ("Linear decline", "falls")
    reason = f"{name} {verb} by {number(abs(rate))} in each unit of time."
    return Verdict(headline, reason, method=method)


def _exponential(name: str, rest: Equilibrium, timed: bool) -> Verdict:
    """Return the verdict for one variable, with its doubling time or half-life if `timed`."""
    rate, place = rest.eigenvalues[0].real, f"{name} = {number(rest.point[0])}"
    time = f" is {number(math.log(2) / abs(rate))}." if timed else " is constant."
    if rate > 0 and rest.point[0]:
        words = (
            "Unstable equilibrium",
            f"The gap from {place} grows exponentially: its doubling time",
        )
    elif rate > 0:
        words = "Exponential growth", f"{name} grows without limit, and its doubling time"
    elif rest.point[0]:
        words = "Stable equilibrium", f"Every start approaches {place}: the half-life of the gap"
    else:
        words = "Exponential decay", f"{name} decays towards 0, and its half-life"
    return Verdict(words[0], words[1] + time, method=METHOD)
