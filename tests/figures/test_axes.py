"""The phase plot on any axes: what is drawn, against closed forms and SciPy."""

import random
from urllib.parse import quote

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from lvapp.analysis import Analysis
from lvapp.errors import InputError
from lvapp.explain.description import description
from lvapp.figures.plots import plane_at, plots_of
from lvapp.figures.traces import untyped
from lvapp.link import read_link, write_link
from lvapp.page.actions import Entry
from lvapp.page.explore.axes import _choices, choose_axis, toggle_log_axis
from lvapp.page.explore.stage import pan_plane, reframe, zoom_plane
from lvapp.page.explore.toolbar import fill
from lvapp.page.picture import Picture
from lvapp.page.pointing import targets
from lvapp.view.axis_ends import best_angles, screen_directions
from tests.harness.sample import SAMPLE

SIZE = (680, 590)
SEIR = (
    "equations=S'=-b*S*I;E'=b*S*I-s*E;I'=s*E-g*I;R'=g*I&b=0.6&s=0.25&g=0.2"
    "&start=0.9,0.06,0.04,0&duration=80"
)
TILMAN = (
    "equations=f=min(A/(A+4),B/(B+12));h=min(A/(A+12),B/(B+4));"
    "M'=M*(f-m);N'=N*(h-m);A'=a*(U-A)-0.1*M*f-0.3*N*h;B'=b*(V-B)-0.3*M*f-0.1*N*h"
    "&m=0.2&a=0.5&b=0.5&U=12&V=10&start=1,1,10,10&duration=100"
)
SLOPES = "equations=dy/dx=x-y&start=3@2&duration=4"
FORCED = "equations=x'=cos(t)-x;y'=x-y&start=1,0&duration=20"
SPRING = "equations=x'=y;y'=-k*x&k=1&start=1,0&duration=30"


def figure_of(link):
    return plots_of(Analysis(read_link(link)), SIZE, (380, 220)).plane


def points(figure, name):
    (trace,) = [trace for trace in figure["data"] if trace["name"] == name]
    both = np.array([untyped(trace["x"]), untyped(trace["y"])], dtype=float)
    return both[:, ~np.isnan(both).any(axis=0)]


def names(figure):
    return {trace["name"] for trace in figure["data"]}


def words(figure):
    return " | ".join(text for trace in figure["data"] for text in trace.get("text", ()))


def pinned(link):
    return Analysis(read_link(link)).pinned()


def test_an_epidemic_opens_on_s_and_i_with_no_field():
    figure = figure_of(SEIR)
    assert [note["text"] for note in figure["layout"]["annotations"]] == ["S", "I"]
    assert "field" not in names(figure)


def test_expressions_on_the_axes_show_the_invariant_of_an_epidemic():
    x, y = points(figure_of(SEIR + "&plane-axes=ln(S);S+E+I"), "trajectories")
    assert np.ptp(x) > 2
    assert y - x / 3 == pytest.approx(1 - np.log(0.9) / 3, abs=1e-4)


@pytest.mark.parametrize("moment", [0, 12])
def test_a_slice_passes_through_the_run_and_says_so(moment):
    def rates(_, z):
        return [-0.6 * z[0] * z[2], 0.6 * z[0] * z[2] - 0.25 * z[1], 0.25 * z[1] - 0.2 * z[2]]

    held = solve_ivp(rates, (0, moment + 1e-9), [0.9, 0.06, 0.04], rtol=1e-10, atol=1e-12).y[0, -1]
    figure = figure_of(f"{SEIR}&plane-axes=E;I&plane-time={moment}")
    exposed, ill = points(figure, "nullcline 2")
    assert 0.25 * exposed == pytest.approx(0.6 * held * ill, abs=1e-5)
    assert f"S = {held:.3g} held fixed, as for start 1 at t = {moment}" in words(figure)


def test_nothing_is_held_if_the_two_rates_need_no_other_variable():
    figure = figure_of("equations=S'=-S*I;I'=S*I-I/2;R'=I/2&start=1,0.1,0&plane-axes=S;I")
    assert points(figure, "nullcline 2")[0] == pytest.approx(0.5)
    assert "held" not in words(figure)


