import json

import numpy as np
import pytest
from scipy.optimize import curve_fit

from lvapp.analysis import Analysis
from lvapp.cli import main
from lvapp.data.choices import Choices
from lvapp.data.reader import read_data
from lvapp.errors import InputError
from lvapp.fitting.simulation import simulated
from lvapp.fitting.words import fit_notes, fit_warnings
from lvapp.link import read_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import custom_model
from lvapp.models.dimensions import dimensions_of
from lvapp.scenario import Scenario
from tests.harness.counts import dataset, experiment, fitted, solved
from tests.harness.sample import SAMPLE

pytestmark = pytest.mark.slow

TIMES = np.arange(21.0)
FLOWS = [m for m in SAMPLE.values() if not m.discrete]
PRESETS = [(m, p) for m in FLOWS if len(m.states) < 3 for p in m.presets[:2]]


def values(results):
    return np.array([quantity.value for quantity in results.parameters])


def logistic(times, r, k, start):
    return k / (1 + (k / start - 1) * np.exp(-r * times))


def noisy(counts, seed, noise=0.1):
    return counts * np.exp(np.random.default_rng(seed).normal(0, noise, np.shape(counts)))


def gause(truth, seed, noise=0.1):
    cultures = []
    for start in ((5, 5), (5, 0), (0, 5)):
        counts = noisy(solved("competition", truth, start, TIMES), [seed, *start], noise)
        cultures.append((TIMES, np.where(np.array(start)[:, None], counts, np.nan)))
    return dataset(*cultures)


def test_a_steep_start_that_the_model_follows_is_no_slip():
    """Von Bertalanffy's weight is the cube of a length that saturates."""
    weights = (10 - 9.5 * np.exp(-TIMES / 10)) ** 3
    model = read_link("equations=W'=a*W^(2/3)-b*W").model
    assert fitted(model, dataset((TIMES, [weights]))).wild == []


@pytest.mark.parametrize(
    ("pulse", "area"),
    [("step(t-13.3)-step(t-13.301)", 1e-3), ("exp(-(t-13.3)^2*1e6)", np.pi**0.5 / 1e3)],
)
def test_a_very_short_pulse_has_its_whole_effect_in_a_fit(pulse, area):
    model = read_link(f"equations=t'=1;N'=r*N-h*N*({pulse})").model
    counts = 10 * np.exp(0.1 * TIMES - 700 * area * (TIMES > 13.3))
    assert values(fitted(model, dataset((TIMES, [TIMES, counts])))) == pytest.approx(
        [0.1, 700], 1e-3
    )


def test_the_height_of_a_pulse_between_two_counts_is_found():
    model = read_link("equations=t'=1;y'=a*exp(-64(t-13.5)^2)").model
    counts = np.array([TIMES, 2 + 7 * np.sqrt(np.pi) / 8 * (TIMES > 13.5)])
    assert values(fitted(model, dataset((TIMES, counts)), "absolute")) == pytest.approx(
        [7], rel=1e-4
    )


@pytest.mark.parametrize("model", ["competition", "predator-prey"])
@pytest.mark.parametrize("errors", ["log", "absolute"])
def test_exact_counts_give_the_parameters_back(model, errors):
    case = experiment(model, 3, noise=0)
    assert values(fitted(model, case.data, errors)) == pytest.approx(case.values, rel=1e-4)


@pytest.mark.parametrize("seed", range(200, 212))
def test_no_fit_is_worse_than_the_truth(seed):
    case = experiment(("competition", "predator-prey")[seed % 2], seed)
    assert fitted(case.model, case.data).estimate.sse <= case.true_sse


def test_many_cycles_are_not_fitted_with_the_wrong_period():
    case = experiment("predator-prey", 5, rows=120, turns=(12, 14))
    assert values(fitted(case.model, case.data)) == pytest.approx(case.values, rel=0.1)


def test_estimates_and_intervals_are_those_of_the_closed_form():
    counts = logistic(TIMES, 0.5, 50, 1) + np.random.default_rng(0).normal(0, 0.3, 21)

    def curve(times, *logs):
        return logistic(times, *np.exp(logs))

    logs, covariance = curve_fit(curve, TIMES, counts, np.log([0.5, 50, 1]))
    margins = 2.1009 * np.sqrt(covariance.diagonal())  # Student's t for 18 degrees of freedom
    results = fitted("logistic", dataset((TIMES + 1900, [counts])), "absolute")
    found = results.parameters + results.starts
    assert [q.value for q in found] == pytest.approx(np.exp(logs), rel=1e-5)
    ends = np.exp([logs - margins, logs + margins]).T
    assert np.array([q.interval for q in found]) == pytest.approx(ends, rel=1e-4)
    sse = ((curve(TIMES, *logs) - counts) ** 2).sum()
    assert results.estimate.sse == pytest.approx(sse)
    assert results.estimate.aicc == pytest.approx(21 * np.log(sse / 21) + 8 + 40 / 16)


