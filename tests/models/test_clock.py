"""A declared variable whose rate is 1, which stands for the time."""

import math

import pytest
from hypothesis import given, settings

from lvapp.analysis import Analysis
from lvapp.core.tolerances import Accuracy
from lvapp.explain.fates import fates_of
from lvapp.explain.values import values_of
from lvapp.explain.verdict import verdict_of
from lvapp.link import read_link
from lvapp.models.custom import custom_model
from lvapp.models.forcing import forcing_of
from lvapp.page.switching import with_equations
from tests.harness.cases import analyse, powers

pytestmark = pytest.mark.slow


def applied(text):
    return with_equations(read_link("model=competition&start=3,4;5,6"), text)


@pytest.mark.parametrize(("text", "time"), [("N' = N*sin(t); t' = 1", 0), ("y' = y/t; t' = 1", 1)])
def test_a_new_clock_starts_at_0_unless_the_rates_are_undefined_there(text, time):
    scenario = applied(text)
    assert [start[scenario.model.clock] for start in scenario.starts] == [time]


@pytest.mark.parametrize(
    ("rate", "periods", "moments"),
    [
        ("sin(2 pi t) + cos(2 pi (t - 3)/24)", (1, 24), ()),
        ("step(t - 5) - step(2t - 14)", (), (5, 7)),
        ("y*exp(-(t - 20)^2)", (), (20,)),
        ("sin(t^2) + sin(y + 1) + exp(-t) + 1 - t/100", (), ()),
    ],
)
def test_the_times_in_a_rate_are_read_from_it(rate, periods, moments):
    found = forcing_of(custom_model(f"t'=1; y'={rate}"), ())
    assert sorted(found.periods) == pytest.approx(periods)
    assert sorted(found.moments) == pytest.approx(moments)


@settings(max_examples=8)
@given(powers(0.5, 3))
def test_the_duration_shows_some_seasons_and_what_follows_a_switch(time):
    assert 4 * time < applied(f"y' = sin(2 pi t/{time}) - y").duration < 10 * time
    assert 1.5 * time < applied(f"y' = step(t - {time}) - y").duration


@settings(max_examples=10)
@given(powers(-1, 3), powers(1, 2))
def test_the_whole_run_is_framed_and_the_clock_squashes_no_series(size, duration):
    link = f"equations=t'=1;y'=a*cos(t)&a={size}&start=0,{size / 100}&duration={duration}"
    frame = analyse(f"model=custom&{link}").frame
    _, right, bottom, top = frame.window
    assert duration <= right < 1.3 * duration
    for low, high in ((bottom, top), (frame.floor, frame.ceiling)):
        assert size <= high < 1.3 * size
        assert -1.3 * size < low <= -0.99 * size
    stated = analyse(f"model=custom&{link}&window=0,{duration},{-size},{size}").frame
    assert (stated.floor, stated.ceiling) == (-size, size)


def test_a_collapse_is_framed_with_the_rise_before_it():
    """N = 1 + 20t − t² until it meets 0, soon after t = 20. Then −N² takes it to infinity."""
    equations = "t'=1;N'=20-2t-min(N,0)^2"
    _, right, bottom, top = analyse(
        f"model=custom&equations={equations}&start=0,1&duration=40"
    ).window
    assert 20 < right < 25
    assert 101 <= top < 130
    assert bottom > -30


@pytest.mark.parametrize("accuracy", [Accuracy.DRAFT, Accuracy.PICTURE])
def test_no_search_is_needed_to_say_that_nothing_is_at_rest(accuracy):
    scenario = read_link("equations=x'=v;v'=cos(2t)-x-v;t'=1&start=1,0,0")
    verdict = verdict_of(Analysis(scenario, accuracy))
    assert verdict.headline == "No equilibrium"
    assert verdict.reason == "t never stops. See the time series for what settles or repeats."


def test_the_time_since_a_later_start_is_not_called_t():
    """From y = 1 at t = 5, y = 1/(6 − t)."""
    analysis = analyse("model=custom&equations=t'=1;y'=y^2&start=5,1&duration=3")
    assert fates_of(analysis) == [("Blows up", "reaches infinity at t − t₀ = 1")]
    assert values_of(analysis)[0] == ["t − t₀", "t", "y"]


def test_noise_leaves_the_clock_alone_and_its_steps_follow_the_seasons():
    """In Itô's sense the mean of a linear system is its solution: here 2 + sin(2πt)/2π."""
    link = "equations=t'=1;y'=cos(2 pi t)&start=0,2&duration=250.25&noise-size=0.001"
    times, sizes = analyse(f"model=custom&{link}").ensemble.ends
    assert times == pytest.approx(250.25)
    assert sizes.mean() == pytest.approx(2 + 1 / math.tau, abs=0.015)
    assert sizes.std() == pytest.approx(2 * 0.001 * math.sqrt(250), rel=0.3)
