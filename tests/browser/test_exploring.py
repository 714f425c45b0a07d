import numpy as np
import pytest
from selenium.webdriver import Keys

from tests.harness.page import PHONE
from tests.harness.servers import wait_until


def test_the_first_screen_is_complete_and_needs_nothing_from_elsewhere(page):
    page.open()
    assert "Stable coexistence" in page.text("#verdict")
    assert "100 > 40" in page.text("#verdict")
    assert "(70.59, 58.82) stable node −0.441, −1" in page.text("#equilibria")
    assert page.text("#start-list").count("Both persist") == 3
    assert page.pictures >= 1
    boxes = "[document.documentElement, ...document.querySelectorAll('#controls, .results')]"
    assert page.run(f"return {boxes}.every(box => box.scrollHeight <= box.clientHeight)")
    fetched = page.run("return performance.getEntriesByType('resource').map(r => r.name)")
    assert all(address.startswith(page.url) for address in fetched)
    assert page.driver.get_cookies() == []


def test_presets(page):
    page.open()
    for number, verdict in enumerate(
        ["Species 1 wins", "Species 2 wins", "Founder control", "Neutral"], 1
    ):
        page.preset(number).click()
        assert verdict in page.rest().text("#verdict")
    assert page.trace("line of equilibria") is not None
    page.preset(6).click()
    assert page.until("K2", "5.8").slider("K2").get_property("max") == "20"


def test_quick_clicks_all_count_and_the_axes_hold_still(page):
    axes = page.open("model=competition").axes()
    wanted = [(30 + 25 * i, 20 + 37 * (i % 5)) for i in range(8)]
    for at in [page.pixel(*point) for point in wanted]:
        page.click(at)
    wait_until(lambda: len(page.starts) == 8)
    assert np.array(page.starts) == pytest.approx(np.array(wanted), abs=0.6)
    assert page.rest().axes() == axes
    assert page.trace("starts").shape == (2, 8)

    page.click(page.pixel(0, 150))
    wait_until(lambda: len(page.starts) == 9)
    assert page.starts[-1][0] == 0


def test_zooming_and_panning_redraw_the_field_and_add_nothing(page):
    before = page.open().link
    page.mouse("Wheel", page.pixel(150, 100), deltaX=0, deltaY=-300)
    wait_until(lambda: page.link["window"] != before["window"])
    zoomed = page.rest().link["window"]
    page.drag(page.pixel(200, 150), page.pixel(150, 100))
    wait_until(lambda: page.link["window"] != zoomed)
    left, right, bottom, top = page.rest().axes()
    x, y = page.trace("field")
    assert left > 40
    assert [np.nanmin(x), np.nanmax(x)] == pytest.approx([left, right], abs=8)
    assert [np.nanmin(y), np.nanmax(y)] == pytest.approx([bottom, top], abs=8)
    assert page.link["start"] == before["start"]
    page.find("#fit").click()
    axes = page.until("window", before["window"]).axes()

    page.drag(page.pixel(100, 100), page.pixel(150, 150))  # into negative populations
    wait_until(lambda: page.rest().axes() == pytest.approx(axes))


def test_typing_editing_removing_and_undoing_starts(page):
    page.open("start=10,10").unfold("#adding")
    first, second = page.find_all("#new-start input")
    first.send_keys("0,5")
    second.send_keys("1e−20", Keys.ENTER)
    page.until("start", "10,10;0.5,1e-20")
    page.find("#start-list .number").click()
    page.type(page.until("selected", "1").find("#start-list input"), "42")
    page.until("start", "42,10;0.5,1e-20")
    page.remove(0)
    page.until("start", "0.5,1e-20")
    page.find("#clear").click()
    page.until("start", None)
    page.find("#undo").click()
    page.chord(Keys.CONTROL, "z")
    page.until("start", "42,10;0.5,1e-20")
    page.find("#redo").click()
    page.until("start", "0.5,1e-20")
    page.find("#fill").click()
    wait_until(lambda: len(page.starts) == 31)
    assert page.rest().trace("starts").shape == (2, 31)


