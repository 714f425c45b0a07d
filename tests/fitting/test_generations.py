"""Fits of maps, by errors one step ahead. The counts come from plain loops, written here."""

import json

import numpy as np
import pytest
from scipy.stats import linregress, t

from lvapp.cli import main
from lvapp.data.choices import Choices
from lvapp.data.reader import read_data
from lvapp.figures.traces import untyped
from lvapp.fitting import round_trip
from lvapp.fitting.batch import Line, batch_csv, sketch
from lvapp.fitting.figures import fit_figure, fit_image
from lvapp.fitting.files import fit_csv
from lvapp.fitting.progress import Fitting
from lvapp.fitting.results import Results
from lvapp.fitting.simulation import simulated_generations
from lvapp.fitting.task import Task
from lvapp.fitting.words import fit_warnings
from lvapp.link import read_link
from lvapp.models.catalogue import CATALOGUE
from lvapp.models.custom import custom_model
from lvapp.scenario import Scenario
from tests.harness.counts import dataset, fitted

RICKER = "N[t+1]=N[t]*exp(r*(1-N[t]/K))"
LAGGED = "N[t+1]=N[t]*exp(r*(1-N[t-1]/K))"
HOSTS = "H[t+1]=H[t]*exp(r*(1-H[t]/K)-a*P[t]); P[t+1]=c*H[t]*(1-exp(-a*P[t]))"
STAGES = "J[t+1]=f*A[t]; Y[t+1]=s*J[t]; A[t+1]=g*Y[t]+p*A[t]"


def orbit(step, start, count=40, noise=0.0, seed=0):
    random, rows = np.random.default_rng(seed), [np.array(start, float)]
    for _ in range(count):
        rows.append(np.array(step(*rows[-1])) * np.exp(random.normal(0, noise, len(start))))
    return np.array(rows)


def ricker(start=57.0, r=2.9, k=400.0, **more):
    return orbit(lambda n: [n * np.exp(r * (1 - n / k))], [start], **more)[:, 0]


def table(header, *columns):
    rows = (",".join(str(cell) for cell in row) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows])


@pytest.fixture
def fit(tmp_path, capsys):
    def run(model, text, *more):
        (file := tmp_path / "counts.csv").write_text(text)
        named = [model] if model in CATALOGUE else ["custom", "--equations", model]
        main(["fit", str(file), "--model", *named, *more])
        return json.loads(capsys.readouterr().out)

    return run


def hosts(u):
    def step(h, p):
        escape = np.exp(-0.045 / u * p)
        return h * np.exp(1.2 * (1 - h / (90 * u))) * escape, 0.9 * h * (1 - escape)

    return (
        HOSTS,
        {"r": 1.2, "K": 90 * u, "a": 0.045 / u, "c": 0.9},
        "H,P",
        orbit(step, [30 * u, 9 * u]),
    )


def stages(u):
    rows = orbit(lambda j, y, a: (3 * a, 0.3 * j, 0.5 * y + 0.6 * a), [90 * u, 2 * u, 5 * u], 12)
    return STAGES, {"f": 3, "s": 0.3, "g": 0.5, "p": 0.6}, "J,Y,A", rows


def lagged(u):
    rows = orbit(lambda n, m: (n * np.exp(1.3 * (1 - m / (50 * u))), n), [9 * u, 5 * u])
    return LAGGED, {"r": 1.3, "K": 50 * u}, "count", rows[:, :1]


def chaos(u):
    return RICKER, {"r": 3.6, "K": 400 * u}, "N", ricker(57 * u, 3.6, 400 * u)[:, None]


def saturating(u):
    rows = orbit(lambda n: [2.2 * n / (1 + 0.004 / u * n)], [3 * u], 14)
    return "N[t+1]=R*N[t]/(1+a*N[t])", {"R": 2.2, "a": 0.004 / u}, "N", rows


def parabola(u):
    rows = orbit(lambda n: [3.97 * n * (1 - n / u)], [0.2 * u])
    return "x[n+1]=r*x[n]*(1-x[n]/K)", {"r": 3.97, "K": u}, "x", rows


