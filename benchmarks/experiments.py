"""A hundred random runs of each preset."""

import time
from dataclasses import replace
from statistics import median

from benchmarks.report import report
from lvapp.analysis import Analysis
from lvapp.core.integrate.noise import Noise
from lvapp.page.controls import MENU
from lvapp.switching import presets_of


def seconds(scenario, seed):
    analysis = Analysis(replace(scenario, noise=replace(Noise(), size=0.1, seed=seed)))
    assert analysis.trajectories
    began = time.perf_counter()
    assert analysis.ensemble.ends.shape[1] == 100
    return time.perf_counter() - began


def measure():
    times = [
        median(seconds(scenario, seed) for seed in range(3))
        for model in MENU
        for _, _, scenario in presets_of(model)
    ]
    measured = f"{median(times):.2f} s, {max(times):.2f} s"
    yield report("100 random runs: median preset, slowest", measured, "0.3 s", max(times) <= 0.3)
