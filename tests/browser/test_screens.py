"""The page in the room that browsers really leave."""

import numpy as np
import pytest

from tests.harness.page import PHONE
from tests.harness.servers import wait_until

SIZES = ((1366, 650), (1920, 950), (1024, 768), (683, 325), (844, 340), (390, 664), (800, 600))
HIDDEN_PLANE = """
    const plane = document.querySelector('#phase-plane');
    const shows = (element, x, y) => element.contains(document.elementFromPoint(x, y));
    return [...document.querySelectorAll('#controls [type=range]')].filter(slider => {
        scrollTo(0, 0);
        slider.scrollIntoView({block: 'nearest'});
        const p = plane.getBoundingClientRect(), s = slider.getBoundingClientRect();
        return !(shows(slider, s.x + s.width / 2, s.y + s.height / 2) && p.height > 200
            && shows(plane.parentElement, p.left + 1, p.top + 1)
            && shows(plane.parentElement, p.right - 1, p.bottom - 1));
    }).map(slider => slider.parentElement.parentElement.textContent);"""
CLIPPED = """
    const context = document.createElement('canvas').getContext('2d');
    const fields = document.querySelectorAll('html, #menu b, #notation, input[type=text]');
    return [...fields].filter(field => field.checkVisibility({visibilityProperty: true}))
        .filter(field => {
            if (!field.selectedOptions) return field.scrollWidth > field.clientWidth;
            const {fontWeight, fontSize, fontFamily} = getComputedStyle(field);
            context.font = `${fontWeight} ${fontSize} ${fontFamily}`;
            const {width} = context.measureText(field.selectedOptions[0].text);
            return width + 26 > field.clientWidth;
        }).map(field => field.value ?? 'the page');"""
CUT_SHORT = """
    return [...document.querySelectorAll('.facts span, .fate > *, .key span')]
        .filter(words => words.scrollWidth > words.clientWidth).map(words => words.textContent);"""
CONTROLS = """
    return [...document.querySelectorAll('button, input, select, summary, textarea')].filter(
        control => control.checkVisibility({visibilityProperty: true})).length;"""


@pytest.mark.parametrize("size", SIZES)
def test_the_whole_plane_is_beside_each_slider_and_nothing_is_clipped(page, size):
    page.resize(size)
    for link in (
        "model=rosenzweig-macarthur&start=1712.5,40.25&selected=1",
        "model=food-chain&page-view=steps",
    ):
        page.visit(link).run("experiment.open = true")
        assert (page.run(HIDDEN_PLANE), page.run(CLIPPED)) == ([], []), link
    assert page.visit("model=competition&projector=1").run(CLIPPED) == []


@pytest.mark.parametrize("size", [(1366, 650), (390, 664), (844, 340)])
def test_no_number_or_key_is_cut_short(page, size):
    page.resize(size)
    for link in ("model=predator-prey&start=10,5", "model=food-chain&start=40,9,2&duration=7"):
        assert page.visit(link).run(CUT_SHORT) == [], link


def test_the_first_screen_is_spare_and_has_room_for_the_series(page):
    page.resize((1366, 650))
    assert page.open().run(CONTROLS) <= 40
    assert (
        page.run(
            "return document.querySelector('#time-series .js-plotly-plot')._fullLayout._size.h"
        )
        >= 200
    )
    x, y = page.trace("trajectories")
    assert (np.nanmax(x) > 0.7 * page.axes()[1], np.nanmax(y) > 0.7 * page.axes()[3]) == (
        True,
        True,
    )


def test_on_a_phone_a_slider_is_in_sight_and_a_swipe_scrolls_from_anywhere(page):
    page.resize((PHONE[0], 664))
    link = page.open("start=10,10").link
    assert page.along(page.slider("r1"), 0.5)[1] < 650
    for x, y in (page.pixel(200, 100), page.along(page.slider("r1"), 0.9)):
        page.touch(*((x, y - 12 * step) for step in range(9)))
        wait_until(lambda: page.run("return scrollY") > 40, "the scroll")
        assert page.rest().link == link
        wait_until(lambda: page.run("const was = scrollY; scrollTo(0, 0); return !was"), "the top")
    assert page.slider("r1").get_property("valueAsNumber") == 1
    page.touch(page.along(page.slider("r1"), 1))
    page.until("r1", "3")


def test_in_a_frame_the_wheel_is_the_hosts_until_the_plane_is_clicked(rough_page):
    page = rough_page  # the host has no icon
    page.driver.get(f"{page.url}healthz")
    page.run(
        """document.body.outerHTML = `<body style="margin: 0; height: 3000px">
            <iframe src="./#start=10,10" width=800 height=600 style="border: 0"></iframe>`"""
    )
    page.driver.switch_to.frame(0)
    window, at = page.rest().link["window"], page.pixel(200, 100)
    page.mouse("Wheel", at, deltaX=0, deltaY=120)
    wait_until(lambda: page.run("return parent.scrollY"), "the host to scroll")
    assert page.rest().link["window"] == window
    wait_until(lambda: page.run("const was = parent.scrollY; parent.scrollTo(0, 0); return !was"))
    page.click(at)
    wait_until(lambda: len(page.starts) == 2)
    page.rest().mouse("Wheel", at, deltaX=0, deltaY=-120)
    wait_until(lambda: page.link["window"] != window, "the zoom")
