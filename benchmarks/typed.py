"""Typed systems with no window: the whole analysis, and the slowest requests there are."""

import time
from pathlib import Path
from statistics import median

from benchmarks.report import report
from lvapp.exports.record import analysis_record
from lvapp.link import read_link
from lvapp.web.server import create_app
from tests.harness.calls import Visitor

SYSTEMS = Path(__file__).with_name("systems.txt").read_text("utf-8").splitlines()
_SINES = "*".join(f"sin({k}x+y)" for k in range(1, 15))
_STARTS = ";".join(f"{0.1 + i / 80},{2 - i / 90}" for i in range(200))
HEAVY = {
    "14 sines": f"equations=x'=r+{_SINES};y'=x-y",
    "14 sines, 12 parameters": f"equations=x'={'+'.join('abcdfghjkmpq')}-12+{_SINES};y'=x-y",
    "countless cycles": "equations=x'=y;y'=-x-r*sin(9y)",
    "a stiff runaway": "equations=x'=r*x;y'=y^2/2-tanh(x)-sin(x)/3-y",
}
FILES = ("analysis.json", "trajectories.csv", "sweep.json", "sweep.png")


def cpu_seconds(work, *arguments, **options):
    began = time.thread_time()
    work(*arguments, **options)
    return time.thread_time() - began


def slowest_request(client, link):
    link = f"{link}&start={_STARTS}&duration=1e6"
    text = read_link(link).model.equations.replace("x'=", "x'=1.01*")
    times = {file: cpu_seconds(Visitor(client, link).save, file) for file in FILES}
    for entry in (("address", link), ("apply_equations", "", text), ("reframe",)):
        times[entry[0]] = cpu_seconds(Visitor(client, link).enter, *entry)
    times["report"] = cpu_seconds(Visitor(client, link).change, "open-report")
    times["picture"] = cpu_seconds(Visitor(client).show, link)
    for kind in ("branches", "loop", "robustness"):
        times[kind] = cpu_seconds(Visitor(client).sweep, f"{link}&sweep-kind={kind}")
    return max(times.items(), key=lambda pair: pair[1])


def measure():
    client = create_app().server.test_client()
    times = [cpu_seconds(lambda s=s: analysis_record(read_link(f"equations={s}"))) for s in SYSTEMS]
    middle = median(times)
    yield report(
        f"Median analysis of {len(times)} typed systems",
        f"{middle:.3f} s",
        "0.15 s",
        middle <= 0.15,
    )
    yield report("  the slowest", f"{max(times):.2f} s")
    for name, link in HEAVY.items():
        route, spent = slowest_request(client, link)
        yield report(f"{name}: {route}", f"{spent:.2f} s", "3 s", spent <= 3)
