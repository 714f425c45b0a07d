"""One small table, as people save it."""

import io
import zipfile
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lvapp.data.choices import Choices, Question
from lvapp.data.limits import MAX_BYTES, MAX_ROWS, MAX_UNPACKED
from lvapp.data.reader import read_data
from lvapp.models.catalogue import CATALOGUE
from lvapp.page.fit.account import account
from lvapp.page.fit.menus import menus, roles_of
from lvapp.page.markup import markup_of
from tests.harness.workbooks import ods, xls
from tests.harness.workbooks import xlsx as workbook

MODEL = CATALOGUE["predator-prey"]
ROWS = [
    (0, 1230.5, 4.25),
    (7, 2147.25, 6.1),
    (14, 970.2, 9.8),
    (21, 77.4, 35.2),
    (28, 36.3, 59.4),
    (35, 20.6, 41.7),
]
HEADER = "day,hare,lynx"
BODY = "".join(f"{t},{x},{y}\n" for t, x, y in ROWS)
CLEAN = f"{HEADER}\n{BODY}"


def each(form, header=HEADER):
    days = [date(2026, 1, 3) + timedelta(t) for t, _, _ in ROWS]
    lines = (form.format(i=i, t=t, x=x, y=y, d=days[i]) for i, (t, x, y) in enumerate(ROWS))
    return "\n".join([header, *lines])


def read(content, model=MODEL, **choices):
    return read_data(
        content.encode() if isinstance(content, str) else content, model, Choices(**choices)
    )


def table(reading):
    assert reading.dataset, reading.trouble
    (culture,) = reading.dataset.cultures
    return [tuple(row) for row in np.vstack([culture.times, culture.counts]).T.tolist()]


