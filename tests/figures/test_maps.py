"""The pictures of maps: cobwebs, dots, basins and two close starts."""

import math

import numpy as np
import pytest

from lvapp.analysis import Analysis
from lvapp.core.attractors.basins import UNDECIDED
from lvapp.errors import InputError
from lvapp.explain.description import description
from lvapp.explain.values import values_of
from lvapp.exports.images import side_by_side
from lvapp.figures.plots import plots_of
from lvapp.figures.traces import untyped
from lvapp.link import read_link, write_link
from lvapp.view.curve_measures import measures_along
from lvapp.view.curves import curves_of

RICKER = "model=ricker&r=1.8&K=100&start=10&duration=30"
FOUNDER = "model=leslie-gower&R1=2&R2=2&a11=0.01&a22=0.01&a12=0.015&a21=0.015&start=10,20"
ALLEE = "equations=N[t%2B1]=3*N[t]^2/(1%2BN[t]^2)&start=1&duration=12"


def drawn(link):
    return plots_of(Analysis(read_link(link)), (680, 590), (380, 260))


def points(figure, name):
    (trace,) = [one for one in figure["data"] if one["name"] == name]
    return np.array([untyped(trace["x"]), untyped(trace["y"])], float)


def words(figure):
    return [text for trace in figure["data"] for text in trace.get("text", ())]


def ricker(count, size=10.0):
    sizes = [size]
    for _ in range(count):
        sizes.append(sizes[-1] * math.exp(1.8 * (1 - sizes[-1] / 100)))
    return np.array(sizes)


def test_a_cobweb_has_the_curve_and_its_hump_on_equal_axes():
    plane = drawn(RICKER).plane
    x, y = points(plane, "map")
    assert y == pytest.approx(x * np.exp(1.8 * (1 - x / 100)), abs=1e-3)
    top = plane["layout"]["yaxis"]["range"][1]
    assert 100 / 1.8 * math.exp(0.8) < top == plane["layout"]["xaxis"]["range"][1]
    assert points(plane, "stable").ravel() == pytest.approx([100, 100])


def test_a_staircase_stops_at_the_step_of_the_link():
    plane, (a, b, c) = drawn(f"{RICKER}&plane-time=2").plane, ricker(2)
    corners = np.array([(a, 0), (a, b), (b, b), (b, c), (c, c)])
    assert points(plane, "trajectories").T[:-1] == pytest.approx(corners)
    assert f"Step 2: N goes from {b:.4g} to {c:.4g}" in words(plane)


def test_an_overshoot_ends_the_staircase_at_zero():
    plane = drawn("model=discrete-logistic&r=1.5&K=100&start=180&duration=5").plane
    assert np.nanmin(points(plane, "trajectories")) == 0
    assert np.nanmin(points(plane, "map")) == 0


@pytest.mark.parametrize(("r", "kind"), [(3.2, "stable"), (3.6, "unstable")])
def test_the_second_iterate_crosses_the_diagonal_at_the_points_of_period_two(r, kind):
    plane = drawn(f"model=logistic-map&r={r}&start=0.1&plane-iterate=2").plane
    pair = (r + 1 + np.array([-1, 1]) * math.sqrt((r - 3) * (r + 1))) / (2 * r)
    assert points(plane, f"{kind} crossings")[0] == pytest.approx(pair)
    if kind == "stable":
        assert np.sort(points(plane, "cycle 1")[0]) == pytest.approx(pair)


def test_the_iterate_is_kept_in_the_link_and_bounded():
    assert "plane-iterate=8" in write_link(read_link(f"{RICKER}&plane-iterate=8"))
    for text in ("0", "9", "2.5"):
        with pytest.raises(InputError, match="plane-iterate"):
            read_link(f"{RICKER}&plane-iterate={text}")


def test_the_time_series_and_the_table_go_by_generations():
    series = drawn(RICKER).series
    expected = np.array([np.arange(31), ricker(30)])
    assert points(series, "species 1")[:, :-1] == pytest.approx(expected)
    assert np.sort(points(series, "species dots 1")[0]).tolist() == list(range(31))
    assert series["layout"]["xaxis"]["title"]["text"] == "generation"
    assert drawn(RICKER.replace("=30", "=3")).series["layout"]["xaxis"]["dtick"] == 1
    rows = values_of(Analysis(read_link(RICKER.replace("=30", "=90"))))[1]
    assert rows[:, 1] == pytest.approx(ricker(90))


