import base64
import json
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lvapp.cli import main
from lvapp.core.pauses import pause
from lvapp.fitting.simulation import simulated
from lvapp.link import read_link
from lvapp.page import scheduling
from lvapp.web.server import create_app
from tests.harness.calls import ROOT, Visitor


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


@pytest.fixture(scope="module")
def fitted(client):
    visitor, counts = Visitor(client), simulated(read_link(""), 1)
    visitor.held["fit-source"] = {"name": "", "file": base64.b64encode(counts.encode()).decode()}
    assert {answer.status for answer in visitor.fit()} == {200}
    return visitor


@pytest.mark.slow
def test_the_page_in_many_requests_gets_what_the_command_gets(fitted, tmp_path, capsys):
    (tmp_path / "counts.csv").write_bytes(base64.b64decode(fitted.held["fit-source"]["file"]))
    main(["fit", str(tmp_path / "counts.csv"), "--model", "competition", "--compare"])
    record = json.loads(fitted.save("fit.json")["saving"]["content"])
    assert record == json.loads(capsys.readouterr().out)
    assert (len(record["variants"]), sum(record["regimes"].values())) == (4, pytest.approx(1))


@given(st.data())
def test_whatever_comes_back_altered_is_answered_or_refused(client, fitted, data):
    visitor = Visitor(client)
    holder = visitor.held = json.loads(json.dumps(fitted.held))
    key = data.draw(st.sampled_from(["fit-data", "fit-run"]))
    while isinstance(holder[key], dict | list) and holder[key] and data.draw(st.integers(0, 4)):
        holder = holder[key]
        key = data.draw(
            st.sampled_from(list(holder if isinstance(holder, dict) else range(len(holder))))
        )
    holder[key] = data.draw(st.sampled_from([None, -1, 0, 1e5, 1e300, "x", [], {}, [[]], False]))
    changed = data.draw(st.sampled_from([("fit-step", 1), ("fit-found", visitor.held["fit-run"])]))
    assert visitor.change(*changed).status in (200, 204, 400)


@pytest.mark.slow
@given(st.data())
def test_the_same_holds_for_many_fits(client, data):
    visitor, file = Visitor(client), b"t,a,b\n0,2,q\n1,5,3\n2,9,8\n3,12,9\n4,13,9"
    source = {"name": "", "file": base64.b64encode(file).decode(), "choices": {"each": "run"}}
    visitor.held |= {"link": "model=logistic", "fit-source": source}
    assert "is not a number" in [*visitor.fit()][-1].text("each-table")
    key, holder = "progress", visitor.held["fit-run"]
    while isinstance(holder[key], dict | list) and holder[key] and data.draw(st.integers(0, 4)):
        holder = holder[key]
        key = data.draw(
            st.sampled_from(list(holder if isinstance(holder, dict) else range(len(holder))))
        )
    holder[key] = data.draw(st.sampled_from([None, -1, 0, 1e5, "x", [], {}, [[]], False]))
    assert visitor.change("fit-found", visitor.held["fit-run"]).status in (200, 400)
    assert visitor.change("fit-step").status in (200, 400)


def test_a_simulation_does_not_answer_an_open_question(client):
    assert "give the answer away" in Visitor(client, "quiz-seed=7").change("simulate").error


def test_a_large_file_is_read_and_a_larger_one_refused(client):
    visitor = Visitor(client)
    visitor.held["fit-model"] = "model=logistic"
    files = [{"name": "", "file": "AAAA" * count} for count in (200_000, 2_000_000)]
    assert [visitor.change("fit-source", file).status for file in files] == [200, 413]


def test_examples_are_the_data_files_of_the_named_folder_and_no_others(tmp_path, monkeypatch):
    (folder := tmp_path / "offered").mkdir()
    for path in (
        folder / "<i>.csv",
        folder / ".hidden.csv",
        folder / "notes.md",
        tmp_path / "a.csv",
    ):
        path.write_text("t,n\n")
    monkeypatch.setenv("LVAPP_DATA", str(folder))
    own = create_app().server.test_client()
    assert '"value": "<i>.csv"' in json.dumps(own.get(f"{ROOT}/_dash-layout").json)
    statuses = [
        Visitor(own).change("fit-example", {"value": name}).status
        for name in ("<i>.csv", ".hidden.csv", "notes.md", "../a.csv", str(tmp_path / "a.csv"))
    ]
    assert statuses == [200, 400, 400, 400, 400]


def test_long_work_waits_while_a_picture_is_made_and_only_so_much_is_let_in(fitted, monkeypatch):
    monkeypatch.setattr(scheduling, "LONGEST_WAIT", 60)
    resumed = threading.Event()

    def long_work():
        with scheduling.aside():
            pause()
            resumed.set()

    with scheduling.turn():
        threading.Thread(target=long_work).start()
        assert not resumed.wait(0.05)
    assert resumed.wait(30)
    monkeypatch.setattr(scheduling, "_places_aside", threading.Semaphore(0))
    assert fitted.change("fit-step").status == 429


def test_a_fit_is_taken_up_again_with_no_search_for_its_variants(client, fitted, monkeypatch):
    """On a busy server each call makes one step only, so this would be a third of its work."""
    visitor = Visitor(client)
    visitor.held = dict(fitted.held)
    visitor.change("fit-step")
    monkeypatch.delattr("lvapp.core.bifurcation.regime_map.system_of")
    assert visitor.change("fit-step")["fit-run"]["stage"] == "done"
