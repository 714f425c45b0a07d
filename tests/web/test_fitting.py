import base64
import json
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lvapp.cli import main
from lvapp.core.pauses import pause
from lvapp.web import scheduling
from lvapp.web.release import release_id
from lvapp.web.server import create_app

DATA = f"/r/{release_id()}/api/data"
OPEN = dict.fromkeys(("table", "time", "group", "decimal", "dates"), "") | {
    "columns": [],
    "alone": [],
}


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


@pytest.fixture(scope="module")
def file(client):
    return client.post(f"{DATA}/simulate", json={"link": "", "seed": "1"}).json["file"]


@pytest.fixture(scope="module")
def task(client, file):
    data = client.post(f"{DATA}/read", json={"link": "", "file": file, **OPEN}).json["data"]
    fields = {"link": "", "data": data, "errors": "", "held": [], "truth": "", "notes": []}
    stage, fields["progress"] = "search", None
    while stage != "done":
        answer = client.post(f"{DATA}/fit", json=fields).json
        stage, fields["progress"] = answer["stage"], answer["progress"]
    return fields


def test_the_page_in_many_requests_gets_what_the_command_gets(client, file, task, tmp_path, capsys):
    (tmp_path / "counts.csv").write_bytes(base64.b64decode(file))
    main(["fit", str(tmp_path / "counts.csv"), "--model", "competition", "--compare"])
    record = json.loads(client.post(f"{DATA}/export/record", json=task).json["text"])
    assert record == json.loads(capsys.readouterr().out)
    assert (len(record["variants"]), sum(record["regimes"].values())) == (4, pytest.approx(1))


@given(st.data())
def test_whatever_comes_back_altered_is_answered_or_refused(client, task, data):
    holder = fields = json.loads(json.dumps(task))
    key = data.draw(st.sampled_from(["data", "progress"]))
    while isinstance(holder[key], dict | list) and holder[key] and data.draw(st.integers(0, 4)):
        holder = holder[key]
        key = data.draw(
            st.sampled_from(list(holder if isinstance(holder, dict) else range(len(holder))))
        )
    holder[key] = data.draw(st.sampled_from([None, -1, 0, 1e5, 1e300, "x", [], {}, [[]], False]))
    route = data.draw(st.sampled_from(["fit", "show/500x400/light"]))
    assert client.post(f"{DATA}/{route}", json=fields).status_code in (200, 400)


def test_a_simulation_does_not_answer_an_open_question(client):
    refusal = client.post(f"{DATA}/simulate", json={"link": "quiz-seed=7", "seed": "1"}).json
    assert "give the answer away" in refusal["error"]


def test_only_the_routes_for_data_take_large_bodies(client):
    large = {"link": "", "file": "AAAA" * 200_000, **OPEN}
    assert client.post(f"{DATA}/read", json=large).status_code == 200
    assert client.post(DATA.replace("/data", "/open"), json=large).status_code == 413
    assert client.post(f"{DATA}/read", json=large | {"file": "AAAA" * 2_000_000}).status_code == 413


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
    assert "<option>&lt;i&gt;.csv</option>" in own.get("/").text
    statuses = [
        own.post(f"{DATA}/example", json={"name": name}).status_code
        for name in ("<i>.csv", ".hidden.csv", "notes.md", "../a.csv", str(tmp_path / "a.csv"))
    ]
    assert statuses == [200, 400, 400, 400, 400]


def test_long_work_waits_while_a_picture_is_made_and_only_so_much_is_let_in(
    client, task, monkeypatch
):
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
    assert client.post(f"{DATA}/fit", json=task).status_code == 429
