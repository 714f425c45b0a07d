"""One competition picture, in turns with the released commit."""

import io
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from statistics import median

from benchmarks.report import report
from tests.harness.servers import ROOT

RELEASED = "483c224"
ROUNDS = 60

# Each tree runs this with its own code: for each line in, a line out.
_TIMER = """
import random, sys
from statistics import median
from benchmarks.server_time import milliseconds, product
from tests.harness.load import random_link
rng, request = random.Random(1), product()
for line in sys.stdin:
    links = [random_link(rng, 10, line == "True\\n") for _ in range(7)]
    print(median(milliseconds(request, link) for link in links), flush=True)
"""


def ask(timer, founder):
    print(founder, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def measure():
    with ExitStack() as stack:
        old = stack.enter_context(tempfile.TemporaryDirectory())
        archive = subprocess.run(
            ["git", "archive", RELEASED], cwd=ROOT, capture_output=True, check=True
        )
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(old, filter="data")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        timers = [
            stack.enter_context(subprocess.Popen([sys.executable, "-c", _TIMER], cwd=tree, **pipes))
            for tree in (old, ROOT)
        ]
        for name, founder in (("coexistence", False), ("founder control", True)):
            rounds = [[ask(timer, founder) for timer in timers] for _ in range(ROUNDS)]
            ratio = median(now / then for then, now in rounds)
            measured = f"{median(now for _, now in rounds):.1f} ms, ×{ratio:.2f}"
            yield report(f"Beside the release, {name}", measured, "×1", ratio <= 1)
