"""Counts as nature and labs give them: drifting, mistyped, in the wrong order, or by the plate."""

import csv
import io
import json

import numpy as np
import pytest

from lvapp.cli import main
from lvapp.core.fit.dataset import Culture
from lvapp.core.fit.periodogram import waves_in
from lvapp.fitting.batch import Line, batch_csv
from lvapp.fitting.words import fit_warnings
from tests.harness.counts import dataset, drifting, experiment, fitted, solved

pytestmark = pytest.mark.slow

TIMES = np.arange(14.0)


def logistic(r=0.7, k=240):
    return k / (1 + (k / 4 - 1) * np.exp(-r * TIMES))


def command(tmp_path, capsys, header, columns, *flags):
    np.savetxt(
        file := tmp_path / "a.csv", np.transpose(columns), "%.6g", ",", header=header, comments=""
    )
    status = main(["fit", str(file), *flags])
    return status, [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def test_a_wave_is_found_at_uneven_times():
    times = np.append(np.sort(np.random.default_rng(0).uniform(0, 1, 200)), [0, 1])
    turn = 2 * np.pi * 7 * times + 1
    wave = waves_in(Culture.of(times, np.exp([np.cos(turn), 3 + 0.5 * np.sin(turn)])), True)[0]
    assert (wave.turns, wave.leader) == (pytest.approx(7, abs=0.13), 0)
    assert abs(wave.swings) == pytest.approx([1, 0.5], rel=0.15)


@pytest.mark.parametrize("seed", range(300, 308))
def test_a_drifting_cycle_is_fitted_as_well_as_any_small_swing_would_be(seed):
    """Small orbits are sine waves a quarter of a turn apart, whose best fit is a regression."""
    times, counts = drifting(seed)
    logs = np.log(counts) - np.log(counts).mean(axis=1, keepdims=True)
    turns = np.outer(np.linspace(0.1, 1.5, 300), times / times[1])[:, None]
    angles = turns + np.linspace(0, 2 * np.pi, 40)[:, None]
    explained = (
        sum(
            (wave @ row).clip(min=0) ** 2 / (wave**2).sum(axis=2)
            for wave, row in zip((np.cos(angles), np.sin(angles)), logs, strict=True)
        ).max()
        / (logs**2).sum()
    )
    assert fitted("predator-prey", dataset((times, counts))).estimate.explained > 0.9 * explained


@pytest.mark.parametrize(
    ("seed", "model"), [(3, "predator-prey-efficiency"), (7, "rosenzweig-macarthur")]
)
def test_no_variant_does_worse_than_one_that_it_contains(seed, model):
    rivals = fitted(model, dataset(drifting(seed)), until="rivals").rivals
    sse = {"classic" if r.model.conserved else r.model.id.split("-")[-1]: r.sse for r in rivals}
    for simple, middle in ((sse["classic"], sse[name]) for name in ("logistic", "holling")):
        assert sse["macarthur"] <= middle * (1 + 1e-6) <= simple * (1 + 2e-6)


def test_the_reverse_of_a_wrong_order_is_named(tmp_path, capsys):
    case = experiment("predator-prey", 1)
    flags = ("t,a,b", [case.times, *case.counts], "--model", "predator-prey", "--columns")
    wrong, right = (command(tmp_path, capsys, *flags, order)[1][0] for order in ("b,a", "a,b"))
    assert "reverse order, a,b, fits far better" in wrong["warnings"][0]
    assert right["warnings"] == []


@pytest.mark.parametrize("errors", ["log", "absolute"])
@pytest.mark.parametrize("factor", [0.1, 10, 1000])
@pytest.mark.parametrize("at", [0, 4, 12, 13])
def test_a_slipped_point_is_named_by_its_row(at, factor, errors, tmp_path, capsys):
    counts = logistic() * np.exp(np.random.default_rng(at).normal(0, 0.08, 14))
    counts[at] *= factor
    flags = ("day,n", [TIMES, counts], "--model", "logistic", "--errors", errors)
    warnings = command(tmp_path, capsys, *flags)[1][0]["warnings"]
    assert [w.partition(":")[0] for w in warnings if "slip" in w] == [f"Row {at + 2}"]
    mended = command(tmp_path, capsys, *flags, "--omit", str(at + 2))[1][0]
    assert mended["parameters"] == pytest.approx({"r": 0.7, "K": 240}, rel=0.2)


@pytest.mark.parametrize("seed", range(12))
def test_honest_noise_is_not_called_a_slip(seed):
    case = experiment("predator-prey", seed, noise=0.25)
    few = np.random.default_rng(seed).poisson(logistic(k=12))
    assert (
        fitted(case.model, case.data).wild == fitted("logistic", dataset((TIMES, [few]))).wild == []
    )


def test_an_outcome_that_the_errors_decide_is_called_so():
    """The monocultures are exact. Logs heed the loser's fading tail, and absolute errors do not."""
    times, values = np.arange(0, 60.0, 2), np.array([0.8, 0.8, 100, 100, 0.5, 0.8])
    alone = [
        (times, np.where(np.array(s)[:, None], solved("competition", values, s, times), np.nan))
        for s in ((5, 0), (0, 5))
    ]
    steady = solved("competition", values, (5, 5), times)
    assert not fitted("competition", dataset((times, steady), *alone), until="checks").other_outcome
    steady[1, -9:] *= np.geomspace(0.3, 1e-4, 9)
    results = fitted("competition", dataset((times, steady), *alone), until="checks")
    assert results.outcome != results.other_outcome == "Stable coexistence"
    assert "choice of errors decides" in " ".join(fit_warnings(results))


def test_each_column_gets_a_line_of_its_own(tmp_path, capsys):
    columns = [TIMES, logistic(0.5), logistic(0.9, 90), TIMES % 2 - 0.5]
    status, lines = command(tmp_path, capsys, "t,a,b,c", columns, "--model", "logistic", "--each")
    assert (status, [line["name"] for line in lines]) == (2, ["a", "b", "c"])
    assert lines[1]["parameters"] == pytest.approx({"r": 0.9, "K": 90}, rel=1e-4)
    assert "a population cannot be" in lines[2]["error"]


def test_the_table_of_many_fits_keeps_names_as_text():
    results = fitted("logistic", dataset((TIMES, [logistic()])))
    lines = [Line("=1+1", results), Line("b", None, "No counts.")]
    first, second = csv.DictReader(io.StringIO(batch_csv(results.model, lines)))
    assert (first["name"], second["warnings"]) == ("'=1+1", "No counts.")
    assert float(first["K low 95%"]) <= 240 <= float(first["K high 95%"]) < 240.01
