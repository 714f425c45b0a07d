"""The server's work for one change, in turns with the one picture of the released commit."""

import io
import os
import random
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from statistics import median

from benchmarks.report import report
from benchmarks.server_time import Product
from tests.harness.load import random_link
from tests.harness.servers import ROOT

RELEASED = "483c224"
ROUNDS = 40
KINDS = {"step": "a slider's step", "click": "a click", "drag": "a drag of ten steps"}

# The released tree runs this with its own code: for each link in, a time out.
_TIMER = """
import sys
from benchmarks.server_time import milliseconds, product
request = product()
for line in sys.stdin:
    print(milliseconds(request, line.strip()), flush=True)
"""


@contextmanager
def one_core():
    """For this process and those that it starts, as two cores may run at different speeds."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    try:
        if cores:
            os.sched_setaffinity(0, {min(cores)})
        yield
    finally:
        if cores:
            os.sched_setaffinity(0, cores)


@contextmanager
def checked_out(commit):
    """A folder that holds the files of a commit."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        yield folder


def measure():
    rng, product = random.Random(1), Product()

    def work(kind, link):
        """For each picture that the release would make."""
        if kind == "drag":
            return product.draft(link) + product.change("step", link) / 10
        return product.change(kind, link)

    with checked_out(RELEASED) as old, one_core():
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen([sys.executable, "-c", _TIMER], cwd=old, **pipes) as timer:

            def released(link):
                print(link, file=timer.stdin, flush=True)
                return float(timer.stdout.readline())

            for kind, name in KINDS.items():
                rounds = []
                for _ in range(ROUNDS):
                    links = [random_link(rng) for _ in range(7)]
                    then = median(map(released, links))
                    rounds.append((then, median(work(kind, link) for link in links)))
                ratio = median(now / then for then, now in rounds)
                measured = f"{median(now for _, now in rounds):.1f} ms, ×{ratio:.2f}"
                yield report(f"Beside the release, {name}", measured, "×1.25", ratio <= 1.25)
