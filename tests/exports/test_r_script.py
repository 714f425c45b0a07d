"""The script for deSolve is run in R, and compared with the page and with formulas."""

import math
import os
import subprocess
from contextlib import suppress
from dataclasses import replace
from urllib.parse import quote

import numpy as np
import pytest
from hypothesis import given, settings

from lvapp.analysis import Analysis
from lvapp.core.tolerances import Accuracy
from lvapp.equations import read
from lvapp.equations.expression import evaluate
from lvapp.equations.functions import numeric
from lvapp.errors import InputError
from lvapp.exports import r_code
from lvapp.exports.code import script
from lvapp.link import read_link
from tests.exports.test_code import LINKS
from tests.exports.test_exported_maps import CASES as MAPS
from tests.harness.cases import RATES
from tests.harness.r import tables_of
from tests.harness.solved import SOLVED

pytestmark = pytest.mark.slow

SEIR = "equations=S'=m-b*S*I-m*S;E'=b*S*I-(s+m)*E;I'=s*E-(g+m)*I&s=36&g=52"
HARD = {
    "trough": "model=predator-prey&alpha=1&beta=1&delta=1&gamma=1&start=60,1&duration=150",
    "trough past floats": "equations=x'=x(1-y);y'=y(x-1)&start=900,1;0,1&duration=1000",
    "tiny start": "model=logistic&r=1&start=1e-200&duration=470",
    "epidemic trough": f"{SEIR}&m=0.02&b=200&start=0.998,0,0.001&duration=60",
    "epidemic past floats": f"{SEIR}&m=0.002&b=500&start=0.998,0,0.001&duration=150",
    "refilled": "equations=y'=100step(t-900)step(900.01-t)-y&start=1&duration=905",
    "absent logarithm": "equations=N'=N ln(100/N)&start=0;5&duration=9",
    "logarithm and quota": "equations=N'=0.5N ln(100/N)&quota-1=25&start=50&duration=30",
    "ratio": "equations=x'=x(1-x)-2xy/(x+y);y'=xy/(x+y)-0.5y&start=0.5,0.5&duration=2000",
    "drains": "equations=h'=-sqrt(h)&only-populations=1&start=4;0&duration=9",
    "dies at an event": "equations=x'=-1&only-populations=1&run-events=2,1,+1&start=2&duration=4",
    "waits at 0": "equations=x'=-1;y'=max(0,t-3)-step(t-9)&only-populations=1&start=1,0&duration=6",
    "friction": "equations=x'=-sign(x);y'=x&start=1,0;-2,0&duration=5",
    "rests on a step": "equations=x'=1-2step(x-3)&start=1;7&duration=6",
    "timed switch": "equations=x'=-sign(x)step(t-1)&start=1&duration=4",
    "stiff": "equations=x'=y;y'=1000(1-x^2)y-x&start=2,0&duration=500",
    "small units": "equations=A'=1e-12-A;B'=A-B&start=0,0&duration=5",
    "parts": "equations=N=S+I;if=b*S*I/N;S'=-if;I'=if-I/N&b=2&start=9,1&duration=9",
    "one step": "equations=x[t+1]=x[t]/2&start=1&duration=1",
    "map overflows": "equations=x[t+1]=x[t]^2&start=10;0.5&duration=50",
    "map undefined at once": "equations=x[t+1]=ln(x[t])&start=-1&duration=5",
}


def solved_in_r(links, folder):
    """For each link's name, R's table for each start."""
    analyses = {name: Analysis(read_link(link)) for name, link in links.items()}
    found = tables_of({name: script(one, "desolve") for name, one in analyses.items()}, folder)
    return {
        name: [table.reshape(-1, 1 + analyses[name].system.dimension) for table in tables]
        for name, tables in found.items()
    }


def agree(found, expected):
    """Whether each row is the same to five digits, or to 10⁻⁷ of a variable's greatest size."""
    allowed = 1e-5 * abs(expected) + 1e-7 * abs(expected).max(axis=0) + 1e-99
    return (abs(found - expected) <= allowed).all(axis=1)


def differs_from_the_page(link, tables):
    """Chaos is compared for as long as a change of 10⁻⁹ in the start does not show."""
    scenario = read_link(link)
    runs = Analysis(scenario, Accuracy.RECORD).trajectories
    for run, table, start in zip(runs, tables, scenario.starts, strict=True):
        rows = table[~np.isin(table[:, 0], [event.time for event in scenario.events])]
        expected = run.at(rows[:, 0]).T
        if (same := agree(rows[:, 1:], expected)).all():
            continue
        nudged = replace(scenario, starts=(tuple(n * (1 + 1e-9) for n in start),))
        twin = Analysis(nudged, Accuracy.RECORD).trajectories[0].at(rows[:, 0]).T
        if not 10 < agree(twin, expected).argmin() <= same.argmin():
            return f"at {rows[same.argmin()]}, and not {expected[same.argmin()]}"
    return None


