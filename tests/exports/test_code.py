"""Each exported script is run, and compared with the app."""

import ast
import os
import runpy
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from lvapp.analysis import Analysis
from lvapp.core.tolerances import Accuracy
from lvapp.exports.code import script
from lvapp.exports.stepping import STEP
from lvapp.link import read_link, write_link
from lvapp.scenario import Scenario
from tests.harness.sample import SAMPLE
from tests.harness.solved import SOLVED

pytestmark = pytest.mark.slow

LINKS = {name: write_link(Scenario.of(model, model.default)) for name, model in SAMPLE.items()}
LINKS |= {
    "runaway": "model=mutualism&a=-2&b=-2&start=1,1&duration=1",
    "keywords": "equations=x'=lambda*x(1-x/np)-in*if;if'=state*cos(pi*x)-abs(if)*e^(-2)"
    "&np=3&in=0.2&start=1,0.5&window=-4,4,-4,4&duration=3",
    "imports": "equations=x'=-sys*x+heading&sys=2&heading=1&start=1&duration=2",
    "constant": "equations=x'=1;y'=-y&start=0,1&window=-1,4,-1,4&duration=2",
    "zero": "model=predator-prey-holling&h=0&start=10,5&duration=5",
    "events": "run-events=12,1,+40;0,1,*2;5,2,=0;5,1,-20;9,2,+3&start=10,10;50,0&duration=13",
    "quota": "model=predator-prey&alpha=0.5&beta=0.0015&delta=0.0008&gamma=0.25&quota-2=30"
    "&effort-1=0.01&start=400,200;300,20&duration=36",
    "restocked": "model=logistic&K=100&quota-1=10&run-events=9,1,+40&start=20;60&duration=12",
    "signed": "equations=x'=-x;y'=x&run-events=1,1,=-3;1.5,2,-4&start=1,0&duration=2",
    "second order": "equations=x''+c x'+sinh(x)=arctan(x)/2&c=0.3&start=1,0&duration=4",
    "corners": "equations=x'=min(1,y)-max(x,a)+step(y+9);y'=log10(2+x^2)-y sign(a)&a=0.2"
    "&start=2,3&duration=3",
    "pulse": "equations=t'=1;y'=exp(-16(t-70)^2)&start=0,1&duration=100",
    "hostile": "name-1=%22)%3B%20import%20os%20%23%20%5C&name-2='''%22%22%22&start=10,10",
}
LIBRARIES = ["numpy", "scipy", pytest.param("torch", marks=pytest.mark.torch)]


def run(link, library, folder, name="__main__"):
    path = folder / "script.py"
    path.write_text(script(Analysis(read_link(link)), library), "utf-8")
    return runpy.run_path(str(path), run_name=name)


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("name", LINKS)
def test_a_script_ends_where_the_app_does(name, library, tmp_path, capsys):
    duration = run(LINKS[name], library, tmp_path)["DURATION"]
    printed = capsys.readouterr().out.splitlines()[1:]
    ends = np.array([ast.literal_eval(line.partition("->")[2].strip()) for line in printed])
    analysis = Analysis(replace(read_link(LINKS[name]), duration=duration), Accuracy.RECORD)
    expected = np.array([t.solution.end for t in analysis.trajectories])
    assert ends == pytest.approx(expected, rel=2e-4, abs=1e-7 * abs(expected).max())


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("name", SOLVED)
def test_a_script_ends_where_the_formula_does(name, library, tmp_path, capsys):
    link, expected = SOLVED[name]
    run(link, library, tmp_path)
    printed = capsys.readouterr().out.splitlines()[1:]
    ends = [ast.literal_eval(line.partition("->")[2].strip()) for line in printed]
    assert np.array(ends) == pytest.approx(np.array(expected), rel=1e-5)


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize(("console", "shown"), [("cp1252", r"\u8349\u5c65"), ("utf-8", "草履")])
def test_a_script_runs_whatever_letters_the_console_has(library, console, shown, tmp_path):
    run("name-1=草履&name-2=Bär&start=10,10", library, tmp_path, "script")
    printed = subprocess.check_output(
        [sys.executable, tmp_path / "script.py"], env=os.environ | {"PYTHONIOENCODING": console}
    )
    assert f"N1 ({shown}), N2 (Bär)" in printed.decode(console)


def test_an_absent_species_asks_for_no_steps(tmp_path):
    """Alone, the prey grow at a rate of 1, while predators would at e³⁰."""
    link = "model=predator-prey&alpha=1&start=10,0&duration=30"
    assert run(link, "numpy", tmp_path, "script")["STEPS"] == pytest.approx(30 / STEP, abs=100)


@pytest.mark.parametrize("library", ["numpy", "torch"])
@pytest.mark.parametrize(("rate", "warns"), [(10, False), (1e6, True)])
def test_a_script_says_when_its_steps_are_too_few(library, rate, warns):
    analysis = Analysis(read_link(f"equations=x'=k(1-x)&k={rate}&start=0&duration=10"))
    assert ("may need more steps" in script(analysis, library)) == warns


@pytest.mark.parametrize("library", ["numpy", "scipy", "torch"])
def test_a_name_is_only_ever_a_string(library):
    plain, named = (
        ast.parse(script(Analysis(read_link(link)), library))
        for link in ("start=10,10", LINKS["hostile"])
    )
    assert [type(n) for n in ast.walk(plain)] == [type(n) for n in ast.walk(named)]
    assert 'N1 ("); import os # \\)' in [getattr(node, "value", 0) for node in ast.walk(named)]


@pytest.mark.torch
@pytest.mark.parametrize("name", ["competition", "mutualism", "rosenzweig-macarthur", "keywords"])
def test_the_gradients_of_the_module_are_the_slopes(name, tmp_path):
    import torch

    made = run(LINKS[name], "torch", tmp_path, "script")
    model, starts = made["Model"](), torch.tensor(made["STARTS"], dtype=torch.float64)

    def loss():
        return model.solve(starts, made["DURATION"] / 30, 20)[-1].square().sum()

    assert model(starts.expand(4, 3, *starts.shape)).shape == (4, 3, *starts.shape)
    loss().backward()
    for free in model.parameters():
        with torch.no_grad():
            sides = [(free.add_(step), loss().item())[1] for step in (1e-6, -2e-6, 1e-6)]
        assert free.grad.item() == pytest.approx((sides[0] - sides[1]) / 2e-6, rel=1e-4)
        assert free.grad != 0


@pytest.mark.torch
def test_training_never_changes_a_sign(tmp_path):
    import torch

    model = run("a12=0.05&a21=-0.3&K1=1e6&start=1,1", "torch", tmp_path, "script")["Model"]()
    before = torch.stack(list(model.values().values())).detach()
    assert before.tolist() == pytest.approx([1, 1, 1e6, 80, 0.05, -0.3])
    optimiser = torch.optim.Adam(model.parameters(), lr=1)
    for _ in range(30):
        optimiser.zero_grad()
        (torch.stack(list(model.values().values())) / before + 1).square().sum().backward()
        optimiser.step()
    ratios = torch.stack(list(model.values().values())) / before
    assert ((ratios > 0) & (ratios < 0.01)).all()
