"""The time series says which start it is about, and gives a small species its own scale."""

import numpy as np
import plotly.graph_objects as go
import pytest

from lvapp.analysis import Analysis
from lvapp.exports.images import images_of
from lvapp.link import read_link, write_link
from lvapp.page.share.handouts import report
from tests.harness.cases import FOUNDER
from tests.harness.page import decoded
from tests.harness.pictures import picture


def traces(figure):
    return {trace["name"]: trace for trace in figure["data"]}


@pytest.mark.parametrize(
    ("more", "ends", "faint"), [("", (0, 80), "1"), ("&selected=1", (100, 0), "2")]
)
def test_founder_control_shows_one_winner_strongly(more, ends, faint):
    scenario = read_link(f"{FOUNDER}&start=60,20;20,60&duration=80{more}")
    for figure in (picture(scenario)["series"], images_of(Analysis(scenario))["series"]):
        drawn = traces(figure)
        assert [decoded(drawn[f"selected {i}"]["y"])[-2] for i in (1, 2)] == pytest.approx(
            ends, abs=0.01
        )
        assert drawn["species 1"]["line"]["width"] < drawn["selected 1"]["line"]["width"]
        assert set(drawn["numbers"]["text"]) == {f"start {faint}"}


def test_the_default_series_is_framed_for_its_strong_start_and_names_no_curve_that_joins_it():
    analysis = Analysis(read_link(""))
    assert 100 < analysis.frame.ceiling < 2 * 70.59, "it shows K₁, and N₁* is in the upper half"
    assert analysis.frame.window[1] > 240
    for figure in (picture(analysis.scenario)["series"], images_of(analysis)["series"]):
        assert not traces(figure)["numbers"]["text"]
    assert Analysis(analysis.scenario.but(selected=1)).frame.ceiling > 240
    assert Analysis(analysis.pinned().but(selected=1)).hides(), "so Fit view is offered"


def test_curves_that_weave_through_the_strong_ones_are_not_named():
    scenario = read_link("model=rosenzweig-macarthur&start=500,40;200,10;300,20;100,5")
    assert not traces(images_of(Analysis(scenario))["series"])["numbers"]["text"]


@pytest.mark.parametrize("blank", [False, True])
def test_an_exported_or_printed_series_says_which_species_is_on_the_right(blank):
    scenario = read_link("model=rosenzweig-macarthur&start=500,40&name-1=plants&name-2=snails")
    for figures in (images_of(Analysis(scenario)), report(scenario, "", blank)[1]):
        notes = [note["text"] for note in figures["series"]["layout"]["annotations"]]
        assert ["snails" in note for note in notes if "right scale" in note] == [True]
    one_scale = images_of(Analysis(scenario.but(log_scale=True)))
    assert "right scale" not in str(one_scale["series"]["layout"])


def test_a_kept_run_is_drawn_from_the_same_start_as_the_current_one():
    drawn = traces(picture(read_link("start=10,20;50,5&kept-1=a12:1.6&selected=1"))["series"])
    assert [decoded(drawn[f"kept A {i}"]["y"])[0] for i in (1, 2)] == pytest.approx([10, 20])


def test_a_small_species_keeps_its_values_on_a_second_scale_that_the_link_holds():
    pinned = Analysis(read_link("model=rosenzweig-macarthur&start=500,40")).pinned()
    figure = picture(read_link(f"{write_link(pinned)}&K=700"))["series"]
    layout, predators = go.Figure(figure).layout, traces(figure)["species 2"]
    assert (predators["yaxis"], decoded(predators["y"])[0]) == ("y2", 40)
    assert layout.yaxis2.range[1] == pinned.tops[1] < 100 < 1000 < layout.yaxis.range[1]
    for link in ("model=rosenzweig-macarthur&ceiling=1300", f"{write_link(pinned)}&scale=log", ""):
        assert "yaxis2" not in picture(read_link(link))["series"]["layout"]


def test_arrows_by_speed_grow_with_the_distance_from_a_star():
    scenario = read_link("equations=x'=-x;y'=-y&window=-1,1,-1,1&show=speed")
    field = traces(picture(scenario, (562, 566))["plane"])["field"]
    tails, tips = (np.array([decoded(field[k])[i::6] for k in "xy"]) for i in (0, 1))
    distances, lengths = np.hypot(*(tails + tips) / 2), np.hypot(*(tips - tails))
    assert np.ptp((lengths / distances)[distances < 1]) < 1e-4
