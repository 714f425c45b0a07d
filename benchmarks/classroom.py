"""A class of 300 on one replica, alone and while two people fit their data without a break."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

from benchmarks.report import report
from tests.harness.load import run_class
from tests.harness.servers import gunicorn, post, release_root

STUDENTS, SECONDS = 300, 60


def measure():
    yield from lesson(fitters=0)
    yield from lesson(fitters=2)


def keep_fitting(url, until):
    """As the page does it: search, bootstrap and variants. Returns the time that each fit took."""
    root, times = f"{release_root(url)}api/data/", []
    choices = dict.fromkeys(("table", "time", "group", "decimal", "dates"), "")
    while not until():
        began = time.monotonic()
        file = post(f"{root}simulate", {"link": "", "seed": str(len(times))})
        read = post(f"{root}read", {"link": "", "columns": [], "alone": [], **file, **choices})
        fields = {"link": "", "data": read["data"], "errors": "", "held": [], "progress": None}
        while fields.get("stage") != "done":
            fields |= post(f"{root}fit", fields)
        times.append(time.monotonic() - began)
    return times


def lesson(fitters):
    with gunicorn() as server, ThreadPoolExecutor() as pool:
        load, memory = pool.submit(run_class, server.url, STUDENTS, SECONDS), []
        fits = [pool.submit(keep_fitting, server.url, load.done) for _ in range(fitters)]
        while not load.done():
            time.sleep(1)
            memory.append(
                max(w.memory_info().rss for w in psutil.Process(server.pid).children()) / 1e6
            )
        times = [seconds for fit in fits for seconds in fit.result()]
    statuses, delays = np.array(load.result()).T
    errors, (middle, slow) = (statuses != 200).sum(), 1000 * np.percentile(delays, [50, 95])
    yield report(
        f"{STUDENTS} students, {fitters} fitting: errors",
        f"{errors} of {len(statuses)}",
        "none",
        not errors,
    )
    yield report("  median delay", f"{middle:.0f} ms")
    yield report("  p95 delay", f"{slow:.0f} ms", "150 ms", slow <= 150)
    if fitters:
        yield report("  a whole fit, with bootstrap and variants", f"{np.median(times):.1f} s")
    growth = memory[-1] - memory[len(memory) // 2]
    yield report(
        "  memory of the largest worker", f"{memory[-1]:.0f} MB", "250 MB", memory[-1] <= 250
    )
    yield report(
        "  its growth in the second half", f"{growth:.1f} MB", "level: under 2 MB", growth < 2
    )
