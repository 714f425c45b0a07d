import gzip
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lvapp.web.release import release_id
from lvapp.web.server import create_app
from lvapp.web.workers import worker_count

ROOT = f"/r/{release_id()}"
PICTURE = f"{ROOT}/api/picture/680x590/380x220"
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
        assert "immutable" in client.get(f"/{address}").headers["Cache-Control"]


def test_each_client_gets_an_encoding_that_it_asked_for(client):
    for _ in range(2):  # the second time from memory
        packed = client.get(PLOTLY, headers={"Accept-Encoding": "gzip"})
        assert gzip.decompress(packed.data) == client.get(PLOTLY).data
        assert "Accept-Encoding" in packed.headers["Vary"]


def test_a_picture_is_cacheable_and_the_same_by_post(client):
    response = client.get(f"{PICTURE}?start=10,10")
    assert "public" in response.headers["Cache-Control"]
    assert response.data == client.post(PICTURE, data="start=10,10").data


@pytest.mark.parametrize(
    ("method", "path", "options", "status", "reason"),
    [
        ("GET", "/nowhere", {}, 404, "not found"),
        ("GET", f"{ROOT}/nowhere", {}, 404, "not found"),
        ("GET", f"{ROOT}/assets/../../app.py", {}, 404, "not found"),
        ("GET", f"{ROOT}/_dash-component-suites/os/path.py", {}, 404, "not found"),
        ("POST", f"{ROOT}/_dash-update-component", {"data": "{"}, 404, "not found"),
        ("GET", "/r/000000000000/assets/main.js", {}, 404, "another release"),
        ("GET", f"{PICTURE}?K1=0", {}, 400, "K1"),
        ("GET", f"{ROOT}/api/picture/99999x5/1x1", {}, 400, "size"),
        ("POST", PICTURE, {"data": "start=" + "1,1;" * 201}, 400, "200"),
        ("POST", PICTURE, {"data": b"\xff\xfe"}, 400, "not a key"),
        ("POST", PICTURE, {"data": "x" * 200_000}, 413, "limit"),
        (
            "POST",
            PICTURE,
            {"data": gzip.compress(b"0" * 10**7), "headers": {"Content-Encoding": "gzip"}},
            415,
            "Compressed",
        ),
        ("POST", f"{ROOT}/api/open", {"data": "[" * 50_000}, 400, "JSON"),
        ("DELETE", "/", {}, 405, "not allowed"),
    ],
)
def test_refusals_have_a_reason_and_are_not_cached(client, method, path, options, status, reason):
    response = client.open(path, method=method, **options)
    assert (response.status_code, response.headers["Cache-Control"]) == (status, "no-store")
    assert reason in response.json["error"]


_ANYTHING = st.none() | st.integers() | st.text(max_size=9) | st.lists(st.text("1,-", max_size=3))
_FIELDS = dict.fromkeys(
    ("link", "current", "key", "text", "texts", "model", "seed", "page", "name"),
    st.just("") | _ANYTHING,
)


@given(
    st.sampled_from(
        [
            *(
                "open",
                "number",
                "start",
                "model",
                "equations",
                "frame",
                "names",
                "problem",
                "range",
            ),
            *(
                "share",
                "export/report",
                "export/code/numpy",
                "data/simulate",
                "data/example",
                "data/fit",
            ),
        ]
    ),
    st.fixed_dictionaries(_FIELDS),
)
def test_no_body_causes_a_server_error(client, route, body):
    assert client.post(f"{ROOT}/api/{route}", json=body).status_code in (200, 400)


def test_a_typed_value_reframes_only_when_it_must(client):
    def changes(text):
        body = {"link": "window=0,300,0,220&ceiling=130", "key": "K1", "text": text}
        return client.post(f"{ROOT}/api/number", json=body).json["changes"]

    assert changes("110,5") == {"K1": "110.5"}
    assert float(changes("1e9")["window"].split(",")[1]) > 1e9


def test_a_typed_value_that_carries_all_out_of_view_reframes_typed_equations(client):
    def changes(key, text):
        link = "equations=N'=r*N(1-N/K)-H&r=1&K=100&H=9&window=0,120,-30,30"
        body = {"link": link, "key": key, "text": text}
        return client.post(f"{ROOT}/api/number", json=body).json["changes"]

    assert changes("H", "16") == {"H": "16"}
    assert float(changes("K", "1e5")["window"].split(",")[1]) > 1e5


def test_an_answer_that_the_deadline_cut_short_says_so_and_is_not_cached(client, monkeypatch):
    monkeypatch.setattr("lvapp.web.deadlines.SECONDS", -1)
    link = "equations=x'=y;y'=r(1-x^2)y-x&r=1.234&start=1,1"
    response = client.get(f"{PICTURE}?{link}")
    assert response.headers["Cache-Control"] == "no-store"
    assert "cut short" in response.json["verdict"]
    assert "ran out" in client.get(f"{ROOT}/api/sweep/cycles/620x480/light?{link}").json["words"]


def test_a_path_prefix_and_a_list_of_embedders(monkeypatch):
    monkeypatch.setenv("LVAPP_PREFIX", "/tools/lv/")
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
        ({"cpu.max": "max 100000"}, 8),
        ({"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "100000"}, 2),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
    ],
)
def test_workers_follow_the_cpu_limit_on_a_large_host(tmp_path, monkeypatch, files, workers):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert worker_count(tmp_path) == workers
