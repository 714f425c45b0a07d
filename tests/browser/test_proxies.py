"""The page behind a proxy that turns it away, and in a browser that rations the address bar."""

import pytest
from selenium.webdriver import ActionChains, Keys

from tests.harness.page import Page
from tests.harness.servers import fetch, gunicorn, wait_until

SAFARI = """
    const write = history.replaceState.bind(history);
    window.writes = [];
    history.replaceState = (...given) => {
        writes.push(performance.now());
        if (window.refusing) throw new DOMException('Too many', 'SecurityError');
        write(...given);
    };"""


@pytest.fixture(scope="module")
def faulty():
    with gunicorn("tests.harness.faulty:server", WEB_CONCURRENCY="1") as server:
        yield server.url


@pytest.mark.parametrize("status", [401, 403, 302])
def test_an_ended_session_is_named_and_nothing_is_lost(rough_page, faulty, status):
    page = Page(rough_page.driver, faulty).open("start=5,5")
    fetch(f"{faulty}proxy/{status}")
    page.type(page.box("a12"), "1.6")
    wait_until(lambda: "sign in again" in page.text("#away"))
    assert page.find("#away a").get_attribute("target") == "_blank"
    fetch(f"{faulty}proxy/0")
    assert "Species 2 wins" in page.until("a12", "1.6").text("#verdict")
    assert (page.starts, page.text("#away")) == ([(5, 5)], "")


def test_a_request_that_runs_out_of_time_is_sent_three_times(rough_page, faulty):
    page = Page(rough_page.driver, faulty).open("start=5,5")
    fetch(f"{faulty}proxy/504")
    page.type(page.box("a12"), "1.6")
    assert "took too long" in page.notice()
    assert (fetch(f"{faulty}proxy/0"), page.box("a12").get_property("value")) == ("3", "1.6")
    page.type(page.box("a12"), "1.7")
    assert "Species 2 wins" in page.until("a12", "1.7").text("#verdict")


def test_the_address_is_written_within_safaris_ration_and_after_a_refusal(page):
    page.open("a12=0&start=5,5").run(SAFARI)
    page.run("arguments[0].focus()", page.slider("a12"))
    keys = ActionChains(page.driver)
    for key in (Keys.ARROW_RIGHT * 15 + Keys.ARROW_LEFT * 10) * 6:
        keys.send_keys(key).pause(0.02)  # or several would share one write
    keys.perform()
    times = page.rest().run("return writes")
    assert max(sum(start <= time < start + 30_000 for time in times) for start in times) < 90
    page.run("window.refusing = true")
    page.type(page.box("K1"), "90")
    wait_until(lambda: page.run("return writes.length") > len(times) + 1, "a refusal")
    page.run("window.refusing = false")
    assert page.until("K1", "90").starts == [(5, 5)]
