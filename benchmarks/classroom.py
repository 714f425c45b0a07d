"""A class of 300 on one replica."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

from benchmarks.report import report
from tests.harness.load import run_class
from tests.harness.servers import gunicorn

STUDENTS, SECONDS = 300, 60


def measure():
    with gunicorn() as server, ThreadPoolExecutor() as pool:
        load, memory = pool.submit(run_class, server.url, STUDENTS, SECONDS), []
        while not load.done():
            time.sleep(1)
            memory.append(
                max(w.memory_info().rss for w in psutil.Process(server.pid).children()) / 1e6
            )
    statuses, delays = np.array(load.result()).T
    errors, (middle, slow) = (statuses != 200).sum(), 1000 * np.percentile(delays, [50, 95])
    yield report(f"{STUDENTS} students: errors", f"{errors} of {len(statuses)}", "none", not errors)
    yield report("  median delay", f"{middle:.0f} ms")
    yield report("  p95 delay", f"{slow:.0f} ms", "150 ms", slow <= 150)
    growth = memory[-1] - memory[len(memory) // 2]
    yield report(
        "  memory of the largest worker", f"{memory[-1]:.0f} MB", "250 MB", memory[-1] <= 250
    )
    yield report(
        "  its growth in the second half", f"{growth:.1f} MB", "level: under 2 MB", growth < 2
    )
