import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.analysis import Analysis
from lvapp.errors import InputError
from lvapp.explain.verdict import verdict_of
from lvapp.link import read_link, write_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import example_model
from lvapp.models.model import Family
from lvapp.page.switching import presets_of, switched, with_equations
from tests.harness.cases import RATES, analyse, as_link, competitions

NOTATIONS = [m for m in CATALOGUE.values() if m.notation and m.family is Family.COMPETITION]


@given(competitions(), st.sampled_from(NOTATIONS), st.sampled_from(NOTATIONS))
def test_the_same_system_stays_on_screen(p, first, second):
    before = analyse(as_link(p, [(p["K1"] / 7, p["K2"] / 3)], duration=2))
    after = Analysis(switched(switched(before.pinned(), first), second))

    def on_screen(analysis):
        return analysis.trajectories[0].solution.last / analysis.frame.window[1::2]

    assert on_screen(after) == pytest.approx(on_screen(before), rel=1e-6)


@pytest.mark.parametrize("model", NOTATIONS, ids=lambda model: model.id)
@pytest.mark.parametrize("link", ["K1=110&K2=100&a12=1.1&a21=0.5", "K1=30&K2=12&a12=2.5&a21=0.4"])
def test_a_border_stays_a_border(model, link):
    before = analyse(link)
    after = Analysis(switched(before.scenario, model))
    assert [e.kind for e in after.visible.equilibria] == [e.kind for e in before.visible.equilibria]


def test_the_scaled_notation():
    scenario = switched(
        analyse("r1=2&start=50,20&duration=10").scenario, CATALOGUE["competition-scaled"]
    )
    assert (scenario.values, scenario.starts, scenario.duration) == (
        (0.5, 0.4, 0.375),
        ((0.5, 0.25),),
        20,
    )


@pytest.mark.parametrize(
    ("link", "cause"), [("a11=0", "1 does not limit itself"), ("r2=-1", "2 cannot grow")]
)
def test_what_cannot_be_converted_says_why(link, cause):
    with pytest.raises(InputError, match=cause):
        switched(analyse(f"model=general&{link}").scenario, CATALOGUE["competition"])


@pytest.mark.parametrize(
    ("a12", "a21", "name"),
    [
        (1, 1, "competition"),
        (-1, -0.5, "mutualism"),
        (-1, 0, "commensalism"),
        (0, 1, "amensalism"),
        (1, -1, "exploitation"),
    ],
)
def test_the_interaction_is_named_from_the_signs(a12, a21, name):
    assert verdict_of(analyse(f"a12={a12}&a21={a21}")).interaction == name


def test_new_equations_keep_values_by_name():
    scenario = with_equations(
        analyse("model=logistic&r=0.3&start=7").scenario, "N' = rN(1 - N/K) - H"
    )
    assert (scenario.values, scenario.starts) == ((0.3, 50, 1), ((7,),))


def test_a_species_that_cannot_grow_alone_still_has_an_absolute_notation():
    scenario = switched(analyse("model=general&r2=-1").scenario, CATALOGUE["competition-absolute"])
    assert scenario.values == (2, 1, 1.5, -1, 0.5, 1)


@pytest.mark.parametrize("names", ["RW", "xy"])
def test_an_examples_starts_give_way_on_a_system_of_another_scale(names):
    """Its centre is at (1000, 80)."""
    text = "{0}' = 0.08{0} - 0.001{0}{1}; {1}' = -0.02{1} + 0.00002{0}{1}".format(*names)
    example = presets_of(example_model())[0][2]
    ((x, y),) = with_equations(example, text).starts
    assert (100 < x < 10_000, 8 < y < 800) == (True, True)


