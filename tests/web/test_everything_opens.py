"""Every view, activity and export, of every preset and of random equations. None may fail."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from lvapp.exports.code import LIBRARIES
from lvapp.link import write_link
from lvapp.page.controls import MENU
from lvapp.scenario.sweep import KINDS
from lvapp.switching import presets_of
from lvapp.web.release import release_id
from lvapp.web.server import create_app
from tests.harness.cases import powers

API = f"/r/{release_id()}/api"
PRESETS = {
    f"{model.id}: {name}": scenario for model in MENU for name, _, scenario in presets_of(model)
}
PICTURES = (
    *("show=signs,eigenvectors&scale=log", "page-view=steps", "page-view=fit&projector=1"),
    *("build-step=1", "build-step=3", "quiz-answer=hidden", "quiz-answer=cycles"),
    *("quiz-answer=shown", "step-method=euler", "step-method=rk4"),
    "lesson-step=founder-control,2",
)
EXPORTS = (
    *("images", "trajectories", "analysis", "report", "worksheet"),
    *(f"code/{library}" for library in LIBRARIES),
)
_TERMS = st.sampled_from(
    ["x", "y", "x*y", "x^2", "y^3", "1", "sin(x)", "x/(1+y)", "exp(y)", "sqrt(x)", "x^2*y"]
)


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


def fitted(client, link, simulated):
    """The Fit view's answers, from the simulated counts to the end of the search."""
    choices = dict.fromkeys(("table", "time", "group", "decimal", "dates"), "")
    fields = {"link": link, "columns": [], "alone": [], **choices, **simulated}
    yield "read", (read := client.post(f"{API}/data/read", json=fields))
    fields = {"link": link, "errors": "", "held": [], "truth": link, "notes": [], "progress": None}
    fields["data"], stage = read.json.get("data"), "search"
    while stage == "search":
        yield "fit", (step := client.post(f"{API}/data/fit", json=fields))
        stage, fields["progress"] = step.json.get("stage"), step.json.get("progress")
    for route in ("show/620x480/light", "export/image", "export/table", "export/record"):
        yield f"fit {route}", client.post(f"{API}/data/{route}", json=fields)


def refusals(client, link, fit=False):
    """Asks for everything. Each answer must be a result, or a refusal with its reason."""
    fields = {"link": link, "page": "https://course.example/", "current": "", "seed": "3"}
    answers = {
        more: client.post(f"{API}/picture/680x590/380x220", data=f"{link}&{more}")
        for more in PICTURES
    }
    for route in (
        "open",
        "frame",
        "problem",
        "share",
        "data/simulate",
        *(f"export/{e}" for e in EXPORTS),
    ):
        answers[route] = client.post(f"{API}/{route}", json=fields)
    answers["draft"] = client.post(f"{API}/draft/680x590/380x220", data=link)
    if fit and answers["data/simulate"].status_code == 200:
        answers |= dict(fitted(client, link, answers["data/simulate"].json))
    for kind in KINDS:
        swept = f"{link}&page-view=sweep&sweep-kind={kind}"
        # The search for cycles is slow, and the loop's is the same as the diagram's.
        depth = "branches" if kind == "loop" else "cycles"
        answers[f"sweep {kind}"] = client.post(f"{API}/sweep/{depth}/620x480/light", data=swept)
        for export in ("image", "table", "record")[: 3 if kind == "branches" else 2]:
            route = f"{API}/export/sweep/{export}"
            answers[f"sweep {kind} {export}"] = client.post(route, json={"link": swept})
    assert {name for name, a in answers.items() if a.status_code not in (200, 400)} == set()
    return {name: a.json["error"] for name, a in answers.items() if a.status_code == 400}


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_and_example(client, name):
    link = write_link(PRESETS[name])
    expected = ("one or two species", "no parameter to sweep", "A regime map is for")
    refused = refusals(client, link, fit=True)
    assert {k: why for k, why in refused.items() if not any(e in why for e in expected)} == {}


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
    assert not refused.keys() & {*PICTURES, "open", "frame", "sweep branches", "export/analysis"}
