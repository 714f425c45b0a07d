"""Experiments in links, in other notations, and in the actions of the page."""

import pytest

from lvapp.analysis import Analysis
from lvapp.errors import InputError
from lvapp.explain.comparison import comparison_table
from lvapp.exports.table import measures_csv, trajectories_csv
from lvapp.link import read_link, salvage_link, write_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.page.share.handouts import report
from lvapp.page.switching import switched, with_equations
from lvapp.web.server import create_app
from tests.harness.calls import Visitor
from tests.harness.pictures import picture

WHOLE = (
    "r1=2&quota-1=3&effort-2=0.1&start=60,20&run-events=4,2,+5;2,1,*0.5&noise-size=0.2&noise-seed=7"
    "&duration=8&table-step=2&kept-1=a12:1.6/effort-1:0.2/run-events:1,1,=3&line-word=isocline"
)


@pytest.fixture(scope="module")
def client():
    return create_app().server.test_client()


def entered(client, link, *entries):
    visitor = Visitor(client, link)
    for entry in entries:
        if error := visitor.enter(*entry).error:
            return error
    return read_link(visitor.held["link"])


def test_a_link_holds_it_all():
    scenario = read_link(WHOLE)
    assert read_link(write_link(scenario)) == scenario
    assert read_link("&".join(WHOLE.split("&")[::-1])) == scenario
    (run,) = scenario.kept
    assert (run.values, run.model.harvests, run.starts) == (
        (2, 1, 100, 80, 1.6, 0.3, 0.2),
        ("effort-1",),
        ((60, 20),),
    )


@pytest.mark.parametrize(
    ("pair", "cause"),
    [
        ("run-events=1,1,*2;5,3,*2", "species of event 2 in run-events, “5,3,*2”"),
        ("run-events=-1,1,*2", "time of event 1"),
        ("run-events=1,1,2", "must begin with *, +, - or ="),
        ("run-events=1,1,*-2", "amount of event 1"),
        ("run-events=1,1", "time,species,change"),
        ("run-events=" + "1,1,+1;" * 11, "the limit is 10"),
        ("quota-1=-4", "(quota-1) must be 0 or more"),
        ("effort-3=1", "effort-3 has no species"),
        ("noise-size=much", "noise-size"),
        ("kept-2=K1:0", "kept-2: K₁ (K1) must be greater than 0"),
        ("kept-1=kept-1:", "kept-1: a kept run has only"),
        ("equations=x'=x&only-populations=1&start=-1", "must be 0 or more"),
    ],
)
def test_a_bad_value_is_named(pair, cause):
    with pytest.raises(InputError) as refusal:
        read_link(pair)
    assert cause in str(refusal.value)


def test_good_events_outlast_a_bad_one():
    scenario, _ = salvage_link("run-events=1,1,*2;5,3,*2;7,2,+1")
    assert [event.time for event in scenario.events] == [1, 7]


@pytest.mark.parametrize(
    "name",
    [
        m.id
        for m in CATALOGUE.values()
        if m.id.startswith(("competition-", "general")) and m.notation
    ],
)
def test_another_notation_is_the_same_experiment(name):
    before, after = (
        Analysis(read_link(WHOLE)),
        Analysis(switched(read_link(WHOLE), CATALOGUE[name])),
    )
    units = before.featured.start / after.featured.start
    for old, new in ((before, after), (*before.kept, *after.kept)):
        assert new.featured.solution.end * units == pytest.approx(old.featured.solution.end)
    assert after.ensemble.ends * units[:, None] == pytest.approx(
        before.ensemble.ends, rel=1e-4, abs=1e-4
    )


def test_the_letters_of_predation_convert_but_families_do_not():
    classic = read_link("model=predator-prey&alpha=0.5&beta=0.1&delta=0.02&gamma=0.3&start=9,4")
    assert switched(classic, CATALOGUE["predator-prey-victims"]).values == (0.5, 0.1, 0.02, 0.3)
    assert switched(classic, CATALOGUE["predator-prey-efficiency"]).values == (0.5, 0.1, 0.2, 0.3)
    assert switched(classic, CATALOGUE["general"]).values == CATALOGUE["general"].default.values
    with pytest.raises(InputError, match="a rate that is 0"):
        switched(read_link("model=predator-prey&beta=0"), CATALOGUE["predator-prey-efficiency"])