def test_intervals_and_bands_cover_the_truth_about_95_times_in_100():
    truth, times = np.array([0.55, 0.028, 0.024, 0.8]), np.array([0, 7.5, 15])
    exact, middle = (solved("predator-prey", truth, (34, 6), t) for t in (TIMES, times))
    inside, under = [], []
    for seed in range(80):
        results = fitted("predator-prey", dataset((TIMES, noisy(exact, seed))))
        low, high = np.array([q.interval for q in results.parameters]).T
        inside.append((low <= truth) & (truth <= high))
        _, low, high = results.estimate.band(0, times)
        under.append((low <= middle) & (middle <= high))
    # Of 80 draws at 95%, fewer than 70 hold by chance about once in 500 times.
    assert np.sum(inside, axis=0).min() >= 70
    assert 0.91 < np.mean(inside) < 0.99
    assert 0.91 < np.mean(under) < 0.99


def test_gauses_design_shares_its_parameters_and_its_intervals_cover_them():
    truth, inside = np.array([0.8, 0.6, 100, 80, 0.7, 0.5]), []
    for seed in range(20):
        results = fitted("competition", gause(truth, seed))
        inside += [
            q.interval[0] <= n <= q.interval[1]
            for q, n in zip(results.parameters, truth, strict=True)
        ]
    assert np.mean(inside) > 0.87
    assert len(results.starts) == 4


@pytest.mark.parametrize("model", ["competition", "predator-prey"])
def test_units_change_nothing_but_the_units(model):
    case, time, sizes = experiment(model, 8), 86400, np.array([1e9, 1e-6])
    usual = fitted(model, case.data)
    other = fitted(model, dataset((case.times * time + 1e6, case.counts * sizes[:, None])))
    (x, y), rate = sizes, 1 / time
    factors = (
        [rate, rate, x, y, x / y, y / x]
        if model == "competition"
        else [rate, rate / y, rate / x, rate]
    )
    assert values(other) == pytest.approx(values(usual) * factors, rel=1e-3)
    assert other.estimate.sse == pytest.approx(usual.estimate.sse, rel=1e-6)


def test_the_units_of_parameters_follow_from_the_equations():
    powers = dimensions_of(CATALOGUE["rosenzweig-macarthur"]).tolist()
    assert powers == [[-1, 0, 0], [0, 1, 0], [-1, 0, -1], [-1, -1, 0], [-1, 0, 0], [1, -1, 1]]


def test_the_bootstrap_is_sure_far_from_a_border_and_unsure_on_one():
    clear = fitted("competition", gause([0.8, 0.6, 100, 80, 0.4, 0.3], 1), until="bootstrap")
    assert clear.regimes == {"coexistence": 1}
    close = fitted("competition", gause([0.8, 0.6, 100, 80, 1.25, 0.3], 1), until="bootstrap")
    assert close.regimes.keys() == {"coexistence", "species 2 wins"}


def test_aicc_mostly_prefers_the_variant_that_made_the_counts():
    """By chance, a model with one more parameter wins about one time in ten."""
    scenario = read_link("model=predator-prey-logistic&start=0.5,0.5&duration=20")
    classic, winners = CATALOGUE["predator-prey"], []
    for seed in range(5):
        data = read_data(simulated(scenario, seed).encode(), classic, Choices()).dataset
        rivals = fitted(classic, data, until="rivals").rivals
        sse = {rival.model.id: rival.sse for rival in rivals}
        assert sse["rosenzweig-macarthur"] <= sse["predator-prey-logistic"] * 1.001
        winners.append(rivals[0].model.id)
    assert winners.count("predator-prey-logistic") >= 3
    assert classic.id not in winners


def test_both_orders_are_tried_and_the_one_taken_is_named():
    case = experiment("predator-prey", 1)
    results = fitted(case.model, dataset((case.times, case.counts[::-1]), either_order=True))
    assert values(results) == pytest.approx(case.values, rel=0.25)
    assert "“b” as prey and “a” as predators" in fit_notes(results)[1]


def test_a_held_parameter_stays_and_an_effect_keeps_its_sign():
    results = fitted("competition", gause([0.8, 0.6, 100, 80, -0.3, 0.3], 1), held={"K2": "80"})
    assert (values(results)[3:5].tolist(), results.parameters[3].interval) == ([80, 0], None)
    assert "stops at 0 for α₁₂" in " ".join(fit_warnings(results))
    assert values(fitted("general", gause([0.8, 0.6, 100, 80, -0.3, 0.3], 1)))[3] > 0


