"""No file takes the container's worker past 250 MB, with three of it arriving at once."""

import base64
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from lvapp.data.limits import MAX_BYTES
from tests.harness.calls import body
from tests.harness.servers import fetch, gunicorn, post, release_root
from tests.harness.workbooks import ods_of, xlsx_of

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits"),
]
CAP = 250 * 10**6
ONE = '<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated'


def filled(piece, start=""):
    return start + piece * ((MAX_BYTES - 20) // len(piece.encode()))


def table(rows, columns, cell="{}.5"):
    lines = (
        ",".join([str(t), *(cell.format(t * i % 977) for i in range(1, columns))])
        for t in range(rows)
    )
    return "\n".join(["t," + ",".join(f"c{i}" for i in range(1, columns)), *lines])


FILES = {
    "short lines": (lambda: filled("1\n"), "too many rows"),
    "short lines with one wide letter": (lambda: filled("12\r", "𝑥"), "too many rows"),
    "blank lines": (lambda: filled("\r"), "empty"),
    "one line": (lambda: filled("12,"), "too many columns"),
    "one line of words": (lambda: filled("12 "), "too many columns"),
    "ragged": (
        lambda: "1,2\n" * 19_000 + "".join(f"1,2{',' * 999 * i}x\n" for i in range(1, 19)),
        "No column of times",
    ),
    "most cells": (lambda: table(19_999, 15, "{}.2512345"), "Which?"),
    "most rows": (lambda: table(20_000, 2, "{}.25"), "20,000 rows."),
    "a far cell": (
        lambda: xlsx_of('<row><c r="A1"><v>1</v></c><c r="XFD999999"><v>1</v></c></row>'),
        "too large",
    ),
    "many cells": (lambda: xlsx_of(f"<row>{'<c><v>1</v></c>' * 90}</row>" * 20_000), "too "),
    "repeats": (
        lambda: ods_of(
            f'<table:table-row table:number-rows-repeated="999999">{ONE}="99"/></table:table-row>'
        ),
        "too ",
    ),
    "a full workbook": (
        lambda: xlsx_of(
            "".join(f"<row>{f'<c><v>{t}.5</v></c>' * 15}</row>" for t in range(19_999))
        ),
        "19,999 rows.",
    ),
}


@pytest.fixture(scope="module")
def server():
    """With a cap on what it may allocate from now on, beyond which that fails."""
    with gunicorn(WEB_CONCURRENCY="1", MALLOC_MMAP_THRESHOLD_="1000000") as process:
        (worker,) = psutil.Process(process.pid).children()
        root, used = release_root(process.url), worker.memory_info()
        stacks = 8 * 2**23
        worker.rlimit(psutil.RLIMIT_DATA, (used.data + stacks + CAP - used.rss, -1))
        yield root, json.loads(fetch(f"{root}_dash-dependencies")), worker


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_read_or_refused_within_the_cap(server, name):
    (root, dependencies, worker), (make, said) = server, FILES[name]
    content = content.encode() if isinstance(content := make(), str) else content
    source = {"name": "", "file": base64.b64encode(content).decode()}
    call = body(dependencies, "fit-source", {"fit-source": source, "fit-model": "model=logistic"})
    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(lambda _: post(f"{root}_dash-update-component", call), range(3)))
    assert all(said in json.dumps(answer["response"]["as-read"]) for answer in answers)
    status = Path(f"/proc/{worker.pid}/status").read_text()
    assert int(status.split("VmHWM:")[1].split()[0]) * 1024 < CAP
