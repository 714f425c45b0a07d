"""A class on one replica, while two people fit their data without a break."""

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

STUDENTS, FITTERS, SECONDS = 100, 2, 60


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
    """As the page does it: search, bootstrap and variants."""
    with requests.Session() as session:
        session.trust_env = False
        while not until():
            visitor = Visitor(Remote(session, url))
            visitor.change("simulate")
            visitor.change("fit-offered", visitor.held["fit-offered"])
            assert {answer.status for answer in visitor.fit()} == {200}


def measure():
    with gunicorn() as server, ThreadPoolExecutor() as pool:
        load, memory = pool.submit(run_class, server.url, STUDENTS, SECONDS), 0
        fits = [pool.submit(keep_fitting, server.url, load.done) for _ in range(FITTERS)]
        while not load.done():
            time.sleep(1)
            workers = psutil.Process(server.pid).children()
            memory = max(memory, *(worker.memory_info().rss / 1e6 for worker in workers))
        for fit in fits:
            fit.result()
    statuses, delays = np.array(load.result()).T
    errors, slow = (statuses != 200).sum(), 1000 * np.percentile(delays, 95)
    title = f"{STUDENTS} students and {FITTERS} fits: errors"
    yield report(title, f"{errors} of {len(statuses)}", "none", not errors)
    yield report("  p95 delay", f"{slow:.0f} ms", "250 ms", slow <= 250)
    yield report("  memory of the largest worker", f"{memory:.0f} MB", "250 MB", memory <= 250)
