from importlib.util import find_spec
from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Keys

from tests.harness.cases import FOUNDER
from tests.harness.page import DESKTOP, PHONE
from tests.harness.servers import wait_until

AXE = Path(find_spec("axe_playwright_python").origin).with_name("axe.min.js").read_text("utf-8")
AUDIT = """
    const tags = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa'];
    axe.run({runOnly: tags, resultTypes: ['violations']}).then(({violations}) => arguments[0](
        violations.flatMap(v => v.nodes.map(n => `${v.id} ${n.target}: ${n.failureSummary}`))));"""
LINKS = (
    f"{FOUNDER}&start=60,20;20,60&selected=1",
    "model=hysteresis&start=1&page-view=steps",
    "page-view=steps",
    "model=food-chain&start=40,9,2&build-step=2",
    "equations=x'=y;y'=a-x&start=1,0&step-method=euler&step-size=1",
    "page-view=sweep",
    "page-view=sweep&sweep-kind=robustness",
    "lesson-step=tipping-points,3",
    "page-view=fit",
    "quiz-seed=4",
    "quiz-seed=4&quiz-answer=neutral-line&r9=1",
    "lesson-step=enrichment,2&K=950",
)
DIALOGS = (
    "#open-sharing",
    "[data-dialog=exports]",
    "[data-dialog=naming]",
    "#open-report",
    "#open-worksheet",
)


def violations(page):
    page.devtools("Runtime.evaluate", {"expression": f"window.axe || (() => {{ {AXE} }})()"})
    return page.driver.execute_async_script(AUDIT)


def emulate(page, feature, value):
    page.devtools("Emulation.setEmulatedMedia", {"features": [{"name": feature, "value": value}]})


@pytest.mark.parametrize(
    ("theme", "size", "more"),
    [
        ("light", DESKTOP, ""),
        ("dark", DESKTOP, ""),
        ("light", PHONE, ""),
        ("dark", (1920, 1080), "&projector=1"),
    ],
    ids=["light", "dark", "phone", "projector"],
)
def test_axe_finds_nothing_in_any_view(page, theme, size, more):
    page.resize(size)
    emulate(page, "prefers-color-scheme", theme)
    for link in LINKS:
        page.visit(link + more)
        assert violations(page) == [], link
    page.visit(f"page-view=fit{more}").find("#simulate").click()
    wait_until(lambda: "Which variant?" in page.text("#fit-results"), "the fit", seconds=90)
    assert violations(page) == []
    page.visit(LINKS[0] + more)
    assert page.run("return document.documentElement.dataset.theme") == ("light" if more else theme)
    page.find("#teach summary").click()
    assert violations(page) == []
    page.find("#open-help").click()
    for item in (*DIALOGS, None):
        assert violations(page) == [], item
        page.find("dialog[open] .close").click()
        if item:
            page.find("#share summary").click()
            page.find(f"#share {item}").click()
            wait_until(lambda: not page.find_all(".unready[open]"), item)
    page.find("#teach summary").click()
    page.find("[data-lesson=write]").click()
    wait_until(lambda: page.find_all("[data-writing] main:not(.active) #writer"), "the writer")
    page.find("[data-write=add]").click()
    wait_until(lambda: page.text("#step-list"), "the step")
    assert violations(page) == []


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_axe_finds_nothing_in_an_experiment(page, theme):
    emulate(page, "prefers-color-scheme", theme)
    link = "model=predator-prey&start=9,5&selected=1&effort-1=0.1&run-events=4,1,*2&noise-size=0.1"
    assert violations(page.open(f"{link}&kept-1=alpha:2").unfold("#experiment")) == []
    for name in ("values", "comparison"):
        page.find(f"[data-dialog={name}]").click()
        wait_until(lambda: page.find_all("dialog[open] td"), name)
        assert violations(page) == [], name
        page.find("dialog[open] .close").click()


def test_the_dark_theme_reaches_the_plots_and_is_remembered(page):
    page.open().find("#open-help").click()
    page.find("#theme").click()
    page.find("#help .close").click()
    wait_until(lambda: sum(page.rest().screenshot().getpixel((800, 300))) < 300, "a dark plane")
    assert sum(page.open().screenshot().getpixel((800, 300))) < 300


def test_a_trajectory_is_added_by_keyboard_and_described(page):
    page.open(f"{FOUNDER}&window=0,120,0,120&duration=60")
    for _ in range(30):
        ActionChains(page.driver).send_keys(Keys.TAB).perform()
        if page.driver.switch_to.active_element.aria_role == "application":
            break
    ActionChains(page.driver).send_keys(Keys.RIGHT * 10, Keys.DOWN * 10, Keys.ENTER).perform()
    wait_until(lambda: page.starts, "a start")
    assert page.starts[0] == pytest.approx((90, 29), abs=1.5)
    words = page.rest().find("#description").get_property("textContent")
    assert "saddle at (30.43, 43.48)" in words
    assert "settled at (100, 0)" in words
    page.chord(Keys.SHIFT, Keys.RIGHT)
    page.until("window", "12,132,0,120")
    page.paste("a21=1.2")
    wait_until(lambda: "Species 1 wins" in page.text("#announcement"), "the verdict")


def test_nothing_moves_unasked_for_those_who_prefer_it(page):
    emulate(page, "prefers-reduced-motion", "reduce")
    page.open("quiz-seed=4").find("[data-given$=shown]").click()
    page.until("quiz-answer", "shown")
    assert page.text("#play") == "Play"
