"""Whether an orbit has settled, and what is said of those that have not."""

import pytest
from scipy.integrate import solve_ivp

import lvapp
from lvapp.explain.verdict import verdict_of
from tests.harness.cases import analyse

LORENZ = "model=custom&equations=x'=10(y-x);y'=x(r-z)-y;z'=xy-8z/3&start=1,1,1&r="


@pytest.mark.parametrize(
    ("link", "outcome"),
    [
        ("x'=v;v'=-0.5*v^2&start=0,30&duration=1000", "running"),  # x grows as ln t
        ("x'=v;v'=-0.5*v^2&start=0,30&duration=1e12", "running"),
        ("x'=v;v'=-0.5*v&start=0,30&duration=1000", "settled"),
        ("x'=exp(-x)&start=0&duration=1e9", "running"),
        ("S'=-0.1*S*I;I'=0.1*S*I-0.1*I&start=1,0.00001&duration=100", "running"),
        ("S'=-2*S*I;I'=2*S*I-I&start=1,0.01&duration=100", "settled"),
        ("S'=-2*S*I;I'=2*S*I-I&start=1,1e-30&duration=1", "running"),
        ("x'=x-1&start=1.0000000000001&duration=1", "running"),
        ("x'=x-1&start=1", "settled"),
    ],
)
def test_only_an_orbit_that_stays_has_settled(link, outcome):
    assert lvapp.analyse(f"equations={link}")["trajectories"][0]["outcome"] == outcome


@pytest.mark.parametrize("rho", [23, 24])
def test_an_irregular_orbit_among_stable_points_is_not_called_chaotic(rho):
    """The strange attractor appears at 24.06 (Strogatz, Nonlinear Dynamics and Chaos, 9.5)."""
    verdict = verdict_of(analyse(f"{LORENZ}{rho}"))
    assert verdict.headline == "Bistability"
    assert "chaotic attractor" not in verdict.reason
    assert rho < 24 or "may yet settle" in verdict.reason


def test_a_cycle_has_its_mirror_image():
    def rates(_, state):
        x, y, z = state
        return 10 * (y - x), x * (100 - z) - y, x * y - 8 * z / 3

    one, other = analyse(f"{LORENZ}100").cycles
    assert one.extremes[0][:2] == pytest.approx(-other.extremes[1][:2])
    for cycle in (one, other):
        start = cycle.curve.last
        turn = solve_ivp(rates, (0, cycle.period), start, "DOP853", rtol=1e-11, atol=1e-11)
        assert turn.y[:, -1] == pytest.approx(start, abs=1e-3)


@pytest.mark.parametrize(
    ("quotas", "headline"),
    [
        ("quota-1=30", "Species 2 wins"),
        ("quota-2=30", "Species 1 wins"),
        ("quota-1=30&quota-2=30", "Only extinction is stable"),
    ],
)
def test_a_quota_beyond_the_greatest_yield_leaves_the_other_species(quotas, headline):
    assert verdict_of(analyse(quotas)).headline == headline


def test_populations_whose_equilibria_are_all_negative_have_none():
    assert lvapp.analyse("equations=x'=y+1;y'=sin(x)&only-populations=1")["equilibria"] == []
