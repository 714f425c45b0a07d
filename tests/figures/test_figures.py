import numpy as np
import orjson
import plotly.graph_objects as go
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lvapp.figures import projection, series_axes
from lvapp.figures.labels import HALF_HEIGHT
from tests.harness.cases import DEFAULT, FOUNDER, analyse, as_link, competitions, powers, reference
from tests.harness.page import decoded
from tests.harness.pictures import picture

PLANE, SERIES = (680, 590), (380, 220)


def draw(link, size=PLANE):
    return picture(analyse(link).scenario, size, SERIES)


def trace(figure, name):
    return next(t for t in figure["data"] if t["name"] == name)


def points(figure, name):
    return np.array([decoded(trace(figure, name)[axis]) for axis in "xy"])


def pixels(figure, values, size=PLANE, margin=projection.MARGIN):
    ranges = np.array([figure["layout"][axis]["range"] for axis in ("xaxis", "yaxis")])
    return (values - ranges[:, :1]) / np.diff(ranges) * np.array(margin.inside(size))[:, None]


def furthest(truth, line):
    """The greatest distance from the true points to a drawn line."""
    line = line[0] + 1j * line[1]
    start, step = line[:-1], np.diff(line)
    start, step = start[abs(step) > 0], step[abs(step) > 0]
    offsets = (truth[0] + 1j * truth[1])[:, None] - start
    return abs(offsets - np.clip((offsets / step).real, 0, 1) * step).min(axis=1).max()


@pytest.mark.parametrize(
    "link",
    ["", f"{FOUNDER}&start=9,9&selected=1&show=signs,eigenvectors&scale=log", "a12=1.25&a21=0.8"],
)
def test_plotly_accepts_the_figures(link):
    drawn = draw(link)
    for figure in (drawn["plane"], drawn["series"]):
        assert len(go.Figure(figure).data) == len(figure["data"])


@pytest.mark.parametrize(
    ("start", "duration", "window"),
    [
        ((80, 5), 30, "0,130,0,110"),
        ((100, 1e-20), 1e6, "0,130,0,110"),
        ((900, 900), 1e4, "0,130,0,110"),
        ((10, 10), 60, "70.58,70.59,58.82,58.83"),
        ((1e-3, 1e-5), 60, "0,0.5,0,0.005"),
    ],
)
def test_curves_are_smooth_at_any_duration_and_zoom(start, duration, window):
    figure = draw(as_link(DEFAULT, [start], duration=duration, window=window))["plane"]
    times = np.geomspace(1e-3, min(duration, 150), 6000)
    truth = pixels(figure, reference(DEFAULT, start, 150)(times))
    truth = truth[:, ((truth > 0) & (truth < 500)).all(axis=0)]
    assert furthest(truth, pixels(figure, points(figure, "trajectories"))) < 0.5


@settings(max_examples=25)
@given(st.floats(2, 12), powers(1.3, 5))
@example(8, 100)
def test_a_bell_is_drawn_whole_although_one_step_of_the_solver_could_span_it(lead, duration):
    start = f"{-lead},{2 * np.exp(-(lead**2) / 2)}"
    link = f"model=custom&equations=x'=1;y'=-xy&start={start}&duration={duration}&window=-4,4,-3,3"
    figure, x = draw(link)["plane"], np.linspace(-2, 4, 300)
    truth = pixels(figure, np.array([x, 2 * np.exp(-(x**2) / 2)]))
    assert furthest(truth, pixels(figure, points(figure, "trajectories"))) < 0.5


@settings(max_examples=15)
@given(st.floats(1, 4))
def test_a_corner_is_not_cut(time):
    link = f"model=custom&equations=t'=1;y'=step(t-{time})&start=0,0&duration=6&window=-1,7,-1,7"
    figure, times = draw(link)["plane"], np.append(np.linspace(0, 6, 200), time)
    truth = pixels(figure, np.array([times, np.maximum(times - time, 0)]))
    assert furthest(truth, pixels(figure, points(figure, "trajectories"))) < 0.5


def test_the_time_series_is_smooth_and_runs_to_the_end():
    figure = draw("start=100,1e-20&duration=400")["series"]
    times = np.linspace(0, 400, 4000)
    truth = np.array([times, reference(DEFAULT, (100, 1e-20), 400)(times)[1]])
    drawn = pixels(figure, points(figure, "species 2"), SERIES, series_axes.MARGIN)
    assert furthest(pixels(figure, truth, SERIES, series_axes.MARGIN), drawn) < 0.5
    assert set(points(figure, "capacity 1")[1]) == {100}


def test_arrows_have_one_length_and_follow_the_flow_on_unequal_axes():
    analysis = analyse("K1=1e9&K2=0.01&a12=5e10&a21=3e-12")
    figure = picture(analysis.scenario, PLANE, SERIES)["plane"]
    arrows = points(figure, "field").reshape(2, -1, 6)
    tails, tips = arrows[:, :, 0], arrows[:, :, 1]
    drawn = pixels(figure, tips) - pixels(figure, tails)
    flow = pixels(figure, analysis.system.rates((tails + tips) / 2)) - pixels(figure, 0 * tips)
    assert drawn == pytest.approx(15 * flow / np.hypot(*flow), abs=0.01)


def test_nullclines_end_at_their_named_intercepts():
    figure = draw("")["plane"]
    assert pytest.approx(np.array([[0, 200], [100, 0]])) == points(figure, "nullcline 1").T
    assert pytest.approx(np.array([[0, 80], [80 / 0.3, 0]])) == points(figure, "nullcline 2").T
    named = {"K₁ = 100", "K₂ = 80", "K₁/α₁₂ = 200", "K₂/α₂₁ = 266.7"}
    assert named <= set(trace(figure, "labels")["text"])