@pytest.mark.parametrize(
    ("before", "equations", "populations"),
    [
        ("model=logistic", "N' = r*N*(1 - N/K)", True),
        ("equations=x'=x", "K'=0.5K-0.0015K*D; D'=-0.25D+0.0008K*D-30", True),
        ("equations=x'=x", "N' = N(1 - N) - 3", True),
        ("equations=x'=x", "u' = u - u^3 - 0.1", False),
        ("model=predator-prey", "x' = y; y' = (1 - x^2)y - x", False),
        ("equations=N'=r*N*(1-N/K)", "N'=r*N*(1-N/K)-1", False),  # the switch was off
    ],
)
def test_populations_are_kept_after_an_edit_and_otherwise_guessed(before, equations, populations):
    assert with_equations(read_link(before), equations).model.populations == populations


def test_editing_the_equations_keeps_the_experiment():
    before = read_link(WHOLE)
    after = read_link(write_link(with_equations(before, before.model.equations)))
    assert [Analysis(after).featured.solution.end] == [
        pytest.approx(Analysis(before).featured.solution.end)
    ]
    assert Analysis(after).kept[0].featured.solution.end == pytest.approx(
        Analysis(before).kept[0].featured.solution.end
    )


def test_several_values_are_kept_at_once_and_tabled(client):
    scenario = entered(client, "start=10,10&duration=80", ("type_number", "a12", "0.5; 1, 1,6"))
    rows = {name: cells for name, *cells in comparison_table(Analysis(scenario))}
    assert (rows[""], rows["α₁₂"]) == (["A", "B", "now"], ["0.5", "1", "1.6"])
    assert rows["verdict"] == ["Stable coexistence"] * 2 + ["Species 2 wins"]
    assert rows["at the end"][:2] == ["(70.59, 58.82)", "(28.57, 71.43)"]
    assert "r₁" not in rows
    assert "the limit is 6" in entered(
        client, write_link(scenario), ("try_values", "", "K1", "1;2;3;4;5;6")
    )


def test_a_preset_drops_the_harvest_and_its_own_names_but_not_the_kept_runs(client):
    named = entered(client, WHOLE, ("choose_preset", "7"))
    assert (named.model.given_names, named.model.harvests, named.events) == (
        ("Firm A", "Firm B"),
        (),
        (),
    )
    after = entered(client, write_link(named), ("choose_preset", "0"))
    assert (after.model.given_names, after.kept) == ((), read_link(WHOLE).kept)


def test_negative_starts_are_not_lost_to_the_switch(client):
    link = "equations=x'=x&start=-1"
    assert "cannot be negative" in entered(client, link, ("toggle_populations",))
    assert "cannot be negative" in entered(client, link, ("toggle_harvest", "quota-1"))


def test_the_files_and_the_report_have_it():
    analysis = Analysis(read_link(WHOLE))
    rows = [row.split(",")[:2] for row in trajectories_csv(analysis).splitlines()[1:]]
    assert rows == [[run, str(time)] for run in ("1", "A1") for time in range(0, 9, 2)]
    assert len(measures_csv(analysis).splitlines()) == 5
    document, _ = report(analysis.scenario, "", blank=False)
    for words in ("N₁ × 0.5 at t = 2", "side by side", "of 100", "Values of start 1", "Isoclines"):
        assert words in document


@pytest.mark.parametrize(
    "link", ["page-view=steps", "K2=100&a12=1&a21=1", "build-step=2", "lesson-step=four-regimes,2"]
)
def test_the_class_can_say_isocline(link):
    def words(more):
        return " ".join(
            part for part in picture(read_link(link + more)).values() if isinstance(part, str)
        ).lower()

    assert "nullcline" in words("")
    assert "nullcline" not in words("&line-word=isocline")


def test_a_question_hides_what_an_experiment_would_give_away():
    drawn = picture(read_link(f"{WHOLE}&selected=1&quiz-answer=hidden"))
    names = " ".join(trace["name"] for plot in ("plane", "series") for trace in drawn[plot]["data"])
    assert not any(word in names for word in ("kept", "random", "extremes", "remnants"))
