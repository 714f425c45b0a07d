"""A class on one replica, alone and while two people fit their data without a break."""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import numpy as np
import psutil
import requests

from benchmarks.report import report
from tests.harness.calls import Visitor
from tests.harness.load import run_class
from tests.harness.servers import gunicorn

STUDENTS, SECONDS = 300, 60


def measure():
    yield from lesson(STUDENTS, fitters=0)
    yield from lesson(STUDENTS, fitters=2)
    yield from lesson(STUDENTS // 3, fitters=2)


class Remote:
    """A real server, behind the methods of Flask's test client."""

    def __init__(self, session, url):
        self.get = partial(self.ask, session.get, url)
        self.post = partial(self.ask, session.post, url)

    @staticmethod
    def ask(method, url, path, **options):
        response = method(url + path[1:], **options)
        return SimpleNamespace(status_code=response.status_code, json=response.json())


def keep_fitting(url, until):
    """As the page does it: search, bootstrap and variants. Returns the time that each fit took."""
    times = []
    with requests.Session() as session:
        session.trust_env = False
        while not until():
            began, visitor = time.monotonic(), Visitor(Remote(session, url))
            visitor.change("simulate")
            assert {answer.status for answer in visitor.fit()} == {200}
            times.append(time.monotonic() - began)
    return times


def lesson(students, fitters, serving=gunicorn):
    with serving() as server, ThreadPoolExecutor() as pool:
        load, memory = pool.submit(run_class, server.url, students, SECONDS), []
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
        f"{students} students, {fitters} fitting: errors",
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