SAME = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32")
    },
    "cp1252": each("{t};{x};{y}", "Tag;Lièvre;Räuber").encode("cp1252"),
    "cp1251": each("{t};{x};{y}", "День;Зайцы (hare);Рыси (lynx)").encode("cp1251"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", "  ").replace(".", ","),
    "quoted decimal commas": each('{t},"{x}","{y}"').replace(".", ","),
    "stated separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands": each('{t},"{x:,}",{y}'),
    "thin spaces": each("{t}\t{x:_}\t{y}", "day\thare\tlynx").replace("_", "\u202f"),
    "exponents": each("{t},{x:.6E},{y}"),
    "markdown": each("| {t} | {x} | {y} |", "| day | hare | lynx |\n|---|---:|---|"),
    "aligned with units": each("{t:4} {x:10} {y:12}", " day   hare (n)   lynx (n)"),
    "from R": '"day" "hare" "lynx"'
    + "".join(f'\n"{i}" {t} {x} {y}' for i, (t, x, y) in enumerate(ROWS, 1)),
    "from pandas": each("{i},{t},{x},{y}", ",day,hare,lynx"),
    "comments": f"# Hares, lynx, and more\n% 2026, 12, 1\n{CLEAN}# The end",
    "commented header": "# A survey\n# " + CLEAN.replace(",", "\t"),
    "title and settings": f"Survey of the valley\nTemperature,25\nPlot,3,2026\n\n{CLEAN}",
    "row of units": f"{HEADER}\n(d),(thousands),(thousands)\n{BODY}",
    "upper header": f",Counts,\n{CLEAN}",
    "header over two lines": each("{t},{x},{y}", 'day,"hare\n(n)",lynx'),
    "no header": BODY,
    "predator first": each("{y},{x},{t}", "Lynx,Hare,Time [d]"),
    "spare columns": each("{i},{t},{x},{y},seen by B,20,", "id,day,A,B,note,temp,"),
    "empty rows": "\n,,\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "total": f"{CLEAN}Total,4482,156\nSource: a survey",
    "total under names": each("x,{t},{x},{y}", f"by,{HEADER}") + "\nTotal,105,4482,156",
    "repeated header": CLEAN.replace("21,", f"{HEADER}\n21,"),
    "reversed": "\n".join([HEADER, *reversed(BODY.splitlines())]),
    "units in cells": each("day {t},{x} kg,{y}"),
    "long": each("{t},hare,{x}\n{t},lynx,{y}", "day,species,count").replace("7,hare", "7,Hare"),
    "long without names": each("A,{t},{x}\nB,{t},{y}", "who,day,n"),
    "day and hour": each("{t},0,{x},{y}", "day,hour,hare,lynx"),
    "iso dates": each("{d},{x},{y}", "date,hare,lynx"),
    "compact dates": each("{d:%Y%m%d},{x},{y}", "date,hare,lynx"),
    "day first": each("{d:%d/%m/%y},{x},{y}"),
    "month first": each("{d:%m/%d/%Y} 9:30 PM,{x},{y}"),
    "named months": each('"{d:%a, %b %d, %Y}",{x},{y}'),
    "xlsx": workbook(
        [["Notes only"]],
        [["A survey"], [], [None, *HEADER.split(",")], *([None, *row] for row in ROWS)],
    ),
    "xls": xls([["A survey"], HEADER.split(","), *ROWS]),
    "ods": ods([["A survey"], [], HEADER.split(","), *ROWS]),
    "ods dates": ods(
        [HEADER.split(","), *((date(2026, 1, 3) + timedelta(t), *n) for t, *n in ROWS)]
    ),
    "two clocks": each("{t},{x},{t},{y}", "time,hare,time,lynx"),
    "two dated clocks": each("{d},{d},{y},{x}", "hare_date,lynx_date,lynx,hare"),
    "degree-days": each("{t},{x},{t}5,{y}", "day,hare,degree days,lynx"),
    "xlsx dates": workbook(
        [HEADER.split(","), *((date(2026, 1, 3) + timedelta(t), x, y) for t, x, y in ROWS)]
    ),
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_as_people_save_it_is_the_clean_one(name):
    assert table(read(SAME[name])) == ROWS


@pytest.mark.parametrize(
    "mark",
    [
        "",
        " ",
        "NA",
        "n/a",
        "NaN",
        "-",
        "—",
        "?",
        ".",
        "null",
        "#N/A",
        "-999",
        "n.d.",
        "NA (jar 2 broke)",
        "missing: spilt",
        "lost - ice",
    ],
)
def test_a_missing_cell_is_left_out_and_counted(mark):
    reading = read(CLEAN.replace("970.2", mark))
    assert np.isnan(reading.dataset.cultures[0].counts).tolist() == [[0, 0, 1, 0, 0, 0], [0] * 6]
    assert "1 empty or missing cell was left out." in reading.notes


@pytest.mark.parametrize(
    ("header", "cells", "times"),
    [
        ("year,month", ["2020,1", "2020,7", "2021,1", "2021,4"], [2020, 2020.5, 2021, 2021.25]),
        ("day,hour", ["0,0", "0,12", "1,0", "1,6"], [0, 0.5, 1, 1.25]),
        ("day,hour", [f"{d},{h}" for d in range(4) for h in (0, 12)], [i / 2 for i in range(8)]),
        ("week,day", ["1,0", "1,7", "2,0", "3,0"], [1, 2, 2, 3]),
        ("day,hour", ["0,0", "0,12", "1,24", "1,36"], [0, 12, 24, 36]),
        ("date,time", ["2026-03-01,6:00", "2026-03-01,18:00", "2026-03-02,6:00"], [0, 0.5, 1]),
        ("winter", ["1999/00", "2000/01", "2012/13"], [1999, 2000, 2012]),
        ("month", ["2001-01", "2001-02", "2001-03"], [0, 31, 59]),
    ],
)
def test_a_time_in_parts(header, cells, times):
    rows = "".join(f"\n{cell},{3 + i * i},{19 - 2 * i}" for i, cell in enumerate(cells))
    assert [row[0] for row in table(read(f"{header},a,b{rows}"))] == times


def test_a_gap_in_an_aligned_table_stays_in_its_column():
    reading = read(
        each("{t:4} {x:10} {y:10}", " day       hare       lynx").replace("970.2", "     ")
    )
    assert table(reading)[2][::2] == (14, 9.8)


@pytest.mark.parametrize(
    ("content", "key", "answer", "first_rows"),
    [
        ('t,a,b\n0,"1,234",5\n1,"2,345",6', "decimal", "point", [(0, 1234, 5), (1, 2345, 6)]),
        ("t;a;b\n0;1.234;5\n1;2.345;6", "decimal", "point", [(0, 1.234, 5), (1, 2.345, 6)]),
        ("t\ta\tb\n0\t950\t5\n1\t1.020\t6", "decimal", "comma", [(0, 950, 5), (1, 1020, 6)]),
        ("t,a,b\n01/02/2026,1,5\n01/03/2026,2,6", "dates", "day-first", [(0, 1, 5), (28, 2, 6)]),
        ("t,a,b\n01/02/2026,1,5\n01/03/2026,2,6", "dates", "month-first", [(0, 1, 5), (1, 2, 6)]),
        (f"Warm\n{CLEAN}\nCold\nday,hare,lynx\n0,1,2\n7,3,4", "table", "2", [(0, 1, 2), (7, 3, 4)]),
        (f"Warm\n{CLEAN}Cold\n0,1,2\n7,3,4", "table", "2", [(0, 1, 2), (7, 3, 4)]),
        ("t,a,b,,t,a,b\n0,1,2,,5,6,7\n1,3,4,,6,8,9", "table", "2", [(5, 6, 7), (6, 8, 9)]),
        (
            workbook([["t", "a", "b"], *ROWS], [["t", "a", "b"], [0, 1, 2], [1, 3, 4]]),
            "table",
            "2",
            [(0, 1, 2), (1, 3, 4)],
        ),
        (
            each("{t},{x},{y},warm\n{t},1,2,cold", f"{HEADER},room"),
            "group",
            "cold",
            [(0, 1, 2), (7, 1, 2)],
        ),
        (
            each("10,{t},{x},{y}\n30,{t},1,2", f"temp,{HEADER}"),
            "group",
            "30",
            [(0, 1, 2), (7, 1, 2)],
        ),
        (
            each("{t},{x},{t}", "a_time,a,b_time"),
            "columns",
            "a,b_time",
            [(0, 1230.5, 0), (7, 2147.25, 7)],
        ),
        (each("{t},{x},{y}", "day,mean,sd"), "columns", "mean,sd", ROWS[:2]),
        (each("{t},{x},{y}", "day,N,log P"), "logs", "none", ROWS[:2]),
        ("month,day,a,b\n3,1,1,2\n3,9,3,4\n4,1,5,6", "time", "month", [(3, 1, 2), (3, 3, 4)]),
        (each("{t},{x},{y},{y}", "t,a,b,c"), "columns", "a,c", ROWS[:2]),
    ],
)
def test_what_is_in_doubt_is_asked(content, key, answer, first_rows):
    question = read(content).trouble
    assert isinstance(question, Question)
    assert (question.key, answer in question.options, f"--{key}" in str(question)) == (
        key,
        True,
        True,
    )
    chosen = {key: tuple(answer.split(",")) if key == "columns" else answer}
    assert table(read(content, **chosen))[:2] == first_rows


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.replace("970.2", "97O.2"), "Row 4, column “hare”: “97O.2” is not a number"),
        (CLEAN.replace("\n0,", "\nO0,"), "Row 2, column “day”"),
        (CLEAN.replace("35,", "3S,"), "Row 7, column “day”"),
        (CLEAN.replace("14,", ","), "Row 4, column “day”: the time is missing"),
        (CLEAN.replace("9.8", "-9.8"), "Row 4, column “lynx”: a population cannot be"),
        (CLEAN.replace("9.8", "1e99"), "Row 4, column “lynx”: the size"),
        (CLEAN.replace("2147.25", "2,147.25"), "Row 3 has 4 cells"),
        (CLEAN.replace(".", ","), "Row 2 has 5 cells"),
        (CLEAN.replace(",", " ").replace(" 970.2", ""), "Row 4 has 2 values"),
        (each("{d},{x},{y}").replace("01-17", "02-31"), "Row 4, column “day”: “2026-02-31”"),
        ("t,a,b\n22:00,1,2\n23:00,2,3\n01:00,3,4", "Row 4, column “t”: the clock goes back"),
        (each("{t},{x},"), "“lynx” has no values"),
        ("t,a,b\n11:00,1,2\n12:00,2,3\n1:00,3,4", "Row 4, column “t”: the clock goes back"),
        (each("{d:%d.%m};{x};{y}", "date;a;b"), "“03.01” looks like a date without its year"),
        (each("{d:%d-%b},{x},{y}"), "“03-Jan” looks like a date without its year"),
        ("t,a,b\n0,1,50\n1,2,800\n2,3,1.2k\n3,5,2k\n4,9,3k", "Row 4, column “b”: “1.2k”"),
        ("day,0,1,2,3,4,5\nhare,5,6,7,8,9,9\nlynx,1,2,3,2,1,1", "sideways"),
        ("", "empty"),
        ("Dear all,\nhere are the data.", "No table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a table of text"),
        (b"\xd0\xcf\x11\xe0 old", "damaged"),
        (workbook([ROWS[0]])[:900], "damaged"),
        (b"1" * (MAX_BYTES + 1), "4 MB"),
        ("t,a,b\n" + "1,2,3\n" * (MAX_ROWS + 1), "20,000"),
        (",".join(["1"] * 500) + "\n", "too many columns"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_refusal_names_its_cause(content, cause):
    assert cause in str(read(content).trouble)


def test_a_small_workbook_cannot_unpack_to_a_large_one():
    file = io.BytesIO(workbook(ROWS))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * MAX_UNPACKED)
    assert "too large unpacked" in str(read(file.getvalue()).trouble)


