"""Rates that depend on time: solutions, constant solutions, periodic responses and chaos."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import mathieu_a, mathieu_b

from lvapp.errors import InputError
from lvapp.explain.verdict import verdict_of
from lvapp.exports.record import analysis_record
from lvapp.link import read_link, write_link
from lvapp.models.custom import custom_model
from lvapp.models.forcing import forcing_of
from lvapp.models.starts import time_of
from lvapp.page.switching import with_equations
from tests.harness.cases import analyse, powers

SEASONAL_SIR = (
    "S'=mu-beta*(1+c*cos(2*pi*t))*S*I-mu*S;I'=beta*(1+c*cos(2*pi*t))*S*I-(gamma+mu)*I"
    "&mu=0.02&gamma=28&c=0.1&start=0.06,0.001&duration=200"
)


def record(link):
    return analysis_record(read_link(f"equations={link}"))


@pytest.mark.parametrize(
    ("link", "end"),
    [
        ("dy/dx=x-y&start=1&duration=3", [2 + 2 * math.exp(-3)]),
        ("dydx=x-y&start=2@1&duration=3", [2 + 2 * math.exp(-2)]),
        ("dy/dx=x-y&start=0@-1&duration=3", [2 + 2 * math.exp(-4)]),
        ("y'(x)=xy(x);y(1)=2&duration=2", [2 * math.exp(1.5)]),
        ("d^2y/dx^2+y=x&start=0,1&duration=3", [3, 1]),
        ("y'=y/t;y(1)=2&duration=5", [10]),
        ("x'=e^(-kt)-x&k=2&start=0&duration=1", [math.exp(-1) - math.exp(-2)]),
        ("x'=f(t);f(t)=2t&start=1&duration=3", [10]),
        ("x'=step(t-500)-step(t-500.01)&start=1&duration=1000", [1.01]),
        ("x'=exp(-(t-700)^2)&start=0&duration=5000", [math.sqrt(math.pi)]),
        ("x'=t&start=0@1&duration=3&run-events=0.5,1,%2B7;2,1,*2", [5.5]),
        ("x'=cos(2 pi t)&start=1&duration=100000.25", [1 + 1 / math.tau]),
    ],
)
def test_a_solution_ends_where_its_formula_says(link, end):
    (trajectory,) = record(link)["trajectories"]
    assert trajectory["end"] == pytest.approx(end, rel=1e-6)


def test_a_start_keeps_its_time_in_a_link_and_a_record():
    scenario = read_link("equations=dy/dx=x-y&start=1;1@2.5&duration=4")
    assert scenario.starts[0] != scenario.starts[1]
    assert read_link(write_link(scenario)) == scenario
    assert [one.get("start_time") for one in analysis_record(scenario)["trajectories"]] == [
        None,
        2.5,
    ]


def test_a_new_start_is_at_time_1_if_the_rates_are_undefined_at_0():
    (start,) = with_equations(read_link("equations=y'=y&start=3"), "y' = y/t").starts
    assert (tuple(start), time_of(start)) == ((3,), 1)


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ("dy/dx=y+t", "against x, and not t"),
        ("dy/dx=y;dz/dt=z", "Use one"),
        ("x'=r(t)x", "not defined"),
        ("x'=-x(t-1)+t", "delay"),
        ("x'=f(t-1);f(t)=sin(t)", "another time"),
        ("x'=t;y'=x;x(0)=1;y(1)=1", "at one time"),
        ("x'=y;y'=x&start=1,1@2", "time of its own"),
    ],
)
def test_a_doubtful_use_of_time_is_refused(link, cause):
    with pytest.raises(InputError, match=cause):
        read_link(f"equations={link}")


@pytest.mark.parametrize(
    ("rate", "period"),
    [
        ("sin(2 pi t/12)", 12),
        ("sin(t)^2", math.pi),
        ("abs(cos(3t))", math.pi / 3),
        ("sin(2t) + cos(3t + y)", math.tau),
        ("sin(2 pi t) + sin(2 pi t/365)", 365),
        ("step(sin(t) - 0.99999999)", math.tau),
        ("sin(t) + sin(sqrt(2) t)", None),
        ("sin(t) exp(-t)", None),
        ("sin(t^2)", None),
        ("sin(t y)", None),
    ],
)
def test_the_least_period_of_the_rates(rate, period):
    assert forcing_of(custom_model(f"y' = {rate} - y"), ()).period == pytest.approx(period)


@pytest.mark.slow
@settings(max_examples=10)
@given(powers(-1, 0.5), powers(-1, 1), powers(-3, 3))
def test_a_driven_oscillator_has_the_textbook_amplitude(damping, pace, force):
    link = f"model=custom&equations=x''+c x'+x=F cos(w t)&c={damping}&w={pace}&F={force}"
    (response,) = analyse(f"{link}&start=0,0&duration=1").cycles
    amplitude = force / math.hypot(1 - pace**2, damping * pace)
    assert (response.stable, response.period) == (True, pytest.approx(math.tau / pace))
    assert response.extremes[1][0] == pytest.approx(amplitude, rel=1e-4)


@settings(max_examples=10)
@given(st.floats(0.05, 5), st.floats(0.05, 0.8))
def test_a_seasonal_capacity_gives_the_mean_of_its_inverse(rate, swing):
    """u = 1/N has u' = r(1/K − u), whose mean is that of 1/K."""
    link = f"model=custom&equations=N'=r N(1-N/(1+a cos(2 pi t)))&r={rate}&a={swing}"
    analysis = analyse(f"{link}&start=0.1&duration=3")
    (response,) = analysis.cycles
    inverse = 1 / response.curve.at(np.arange(200) / 200)
    assert inverse.mean() == pytest.approx(1 / math.sqrt(1 - swing**2), rel=1e-6)
    assert [(e.point, e.kind) for e in analysis.all_equilibria] == [((0,), "unstable")]