def test_an_expression_is_drawn_and_measured_only_at_whole_steps():
    link = "model=geometric&lambda=2&start=1&duration=4&series-show=N*t"
    assert points(drawn(link).series, "species 2")[1, :-1].tolist() == [0, 2, 8, 24, 64]
    scenario = read_link(link)
    found = measures_along(curves_of(scenario)[0], scenario, Analysis(scenario).featured)
    assert found.cells == pytest.approx((0, 0, 64, 4, 98 / 5))


def test_an_earlier_value_is_hidden_at_first():
    scenario = read_link("equations=N[t%2B1]=2.1*N[t]*(1-N[t-1])&start=0.2,0.2")
    assert [curve.style for curve in curves_of(scenario)] == [0]


def test_a_plane_has_the_orbit_as_dots_and_nothing_of_a_flow():
    link = "model=nicholson-bailey&k=2&a=0.045&c=1&start=28,14&duration=6&show=backwards,speed"
    plane, orbit = drawn(link).plane, [(28, 14)]
    for _ in range(6):
        hosts, missed = orbit[-1][0], math.exp(-0.045 * orbit[-1][1])
        orbit.append((2 * hosts * missed, hosts * (1 - missed)))
    dots = sorted(map(tuple, points(plane, "trajectories").T))
    assert np.array(dots) == pytest.approx(np.array(sorted(orbit)))
    assert not {"field", "separatrix", "pasts"} & {trace["name"] for trace in plane["data"]}


def test_equal_competitors_have_basins_that_meet_along_the_diagonal():
    plane = drawn(FOUNDER).plane
    (x, y), (u, v) = points(plane, "basin 1"), points(plane, "basin 2")
    assert np.nanmax(y - x) < 0.6 > np.nanmax(u - v)
    assert np.nanmax(x - y) > 100 < np.nanmax(v - u)
    assert np.subtract(*points(plane, "basin border")) == pytest.approx(0, abs=0.5)
    assert {"species 1 wins", "species 2 wins"} <= {*words(plane)}


def test_the_basins_on_a_cobweb_part_at_the_threshold():
    plane, threshold = drawn(ALLEE).plane, (3 - math.sqrt(5)) / 2
    assert np.nanmin(points(plane, "basin 1")[0]) == pytest.approx(threshold, abs=0.01)
    assert np.nanmax(points(plane, "basin 2")[0]) == pytest.approx(threshold, abs=0.01)


def test_basins_agree_with_plain_iteration_and_leave_an_escape_undecided():
    # Two cycles of period 2, one on each side of 0. Beyond |x| = √(1 + a), orbits run away.
    basins = Analysis(read_link("equations=x[t%2B1]=2.1*x[t]-x[t]^3&start=1;-1")).basins
    starts = np.random.default_rng(1).uniform(-1.7, 1.7, 300)
    ends = starts
    for _ in range(2000):
        ends = 2.1 * ends - ends**3
    assert (basins.ends_of(starts[None]) == (ends < 0)).all()
    assert basins.ends_of(np.array([[2.0, 0.0]])).tolist() == [UNDECIDED] * 2


@pytest.mark.parametrize(("r", "exponent"), [(4, math.log(2)), (2.8, math.log(0.8))])
def test_two_close_starts_part_at_the_lyapunov_exponent(r, exponent):
    link = f"model=logistic-map&r={r}&start=0.6&duration=60&show=twin"
    series = drawn(link).series
    steps, line = points(series, "exponent")
    assert np.diff(np.log(line)) / np.diff(steps) == pytest.approx([exponent], abs=0.02)
    pair = np.array([0.6, 0.6 * (1 + 1e-6)])
    for distance in points(series, "distance")[1, :12]:
        assert distance == pytest.approx(abs(pair[1] - pair[0]), rel=1e-4)
        pair = r * pair * (1 - pair)
    assert side_by_side(Analysis(read_link(link)))["layout"]["yaxis4"]["type"] == "log"


def test_many_long_orbits_are_thinned_but_not_the_one_in_focus():
    starts = ";".join(f"{n / 50}" for n in range(1, 41))
    plots = drawn(f"model=logistic-map&r=3.9&duration=10000&start={starts}")
    assert len(untyped(plots.tracks["times"])) < 51_000
    assert points(plots.series, "selected 1")[0, :-1].tolist() == list(range(10_001))
    assert "The first 40 steps are drawn" in words(plots.plane)


def test_a_cobweb_is_described_as_one():
    text = description(Analysis(read_link(RICKER)))
    assert "diagonal" in text
    assert "rate of change" not in text
