"""Variables that fall far below their usual size, and rates that only have a limit at 0."""

import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import lvapp

pytestmark = pytest.mark.slow

SEIR = "S'=m-b*S*I-m*S;E'=b*S*I-(s+m)*E;I'=s*E-(g+m)*I"


def record(link):
    return lvapp.analyse(f"equations={link}")


@pytest.mark.parametrize(
    ("m", "b", "exposed"), [(0.02, 200, 1e-3), (0.02, 200, 0), (0.002, 500, 0)]
)
def test_an_epidemic_comes_back_from_any_depth(m, b, exposed):
    """The last trough is below 10⁻³⁰⁰. The other solver begins a moment late, with E above 0."""
    s, g, moment = 36, 52, 1e-14

    def rates(_, logs):
        x, y, z = logs
        return (
            m * np.exp(-x) - b * np.exp(z) - m,
            b * np.exp(x + z - y) - s - m,
            s * np.exp(y - z) - g - m,
        )

    start = np.log([0.998, exposed + moment * b * 0.998e-3, 1e-3])
    with np.errstate(all="ignore"):
        true = solve_ivp(rates, (0, 150), start, "Radau", rtol=1e-10, atol=1e-10).y[:, -1]
    link = f"{SEIR}&m={m}&b={b}&s={s}&g={g}&start=0.998,{exposed},0.001&duration=150"
    (found,) = record(link)["trajectories"]
    assert found["end"] == pytest.approx(np.exp(true), rel=1e-4, abs=0)
    assert min(found["min"]) >= 0


def test_the_second_compartment_keeps_its_digits_as_it_empties():
    """Bateman's function, at 200 half-lives."""
    (found,) = record("G'=-3*G;B'=3*G-B&start=500,0&duration=140")["trajectories"]
    assert found["end"][1] == pytest.approx(750 * math.exp(-140), rel=1e-7, abs=0)


@pytest.mark.parametrize("inflow", ["step(t-900)*step(900.01-t)", "max(0,1-abs(t-900.005)/0.01)"])
def test_a_dose_lifts_a_variable_out_of_a_trough(inflow):
    (found,) = record(f"t'=1;y'=100*{inflow}-y&start=0,1&duration=905")["trajectories"]
    assert found["end"] == pytest.approx([905, math.exp(-4.995)], rel=1e-4)


def test_a_cycle_through_deep_troughs_is_found_and_not_reached_too_soon():
    """An orbit that is near an axis is not on the cycle for that."""
    link = "B'=B*(1-B/5)-B*V;I'=B*V-2*I;V'=20*I-V-B*V&start=1,0.1,0.1&duration="

    def rates(_, logs):
        b, i, v = np.exp(logs)
        return 1 - b / 5 - v, b * v / i - 2, 20 * i / v - 1 - b

    def rises(_, logs):
        return logs[0]

    rises.direction = 1
    with np.errstate(all="ignore"):
        true = solve_ivp(rates, (0, 500), np.log([1, 0.1, 0.1]), "LSODA", events=rises, rtol=1e-10)
    early, late = record(f"{link}10"), record(f"{link}300")
    assert [c["period"] for c in early["cycles"]] == [
        pytest.approx(np.diff(true.t_events[0])[-1], 1e-4)
    ]
    assert [one["trajectories"][0]["outcome"] for one in (early, late)] == ["running", "cycle"]


def test_a_gompertz_stock_under_a_quota_dies_out_on_time():
    time, _ = quad(lambda n: 1 / (25 - 0.5 * n * math.log(100 / n)), 0, 50)
    (found,) = record("N'=0.5*N*ln(100/N)&quota-1=25&start=50&duration=30")["trajectories"]
    assert (found["outcome"], found["extinct_at"]) == ("settled", [pytest.approx(time, rel=1e-6)])


def test_ratio_dependent_predation_ends_at_the_origin():
    found = record("x'=x*(1-x)-2*x*y/(x+y);y'=x*y/(x+y)-0.5*y&start=0.5,0.5&duration=2000")
    (trajectory,) = found["trajectories"]
    assert (trajectory["outcome"], trajectory["end_time"]) == ("settled", 2000)
    assert list(trajectory["destination"]) == [0, 0]
