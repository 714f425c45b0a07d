"""Drafts and typed analyses, in turns with the same work in the latest release."""

import random
import subprocess
import sys
from contextlib import ExitStack
from statistics import median

from benchmarks.released import checked_out, one_core
from benchmarks.report import report
from benchmarks.typed import SYSTEMS
from lvapp.link import write_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.scenario import Scenario
from tests.harness.load import random_link
from tests.harness.servers import ROOT

RELEASE, TARGET = "641111c", 1.3

# Each tree runs this with its own code: for each kind of work and link in, a time out.
_TIMER = """
import sys
from benchmarks.server_time import Product, milliseconds
from lvapp.analysis import Analysis
from lvapp.exports.record import analysis_record
from lvapp.link import read_link, write_link
product = Product()
for line in sys.stdin:
    kind, link = line.split()
    if kind == "draft":
        print(product.draft(write_link(Analysis(read_link(link)).pinned())), flush=True)
    else:
        print(milliseconds(analysis_record, read_link(link)), flush=True)
"""


def measure():
    rng, pipes = random.Random(1), {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    presets = [write_link(Scenario.of(model, model.default)) for model in CATALOGUE.values()]
    typed = [f"equations={system}" for system in SYSTEMS]
    parts = {
        "a draft of competition": ("draft", [random_link(rng, 10, i % 2) for i in range(80)]),
        "a draft of each model": ("draft", presets),
        "a draft of a typed system": ("draft", typed),
        "the analysis of a typed system": ("analysis", typed),
    }
    with ExitStack() as stack:
        trees = stack.enter_context(checked_out(RELEASE)), ROOT
        stack.enter_context(one_core())
        command = [sys.executable, "-c", _TIMER]
        timers = [
            stack.enter_context(subprocess.Popen(command, cwd=tree, text=True, **pipes))
            for tree in trees
        ]

        def time(timer, kind, link):
            print(kind, link, file=timer.stdin, flush=True)
            return float(timer.stdout.readline())

        for name, (kind, links) in parts.items():
            pairs = [[time(timer, kind, link) for timer in timers] for link in links]
            ratios = [now / then for then, now in pairs]
            middle, worst = median(ratios), max(ratios)
            measured = (
                f"{median(now for _, now in pairs):.1f} ms, ×{middle:.2f}, at most ×{worst:.1f}"
            )
            yield report(f"Beside {RELEASE}, {name}", measured, f"×{TARGET}", middle <= TARGET)