def test_exact_values_are_neither_snapped_nor_clamped(page):
    page.open()
    page.type(page.box("a12"), "0,537", Keys.TAB)
    page.until("a12", "0.537")
    page.slider("a12").send_keys(Keys.ARROW_RIGHT)
    page.until("a12", "0.55")
    page.type(page.box("K1"), "5000")
    page.until("K1", "5000")
    assert page.slider("K1").get_property("valueAsNumber") == 5000
    assert page.axes()[1] > 5000


@pytest.mark.parametrize("text", ["", "<b>x</b>", "−5"])
def test_a_bad_value_is_named_and_the_work_stays(rough_page, text):
    page = rough_page.open("start=33,44")
    link, curve = page.link, page.trace("trajectories")
    page.type(page.box("K1"), text)
    assert "K₁" in page.notice()
    assert text in page.notice()
    assert page.box("K1").get_attribute("aria-invalid")
    assert page.link == link
    assert np.array_equal(page.trace("trajectories"), curve, equal_nan=True)
    page.type(page.box("K1"), "90")
    assert not page.until("K1", "90").text("#notice-text")


def test_the_limit_on_trajectories(page):
    page.open("start=" + ";".join(f"{1 + i / 7},{1 + i / 9}" for i in range(200)))
    page.click(page.pixel(250, 200))
    assert "200" in page.notice()
    assert len(page.starts) == len(page.find_all("#start-list li")) == 200


def test_selection_is_shared_by_both_plots_and_the_list(page):
    page.open("start=10,10;20,60;80,5")

    def assert_selected(number, start):
        page.until("selected", str(number))
        assert page.text("#start-list .selected .number") == str(number)
        assert page.trace("selected")[:, 0] == pytest.approx(start)
        assert page.trace("selected 1", "time-series")[1, 0] == pytest.approx(start[0])

    page.find_all("#start-list .number")[0].click()
    assert_selected(1, (10, 10))
    page.click(page.pixel(20, 60))
    assert_selected(2, (20, 60))
    page.click(page.pixel(2, 92.05, "time-series"))
    assert_selected(3, (80, 5))
    assert len(page.starts) == 3


def test_hovering_a_time_marks_the_state_in_the_plane(page):
    page.open("start=5,0&duration=10")
    page.mouse("Moved", page.pixel(3, 120, "time-series"))
    logistic = 100 / (1 + 19 * np.exp(-3))
    assert wait_until(page.inked) == pytest.approx(page.pixel(logistic, 0), abs=3)


def test_the_address_restores_everything(page):
    page.open()
    page.unfold("#layers").find("#log-scale").click()
    page.until("scale", "log").unfold("#layers").find("#show-signs").click()
    page.type(page.until("show", "signs").find("#duration"), "12")
    link = page.until("duration", "12").link
    assert (link["scale"], link["show"]) == ("log", "signs")
    page.driver.refresh()
    assert page.rest().link == link
    assert page.trace("signs 1") is not None
    assert page.axes("time-series")[1] == 12

    page.paste("a12=1.6&a21=1.2&start=1,2")
    assert "Founder control" in page.until("K1", "100").text("#verdict")
    page.paste("K1=0&a12=0.25&start=1,2")
    assert "K1" in page.notice()
    assert page.until("K1", "100").link["a12"] == "0.25"
    page.paste("model=rossler")
    wait_until(lambda: "rossler" in page.notice())
    assert page.until("model", "competition").starts == [(1, 2)]


def test_a_phone_taps_once_and_keeps_the_plane_in_sight(page):
    page.resize(PHONE)
    page.open("model=competition")
    assert page.run("return document.documentElement.scrollWidth") == PHONE[0]
    page.touch(page.pixel(150, 100))
    wait_until(lambda: page.starts)
    assert page.rest().starts == [pytest.approx((150, 100), abs=2)]

    slider = page.slider("a21")
    page.run("arguments[0].scrollIntoView({block: 'end'})", slider)
    page.touch(*(page.along(slider, share) for share in np.linspace(0.15, 0.9, 10)))
    wait_until(lambda: "Species 1 wins" in page.text("#verdict"))
    assert 0 < page.pixel(0, 200)[1] < page.pixel(0, 0)[1] < page.along(slider, 0)[1]
