"""What is typed, chosen and dragged meets in one link, however slow or lossy the line is."""

import pytest
from selenium.webdriver import ActionChains, Keys

from tests.harness.servers import wait_until


def test_entries_and_edits_count_in_the_order_that_they_were_made(page):
    page.open("start=10,10;20,20;30,30")
    at = page.pixel(150, 100)
    page.network(latency=400)
    page.remove(0)
    page.remove(1)
    page.click(at)
    page.type(page.box("r1"), "2")
    page.click(page.along(page.slider("r1"), 1))
    page.type(page.box("K2"), "90")
    page.until("K2", "90")
    assert page.starts == [(30, 30), pytest.approx((150, 100), abs=1)]
    assert page.link["r1"] == page.box("r1").get_property("value") == "3"
    page.network(latency=0)
    page.find("#undo").click()
    page.find("#undo").click()
    assert page.until("r1", "2").box("K2").get_property("value") == "80"


def test_an_answer_does_not_write_over_what_is_being_typed(page):
    page.open().network(latency=300)
    page.type(page.box("r1"), "2,0")
    page.type(page.box("K1"), "12", "")
    assert page.until("r1", "2").box("r1").get_property("value") == "2"
    ActionChains(page.driver).send_keys("3", Keys.ENTER).perform()
    page.until("K1", "123")
    page.type(page.box("K1"), "nonsense", Keys.ESCAPE)
    assert page.box("K1").get_property("value") == "123"


def test_a_track_holds_still_and_a_box_follows_its_slider(page):
    page.open().preset(6).click()
    ends = page.until("K2", "5.8").run(
        "return [...document.querySelectorAll('[type=range]')].map(s => s.max)"
    )
    page.run("arguments[0].scrollIntoView()", page.slider("K2"))  # the open fold is above it
    page.drag(page.along(page.slider("K2"), 0.3), page.along(page.slider("K2"), 0.02))
    value = wait_until(lambda: page.link["K2"] != "5.8" and page.rest().link["K2"])
    assert page.box("K2").get_property("value") == value
    assert page.run("return [...document.querySelectorAll('[type=range]')].map(s => s.max)") == ends
    page.preset(6).click()
    assert page.until("K2", "5.8").slider("K2").get_property("valueAsNumber") == 5.8
    assert page.box("K2").get_property("value") == "5.8"


def test_a_drag_goes_on_after_a_pause_and_may_end_where_it_began(page):
    slider = page.open().slider("a12")
    began, further = page.along(slider, 0.25), page.along(slider, 0.9)
    page.drag(began, further, release=False)
    wait_until(
        lambda: (
            "(0, 80)" in page.find("#description").get_property("textContent").split("settled")[-1]
        )
    )
    page.mouse("Moved", began, held=True)
    page.mouse("Released", began)
    assert "Stable coexistence" in page.until("a12", "0.5").text("#verdict")


def test_a_click_has_its_curve_before_the_callback_answers(page):
    page.open("model=competition")
    before = page.pictures
    page.devtools("Fetch.enable", {"patterns": [{"urlPattern": "*_dash-update-component*"}]})
    page.click(page.pixel(150, 100))
    wait_until(lambda: page.pictures > before, "the curve")
    assert page.find("#phase-plane-frame .live").is_displayed()
    page.devtools("Fetch.disable", {})
    assert page.rest().trace("starts").shape == (2, 1)
