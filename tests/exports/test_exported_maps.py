"""A map's scripts, table and XPPAUT file, each against a loop that is written out here."""

import csv
import io
import math
import runpy
from urllib.parse import quote

import numpy as np
import pytest

from lvapp.analysis import Analysis
from lvapp.equations import read
from lvapp.exports.code import script
from lvapp.exports.ode import ode_file
from lvapp.exports.table import trajectories_csv
from lvapp.link import read_link, write_link
from tests.harness.xppaut import last_row


def orbit(step, state, count, events=None):
    states = []
    for now in range(count + 1):
        states.append(state := (events or {}).get(now, lambda *same: same)(*state))
        state = step(*state)
    return states


LAGGED = "equations=N[t+1]=N[t]exp(r(1-N[t-1]/K))&r=0.8&K=50&only-populations=1&start=5,3"
CASES = {
    "geometric": (
        "equations=N[t+1]=lambda N[t]&lambda=1.5&start=2&duration=9",
        [(2 * 1.5**n,) for n in range(10)],
    ),
    "lag and harvests": (
        f"{LAGGED}&quota-1=1&effort-1=0.1&duration=12",
        orbit(lambda n, m: (0.9 * n * math.exp(0.8 * (1 - m / 50)) - 1, n), (5, 3), 12),
    ),
    "overshoot": (
        "equations=x[t+1]=r x[t](1-x[t])&r=4.5&only-populations=1&start=0.5&duration=4",
        [(0.5,), (1.125,), (0,), (0,), (0,)],
    ),
    "signed": (
        "equations=x_{n+1}=1-a x_n^2+y_n;y_{n+1}=0.3x_n&a=1.4&start=0.1,0.1&duration=10",
        orbit(lambda x, y: (1 - 1.4 * x * x + y, 0.3 * x), (0.1, 0.1), 10),
    ),
    "events": (
        f"{LAGGED}&run-events=0,1,*2;3,1,-900;6,1,+4&duration=10",
        orbit(
            lambda n, m: (n * math.exp(0.8 * (1 - m / 50)), n),
            (5, 3),
            10,
            {0: lambda n, m: (2 * n, m), 3: lambda n, m: (0, m), 6: lambda n, m: (n + 4, m)},
        ),
    ),
}


def exported(link, library, folder):
    (path := folder / "script.py").write_text(script(Analysis(read_link(link)), library), "utf-8")
    return runpy.run_path(str(path), run_name="__main__")


@pytest.mark.parametrize(
    "library", ["numpy", "scipy", pytest.param("torch", marks=pytest.mark.torch)]
)
@pytest.mark.parametrize("name", CASES)
def test_a_script_takes_each_step(name, library, tmp_path):
    link, expected = CASES[name]
    states = exported(link, library, tmp_path)["states"]
    found = states[:, 0].numpy() if library == "torch" else states[..., 0]
    assert found == pytest.approx(np.array(expected), rel=1e-10)


def test_the_scipy_script_finds_the_capacity(tmp_path):
    assert exported(LAGGED, "scipy", tmp_path)["fixed_point"]([45, 45]) == pytest.approx([50, 50])


def test_a_script_stops_before_an_overflow(tmp_path):
    states = exported("equations=x[t+1]=x[t]^2&start=10&duration=50", "numpy", tmp_path)["states"]
    assert states.ravel() == pytest.approx([10.0**2**n for n in range(7)])


@pytest.mark.parametrize("name", CASES)
def test_the_table_has_a_row_for_each_generation(name):
    link, expected = CASES[name]
    header, *rows = csv.reader(io.StringIO(trajectories_csv(Analysis(read_link(link)))))
    assert "`" not in "".join(header)
    wanted = [(1, now, *state) for now, state in enumerate(expected)]
    assert np.array(rows, float) == pytest.approx(np.array(wanted), rel=1e-9)


@pytest.mark.parametrize("name", [name for name in CASES if name != "events"])
def test_xppaut_and_the_app_iterate_an_exported_file_alike(name, tmp_path):
    link, expected = CASES[name]
    text = ode_file(Analysis(read_link(link)))
    assert last_row(text, tmp_path) == pytest.approx([len(expected) - 1, *expected[-1]], rel=1e-6)
    assert end_of(text) == pytest.approx(expected[-1])


def end_of(file):
    scenario = read_link("equations=" + quote(file))
    assert read(file).discrete
    return Analysis(read_link(write_link(scenario))).trajectories[0].solution.end


@pytest.mark.parametrize(
    "file",
    [
        "x(t+1)=r*x*(1-x)\npar r=3.2\ninit x=0.1",
        "x'=y\ny'=a*y*(1-x)\npar a=1.9, x1=3\ninit x=0.1, y=0.2\n@ meth=discrete, dt=.5, total=7.5",
        "x(t+1)=x/2+y\ndy/dt=g/4\ng=x+y\nx(0)=1\n@ meth=euler, total=6",
        "n_t(t+1)=n_t*k+n\nn(t+1)=if(n<3)then(n+1)else(0)\npar k=0.5\n@ total=9",
    ],
)
def test_a_file_means_what_it_does_to_xppaut(file, tmp_path):
    file += "\ndone\n"
    assert end_of(file) == pytest.approx(last_row(file, tmp_path)[1:], rel=1e-6)
