"""Choosing axes, clicking in them, and playing a field that moves."""

import numpy as np
import pytest
from selenium.webdriver.support.select import Select

from tests.harness.servers import wait_until

SEIR = "equations=S'=-S*I;E'=S*I-E/4;I'=E/4-I/5;R'=I/5&start=0.9,0.06,0.04,0&duration=80"
FORCED = "equations=x'=cos(t)-x;y'=x-y&start=1,0&duration=20"


def test_axes_are_chosen_and_a_click_follows_them(page):
    page.open(SEIR)
    page.find("#choose-axes").click()
    Select(page.find("#axis-1")).select_by_value("R")
    page.until("plane-axes", "R;I").find("#axis-log-2").click()
    page.until("plane-log", "y").find("#axes .close").click()
    page.click(page.pixel(0.5, 0.01))
    wait_until(lambda: page.starts[1:])
    assert page.rest().starts[1] == pytest.approx((0.9, 0.06, 0.01, 0.5), rel=0.05)

    page.find("#choose-axes").click()
    page.type(page.find("#axis-text-1"), "E+I")
    page.until("plane-axes", "E+I;I").find("#axes .close").click()
    page.click(page.pixel(0.25, 0.001))
    assert "does not define a start" in wait_until(page.notice)
    assert len(page.starts) == 2


def test_a_solution_is_clicked_and_dragged_in_a_slope_field(page):
    def starts_at(y, x):
        last = page.rest().link["start"].split(";")[-1]
        return [float(n) for n in last.split("@")] == pytest.approx([y, x], abs=0.03)

    page.open("equations=dy/dx=x-y&start=1&duration=4&window=-2,5")
    page.click(page.pixel(2, 3))
    wait_until(lambda: starts_at(3, 2))
    page.drag(page.pixel(2, 3), page.pixel(3, -1))
    wait_until(lambda: starts_at(-1, 3))
    page.mouse("Moved", page.pixel(1, 4))
    rate = wait_until(lambda: page.text("#probe")).rpartition("= ")[2]
    assert float(rate.replace("−", "-")) == pytest.approx(-3, abs=0.05)


def test_the_field_moves_during_play_and_stays_where_it_is_paused(page):
    page.open(FORCED)
    page.find("#play").click()
    frames = "return performance.getEntries().filter(e => e.name.includes('draft/moment')).length"
    wait_until(lambda: page.run(frames) > 3)
    page.find("#play").click()
    moment = float(wait_until(lambda: page.link.get("plane-time")))
    assert np.nanmean(page.rest().trace("nullcline 1")[0]) == pytest.approx(
        np.cos(moment), abs=1e-4
    )
    assert not page.find("#undo").is_enabled()
