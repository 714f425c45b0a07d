"""Sweeps, beside relaxing the equations at every value."""

import time
from statistics import median

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.report import report
from lvapp.figures.look import PLAIN
from lvapp.link import read_link, write_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.page.sweep import sweep_view
from lvapp.scenario import Scenario


def relaxed():
    state, values = [1.0], np.linspace(0, 20, 401)
    for r in (*values, *values[::-1]):
        state = solve_ivp(lambda _, x, r=r: 1 - x + r * x**3 / (x**3 + 64), (0, 200), state).y[
            :, -1
        ]


def seconds(work, *arguments):
    began = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - began


def view(link, cycles=False):
    sweep_view(read_link(link), (620, 480), PLAIN, cycles)


def measure():
    link = "model=hysteresis&sweep-kind=loop&sweep-parameter=r&sweep-range=0,20"
    rounds = [(seconds(relaxed), median(seconds(view, link) for _ in range(9))) for _ in range(3)]
    plain, own = map(median, zip(*rounds, strict=True))
    yield report("Relaxing at 401 values, up and down", f"{plain:.2f} s")
    ratio = plain / own
    yield report(
        "Hysteresis diagram and loop", f"{1000 * own:.0f} ms, ×{ratio:.0f}", "×50", ratio >= 50
    )

    links = {
        f"{model.id}, {p.name}": f"{write_link(Scenario.of(model, preset))}"
        f"&sweep-kind=branches&sweep-parameter={p.name}"
        for model in CATALOGUE.values()
        for preset in model.presets[-1:]
        for p in model.parameters
        if len(model.states) < 3
    }
    for what, cycles, target in (("diagram", False, 0.3), ("with its band", True, 1)):
        times = {name: seconds(view, link, cycles) for name, link in links.items()}
        name = max(times, key=times.get)
        yield report(
            f"Slowest {what}: {name}", f"{times[name]:.2f} s", f"{target} s", times[name] <= target
        )