def test_each_basin_holds_its_winner():
    figure = draw(f"{FOUNDER}&window=0,130,0,110")["plane"]
    for name, area in (("basin 1", 130 * 110 - 77 * 55), ("basin 2", 77 * 55)):
        x, y = points(figure, name)
        assert abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 == pytest.approx(area, rel=2e-3)


def test_signs_agree_with_growth():
    analysis = analyse("show=signs")
    figure = picture(analysis.scenario, PLANE, SERIES)["plane"]
    for i in range(2):
        arrows = points(figure, f"signs {i + 1}").reshape(2, -1, 6)
        growth = analysis.system.growth(arrows[:, :, 0])[i]
        assert len(growth) == 4
        assert (np.sign(arrows[i, :, 1] - arrows[i, :, 0]) == np.sign(growth)).all()


@given(competitions(), st.sampled_from([PLANE, (390, 340)]))
def test_labels_never_collide(p, size):
    figure = draw(as_link(p, [(p["K1"], p["K2"] / 50)]), size)["plane"]
    x, y = pixels(figure, points(figure, "labels"), size)
    widths = np.array([5 * len(text) for text in trace(figure, "labels")["text"]])
    across = abs(x - x[:, None]) < (widths + widths[:, None]) / 2
    assert (across & (abs(y - y[:, None]) < 1.9 * HALF_HEIGHT)).sum() == len(x)


@given(competitions(), st.sampled_from([PLANE, (390, 240)]))
@example(DEFAULT | {"a12": 1.6, "a21": 1.2}, (390, 240))
def test_the_label_of_an_intercept_is_nearer_to_it_than_to_the_other(p, size):
    figure = draw(as_link(p, [(p["K1"], p["K2"] / 50)]), size)["plane"]
    places = np.array([[0, 0], [p["K1"] / p["a12"], p["K2"]]])
    heights = dict(zip(("K₁/α₁₂", "K₂"), pixels(figure, places, size)[1], strict=True))
    _, levels = pixels(figure, points(figure, "labels"), size)
    for text, level in zip(trace(figure, "labels")["text"], levels, strict=True):
        if (name := text.split()[0]) in heights and "↑" not in text:
            assert abs(level - heights[name]) < min(abs(level - h) for h in heights.values()) + 1


@pytest.mark.parametrize("link", ["", "model=rosenzweig-macarthur&K=2000&start=500,20;1500,100"])
@pytest.mark.parametrize("size", [(390, 240), (500, 290), PLANE])
def test_no_name_lies_on_an_axis(link, size):
    figure = draw(link, size)["plane"]
    above = pixels(figure, points(figure, "labels"), size) - pixels(figure, np.zeros((2, 1)), size)
    names = [not text.isdigit() for text in trace(figure, "labels")["text"]]
    assert above[1, names].min() > 0.8 * HALF_HEIGHT


@given(
    competitions(pressure=(-3, 3), rates=(-6, 9)),
    st.lists(st.tuples(*[st.just(0) | powers(-300, 15)] * 2), max_size=3),
    powers(-12, 12),
    st.just("")
    | st.builds("&window={0},{1},0,{2}".format, st.just(0), powers(-50, 17), powers(-50, 17)),
    st.sampled_from(["linear", "log"]),
)
def test_any_valid_scenario_has_a_picture(p, starts, duration, window, scale):
    link = as_link(p, starts, duration=duration, scale=scale, show="signs,eigenvectors") + window
    drawn = orjson.loads(orjson.dumps(draw(link), option=orjson.OPT_SERIALIZE_NUMPY))
    assert np.isnan(decoded(drawn["tracks"]["times"])).sum() == len(drawn["fates"]) == len(starts)


@pytest.mark.parametrize("size", [(560, 280), PLANE])
@pytest.mark.parametrize(
    ("link", "name"),
    [
        ("model=rosenzweig-macarthur&K=2000&start=400,40&duration=200", "limit cycle"),
        ("model=predator-prey&start=10,5;15,8", "dx/dt = 0"),
        ("start=110,190;240,110;10,10", "dN₂/dt = 0"),
    ],
)
def test_a_name_keeps_off_the_trajectories_where_there_is_room(link, name, size):
    figure = draw(link, size)["plane"]
    middles = pixels(figure, points(figure, "labels"), size)
    middle = middles[:, [trace(figure, "labels")["text"].index(name)]]
    corners = pixels(figure, points(figure, "trajectories"), size)
    line = np.hstack(np.linspace(corners[:, :-1], corners[:, 1:], 60))
    assert not (abs(line - middle) < [[2.5 * len(name)], [0.8 * HALF_HEIGHT]]).all(axis=0).any()


@pytest.mark.parametrize("size", [(400, 250), (380, 320), PLANE])
def test_each_of_two_cycles_has_its_own_name_beside_it(size):
    rate = "(x^2+y^2-(x^2+y^2)^2-0.1)"
    figure = draw(f"model=custom&equations=x'=x{rate}-y;y'=y{rate}+x&start=1,0", size)["plane"]
    cycles = [points(figure, f"cycle {i}")[:, :-1] for i in (1, 2)]
    inner, outer = (pixels(figure, c, size) for c in sorted(cycles, key=np.nanmax))
    middles, names = pixels(figure, points(figure, "labels"), size), trace(figure, "labels")["text"]
    for name, own, other in (("unstable cycle", inner, outer), ("limit cycle", outer, inner)):
        middle = middles[:, [names.index(name)]]
        assert furthest(middle, own) < furthest(middle, other)
