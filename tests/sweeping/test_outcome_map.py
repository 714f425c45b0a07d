"""Maps over two parameters, against borders that are known in closed form."""

import json

import numpy as np
import pytest

from lvapp.cli import main
from lvapp.core.bifurcation.outcomes.borders import traced
from lvapp.errors import InputError
from lvapp.figures.look import PLAIN
from lvapp.link import read_link, write_link
from lvapp.page.sweep import sweep_view
from lvapp.sweeping.files import plot_record
from lvapp.sweeping.results import Sweep

CUSP = "equations=x'=h+a*x-x^3&h=0.3&a=1&sweep-across=h,-2,2&sweep-up=a,-1,3"


def encloses(outline, x, y):
    (xs, ys), (next_xs, next_ys) = np.transpose(outline), np.roll(outline, -1, axis=0).T
    across = (ys > y) != (next_ys > y)
    at = xs[across] + (y - ys[across]) * (next_xs - xs)[across] / (next_ys - ys)[across]
    return (at > x).sum() % 2 == 1


def check(record, truth, margin=0.005):
    """At random points that are not within a margin of a true border, just that region is there."""
    low, high = np.transpose(record["ranges"])
    seen, steps = set(), margin * (high - low) * [[0, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]]
    for at in np.random.default_rng(1).uniform(low, high, (500, 2)):
        if len(expected := {truth(*(at + step)) for step in steps}) == 1:
            assert {n for n, line in record["regions"].items() if encloses(line, *at)} == expected
            seen |= expected
    assert seen == set(record["regions"])
    assert record["complete"]


def mapped(link):
    return plot_record(Sweep(read_link(link)))


@pytest.mark.slow
def test_a_predator_is_absent_steady_or_cycling():
    def truth(capacity, death):
        prey = death / (1 - death) if death < 1 else np.inf
        if capacity < prey:
            return "x alone"
        return "cycling" if capacity > 1 + 2 * prey else "steady coexistence"

    rates = "x'=x*(1-x/K)-x*y/(1+x);y'=x*y/(1+x)-m*y&start=1,1"
    check(mapped(f"equations={rates}&sweep-across=K,0.2,6&sweep-up=m,0.1,1.2"), truth)


def test_a_cusp_is_called_bistable():
    check(
        mapped(CUSP),
        lambda h, a: "bistable: 2 steady states" if 27 * h * h < 4 * a**3 else "steady",
    )


def test_the_command_maps_a_harvest_beyond_the_greatest_yield(capsys):
    assert (
        main(["sweep", "model=logistic&K=100", "quota-1", "1", "40", "--against", "r", "0.1", "2"])
        == 0
    )
    record = json.loads(capsys.readouterr().out)
    check(record, lambda quota, r: "collapse" if quota > 25 * r else "collapse or steady")
    assert Sweep(read_link(record["link"])).axes == [("quota-1", (1, 40)), ("r", (0.1, 2))]


@pytest.mark.slow
def test_an_epidemic_with_a_total_has_its_threshold():
    link = "equations=S'=-b*S*I+0.1*R;I'=b*S*I-g*I;R'=g*I-0.1*R&start=9,1,0"
    record = mapped(f"{link}&sweep-across=b,0.01,0.2&sweep-up=g,0.1,1")
    check(record, lambda b, g: "steady" if 10 * b > g else "S alone")


@pytest.mark.slow
def test_seasonal_growth_persists_if_its_mean_exceeds_the_deaths():
    link = "equations=N'=N*(r*(1+0.5*sin(2*pi*t))-m-N)&start=1&sweep-across=r,1,3&sweep-up=m,0.5,3"
    check(mapped(link), lambda r, m: "repeats every period" if r > m else "extinction", 0.03)


def test_closed_orbits_are_not_counted_as_attractors():
    sweep = Sweep(read_link("equations=x'=a*y;y'=-b*x&sweep-across=a,1,2&sweep-up=b,1,2&start=1,0"))
    sweep.advance()
    assert list(plot_record(sweep)["regions"]) == ["cycling"]


def test_the_exact_case_takes_any_range_and_either_order():
    record = mapped("K1=100&K2=80&sweep-across=a21,0,9&sweep-up=a12,0,5")
    names = ["coexistence", "species 2 wins"], ["species 1 wins", "founder control"]
    assert record["exact"]
    for a21, a12 in ((0.5, 1), (0.5, 4.9), (8.9, 1), (8.9, 4.9)):
        assert encloses(record["regions"][names[a21 > 0.8][a12 > 1.25]], a21, a12)


def test_work_goes_on_wherever_the_point_is_but_not_for_another_map_or_if_it_is_damaged():
    def calls(link, work):
        return sweep_view(read_link(link), (600, 400), PLAIN, True, work).work

    work = calls(CUSP.replace("h=0.3", "h=-1"), calls(CUSP, None))
    assert work.outcomes.calls == 1
    assert calls(CUSP.replace("x^3", "x^5"), work).outcomes.calls == 0
    work.outcomes.runs[0] = (0, 10**9)
    assert calls(CUSP, work).outcomes.calls == 0


def test_a_border_is_smooth_and_an_island_is_cut_out_of_what_surrounds_it():
    x, y = (np.mgrid[:200, :200] + 0.5) / 200
    (border,), outlines = traced((np.hypot(x - 0.5, y - 0.5) < 0.3).astype(int))
    assert np.hypot(*(border - 0.5)) == pytest.approx(0.3, abs=0.3 / 200)
    assert [encloses(outlines[label].T, 0.45, 0.52) for label in (0, 1)] == [False, True]


@pytest.mark.parametrize(
    ("pairs", "cause"),
    [
        ("sweep-across=K1&sweep-up=K1", "two different"),
        ("sweep-across=K1,5", "name,low,high"),
        ("sweep-up=K1,5,1", "must rise"),
        ("sweep-up=q", "not a parameter"),
        ("sweep-show=q", "sweep-show"),
    ],
)
def test_a_bad_choice_is_named(pairs, cause):
    with pytest.raises(InputError, match=cause):
        read_link(pairs)


def test_the_choices_come_back_from_a_link():
    scenario = read_link("sweep-across=K1,10,200&sweep-up=a21&sweep-show=N2")
    assert read_link(write_link(scenario)).sweep == scenario.sweep
    assert Sweep(scenario).shown == [1]


def test_an_entry_names_its_own_outcomes():
    sweep = Sweep(read_link("model=levins&sweep-kind=map"))
    assert plot_record(sweep)["regions"].keys() == {"regional persistence", "regional extinction"}