@pytest.mark.parametrize(
    ("counts", "warning"),
    [
        (noisy(np.exp(0.1 * TIMES), 1, 0.05), "cannot determine K"),
        (20 + 10 * np.sin(TIMES), "fits badly"),
        (logistic(TIMES, 0.9, 50, 1) * (1 + 0.3 * np.sin(TIMES / 2)), "autocorrelated"),
        (noisy(logistic(TIMES, 0.5, 50, 1), 1), None),
    ],
)
def test_warnings(counts, warning):
    warnings = " ".join(fit_warnings(fitted("logistic", dataset((TIMES, [counts])))))
    assert warning in warnings if warning else not warnings


def test_zeros_change_the_default_errors_and_refuse_log():
    data = dataset((TIMES, [logistic(TIMES, 0.7, 50, 0.1).round()]))
    assert "absolute, as some counts" in fit_notes(fitted("logistic", data))[0]
    with pytest.raises(InputError, match="no log"):
        fitted("logistic", data, "log")
    with pytest.raises(InputError, match="3 counts for 3 unknowns"):
        fitted("logistic", dataset(([0, 1, 2], [[1, 2, 3]])))


@pytest.mark.parametrize(
    ("equations", "counts", "expected"),
    [
        ("x'=a*x^2", [1 / (1 - 0.049 * TIMES)], [0.049]),
        ("x'=y;y'=-k*x", [np.sin(TIMES / 2), np.cos(TIMES / 2) / 2], [0.25]),
        ("x'=-k*x", [-3 * np.exp(-0.2 * TIMES)], [0.2]),
        ("x'=-0.2x", [3 * np.exp(-0.2 * TIMES)], []),
    ],
)
def test_typed_equations_near_a_blow_up_or_below_zero(equations, counts, expected):
    results = fitted(custom_model(equations), dataset((TIMES, counts)))
    assert values(results) == pytest.approx(expected, rel=1e-5)
    assert results.starts[0].value == pytest.approx(counts[0][0], abs=1e-5)


@pytest.mark.parametrize(("model", "preset"), PRESETS, ids=lambda x: getattr(x, "id", None))
def test_every_model_fits_its_own_simulation(model, preset):
    scenario = Scenario.of(model, preset)
    data = read_data(simulated(scenario, 1).encode(), model, Choices()).dataset
    held = {p.name: str(value) for p, value in zip(model.parameters, preset.values, strict=True)}
    assert fitted(model, data).estimate.sse <= fitted(model, data, held=held).estimate.sse * 1.001


def test_the_command_gives_a_link_that_runs_through_the_data(tmp_path, capsys):
    case, file = experiment("predator-prey", 2, noise=0), tmp_path / "counts.csv"
    np.savetxt(file, np.c_[case.times + 5, case.counts.T], delimiter=",", header="t,<b>,=1+1")
    assert main(["fit", str(file), "--model", "predator-prey", "--columns", "2,3"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert list(record["parameters"].values()) == pytest.approx(case.values, rel=1e-5)
    assert (record["rows"], record["start"]) == (21, pytest.approx(case.truth[:, 0], rel=1e-5))
    scenario = read_link(record["link"])
    assert scenario.model.given_names == ("<b>", "=1+1")
    rows = np.array(scenario.observed).T
    assert Analysis(scenario).trajectories[0].solution.at(rows[0]) == pytest.approx(
        rows[1:], rel=2e-3
    )


def test_the_command_fits_a_harvest_and_an_event(tmp_path, capsys):
    """Under an effort E the logistic has the rate r − E, and the capacity K(1 − E/r)."""
    times = np.arange(20.0)
    counts = 60 / (1 + 11 * np.exp(-0.3 * (times % 10)))
    np.savetxt(file := tmp_path / "a.csv", np.c_[times, counts], delimiter=",")
    more = ["--with", "effort-1=0.2&run-events=10,1,=5"]
    assert main(["fit", str(file), "--model", "logistic", *more]) == 0
    found = json.loads(capsys.readouterr().out)["parameters"]
    assert found == pytest.approx({"r": 0.5, "K": 100, "effort-1": 0.2}, rel=1e-5)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (["--model", "logistic", "--with", "r=2"], "--with takes"),
        (["--model", "nothing"], "unknown"),
        (["--model", "food-chain"], "Which is in the column “n”"),
        (["--model", "logistic", "--columns", "c"], "no one column"),
        (["--model", "logistic", "--errors", "square"], "log or absolute"),
        (["--model", "logistic", "--hold", "K=-1"], "greater than 0"),
    ],
)
def test_the_command_names_what_is_wrong(more, cause, tmp_path, capsys):
    file = tmp_path / "counts.csv"
    file.write_text("t,n\n0,2\n1,5\n2,9\n3,12\n4,13\n")
    assert main(["fit", str(file), *more]) == 2
    assert cause in json.loads(capsys.readouterr().out)["error"]
    assert main(["fit", str(tmp_path / "none.csv"), "--model", "logistic"]) == 2