def hassell(u):
    rows = orbit(lambda n: [60 * n / (1 + 0.003 / u * n) ** 7], [20 * u])
    return "N[t+1]=R*N[t]/(1+a*N[t])^b", {"R": 60, "a": 0.003 / u, "b": 7}, "N", rows


@pytest.mark.slow
@pytest.mark.parametrize("case", [chaos, saturating, parabola, hassell, lagged, hosts, stages])
@pytest.mark.parametrize(("unit", "errors"), [(1e-6, "log"), (1e7, "absolute")])
def test_exact_counts_give_the_values_in_any_units(fit, case, unit, errors):
    model, values, names, rows = case(unit)
    found = fit(model, table(f"t,{names}", range(len(rows)), *rows.T), "--errors", errors)
    assert found["parameters"] == pytest.approx(values, rel=1e-5, abs=0)
    assert (found["prediction"], found["warnings"]) == ("one step ahead", [])
    assert any("one step ahead" in note for note in found["notes"])


def test_a_ricker_fit_is_the_regression_of_log_growth_on_the_count(fit):
    counts = ricker(noise=0.2)
    found = fit("N[t+1]=N[t]*exp(r-b*N[t])", table("t,N", range(41), counts))
    line = linregress(counts[:-1], growth := np.diff(np.log(counts)))
    sse = ((growth - line.intercept - line.slope * counts[:-1]) ** 2).sum()
    margin = t.ppf(0.975, 38) * line.intercept_stderr
    assert found["intervals"]["r"] == pytest.approx(
        [line.intercept - margin, line.intercept + margin]
    )
    assert found["parameters"]["b"] == pytest.approx(-line.slope)
    assert found["explained"] == pytest.approx(1 - sse / 40 / np.log(counts[1:]).var())
    assert found["aicc"] == pytest.approx(40 * np.log(sse / 40) + 6 + 24 / 36)


@pytest.mark.slow
def test_intervals_cover_the_truth_and_true_models_are_seldom_doubted():
    covered, doubted = [], 0
    for seed in range(100):
        data = dataset((range(31), [ricker(count=30, noise=0.15, seed=seed)]))
        results = fitted("ricker", data)
        pairs = zip(results.parameters, (2.9, 400), strict=True)
        covered += [q.interval[0] < true < q.interval[1] for q, true in pairs]
        doubted += bool(fit_warnings(results))
    assert 0.9 < np.mean(covered) < 0.99
    assert doubted < 8


def test_the_bootstrap_spreads_as_the_intervals_do():
    estimate = fitted("ricker", dataset((range(41), [ricker(noise=0.15)]))).estimate
    spread = np.std([estimate.resampled(seed) for seed in range(100)], axis=0)
    assert spread == pytest.approx(estimate.margins / t.ppf(0.975, 38), rel=0.25)


def test_a_gap_is_skipped_and_the_link_is_in_whole_steps(fit):
    years, counts = np.delete([1950 + 2 * np.arange(41), ricker()], [7, 8, 20], axis=1)
    found = fit(RICKER, table("year,N", years, counts))
    assert found["parameters"] == pytest.approx({"r": 2.9, "K": 400})
    assert (found["step"], found["predicted"], found["start"]) == (2, 35, [57])
    assert any("2 counts are not predicted" in note for note in found["notes"])
    scenario = read_link(found["link"])
    assert scenario.duration == 40
    assert [row[0] for row in scenario.observed] == ((years - 1950) / 2).tolist()


def test_months_given_as_dates_are_even_enough(fit):
    dates = np.arange("2020-01", "2023-06", dtype="datetime64[M]").astype("datetime64[D]")
    assert fit(RICKER, table("date,N", dates, ricker()))["predicted"] == 40


