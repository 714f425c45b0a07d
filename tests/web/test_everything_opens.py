"""Every view, activity and export, of every model and of random equations. None may fail."""

from itertools import islice

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from lvapp.link import read_link, write_link
from lvapp.page.gallery import MODELS
from lvapp.page.share.files import ROWS
from lvapp.page.switching import presets_of
from lvapp.scenario.sweep import KINDS
from lvapp.web.server import create_app
from tests.harness.calls import ROOT, SCREEN, Visitor
from tests.harness.cases import powers

pytestmark = pytest.mark.slow

PRESETS = {
    f"{model.id}: {name}": scenario
    for model in MODELS.values()
    for name, _, scenario in presets_of(model)[: None if model.family or model.typed else 1]
}
IN_FULL = ("chemostat", "fold", "seasonal-logistic", "sis")
"""The entries of no family whose long work is finished. That of the others is only begun."""
PICTURES = (
    *("show=signs,eigenvectors&scale=log", "page-view=steps", "page-view=fit&projector=1"),
    *("build-step=1", "build-step=3", "quiz-answer=hidden", "quiz-answer=cycles"),
    *("quiz-answer=shown", "step-method=euler", "step-method=rk4"),
    "lesson-step=founder-control,2",
)
FILES = {
    view: [file for row in ROWS if row.view == view for file in row.files if ".svg" not in file]
    for view in ("", "sweep", "fit")
}
"""The server gives the same figure for an SVG as for a PNG."""
_TERMS = st.sampled_from(
    ["x", "y", "x*y", "x^2", "y^3", "1", "sin(x)", "x/(1+y)", "exp(y)", "sqrt(x)", "x^2*y"]
)


@pytest.fixture(scope="module")
def client(shared_work):
    return create_app().server.test_client()


def refusals(client, link, fit=False, in_full=True):
    """Asks for everything. Each answer must be a result, or a refusal with its reason.

    Unless it is `in_full`, a fit takes one step and a sweep draws its first picture, with no files.
    """
    answers = {more: Visitor(client).show(f"{link}&{more}") for more in PICTURES}
    for entry in (("address", link), ("reframe",), ("pose_problem", "", "3")):
        answers[entry[0]] = Visitor(client, link).enter(*entry)
    visitor = Visitor(client, link)
    for button in ("open-sharing", "open-report", "open-worksheet", "simulate"):
        answers[button] = visitor.change(button)
    answers |= {file: visitor.save(file) for file in FILES[""]}
    for part in ("words", "curve"):
        assert client.post(f"{ROOT}/draft/{part}/680x590/380x220/dark", data=link).json["plane"]
    if fit and answers["simulate"].status == 200:
        answers["accept"] = visitor.change("fit-offered", visitor.held["fit-offered"])
        steps = islice(visitor.fit("bootstrap"), None if in_full else 3)
        answers |= {f"fit {i}": answer for i, answer in enumerate(steps)}
        answers |= {file: visitor.save(file) for file in FILES["fit"] * in_full}
    generations = read_link(link).model.discrete
    for kind in (kind for kind in KINDS if not (generations and kind == "loop")):
        visitor = Visitor(client, swept := f"{link}&page-view=sweep&sweep-kind={kind}")
        # The search for cycles is slow, and the loop's is the same as the diagram's.
        answers[f"sweep {kind}"] = visitor.sweep(swept, cycles=in_full and kind != "loop")
        for file in FILES["sweep"][: 3 if kind == "branches" else 2] * in_full:
            answers[f"{kind} {file}"] = visitor.save(file)
    assert {name for name, answer in answers.items() if answer.status not in (200, 400)} == set()
    return {name: answer.error for name, answer in answers.items() if answer.status == 400}


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_and_example(client, name):
    link, model = write_link(PRESETS[name]), PRESETS[name].model
    expected = (
        "no parameter to sweep",
        "map needs two parameters",
        "These rates change with time",
        "no random runs",
        *["nothing to count"] * (name == "discrete-logistic: Crash"),  # it dies out in one step
    )
    in_full = bool(model.family or model.typed or model.id in IN_FULL)
    refused = refusals(client, link, fit=True, in_full=in_full)
    assert {k: why for k, why in refused.items() if not any(e in why for e in expected)} == {}


EXPERIMENTS = (
    "quota-1=12&effort-2=0.2&run-events=0,2,+5;4,1,=0;9,1,+60;99,1,*2&start=60,20;0,3&selected=1"
    "&noise-size=0.3&kept-1=a12:2&kept-2=quota-2:9/start:&table-step=2&line-word=isocline",
    "model=logistic&quota-1=3&start=2;40&selected=2&noise-size=0.1&kept-1=effort-1:0.2",
    "model=rosenzweig-macarthur&gamma=0&quota-1=5&start=400,40&duration=50&kept-1=K:2000",
    "model=food-chain&quota-2=2&quota-3=1&start=40,9,2&run-events=5,3,+4&selected=1&noise-size=0.1",
    "model=custom&equations=t'=1;N'=N(1-N)-a*sin(t)&a=0.3&start=0,1;2,0.1&selected=2&noise-size=0.1"
    "&only-populations=1&run-events=3,2,*0.5",
    "model=custom&equations=x'=a-sqrt(x)-y;y'=x-1&only-populations=1&start=3,1;0,0&selected=1",
)
ROUGH = (
    "model=custom&equations=x''+c sign(x')+sinh(x)=0&c=0.2&start=2,0&duration=8",
    "model=custom&equations=x'=a step(x-1)-min(x,2)/2&a=0.8&start=0.5;3&duration=5",
    "model=custom&equations=f(u)=max(u,0);x'=a-x f(y);y'=log10(1+x^2)-arctan(y)&a=1&start=1,2",
)


@pytest.mark.parametrize("link", ROUGH)
def test_corners_jumps_and_second_order(client, link):
    expected = ("map needs two parameters", "no random runs")
    refused = refusals(client, link, fit=True)
    assert {k: why for k, why in refused.items() if not any(e in why for e in expected)} == {}


@pytest.mark.parametrize("link", EXPERIMENTS)
def test_experiments(client, link):
    expected = ("one or two species", "map needs two parameters", "no random runs")
    assert [
        why for why in refusals(client, link).values() if not any(e in why for e in expected)
    ] == []
    for dialog, region in (("values", "value-rows"), ("comparison", "compared")):
        visitor = Visitor(client, link)
        assert "<td>" in visitor.change("screen", SCREEN | {"dialog": dialog}).text(region)


@settings(max_examples=6, phases=[Phase.generate])  # shrinking would take many minutes
@given(st.data())
def test_random_equations(client, data):
    names = "xy"[: data.draw(st.integers(1, 2))]
    terms = _TERMS.map(lambda term: term.replace("y", names[-1]))
    equations = ";".join(
        f"{name}'={a}*{data.draw(terms)}-{b}*{data.draw(terms)}"
        for name, a, b in zip(names, "ac", "bd", strict=False)
    )
    values = "&".join(
        f"{key}={data.draw(st.sampled_from([1, 1, -1])) * data.draw(powers(-1, 3))}"
        for key in "abcd"[: 2 * len(names)]
    )
    start = ",".join(str(data.draw(powers(-1, 1))) for _ in names)
    link = f"model=custom&equations={equations}&{values}&start={start}&duration=0.5"
    refused = refusals(client, link)
    assert not refused.keys() & {*PICTURES, "address", "reframe", "sweep branches", "analysis.json"}