def test_the_largest_table_is_read():
    rows = "".join(f"{t},{t % 97}.5,{t % 89}.25\n" for t in range(MAX_ROWS))
    assert read(f"{HEADER}\n{rows}").dataset.rows == MAX_ROWS


def test_numbered_runs_are_replicates_and_it_is_said():
    reading = read(each("1,{t},{x},{y}\n2,{t},{y},{x}", f"run,{HEADER}"))
    assert (reading.dataset.rows, "replicates" in " ".join(reading.notes)) == (12, True)


@pytest.mark.parametrize(
    "content",
    [
        each("{t},{y},{x},{x},{y}", "day,B alone,A alone,A mixed,B mixed"),
        each("{t},{x},{y},{x},{y}", ",Alone,,Mixed,\nday,A,B,A,B"),
        each(
            "{t},A,mixed,{x}\n{t},B,mixed,{y}\n{t},A,alone,{x}\n{t},B,alone,{y}",
            "day,species,treatment,n",
        ),
    ],
)
def test_gauses_design_is_recognised(content):
    data = read(content, CATALOGUE["competition"]).dataset
    together, first, second = data.cultures
    assert data.names == ("A", "B")
    assert (first.present, second.present) == ([True, False], [False, True])
    assert (
        [first.counts[0, 0], second.counts[1, 0]]
        == together.counts[:, 0].tolist()
        == [1230.5, 4.25]
    )


def test_the_order_is_open_only_when_nothing_tells_it():
    assert read(BODY).dataset.either_order
    assert not read(CLEAN).dataset.either_order
    assert not read(BODY, columns=("3", "2")).dataset.either_order


@pytest.mark.slow
@settings(max_examples=300)
@given(st.sampled_from([c for c in SAME.values() if isinstance(c, str)]), st.data())
def test_a_damaged_file_is_read_or_refused_and_stays_text(content, data):
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content)))
        piece = data.draw(st.sampled_from([*',;\t\n "#.-|e0²', "<img>", "12:30", "NA", "9" * 30]))
        content = content[:at] + piece + content[at + data.draw(st.integers(0, 12)) :]
    reading = read(content)
    assert bool(reading.dataset) != bool(reading.trouble)
    assert "<img" not in markup_of(
        [account(reading, MODEL, None), menus(roles_of(reading, MODEL, Choices()), False)]
    )