def test_an_equilibrium_off_the_slice_is_marked_as_such():
    link = "equations=x'=z-x;y'=x-y;z'=1-z&plane-axes=x;y&window=0,3,0,3,0,3&start=2,2,"
    assert "stable off the slice" in names(figure_of(link + "2"))
    assert "stable" in names(figure_of(link + "1"))


@pytest.mark.parametrize(("m", "b"), [(0.2, 0.5), (0.13, 0.8)])
def test_tilmans_plane_has_the_lines_and_vectors_of_the_textbook(m, b):
    figure, unit = figure_of(f"{TILMAN}&m={m}&b={b}"), m / (1 - m)
    for name, needs in (("zero growth 1", (4, 12)), ("zero growth 2", (12, 4))):
        shares = points(figure, name) / (unit * np.array(needs))[:, None]
        assert shares.min(axis=0) == pytest.approx(1, abs=0.01)
    assert points(figure, "supply").ravel() == pytest.approx([12, 10])
    for key, ratio in (("1", 3), ("2", 1 / 3)):
        root, tip = points(figure, f"consumption {key}").T
        assert root == pytest.approx([12 * unit] * 2, rel=0.01)
        assert (tip < root).all()
        assert (tip - root)[1] / (tip - root)[0] == pytest.approx(ratio, rel=1e-3)
        across, up = np.ptp(points(figure, f"supplies {key}"), axis=1)
        assert up / across == pytest.approx(ratio * 0.5 / b, rel=1e-3)
    assert "field" not in names(figure)
    assert "M: zero growth" in words(figure)


def test_an_equilibrium_stays_in_the_plane_when_it_leaves_the_window_off_the_axes():
    figure = figure_of(TILMAN + "&window=0,1,0,1,0,15,0,15")
    assert points(figure, "stable").ravel() == pytest.approx([3, 3])


def test_a_slope_field_has_the_solution_both_ways_and_the_right_slopes():
    figure = figure_of(SLOPES + "&window=0,20")
    for name, span in (("pasts", (0, 2)), ("trajectories", (2, 4))):
        x, y = points(figure, name)
        assert (x[0], x[-1]) == pytest.approx(span)
        assert y == pytest.approx(x - 1 + 2 * np.exp(2 - x), rel=1e-5)
    tails, tips = points(figure, "field")[:, ::5], points(figure, "field")[:, 1::5]
    (x, y), (across, up) = (tails + tips) / 2, tips - tails
    assert up / across == pytest.approx(x - y, rel=1e-2, abs=1e-2)


def test_a_slope_field_is_not_squashed_by_a_solution_that_blows_up():
    low, high = Analysis(read_link("equations=dy/dx=y^2-x&start=0;1&duration=5")).window[:2]
    assert -5 < low < -(5**0.5)
    assert 1 < high < 10


def test_the_past_stops_where_a_population_was_zero_or_was_changed():
    link = "equations=dN/dx=1&start=1@3&duration=4&window=0,5"
    assert points(figure_of(link + "&only-populations=1"), "pasts")[:, 0] == pytest.approx(
        [2, 0], abs=1e-4
    )
    assert points(figure_of(link + "&run-events=2.5,1,*2"), "pasts")[0, 0] == pytest.approx(2.5)


def test_orbits_backwards_in_time_lead_to_the_start():
    link = "equations=x'=-x;y'=-2*y&start=1,1&duration=1&window=0,4,0,9&show=backwards"
    x, y = points(figure_of(link), "pasts")
    assert y == pytest.approx(x**2, rel=1e-5)
    assert (x[0], x[-1]) == pytest.approx((np.e, 1))


def test_the_nullclines_are_those_of_the_moment():
    figure = plane_at(Analysis(read_link(FORCED)), SIZE, 2.0)
    assert points(figure, "nullcline 1")[0] == pytest.approx(np.cos(2))
    assert "Field at t = 2" in words(figure)
    assert "periodic response" in words(figure)
    assert "cycle" not in words(figure)
    assert not targets(Picture(read_link(FORCED)))["handles"]


