"""Every sheet, row and column is used or named, and none that splits the data is ignored."""

import random
from datetime import date, datetime, time, timedelta

import numpy as np
import pytest

from lvapp.data.choices import Choices, Question
from lvapp.data.limits import MAX_FITS
from lvapp.data.reader import read_data
from lvapp.models.catalogue import CATALOGUE
from tests.data.test_lab_files import counted, csv, read
from tests.harness.workbooks import edited, xlsx

pytestmark = pytest.mark.slow


def logistic(capacity, times=range(10), rate=1.1):
    return [
        (t, round(capacity / (1 + (capacity / 2 - 1) * np.exp(-rate * t)), 3).item()) for t in times
    ]


LOW, HIGH = logistic(100), logistic(200)


def said(reading):
    return " ".join(reading.notes)


def labelled(first, second, curves=(LOW, HIGH)):
    """Each is a function of the row's place in its run, which gives its label."""
    return [
        (label(i), *row)
        for label, curve in zip((first, second), curves, strict=True)
        for i, row in enumerate(curve)
    ]


@pytest.mark.parametrize("heading", ["treatment", "x"])
@pytest.mark.parametrize(
    ("first", "second", "names"),
    [
        (lambda i: "drug" * (i == 0), lambda i: "none" * (i == 0), ("drug", "none")),
        (lambda i: "5" * (i == 0), lambda i: "10" * (i == 0), ("5", "10")),
        (lambda i: "drug" * (i == 4), lambda i: "none" * (i == 4), ("drug", "none")),
        (lambda i: "drug" * (i != 3), lambda i: "water" * (i != 0), ("drug", "water")),
        (lambda i: "drug", lambda i: "", ("drug", "(blank)")),
        (lambda i: "", lambda i: "x", ("(blank)", "x")),
        (lambda i: "+", lambda i: "-", ("+", "-")),
        (lambda i: "Na", lambda i: "K", ("Na", "K")),
        (lambda i: "AA", lambda i: "Aa", ("AA", "Aa")),
        (lambda i: "-", lambda i: 0.5, ("-", "0.5")),
    ],
)
def test_any_labels_split_the_rows(heading, first, second, names):
    text = csv(f"{heading},day,N", labelled(first, second))
    assert list(read(text).trouble.each) == list(names)
    assert [counted(read(text, group=name)) for name in names] == [LOW, HIGH]


@pytest.mark.parametrize("labels", [(1, 2), (0.1, 0.5), ("a", "b")])
@pytest.mark.parametrize("order", [lambda row: 0, lambda row: row[1], lambda row: row[2] * 1e3 % 7])
def test_conditions_with_times_of_their_own_are_not_pooled(labels, order):
    late = logistic(200, np.arange(0.5, 10).tolist())
    rows = sorted(labelled(lambda i: labels[0], lambda i: labels[1], (LOW, late)), key=order)
    text = csv("x,day,N", rows)
    assert read(text, columns=("N",)).trouble.key == "group"
    assert counted(read(text, group=str(labels[1]))) == late


def test_tables_under_titles_with_times_of_their_own_are_not_pooled():
    late = logistic(200, np.arange(0.5, 10).tolist())
    text = f"day,N\n{csv('Warm', LOW)}\n{csv('Cold', late)}"
    assert counted(read(text, table="2")) == late


@pytest.mark.parametrize("header", ["sample,rep", "flask size,rep"])
def test_what_holds_several_replicates_is_a_treatment(header):
    rows = [(i, rep, *row) for i, curve in ((1, LOW), (2, HIGH)) for rep in (1, 2) for row in curve]
    assert counted(read(csv(f"{header},day,N", rows), group="2")) == sorted(HIGH * 2)


def test_an_observer_or_a_remark_splits_nothing_and_is_named():
    rows = [(t, n, ("Ann", "Bob")[t % 2], "cloudy" * (t == 3), 20 + t % 3) for t, n in LOW]
    reading = read(csv("day,N,by,x,temp", rows))
    assert counted(reading) == LOW
    assert "Not used: “by”, “x”, “temp”." in reading.notes


def test_notes_that_head_every_run_are_labels():
    rows = labelled(lambda i: "drug" * (i == 0), lambda i: "water" * (i == 0))
    assert counted(read(csv("notes,day,N", rows), group="water")) == HIGH


