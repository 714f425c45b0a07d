"""Help: the tour, the manual and the citation."""

import pytest
from selenium.webdriver import Keys

from lvapp import __version__
from tests.browser.test_access import emulate, violations
from tests.harness.page import PHONE
from tests.harness.servers import wait_until

PARTS = ("#menu", "[data-parameter=r1]", "#phase-plane-frame", "#verdict", "#views", "#share")
POINTS_AT = """
    const [card, spot, part] = ['#tour .card', '#tour .spot', arguments[0]].map(
        selector => document.querySelector(selector).getBoundingClientRect());
    const [x, y] = [part.x + part.width / 2, part.y + part.height / 2];
    const holds = box => box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;
    return holds(spot) && !holds(card) && card.left >= 0 && card.top >= 0
        && card.right <= innerWidth && card.bottom <= innerHeight;
"""


def begin_tour(page):
    page.find("#take-tour").click()
    wait_until(lambda: page.find_all("#tour[open]"), "the tour")


@pytest.mark.parametrize(
    ("size", "more"),
    [
        ((1366, 650), ""),
        ((PHONE[0], 664), ""),
        ((PHONE[0], 664), "&page-view=fit"),
        ((844, 340), "&large-plot=series"),
    ],
)
def test_the_tour_points_at_each_part_and_leaves_the_work_as_it_was(page, size, more):
    page.resize(size)
    link = page.open(f"a12=1.3&start=10,10{more}").link
    assert page.find_all("#tour") == []
    page.find("#open-help").click()
    begin_tour(page)
    parts = [*PARTS]
    if "fit" in more:  # which has no sliders, plane or verdict
        parts[1:4] = ["#views [data-page=explore]"] * 3
    for number, part in enumerate(parts, 1):
        assert f"{number} of 6" in page.text("#tour")
        wait_until(lambda part=part: page.run(POINTS_AT, part), part)
        page.find("#tour .main").click()
    wait_until(lambda: not page.find_all("#tour"), "the end")
    assert (page.rest().link, page.run("return scrollY")) == (link, 0)


def test_the_tour_goes_by_keys_which_do_not_reach_the_work(page):
    link = page.open("start=10,10&build-step=2&projector=1").link
    page.chord("?")
    begin_tour(page)
    for key in (Keys.ENTER, Keys.RIGHT, Keys.PAGE_DOWN, Keys.LEFT, "c", "2"):
        page.chord(key)
    assert "3 of 6" in page.text("#tour")
    assert violations(page) == []
    page.chord(Keys.ESCAPE)
    wait_until(lambda: not page.find_all("#tour"), "the end")
    assert page.rest().link == link


def test_the_citation_has_the_version_and_this_address_but_not_the_users_work(page):
    page.open("start=12,34").find("#open-help").click()
    bibtex = wait_until(lambda: page.find("#bibtex").get_property("value"), "the citation")
    plain = page.find("#citation").get_property("value")
    assert f"explorer, version {__version__} [software]. {page.url} (accessed" in plain
    assert f"howpublished = {{\\url{{{page.url}}}}}," in bibtex
    assert bibtex.count("{") == bibtex.count("}")
    page.find("[data-copy=bibtex]").click()
    wait_until(lambda: page.text("#help-status") == "Copied.")


@pytest.mark.parametrize(("theme", "size"), [("light", (1366, 650)), ("dark", PHONE)])
def test_the_manual_is_readable_and_its_examples_open_here(page, theme, size):
    page.resize(size)
    emulate(page, "prefers-color-scheme", theme)
    page.driver.get(page.open().find("#help a").get_property("href"))
    assert violations(page) == []
    page.driver.find_element("link text", "The plots").click()
    wait_until(lambda: page.run("return document.querySelector('article h1')"), "the page")
    wait_until(lambda: (sum(page.screenshot().getpixel((2, 300))) < 300) == (theme == "dark"))
    assert violations(page) == []
    assert page.run("return document.documentElement.scrollWidth") <= size[0]
    page.find(".example a").click()
    assert page.rest().link["plane-axes"] == "S;b*S*I"
    assert page.driver.current_url.startswith(f"{page.url}#")
