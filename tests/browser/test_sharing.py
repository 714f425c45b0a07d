import base64
import json
import re
from xml.etree import ElementTree

import pytest
import zxingcpp
from PIL import Image

from tests.harness.servers import wait_until

NAME = "<img src=x> $x$"


def choose(page, item):
    page.find("#share summary").click()
    page.find(f"#share {item}").click()


def test_names_are_shown_as_typed_and_the_qr_code_opens_them(page):
    page.open()
    choose(page, "[data-dialog=naming]")
    page.type(page.find("#names input"), NAME)
    page.until("name-1", NAME)
    page.preset(3).click()
    page.until("a12", "1.6")
    assert f"N₁, {NAME}" in page.text("#phase-plane")
    assert NAME in page.text("#verdict")
    assert page.find_all("main img") == []

    choose(page, "[data-dialog=sharing]")
    wait_until(lambda: any(qr.is_displayed() for qr in page.find_all("#qr")), "the code")
    assert page.find("#qr").size["height"] > 0.75 * 768
    (code,) = wait_until(lambda: zxingcpp.read_barcodes(page.screenshot()), "a legible code")
    assert code.text == page.find("#address").get_property("value") == page.driver.current_url
    page.find("[data-copy=address]").click()
    wait_until(lambda: page.text("#sharing .status") == "Copied.", "the copy")


def test_every_export_is_saved(page, tmp_path):
    page.open("start=10,10&name-1=%3Cb%3E&noise-size=0.1")
    page.export(tmp_path, ".export:not([data-only])")
    assert Image.open(tmp_path / "plane.png").width > 2000
    words = list(ElementTree.parse(tmp_path / "series.svg").getroot().itertext())
    assert {"N₁, <b> (solid)", "dN₂/dt = r₂N₂(1 − (N₂ + α₂₁N₁)/K₂)"} <= set(words)
    assert json.loads((tmp_path / "analysis.json").read_text())["regime"] == "coexistence"
    assert (tmp_path / "trajectories.csv").read_text().splitlines()[1] == "1,0,10,10"
    assert "library(deSolve)" in (tmp_path / "with_desolve.R").read_text("utf-8")
    assert "nn.Module" in (tmp_path / "with_pytorch.py").read_text()


def test_a_saved_series_names_its_right_scale(page, tmp_path):
    page.open("model=rosenzweig-macarthur&start=500,40&name-2=snails")
    page.export(tmp_path, ".export:has(#save-series-svg)")
    words = ElementTree.parse(tmp_path / "series.svg").getroot().itertext()
    assert any("snails (dashed), right scale" in text for text in words)


def test_a_file_of_too_many_rows_is_refused_with_its_limit(rough_page):
    page = rough_page.open("start=10,10&table-step=0.0001")
    choose(page, "[data-dialog=exports]")
    page.find("#save-trajectories-csv").click()
    assert "the limit is 100,000" in wait_until(lambda: page.text("#exports .status"), "a refusal")


def test_the_first_time_series_fills_its_plot_and_has_no_stray_numbers(page):
    page.open()
    assert 100 < page.axes("time-series")[3] < 2 * 70.59
    labels = {label.text for label in page.find_all("#time-series .textpoint")}
    assert labels == {"K₁", "K₂"}


@pytest.mark.parametrize("kind", ["report", "worksheet"])
def test_a_handout_prints_on_two_pages_at_most(page, kind):
    for link in ("start=10,10", "model=food-chain&start=" + ";".join(["40,9,2"] * 12)):
        page.visit(link)
        choose(page, f"#open-{kind}")
        wait_until(lambda: page.find("#print").is_displayed(), "the handout")
        pdf = base64.b64decode(page.devtools("Page.printToPDF", {})["data"])
        assert len(re.findall(rb"/Type /Page\b", pdf)) in (1, 2)
        assert ("Interpretation" in page.text("#sheet")) == (kind == "report")
        page.find("#handout .close").click()


def test_an_open_question_is_not_answered_by_an_export(rough_page):
    page = rough_page.open("quiz-seed=1")
    choose(page, "#open-report")
    assert "give the answer away" in wait_until(lambda: page.text("#handout .status"), "a refusal")