def test_yearly_seasons_give_epidemics_every_other_year():
    def rates(t, logs):
        (s, i), beta = np.exp(logs), 476 * (1 + 0.1 * math.cos(math.tau * t))
        return 0.02 / s - beta * i - 0.02, beta * s - 28.02

    found = record(f"{SEASONAL_SIR}&beta=476")
    times = np.linspace(198, 200, 2001)
    logs = solve_ivp(rates, (0, 200), np.log([0.06, 0.001]), "DOP853", times, rtol=1e-9).y
    (cycle,), (trajectory,) = found["cycles"], found["trajectories"]
    assert (cycle["period"], trajectory["period"]) == pytest.approx((2, 2))
    assert cycle["max"] == pytest.approx(np.exp(logs).max(axis=1), rel=1e-3)
    assert found["verdict"].startswith("Repeats every 2 periods")


def test_below_the_mean_threshold_the_disease_dies_out():
    found = record(f"{SEASONAL_SIR}&beta=27")
    (rest,) = found["equilibria"]
    assert (rest["point"], found["cycles"]) == ((1, 0), [])
    assert [z[0] for z in rest["eigenvalues"]] == pytest.approx([-0.02, 27 - 28.02])


@pytest.mark.parametrize(
    "equations", ["x'=sin(t)-x", "x'=1-x+step(t^2-25)-step(t^2-26)", "x'=y;y'=cos(t)-x-y"]
)
def test_the_rest_of_one_moment_is_no_equilibrium(equations):
    found = record(f"{equations}&duration=9")
    assert found["equilibria"] == found["continua"] == found["separatrices"] == []
    assert "equilibri" not in found["verdict"]


@pytest.mark.slow
@pytest.mark.parametrize(("shift", "kind"), [(-0.01, "non-hyperbolic"), (0.01, "saddle")])
def test_parametric_resonance_begins_at_mathieus_border(shift, kind):
    for level in (mathieu_b(1, 0.25) + shift, mathieu_a(1, 0.25) - shift):
        (rest,) = analyse(f"model=custom&equations=x''+(a-0.5cos(2t))x=0&a={level}").all_equilibria
        assert rest.kind == kind


def test_a_seasonal_epidemic_responds_at_its_own_total():
    found = record("S'=I-b S I;I'=b S I-I;b=3+sin(2 pi t)&start=1.8,0.2&duration=20")
    (cycle,) = found["cycles"]
    assert cycle["min"][0] + cycle["max"][1] == pytest.approx(2)
    assert "S + I is conserved" in found["verdict"]


@pytest.mark.parametrize(
    ("equations", "headline"),
    [
        ("x''+0.3x'-x+x^3=0.5cos(1.2t)", "Probably chaotic"),  # Duffing's equation
        ("x''+x=cos(t)", "Resonance"),
        ("x''+x=cos(2t)", "Undamped oscillations"),
    ],
)
@pytest.mark.slow
def test_the_verdict_of_a_driven_oscillator(equations, headline):
    assert (
        verdict_of(analyse(f"model=custom&equations={equations}&start=1,0&duration=50")).headline
        == headline
    )


def test_a_response_that_repels_is_found():
    """x = −(sin t + cos t)/2."""
    (response,) = analyse("model=custom&equations=x'=x+sin(t)&start=1&duration=1").cycles
    assert response.stability == "unstable"
    assert response.curve.origin == pytest.approx([-0.5])


def test_euler_steps_and_noise_use_the_time():
    link = "model=custom&equations=y'=t&start=1@1&duration=3"
    trial = analyse(f"{link}&step-method=euler&step-size=0.5").trial
    assert trial.points[0] == pytest.approx([1, 1.5, 2.25, 3.25, 4.5])
    ensemble = analyse(f"{link}&noise-size=0.001").ensemble
    assert (ensemble.times[-1], ensemble.ends.mean()) == pytest.approx((3, 5), rel=1e-3)
