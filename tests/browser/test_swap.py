"""The time series as the large plot."""

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys

from tests.harness.cases import FOUNDER
from tests.harness.page import PHONE
from tests.harness.servers import wait_until

SWAPPED = "large-plot=series"


def box(page, selector):
    return page.run("return arguments[0].getBoundingClientRect()", page.find(selector))


def on_stage(page):
    """The plot that is under the verdict."""
    (plot,) = page.find_all("#stage .dash-graph")
    assert box(page, "#verdict")["bottom"] <= box(page, "#stage .dash-graph")["top"]
    return plot.get_attribute("id")


def test_the_button_swaps_the_plots_and_keeps_the_focus_and_undo_swaps_back(page):
    page.open("start=10,10")
    small = box(page, "#time-series")
    ActionChains(page.driver).move_to_element(page.find("#series h2")).perform()
    page.find("#series .swap").click()
    assert on_stage(page.until("large-plot", "series")) == "time-series"
    large = box(page, "#time-series")
    assert large["width"] * large["height"] > 3 * small["width"] * small["height"]
    page.chord(Keys.ENTER)
    assert on_stage(page.until("large-plot", None)) == "phase-plane"
    assert page.driver.switch_to.active_element == page.find("#series .swap")
    page.chord(Keys.CONTROL, "z")
    assert on_stage(page.until("large-plot", "series")) == "time-series"
    page.unfold("#layers").find("#swap-layer").click()
    assert on_stage(page.until("large-plot", None)) == "phase-plane"


def test_both_plots_take_clicks_drags_and_play_when_swapped(page):
    page.open(f"{FOUNDER}&start=10,10&duration=40&{SWAPPED}")
    page.click(page.pixel(70, 60))
    wait_until(lambda: len(page.starts) == 2, "a new start")
    assert page.rest().starts[1] == pytest.approx((70, 60), abs=1.5)

    page.drag(page.pixel(*page.starts[1]), end := page.pixel(40, 70), release=False)
    wait_until(lambda: page.find_all("#stage .plot.painting"), "a draft of the series")
    page.mouse("Released", end)
    wait_until(lambda: page.starts[1] == pytest.approx((40, 70), abs=1.5), "the moved start")

    page.rest().click(page.pixel(0.2, 11, "time-series"))
    page.until("selected", "1").find("#play").click()
    for plot in ("phase-plane", "time-series"):
        (x, y), frame = wait_until(lambda plot=plot: page.inked(plot)), box(page, f"#{plot}")
        assert (frame["left"] < x < frame["right"], frame["top"] < y < frame["bottom"]) == (1, 1)

    page.unfold("#experiment").click(page.pixel(20, 50, "time-series"))
    time = wait_until(lambda: page.link.get("run-events"), "an event").split(",")[0]
    assert float(time) == pytest.approx(20, abs=0.3)


@pytest.mark.parametrize(
    ("size", "more"),
    [((1366, 650), ""), ((PHONE[0], 664), ""), ((844, 340), ""), ((1024, 768), "&projector=1")],
)
def test_the_large_series_is_whole_on_the_screen_and_the_plane_has_room(page, size, more):
    page.resize(size)
    page.open(f"start=10,10&{SWAPPED}{more}")
    corners = np.array([page.pixel(0, 0, "time-series"), page.pixel(30, 100, "time-series")])
    assert ((corners > 0) & (corners < size)).all()
    assert box(page, "#time-series")["height"] > 180
    assert min(box(page, "#phase-plane")[side] for side in ("width", "height")) > 200
    assert page.run("return document.documentElement.scrollWidth <= innerWidth")


def test_what_is_about_the_plane_keeps_it_large_and_the_choice_waits(page):
    for more in ("page-view=steps", "build-step=2", "quiz-answer=hidden"):
        page.visit(f"start=10,10&{SWAPPED}&{more}")
        assert (on_stage(page), page.link["large-plot"]) == ("phase-plane", "series"), more
        assert not any(button.is_displayed() for button in page.find_all(".swap"))
    page.chord(Keys.ESCAPE)
    assert on_stage(page.until("quiz-answer", None)) == "time-series"
