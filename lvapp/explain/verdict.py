"""Chooses the kind of verdict that suits a model's family and its current parameters."""

from dataclasses import replace

from lvapp.analysis import Analysis
from lvapp.core.equilibria.stability import Kind
from lvapp.explain import attractors, pairs, predation
from lvapp.explain.findings import Verdict
from lvapp.explain.forced_verdict import forced_verdict
from lvapp.explain.general_verdict import general_verdict
from lvapp.explain.map_verdict import map_verdict
from lvapp.models.model import Family


def verdict_of(analysis: Analysis) -> Verdict:
    """Return the long-run outcome in words, in ecological terms where the model has them."""
    family, system = analysis.scenario.model.family, analysis.system
    storied = analysis.scenario.model.has_its_story(analysis.scenario.values)
    if system.discrete:
        return map_verdict(analysis)
    if system.timed:
        return forced_verdict(analysis)
    if analysis.equilibria.regime:
        verdict = pairs.regime_verdict(analysis)
    elif (family is Family.PREDATION and storied) or predation.is_classic(analysis):
        verdict = predation.predation_verdict(analysis)
    elif not storied or (system.dimension == 1 and not _is_plain(analysis)):
        verdict = general_verdict(analysis)
    elif system.dimension == 1:
        verdict = attractors.line_verdict(analysis)
    else:
        verdict = attractors.community_verdict(analysis)
    return replace(verdict, interaction=pairs.interaction(analysis))


def _is_plain(analysis: Analysis) -> bool:
    """Return whether a one-variable model has a stable equilibrium and no non-hyperbolic one."""
    kinds = {e.kind for e in analysis.equilibria.known}
    return Kind.STABLE in kinds and Kind.NON_HYPERBOLIC not in kinds
