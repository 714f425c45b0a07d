"""Server time for one draft."""

import random
import re
import time
from dataclasses import replace
from statistics import mean, median

import numpy as np
from werkzeug.test import create_environ

from benchmarks.report import report
from benchmarks.textbook import textbook_picture
from lvapp.link import read_link, write_link
from lvapp.web.server import create_app
from tests.harness.calls import ROOT, Visitor
from tests.harness.load import SIZES, change, random_link

ROUNDS = 30


def milliseconds(work, link):
    began = time.perf_counter()
    work(link)
    return 1000 * (time.perf_counter() - began)


def nudged(link, steps=1):
    """With its last parameter a little smaller, or else its duration."""
    scenario, factor = read_link(link), 1 - steps / 1000
    if not scenario.values:
        return write_link(replace(scenario, duration=factor * scenario.duration))
    *others, last = scenario.values
    return write_link(replace(scenario, values=(*others, float(f"{factor * last:.9g}"))))


class Product:
    """Times whole requests, through Flask, compression included."""

    def __init__(self):
        self.server = create_app().server
        self.visitor = Visitor(self.server.test_client())

    def draft(self, link):
        """The mean of six in a drag that ends at the link, of which one brings the words."""
        first, *others = (nudged(link, steps) for steps in range(6, -1, -1))
        gist = self.visitor.client.get(f"{ROOT}/draft/words/{SIZES}?{first}").json["gist"]
        parts = zip(["words", *[gist] * 5], others, strict=True)
        return mean(self.request(f"draft/{part}/{SIZES}?{one}") for part, one in parts)

    def curves(self, link):
        """The same with nothing in them but the trajectories."""
        return mean(self.request(f"draft/curve/{SIZES}?{nudged(link, n)}") for n in range(6))

    def change(self, kind, link):
        """All that the page asks for, when it has shown all but one value or start of the link."""
        self.visitor.show(
            re.sub(r";[^;&]*(?=&duration)", "", link) if kind == "click" else nudged(link)
        )
        asked = change(kind, link, self.visitor.held["region-keys"], self.visitor.dependencies)
        return sum(self.request(*one) for one in asked)

    def first(self, link):
        """The callback for a page that has shown nothing yet."""
        return self.request(*change("step", link, {}, self.visitor.dependencies)[0])

    def request(self, route, content=b""):
        sent = (
            {"method": "POST", "data": content, "content_type": "application/json"}
            if content
            else {}
        )
        environ = create_environ(f"{ROOT}/{route}", headers={"Accept-Encoding": "br, gzip"}, **sent)

        def start_response(status, _):
            assert status == "200 OK"

        return milliseconds(lambda _: b"".join(self.server(environ, start_response)), route)


def measure():
    rng, product = random.Random(1), Product()
    for name, founder in (("coexistence", False), ("founder control", True)):
        # In turns, so that a change in the machine's speed touches all alike.
        rounds = [
            (
                median(product.draft(random_link(rng, 100, founder)) for _ in range(3)),
                median(product.draft(random_link(rng, 10, founder)) for _ in range(3)),
                milliseconds(textbook_picture, random_link(rng, 10, founder)),
                product.curves(random_link(rng, 10, founder)),
            )
            for _ in range(ROUNDS)
        ]
        hundred, ten, plain, bare = np.array(rounds).T
        share, ratio = median(plain / ten), median(hundred / ten)
        yield report(f"A, {name}", f"{median(plain):.0f} ms")
        yield report(
            f"One draft, {name}", f"{median(ten):.1f} ms, A/{share:.0f}", "A/70", share >= 70
        )
        yield report(
            "  its trajectories alone", f"{median(bare):.1f} ms, A/{median(plain / bare):.0f}"
        )
        yield report(
            "  with 100 trajectories", f"{median(hundred):.1f} ms, ×{ratio:.1f}", "×4", ratio <= 4
        )