def test_the_row_with_no_label_is_named():
    rows = sorted(labelled(lambda i: "a" * (i != 3), lambda i: "b"), key=lambda row: row[1])
    reading = read(csv("treatment,day,N", rows), group="a")
    assert counted(reading) == LOW[:3] + LOW[4:]
    assert "is (blank) in row 8" in said(reading)


@pytest.mark.parametrize("each", ["", "treatment"])
@pytest.mark.parametrize("first", ["+", None])
def test_a_group_that_is_not_there_is_refused(first, each):
    text = csv("x,day,N", labelled(lambda i: first, lambda i: "a")) if first else csv("day,N", LOW)
    assert "“-”" in str(read(text, group="-", each=each).trouble)


def test_rows_and_sheets_that_are_not_read_are_named():
    def more(sheet):
        sheet.parent.create_sheet("About").append(["By the second group"])
        sheet.parent.create_sheet("Old").sheet_state = "hidden"

    rows = [["Yeast"], ["day", "N"], *LOW[:5], ["jar moved"], *LOW[5:], ["Total", 600]]
    reading = read(edited(rows, more))
    assert counted(reading) == LOW
    for words in ("rows 1, 8, 14 of “Sheet”", "not used: “About”", "not read: “Old”"):
        assert words in said(reading)


def test_a_column_far_to_the_right_is_read():
    assert counted(read(xlsx([[None] * 150 + [*row] for row in [("day", "N"), *LOW]]))) == LOW


@pytest.mark.parametrize("epoch", [datetime(1899, 12, 30), datetime(1904, 1, 1)])
def test_a_workbooks_hours_and_minutes_pass_24_hours(epoch):
    def as_clock(sheet):
        sheet.parent.epoch = epoch
        for cell in sheet["A"]:
            cell.number_format = "h:mm"

    hours = range(0, 60, 6)
    rows = [("time", "N"), *((t / 24, n) for t, (_, n) in zip(hours, LOW, strict=True))]
    assert [t for t, _ in counted(read(edited(rows, as_clock)))] == list(hours)


