"""The app as Dash's own server runs it, driven with nothing but `dash_duo`."""

from selenium.webdriver import Keys

from lvapp.web.server import create_app


def test_a_typed_value_changes_the_verdict(dash_duo):
    dash_duo.start_server(create_app())
    dash_duo.wait_for_contains_text("#verdict", "Stable coexistence", timeout=30)
    box = dash_duo.find_element("[data-parameter=a12] input[type=text]")
    box.send_keys(Keys.BACKSPACE * 3, "1.6", Keys.ENTER)
    dash_duo.wait_for_contains_text("#verdict", "Species 2 wins", timeout=30)
    assert dash_duo.get_logs() == []
