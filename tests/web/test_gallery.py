"""The gallery's routes, and what a first visit and a new worker are spared."""

import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from markupsafe import Markup

from lvapp.figures.thumbnail import CARD, PRESET, thumbnail
from lvapp.link import read_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.page.gallery import MODELS
from lvapp.page.picture import Picture
from lvapp.page.presets import chosen_preset, offers
from lvapp.page.regions import draft_words
from lvapp.web import gallery, guards
from lvapp.web.caching import FOR_GOOD
from lvapp.web.server import create_app
from tests.harness.calls import ROOT, Visitor


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


@pytest.fixture
def cold(client, monkeypatch):
    monkeypatch.setattr(gallery, "_drawn", {})
    return client


def points_of(svg, name):
    (path,) = ElementTree.fromstring(svg).iterfind(f".//path[@class='{name}']")
    return np.array(path.get("d").replace("M", " ").replace("L", " ").split(), float).reshape(-1, 2)


def test_the_first_page_has_no_card_and_only_its_own_four_thumbnails(client):
    page, layout = client.get("/").text, client.get(f"{ROOT}/_dash-layout").text
    assert "later/" not in page
    assert ".card" not in client.get(f"{ROOT}/styles.css").text
    assert "Chemostat" not in layout
    assert layout.count("matrix(1 0 0 -1") == 4


@pytest.mark.slow
def test_a_server_starts_without_preparing_any_other_entry():
    script = (
        "from lvapp.page import presets; from lvapp.web import gallery, server;"
        "server.create_app(); assert presets._offers.cache_info().currsize == 2;"
        "assert not gallery._drawn"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_cards_offer_every_model_and_take_no_drawing(cold):
    answer = cold.get(f"{ROOT}/gallery")
    html = answer.json["html"]
    assert answer.headers["Cache-Control"] == FOR_GOOD
    assert all(f'data-given="{name}"' in html for name in MODELS)
    # Six further notations of competition and two of predation share their cards.
    assert html.count("<model-thumbnail") == len(CATALOGUE) - 6 - 2
    assert not gallery._drawn


def test_a_thumbnail_is_drawn_once_and_a_busy_worker_declines(cold):
    first = cold.get(f"{ROOT}/thumbnail/chemostat/card")
    assert first.headers["Cache-Control"] == FOR_GOOD
    with gallery._drawing:
        assert cold.get(f"{ROOT}/thumbnail/chemostat/card").json == first.json
        declined = cold.get(f"{ROOT}/thumbnail/chemostat/0")
    assert (declined.status_code, declined.headers["Cache-Control"]) == (204, "no-store")


def test_a_thumbnail_that_the_deadline_cut_short_is_not_kept(cold, monkeypatch):
    monkeypatch.setattr(guards, "SECONDS", 0)
    answer = cold.get(f"{ROOT}/thumbnail/rosenzweig-macarthur/card")
    assert (answer.status_code, answer.headers["Cache-Control"]) == (200, "no-store")
    assert not gallery._drawn


@pytest.mark.parametrize("name", ["nothing/card", "logistic/99", "logistic/-1", "logistic/00"])
def test_an_unknown_thumbnail_is_not_found(cold, name):
    assert cold.get(f"{ROOT}/thumbnail/{name}").status_code == 404


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_every_thumbnail_has_a_line_and_is_small(name):
    scenarios = [offer.scenario for offer in offers(MODELS[name])]
    for scenario, size in [(scenarios[0], CARD), *((one, PRESET) for one in scenarios)]:
        svg = thumbnail(scenario, size)
        paths = ElementTree.fromstring(svg).iter("path")
        assert any(p.get("d") for p in paths if p.get("class") not in ("axes", "field"))
        assert "nan" not in svg
        assert len(svg) < 40_000


def test_a_thumbnail_of_growth_is_the_logistic_curve():
    svg = thumbnail(read_link("model=logistic&r=1&K=100&start=1&duration=20"), CARD)
    times, sizes = (points_of(svg, "curve group-1") / CARD * (20, 100)).T
    assert sizes == pytest.approx(100 / (1 + 99 * np.exp(-times)), abs=1)


def test_a_thumbnail_of_competition_has_its_nullcline_and_its_stable_point():
    svg = thumbnail(read_link("model=competition&window=0,200,0,200"), CARD)
    first, second = (points_of(svg, "line-1") / CARD * 200).T
    assert first + 0.5 * second == pytest.approx(100, abs=0.2)
    (dot,) = ElementTree.fromstring(svg).iter("circle")
    place = np.array([dot.get("cx"), dot.get("cy")], float) / CARD * 200
    assert place == pytest.approx((60 / 0.85, 50 / 0.85), abs=0.2)


def test_quantities_come_with_formulas_or_reasons_and_an_activity_withholds_them():
    def shown(link):
        picture = Picture(read_link(f"model=chemostat&K=3&mu=1&start=1,1&{link}"))
        return Markup(draft_words(picture)["quantity-words"]).striptags()

    assert "R* = KD/(μ − D) = 1N*" in shown("D=0.25")
    assert "R*: none" in shown("D=1.1")
    assert "R*" not in shown("build-step=3")
    assert "R*" not in shown("quiz-seed=3&quiz-answer=hidden")


def test_an_entry_is_shown_with_its_named_parts_source_and_ranges(client):
    answer = Visitor(client).show("model=chemostat")
    for equation in ("dR/dt = D(S − R) − gN/Y", "g = μR/(K + R)", "dN/dt = N(g − D)"):
        assert answer.text("sliders").count(equation) == 1
    assert all(words in answer.text("about") for words in ("Monod", "dilution rate", "0.05 to 1.2"))


def test_a_preset_brings_its_own_view_and_takes_away_that_of_another(client):
    presets = [offer.scenario for offer in offers(CATALOGUE["sir"])]
    visitor = Visitor(client, "model=sir")
    for number in (*range(len(presets)), 0):
        visitor.enter("choose_preset", str(number))
        now, wanted = read_link(visitor.held["link"]), presets[number]
        assert (now.large_series, now.series.shown) == (wanted.large_series, wanted.series.shown)
        assert chosen_preset(now) == number


def test_choosing_the_open_model_loses_nothing(client):
    for link, name in (("model=chemostat&D=0.25", "chemostat"), ("equations=x'=-7x", "custom")):
        visitor = Visitor(client, link)
        visitor.enter("choose_model", name)
        before, after = read_link(link), read_link(visitor.held["link"])
        assert (after.model, after.values) == (before.model, before.values)
