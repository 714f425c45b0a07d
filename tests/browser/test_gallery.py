"""The gallery as a new user meets it."""

import pytest
from selenium.webdriver import ActionChains, Keys

from tests.browser.test_access import emulate, violations
from tests.harness.page import DESKTOP, PHONE
from tests.harness.servers import wait_until

SIZES = (1366, 650), (390, 664), (844, 340)
IN_SIGHT = """
    return [...document.querySelectorAll(arguments[0])].map(part => {
        const {x, y, width, height} = part.getBoundingClientRect();
        const whole = part.scrollWidth <= part.clientWidth
            && part.scrollHeight <= part.clientHeight + 1;
        return whole && part.contains(document.elementFromPoint(x + width - 2, y + height / 2));
    });"""
FIRST_MATCHES = """
    const search = document.querySelector('#gallery-search');
    return arguments[0].map(query => {
        search.value = query;
        search.dispatchEvent(new Event('input'));
        return [...document.querySelectorAll('#matches .choice')].map(card => card.dataset.given);
    });"""


def press(page, *keys):
    ActionChains(page.driver).send_keys(*keys).perform()


def focused(page):
    return page.run("const at = document.activeElement; return at.dataset.given ?? at.id")


def requested(page):
    names = page.run("return performance.getEntriesByType('resource').map(entry => entry.name)")
    parts = ("/thumbnail/", "/later/")
    return [name for name in names if name.endswith("/gallery") or any(p in name for p in parts)]


@pytest.mark.parametrize("size", SIZES)
def test_a_new_user_finds_a_chemostat_and_reads_off_r_star(page, size):
    page.resize(size)
    page.open().gallery("chemo")
    press(page, Keys.ENTER)
    assert "Chemostat" in page.until("model", "chemostat").text("#open-gallery")
    # R* = KD/(μ − D) = 3 × 0.4/(1 − 0.4)
    assert page.text("#quantities li").split() == ["R*", "=", "KD/(μ", "−", "D)", "=", "2"]
    assert set(page.run(IN_SIGHT, "#quantities li, #edit-equations")) == {True}
    page.chord(Keys.CONTROL, "z")
    assert page.until("model", "competition").text("#quantities") == ""


def test_quantities_follow_a_drag_and_the_plane_holds_still(page):
    page.resize((1200, 650))
    slider = page.open("model=chemostat&start=1,1").slider("D")
    plane = page.find("#phase-plane").rect
    page.drag(page.along(slider, 0.3), page.along(slider, 1), release=False)
    wait_until(lambda: "R*: none" in page.text("#quantities"), "washout at D > μ")
    assert page.find("#phase-plane").rect == plane
    page.mouse("Released", page.along(slider, 1))
    assert "R*: none" in page.until("D", "1.2").text("#quantities")


def test_nothing_is_fetched_until_the_gallery_opens_and_then_only_what_is_in_view(page):
    assert requested(page.open()) == []
    page.gallery()
    wait_until(lambda: page.find_all("#cards [of='competition/card'] svg"), "a thumbnail")
    assert not [name for name in requested(page) if "/logistic/" in name]
    page.find("[data-topic]").click()
    wait_until(lambda: page.find_all("#cards [of='logistic/card'] svg"), "a thumbnail")
    page.find("#cards [data-given=logistic]").click()
    wait_until(lambda: page.find_all("#presets [of='logistic/0'] svg"), "the preset's thumbnail")


def test_the_search_forgives_and_ranks(page):
    page.open().gallery()
    best = {
        "CHEMOSTAT": "chemostat",
        "chemostats": "chemostat",
        "chemsotat": "chemostat",
        "the chemostat model": "chemostat",
        "logistic": "logistic",
        "logistic map": "logistic-map",
        "rosenzweig-macarthur": "rosenzweig-macarthur",
        "lotkavolterra competition": "competition",
        "lecons theorie": "predator-prey-logistic",
        "with V and P": "predator-prey",
        "lorentz": "lorenz-63",
        "theta logistic": "theta-logistic",
        "fitzhugh nagumo": "fitzhugh-nagumo",
        "sir": "sir",
        "Tilman's": "essential-resources",
        "own equations": "custom",
        "<img src=x> qqqq": "custom",
    }
    assert [found[0] for found in page.run(FIRST_MATCHES, [*best])] == [*best.values()]
    assert "No model matches “<img src=x> qqqq”" in page.text("#found")
    for model, spellings in (
        ("chemostat", ["R*", "r star", "R∗", "Rstar"]),
        ("sir", ["R₀", "r0", "R_0", "R naught"]),
    ):
        first, *others = page.run(FIRST_MATCHES, spellings)
        assert model in first
        assert others == [first] * 3


def test_it_is_worked_by_keys_that_are_not_the_pages(page):
    before = page.open("start=10,10").link
    page.gallery()
    press(page, Keys.DOWN)
    assert focused(page) == "competition"
    press(page, Keys.DOWN, Keys.UP, Keys.RIGHT)
    assert focused(page) == "mutualism"
    press(page, "pcs2")  # each a shortcut of the page
    assert page.find("#gallery-search").get_property("value") == "pcs2"
    assert page.rest().link == before
    press(page, Keys.BACKSPACE * 4, Keys.ESCAPE)
    wait_until(lambda: focused(page) == "open-gallery", "the focus to return")
    press(page, Keys.ENTER, "no such thing", Keys.ENTER)
    assert page.until("model", "custom").find("#equations").is_displayed()


def test_a_notation_on_the_card_converts_the_system_and_is_marked(page):
    page.open("start=50,20").choose("competition-scaled")
    assert page.until("a12", "0.4").starts == [(0.5, 0.25)]
    (marked,) = page.gallery().find_all("#shelves [aria-current]")
    assert marked.get_attribute("data-given") == "competition-scaled"


@pytest.mark.parametrize(
    ("theme", "size", "more"),
    [("dark", DESKTOP, ""), ("light", PHONE, ""), ("light", (1920, 1080), "&projector=1")],
    ids=["dark", "phone", "projector"],
)
def test_axe_finds_nothing_in_an_entry_or_the_gallery(page, theme, size, more):
    page.resize(size)
    emulate(page, "prefers-color-scheme", theme)
    page.open(f"model=chemostat{more}").run("document.querySelector('#more').open = true")
    assert violations(page) == []
    assert violations(page.gallery()) == []
    page.find("#gallery-search").send_keys("lotka")
    assert violations(page) == []


def test_a_gallery_that_was_opened_with_no_network_fills_when_that_returns(rough_page):
    page = rough_page.open()
    page.devtools("Network.enable", {})
    page.devtools("Network.setBlockedURLs", {"urls": ["*/gallery", "*/later/*"]})
    page.find("#open-gallery").click()
    wait_until(lambda: "not answering" in page.text("#gallery-status"), "the message")
    page.devtools("Network.setBlockedURLs", {"urls": ["*/later/*"]})
    wait_until(lambda: "could not be loaded" in page.text("#gallery-status"), "the message")
    page.devtools("Network.setBlockedURLs", {"urls": []})
    page.find("#gallery .close").click()
    assert "Chemostat" in page.gallery("chemostat").text("#matches")
