import json
from collections import Counter

import pytest

from lvapp.analysis import Analysis
from lvapp.link import read_link, write_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.teaching.outcomes import choices, long_run
from lvapp.teaching.quiz import feedback
from tests.harness.cases import FOUNDER, analyse
from tests.harness.pictures import picture

SIZES = (680, 590), (380, 220)


def said(link, answer):
    found = feedback(analyse(link), answer)
    return found.right, " ".join(found.sentences)


@pytest.mark.parametrize("page", ["explore", "steps"])
def test_no_part_of_the_answer_reaches_the_page(page):
    link = f"{FOUNDER}&start=60,20&show=signs,eigenvectors&quiz-answer=hidden&page-view={page}"
    drawn = picture(read_link(link), *SIZES)
    drawn.pop("activity")  # it lists every outcome
    names = {
        trace["name"]
        for plot in ("plane", "series")
        for trace in drawn[plot]["data"]
        if trace["x"]["bdata"]
    }
    assert names == {
        "starts",
        "labels",
        *(f"{a}nullcline {i}" for a in ("", "axis ") for i in "12"),
    }
    text = json.dumps(drawn, ensure_ascii=False).lower()
    assert not any(word in text for word in ("founder", "saddle", "wins", "invade", "30.43"))


def test_the_choices_are_the_same_in_every_regime():
    links = ("", FOUNDER, "a12=1.6", "a21=1.2", "K2=100&a12=1&a21=1")
    assert len({tuple(choices(analyse(link))) for link in links}) == 1


def test_a_wrong_regime_is_met_with_the_invasion_test_that_rules_it_out():
    right, words = said("a21=1.2", "coexistence")
    assert right is False
    assert "each can invade" in words
    assert "Species 2 cannot invade: K₂ < α₂₁K₁, as 80 < 120" in words
    assert said("a21=1.2", "species-1-wins")[0] is True
    assert said("a21=1.2", "shown")[0] is None


@pytest.mark.parametrize(
    ("place", "right", "reason"),
    [
        ((98, 1), True, "rest at (100, 0)"),
        ((0, 80), False, "other side of the separatrix"),
        ((30, 43), False, "saddle"),
        ((50, 50), False, "dN₁/dt = −15 and dN₂/dt = −18.8"),
    ],
)
def test_a_click_is_explained_by_what_is_there(place, right, reason):
    found, words = said(f"{FOUNDER}&start=60,20&duration=60", place)
    assert (found, reason in words) == (right, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("link", "outcome"),
    [
        ("model=predator-prey&start=10,5", "cycles"),
        ("model=predator-prey-logistic&start=1,1&duration=5", "coexistence"),
        ("model=predator-prey-logistic&K=0.6&start=1,1", "species-1-wins"),
        ("model=rosenzweig-macarthur&K=2000&start=400,40", "cycles"),
        ("model=mutualism-saturating&k1=-2&k2=-2&a=-12&b=-12&start=0.1,0.1", "extinction"),
        ("model=predator-prey-holling&start=10,5", "runaway"),
        ("model=logistic&start=50", "settles"),
        ("model=hysteresis&start=2.5", "falls"),
        ("model=hysteresis&start=3.2", "rises"),
        ("model=competition-3&start=0.6,0.3,0.1", "cycles"),
        ("model=food-chain&K=30&start=40,9,2", "exclusion"),
        ("model=custom&equations=x'=x^2&start=1&window=0,3", "runaway"),
        ("model=custom&equations=x'=y;y'=-x-y&start=1,0&window=-2,2,-2,2", "settles"),
    ],
)
def test_the_long_run_of_other_models(link, outcome):
    analysis = analyse(link)
    assert long_run(analysis).guess == outcome
    marks = {guess: feedback(analysis, guess).right for guess in choices(analysis)}
    assert marks == {guess: guess == outcome for guess in marks}
    assert outcome in marks


