"""Systems that conserve a total: their lines of equilibria, and what attracts at one total."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from lvapp.explain.verdict import verdict_of
from tests.harness.cases import analyse

PLANKTON = (
    "N'=-2*N*P/(1+N)+0.1*P+0.2*Z+0.2*P/(1+P)*Z;"
    "P'=2*N*P/(1+N)-0.1*P-P/(1+P)*Z;Z'=0.8*P/(1+P)*Z-0.2*Z"
)


def typed(link):
    return analyse(f"model=custom&equations={link}")


def test_lines_that_meet_each_have_their_own_ends():
    analysis = typed("S'=-0.5*S*I+0.2*I;I'=0.5*S*I-0.2*I&window=0,1,0,1")
    lines = sorted(sorted(np.round(c.ends, 9).tolist()) for c in analysis.visible.continua)
    assert lines == [[[0, 0], [1, 0]], [[0.4, 0], [0.4, 1]]]
    assert not analysis.all_equilibria


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("S'=-0.3*S*I/1000+0.1*I;I'=0.3*S*I/1000-0.1*I&start=999,1", "S + I|1000|(333.3, 666.7)"),
        ("S'=-0.3*S*I/1000+0.1*I;I'=0.3*S*I/1000-0.1*I&start=199,1", "S + I|200|(200, 0)"),
        ("A'=2*B-6*A^2;B'=3*A^2-B&start=1,0", "A + 2B|1|(0.3333, 0.3333)"),
        (
            "S'=R/20-S*I/1000;I'=S*I/1000-I/5;R'=I/5-R/20&start=990,10,0",
            "S + I + R|1000|(200, 160, 640)",
        ),
    ],
)
def test_the_verdict_names_the_total_and_what_attracts_at_that_of_the_start(link, words):
    total, amount, rest = words.split("|")
    assert (
        f"{total} is conserved. Where it is {amount}, as for start 1, nearby starts approach "
        f"{rest}."
    ) in verdict_of(typed(link)).reason


def test_a_cycle_at_one_total_is_a_limit_cycle():
    def rates(_, state):
        p, z = state
        n = 5 - p - z
        return 2 * n * p / (1 + n) - 0.1 * p - p / (1 + p) * z, 0.8 * p / (1 + p) * z - 0.2 * z

    def rises(_, state):
        return state[0] - 1

    rises.direction = 1
    true = solve_ivp(rates, (0, 400), (1, 1), "DOP853", events=rises, rtol=1e-11, atol=1e-13)
    analysis = typed(f"{PLANKTON}&start=3,1,1")
    assert [c.period for c in analysis.cycles] == [pytest.approx(np.diff(true.t_events[0])[-1])]
    assert (verdict_of(analysis).headline, analysis.all_equilibria) == ("Limit cycle", ())


@pytest.mark.parametrize("rate", ["step(x-1e4)*step(1.001e4-x)", "exp(-(x-500)^2)"])
def test_a_rate_that_is_zero_nearly_everywhere_conserves_nothing(rate):
    assert typed(f"x'=2;y'={rate}").equilibria.totals == []


@pytest.mark.parametrize(
    ("link", "absent"),
    [
        ("model=sir", (1,)),
        ("model=seir", (1, 2)),
        ("equations=x'=-x;y'=x*y+x^2;z'=x*z-z", (0, 2)),
        ("model=seir&sigma=0", (2,)),  # the exposed stay exposed
        ("model=sir&effort-3=0.1", ()),  # R′ has a second term
        ("equations=x'=-x;y'=x+1;z'=x", ()),  # there is no equilibrium
        ("equations=x'=y;y'=-x", ()),  # a single point is left to the search
    ],
)
def test_rates_that_vanish_just_with_some_variables_need_no_search(link, absent):
    equilibria = analyse(link if "model" in link else f"model=custom&{link}").equilibria
    assert equilibria.system.absent_at_rest == absent
    if absent:
        (flat,) = equilibria.continua
        free = equilibria.system.dimension - len(absent)
        assert (equilibria.known, flat.absent, flat.dimension) == ((), absent, free)
        assert not equilibria.system.rates(flat.outline).any()
