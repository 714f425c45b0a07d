"""Taking hold of the plane: its starts, its intercepts and its equilibria."""

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys

from tests.harness.cases import FOUNDER
from tests.harness.page import PHONE
from tests.harness.servers import wait_until


def changed(page, before):
    wait_until(lambda: page.link != before, "a change")
    return {key: float(n) for key, n in page.rest().link.items() if n != before.get(key)}


def test_a_dragged_start_flips_at_the_separatrix_and_delete_removes_it(page):
    page.open(f"{FOUNDER}&start=10,90;60,20")
    page.drag(page.pixel(60, 20), page.pixel(20, 60), release=False)
    wait_until(lambda: page.text("#start-list").count("Species 2 wins") == 2, "the flip")
    page.mouse("Released", page.pixel(20, 60))
    assert page.until("selected", "2").rest().starts[1] == pytest.approx((20, 60), abs=0.5)
    ActionChains(page.driver).send_keys(Keys.DELETE).perform()
    page.until("start", "10,90").find("#undo").click()
    page.find("#undo").click()
    page.until("start", "10,90;60,20")


def test_an_intercept_sets_one_parameter_by_mouse_and_by_key(page):
    before = page.open("start=10,10").link
    page.drag(page.pixel(0, 200), page.pixel(0, 62.5), release=False)
    wait_until(lambda: "Species 2 wins" in page.text("#verdict"), "the verdict")
    assert page.slider("a12").get_property("valueAsNumber") == pytest.approx(100 / 62.5, abs=0.03)
    page.mouse("Released", page.pixel(0, 62.5))
    assert changed(page, before) == {"a12": pytest.approx(1.6, abs=0.03)}

    before = page.link
    page.drag(page.pixel(100, 0), page.pixel(150, 20))
    assert changed(page, before) == {"K1": pytest.approx(150, abs=1)}
    before = page.link
    page.find("#grip-1-1").send_keys(Keys.ARROW_UP * 2)
    wait_until(lambda: float(page.link["K2"]) > 87, "two steps")
    assert changed(page, before) == {"K2": pytest.approx(80 + 2 * 225 / 50, abs=1)}


def test_a_finger_drags_an_intercept_and_a_start(page):
    page.resize(PHONE)
    before = page.open("start=100,150").link
    page.touch(*np.linspace(page.pixel(0, 200), page.pixel(0, 125), 8).tolist())
    assert changed(page, before) == {"a12": pytest.approx(0.8, abs=0.03)}
    page.touch(*np.linspace(page.pixel(100, 150), page.pixel(110, 60), 8).tolist())
    assert page.until("selected", "1").starts == [pytest.approx((110, 60), abs=2)]
    assert page.run("return scrollY") == 0


def test_the_plane_gives_its_rates_and_an_equilibrium_its_reason(page):
    page.open("start=10,10").mouse("Moved", page.pixel(150, 100))
    place, *rates = wait_until(lambda: page.find("#probe").get_property("textContent")).split("   ")
    x, y = map(float, place.strip("()").split(","))
    shown = [float(rate.split("= ")[1].replace("−", "-")) for rate in rates]
    true = [x * (1 - (x + 0.5 * y) / 100), y * (1 - (y + 0.3 * x) / 80)]
    assert (x, y, *shown) == pytest.approx((150, 100, *true), rel=0.01)

    for at, words in (
        ((70.6, 58.8), "both eigenvalues are negative"),
        ((100, 0), "differ in sign"),
    ):
        page.click(page.pixel(*at))
        assert words in wait_until(lambda: page.text("#why"), "the reason")
    assert page.rest().starts == [(10, 10)]


def test_a_preset_keeps_a_placed_start_and_back_returns_to_a_view_or_a_model(page):
    page.open().click(page.pixel(50, 100))
    wait_until(lambda: len(page.starts) == 4)
    page.rest().preset(3).click()
    assert page.until("a12", "1.6").starts == [(60, 20), (20, 60), pytest.approx((50, 100), abs=1)]
    explored = page.link
    page.find("#views [data-page=steps]").click()
    page.until("page-view", "steps").choose("predator-prey")
    page.until("model", "predator-prey").driver.back()
    assert "Founder control" in page.until("model", "competition").text("#steps")
    page.driver.back()
    assert page.until("page-view", None).link == explored
