"""Each file of a sweep holds the plot that is on show."""

import csv
import io
import json

import pytest

from lvapp.core.bifurcation import hysteresis
from lvapp.link import read_link
from lvapp.scenario.sweep import KINDS
from lvapp.sweeping.figures import sweep_image
from lvapp.sweeping.files import plot_record, sweep_csv
from lvapp.sweeping.results import Sweep
from tests.harness.cases import swept

CUBIC = "equations=x'=r+3x-x^3&r=0&sweep-kind=loop"
"""Its folds are where 3 − 3x² = 0: at x = ±1, and r = ∓2."""


def record_of(sweep):
    return json.loads(json.dumps(plot_record(sweep), allow_nan=False))


@pytest.mark.parametrize("kind", KINDS)
def test_the_link_of_a_record_opens_the_same_plot(kind):
    record = record_of(Sweep(read_link(f"sweep-kind={kind}")))
    assert record["kind"] == Sweep(read_link(record["link"])).kind == kind


def test_the_record_of_the_map_has_its_borders():
    record = record_of(Sweep(read_link("K1=100&K2=80&a12=1.6&a21=1.2")))
    assert (record["parameters"], record["point"]) == (["a12", "a21"], [1.6, 1.2])
    assert record["regime"] == "founder control"
    assert min(record["regions"]["founder control"]) == pytest.approx([100 / 80, 80 / 100])


def test_the_record_of_robustness_has_the_limits():
    first, *_ = (
        one
        for one in record_of(Sweep(read_link("sweep-kind=robustness")))["sensitivities"]
        if one["parameter"] == "K1"
    )
    assert first["limits"] == pytest.approx([0.5 * 80, 80 / 0.3])


def test_the_table_of_a_loop_has_the_folds_and_the_jumps():
    rows = list(csv.DictReader(io.StringIO(sweep_csv(swept(CUBIC, "r", -3, 3)))))
    folds = [float(row[name]) for row in rows if row["event"] == "fold" for name in "rx"]
    jumps = [float(row[name]) for row in rows if row["event"] == "jump" for name in "rx"]
    assert folds == pytest.approx([-2, 1, 2, -1], abs=1e-3)
    assert jumps == pytest.approx([2, 2, -2, -2], abs=0.02)


def test_a_loop_that_ran_out_of_work_is_marked(monkeypatch):
    monkeypatch.setattr(hysteresis, "EVALUATIONS", 1)
    assert sweep_csv(swept(CUBIC, "r", -3, 3)).splitlines()[-1] == ",,,cut short"


def test_the_caption_of_a_sweep_has_no_event_or_noise():
    image = sweep_image(Sweep(read_link("run-events=5,1,*2&noise-size=0.1")))
    assert not any(words in str(image["layout"]) for words in ("at t =", "Noise"))
