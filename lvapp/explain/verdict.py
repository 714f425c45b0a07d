"""The outcome in words, in the terms of the model's own ecology."""

from dataclasses import replace

from lvapp.analysis import Analysis
from lvapp.core.nullclines import has_gaps
from lvapp.explain import attractors, pairs, predation
from lvapp.explain.findings import Fact, Verdict
from lvapp.models.model import Family


def verdict_of(analysis: Analysis) -> Verdict:
    family, system = analysis.scenario.model.family, analysis.system
    if analysis.portrait.regime:
        verdict = pairs.regime_verdict(analysis)
    elif family is Family.PREDATION or predation.is_classic(analysis):
        verdict = predation.predation_verdict(analysis)
    elif system.dimension == 1:
        verdict = attractors.line_verdict(analysis)
    elif family is Family.CUSTOM:
        verdict = attractors.census_verdict(analysis)
    else:
        verdict = attractors.community_verdict(analysis)
    if system.signed and has_gaps(system, analysis.frame.window):
        gap = Fact("The rates are undefined in places", "", "the picture has gaps there")
        verdict = replace(verdict, facts=(*verdict.facts[:1], gap))
    return replace(verdict, interaction=pairs.interaction(analysis))
