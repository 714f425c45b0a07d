"""A map in the browser: stepping along a cobweb, dragging its start, and the painter."""

import numpy as np
import pytest
from PIL import ImageFilter
from selenium.webdriver.common.keys import Keys

from tests.harness.servers import wait_until


def test_a_cobweb_goes_a_step_at_a_time_and_its_start_is_dragged(page):
    page.open("model=logistic-map&r=2&start=0.1&duration=10")
    page.chord(Keys.PAGE_DOWN)
    page.until("plane-time", "1").chord(Keys.ARROW_RIGHT)
    stairs = page.until("plane-time", "2").trace("trajectories")
    assert stairs[1, :5] == pytest.approx([0, 0.18, 0.18, 0.2952, 0.2952])
    assert "0.2952" in page.text("#readout")
    page.find("#step-back").click()
    page.until("plane-time", "1").drag(page.pixel(0.1, 0), page.pixel(0.8, 0.1))
    assert page.rest().starts[0][0] == pytest.approx(0.8, abs=0.01)
    page.click(page.pixel(0.3, 0.8))
    wait_until(lambda: len(page.rest().starts) == 2)
    page.chord(Keys.ARROW_RIGHT)
    page.until("plane-time", "2").find("#play").click()
    page.until("plane-time", "10").unfold("#layers")
    page.find("#iterate").send_keys("2")
    assert page.until("plane-iterate", "2").trace("iterate").size


@pytest.mark.parametrize(
    "link",
    [
        "model=ricker&K=100&r=2.3&start=10&duration=30&show=twin&plane-iterate=2",
        "model=nicholson-bailey-capacity&K=55&r=0.7&start=40,4&duration=40",
    ],
)
def test_the_painter_draws_a_map_as_plotly_does(page, link):
    slider = page.open(link).slider("K")
    page.drag(page.along(slider, 0.3), page.along(slider, 0.38), release=False)
    wait_until(lambda: page.state == "live")
    live = page.screenshot()
    page.mouse("Released", page.along(slider, 0.38))
    shots = (live, page.rest().screenshot())
    a, b = (np.array(one.filter(ImageFilter.BoxBlur(1)), int)[:, 320:] for one in shots)
    assert (abs(a - b).max(axis=2) > 48).sum() < 30
