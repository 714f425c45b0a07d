"""Chooses the verdict by the structure of the equations, whether they are built in or typed."""

from dataclasses import replace

from lvapp.analysis import Analysis
from lvapp.explain import pairs
from lvapp.explain.epidemics import Infection, outbreak_verdict, persistence_verdict
from lvapp.explain.findings import UNSOUGHT, Verdict
from lvapp.explain.forced_linear import driven_verdict
from lvapp.explain.forced_verdict import forced_verdict
from lvapp.explain.general_verdict import general_verdict, prevailing
from lvapp.explain.linear import linear_verdict
from lvapp.explain.map_verdict import map_verdict
from lvapp.explain.method import search_method
from lvapp.explain.one_variable import one_variable_verdict
from lvapp.explain.predation import predation_verdict
from lvapp.explain.rock_paper_scissors import ring_verdict
from lvapp.explain.survey import Survey


def verdict_of(analysis: Analysis) -> Verdict:
    """Return the long-run outcome in the textbook's words, and how it was found."""
    if analysis.system.discrete:
        return map_verdict(analysis)
    if analysis.system.timed:
        return driven_verdict(analysis) or forced_verdict(analysis)
    if linear := linear_verdict(analysis):
        return linear
    if infection := Infection.of(analysis):
        return outbreak_verdict(analysis, infection) or _from_searches(analysis, infection)
    verdict = (
        pairs.regime_verdict(analysis) if analysis.equilibria.regime else ring_verdict(analysis)
    )
    return replace(verdict or _from_searches(analysis), interaction=pairs.interaction(analysis))


def _from_searches(analysis: Analysis, infection: Infection | None = None) -> Verdict:
    """Return the verdict of a flow that no theory settles outright."""
    if not (survey := Survey.of(analysis)):
        return UNSOUGHT
    if infection:
        verdict = persistence_verdict(survey, infection) or general_verdict(survey)
    else:
        verdict = (
            one_variable_verdict(survey) or predation_verdict(survey) or general_verdict(survey)
        )
        verdict = _named(survey, verdict)
    return replace(
        verdict, method=f"{search_method(analysis, survey.run)} {verdict.method}".strip()
    )


def _named(survey: Survey, verdict: Verdict) -> Verdict:
    """Return the verdict under the gallery entry's own name for its outcome, such as "Washout"."""
    model = survey.analysis.scenario.model
    if not model.outcomes or not (goal := prevailing(survey)):
        return verdict
    if not (outcome := model.outcome_named([i for i, here in enumerate(goal.present) if here])):
        return verdict
    # Under a harvest, the entry's account of the cause may no longer hold.
    meaning = f"{outcome.meaning} " * (not model.harvests and not verdict.facts)
    return replace(verdict, headline=outcome.name, reason=meaning + verdict.reason)
