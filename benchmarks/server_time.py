"""Server time for one draft."""

import random
import time
from statistics import median

from werkzeug.test import create_environ

from benchmarks.report import report
from benchmarks.textbook import textbook_picture
from lvapp.web.release import release_id
from lvapp.web.server import create_app
from tests.harness.load import random_link


def milliseconds(work, link):
    began = time.perf_counter()
    work(link)
    return 1000 * (time.perf_counter() - began)


def product(kind="picture"):
    """The whole request, through Flask, compression included."""
    server, route = create_app().server, f"/r/{release_id()}/api/{kind}/654x600/369x222"
    environ = create_environ(route, headers={"Accept-Encoding": "br, gzip"})

    def start_response(status, _):
        assert status == "200 OK"

    def request(link):
        return b"".join(server(environ | {"QUERY_STRING": link}, start_response))

    return request


def measure():
    rng, request = random.Random(1), product("draft")
    for name, founder in (("coexistence", False), ("founder control", True)):
        # In turns, so that a change in the machine's speed touches all three alike.
        times = [], [], []
        for _ in range(15):
            times[0].append(milliseconds(textbook_picture, random_link(rng, 10, founder)))
            for kept, starts in ((times[1], 10), (times[2], 100)):
                kept += [milliseconds(request, random_link(rng, starts, founder)) for _ in range(8)]
        plain, ten, hundred = map(median, times)
        yield report(f"A, {name}", f"{plain:.0f} ms")
        yield report(
            f"One draft, {name}", f"{ten:.1f} ms, A/{plain / ten:.0f}", "A/70", plain >= 70 * ten
        )
        ratio = hundred / ten
        yield report("  with 100 trajectories", f"{hundred:.1f} ms, ×{ratio:.1f}", "×4", ratio <= 4)
