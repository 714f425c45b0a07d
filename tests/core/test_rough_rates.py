"""Rates with corners and jumps, against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.analysis import Analysis
from lvapp.core.tolerances import Accuracy
from lvapp.exports.record import analysis_record
from lvapp.link import read_link
from tests.harness.cases import powers


def record(link):
    return analysis_record(read_link(f"equations={link}"))


def test_dry_friction_takes_the_same_from_each_swing_and_then_holds():
    """Each half turn takes π and 0.4 of the amplitude, until the spring is weaker than 0.2."""
    (found,) = record("x''+0.2sign(x')+x=0&start=3.1,0&duration=40")["trajectories"]
    assert (found["min"][0], found["min_time"][0]) == pytest.approx((-2.7, np.pi), rel=1e-5)
    assert (found["end"][0], found["end_time"]) == pytest.approx((-0.1, 8 * np.pi), rel=1e-4)


def test_a_constant_pull_towards_zero_gives_parabolic_arcs():
    (found,) = record("x'=y;y'=-sign(x)&start=1,0")["trajectories"]
    assert found["period"] == pytest.approx(4 * np.sqrt(2))


PULSES = {
    "step(t-a)-step(t-a-w)": 1,
    "max(0,1-abs(2(t-a)/w-1))": 1 / 2,
    "exp(-(8(t-a)/w-4)^2)": np.sqrt(np.pi) / 8,
    "(tanh(40(t-a)/w)-tanh(40(t-a)/w-40))/2": 1,
}
"""Each lasts from a to a + w, and has this mean height."""


@settings(max_examples=30)
@given(st.sampled_from(list(PULSES)), powers(-1, 4), st.floats(0.1, 0.9), st.sampled_from(Accuracy))
def test_a_short_pulse_is_not_stepped_over(pulse, duration, share, accuracy):
    width = duration / 100_000
    link = f"equations=t'=1;y'={pulse}&a={share * duration}&w={width}&start=0,0&duration={duration}"
    (trajectory,) = Analysis(read_link(link), accuracy).trajectories
    assert trajectory.solution.end == pytest.approx([duration, width * PULSES[pulse]], rel=2e-3)


def test_every_pulse_of_a_train_counts():
    (found,) = record("t'=1;y'=step(sin(t)-0.9999)&start=0,0&duration=62")["trajectories"]
    assert found["end"][1] == pytest.approx(10 * 2 * np.arccos(0.9999), rel=1e-6)


def test_a_jump_is_crossed_where_the_clock_reads_far_more_than_the_run_lasts():
    (found,) = record("t'=1;y'=1e6*step(t-2000.5)&start=2000,0&duration=1")["trajectories"]
    assert found["end"] == pytest.approx([2001, 5e5], rel=1e-5)


def test_a_narrow_place_in_the_state_is_not_stepped_over():
    (found,) = record("x'=3;y'=1/(1+((x-5000)/0.001)^2)&start=0,0&duration=4000")["trajectories"]
    assert found["end"][1] == pytest.approx(0.001 * np.pi / 3, rel=1e-5)


@pytest.mark.parametrize("pulse", PULSES)
def test_a_short_cull_has_its_whole_effect_in_random_runs(pulse):
    link = f"t'=1;N'=-50*N*({pulse})&a=300&w=0.02&start=0,100&duration=365&noise-size=1e-6"
    ends = np.array(record(link)["noise"]["ends"])
    assert ends[:, 1] == pytest.approx(100 * np.exp(-PULSES[pulse]), rel=2e-3)


def test_a_corner_at_an_equilibrium_has_no_linearisation():
    found = record("x'=-x+2abs(y);y'=max(x,0)-3y")
    assert [e["kind"] for e in found["equilibria"]] == ["non-hyperbolic"]
    assert "corner" in found["verdict"]


@pytest.mark.slow
def test_a_switch_has_two_stable_states_and_says_where_it_jumps():
    found = record("x'=step(x-1)-0.5x&start=0.5;1.5&duration=40")
    assert [t["destination"] for t in found["trajectories"]] == [(0,), pytest.approx((2,))]
    assert "jump where x = 1" in found["verdict"]


@pytest.mark.parametrize(
    ("rate", "root", "slope"),
    [
        ("1-sinh(x)", np.arcsinh(1), -np.sqrt(2)),
        ("1-log10(x)", 10, -0.1 / np.log(10)),
        ("1-arctan(x)", np.tan(1), -(np.cos(1) ** 2)),
        ("min(x,2)-x^2/8-1.5", 2, None),
    ],
)
def test_the_usual_functions_have_their_slopes(rate, root, slope):
    (found,) = record(f"x'={rate}")["equilibria"]
    assert found["point"] == pytest.approx([root])
    if slope is None:
        assert found["kind"] == "non-hyperbolic"
    else:
        assert found["eigenvalues"][0][0] == pytest.approx(slope)


def test_a_shear_does_not_bring_starts_to_rest():
    assert "come to rest" not in record("x'=x+y;y'=-x-y")["verdict"]
