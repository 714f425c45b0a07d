import shutil
from urllib.parse import urlsplit

import numpy as np
import pytest
from PIL import ImageFilter

from tests.harness.page import Page
from tests.harness.servers import ROOT, free_port, gunicorn, release_root, wait_until

# Holds each answer back for less time than the one before, so they arrive in reverse.
SHUFFLE = """
const plain = window.fetch; let turn = 0;
window.fetch = async (...request) => {
  const delay = [400, 200, 0][turn++ % 3], response = await plain(...request);
  await new Promise(resolve => setTimeout(resolve, delay));
  return response;
};"""
# Counts the frames in which a plot has no visible traces, or has them twice over.
WATCH = """
window.flickers = 0;
(function look() {
  for (const plot of document.querySelectorAll('.plot')) {
    const layers = [...plot.querySelectorAll('.live, .scatterlayer:has(path)')];
    const shown = layers.filter(layer => getComputedStyle(layer).display !== 'none');
    if (shown.length !== 1) window.flickers++;
  }
  requestAnimationFrame(look);
})();"""


def test_everything_follows_a_drag_that_is_one_step_to_undo(page):
    axes, before = page.open().axes(), page.pictures
    slider = page.slider("a12")
    page.drag(page.along(slider, 0.25), page.along(slider, 0.9), steps=30, release=False)
    wait_until(lambda: page.state == "live")
    assert "Species 2 wins" in page.text("#verdict")
    assert "Species 2 wins" in page.text("#start-list")
    assert page.pictures > before + 2
    page.mouse("Released", page.along(slider, 0.9))
    assert page.rest().axes() == axes
    assert page.trace("trajectories")[:, -2] == pytest.approx((0, 80), abs=0.1)
    page.find("#undo").click()
    assert not page.until("a12", "0.5").find("#undo").is_enabled()


@pytest.mark.parametrize(
    "more",
    [
        "",
        "&show=signs,eigenvectors&scale=log&selected=1",
        "&show=speed&projector=1",
        "&plane-log=x,y&plane-window=1,200;1,200&show=backwards&duration=3",
    ],
)
def test_the_hand_over_to_plotly_does_not_show(page, more):
    page.open(f"a12=1.4&a21=1.2&start=60,20;20,60;100,90{more}")
    page.run(WATCH)
    slider, earlier = page.slider("a12"), page.screenshot()
    page.drag(page.along(slider, 0.7), page.along(slider, 0.8), release=False)
    wait_until(lambda: page.state == "live")
    live = page.screenshot()
    page.mouse("Released", page.along(slider, 0.8))
    resting = page.rest().screenshot()

    def differing(a, b):
        """Pixels of the plots and tables that differ by more than smoothing does."""
        a, b = (np.array(i.filter(ImageFilter.BoxBlur(1)), int)[:, 320:] for i in (a, b))
        return (abs(a - b).max(axis=2) > 48).sum()

    assert differing(earlier, resting) > 2000
    assert differing(live, resting) < 30
    assert page.run("return flickers") == 0


def test_a_single_step_is_on_screen_before_plotly_has_it_and_needs_no_draft(page):
    page.open().run(WATCH)
    page.run(
        """const graph = document.querySelector('.js-plotly-plot'), old = graph.layout.meta;
        (function look() {
          window.early ||= graph.layout.meta === old && !!document.querySelector('.painting');
          requestAnimationFrame(look);
        })();"""
    )
    page.type(page.box("a12"), "1.6")
    assert page.until("a12", "1.6").trace("nullcline 1")[:, 0] == pytest.approx((0, 62.5))
    assert page.run("return [early, flickers]") == [True, 0]
    assert not any("/draft/" in name for name in asked(page))


def test_the_picture_at_rest_is_of_the_final_value_whatever_the_order(page):
    page.open().run(SHUFFLE)
    slider = page.slider("a12")
    page.drag(page.along(slider, 0.25), page.along(slider, 1.1), steps=20)
    page.until("a12", "2")
    page.driver.execute_async_script("setTimeout(arguments[0], 600)")  # for the stragglers
    assert page.rest().trace("nullcline 1")[:, 0] == pytest.approx((0, 50))
    assert "100 < 160" in page.text("#verdict")


