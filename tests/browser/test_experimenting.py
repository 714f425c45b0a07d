"""The Experiment fold and a trajectory's measures, by mouse and by key."""

import numpy as np
import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from tests.harness.cases import FOUNDER
from tests.harness.servers import wait_until


def event(page, before=""):
    wait_until(lambda: page.link.get("run-events", "") != before, "an event")
    return page.rest().link["run-events"]


def test_a_click_adds_a_cull_and_a_drag_takes_it_over_the_separatrix(page):
    page.open(f"{FOUNDER}&start=45,40&duration=40").unfold("#experiment")
    page.click(page.pixel(20, 100, "time-series"))
    time, species, change = (late := event(page)).split(",")
    assert (float(time), species, change) == (pytest.approx(20, abs=0.3), "1", "*0.5")
    assert "Species 1 wins" in page.text("#start-list")
    grip = page.run("return document.querySelector('#event-grips .grip').getBoundingClientRect()")
    height = grip["y"] + grip["height"] / 2
    page.drag(
        (grip["x"] + grip["width"] / 2, height),
        (page.pixel(1, 0, "time-series")[0], height),
        release=False,
    )
    wait_until(lambda: "Species 2 wins" in page.text("#start-list"), "the flip")
    page.mouse("Released", (page.pixel(1, 0, "time-series")[0], height))
    early = event(page, late)
    (before, after, _), _ = page.trace("jumps")
    assert after == pytest.approx(before / 2)

    page.find("#event-grips .grip").send_keys(Keys.ARROW_RIGHT)
    assert float(event(page, early).split(",")[0]) > float(early.split(",")[0])
    page.type(page.find("#events input"), "3")
    Select(page.until("run-events", "3,1,*0.5").find_all("#events select")[1]).select_by_value("+")
    page.until("run-events", "3,1,+0.5").find("#events .remove").click()
    assert page.until("run-events", None).find_all("#event-grips .grip") == []


def test_a_harvest_gets_a_slider_that_reaches_collapse(page):
    page.open("model=logistic&start=40").unfold("#experiment").find("#take-quota-1").click()
    slider = page.until("quota-1", "2.5").slider("quota-1")
    page.drag(page.along(slider, 0.25), page.along(slider, 0.9), release=False)
    wait_until(lambda: "Collapse" in page.text("#verdict"), "the collapse")
    page.mouse("Released", page.along(slider, 0.9))
    assert "died out at" in page.rest().text("#start-list")


def test_kept_runs_stay_while_a_value_moves_and_have_a_table(page):
    page.open("start=10,10").unfold("#experiment").find("#keep").click()
    wait_until(lambda: "kept-1" in page.link, "a kept run")
    line = page.rest().trace("nullcline 1")
    Select(page.find("#several select")).select_by_value("a12")
    page.type(page.find("#several input"), "1; 1.6")
    assert page.until("a12", "1.6").trace("kept A line 1") == pytest.approx(line)
    page.find("[data-dialog=comparison]").click()
    assert "Stable coexistence Species 2 wins" in wait_until(
        lambda: page.text("#compared"), "the table"
    )


def test_a_row_opens_to_its_measures_and_its_table(page):
    page.resize((1366, 650))
    page.open("model=predator-prey&start=20,5&duration=20").find("#start-list .number").click()
    assert "17.56 at t = 2.353" in page.until("selected", "1").text(".measures")
    assert page.trace("extremes 2", "time-series")[1] == pytest.approx([17.564, 5], abs=1e-3)
    page.find(".measures button").click()
    page.type(wait_until(lambda: page.find_all("#table-step"), "the table")[0], "5")
    assert len(page.until("table-step", "5").find_all("#value-rows tbody tr")) == 5


def test_noise_draws_runs_and_counts_them(page):
    page.open(f"{FOUNDER}&start=30,40&duration=60").unfold("#experiment")
    page.type(page.box("noise-size"), "0.2")
    tally = page.until("noise-size", "0.2").text("#tally")
    assert "of 100" in tally
    assert np.nanmin(page.trace("random runs")) >= 0
    page.find("#tally button").click()
    assert page.until("noise-seed", "2").text("#tally") != tally