def test_a_clock_may_begin_again_only_in_another_run():
    rows = [(f"{t % 24}:00", 5 + t) for t in range(0, 48, 4)]
    assert "the clock goes back" in str(read(csv("time,N", rows)).trouble)
    runs = csv("run,time,N", ((1 + i // 6, *row) for i, row in enumerate(rows)))
    assert len(counted(read(runs))) == 12


@pytest.mark.parametrize(
    ("name", "base", "asked"),
    [
        *(
            (name, "10", True)
            for name in ("logN", "logCFU", "logcfu", "Log OD", "N (log)", "LOG_N")
        ),
        *((name, "10", False) for name in ("log10(CFU/ml)", "log₁₀ N")),
        *((name, "e", False) for name in ("ln N", "lnN")),
        ("log2 cells", "2", False),
    ],
)
def test_logarithms_are_not_taken_for_counts(name, base, asked):
    text = csv(
        f"day,{name}",
        ((t, np.log(n / 50) / np.log(float(base) if base != "e" else np.e)) for t, n in LOW),
    )
    assert (getattr(read(text).trouble, "key", "") == "logs") == asked
    reading = read(text, logs=base * asked)
    assert [50 * n for _, n in counted(reading)] == pytest.approx([n for _, n in LOW])
    assert f"logarithms to base {base}" in said(reading)


@pytest.mark.parametrize("header", ["loggerheads", "logistic", "LOGGER", "N,ln N"])
def test_other_names_are_of_counts(header):
    rows = [(t, n, np.log(n))[: 2 + ("," in header)] for t, n in LOW]
    assert counted(read(csv(f"day,{header}", rows))) == LOW


@pytest.mark.parametrize(
    "header", ["Year\tCatch   Index", "Year\tCatch Index", "Year\t\tCatch\tIndex"]
)
def test_a_header_that_is_lined_up_by_eye_names_its_own_columns(header):
    text = "\n".join(
        [header, *(f"{t}\t{a}\t{b}" for (t, a), (_, b) in zip(LOW, HIGH, strict=True))]
    )
    assert [counted(read(text, columns=(name,))) for name in ("Catch", "Index")] == [LOW, HIGH]


def test_a_header_that_is_too_short_is_refused():
    text = "\n".join(["Year;Catch", *(f"{t};{n};{2 * n}" for t, n in LOW)])
    assert "Row 2 has 3 cells" in str(read(text, columns=("Catch",)).trouble)


def sheets(count):
    return xlsx(*[[("day", "N"), *LOW]] * count, spare=False)


def tables(count):
    return "\n\n".join(f"Jar {'abc'[i % 3]}\n{csv('day,N', LOW)}" for i in range(count))


def treatments(count):
    return csv("x,day,N", ((f"T{i}x", *row) for i in range(count) for row in LOW))


@pytest.mark.parametrize("make", [sheets, tables, treatments])
def test_every_fit_is_made_up_to_the_limit_and_none_past_it(make):
    assert len(read(make(MAX_FITS), each="treatment").units) == MAX_FITS
    for each in ("", "treatment"):
        assert f"the limit is {MAX_FITS}" in str(read(make(MAX_FITS + 1), each=each).trouble)


@pytest.mark.parametrize(
    ("year", "typed"),
    [
        (1903, 1093),
        (1903, 1930),
        (1903, 1913),
        (1912, 1902),
        (1903, 19030),
        (1900, 900),
        (1920, 1290),
    ],
)
def test_a_mistyped_time_is_named_and_can_be_left_out_or_kept(year, typed):
    rows = [(t, 5 + (t % 7) ** 2) for t in range(1900, 1921)]
    text = csv("year,N", ((typed if t == year else t, n) for t, n in rows))
    cell, question = f"A{year - 1898}", read(text).trouble
    assert (list(question.options), f"“{typed}”" in question.text) == ([cell], True)
    assert counted(read(text, omit=cell)) == [row for row in rows if row[0] != year]
    assert typed in dict(counted(read(text, keep=question.keep)))


@pytest.mark.parametrize(
    "times", [[0, 1, 2, 3, 4, 5, 48], [0, 1, 6, 3, 4, 5, 2, 7, 8, 9], [1, 2, 4, 8, 16, 32, 500]]
)
def test_late_counts_and_rows_out_of_order_are_no_slips(times):
    assert counted(read(csv("day,N", logistic(100, times)))) == logistic(100, sorted(times))


@pytest.mark.parametrize(("header", "key"), [("winter,min,max", "columns"), ("season,T,N", "time")])
def test_a_word_for_time_may_head_something_else(header, key):
    rows = [(1980 + t, n + 30 * (t % 2), 3 * n + 40) for t, n in LOW]
    assert read(csv(header, rows)).trouble.key == key


def test_merged_times_hold_for_the_rows_under_them():
    rows = [
        row for (t, a), (_, b) in zip(LOW, HIGH, strict=True) for row in ((t, "a", a), ("", "b", b))
    ]
    reading = read(csv("day,treatment,N", rows), group="b")
    assert (counted(reading), "the time above them" in said(reading)) == (HIGH, True)


@pytest.mark.parametrize("column", [0, 1])
def test_formulas_with_no_stored_value_are_explained(column):
    rows = [["=1+1" if i == column else cell for i, cell in enumerate(row)] for row in LOW]
    assert "Formulas have no stored value" in str(read(xlsx([["day", "N"], *rows])).trouble)


@pytest.mark.parametrize(
    ("header", "encoding"),
    [("čas;počet buněk", "cp1250"), ("Dzień;Zając", "cp1250"), ("Jahr;Größe", "cp1252")],
)
def test_letters_are_kept(header, encoding):
    table = read(csv(header, LOW).replace(",", ";").encode(encoding)).table
    assert [column.name for column in table.columns] == header.split(";")


@pytest.mark.parametrize(
    "form",
    ["%d.%m.%Y", "%d. %m. %y", "%Y年%m月%d日", "%d %B %Y", "%d-%b-%y", "%Y-%m-%dT08:00+02:00"],
)
def test_dates_in_many_forms(form):
    days = [(date(2024, 2, 20) + timedelta(3 * t)).strftime(form) for t, _ in LOW]
    for cells in (
        days,
        [day.replace("March", "März").replace("February", "février") for day in days],
    ):
        text = csv("date,N", zip(cells, (n for _, n in LOW), strict=True))
        assert counted(read(text)) == [(3 * t, n) for t, n in LOW]


@pytest.mark.parametrize(
    ("omit", "cause"),
    [
        ("1905, 1906", "no row 1905"),
        ("Z99", "no cell Z99"),
        ("B1", "no cell B1"),
        ("9-7", "Write 7-9"),
    ],
)
@pytest.mark.parametrize("each", ["", "treatment"])
def test_leaving_out_what_is_not_there_is_refused(omit, cause, each):
    assert cause in str(read(csv("day,N", LOW), omit=omit, each=each).trouble)


def test_each_fit_is_named_after_its_series_and_its_treatment():
    rows = [(t, name, n, 2 * n) for name in ("Ambient", "warm") for t, n in LOW]
    units = read(csv("time,treatment,A,B", rows), each="treatment").units
    assert list(units) == ["A, Ambient", "A, warm", "B, Ambient", "B, warm"]


def test_many_fits_say_what_was_left_out():
    rows = [(t, a, b, "x") for (t, a), (_, b) in zip(LOW, HIGH, strict=True)]
    reading = read(csv("day,a,b,by", rows), each="treatment", omit="B4, 7", until="8")
    assert [unit.dataset.omitted for unit in reading.units.values()] == [3, 2]
    assert "5 counts are left out, as you chose: B4, row 7, times after 8." in reading.notes
    assert "Not used: “by”." in reading.notes


LABELS = ["drug control warm", "+ - ±", "Na K NA", "1 2 3", "0 0.5 25", "AA Aa aa", "none low high"]


def random_file(rng):
    """Some growth curves in an ordinary shape, and each one's hours and counts."""
    names = rng.choice(LABELS).split()[: rng.randint(2, 3)]
    own_times, replicates = rng.random() < 0.4, rng.choice([1, 1, 2, 3])
    runs = [
        (name, rep, logistic(100 * 2**i + rep, [t + i * own_times for t in range(0, 44, 4)], 0.3))
        for i, name in enumerate(names)
        for rep in range(1, replicates + 1)
    ]
    truth = [sorted(row for own, _, rows in runs if own == name for row in rows) for name in names]
    rows = [[name, rep, t, n] for name, rep, curve in runs for t, n in curve]
    order = rng.choice(["runs", "runs", "times", "backwards", "shuffled"])
    rows = {
        "runs": rows,
        "times": sorted(rows, key=lambda row: row[2]),
        "backwards": rows[::-1],
        "shuffled": rng.sample(rows, len(rows)),
    }[order]
    workbook, start = rng.random() < 0.15, datetime.combine(date(2026, 3, 20), time())
    clock, per_hour = rng.choice(
        [
            (lambda t: t, 1),
            (lambda t: f"{t}:00", 1),
            (lambda t: f"{start + timedelta(hours=t)}", 1 / 24),
        ]
    )
    rows = [[name, rep, clock(t), n] for name, rep, t, n in rows]
    for column in {"runs": [0, 1], "times": [2]}.get(order, []):
        if rng.random() < 0.5 and (column == 2 or replicates > 1 or not column):  # merged cells
            above = [None, *(row[column] for row in rows)]
            for row, before in zip(rows, above, strict=False):
                row[column] = "" if row[column] == before else row[column]
    header = [rng.choice(["treatment", "Dose", "x", "Line"]), "rep", "time", rng.choice("Nny")]
    columns = rng.sample([0, 1, 2, 3] if replicates > 1 else [0, 2, 3], 3 + (replicates > 1))
    if order == "runs" and rng.random() < 0.3:  # a sheet or a titled table for each treatment
        size, columns = len(rows) // len(names), [c for c in columns if c]
        parts = [
            [[f"Jar {name}x"], header, *rows[i * size : (i + 1) * size]]
            for i, name in enumerate(names)
        ]
    else:
        parts = [[["Yeast"]] * rng.randint(0, 1) + [header, *rows]]
    parts = [[[row[c] for c in columns] if row[1:] else row for row in part] for part in parts]
    between = rng.choice(",;\t")
    text = "\n\n".join("\n".join(between.join(map(str, row)) for row in part) for part in parts)
    return xlsx(*parts) if workbook else text.encode(), truth, per_hour


@pytest.mark.parametrize("seed", range(150))
def test_a_file_of_any_ordinary_shape_gives_the_clean_counts_or_a_question(seed):
    content, truth, per_hour = random_file(random.Random(seed))
    model = CATALOGUE["logistic"]
    assert isinstance(read_data(content, model, Choices()).trouble, Question)
    units = read_data(content, model, Choices(each="treatment", decimal="point")).units.values()
    assert len(units) == len(truth)
    found = sorted((np.array(counted(unit)) for unit in units), key=lambda rows: rows[:, 1].max())
    for rows, expected in zip(found, map(np.array, truth), strict=True):
        assert rows[:, 1] == pytest.approx(expected[:, 1])
        assert np.diff(rows[:, 0]) == pytest.approx(np.diff(expected[:, 0]) * per_hour)
