"""Every lesson's claims, against the analysis of its link."""

import json
import tomllib
from pathlib import Path

import pytest

from lvapp.analysis import Analysis
from lvapp.explain.verdict import verdict_of
from lvapp.link import read_link, write_link
from lvapp.sweeping.results import Sweep
from lvapp.teaching.lessons import LESSONS
from tests.harness.pictures import picture

STEPS = [(name, n) for name, lesson in LESSONS.items() for n in range(1, len(lesson.steps) + 1)]
CLAIMS = tomllib.loads(Path(__file__).with_name("claims.toml").read_text("utf-8"))
RELEASED = {
    "four-regimes": 4,
    "alpha": 3,
    "founder-control": 4,
    "niches": 3,
    "mutualism": 3,
    "enrichment": 3,
    "tipping-points": 4,
    "volterra": 3,
    "yield": 4,
    "cull": 3,
    "chaos": 6,
    "parasitoid": 4,
}


def findings(link):
    analysis = Analysis(read_link(link))
    long_run = Analysis(read_link(f"{link}&duration={20 * analysis.scenario.duration}"))
    main = max(analysis.all_equilibria, key=lambda e: sum(e.present), default=None)
    sweep, stable = Sweep(analysis.scenario), [e for e in analysis.visible.equilibria if e.stable]
    swept = analysis.scenario.page == "sweep" and not analysis.system.discrete
    return {
        "events": swept and [[e.kind, round(e.value, 3)] for e in sweep.diagram.events],
        "jumps": swept and [round(jump.value, 3) for jump in sweep.loop.jumps],
        "recovery": stable and float(f"{-1 / stable[0].exponents[0].real:.3g}"),
        "point": main and pytest.approx(main.point, abs=0.05),
        "eigenvalue": main and pytest.approx(main.eigenvalues[0]),
        "modulus": main and round(abs(main.eigenvalues[0]), 3),
        "range": [round(float(n[0]), 3) for one in analysis.cycles for n in one.extremes],
        "exponent": next((round(one.exponent, 1) for one in analysis.swinging.chaos), None),
        "regime": analysis.equilibria.regime,
        "headline": verdict_of(analysis).headline,
        "cycles": len(analysis.cycles),
        "means": [pytest.approx(m.mean.tolist()) for m in analysis.measures],
        "peaks": [
            pytest.approx(t.solution.extremes()[1].tolist(), abs=0.1) for t in analysis.trajectories
        ],
        "outcomes": [t.outcome.word for t in long_run.trajectories],
        "ends": [pytest.approx(t.solution.end.tolist(), abs=1e-3) for t in long_run.trajectories],
    }


@pytest.mark.slow
@pytest.mark.parametrize(("name", "number"), STEPS)
def test_a_step_says_what_the_analysis_finds(name, number):
    step = LESSONS[name].steps[number - 1]
    claims = dict(CLAIMS[name][number - 1])
    cases = [({"change": ""} | case) for case in (*claims.pop("after", ()), claims)]
    for case in cases:
        found = findings(f"{step.link}&{case.pop('change')}")
        assert case
        assert case == {key: found[key] for key in case}


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_the_name_of_a_step_is_a_whole_link(name, number):
    key = f"lesson-step={name},{number}"
    opened = read_link(key)
    assert opened == read_link(f"{LESSONS[name].steps[number - 1].link}&{key}")
    assert read_link(write_link(opened)) == opened


@pytest.mark.parametrize(("name", "number"), STEPS)
def test_a_step_that_asks_hides_the_answer_and_is_not_the_last(name, number):
    step, drawn = (
        LESSONS[name].steps[number - 1],
        picture(read_link(f"lesson-step={name},{number}")),
    )
    assert "?" not in step.task
    assert "Predict" not in step.task
    assert ("What do you think?" in drawn["verdict"]) == bool(step.question)
    if step.question:
        names = {trace["name"] for trace in drawn["plane"]["data"]}
        assert names & {"trajectories", "basin 1", "separatrix", "field", "stable"} == {
            "trajectories"
        }
        assert number < len(LESSONS[name].steps)


def test_neither_a_label_nor_a_title_answers_a_question():
    def everything(step):
        return json.dumps(picture(read_link(f"lesson-step={step}")), ensure_ascii=False).lower()

    assert "founder control" not in everything("founder-control,1")
    assert "chaos" not in everything("chaos,1").replace("chaos,", "")
    assert "chaotic" not in everything("chaos,4")
    assert "destabilis" not in everything("parasitoid,1") + everything("parasitoid,2")
    assert "founder control" in everything("founder-control,2")


def test_no_step_that_a_link_may_name_is_removed():
    assert all(len(LESSONS[name].steps) >= count for name, count in RELEASED.items())
