import csv
import io
import json
import re
import tracemalloc
from html import unescape
from itertools import product
from urllib.parse import quote

import numpy as np
import plotly.graph_objects as go
import pytest

from lvapp.errors import InputError
from lvapp.explain.comparison import comparison_table
from lvapp.exports.images import caption_of, images_of
from lvapp.exports.record import analysis_record
from lvapp.exports.sharing import embed_snippet, qr_code
from lvapp.exports.table import measures_csv, noise_csv, trajectories_csv, values_csv
from lvapp.figures.look import Look
from lvapp.link import read_link, write_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.page.explore.values import value_table
from lvapp.page.markup import markup_of
from lvapp.page.picture import Picture
from lvapp.page.share.handouts import report
from lvapp.page.sliders import sliders
from lvapp.page.switching import switched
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


def records_of(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


@pytest.mark.parametrize("write", [trajectories_csv, measures_csv, values_csv])
def test_a_run_that_was_cut_short_is_marked_in_every_table(write):
    """From x₀, x′ = x² reaches infinity at 1/x₀, and from below 0 it never does."""
    link = "model=custom&equations=x'=x^2&duration=3"
    rows = records_of(write(analyse(f"{link}&start=-1;0.5")))
    cut = [row for row in rows if row.get("trajectory", "2") == "2"]
    assert [float(row["cut_short_at"]) for row in cut] == pytest.approx([2] * len(cut), rel=1e-4)
    assert "infinity" in cut[0]["reason"]
    assert not any(row["cut_short_at"] for row in rows if row not in cut)
    assert "cut_short_at" not in write(analyse(f"{link}&start=-1"))


def test_the_caption_and_the_table_on_the_page_say_so_too():
    analysis = analyse("model=custom&equations=x'=x^2&duration=3&start=0.5")
    assert "Start 1 was cut short at t = 2" in str(images_of(analysis)["series"]["layout"])
    assert "cut short at t = 2" in markup_of(value_table(analysis, 500))


@pytest.mark.parametrize(
    ("more", "time", "reason"),
    [
        ("table-step=0.0001", 5, "at most 50000 steps"),
        ("step-method=euler&step-size=0.001&table-step=1", 5, "at most 5000 steps"),
        ("step-method=euler&step-size=1&run-events=4,1,*2", 4, "first event"),
    ],
)
def test_a_table_of_values_says_why_it_stops_early(more, time, reason):
    first = records_of(values_csv(analyse(f"model=logistic&start=5&duration=10&{more}")))[0]
    assert (float(first["cut_short_at"]), reason in first["reason"]) == (time, True)


def test_random_runs_that_end_early_are_marked():
    analysis = analyse("model=logistic&r=1&start=5&duration=1e6&noise-size=0.1")
    *_, last = records_of(noise_csv(analysis, analysis.ensemble))
    assert float(last["time"]) == float(last["cut_short_at"]) < 1e6


@pytest.mark.parametrize(("step", "complete"), [(1, True), (0.0001, False)])
def test_a_record_says_whether_its_table_reaches_the_end(step, complete):
    record = analysis_record(read_link(f"start=5,5&duration=10&table-step={step}"))
    assert record["trajectories"][0]["table_complete"] == complete


def test_the_values_have_the_names():
    analysis = analyse("start=10,10&name-1=oak&name-2=%3Dash")
    assert values_csv(analysis).splitlines()[0] == "t,N1 (oak),N2 (=ash)"
    assert "N₁, oak" in markup_of(value_table(analysis, 5))


KEPT = "&".join(f"kept-{n}=a12:0.{n}" for n in range(1, 7))


def test_too_many_rows_are_refused_before_anything_is_solved(monkeypatch):
    monkeypatch.delattr("lvapp.analysis.run_starts")
    with pytest.raises(InputError, match="210,007 rows: the limit is 100,000"):
        trajectories_csv(analyse(f"start=10,10&duration=30&table-step=0.001&{KEPT}"))


@pytest.mark.slow
def test_the_longest_file_is_whole_and_takes_little_memory():
    analysis = analyse(f"start=10,10&duration=14&table-step=0.001&{KEPT}")
    assert len(analysis.kept) == 6
    tracemalloc.start()
    text = trajectories_csv(analysis)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (text.count("\n"), peak < 40e6) == (1 + 7 * 14_001, True)


def test_a_caption_lists_only_the_events_that_act():
    events = "run-events=5,1,*2;10,1,*3;11,1,*4"
    lines = " ".join(
        caption_of(read_link(f"duration=10&{events}&kept-1=run-events:7,2,+1;10,2,+2"))
    )
    assert re.findall(r"at t = (\d+)", lines) == ["5", "7"]
    assert "at t" not in report(read_link("duration=10&run-events=10,1,*3"), "", blank=True)[0]


@pytest.mark.parametrize(
    ("link", "starts"),
    [
        ("start=10;20&kept-1=K:80&selected=1", ["10", "10"]),
        ("start=10;20&kept-1=K:80/start:10", ["20", "20"]),
        ("start=20&kept-1=K:80/start:5&kept-2=start:7", ["20", "20", "20"]),
        ("start=20&kept-1=start:5", ["5", "20"]),  # nothing else differs
    ],
)
def test_kept_runs_are_compared_from_one_start(link, starts):
    analysis = analyse(f"model=logistic&r=1&K=50&duration=1&{link}")
    rows = {name: cells for name, *cells in comparison_table(analysis)}
    first, capacity = float(starts[0]), float(rows.get("K", [50])[0])
    assert rows["from"] == starts
    assert float(rows["at the end"][0]) == pytest.approx(
        capacity / (1 + (capacity / first - 1) / np.e), rel=1e-3
    )


@pytest.mark.parametrize(
    ("count", "more", "strong"), [(4, "", 4), (4, "&selected=2", 2), (12, "&selected=10", 10)]
)
def test_a_worksheet_and_its_key_are_about_the_same_starts(count, more, strong):
    starts = ";".join(f"{n}0,5" for n in range(1, count + 1))
    scenario = read_link(f"start={starts}&effort-1=0.1{more}")
    sheet, key = (report(scenario, "", blank)[0] for blank in (True, False))
    asked = re.findall(r"start (\d+) at (\(.*?\))", sheet)
    assert asked == re.findall(r"(\d+)\. From (\(.*?\))", key)
    assert (str(strong), f"({strong}0, 5)") in asked
    assert f"start {strong} over time" in sheet
    assert f"Measures of start {strong}" in key