def test_a_lag_starts_its_link_at_the_second_count(fit):
    model, _, _, rows = lagged(1)
    found = fit(model, table("year,moths", 1900 + np.arange(41), *rows.T))
    assert (found["start_time"], found["predicted"]) == (1901, 39)
    assert read_link(found["link"]).starts[0] == pytest.approx(rows[[1, 0], 0])


@pytest.mark.parametrize("layout", ["wide", "labelled", "stacked", "interleaved"])
def test_each_replicate_is_predicted_from_its_own_counts(layout):
    jars, steps = np.array([ricker(n, count=12) for n in (57, 300, 700)]), np.arange(13)
    order = np.random.default_rng(0).permutation(39)
    long = np.tile(steps, 3), np.repeat([1, 2, 3], 13), jars.ravel()
    text = {
        "wide": table("t,rep1,rep2,rep3", steps, *jars),
        "labelled": table("t,replicate,N", *(column[order] for column in long)),
        "stacked": table("t,N", np.delete(long[0], 5), np.delete(long[2], 5)),
        "interleaved": table("t,N", steps.repeat(3), jars.T.ravel()),
    }[layout]
    data = read_data(text.encode(), CATALOGUE["ricker"], Choices()).dataset
    sent = json.loads(json.dumps(round_trip.data_json(data)))
    results = fitted("ricker", round_trip.read_dataset(sent))
    assert [q.value for q in results.parameters] == pytest.approx([2.9, 400])
    assert len(results.estimate.residuals) == 36 - 2 * (layout == "stacked")
    times, counts = np.array(results.rounded.observed).T
    follows = np.flatnonzero(np.diff(times) == 1)
    assert len(follows) == len(results.estimate.residuals)
    before = counts[follows]
    assert counts[follows + 1] == pytest.approx(before * np.exp(2.9 * (1 - before / 400)), rel=1e-3)


def test_a_harvest_an_event_and_an_extinction_are_part_of_the_step(fit):
    counts = [57.0]
    for step in range(1, 30):
        grown = max(counts[-1] * np.exp(2.2 * (1 - counts[-1] / 400)) - 30, 0)
        counts.append({5: grown / 2, 9: grown + 80, 20: 2000}.get(step, grown))
    assert counts[-1] == 0
    link = "quota-1=30&run-events=1905,1,*0.5;1909,1,%2B80;1920,1,=2000"
    found = fit("ricker", table("year,N", range(1900, 1930), counts), "--with", link)
    assert found["parameters"] == pytest.approx({"r": 2.2, "K": 400, "quota-1": 30})
    assert [event.time for event in read_link(found["link"]).events] == [5, 9, 20]
    assert found["predicted"] == 20  # neither the count that was set, nor the zeros after a zero


def test_unnamed_columns_are_tried_in_both_orders(fit):
    model, values, _, rows = hosts(1)
    found = fit(model, table("t,one,two", range(41), *rows.T[::-1]))
    assert found["parameters"] == pytest.approx(values)


@pytest.mark.parametrize(
    ("model", "times", "more", "words"),
    [
        (RICKER, [0, 1, 2, 3.5, 4.5, 5.5, 6.5], (), "uneven: 3.5 comes 1.5 after 2"),
        (RICKER, [0, 1, 2, 3, 3.5, 4, 5, 6, 7, 8], (), "uneven: 3.5 comes 0.5 after 3"),
        (RICKER, range(3), (), "Only 2 of the counts"),
        (HOSTS, range(20), ("--columns", "N,"), "none of P"),
        (RICKER, range(20), ("--hold", "N(0)=5"), "no start to hold"),
        (RICKER, range(0, 40, 2), ("--with", "run-events=5,1,*0.5"), "between two generations"),
        ("N[t+1]=r*N[t]", range(20), ("--hold", "r=2"), "nothing to fit"),
        ("N[t+1]=N[t]*(r-step(N[t]-T))", range(20), (), "Hold T fixed"),
        ("logistic-map", range(20), ("--errors", "log"), "predicts every count above 0"),
    ],
)
def test_what_cannot_be_fitted_is_refused(fit, model, times, more, words):
    assert words in fit(model, table("t,N", times, ricker()[: len(times)]), *more)["error"]


