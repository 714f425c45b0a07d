"""The time series draws chosen expressions truly, on scales that suit them and hold still."""

import numpy as np
import pytest

from lvapp.analysis import Analysis
from lvapp.errors import InputError
from lvapp.explain.values import values_ending, values_of
from lvapp.figures import style
from lvapp.figures.series_axes import hides_curves, pinned, ranges_of, with_suitable_ranges
from lvapp.link import read_link, write_link
from lvapp.page.actions import Entry
from lvapp.page.explore.series import add_curve, toggle_curves
from lvapp.page.explore.starts import add_start, move_start
from lvapp.page.switching import with_equations
from lvapp.scenario.series import MAX_CURVES
from lvapp.view.curve_measures import measures_along
from lvapp.view.curves import curves_of
from tests.harness.page import decoded
from tests.harness.pictures import picture

LOGISTIC = "model=logistic&r=0.5&K=100&start=10&duration=20"
CIRCLE = "equations=x'=-y;y'=x&start=1,0&duration=40"
SIR = "equations=S'=-new;I'=new-g*I;R'=g*I;new=b*S*I&b=0.6&g=0.2&start=0.99,0.01,0&duration=60"


def logistic(t, r=0.5):
    return 100 / (1 + 9 * np.exp(-r * t))


def drawn(link):
    figure = picture(read_link(link))["series"]
    return {t["name"]: np.array([decoded(t["x"]), decoded(t["y"])]) for t in figure["data"]}


def measured(link):
    analysis = Analysis(read_link(link))
    return measures_along(curves_of(analysis.scenario)[-1], analysis.scenario, analysis.featured)


@pytest.mark.parametrize(
    ("link", "name", "truth"),
    [
        (f"{LOGISTIC}&series-show=N;N'/N", "species 2", lambda t: 0.5 * (1 - logistic(t) / 100)),
        (f"{LOGISTIC}&series-show=sin(2*pi*t)", "species 2", lambda t: np.sin(2 * np.pi * t)),
        (f"{CIRCLE}&series-show=t*x", "species 3", lambda t: t * np.cos(t)),
        (f"{CIRCLE}&series-show=x^8", "species 3", lambda t: np.cos(t) ** 8),
        (
            f"{LOGISTIC}&kept-1=r:1&series-show=r*N",
            "kept A 2",
            lambda t: logistic(t, 1),
        ),
    ],
)
def test_an_expression_is_drawn_to_within_a_pixel_and_fills_its_scale(link, name, truth):
    scenario = read_link(link)
    times, (low, high) = np.linspace(0, scenario.duration, 3001), ranges_of(Analysis(scenario))[-1]
    line = np.interp(times, *drawn(link)[name][:, :-1])
    assert abs(line - truth(times)).max() < (high - low) / 170
    assert low <= truth(times).min() + 1e-9
    assert truth(times).max() <= high
    assert np.ptp(truth(times)) > 0.6 * (high - low)


def test_measures_of_random_waves_are_those_of_their_formula():
    for a, b in np.random.default_rng(3).uniform(0.3, 3, (4, 2)).round(2):
        m = measured(f"{CIRCLE}&series-show=2+{a}*x+{b}*y")
        assert m.greatest.value == pytest.approx(2 + np.hypot(a, b), 1e-6)
        assert m.greatest.time == pytest.approx(np.arctan2(b, a), abs=1e-3)
        assert m.least.time == pytest.approx(np.arctan2(b, a) + np.pi, abs=1e-3)
        assert m.mean == pytest.approx(2, 1e-6)


def test_the_greatest_growth_of_a_logistic_population_is_at_half_its_capacity():
    m = measured(f"{LOGISTIC}&series-show=N'")
    assert (m.greatest.value, m.greatest.time) == pytest.approx((12.5, 2 * np.log(9)), 1e-4)
    assert m.mean == pytest.approx((logistic(20) - 10) / 20, 1e-5)


def test_a_pole_has_no_extreme_is_not_bridged_and_does_not_flatten_its_curve():
    link = f"{CIRCLE}&duration=3&series-show=y/x"
    assert measured(link).cells == (None,) * 5
    assert measured(f"{CIRCLE}&series-show=1/x^2").least.value == pytest.approx(1)
    assert measured(f"{CIRCLE}&series-show=sign(x)").greatest.value == 1
    ((low, high),) = ranges_of(Analysis(read_link(link)))
    assert -10 < low < 0 < high < 10
    times, heights = drawn(link)["species 3"][:, :-1]
    assert times[np.isnan(heights)] == pytest.approx([np.pi / 2], abs=0.01)


def test_a_variable_keeps_its_colour_when_another_is_hidden_and_the_table_follows():
    link = f"{SIR}&series-show=S+I+R;I;new"
    assert {name for name in drawn(link) if "species" in name} == {
        f"species {i}" for i in (2, 4, 5)
    }
    headings, rows = values_of(Analysis(read_link(link)))
    assert headings == ["t", "I", "S + I + R", "new"]
    assert rows[0] == pytest.approx([0, 0.01, 1, 0.6 * 0.99 * 0.01])
    assert rows[:, 2] == pytest.approx(1)


