import json

import pytest

from tests.harness.servers import wait_until

CHART = "sweep-chart"
DRAWINGS = f"return document.querySelector('#{CHART} .js-plotly-plot').layout.meta"


def test_dragging_on_the_map_sets_both_effects_and_the_plane_follows(page):
    page.open().find("#views [data-page=sweep]").click()
    page.until("sweep-kind", "map")
    before = page.run(DRAWINGS)
    page.drag(page.pixel(0.5, 0.3, CHART), page.pixel(2, 1.5, CHART))
    wait_until(lambda: "Founder control" in page.text("#verdict"), "the verdict")
    assert [float(page.rest().link[key]) for key in ("a12", "a21")] == pytest.approx(
        [2, 1.5], abs=0.03
    )
    assert page.run(DRAWINGS) == before
    page.type(page.box("K1"), "200")
    page.until("K1", "200")
    assert "α₁₂ = 2.5" in page.text(f"#{CHART}")


def test_a_diagram_gets_its_band_takes_clicks_and_comes_back_from_its_link(rough_page, tmp_path):
    page = rough_page.open("model=rosenzweig-macarthur&page-view=sweep")
    assert "Above K = 1100" in page.text("#sweep-words")
    assert page.trace("band 0", CHART)[0].min() == pytest.approx(1100)
    page.click(page.pixel(2000, 500, CHART))
    wait_until(lambda: "Limit cycle" in page.text("#verdict"), "the verdict")

    low, high = page.find_all("#sweep-range input")
    page.type(low, "3000")
    assert "must rise" in page.notice()
    page.type(high, "3500")
    page.until("sweep-range", "3000,3500")
    page.open(page.driver.current_url.partition("#")[2])
    assert page.axes(CHART)[:2] == [3000, 3500]

    page.export(tmp_path, "[data-only=sweep]")
    assert json.loads((tmp_path / "sweep.json").read_text())["cycles"]
    assert "cycle max" in (tmp_path / "sweep.csv").read_text()


def test_the_loop_is_drawn_bit_by_bit(page):
    page.open("model=hysteresis&page-view=sweep&sweep-kind=loop")
    drawing = f"return document.querySelector('#{CHART} canvas').toDataURL()"
    first = page.run(drawing)
    wait_until(lambda: page.run(drawing) != first, "the track to grow")
    assert "jumps at r = 10.003" in page.text("#sweep-words")
    page.paste("equations=x'=r*t-x&page-view=sweep")
    wait_until(lambda: "do not repeat" in page.text("#sweep-words"), "the reason")


def test_a_map_sharpens_takes_new_axes_and_a_drag_and_is_saved_as_it_is(page, tmp_path):
    page.open("equations=x'=h%2Ba*x-x^3&h=0.3&a=1&page-view=sweep&sweep-across=h,-2,2&sweep-up=a")
    assert "bistable" in page.text(f"#{CHART}")
    page.type(page.find_all("#sweep-up input")[1], "3")
    page.until("sweep-up", "a,0,3")
    before = page.rest().run(DRAWINGS)
    page.drag(page.pixel(0.3, 1, CHART), page.pixel(-1, 2.5, CHART))
    link = page.rest().link
    assert [float(link[key]) for key in ("h", "a")] == pytest.approx([-1, 2.5], abs=0.05)
    assert page.run(DRAWINGS) == before
    page.export(tmp_path, "[data-only=sweep]")
    assert json.loads((tmp_path / "sweep.json").read_text())["complete"]


def test_an_orbit_diagram_takes_a_click_zooms_into_a_box_and_is_saved(page, tmp_path):
    page.open("model=logistic-map&page-view=sweep&sweep-parameter=r&sweep-range=2.8,4")
    page.click(page.pixel(3.2, 0.3, CHART))
    wait_until(lambda: abs(float(page.link["r"]) - 3.2) < 0.01, "the new value")
    page.rest().drag(page.pixel(3.8, 0.4, CHART), page.pixel(3.9, 0.6, CHART))
    wait_until(lambda: "sweep-window" in page.link, "the zoom")
    assert page.rest().axes(CHART)[:4] == pytest.approx([3.8, 3.9, 0.4, 0.6], abs=0.015)
    assert "3.828427, an orbit of period 3 is born" in page.text("#sweep-words")
    page.export(tmp_path, "[data-only=sweep]")
    assert "data:image/png" in (tmp_path / "sweep.svg").read_text()
    page.driver.refresh()
    page.rest().find("#sweep-out").click()
    page.until("sweep-window", None)