def test_the_section_ends_on_the_response_at_the_phase_shown():
    dots = points(figure_of(FORCED + "&show=section&plane-time=1"), "section")
    response = np.array([[(np.cos(1) + np.sin(1)) / 2], [np.sin(1) / 2]])
    assert dots.shape[1] <= 4
    assert abs(dots - response).max(axis=0).min() < 5e-3


def test_a_closed_orbit_is_repeated_along_an_axis_of_time():
    time, x = points(figure_of(SPRING + "&plane-axes=t;x"), "trajectories")
    assert time[-1] == pytest.approx(30)
    assert x == pytest.approx(np.cos(time), abs=1e-3)


def test_a_kept_run_and_data_are_placed_with_their_own_values():
    more = "&kept-1=k:4/start:1,0&data-rows=3,0.5,;4,,1&plane-axes=t;k*x&plane-window=;-5,5"
    figure = figure_of(SPRING + more)
    time, force = points(figure, "kept A")
    assert force == pytest.approx(4 * np.cos(2 * time), abs=1e-2)
    assert points(figure, "data").T.tolist() == [[3, 0.5]]


def test_on_log_axes_the_arrows_follow_the_orbits():
    link = "equations=x'=x;y'=-2*y&start=1,1&plane-log=x,y&plane-window=0.1,100;0.001,10"
    corners = np.log(points(figure_of(link), "field"))
    across, up = corners[:, 1::5] - corners[:, ::5]
    assert up / across == pytest.approx(-2, rel=1e-6)


def test_on_log_axes_a_straight_nullcline_is_curved():
    x, y = points(
        figure_of("model=competition&K1=100&a12=0.5&start=5,5&plane-log=x,y"), "nullcline 1"
    )
    assert len(x) > 50
    assert x + 0.5 * y == pytest.approx(100, rel=1e-4)


def test_a_box_is_not_opened_edge_on_to_a_flat_orbit():
    turn, (_, above) = np.linspace(0, 7, 900), screen_directions((35, 22))
    towards = np.cross(*screen_directions((35, 22)))
    ring = 0.5 + 0.4 * (np.outer(above, np.cos(turn)) + np.outer(towards, np.sin(turn)))
    assert np.ptp(screen_directions(best_angles(ring)).dot(ring), axis=1).min() > 0.5


def test_a_box_keeps_the_angles_that_a_link_means():
    link = "equations=x'=10*(y-x);y'=x*(28-z)-y;z'=x*y-2*z&duration=1"
    assert pinned(link + "&window=-20,20,-30,30,0,50").view == (35, 22)
    assert pinned(link + "&view=80,5").view == (80, 5)
    assert {"20", "40"} <= set(words(figure_of(link + "&window=0,1,0,1,0,50")).split(" | "))


def test_zoom_and_pan_move_only_what_is_on_the_axes():
    before = pinned(SEIR + "&plane-axes=R;I&plane-log=y&plane-window=;0.0001,1")
    after = pan_plane(before, Entry("", texts=["1", "1"]))
    assert after.window[:6] == before.window[:6]
    assert after.window[6] == pytest.approx(before.window[7] / 10, rel=0.01)
    assert after.plane.ends[1] == pytest.approx((10**-3.6, 10**0.4), rel=0.01)
    assert zoom_plane(before, Entry("", "out")).plane.ends[1] == pytest.approx((1e-5, 10))
    assert not reframe(after, Entry("")).plane.ends


def test_an_axis_of_time_follows_the_duration_and_the_run_follows_a_pan():
    scenario = pinned(SLOPES)
    assert Analysis(scenario.but(duration=9)).phase_view.ends[0] == (0, 9)
    assert pan_plane(scenario, Entry("", texts=["1", "0"])).duration == pytest.approx(4.4)


def test_choosing_an_axis_that_is_taken_swaps_the_two_with_their_scales():
    scenario = toggle_log_axis(pinned(SEIR), Entry("", "1"))
    plane = choose_axis(scenario, Entry("", "0", ["I"])).plane
    assert (plane.axes, plane.logs) == (("I", "S"), (0,))


def test_filling_takes_the_other_variables_from_the_start_in_focus():
    starts = fill(pinned(SEIR), Entry("")).starts
    assert len(starts) == 31
    assert {start[1::2] for start in starts} == {(0.06, 0)}


