import gzip
import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp import analysis
from lvapp.link import read_link
from lvapp.models.catalogue import DEFAULT_MODEL
from lvapp.page import actions, scheduling
from lvapp.web.capacity import worker_count
from lvapp.web.server import create_app
from tests.harness.calls import ROOT, SCREEN, Visitor

DRAFT = f"{ROOT}/draft/words/680x590/380x220/light"
CALLBACKS = f"{ROOT}/_dash-update-component"
PLOTLY = f"{ROOT}/_dash-component-suites/plotly/package_data/plotly.min.js"


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


def test_health(client):
    assert client.get("/healthz").text == "OK"


def test_the_page_is_guarded_fresh_and_names_only_its_release(client):
    response = client.get("/")
    assert "unsafe-eval" not in response.headers["Content-Security-Policy"]
    assert response.headers["X-Content-Type-Options"] == "nosniff"
    assert response.headers["Cache-Control"] == "no-cache"
    assert "Set-Cookie" not in response.headers
    addresses = re.findall(r'(?:src|href)="([^"]+)"', response.text)
    assert len(addresses) > 10
    for address in addresses:
        assert address.startswith(ROOT[1:])
        lifetime = client.get(f"/{address}").headers["Cache-Control"]
        assert ("no-cache" if address.endswith("layout") else "immutable") in lifetime


def test_each_client_gets_an_encoding_that_it_asked_for(client):
    for _ in range(2):  # the second time from memory
        packed = client.get(PLOTLY, headers={"Accept-Encoding": "gzip"})
        assert gzip.decompress(packed.data) == client.get(PLOTLY).data
        assert "Accept-Encoding" in packed.headers["Vary"]


def test_a_draft_is_cacheable_and_the_same_by_post(client):
    response = client.get(f"{DRAFT}?start=10,10")
    assert "public" in response.headers["Cache-Control"]
    assert response.data == client.post(DRAFT, data="start=10,10").data


@pytest.mark.parametrize(
    ("method", "path", "options", "status", "reason"),
    [
        ("GET", "/nowhere", {}, 404, "not found"),
        ("GET", f"{ROOT}/nowhere", {}, 404, "not found"),
        ("GET", f"{ROOT}/assets/../../app.py", {}, 404, "not found"),
        ("GET", f"{ROOT}/_dash-component-suites/os/path.py", {}, 404, "not found"),
        ("POST", CALLBACKS, {"json": {"output": "x"}}, 400, "malformed"),
        ("POST", CALLBACKS, {"data": "x" * 7_000_000}, 413, "limit"),
        ("GET", "/r/000000000000/assets/main.js", {}, 404, "another release"),
        ("GET", f"{DRAFT}?K1=0", {}, 400, "K1"),
        ("GET", f"{ROOT}/draft/words/99999x5/1x1/light", {}, 400, "size"),
        ("POST", DRAFT, {"data": "start=" + "1,1;" * 201}, 400, "200"),
        ("POST", DRAFT, {"data": b"\xff\xfe"}, 400, "not a key"),
        ("POST", DRAFT, {"data": "x" * 200_000}, 413, "limit"),
        (
            "POST",
            DRAFT,
            {"data": gzip.compress(b"0" * 10**7), "headers": {"Content-Encoding": "gzip"}},
            415,
            "Compressed",
        ),
        (
            "POST",
            CALLBACKS,
            {"data": "[" * 50_000, "mimetype": "application/json"},
            400,
            "malformed",
        ),
        ("DELETE", "/", {}, 405, "not allowed"),
    ],
)
def test_refusals_have_a_reason_and_are_not_cached(client, method, path, options, status, reason):
    response = client.open(path, method=method, **options)
    assert (response.status_code, response.headers["Cache-Control"]) == (status, "no-store")
    assert reason in response.json["error"]


