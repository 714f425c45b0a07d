"""The verdict on typed equations."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp import analysis as module
from lvapp.core.budget import deadline
from lvapp.explain.verdict import verdict_of
from lvapp.explain.view import view_notes
from lvapp.exports.record import analysis_record
from tests.harness.cases import analyse, powers, typed
from tests.harness.page import decoded
from tests.harness.pictures import picture

SIZES = (680, 590), (380, 220)
BISTABLE = "x'=x(x^2+y^2-1)(4-x^2-y^2)/9-y;y'=y(x^2+y^2-1)(4-x^2-y^2)/9+x"


def words(analysis):
    verdict = verdict_of(analysis)
    return f"{verdict.headline}. {verdict.reason}"


@pytest.mark.parametrize(
    ("equations", "phrases"),
    [
        (
            BISTABLE,
            [
                "Limit cycle or equilibrium",
                "(0, 0) or a cycle",
                "out to x = 2.",
                "x = 1 is unstable",
            ],
        ),
        ("x'=-x^3(x-1)(x-2)", ["Bistability", "x = 0 or x = 2", "tipping point is x = 1"]),
        ("x'=x(1-x)^2", ["x = 1 is half-stable: it attracts from below only"]),
        ("x'=1+x^2", ["Unbounded growth", "rises from every start"]),
        ("x'=x-y;y'=x^2+y^2-2", ["one saddle and one unstable point", "No stable equilibrium or"]),
        ("x'=y;y'=-sin(x)-y", ["Many stable equilibria", "(0, 0)", "or others"]),
        ("x'=-x*y;y'=x*y-y", ["A line of equilibria", "on part of it"]),
        ("x'=10(y-x);y'=x(28-z)-y;z'=xy-8z/3", ["Probably chaotic"]),
        ("x'=-x+xy;y'=y-xy&start=-0.5,0.7", ["From any start above 0"]),
    ],
)
def test_it_says_what_was_found(equations, phrases):
    said = words(analyse(f"model=custom&equations={equations}"))
    assert [phrase for phrase in phrases if phrase not in said] == []


@pytest.mark.slow
@settings(max_examples=15)
@given(
    st.sampled_from(
        ["x'=y;y'=a(1-x^2)y-x", "x'=1-(a+1)x+x^2y;y'=a*x-x^2y", "x'=y;y'=x-x^2+xy-a*y"]
    ),
    powers(-0.5, 0.8),
    st.tuples(st.integers(-9, 9), powers(-2, 3)),
)
def test_the_page_in_any_window_and_the_command_line_agree(equations, a, place):
    link, (low, side) = f"model=custom&equations={equations}&a={a}&start=0.7,0.2", place
    record = analysis_record(analyse(link).scenario)
    module._SEARCHES.known.clear()
    windowed = analyse(f"{link}&window={low},{low + side},{low},{low + side}")
    assert words(windowed) == record["verdict"]


def test_attractors_out_of_view_are_offered():
    analysis = typed(BISTABLE, "5,6,5,6")
    notes = view_notes(analysis)
    assert notes.hidden == 2
    assert view_notes(analyse(f"model=custom&equations={BISTABLE}&{notes.reveal}")).hidden == 0
    assert re.search("<button[^>]*data-do", picture(analysis.scenario, *SIZES)["verdict"])


@pytest.mark.parametrize(("rate", "side"), [("(x-1)^2", -1), ("-(x-1)^2", 1)])
def test_a_half_stable_dot_is_filled_on_the_side_that_attracts(rate, side):
    drawn = picture(typed(f"x'={rate}", "0,2").scenario, *SIZES)
    (half,) = [trace for trace in drawn["plane"]["data"] if trace["name"].endswith("halves")]
    assert (side * (decoded(half["x"])[:-1] - 1) > -1e-6).all()
    assert "half-stable" in drawn["equilibria"]


def test_what_the_deadline_cuts_short_says_so_and_is_not_remembered():
    link = "model=custom&equations=x'=y;y'=3.21(1-x^2)y-x&start=1,1"
    with deadline(-1):
        hurried = analyse(link)
        assert "cut short" in words(hurried)
        assert hurried.trajectories[0].outcome.word == "stopped"
    assert words(analyse(link)).startswith("Limit cycle")