def test_the_description_follows_the_axes():
    text = description(Analysis(read_link(SEIR + "&plane-axes=E;I&plane-log=y")))
    assert text.startswith("E: across")
    assert "on a log scale" in text
    assert "S = 0.9 held fixed" in text


@pytest.mark.parametrize(
    ("pair", "message"),
    [
        ("plane-axes=S", "two or three axes"),
        ("plane-axes=S;S", "something different"),
        ("plane-axes=S;Q", "nothing called Q"),
        ("plane-log=w", "plane-log"),
        ("plane-log=y&plane-window=;0,1", "above 0"),
        ("plane-window=2,1", "above its minimum"),
        ("plane-window=0,1;0,1;0,1", "for each axis"),
        ("window=0,1,0,1,0,1", "each of 4 variables"),
    ],
)
def test_bad_axes_are_refused_with_their_cause(pair, message):
    with pytest.raises(InputError, match=message):
        read_link(f"{SEIR}&{pair}")


def random_link(seed):
    rng = random.Random(seed)
    link, quantities = rng.choice(
        [
            (SEIR, ["S", "I", "R", "t", "I'/I", "1/R", "b"]),
            (TILMAN, ["A", "B", "M", "f", "t"]),
            (SLOPES, ["y", "x", "y'", "sqrt(y-2.8)"]),
            (FORCED, ["x", "y", "t", "x*cos(t)"]),
            ("model=logistic&start=0;5", ["N", "t", "N'", "N'/N"]),
            ("model=competition&a12=1.6&a21=1.2&start=0,5;60,20", ["N1", "N2", "t", "N1/N2"]),
        ]
    )
    extras = [
        "plane-axes=" + quote(";".join(rng.sample(quantities, rng.choice((2, 2, 3))))),
        "plane-log=" + ",".join(rng.sample("xyz", 2)),
        "show=signs,eigenvectors,speed,backwards,section",
        "plane-time=1.5",
        "plane-slice=1",
        "run-events=3,1,*0.5",
        "kept-1=effort-1:0.1",
    ]
    return "&".join([link, *(one for one in extras if rng.random() < 0.55)])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_any_axes_draw_and_survive_the_link(seed):
    scenario = pinned(random_link(seed))
    again = read_link(write_link(scenario))
    assert Analysis(again).phase_view.ends == Analysis(scenario).phase_view.ends
    assert write_link(Analysis(again).pinned()) == write_link(scenario)
    for draft in (False, True):
        figure = Picture(again, draft=draft).plots()["plane"]
        assert not any(np.isinf(untyped(trace[k])).any() for trace in figure["data"] for k in "xy")


def test_of_many_projected_equilibria_only_the_stable_one_is_marked():
    rates = ";".join(f"{name}'={name}*(1-{name})" for name in "uvwxy")
    figure = figure_of(f"equations={rates}&start=0.5,0.2,0.5,0.5,0.5&duration=5")
    assert points(figure, "stable").ravel() == pytest.approx([1, 1])
    assert "saddle" not in names(figure)
    assert "Only stable equilibria are marked" in words(figure)


def test_a_variable_that_rises_from_zero_does_not_stretch_a_log_axis():
    link = "equations=x'=1;y'=x&start=0,0&duration=10&plane-log=x,y"
    (low, high), _ = Analysis(read_link(link)).phase_view.ends
    assert 1e-3 < low < 0.1
    assert 10 < high < 30


@pytest.mark.parametrize(
    "link",
    [
        *(f"model={name}" for name in SAMPLE),
        "equations=dy/dθ=cos(θ)",
        "equations=x'=t;t'=1",
        "equations=x''=-x",
    ],
)
def test_every_choice_in_the_menu_of_axes_can_be_drawn(link):
    scenario = read_link(link)
    menu = _choices(Picture(scenario))[2].children[1]
    texts = [option.value for option in menu.children if option.value]
    assert len(texts) >= 2
    for text in texts[1:]:
        assert figure_of(f"{link}&duration=1&plane-axes={quote(f'{texts[0]};{text}')}")["data"]