@pytest.mark.parametrize(
    ("link", "place", "reason"),
    [
        ("K1=100&K2=100&a12=1&a21=1&start=10,80", (70, 30), "does not lead to them"),
        ("K1=100&K2=100&a12=1&a21=1&start=10,80", (70.4, 30), "does not lead to them"),
        ("start=10,0", (70.6, 58.8), "this start has none"),
    ],
)
def test_a_click_on_a_rest_that_the_start_cannot_reach(link, place, reason):
    found, words = said(link, place)
    assert (found, reason in words) == (False, True)


def test_a_click_on_a_saddle_is_wrong_however_near_the_true_end_is():
    assert said("a12=1.2&start=10,10", (0, 80))[0] is False
    assert said("a12=1.2&start=10,10", (6, 77))[0] is True


def test_a_fate_that_cannot_be_told_is_not_marked():
    link = "model=custom&equations=x'=y;y'=-x-y^3&start=0.1,0&window=-2,2,-2,2&duration=2"
    assert said(link, "cycles")[0] is None


def test_problems_are_round_clear_of_borders_and_of_every_regime():
    regimes = Counter()
    for seed in range(80):
        scenario = read_link(f"quiz-seed={seed}")
        _, _, k1, k2, a12, a21 = scenario.values
        assert all(n == float(f"{n:.2g}") for n in (*scenario.values, *scenario.starts[0]))
        assert min(abs(a12 * k2 / k1 - 1), abs(a21 * k1 / k2 - 1)) > 0.149
        regimes[k1 > a12 * k2, k2 > a21 * k1] += 1
    assert len(regimes) == 4
    assert min(regimes.values()) > 10


@pytest.mark.slow
@pytest.mark.parametrize("model", CATALOGUE)
def test_every_model_has_problems_that_a_link_holds(model):
    drawn = [read_link(f"model={model}&quiz-seed={seed}") for seed in (1, 2, 3)]
    assert len({scenario.values for scenario in drawn}) > 1
    for scenario in drawn:
        assert read_link(write_link(scenario)) == scenario
        assert feedback(Analysis(scenario), "shown").sentences


@pytest.mark.parametrize("model", ["logistic", "hysteresis", "predator-prey", "competition"])
def test_a_new_problem_has_the_values_of_its_number_and_starts_on_no_equilibrium(model):
    for seed in range(8):
        new, plain = (analyse(f"model={model}&quiz-seed={n}") for n in (f"a{seed}", seed))
        assert new.scenario.values == plain.scenario.values
        assert read_link(write_link(new.scenario)) == new.scenario
        for equilibrium in new.visible.equilibria:
            assert new.scenario.starts[0] != pytest.approx(equilibrium.point, rel=0.1)


def test_new_logistic_problems_fall_about_as_often_as_they_rise():
    drawn = [read_link(f"model=logistic&quiz-seed=A{seed}") for seed in range(40)]
    shares = [scenario.starts[0][0] / scenario.values[1] for scenario in drawn]
    assert all(abs(share - 1) > 0.1 for share in shares)
    assert 12 <= sum(share > 1 for share in shares) <= 28


def test_a_stored_seed_keeps_its_problem():
    """A record of the link format, and no fact of mathematics."""
    assert read_link("quiz-seed=7").values == (1.2, 0.5, 100, 60, 0.2, 1)
    assert read_link("quiz-seed=7").starts == ((12, 25),)
    assert read_link("model=logistic&quiz-seed=A10").starts == ((50,),)
    assert read_link("quiz-seed=7&K1=55").values[2:4] == (55, 80)


@pytest.mark.parametrize(
    ("model", "seed", "start"),
    [
        ("logistic", 10, (30,)),
        ("hysteresis", 2, (6,)),
        ("predator-prey", 4, (30, 15)),
        ("rosenzweig-macarthur", 3, (500, 12)),
        ("food-chain", 3, (40, 2.5, 4)),
    ],
)
def test_a_stored_seed_keeps_its_start_however_the_plane_comes_to_be_framed(model, seed, start):
    """Also a record. A start is drawn from the frame, so a change to framing could move it."""
    assert read_link(f"model={model}&quiz-seed={seed}").starts == (start,)