_TEXT = st.just("") | st.text("12,-=&a", max_size=6) | st.text(max_size=9)
_ANYTHING = st.none() | st.integers() | _TEXT | st.lists(_TEXT) | st.just({"name": "", "file": "?"})
_LINKS = st.sampled_from(["", "model=logistic&start=1&build-step=1", "page-view=sweep"])


@pytest.mark.slow
@pytest.mark.parametrize("action", [actions.ADDRESS, *actions._actions, "unknown"])
@settings(max_examples=15)
@given(link=_LINKS, said=_TEXT, texts=st.lists(_TEXT, max_size=4))
def test_any_entry_gives_a_link_that_reads_or_a_refusal(client, action, link, said, texts):
    answer = Visitor(client, link).enter(action, said, *texts)
    assert answer.status == 400 or read_link(answer["receipt"]["link"]).window


@settings(max_examples=150)
@given(st.data())
def test_no_value_of_a_store_causes_a_server_error(client, data):
    visitor = Visitor(client)
    callback = data.draw(
        st.sampled_from([c for c in visitor.dependencies if not c["clientside_function"]])
    )
    names = [one["id"] for one in callback["inputs"] + callback["state"]]
    visitor.held |= data.draw(st.dictionaries(st.sampled_from(names), _ANYTHING))
    answer = visitor.change(names[0], visitor.held.get(names[0], 1), callback["output"])
    assert answer.status in (200, 204, 400)


def typed(client, link, key, text):
    return read_link(Visitor(client, link).enter("type_number", key, text)["link"])


def test_a_typed_value_reframes_only_when_it_must(client):
    link = "window=0,300,0,220&ceiling=130"
    assert typed(client, link, "K1", "110,5") == read_link(f"{link}&K1=110.5")
    assert typed(client, link, "K1", "1e9").window[1] > 1e9


def test_a_typed_value_that_carries_all_out_of_view_reframes_typed_equations(client):
    link = "equations=N'=r*N(1-N/K)-H&r=1&K=100&H=9&window=0,120,-30,30"
    assert typed(client, link, "H", "16").window == (0, 120, -30, 30)
    assert typed(client, link, "K", "1e5").window[1] > 1e5


def test_the_layout_offers_the_presets_and_the_sliders(client):
    layout = client.get(f"{ROOT}/_dash-layout").text
    assert layout.count('"data-do":"choose_preset"') == len(DEFAULT_MODEL.presets)
    assert re.findall(r'"data-parameter":"(\w+)"', layout) == ["r1", "K1", "a12", "r2", "K2", "a21"]


def test_a_picture_brings_only_the_controls_that_have_changed(client):
    visitor = Visitor(client)
    assert {"menu", "presets", "sliders"} <= visitor.show("model=logistic").props.keys()
    clicked = visitor.show("model=logistic&start=1").props.keys()
    assert {"start-list", "verdict"} <= clicked
    assert not {"menu", "presets", "sliders"} & clicked
    assert "start-list" not in visitor.change("screen", SCREEN | {"look": "dark"}).props


def test_an_answer_that_the_deadline_cut_short_says_so_and_is_not_cached(client, monkeypatch):
    monkeypatch.setattr("lvapp.web.guards.SECONDS", -1)
    link = "equations=x'=y;y'=r(1-x^2)y-x&r=1.234&start=1,1"
    assert client.get(f"{DRAFT}?{link}").headers["Cache-Control"] == "no-store"
    assert "cut short" in Visitor(client).show(link).text("verdict")
    assert "ran out" in Visitor(client).sweep(link).text("sweep-words")


@pytest.mark.parametrize("store", ["link", "typing", "fit-offered", "fit-omit"])
def test_half_of_a_character_is_refused_wherever_it_comes(client, store):
    answer = Visitor(client).change(store, "name-1=\ud83d")
    assert (answer.status, "half of a character" in answer.error) == (400, True)


