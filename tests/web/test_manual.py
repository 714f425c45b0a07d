"""The manual, as a reader follows it from its contents."""

from html.parser import HTMLParser
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

import pytest
from flask import Flask
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from lvapp.link import read_link
from lvapp.page.manual import read_page
from lvapp.web import manual
from lvapp.web.server import create_app
from tests.harness.servers import ROOT


class Document(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.ids, self.addresses, self.text = [], [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.ids += [value for name, value in attributes if name == "id"]
        self.addresses += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, text):
        self.text += text


@pytest.fixture(scope="module")
def client():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LVAPP_PREFIX", "/tools/lv")
        return create_app().server.test_client()


@pytest.mark.parametrize("home", ["/", "/tools/lv/"])
def test_every_link_and_anchor_resolves_within_the_server(client, home):
    names = ["", *(file.stem for file in (ROOT / "docs").glob("*.md"))]
    pages = {(path := f"{home}manual/{name}"): Document(client.get(path).text) for name in names}
    reached, examples, broken = set(), set(), []
    for path, document in pages.items():
        assert len(document.ids) == len(set(document.ids)), path
        for address in document.addresses:
            target, anchor = urldefrag(urljoin(path, address))
            if urlsplit(target).netloc:
                assert urlsplit(target).hostname not in ("127.0.0.1", "localhost"), path
            elif target == home:
                examples.add(anchor)
            elif target in pages:
                broken += [(path, address)] * (unquote(anchor) not in ("", *pages[target].ids))
            elif target not in reached:
                found = target.startswith(home) and client.get(target).status_code == 200
                broken += [(path, address)] * (not found)
            reached.add(target)
    assert broken == []
    assert reached >= pages.keys()
    assert len(examples) > 10
    assert all(read_link(f"#{example}").model for example in examples)


def test_a_page_is_checked_each_time_and_its_styles_are_kept_for_good(client):
    asked = {"Accept-Encoding": "gzip"}
    first = client.get("/manual/plots", headers=asked)
    assert first.headers["Cache-Control"] == "no-cache"
    assert "script-src 'self'" in first.headers["Content-Security-Policy"]
    again = client.get("/manual/plots", headers=asked | {"If-None-Match": first.headers["ETag"]})
    assert again.status_code == 304
    sheet = next(a for a in Document(client.get("/manual/").text).addresses if "manual.css" in a)
    assert "immutable" in client.get(urljoin("/manual/", sheet)).headers["Cache-Control"]
    image = client.get(f"/manual/{next((ROOT / 'docs').glob('*.gif')).name}")
    assert (image.mimetype, image.headers["Cache-Control"]) == ("image/gif", "no-cache")


@pytest.mark.parametrize("name", ["nowhere", "plots/more", "none.png", "..%2Fassets%2Ficon.svg"])
def test_an_unknown_page_is_not_found(client, name):
    response = client.get(f"/manual/{name}")
    assert (response.status_code, response.headers["Cache-Control"]) == (404, "no-store")


def test_a_lost_reader_is_led_to_the_contents(client):
    assert "plots" in Document(client.get("/manual/nowhere").text).addresses
    assert client.get("/manual").location == "manual/"  # a proxy's path is unknown to the server


def test_the_first_visit_loads_nothing_of_the_tour_or_the_manual(client):
    assert not [a for a in Document(client.get("/").text).addresses if "later/" in a]
    sheet = next(a for a in Document(client.get("/").text).addresses if a.endswith(".css"))
    assert "#tour" not in client.get(f"/{sheet}").text


def test_a_new_file_is_a_page_with_its_links_anchors_and_image(tmp_path):
    (tmp_path / "voles.md").write_text(
        "# Voles\n## R₀, and `a_b`?\n## Notes\n## Notes\n![Counts](counts.png) <b>plain</b>\n"
        "[a](plots.md#maps) [b](http://127.0.0.1:8050/#r1=2) [c](https://example.org/a.md)\n"
        "```\n#equations=x'=-x&start=1\n```\n```sh\n# a comment\n```",
        "utf-8",
    )
    Image.new("RGB", (1, 1)).save(tmp_path / "counts.png")
    manual.install(server := Flask(__name__), "/r/0/", tmp_path)
    client = server.test_client()
    assert "voles#notes-1" in Document(client.get("/manual/").text).addresses
    page = Document(client.get("/manual/voles").text)
    assert page.ids[-2:] == ["notes", "notes-1"]
    assert page.addresses[-5:] == [
        "counts.png",
        "plots#maps",
        "../#r1=2",
        "https://example.org/a.md",
        "../#equations=x'=-x&start=1",
    ]
    assert "<b>plain</b>" in page.text
    assert client.get("/manual/counts.png").data == (tmp_path / "counts.png").read_bytes()


@given(st.text("<>&\"'ab=/ ", max_size=20))
def test_an_example_stays_text(tmp_path_factory, text):
    (file := tmp_path_factory.getbasetemp() / "example.md").write_text(f"```\n#a={text}\n```")
    page = Document(read_page(file).body)
    assert (page.tags, page.addresses) == (["pre", "code", "a"], [f"../#a={text}"])
