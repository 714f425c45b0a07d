"""Verdicts that the structure of the equations settles, checked against the mathematics."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lvapp.analysis import Analysis
from lvapp.explain.fates import fates_of
from lvapp.explain.notation import number
from lvapp.explain.verdict import verdict_of
from lvapp.exports.record import analysis_record
from lvapp.link import read_link
from lvapp.teaching.outcomes import Guess, choices, long_run
from tests.harness.cases import analyse, powers

SIR = "S'=-b*S*I/N;I'=b*S*I/N-g*I;R'=g*I"
SEIRS = "S'=m-b*S*I-m*S;E'=b*S*I-(s+m)*E;I'=s*E-(g+m)*I"


def typed(link):
    return analyse(f"model=custom&equations={link}")


def said(link):
    verdict = verdict_of(typed(link))
    return f"{verdict.headline}. {verdict.reason}"


@settings(max_examples=10)
@given(powers(-3, 3), st.sampled_from([1, -1]))
def test_exponential_change_has_its_doubling_time_or_half_life(rate, sign):
    headline, time = ("growth", "doubling time") if sign > 0 else ("decay", "half-life")
    words = said(f"N'=r*N&r={sign * rate}")
    assert words.startswith(f"Exponential {headline}.")
    assert words.endswith(f"{time} is {number(math.log(2) / rate)}.")


@settings(max_examples=25)
@given(st.tuples(*[st.integers(-3, 3)] * 4))
def test_a_linear_system_is_named_by_its_trace_and_determinant(entries):
    a, b, c, d = entries
    trace, determinant = a + d, a * d - b * c
    assume(determinant)
    shape = "spiral" if trace**2 < 4 * determinant else "node"
    kind = f"{'Stable' if trace < 0 else 'Unstable'} {shape}" if trace else "Centre"
    found = verdict_of(typed(f"x'=a*x+b*y;y'=c*x+d*y&a={a}&b={b}&c={c}&d={d}"))
    assert (found.headline, found.interaction) == ("Saddle point" if determinant < 0 else kind, "")


@settings(max_examples=8)
@given(powers(-1, 1), powers(-1, 0.5), st.sampled_from([0, 400, 900]))
def test_there_is_an_epidemic_just_if_a_first_case_causes_more_than_one(b, g, immune):
    effective = b / g * (999 - immune) / 1000
    assume(abs(effective - 1) > 1e-3)
    verdict = verdict_of(typed(f"{SIR}&b={b}&g={g}&N=1000&start={999 - immune},1,{immune}"))
    assert verdict.headline == ("An epidemic that burns out" if effective > 1 else "No epidemic")
    assert ("R₀ = " in verdict.reason) == (effective > 1 or b <= g)
    assert not verdict.interaction


def test_r0_allows_for_those_who_die_before_they_are_infectious():
    basic = 2 * 1 / ((1 + 0.25) * (0.5 + 0.25))  # bs/((s + m)(g + m))
    words = said(f"{SEIRS}&m=0.25&b=2&s=1&g=0.5&start=0.9,0,0.1")
    assert words.startswith(f"Endemic equilibrium. R₀ = {number(basic)} > 1")


@pytest.mark.parametrize(
    ("link", "wanted", "unwanted"),
    [
        (f"{SIR}&b=0.3&g=0.1&N=1000", "only while S is above 333.3", "R₀"),
        # An event may prevent the epidemic that the start would have had.
        (
            f"{SIR}&b=0.3&g=0.1&N=1000&start=999,1,0&run-events=0.1,1,*0.1",
            "threshold",
            "that burns",
        ),
        # With no class of the immune, the whole population is not known.
        ("S'=-3*S*I;I'=3*S*I-I&start=0.7,0.01", "burns out", "R₀"),
        ("S'=-S*I;I'=S*I&start=0.9,0.1", "", "burns out"),  # nobody recovers
        ("x'=-x*y;y'=x*y-y&start=3,0.1", "line of equilibria", "infection"),
        ("I'=(5-2*I)/3", "half-life", "infection"),  # a current
        ("x'=x*(y-1);y'=y*(x-1)", "Nearby starts", "die out"),  # beyond (1, 1) both run away
        ("x'=1/x", "No equilibrium found", "every start"),
        ("x'=(1-x)/(3-x)", "Nearby starts", "Every start"),  # beyond the pole it rises
        ("x'=(1-x)/(3-x)^2", "Nearby starts", "Every start"),  # and here it ends at the pole
        ("x'=1-x^2", "Starts above x = −1 approach x = 1", "Every start"),
        ("x'=x^3-x", "between x = −1 and x = 1 approach x = 0", "Every start"),
        ("x'=x*(x-0.2)*(1-x)-x*y;y'=y*(x-0.9)", "Bistability", "predators"),
        ("x''+x=cos(t/3)^3", "Resonance", "Beats"),  # cos³ has a third harmonic
        ("x''+x=cos(t/3)", "Undamped oscillations", "Resonance"),
        ("x''+x=cos(0.9t)", f"beat with period {number(20 * math.pi)}", "Resonance"),
        ("y'=t-t*y", "The rates change", "Solutions converge"),
    ],
)
def test_it_says_no_more_than_is_established(link, wanted, unwanted):
    words = said(link)
    assert wanted in words
    assert unwanted not in words


@pytest.mark.parametrize("quota", [12.6, 30])
def test_a_quota_above_rk_over_4_exceeds_the_maximum_sustainable_yield(quota):
    link = f"model=logistic&r=0.5&K=100&quota-1={quota}"
    assert "maximum sustainable yield" in verdict_of(analyse(link)).reason


def test_predators_may_come_first():
    found = verdict_of(typed("P'=P*(N-2);N'=N*(1-N-P)&only-populations=1"))
    assert (found.headline, found.winner) == ("The predators die out", 1)


@pytest.mark.parametrize(
    ("link", "phrases"),
    [
        ("model=competition", ["invade", "exactly, in fractions"]),
        ("model=custom&equations=x'=1+x^2", ["numerical search, out to ±10⁶", "cannot oscillate"]),
        ("model=custom&equations=x'=x-y;y'=x^2+y^2-2", ["return map", "as far out as ±10"]),
        ("model=custom&equations=x'=y;y'=-sin(x)-y", ["nearest the origin", "rules out limit"]),
        ("model=ricker&r=3", ["Fixed points", "iterating the map", "not proof"]),
    ],
)
def test_the_limits_of_the_search_are_in_the_method_and_not_in_the_verdict(link, phrases):
    record = analysis_record(read_link(link))
    assert [phrase for phrase in phrases if phrase not in record["method"]] == []
    assert "out to" not in record["verdict"]


def test_an_infection_has_fates_and_predictions_of_its_own():
    analysis = Analysis(read_link("model=sir&start=0.99,0.01,0;1,0,0&selected=1&duration=20"))
    assert [fate for fate, _ in fates_of(analysis)] == ["The infection dies out", "No infection"]
    run = long_run(analysis)
    assert (choices(analysis)[run.guess], run.end[1]) == ("The infection dies out", 0)
    assert np.sum(run.end) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    "link", ["model=exponential&start=1", "model=linear&a=0.1&b=1&c=-1&d=0&start=1,0"]
)
def test_a_prediction_of_linear_growth_is_marked(link):
    assert long_run(Analysis(read_link(link))).guess is Guess.RUNAWAY