def test_errors_are_absolute_by_default_if_a_prediction_can_have_no_logarithm(fit):
    counts = orbit(lambda x: [3.99 * x * (1 - x)], [0.5])[:, 0].round(2)
    assert (counts[1], counts.min()) == (1, 0.01)
    found = fit("logistic-map", table("t,x", range(41), counts))
    assert found["errors"] == "absolute"
    assert found["parameters"]["r"] == pytest.approx(3.99, abs=0.02)


def test_absolute_intervals_allow_for_errors_that_grow_with_the_counts(fit):
    counts = orbit(lambda n: [1.2 * n], [5], 30, noise=0.1)[:, 0]
    x, y = counts[:-1], counts[1:]
    slope = x.dot(y) / x.dot(x)
    errors = (y - slope * x) / (1 - x**2 / x.dot(x))  # HC3, for a line through the origin
    margin = t.ppf(0.975, 29) * np.linalg.norm(x * errors) / x.dot(x)
    found = fit("N[t+1]=R*N[t]", table("t,N", range(31), counts), "--errors", "absolute")
    assert found["intervals"]["R"] == pytest.approx([slope - margin, slope + margin])


def test_a_variable_that_acts_on_nothing_need_not_be_counted(fit):
    found = fit(f"{RICKER}; C[t+1]=C[t]+q*N[t]", table("t,N", range(41), ricker()))
    assert found["parameters"] == pytest.approx({"r": 2.9, "K": 400, "q": None})


def test_a_slip_is_named_and_a_wrong_shape_is_called_bad(fit):
    counts = ricker(noise=0.1)
    assert "fits badly" in fit("beverton-holt", table("t,N", range(41), counts))["warnings"][0]
    counts[17] *= 10
    assert fit(RICKER, table("t,N", range(41), counts))["warnings"][0].startswith("Row 19")


def test_variants_are_the_maps_of_as_many_variables(fit):
    found = fit("beverton-holt", table("t,N", range(41), ricker(noise=0.1)), "--compare")
    assert found["variants"][0]["model"] == "ricker"
    assert {len(CATALOGUE[one["model"]].states) for one in found["variants"]} == {1}


def test_the_figure_and_the_files_give_predictions_and_no_orbit():
    counts = ricker(noise=0.1)
    results = fitted("ricker", dataset((range(41), [counts])))
    r, k = (q.value for q in results.parameters)
    traces = {one["name"]: one for one in fit_figure(results, (700, 600))["data"]}
    x, y = (untyped(traces["curve together"][axis]) for axis in "xy")
    assert y == pytest.approx(x * np.exp(r * (1 - x / k)), rel=1e-4, abs=1e-6)
    expected = counts[:-1] * np.exp(r * (1 - counts[:-1] / k))
    assert untyped(traces["predictions"]["y"])[::3] == pytest.approx(expected, rel=1e-5)
    assert "one step ahead" in json.dumps(fit_image(results, False))
    assert "one step ahead" in fit_csv(results).splitlines()[0]
    head, row = batch_csv(results.model, [Line("a", results)]).splitlines()
    assert head.count(",") == row.count(",")
    assert "log one step ahead" in row


@pytest.mark.slow
@pytest.mark.parametrize(
    "model", [*(m for m in CATALOGUE.values() if m.discrete), custom_model(LAGGED)]
)
def test_simulated_generations_give_back_the_values(model):
    scenario = Scenario.of(model, model.default)
    text, _ = simulated_generations(scenario, 3)
    data = read_data(text.encode(), model, Choices()).dataset
    fitting = Fitting(Task.within(scenario, data, "", {}))
    fitting.run(through="rivals")
    results = Results(fitting)
    for quantity, true in zip(results.parameters, scenario.values, strict=True):
        assert abs(quantity.value - true) <= np.ptp(quantity.interval)
    assert fit_figure(results, (700, 600))["points"]
    assert all(all(paths) for paths in sketch(results, None))