@pytest.mark.parametrize("links", [LINKS, HARD], ids=["catalogue and experiments", "hard"])
def test_a_script_goes_where_the_page_does(links, tmp_path):
    found = solved_in_r(links, tmp_path)
    faults = {name: differs_from_the_page(links[name], found[name]) for name in links}
    assert {name: fault for name, fault in faults.items() if fault} == {}
    cut_short = {n for n in links if found[n][0][-1, 0] < read_link(links[n]).duration}
    assert cut_short >= links.keys() & {"runaway", "map overflows", "map undefined at once"}
    for name in cut_short:
        assert any(t.outcome.cut_short for t in Analysis(read_link(links[name])).trajectories), name


def test_a_script_ends_where_the_formula_does(tmp_path):
    found = solved_in_r({name: link for name, (link, _) in SOLVED.items()}, tmp_path)
    for name, (_, expected) in SOLVED.items():
        ends = np.array([table[-1, 1:] for table in found[name]])
        assert ends == pytest.approx(np.array(expected), rel=1e-6), name


def test_a_map_takes_each_step(tmp_path):
    found = solved_in_r({name: link for name, (link, _) in MAPS.items()}, tmp_path)
    for name, (_, expected) in MAPS.items():
        wanted = np.array([(now, *state) for now, state in enumerate(expected)])
        assert found[name][0] == pytest.approx(wanted, rel=1e-10), name


def test_any_name_can_be_a_variable_or_a_parameter(tmp_path):
    """Each variable decays from 3 to 3/e, until an event doubles it."""
    names = "c T F gamma β λ if in else function NA Inf TRUE NULL time times list with state rates"
    links = {}
    for name in f"{names} parameters recursive next dy out deep".split():
        more = "&run-events=0.5,1,*2&duration=1"
        links[f"variable {name}"] = f"equations={name}'=-{name}&start=3{more}"
        links[f"parameter {name}"] = f"equations=u'=-{name}*u;{name}=1&start=3{more}"
    del links["variable function"]  # the reader takes it for the head of a program
    for name, (table,) in solved_in_r(links, tmp_path).items():
        assert table[-1] == pytest.approx([1, 6 / math.e]), name


@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_a_users_name_for_a_species_stays_text(locale, tmp_path):
    names = '"); quit(status = 3) # \\', "Bär 草履 🐇 `x` %s"
    link = f"name-1={quote(names[0])}&name-2={quote(names[1])}&start=10,10"
    shown = '\ncat("\\n", unlist(lapply(labels, function(one) c(utf8ToInt(one), 10))))\n'
    (tmp_path / "a.R").write_text(script(Analysis(read_link(link)), "desolve") + shown, "utf-8")
    said = subprocess.check_output(
        ["Rscript", "--vanilla", "a.R"], cwd=tmp_path, env=os.environ | {"LC_ALL": locale}
    )
    labels = "".join(chr(int(code)) for code in said.splitlines()[-1].split())
    assert labels == f"N1 ({names[0]})\nN2 ({names[1]})\n"
    assert (tmp_path / "Rplots.pdf").stat().st_size > 3000


def test_named_parts_keep_their_names():
    text = script(Analysis(read_link(HARD["parts"])), "desolve")
    assert "N <- S + I\n    if_ <- b * S * I / N\n    dS.dt <- -if_\n" in text


def test_any_formula_has_the_same_value_in_r():
    trees = []

    @given(RATES)
    @settings(max_examples=200)
    def collect(text):
        for form in ("{}", "-{}^2", "2^-({})", "(-{})^3-(x-y)"):
            with suppress(InputError):
                trees.append(read(f"x'={form.format(text)};y'=1").rates["x"])

    collect()
    with np.errstate(all="ignore"):
        values = [evaluate(tree, {"x": 0.75, "y": -2.5}, np.float64, numeric) for tree in trees]
    names = {"x": "x", "y": "y"}
    lines = [f'cat(sprintf("%.17g ", {r_code.formula(tree, names)}))' for tree in trees]
    program = "\n".join(["options(warn = -1); x <- 0.75; y <- -2.5", *lines])
    said = subprocess.check_output(["Rscript", "--vanilla", "-"], input=program, text=True)
    finite = np.isfinite(values)
    assert finite.sum() > 300
    assert np.array(said.split(), float)[finite] == pytest.approx(np.array(values)[finite], 1e-9)
