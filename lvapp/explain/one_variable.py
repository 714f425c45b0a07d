"""The verdict for one variable, where the sign of the rate says where every start goes."""

import numpy as np

from lvapp.core.equilibria.equilibrium import Equilibrium
from lvapp.explain.findings import Verdict
from lvapp.explain.notation import number
from lvapp.explain.survey import Survey
from lvapp.models.symbolic import Nonlinear

_SIZES = np.geomspace(1e-6, 1e6, 96)
"""Where the rate's sign is checked, as multiples of the system's scale."""
CAPACITY = "K"
"""The usual name for the parameter that is a carrying capacity."""


def one_variable_verdict(survey: Survey) -> Verdict | None:
    """Return the verdict for a phase line that has a textbook's pattern, or else None."""
    analysis, equilibria = survey.analysis, survey.analysis.equilibria
    if analysis.system.dimension != 1 or equilibria.continua or not survey.complete:
        return None
    points = sorted(survey.points, key=lambda e: e.point)
    if equilibria.remnants and not points:
        return _collapse(survey)
    if not survey.calm or survey.beyond:
        return None
    name, inner = analysis.scenario.model.states[0].label, [e for e in points if e.point[0]]
    who = "Every start above 0" if analysis.positive else "Every start"
    match _signs(survey, points), inner if analysis.positive else points:
        case [1], [] if not points:
            return Verdict("Unbounded growth", f"{name} rises from every start, without limit.")
        case [-1], [] if not points:
            return Verdict("Unbounded decline", f"{name} falls from every start, without limit.")
        case [1], []:
            return Verdict("Unbounded growth", f"{who} rises without limit.")
        case [-1], []:
            return Verdict("Extinction", f"{name} declines to 0 from every start.")
        case [1, -1], [goal] if goal.stable:
            time = number(-1 / goal.eigenvalues[0].real, 3)
            reason = f"{who} approaches {_level(survey, goal)}, with a return time of {time}."
            return Verdict("Stable equilibrium", reason)
        case [-1, 1, -1], [threshold, goal] if analysis.positive and analysis.system.all_factored:
            reason = (
                f"Below {survey.name(threshold)} it dies out. Above, it approaches "
                f"{_level(survey, goal)}. This bistability is a strong Allee effect."
            )
            return Verdict("Allee threshold", reason)
        case ([-1, 1, -1] | [1, -1, 1] | [-1, 1, -1, 1]) as signs, _ if survey.sole and len(
            signs
        ) > len(points):
            return _bounded_basin(survey, points, survey.sole)
    return None


def _bounded_basin(survey: Survey, points: list[Equilibrium], goal: Equilibrium) -> Verdict:
    """Return the verdict for a stable equilibrium with an unstable one on one side or on both."""
    ends = [e for e in points if e is not goal]
    side = "between" if ends[1:] else "above" if ends[0].point < goal.point else "below"
    reason = (
        f"Starts {side} {survey.names(ends)} approach {_level(survey, goal)}. "
        f"Beyond {'those thresholds' if ends[1:] else 'that threshold'}, they run off."
    )
    return Verdict("Stable equilibrium", reason)


def _signs(survey: Survey, points: list[Equilibrium]) -> list[float]:
    """Return the rate's sign on each stretch between equilibria, from left to right.

    It is [] if some stretch has both signs, a pole, or a place where the rate is undefined.
    """
    analysis = survey.analysis
    sizes, roots = analysis.equilibria.scale[0] * _SIZES, np.array([e.point[0] for e in points])
    sizes = np.concatenate(
        [sizes, (roots[1:] + roots[:-1]) / 2, *[-sizes] * (not analysis.positive)]
    )
    if not analysis.positive and 0 not in roots:
        sizes = np.append(sizes, 0)
    if isinstance(analysis.system, Nonlinear):
        divisors = analysis.system.divisors(sizes[None])
        if not ((divisors > 0).all(axis=1) | (divisors < 0).all(axis=1)).all():
            return []
    signs, stretches = np.sign(analysis.system.rates(sizes[None])[0]), roots.searchsorted(sizes)
    # A rate that underflows to 0, far out, has no sign to give.
    found = sorted({*zip(stretches[signs != 0].tolist(), signs[signs != 0].tolist(), strict=True)})
    clear = (
        len(found) == len({*stretches.tolist()}) == len(dict(found)) and not np.isnan(signs).any()
    )
    return [sign for _, sign in found] if clear else []


def _level(survey: Survey, goal: Equilibrium) -> str:
    """Name a stable level, as the carrying capacity if it is the value of K."""
    scenario = survey.analysis.scenario
    values = zip(scenario.model.parameters, scenario.values, strict=True)
    named = any(p.name == CAPACITY and np.isclose(n, goal.point[0], 1e-9, 0) for p, n in values)
    return "the carrying capacity " * named + survey.name(goal)


def _collapse(survey: Survey) -> Verdict:
    """Return the verdict for a population that declines at every size."""
    analysis = survey.analysis
    values = zip(analysis.scenario.model.parameters, analysis.scenario.values, strict=True)
    quota = sum(value for parameter, value in values if parameter.name == "quota-1")
    rates = analysis.system.rates(analysis.equilibria.scale[0] * _SIZES[None])
    cause = "The rate is below 0 at every size"
    if (rates + quota > 0).any():
        cause = "The quota exceeds the maximum sustainable yield"
    return Verdict("Collapse", f"{cause}, so every start dies out in a finite time.")