def test_without_a_server_the_page_plays_says_so_and_recovers(rough_page):
    port = free_port()
    with gunicorn(port=port) as server:
        page = Page(rough_page.driver, server.url).open("start=5,0&duration=10")
    assert server.returncode == 0, "SIGTERM is a clean stop"

    at = page.pixel(150, 100)
    page.click(at)
    assert page.inked() == pytest.approx(at, abs=2), "the start shows without an answer"
    page.type(page.box("a12"), "1.6")
    wait_until(lambda: "not answering" in page.text("#away"))
    page.find("#play").click()
    wait_until(lambda: page.find("#scrub").get_property("valueAsNumber") > 0.05)
    page.find("#play").click()
    page.click(page.along(page.find("#scrub"), 0.5))
    assert page.inked("time-series")[0] == pytest.approx(page.pixel(5, 0, "time-series")[0], abs=4)
    page.unfold("#share").find("#open-sharing").click()
    wait_until(lambda: "not answering" in page.text("#sharing"), "word of it in the dialog")

    with gunicorn(port=port):
        assert "Species 2 wins" in page.until("a12", "1.6").text("#verdict")
        address = "return document.querySelector('#sharing:not(.unready) #address')?.value ?? ''"
        wait_until(lambda: "a12=1.6" in page.run(address), "the link, with what was typed")
        assert "not answering" not in page.text("#sharing")
        assert page.trace("starts").shape == (2, 2)
        assert not page.text("#away")


def test_an_open_page_moves_to_a_new_release_with_its_state(rough_page, tmp_path):
    for folder in ("lvapp", "assets"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for file in ("app.py", "gunicorn.conf.py"):
        shutil.copy(ROOT / file, tmp_path)
    with (tmp_path / "assets/styles/theme.css").open("a") as sheet:
        sheet.write("h1 { color: rgb(1, 2, 3); }")

    port = free_port()
    with gunicorn(port=port) as server:
        page, old = Page(rough_page.driver, server.url).open("start=5,5"), release_root(server.url)
    with gunicorn(port=port, cwd=tmp_path):
        assert release_root(page.url) != old
        page.click(page.pixel(150, 100))
        page.type(page.box("K1"), "90")
        assert len(page.until("K1", "90").starts) == 2
        assert page.find("h1").value_of_css_property("color") == "rgba(1, 2, 3, 1)"


def asked(page):
    return page.run("return performance.getEntriesByType('resource').map(entry => entry.name)")


def test_a_drag_gets_drafts_and_its_release_a_picture(page):
    page.open("equations=x'=10(y-x);y'=x(r-z)-y;z'=xy-8z/3&r=28&start=1,1,1")
    slider, before = page.slider("r"), len(asked(page))
    page.drag(page.along(slider, 0.5), page.along(slider, 0.6))
    wait_until(lambda: page.link["r"] != "28")
    assert "Probably chaotic" in page.rest().text("#verdict")
    routes = [urlsplit(name).path.split("/")[3] for name in asked(page)[before:]]
    assert set(routes) == {"draft", "_dash-update-component"}


@pytest.mark.parametrize("more", ["name-1=Kestrel", "data-rows=0,31415,9;1,20,20"])
def test_names_and_data_travel_in_no_address(page, more):
    page.open(f"start=10,10&page-view=sweep&{more}")
    page.drag(*(page.along(page.slider("r1"), share) for share in (0.3, 0.5)))
    names = asked(page.rest())
    assert any("/draft/" in name for name in names)
    assert [name for name in names if "Kestrel" in name or "31415" in name] == []


def test_the_page_has_axes_and_works_before_plotly_arrives(page):
    page.open("start=10,10&window=0,150,0,120&ceiling=120")
    at, plotted = page.pixel(60, 100), page.screenshot()
    page.devtools("Network.enable", {})
    page.devtools("Network.setCacheDisabled", {"cacheDisabled": True})
    page.devtools("Fetch.enable", {"patterns": [{"urlPattern": "*plotly.min.js"}]})
    page.run("location.reload()")
    wait_until(lambda: page.state == "live" and not page.run("return !!window.Plotly.react"))

    def ink(image):
        """How much there is beside the plane's axes, in each stretch of ten pixels."""
        dark = np.array(image.convert("L")) < 170
        left = dark[190:680, 305:358].reshape(49, -1).sum(axis=1)
        return left > 5

    assert ink(plotted).sum() > 6
    assert (ink(page.screenshot()) != ink(plotted)).sum() <= 2
    page.click(at)
    page.drag(page.along(page.slider("a12"), 0.25), page.along(page.slider("a12"), 0.9))
    wait_until(lambda: "Species 2 wins" in page.text("#verdict"))
    assert not page.run("return !!window.Plotly.react")
    page.devtools("Fetch.disable", {})
    assert page.rest().starts[1] == pytest.approx((60, 100), abs=1)


def test_plotly_is_asked_for_after_the_first_picture_and_again_if_that_fails(rough_page):
    page = rough_page
    page.devtools("Network.enable", {})
    page.devtools("Network.setBlockedURLs", {"urls": ["*plotly.min.js"]})
    page.paste("start=10,10")
    asked = wait_until(
        lambda: page.run(
            """return performance.getEntriesByType('resource')
                .find(({name}) => name.endsWith('plotly.min.js'))?.startTime"""
        ),
        "the request for plotly.js",
    )
    assert page.run("return performance.getEntriesByName('picture')[0].startTime") <= asked
    page.devtools("Network.setBlockedURLs", {"urls": []})
    assert page.rest().trace("starts").ravel() == pytest.approx([10, 10])
