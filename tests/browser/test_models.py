import math

import numpy as np
import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from lvapp.page.gallery import MODELS
from tests.harness.servers import wait_until


def choose_notation(page, model):
    Select(page.unfold("#more").find("#notation")).select_by_value(model)


@pytest.mark.slow
def test_every_model_opens_from_the_gallery_and_follows_a_drag(page):
    page.open()
    for model in MODELS.values():
        page.choose(model.id)
        assert page.until("model", model.id).trace("trajectories").size
        for slider in page.find_all("#sliders [type=range]:not(.fold *)")[:1]:
            before = page.pictures
            page.run("arguments[0].scrollIntoView({block: 'nearest'})", slider)
            page.drag(page.along(slider, 0.45), page.along(slider, 0.6), steps=4, release=False)
            wait_until(lambda n=before: page.state == "live" and page.pictures > n, model.id)
            page.mouse("Released", page.along(slider, 0.6))
            page.rest()


def test_a_notation_converts_or_says_why_and_can_be_undone(rough_page):
    page = rough_page.open("start=50,20")
    choose_notation(page, "competition-scaled")
    assert page.until("a12", "0.4").starts == [(0.5, 0.25)]
    page.find("#undo").click()
    assert page.until("K1", "100").box("K1").get_property("value") == "100"

    page.paste("model=general&a11=0")
    page.until("model", "general")
    choose_notation(page, "competition")
    assert "does not limit itself" in page.notice()
    assert page.find("#notation").get_property("value") == "general"


def test_the_reading_shows_before_apply_and_a_doubt_is_settled_by_a_click(page):
    page.open("model=custom&equations=x'=-x")
    page.type(page.find("#equations"), "r = 2\ndx/dt = r - x2\nx(0) = 3", end="")
    wait_until(lambda: "power or a product" in page.text("#read-as"))
    assert page.find("#marked mark").get_property("textContent") == "x2"
    assert page.link["equations"] == "x'=-x"
    page.find("#read-as [data-text]").click()
    assert page.until("r", "2").starts == [(3,)]
    assert "1.414" in page.text("#verdict")

    page.type(page.find("#equations"), "x' = k - sinx", end="")
    wait_until(lambda: "Slider: k" in page.text("#read-as"))
    assert "sin is read as the function" in page.text("#read-as")
    assert "k" not in page.link


def test_a_click_on_the_phase_line_starts_one_population(page):
    page.open("model=logistic")
    page.click(page.pixel(20, 2))
    wait_until(lambda: page.starts)
    assert page.starts == [pytest.approx((20,), abs=0.2)]
    assert "settled at 50" in page.rest().text("#start-list")
    assert page.visit("model=food-chain").text("#hint") == "Drag to turn the box"


def test_three_species_turn_and_take_typed_starts(page):
    page.open("model=food-chain&start=40,9,2")
    curve = page.trace("starts")
    page.drag(page.pixel(0.5, 0.5), page.pixel(0, 0.4))
    wait_until(lambda: page.link["view"] != "35,22")
    assert not np.allclose(page.rest().trace("starts"), curve)
    page.unfold("#adding")
    for box, text in zip(page.find_all("#new-start input"), ("10", "3", "1\n"), strict=True):
        box.send_keys(text)
    assert page.until("start", "40,9,2;10,3,1").trace("species 3", "time-series") is not None


def test_editing_equations(rough_page):
    page = rough_page.open("model=predator-prey&start=10,5")
    page.find("#edit-equations").click()
    assert "Neutral cycles" in page.until("model", "custom").text("#verdict")

    wrong = "x' = y\ny' = -k x + <b>"
    page.type(page.find("#equations"), wrong, "")
    page.find("#apply").click()
    assert "line 2" in wait_until(lambda: page.text("#equations-error"))
    box = page.find("#equations")
    assert (box.get_property("value"), box.get_property("selectionStart")) == (
        wrong,
        wrong.index("<"),
    )
    assert page.link["alpha"] == "1"

    page.type(box, "x' = y\ny' = −k·x", "")
    page.chord(Keys.CONTROL, Keys.ENTER)
    page.until("k", "1").find("#fit").click()
    wait_until(lambda: page.link["window"].startswith("-"))
    page.click(page.rest().pixel(-5, -3))
    wait_until(lambda: len(page.starts) == 2)
    assert page.starts[1] == pytest.approx((-5, -3), abs=0.1)
    page.driver.refresh()
    assert page.rest().text("#start-list").count("period 6.283") == 2


def test_a_link_with_bad_equations_puts_them_in_the_editor(rough_page):
    page = rough_page.open("model=custom&equations=x'=open(x)")
    assert "open" in wait_until(lambda: page.text("#equations-error"))
    assert page.find("#equations").get_property("value") == "x'=open(x)"


def test_hovering_a_late_time_finds_its_place_on_a_closed_orbit(page):
    page.open("equations=x'=y;y'=-x&start=1,0&duration=30&window=-2,2,-2,2")
    page.mouse("Moved", page.pixel(26, 1.8, "time-series"))
    assert wait_until(page.inked) == pytest.approx(page.pixel(math.cos(26), -math.sin(26)), abs=15)


def test_typed_van_der_pol_is_framed_on_its_cycle_and_offered_when_out_of_view(page):
    page.open("model=custom&equations=x'=-x;y'=-y&start=0.1,0&window=-1,1,-1,1")
    page.type(page.find("#equations"), "x' = y\ny' = 4(1 - x^2)y - x", "")
    page.find("#apply").click()
    wait_until(lambda: "Limit cycle" in page.text("#verdict"))
    assert page.rest().axes()[3] > 6.34
    assert float(page.link["duration"]) > 2 * 10.2 - 1
    assert not page.find_all("#verdict button")
    page.find("#zoom-in").click()
    wait_until(lambda: page.find_all("#verdict button"))
    page.rest().find("#verdict button").click()
    wait_until(lambda: not page.find_all("#verdict button"))
    assert page.rest().axes()[3] > 6.34