@pytest.mark.parametrize("text", ["u' = v; v' = -sin(u)", "x' = y; y' = -9.8 sin(x)"])
def test_a_pendulum_pasted_after_an_epidemic_swings_widely_and_does_not_go_over(text):
    epidemic = with_equations(analyse("").scenario, "x' = -0.002xy; y' = 0.002xy - 0.4y")
    analysis = Analysis(with_equations(epidemic, text))
    (trajectory,) = analysis.trajectories
    assert trajectory.period
    assert 1 < trajectory.solution.extremes()[1][0] < 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "people"),
    [
        ("S' = -b*S*I/N; I' = b*S*I/N - g*I; R' = g*I; N = 1000", 1000),
        ("S' = -b*S*I/N; I' = b*S*I/N - g*I; N = 5e6; b = 0.3; g = 0.1", 5e6),
        ("S' = -b*S*I/N; E' = b*S*I/N - s*E; I' = s*E - g*I", 1000),
        ("S' = -b*S*I; I' = b*S*I - g*I; R' = g*I", 1),
        ("S' = m - b*S*I - m*S; I' = b*S*I - (g + m)I", 1),
    ],
)
def test_a_pasted_epidemic_begins_with_its_whole_population_and_breaks_out(text, people):
    analysis = Analysis(with_equations(analyse("").scenario, text))
    ((susceptible, *others),), (measures,) = analysis.scenario.starts, analysis.measures
    assert susceptible + sum(others) == pytest.approx(people)
    assert people <= analysis.window[1] < 1.5 * people
    assert measures.greatest[1] > 3 * sum(others)


def test_a_users_own_starts_stay_with_their_variables_at_any_scale():
    own = read_link("equations=x'=y;y'=-x&start=1,2")
    assert with_equations(own, "x' = x(1 - x/1e6); y' = y(1 - y/1e4)").starts == ((1, 2),)


def test_first_values_are_on_no_border():
    text = "x' = r*x(1 - (x + a*y)/K)\ny' = s*y(1 - (y + b*x)/L)"
    found = Analysis(with_equations(analyse("model=logistic&r=1&K=1").scenario, text))
    assert found.equilibria.regime in ("coexistence", "founder control")
    assert "non-hyperbolic" not in [e.kind for e in found.equilibria.known]


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("u' = v; v' = -1e6u", 2 * math.pi / 1000),
        ("u' = v; v' = 20(1 - u^2)v - u", 34.7),
        ("u' = 1e-4(5 - u)", 1e4),
        ("u' = 300u(1 - u/1e6)", 1 / 300),
    ],
)
def test_the_duration_is_a_few_of_the_systems_own_times(text, time):
    assert 3 * time < with_equations(analyse("start=1,1").scenario, text).duration < 12 * time


def test_an_edit_keeps_the_duration_and_the_axes_only_while_they_suit():
    link = "model=custom&equations=x'=y;y'=(1-x^2)y-x&start=1,0&duration=31&window=-3,3,-4,4"
    before = analyse(link).scenario
    slight, great = (with_equations(before, f"x'=y;y'={mu}(1-x^2)y-x") for mu in (1.2, 30))
    assert (slight.duration, slight.window) == (31, (-3, 3, -4, 4))
    assert great.duration > 150
    assert Analysis(great).window[3] > 40


@pytest.mark.slow
@settings(max_examples=30)
@given(st.lists(RATES, min_size=1, max_size=2))
def test_whatever_is_applied_gives_a_link_that_opens(rates):
    text = ";".join(f"{name}'={rate}" for name, rate in zip("xy", rates, strict=False))
    pinned = Analysis(with_equations(analyse("model=food-chain").scenario, text)).pinned()
    assert read_link(write_link(pinned)) == pinned


def test_an_edit_keeps_the_chosen_curves_that_still_make_sense():
    before = read_link("equations=S'=-b S I;I'=b S I-g I;new=b S I&series-show=I;S+I;new")
    edited = with_equations(before, "S'=-b S I+g I; I'=b S I-g I")
    assert edited.series.shown == ("I", "S+I")
    grown = with_equations(before, "S'=-b S I; I'=b S I-g I; R'=g I; new=b S I")
    assert grown.series.shown == ("I", "R", "S+I", "new")
    assert with_equations(before, "x'=-x").series.shown == ()


def test_an_edit_keeps_the_chosen_axes_while_their_names_exist():
    before = read_link("equations=S'=-S I;I'=S I-I;R'=I&start=2,1,0&plane-axes=I;S+R&plane-log=x")
    grown = with_equations(before, "S'=-S I; E'=S I-E; I'=E-I; R'=I")
    assert (grown.plane.axes, grown.plane.logs) == (("I", "S+R"), (0,))
    assert with_equations(before, "S'=-S I; I'=S I-I").plane.axes == ()
