"""Files as a lab class keeps them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.data.choices import Choices, Question, toggled
from lvapp.data.reader import read_data
from lvapp.fitting.suggestion import suggested
from lvapp.models.catalogue import CATALOGUE
from lvapp.page.fit.account import account
from lvapp.page.fit.menus import roles_of
from tests.harness.counts import experiment
from tests.harness.workbooks import xlsx

DAYS = range(8)
CYCLE = experiment("predator-prey", 1, turns=(2.5, 3), noise=0.03)


def csv(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def read(content, model="logistic", **choices):
    content = content.encode() if isinstance(content, str) else content
    return read_data(content, CATALOGUE[model], Choices(**choices))


def counted(reading, species=0, culture=0):
    """Pairs of a time and a count."""
    assert reading.dataset, reading.trouble
    found = reading.dataset.cultures[culture]
    pairs = zip(found.times.tolist(), found.counts[species].tolist(), strict=True)
    return [pair for pair in pairs if not np.isnan(pair[1])]


def grown(base):
    return [(t, base + t * t) for t in DAYS]


@pytest.mark.parametrize(
    ("header", "order"),
    [
        ("prey_time,prey,predator_time,predator", (0, 1, 2, 3)),
        ("t1,t2,x1,y2", (0, 2, 1, 3)),
        ("pred time,prey time,prey,predators", (2, 0, 1, 3)),
        ("Day,hare,Day,lynx", (0, 1, 2, 3)),
        ("days,per ml,days,per ml\ntime,paramecium,time,didinium", (0, 1, 2, 3)),
    ],
)
def test_each_species_keeps_its_own_times(header, order):
    rows = [(t, 10 + t * t, *((1.5 * t + 0.25, 50 - t * t) if t < 5 else ("", ""))) for t in DAYS]
    reading = read(csv(header, ([row[i] for i in order] for row in rows)), "predator-prey")
    assert counted(reading) == grown(10)
    assert counted(reading, 1) == [(1.5 * t + 0.25, 50 - t * t) for t in range(5)]


@pytest.mark.parametrize("header", ["time t,N(t)", "day,eggs/day", "t,T1"])
def test_a_count_that_names_the_time_is_no_second_time(header):
    rows = [(t, 0.5 + t * t / 8) for t in DAYS]
    assert counted(read(csv(header, rows))) == rows


@given(st.permutations(range(3)), st.sampled_from([0, "", "NA"]), st.booleans(), st.booleans())
def test_gauses_design_is_found_by_who_is_absent(order, absent, named, long):
    names = ("A only", "B only", "Mixture") if named else ("Pc", "Pa", "Pc+Pa")
    rows = [
        (
            t,
            names[i],
            *[absent if i == 1 - s else (10, 20, 30, 40)[s + i // 2 * 2] + t * t for s in (0, 1)],
        )
        for i in order
        for t in DAYS
    ]
    text = csv("day,treatment,A,B", rows)
    if long:
        text = csv(
            "day,treatment,species,n",
            ((t, x, s, n) for t, x, *both in rows for s, n in zip("AB", both, strict=True)),
        )
    reading = read(text, "competition")
    found = [counted(reading, *place) for place in ((0, 1), (1, 2), (0, 0), (1, 0))]
    assert found == [grown(base) for base in (10, 20, 30, 40)]


def test_every_run_of_a_large_design_is_fitted():
    rows = [
        (kind, replicate, t, (10 + t) * (kind != "b"), (20 + t) * (kind != "a"))
        for kind in ("a", "ab", "b")
        for replicate in range(1, 251)
        for t in range(4)
    ]
    reading = read(csv("treatment,replicate,day,A,B", rows), "competition")
    assert [len(counted(reading, *place)) for place in ((0, 0), (0, 1), (1, 2))] == [1000] * 3
    assert any("The 250 runs" in note for note in reading.notes)


def test_a_column_of_mostly_bad_cells_is_named_with_no_offer_that_would_not_help():
    trouble = read(csv("day,cells", ((t, f"about {t}" if t > 2 else 5 + t) for t in DAYS))).trouble
    assert "Row 5, column “cells”: “about 3” is not a number" in str(trouble)
    assert not isinstance(trouble, Question)


def test_a_mixture_goes_with_the_monocultures_of_its_own_food():
    rows = [
        (food, kind, t, (base + t * t) * (kind != "b"), (base + 5 + t * t) * (kind != "a"))
        for food, base in (("low", 10), ("high", 50))
        for kind in ("a", "b", "ab")
        for t in DAYS
    ]
    text = csv("food,treatment,day,A,B", rows)
    reading = read(text, "competition", group="high")
    assert (counted(reading, 0, 1), counted(reading, 1, 2)) == (grown(50), grown(55))
    assert len(read(text, "competition", group="high, ab").dataset.cultures) == 1
    assert len(read(text, "competition", each="treatment").units) == 2


def test_offers_come_best_first_with_the_prey_leading_and_say_when_there_are_more():
    noise = np.random.default_rng(0).uniform(1, 9, (3, 21))
    text = csv(
        "t,p,q,u,v,w", np.c_[CYCLE.times, noise[:2].T, CYCLE.counts[::-1].T, noise[2]].round(4)
    )
    question = read(text, "predator-prey").trouble
    assert (next(iter(question.options)), question.more) == ("v,u", 4)
    assert "There are 4 more" in str(question)


@pytest.mark.parametrize("header", ["rep1,rep2", "Replicate A,Replicate B", "OD run 1,OD run 2"])
def test_replicates_in_columns_are_pooled(header):
    text = csv(f"day,{header},mean", ((t, 10 + t * t, 20 + t * t, 15 + t * t) for t in DAYS))
    assert counted(read(text)) == sorted(grown(10) + grown(20))
    assert counted(read(text, columns=(header.split(",")[1],))) == grown(20)
    assert [counted(unit) for unit in read(text, each="run").units.values()] == [
        grown(10),
        grown(20),
    ]


@pytest.mark.parametrize("stem", ["R", "jar ", "count_"])
def test_three_numbered_columns_of_one_kind_are_replicates(stem):
    text = csv(
        f"day,{stem}1,{stem}2,{stem}3", ((t, *(n + t * t for n in (10, 20, 30))) for t in DAYS)
    )
    assert counted(read(text)) == sorted(grown(10) + grown(20) + grown(30))


NAMES = ["day", "time", "rep1", "rep2", "prey", "predator", "treatment", "species", "jar", "n", ""]
KINDS = (
    lambda i: i % 6,
    lambda i: i // 6,
    lambda i: i * i + 0.5,
    lambda i: (i + 1) * (i > 5),
    lambda i: ("A only", "both", "B only")[i // 6],
    lambda i: "xy"[i % 2],
    lambda i: ("", "NA", 3, "oops", 7)[i % 5],
    lambda i: f"2026-03-{i + 10}",
)


@pytest.mark.slow
@settings(max_examples=400)
@given(
    st.lists(st.tuples(st.sampled_from(NAMES), st.sampled_from(KINDS)), min_size=2, max_size=6),
    st.sampled_from(["logistic", "competition", "predator-prey"]),
    st.sampled_from(["", "treatment", "run"]),
    st.sampled_from(["", "B3", "2-19", "A2,5"]),
)
def test_any_mixture_of_such_columns_is_read_or_refused(columns, model, each, omit):
    names, kinds = zip(*columns, strict=True)
    text = csv(",".join(names), ([kind(i) for kind in kinds] for i in range(18)))
    reading, choices = read(text, model, each=each, omit=omit), Choices(each=each)
    assert sum(map(bool, (reading.dataset, reading.trouble, reading.units))) == 1
    other = suggested(reading, CATALOGUE[model])
    assert account(reading, CATALOGUE[model], other)
    for role in roles_of(reading, CATALOGUE[model], choices):
        assert role.chosen in dict(role.options)


def test_numbered_species_are_not_replicates_unless_asked():
    text = csv("day,N1,N2", ((t, 10 + t * t, 20 + t * t) for t in DAYS))
    assert "N1+N2" in read(text).trouble.options
    assert counted(read(text, columns=("N1+N2",))) == sorted(grown(10) + grown(20))
    assert counted(read(text, "competition"), 1) == grown(20)


@pytest.mark.parametrize("header", ["sample,medium,replicate", "code,medium,rep", "jar,medium,x"])
def test_ids_do_not_keep_replicates_apart(header):
    jars = [("rich", 1, 10), ("rich", 2, 20), ("poor", 1, 30), ("poor", 2, 40)]
    rows = [
        (f"s{i}", medium, "" if header.endswith("x") else run, *pair)
        for i, (medium, run, base) in enumerate(jars)
        for pair in grown(base)
    ]
    text = csv(f"{header},day,count", rows)
    assert counted(read(text, group="poor")) == sorted(grown(30) + grown(40))
    assert counted(read(text, group="s1")) == grown(20)
    assert [len(read(text, each=each).units) for each in ("treatment", "run")] == [2, 4]
    ways, *_ = roles_of(
        read(text, each="treatment"), CATALOGUE["logistic"], Choices(each="treatment")
    )
    assert list(dict(ways.options)) == ["", "treatment", "run"]


@pytest.mark.parametrize("between", ["   ", ",", "\t"])
def test_tables_of_different_widths(between):
    parts = [
        ["Run 1", "food = 1", csv("day,cells(per ml)", grown(10))],
        ["Both, on bench 4", csv("day,prey,predator", ((t, 5 + t * t, 90 - t * t) for t in DAYS))],
        ["Run 3", csv("day,cells", grown(30))],
    ]
    text = "\n\n".join(
        "\n".join([*titles, table.replace(",", between)]) for *titles, table in parts
    )
    assert len(read(text).tables) == 3
    assert [counted(read(text, table=n)) for n in "13"] == [grown(10), grown(30)]
    assert counted(read(text, "predator-prey", table="2")) == grown(5)


@pytest.mark.parametrize(
    ("good", "bad", "cell"), [("19", "l9", "B5"), ("19", "-19", "B5"), ("\n3,", "\nthree,", "A5")]
)
def test_a_bad_cell_can_be_left_out(good, bad, cell):
    text = csv("day,n", grown(10)).replace(good, bad)
    assert list(read(text).trouble.options) == [cell]
    assert counted(read(text, omit=cell)) == [pair for pair in grown(10) if pair[0] != 3]


def test_rows_and_a_range_are_left_out_and_remembered():
    reading = read(csv("day,n", grown(10)), omit="b4, 6-7", since="1", until="6")
    assert [time for time, _ in counted(reading)] == [1, 3, 6]
    assert {cell for *_, cell in reading.dataset.left_out} == {"", "B4", "B6", "B7"}
    assert (toggled("B4, 6-7", "B5"), toggled("b4, 6-7", "B4")) == ("B4, 6-7, B5", "6-7")
    assert "cannot be left out" in str(read(csv("day,n", grown(10)), omit="the last").trouble)


def test_leaving_out_every_dated_row_is_refused():
    text = csv("date,n", ((f"2026-03-1{t}", n) for t, n in grown(10)))
    assert "has no values" in str(read(text, omit="2-9").trouble)


def test_a_cell_is_left_out_of_its_own_sheet_only():
    book = xlsx(*([("day", "n"), *grown(base)] for base in (10, 20)))
    cell = read(book, table="2").dataset.cultures[0].cells[0, 0]
    units = read(book, each="treatment", omit=cell).units.values()
    assert [counted(unit) for unit in units] == [grown(10), grown(20)[1:]]


@pytest.mark.parametrize("long", [False, True])
def test_a_plate_has_96_wells_and_a_bad_one_spoils_no_other(long):
    wells = [f"{row}{n}" for row in "ABCDEFGH" for n in range(1, 13)]
    table = [["OVER" if (i, t) == (5, 7) else i + t * t + 0.5 for i in range(96)] for t in DAYS]
    text = csv(f"hour,{','.join(wells)}", ((t, *row) for t, row in enumerate(table)))
    if long:
        text = csv("well,hour,OD", ((w, t, table[t][i]) for i, w in enumerate(wells) for t in DAYS))
    units = read(text, each="treatment").units
    assert list(units) == wells
    assert [name for name, unit in units.items() if unit.trouble] == ["A6"]
    assert counted(read(text, each="treatment", only="H12")) == grown(95.5)


@pytest.mark.parametrize(
    ("header", "model", "family"),
    [
        ("t,hare,lynx", "competition", "predator-prey"),
        ("t,a,b", "competition", "predator-prey"),
        ("t,hare,lynx", "logistic", "predator-prey"),
        ("t,a,b", "rosenzweig-macarthur", None),
        ("t,a", "competition", "logistic"),
    ],
)
def test_the_family_is_suggested_by_names_or_by_cycles(header, model, family):
    rows = np.c_[CYCLE.times, CYCLE.counts.T][:, : len(header.split(","))].round(4)
    other = suggested(read(csv(header, rows), model), CATALOGUE[model])
    assert (other and other.model.id) == family


@pytest.mark.parametrize("seed", range(20))
def test_competitors_are_not_taken_for_a_cycle(seed):
    case = experiment("competition", seed, noise=0.2)
    reading = read(csv("t,a,b", np.c_[case.times, case.counts.T]), "competition")
    assert reading.dataset
    assert suggested(reading, CATALOGUE["competition"]) is None
