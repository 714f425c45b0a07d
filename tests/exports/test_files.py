import csv
import io
import json
from html import unescape
from itertools import product
from urllib.parse import quote

import numpy as np
import plotly.graph_objects as go
import pytest

from lvapp.exports.images import images_of
from lvapp.exports.sharing import embed_snippet, qr_code
from lvapp.exports.table import trajectories_csv
from lvapp.figures.look import Look
from lvapp.link import read_link, write_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.page.picture import Picture
from lvapp.page.share.handouts import report
from lvapp.page.sliders import sliders
from lvapp.switching import switched
from tests.harness.cases import FOUNDER, analyse
from tests.harness.pictures import picture

NAMES = ["<img src=x>", "=1+1", "$x$", '"); import os', "a,b;c&d=e#f%41", "{{7*7}}\\1", "草履虫"]


def rows_of(link):
    return list(csv.reader(io.StringIO(trajectories_csv(analyse(link)).removeprefix("\ufeff"))))


def test_the_table_is_the_logistic_curve():
    header, *rows = rows_of("model=logistic&start=1;80&duration=20")
    number, times, sizes = np.array(rows, dtype=float).T
    start = np.where(number == 1, 1, 80)
    assert header == ["trajectory", "time", "N (population)"]
    assert sizes == pytest.approx(50 / (1 + (50 / start - 1) * np.exp(-times / 2)), rel=1e-6)


def test_a_closed_orbit_keeps_its_quantity_to_the_last_row_and_a_blow_up_has_none_after_it():
    _, times, x, y = np.array(rows_of("model=predator-prey&start=10,5&duration=99")[1:], float).T
    assert times[-1] == 99
    assert np.ptp(0.075 * x - 1.5 * np.log(x) + 0.1 * y - np.log(y)) < 1e-6
    assert float(rows_of("model=custom&equations=x'=x^2&start=1&duration=2")[-1][1]) <= 1


@pytest.mark.parametrize("name", NAMES)
def test_a_name_travels_in_the_link_and_stays_text(name):
    link = f"{FOUNDER}&start=60,20&name-1={quote(name, '')}&page-view=steps&quiz-answer=coexistence"
    scenario = read_link(link)
    assert read_link(write_link(scenario)).model.states[0].meaning == name
    assert switched(scenario, CATALOGUE["general"]).model.states[0].meaning == name
    assert rows_of(link)[0][2] == f"N1 ({name})"

    drawn, controls = picture(scenario), sliders(Picture(scenario))[0]
    handout, _ = report(scenario, "http://example.org/", blank=False)
    for markup in (drawn["verdict"], drawn["steps"], drawn["activity"], handout):
        assert name in unescape(markup)
        assert "<img src=x" not in markup
    assert getattr(controls, "aria-label") == name
    figures = json.dumps([drawn["plane"], images_of(analyse(link))], ensure_ascii=False)
    assert not set("<>$") & set(figures)
    assert unescape(drawn["plane"]["layout"]["annotations"][0]["text"]) == f"N₁, {name}"


def test_an_image_is_a_valid_figure_with_the_system_as_its_caption():
    for figure in images_of(analyse("start=10,10&step-method=euler")).values():
        notes = [note.text.replace("\xa0", " ") for note in go.Figure(figure).layout.annotations]
        assert "dN₁/dt = r₁N₁(1 − (N₁ + α₁₂N₂)/K₁)" in notes
        assert "α₁₂ = 0.5,  α₂₁ = 0.3" in notes[-1]


def test_a_worksheet_has_the_question_and_no_answer():
    sheet, figures = report(read_link(f"{FOUNDER}&start=60,20"), "http://example.org/", blank=True)
    assert "α₁₂ = 1.6" in sheet
    assert not any(word in sheet.lower() for word in ("founder", "saddle", "wins", "href"))
    assert not any(t["x"]["bdata"] for f in figures.values() for t in f["data"])


def test_a_snippet_cannot_be_broken_out_of_and_a_long_link_has_no_code():
    assert embed_snippet('http://example.org/"><script>').count("<") == 2
    assert qr_code(f"http://example.org/#{'1' * 3000}") is None


@pytest.mark.parametrize("look", ["dark", "1.7"])
def test_a_look_changes_no_number(look):
    scenario, scale = read_link(f"{FOUNDER}&start=60,20"), Look.read(look).scale or 1
    usual = picture(scenario, (600, 500), (400, 200))["plane"]
    sizes = (round(600 * scale), round(500 * scale)), (400, 200)
    other = picture(scenario, *sizes, look)["plane"]
    assert [t["x"] for t in other["data"]] == [t["x"] for t in usual["data"]]
    layout = go.Figure(other).layout
    assert layout.xaxis.tickfont.size == round(12 * scale)
    assert (layout.paper_bgcolor == "#ffffff") == (look != "dark")


def test_the_report_answers_what_the_worksheet_asks():
    document, _ = report(read_link(f"{FOUNDER}&start=60,20"), "http://example.org/", blank=False)
    assert "the N₂ axis at K₁/α₁₂ = 62.5" in document
    for first, second in product(("rises", "falls"), repeat=2):
        assert document.count(f"N₁ {first} and N₂ {second}") == 1
    assert "<td>−1.5</td><td>0.5</td>" in document, "at (100, 0), J is triangular with −1 and −0.5"
    _, figures = report(read_link(FOUNDER), "http://example.org/", blank=True)
    assert all(figure["layout"]["xaxis"]["showgrid"] for figure in figures.values())