@pytest.mark.parametrize("more", ["series-show=N;N'", "series-show=N'&scale=log"])
def test_the_scales_hold_still_in_a_drag_until_they_are_fitted_again(more):
    link = write_link(pinned(Analysis(read_link(f"{LOGISTIC}&{more}"))))
    before, after = (Analysis(read_link(link + change)) for change in ("", "&r=40"))
    assert ranges_of(after) == ranges_of(before)
    assert hides_curves(after)
    assert not hides_curves(before)
    assert with_suitable_ranges(before.scenario) == before.scenario
    assert ranges_of(Analysis(with_suitable_ranges(after.scenario)))[-1][1] > 40 * 100 / 4


def test_a_log_scale_reaches_a_trough_and_leaves_out_what_is_negative():
    trough = "equations=x'=x*(t-6)&start=1&duration=12&scale=log"
    ((low, _),) = ranges_of(Analysis(read_link(trough)))
    assert np.exp(-18) / 10 < low < np.exp(-18)
    times, heights = drawn(f"{CIRCLE}&duration=6&scale=log&series-show=2*x")["species 3"][:, :-1]
    assert (np.isnan(heights) == (np.cos(times) < 0))[abs(np.cos(times)) > 1e-6].all()
    for link in (f"{SIR}&series-show=R", f"{CIRCLE}&series-show=x", f"{CIRCLE}&series-show=x^2"):
        ((low, high),) = ranges_of(Analysis(read_link(f"{link}&scale=log")))
        assert 1e-5 < low / high < 1e-2, "a curve that is 0 somewhere has no trough to show"


def test_data_are_drawn_for_a_total_of_counts_and_not_for_the_models_own_quantities():
    traces = drawn(f"{SIR}&data-rows=1,,0.1,0.2;2,0.5,0.3,&series-show=I+R;new")
    assert pytest.approx(np.array([[1, 0.3]])) == traces["data 4"].T
    assert "data 5" not in traces


def test_random_runs_follow_the_expression():
    traces = drawn(f"{LOGISTIC}&noise-size=0.01&series-show=N;N/2&ceiling=200")
    assert traces["random runs 2"][1] == pytest.approx(traces["random runs 1"][1] / 2, nan_ok=True)


def test_choosing_curves_refuses_what_is_bad_and_survives_an_edit_of_the_equations():
    scenario = add_curve(read_link(SIR), Entry("", texts=["g*I; S+I"]))
    for text in ("Q+1", "S+", "", ";".join(f"{i}*S" for i in range(2, 12))):
        with pytest.raises(InputError):
            add_curve(scenario, Entry("", texts=[text]))
    assert toggle_curves(scenario, Entry("", "S + I;g*I")) == read_link(SIR)
    with pytest.raises(InputError, match="empty"):
        toggle_curves(read_link(LOGISTIC), Entry("", "N"))
    edited = with_equations(scenario, scenario.model.equations.replace("g*", "h*"))
    assert read_link(write_link(edited)).series.shown == ("S", "I", "R", "S+I")


@pytest.mark.parametrize("begin", [1.37, -1])
def test_a_start_with_its_own_time_is_typed_drawn_and_tabulated_from_then(begin):
    scenario = read_link("equations=dy/dx=x-y&start=1&duration=5&table-step=0.5")
    scenario = move_start(scenario, Entry("", "0 1", ["2", str(begin)]))
    assert write_link(add_start(scenario, Entry("", texts=["3", ""]))).count(f"2@{begin};3&")
    headings, rows = values_of(analysis := Analysis(scenario))
    x = np.arange(begin, 5.001, 0.5)
    assert headings == ["x", "y"]
    assert values_ending(analysis, rows) is None
    assert pytest.approx(np.array([x, x - 1 + (3 - begin) * np.exp(begin - x)]), 1e-5) == rows.T
    axis = picture(scenario)["series"]["layout"]["xaxis"]
    assert (axis["title"]["text"], axis["range"][0]) == ("x", min(begin, 0))


def _linear(colours):
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


@pytest.mark.parametrize("theme", [{}, style.DARK])
def test_each_curve_has_its_own_dash_and_a_colour_that_can_be_read_as_text(theme):
    assert len(set(style.DASHES)) == len(set(style.SPECIES)) == MAX_CURVES
    colours = [theme.get(colour, colour) for colour in (style.FLOOR, *style.SPECIES)]
    paper, *inks = _linear(colours) @ [0.2126, 0.7152, 0.0722] + 0.05
    assert min(max(ink / paper, paper / ink) for ink in inks) >= 4.5, "WCAG's level AA"


def test_a_start_has_its_time_again_when_its_variable_comes_back():
    first = read_link("equations=y'=t-y&start=2@1.5")
    other = read_link(write_link(with_equations(first, "y'=t-y; z'=y")))
    assert with_equations(other, "y'=t-y").starts == first.starts
