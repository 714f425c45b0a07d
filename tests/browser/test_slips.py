"""What a control shows is what the picture has, and no slip loses work."""

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

from lvapp.analysis import Analysis
from lvapp.link import read_link
from tests.harness.page import PHONE
from tests.harness.servers import wait_until

TYPED = "equations=x'=r*x*(1-(x+y)/K1);y'=y*(2-y)&r=0.5&K1=120&start=10,1;20,3"


def press(page, *keys):
    ActionChains(page.driver).send_keys(*keys).perform()


def value(element):
    return element.get_property("value")


def apply(page, text):
    page.type(page.find("#equations"), text, "")
    page.find("#apply").click()


def test_a_press_on_the_plane_applies_what_is_typed(page):
    page.open("start=10,10")
    page.type(page.box("K2"), "90", "")
    page.click(page.pixel(150, 100))
    wait_until(lambda: len(page.starts) == 2)
    assert value(page.until("K2", "90").box("K2")) == "90"
    assert page.starts[1] == pytest.approx((150, 100), abs=2)


@pytest.mark.parametrize(("key", "before"), [("K1", "100"), ("duration", "30")])
def test_ctrl_z_in_a_box_undoes_its_applied_value(page, key, before):
    page.open()
    box = page.find("#duration") if key == "duration" else page.box(key)
    page.type(box, "120")
    page.until(key, "120").chord(Keys.CONTROL, "z")
    page.until(key, before)
    wait_until(lambda: value(box) == before, "the box to follow")
    page.type(box, "55", "")
    page.chord(Keys.CONTROL, "z")
    assert page.rest().link[key] == before


def test_a_menu_lets_go_of_the_keys_after_a_choice(page):
    page.open().unfold("#more")
    Select(page.find("#notation")).select_by_value("general")
    page.until("model", "general")
    press(page, Keys.PAGE_DOWN, "c")
    assert page.until("start", None).link["model"] == "general"


def test_the_axes_and_the_duration_follow_typed_values(page):
    page.open()
    for name, text in (("r1", "0.039"), ("r2", "0.03"), ("K1", "20"), ("K2", "30")):
        page.type(page.box(name), text)
        page.until(name, text)
    _, right, _, top = page.axes()
    assert 20 < right < 80
    assert 30 < top < 90
    (*_, focus) = Analysis(read_link(page.driver.current_url)).trajectories
    assert focus.solution.end[0] == pytest.approx((20 - 0.5 * 30) / (1 - 0.5 * 0.3), rel=0.02)
    window = page.link["window"]
    page.drag(*(page.along(page.slider("K2"), share) for share in (0.2, 0.8)))
    wait_until(lambda: page.link["K2"] != "30")
    assert page.rest().link["window"] == window


def test_typed_axes_and_a_typed_duration_stay(rough_page):
    page = rough_page
    page.open().unfold("#layers").find("#layers [data-dialog=axes]").click()
    boxes = page.find_all("#axis-ends input")
    page.type(boxes[1], "-1")
    assert "N₁: the upper end" in wait_until(lambda: page.text("#axes-status"))
    page.type(boxes[1], "1000/4")
    page.until("window", "0,250,0,220").type(page.find("#duration"), "12")
    for name, text in (("r1", "1/50"), ("K1", "20")):
        page.type(page.box(name), text)
    link = page.until("K1", "20").link
    assert (link["r1"], link["window"], link["duration"]) == ("0.02", "0,250,0,220", "12")


def test_a_number_typed_at_a_slider_goes_into_its_box(page):
    page.open("K1=123&start=10,10").run("arguments[0].focus()", page.slider("a12"))
    press(page, "2", ".", "5", Keys.ENTER)
    assert page.until("a12", "2.5").link["K1"] == "123"


def test_a_row_is_removed_by_a_sign_that_shows_and_one_at_a_time(page):
    page.resize(PHONE)
    page.open("start=10,10;20,20;30,30")
    assert all(sign.is_displayed() for sign in page.find_all("#start-list .remove"))
    page.resize((1366, 768))
    box = page.run("return arguments[0].getBoundingClientRect()", page.rest().find(".remove"))
    for count in (1, 2):
        for kind in ("Moved", "Pressed", "Released"):
            page.mouse(kind, (box["x"] + 9, box["y"] + 9), clickCount=count)
        wait_until(lambda: len(page.rest().find_all("#start-list li")) < 3)
    page.type(page.box("K1"), "90")
    assert page.until("K1", "90").starts == [(20, 20), (30, 30)]


def test_back_returns_to_the_last_view_after_a_long_spell_of_changes(page):
    page.open("a12=0&start=5,5").run("arguments[0].focus()", page.slider("a12"))
    keys = ActionChains(page.driver)
    for key in Keys.ARROW_RIGHT * 60:
        keys.send_keys(key).pause(0.02)
    keys.perform()
    page.until("a12", "0.6").find("#views [data-page=steps]").click()
    page.until("page-view", "steps").driver.back()
    assert page.until("page-view", None).link["a12"] == "0.6"


def test_unapplied_equations_outlast_a_reload_an_example_and_an_undo(page):
    draft = "x' = x (1 - x"
    page.open(TYPED).type(page.find("#equations"), draft, "")
    page.driver.refresh()
    wait_until(lambda: page.state == "rest" and value(page.find("#equations")) == draft, "the text")
    for control in (page.preset(1), page.find("#undo")):
        control.click()
        wait_until(page.find("#unapplied").is_displayed, "the offer")
        page.rest().find("#unapplied").click()
        assert value(page.find("#equations")) == draft


def test_a_slip_in_a_name_is_asked_about_and_its_value_comes_back(page):
    page.open(TYPED).type(page.find("#equations"), "x'=r*x*(1-(x+y)/k1);y'=y*(2-y)", "")
    wait_until(lambda: "Did you mean K₁?" in page.text("#read-as"), "the question")
    page.find("#apply").click()
    wait_until(lambda: "Did you mean K₁?" in page.text("#applied-notes"), "the note")
    page.find("#applied-notes [data-text]").click()
    assert page.until("K1", "120").text("#applied-notes") == ""


def test_the_starts_of_variables_that_come_back_do_too(page):
    apply(page.open(TYPED), "x'=r*x*(1-x/K1)")
    wait_until(lambda: len(page.rest().starts[0]) == 1)
    apply(page, "x'=r*x*(1-(x+y)/K1);y'=y*(2-y)")
    assert page.until("start", "10,1;20,3").link["r"] == "0.5"
