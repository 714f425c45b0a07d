"""Words for lines and surfaces of equilibria, and for whether they attract."""

from collections import Counter

import numpy as np

from lvapp.analysis import Analysis
from lvapp.core.equilibria.equilibrium import Continuum, Equilibrium
from lvapp.core.integrate.outcome import Outcome
from lvapp.core.measures import resting_place
from lvapp.core.trajectories import followed_on
from lvapp.explain.attractors import continuum_name, listed, resting_states
from lvapp.explain.notation import number
from lvapp.explain.survey import Survey
from lvapp.models.system import Array, Mask

SHEAR = 1e-7
"""The error of a computed double eigenvalue of 0, relative to the Jacobian's largest entry."""


def shapes(analysis: Analysis) -> str:
    """Return a phrase for the continua, such as "a line and a surface", or "" if there is none."""
    continua = analysis.equilibria.continua
    counts = Counter(continuum_name(c.dimension) for c in continua)
    counts.update("line" for c in continua if c.dimension == 1 and c.ends[2:])
    parts = [f"a {shape}" if n == 1 else f"several {shape}s" for shape, n in counts.items()]
    return listed(parts) if parts else ""


def continuum_words(survey: Survey) -> str:
    """Describe the lines or surfaces of equilibria, and say whether they attract."""
    analysis, continua = survey.analysis, survey.analysis.equilibria.continua
    if not continua:
        return ""
    signs = np.concatenate([_attracting(analysis, continuum) for continuum in continua])
    it, told = "them" if continua[1:] else "it", bool(analysis.at_totals)
    words = f"Every point on {shapes(analysis)} is an equilibrium."
    if analysis.equilibria.many:
        where = [resting_states(analysis.scenario.model, one) for one in continua]
        if all(where) and not where[2:]:
            words, it = f"Every state with {' or with '.join(where)} is an equilibrium.", "that set"
        elif survey.at_totals:
            return ""
        told = bool(survey.at_totals or survey.attractors) and told
        if not told and (end := end_of_the_start(analysis)) is not None:
            place = ", ".join(number(n, 3) for n in end.tolist())
            return f"{words} Start {analysis.scenario.featured + 1} ends at ({place})."
    if signs.any() and not told:
        part = it if signs.mean() > 0.95 else f"part of {it}"
        words += f" Nearby starts settle on {part}, at a place that depends on the start."
    return words


def end_of_the_start(analysis: Analysis) -> Array | None:
    """Return where the main start comes to rest on a continuum, if it is seen to."""
    if not (start := analysis.featured):
        return None
    last = followed_on(analysis.equilibria, [start])[0] or start
    if last.outcome is not Outcome.SETTLED or isinstance(last.destination, Equilibrium):
        return None
    return resting_place(last, abs(start.points).max(axis=1))


def _attracting(analysis: Analysis, continuum: Continuum) -> Mask:
    """Return whether every transverse direction is stable, at sample points on a continuum."""
    line = continuum.outline
    points = np.hstack([*np.linspace(line[:, :-1], line[:, 1:], 2 + 60 // line.shape[1])])
    points = points[:, (points >= 0).all(axis=0) | (not analysis.positive)]
    jacobians = analysis.system.jacobians(points)
    jacobians = jacobians[np.isfinite(jacobians).all(axis=(1, 2))]
    values, sizes = np.linalg.eigvals(jacobians), abs(jacobians).max(axis=(1, 2))
    across = np.take_along_axis(values, abs(values).argsort(), 1)[:, continuum.dimension :]
    return (across.real < -SHEAR * sizes[:, None]).all(axis=1) & bool(across.size)
