"""Choosing the curves of the time series, and the controls of a large system."""

SIR = "equations=S'=-new;I'=new-g*I;R'=g*I;new=b*S*I&b=0.6&g=0.2&start=0.99,0.01,0&duration=60"
CHAIN = "equations=" + ";".join(f"x{i}'=a{i}-b{i}*x{i}" for i in range(1, 9))


def test_curves_are_shown_hidden_typed_and_undone(tab):
    page = tab.open(SIR)
    for key in (3, 0):
        page.find_all("#legend button")[key].click()
        page.rest()
    page.until("series-show", "I;R;new")
    page.find("#curves summary").click()
    box = page.find("#new-curve input")
    page.type(box, "I + Q")
    page.rest()
    assert "nothing called Q" in page.text("#new-curve")
    assert box.get_attribute("value") == "I + Q"
    page.type(box, "I+R")
    page.until("series-show", "I;R;new;I+R")
    page.find("#undo").click()
    page.until("series-show", "I;R;new")


def test_a_group_of_sliders_stays_open_while_its_values_change(page):
    page.open(CHAIN)
    assert page.box("a1").is_displayed()
    assert not page.box("a3").is_displayed()
    page.find(".group-3 summary").click()
    page.type(page.box("a3"), "2")
    page.until("a3", "2")
    page.rest()
    assert page.box("a3").is_displayed()


def test_a_textbook_model_offers_curves_once_the_pointer_is_on_the_series(page):
    page.open()
    assert not page.find("#curves summary").is_displayed()
    page.mouse("Moved", page.pixel(15, 30, "time-series"))
    page.find("#curves summary").click()
    page.find_all("#curve-offers button")[0].click()
    page.until("series-show", "N2")


def test_the_time_of_a_start_is_read_and_edited(page):
    page.open("equations=dy/dx=x-y&start=2@1.5&duration=5&selected=1")
    assert page.find(".selected .moment input").get_attribute("value") == "1.5"
    page.type(page.find(".selected .moment input"), "3")
    page.until("start", "2@3")