@pytest.mark.parametrize("setting", ["LVAPP_PREFIX", "DASH_URL_BASE_PATHNAME"])
def test_a_path_prefix_and_a_list_of_embedders(monkeypatch, setting):
    monkeypatch.setenv(setting, "/tools/lv/")
    monkeypatch.setenv("LVAPP_FRAME_ANCESTORS", "https://course.example")
    client = create_app().server.test_client()
    assert client.get("/tools/lv").headers["Location"] == "/tools/lv/"
    assert client.get("/tools/lv/healthz").text == client.get("/healthz").text == "OK"
    policy = client.get("/tools/lv/").headers["Content-Security-Policy"]
    assert policy.endswith("frame-ancestors https://course.example")


@pytest.mark.parametrize(
    ("files", "workers"),
    [
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "250000 100000"}, 3),
        ({"cpu.max": "max 100000", "memory.max": "max"}, 8),
        ({"memory.max": str(2**29)}, 1),
        ({"memory.max": str(2**30), "cpu.max": "200000 100000"}, 2),
        ({"memory/memory.limit_in_bytes": str(2**30)}, 4),
        ({"own": "0::/service/one", "service/memory.max": str(2**29)}, 1),
        ({"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "100000"}, 2),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
    ],
)
def test_workers_follow_the_limits_on_a_large_host(tmp_path, monkeypatch, files, workers):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert worker_count(tmp_path, tmp_path / "own") == workers


@pytest.mark.parametrize(
    ("text", "said"),
    [("x' = x +", "Line 1, at"), ("r = 1", "one a line,"), ("x' = duration", "Give duration")],
)
def test_the_preview_words_a_refusal_as_a_sentence(client, text, said):
    assert said in Visitor(client).change("typing", text).text("read-as")


def test_a_draft_brings_its_words_when_asked_or_when_the_verdict_has_changed(client):
    def draft(part, a12):
        return client.get(f"{DRAFT.replace('words', part)}?a12={a12}&start=10,10;50,5").json

    first = draft("words", 0.5)
    same, other = (draft(first["gist"], a12) for a12 in (0.6, 1.6))
    assert "Stable coexistence" in first["words"]["verdict-words"]
    assert "Species 2 wins" in other["words"]["verdict-words"]
    assert "words" not in same
    assert same["plane"] == draft("words", 0.6)["plane"]


def test_a_busy_worker_leaves_out_a_clicks_curve_but_no_other_draft(client):
    address = f"{ROOT}/draft/{{}}/680x590/380x220/light?start=10,10"
    assert client.get(address.format("curve")).status_code == 200
    with ThreadPoolExecutor() as pool, scheduling.turn():
        curve, words = (
            pool.submit(client.get, address.format(p)).result() for p in ("curve", "words")
        )
    assert (curve.status_code, curve.headers["Cache-Control"]) == (204, "no-store")
    assert words.status_code == 200


def test_a_clicks_curve_takes_no_search_for_cycles(client, monkeypatch):
    searches, search = [], analysis.long_run_of
    monkeypatch.setattr(analysis, "long_run_of", lambda *of: searches.append(of) or search(*of))
    link = "model=rosenzweig-macarthur&K=1912&start=500,20&window=0,2200,0,130&ceiling=2200"
    for part, count in (("curve", 0), ("words", 1)):
        assert client.get(f"{ROOT}/draft/{part}/680x590/380x220/light?{link}").json["plane"]
        assert len(searches) == count


def test_a_step_sends_only_what_it_changes(client):
    visitor = Visitor(client)
    visitor.show("a12=0.51&start=10,10&window=0,300,0,220&ceiling=130")
    sent = visitor.show("a12=0.52&start=10,10&window=0,300,0,220&ceiling=130").props
    figures, stores = {"phase-plane", "time-series"}, {"drawn", "region-keys"}
    assert sent.keys() == figures | stores | {
        "sliders",
        "verdict",
        "method-text",
        "equilibria",
        "description",
    }
